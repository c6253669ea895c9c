"""The arithmetic of a sheet, for whoever wants to try a reading against it."""

from gradation.analysis import analyse
from gradation.workings import Check
from schemas.qc_settings import QcSettings
from schemas.raw import RawTest

__all__ = ["Check", "checks_of"]

_DEFAULTS = QcSettings()


def checks_of(test: RawTest, settings: QcSettings = _DEFAULTS) -> list[Check]:
    """Every redundancy on the sheet, then each stage's closure.

    `order` and `closure` checks are weak evidence: a sheet read rightly may break them.
    """
    analysis = analyse(test, settings)
    checks = analysis.workings.checks
    for stage in analysis.stages:
        closure = stage.closure
        if closure and closure.basis and closure.recovered and closure.passed is not None:
            basis, recovered = (m.giving(m.value) for m in (closure.basis, closure.recovered))
            allowed_g = basis.value * closure.limit_percent / 100
            subject = f"the mass recovered in {stage.masses.name}"
            checks.append(Check("closure", subject, "g", basis, recovered, allowed_g))
    return checks
