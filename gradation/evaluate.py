"""A raw test to its curve, closures, properties, flags and verdict."""

import math
from collections.abc import Iterable, Iterator

from gradation.analysis import Analysis, analyse
from gradation.properties import properties_of
from gradation.quantity import Quantity
from gradation.rules import RULES
from gradation.sieving import SievedStage
from gradation.workings import Node
from schemas.qc_settings import QcSettings
from schemas.raw import RawTest
from schemas.results import Closure, Flag, Point, QcStatus, Result

_HIGHEST_FIRST = ("review", "fail", "warn", "info")


def evaluate(test: RawTest, settings: QcSettings) -> Result:
    """Never raises: whatever is wrong with a well-formed test becomes a flag."""
    analysis = analyse(test, settings)
    flags = sorted(_flags(analysis), key=lambda flag: _HIGHEST_FIRST.index(flag.severity))
    return Result(
        qc_status=status_of(flags),
        points=[_point(node) for node in analysis.nodes],
        closures=[closure for stage in analysis.stages if (closure := _closure(stage))],
        flags=flags,
        properties=properties_of(analysis.curve, test.sample),
    )


def status_of(flags: Iterable[Flag]) -> QcStatus:
    severities = {flag.severity for flag in flags}
    statuses: tuple[QcStatus, ...] = ("review", "fail", "warn")
    return next((status for status in statuses if status in severities), "pass")


def _flags(analysis: Analysis) -> Iterator[Flag]:
    for rule in RULES.values():
        for finding in rule.find(analysis) if rule.find else ():
            written = analysis.written.get(finding.paths[0]) if finding.paths else None
            place = finding.place or (written or analysis.test).place
            yield rule.flag(finding, place, analysis.limits)


def _point(node: Node) -> Point:
    return Point(
        size_mm=node.size_mm,
        percent_passing=_number(node.passing),
        reported_percent_passing=_number(node.reported_passing),
        method=node.method,
        recomputed=node.recomputed,
        stage=node.stage,
        label=node.label,
        retained_g=_number(node.retained),
        cumulative_retained_g=_number(node.cumulative),
        reported_size_mm=node.reported_size_mm,
        place=node.place,
    )


def _closure(stage: SievedStage) -> Closure | None:
    closure, printed = stage.closure, stage.masses.stage.reported_loss_percent
    if closure is None:
        return None
    return Closure(
        stage=stage.masses.number,
        portion_dry_g=_number(stage.portion),
        washed=stage.masses.washed,
        basis_g=_number(closure.basis),
        recovered_g=_number(closure.recovered),
        loss_percent=_number(closure.loss_percent),
        reported_loss_percent=printed.value if printed else None,
        limit_percent=closure.limit_percent,
        passed=closure.passed,
    )


def _number(value: Quantity | float | None) -> float | None:
    """Without binary noise, so that a loss of exactly 1 % is stored as 1."""
    number = value.value if isinstance(value, Quantity) else value
    return round(number, 10) + 0.0 if number is not None and math.isfinite(number) else None
