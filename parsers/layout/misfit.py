"""A last look at a test: would failing it blame the lab for our own misunderstanding?"""

from itertools import pairwise, product

from gradation.checks import checks_of
from parsers.layout.parts import Part
from schemas.deliverable import Unread
from schemas.raw import Note, RawTest

_NEAR_ROWS = 12


def hold_if_misunderstood(test: RawTest) -> None:
    """A lab slips in a row or two. When nearly no percentage fits, we have missed something."""
    sieves = [sieve for stage in test.stages for sieve in stage.sieves]
    printed = [
        reading
        for sieve in sieves
        if (reading := sieve.reported_passing_percent or sieve.reported_cumulative_percent)
    ]
    shares = [*printed, *filter(None, (sieve.reported_cumulative_percent for sieve in sieves))]
    if len({reading.place for reading in shares if reading.value > 150}) >= 3:
        message = "A column headed as percentages holds numbers far above 100."
        test.notes.append(Note(kind="ambiguous", message=message, place=test.place))
    rows = test.sedimentation.observations if test.sedimentation else []
    if sum(bool((d := row.reported_diameter_mm) and d.value > 2) for row in rows) >= 3:
        message = "A column headed as diameters holds sizes that would settle at once."
        test.notes.append(Note(kind="ambiguous", message=message, place=test.place))
    if not printed or not any(sieve.retained or sieve.cumulative for sieve in sieves):
        return
    checks = [
        check
        for check in checks_of(test)
        if check.kind == "percent" and 0 < check.printed < 100
        if check.reading_paths[0].startswith("stages")
    ]
    far_off = [check for check in checks if not check.agrees and check.difference > 2]
    weighed_in = all(stage.portion.dry or stage.portion.moist for stage in test.stages)
    # One wrong mass shifts every later percentage alike; a wrong divisor shifts each differently.
    errors = [
        c.printed - c.expected for c in checks if c.reading_paths[0].endswith("passing_percent")
    ]
    drifts = sum(abs(b - a) > 1.2 for a, b in pairwise([0.0, *errors])) > 3
    if len(far_off) >= 3 and (drifts or (not weighed_in and len(far_off) >= 0.5 * len(checks))):
        message = (
            f"{len(far_off)} of {len(checks)} printed percentages do not follow from the masses: "
            "the lab may have divided by a mass that we did not recognise. A profile can name it "
            'under [labels], as "initial_dry".'
        )
        test.notes.append(Note(kind="ambiguous", message=message, place=test.place))


def hold_the_unnamed(tests: list[RawTest]) -> None:
    """Tests on one page are on one form, so one without an id has lost it."""
    named = {test.place.page for test in tests if test.place.page and test.sample.sample_id}
    for test in tests:
        if test.place.page in named and not test.sample.sample_id:
            message = "Other tests on the page name their sample; none was made out here."
            test.notes.append(Note(kind="ambiguous", message=message, place=test.place))


def hold_if_interrupted(test: RawTest, parts: list[Part], unread: list[Unread]) -> None:
    """A table that we could not read, just above or below a test's own, may be a stage of it."""
    for each, part in product(unread, parts):
        at, extent = each.place, part.extent
        if part.one_of_many or (at.sheet, at.page) != (part.place.sheet, part.place.page):
            continue
        near = extent.top - _NEAR_ROWS <= (at.row or 0) <= extent.bottom + _NEAR_ROWS
        if near and part.has_masses and extent.left <= (at.column or 0) <= extent.right:
            message = (
                f"A table beside this test's was not read, and may be part of it: {each.reason}."
            )
            test.notes.append(Note(kind="ambiguous", message=message, place=at))
            return
