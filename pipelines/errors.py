"""Why a command stopped, and the exit code that tells a scheduler so."""

from enum import IntEnum

from warehouse.errors import AuditFailed, NoWarehouse, WarehouseError, WarehouseLocked


class ExitCode(IntEnum):
    """The last four are those of sysexits.h."""

    FINDINGS = 1
    USAGE = 2
    UNAVAILABLE = 69
    AUDIT_FAILED = 70
    CANNOT_WRITE = 74
    LOCKED = 75


class UsageError(Exception):
    """Wrong arguments or settings. The message says which, and what would be right."""


class Unavailable(Exception):
    """Something that the run needs is missing: Tesseract, Prefect's server or the cluster."""


_CODES: dict[type[Exception], ExitCode] = {
    UsageError: ExitCode.USAGE,
    NoWarehouse: ExitCode.USAGE,
    Unavailable: ExitCode.UNAVAILABLE,
    AuditFailed: ExitCode.AUDIT_FAILED,
    WarehouseLocked: ExitCode.LOCKED,
    WarehouseError: ExitCode.CANNOT_WRITE,
    OSError: ExitCode.CANNOT_WRITE,
}
EXPECTED_ERRORS = tuple(_CODES)


def exit_code_of(error: Exception) -> ExitCode:
    return next(code for kind, code in _CODES.items() if isinstance(error, kind))
