"""What a test lacks that a reviewer may be able to supply."""

from collections.abc import Iterator

from schemas.raw import RawTest, Sedimentation, Stage


def gaps_of(test: RawTest) -> list[str]:
    """The paths of inputs that such a test usually has and this one does not."""
    gaps = [] if test.sample.sample_id else ["sample.sample_id_source"]
    for number, stage in enumerate(test.stages):
        gaps += [f"stages.{number}.{path}" for path in _of_stage(stage)]
    if test.sedimentation:
        gaps += [f"sedimentation.{path}" for path in _of_sedimentation(test.sedimentation)]
    return gaps


def _of_stage(stage: Stage) -> Iterator[str]:
    columns = (
        "retained",
        "cumulative",
        "reported_passing_percent",
        "reported_cumulative_percent",
        "reported_retained_percent",
    )
    column = next((c for c in columns if any(getattr(s, c) for s in stage.sieves)), columns[0])
    is_weighed = column in columns[:2]
    if is_weighed and not (stage.portion.dry or stage.portion.moist):
        yield "portion.dry.net"
    for row, sieve in enumerate(stage.sieves):
        if not getattr(sieve, column):
            yield f"sieves.{row}.{column}" + ".net" * is_weighed
    if is_weighed and not any(dish.retained or dish.cumulative for dish in stage.pan):
        yield "pan.0.retained.net"


def _of_sedimentation(sheet: Sedimentation) -> Iterator[str]:
    rows = sheet.observations
    wanted: dict[str, object] = {
        "specific_gravity": sheet.specific_gravity,
        "temperature_c": sheet.temperature_c or all(row.temperature_c for row in rows),
    }
    if sheet.method != "time_weight":
        portion = sheet.portion
        wanted["portion.dry.net"] = portion.dry or portion.moist or sheet.dried_with_dispersant
    if sheet.method == "hydrometer":
        wanted["composite_correction"] = (
            sheet.composite_correction
            or sheet.composite_calibration
            or sheet.blank_reading
            or sheet.zero_correction
            or sheet.dispersant_correction
            or any(row.composite_correction or row.blank_reading for row in rows)
        )
        wanted |= {f"observations.{at}.reading": row.reading for at, row in enumerate(rows)}
    return (path for path, given in wanted.items() if not given)
