"""A last look at a test: would failing it blame the lab for our own misunderstanding?"""

from gradation.checks import checks_of
from schemas.raw import Note, RawTest


def hold_if_misunderstood(test: RawTest) -> None:
    """A lab slips in a row or two. When nearly no percentage fits, we have missed something."""
    printed = any(
        (sieve.retained or sieve.cumulative)
        and (sieve.reported_passing_percent or sieve.reported_cumulative_percent)
        for stage in test.stages
        for sieve in stage.sieves
    )
    if not printed:
        return
    checks = [
        check
        for check in checks_of(test)
        if check.kind == "percent" and 0 < check.printed < 100
        if check.reading_paths[0].startswith("stages")
    ]
    far_off = [check for check in checks if not check.agrees and check.difference > 2]
    weighed_in = all(stage.portion.dry or stage.portion.moist for stage in test.stages)
    if len(far_off) >= max(3, 0.5 * len(checks)) and not weighed_in:
        message = (
            f"{len(far_off)} of {len(checks)} printed percentages do not follow from the masses, "
            "and no initial mass was found: the lab may have divided by one that we did not "
            'recognise. A profile can name it under [labels], as "initial_dry".'
        )
        test.notes.append(Note(kind="ambiguous", message=message, place=test.place))
