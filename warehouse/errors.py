"""Why a warehouse could not be read or written. Each message is fit to show to a user."""


class WarehouseError(Exception):
    """The warehouse is as it was before the attempt."""


class NoWarehouse(WarehouseError):
    """The path that was given names no file."""


class WarehouseLocked(WarehouseError):
    """Another process holds the warehouse. Trying later may work."""


class AuditFailed(WarehouseError):
    """The rows to be committed contradict themselves, which is a bug of ours."""
