"""Rules on what the lab worked out, against what its readings give."""

from collections.abc import Iterator

from gradation.analysis import Analysis
from gradation.quantity import exceeds
from gradation.rules.registry import rule
from gradation.workings import Check, CheckKind, Finding

_ASK = "Ask the lab which is right: the printed result or the readings."
_MOST_APART = 3  # more disagreements than this have one cause, and share one flag


def _disagreements(analysis: Analysis, *kinds: CheckKind) -> Iterator[Finding]:
    failed = [c for c in analysis.workings.checks if c.kind in kinds and not c.agrees]
    if len(failed) <= _MOST_APART:
        yield from (Finding(_sentence(check), check.reading_paths) for check in failed)
        return
    shown = " ".join(map(_sentence, failed[:_MOST_APART]))
    paths = [path for check in failed for path in check.written.paths]
    paths += [path for check in failed[:_MOST_APART] for path in check.worked.paths]
    yield Finding(f"{shown} In all, {len(failed)} disagree.", paths)


def _sentence(check: Check) -> str:
    unit = f" {check.unit}".rstrip()
    digits = 7 if check.unit == "g" else 4
    return (
        f"The lab gives {check.printed:.{digits}g}{unit} for {check.subject}; "
        f"the readings give {round(check.expected, 8) + 0.0:.{digits}g}{unit}."
    )


@rule(_ASK, "balance_error_g")
def reported_mass_differs(analysis: Analysis) -> Iterator[Finding]:
    """A printed net mass, cumulative mass or total is not what the weighings give."""
    return _disagreements(analysis, "net", "cumulative", "total")


@rule(_ASK, "percent_floor", "sedimentation_percent_floor")
def reported_percent_differs(analysis: Analysis) -> Iterator[Finding]:
    """A printed percentage is not what the readings give within their rounding."""
    return _disagreements(analysis, "percent")


@rule(_ASK, "diameter_tolerance_percent")
def reported_diameter_differs(analysis: Analysis) -> Iterator[Finding]:
    """A printed diameter is not what Stokes's law gives."""
    return _disagreements(analysis, "diameter")


@rule("Tell the lab. The verdict on closure rests on the masses.", "loss_floor")
def reported_loss_differs(analysis: Analysis) -> Iterator[Finding]:
    """The printed loss is not what the masses give."""
    return _disagreements(analysis, "loss")


@rule(_ASK, "diameter_tolerance_percent")
def reported_working_differs(analysis: Analysis) -> Iterator[Finding]:
    """A printed step on the way disagrees: a water content, dry mass, corrected reading,
    effective depth, percent passing the split or plasticity index."""
    return _disagreements(analysis, "working")


@rule("Ask the lab which sieve it used.", "opening_tolerance_percent")
def sieve_name_differs(analysis: Analysis) -> Iterator[Finding]:
    """A sieve's name and the opening printed beside it mean different sizes."""
    for stage in analysis.stages:
        for index, sieve in enumerate(stage.masses.stage.sieves):
            if sieve.nominal_mm is None or sieve.nominal_mm <= 0:
                continue
            apart_percent = 100 * abs(sieve.size_mm / sieve.nominal_mm - 1)
            if exceeds(apart_percent, analysis.limits.opening_tolerance_percent):
                yield Finding(
                    f"The sieve's name means {sieve.nominal_mm:g} mm, but its opening is given "
                    f"as {sieve.size_mm:g} mm, which the curve uses.",
                    [f"{stage.masses.path}.sieves.{index}.label"],
                )
