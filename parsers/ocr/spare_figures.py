"""Figures that nothing took, though they fit something that the test lacks."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from itertools import accumulate
from math import isclose
from statistics import median

from gradation.evaluate import evaluate
from parsers.ocr.gaps import has_portion
from parsers.ocr.lost_rows import has_masses, held
from parsers.ocr.testimony import Page, Testimonies, Testimony
from schemas.qc_settings import QcSettings
from schemas.raw import Note, RawTest, Sedimentation, Stage
from schemas.results import Closure

_SETTINGS = QcSettings()
Spare = dict[Testimony, float]


def spare_figures(test: RawTest, testimonies: Testimonies, used: set[Testimony]) -> Iterator[Note]:
    result = evaluate(test, _SETTINGS)
    closures = {closure.stage: closure for closure in result.closures}
    passing = {point.size_mm: point.percent_passing for point in result.points}
    for number, stage in enumerate(test.stages, start=1):
        spare = _spare(testimonies.page_of(stage.sieves[-1].label.place), used)
        if not has_masses(stage):
            yield from _spare_masses(stage, spare)
        elif closure := closures.get(number):
            yield from _spare_basis(stage, closure, spare | _odd_total(stage, closure, testimonies))
            yield from _spare_percentages(stage, passing, spare)
    if test.sedimentation:
        page = testimonies.page_of(test.sedimentation.observations[0].place)
        yield from _spare_inputs(test.sedimentation, _spare(page, used))


def _spare(page: Page, used: set[Testimony]) -> Spare:
    cells = (cell for cell in page.values() if cell.rivals and cell not in used)
    return {cell: cell.cell.value for cell in cells if cell.cell.value}


def _spare_inputs(settling: Sedimentation, spare: Spare) -> Iterator[Note]:
    """Without these, the lab's own results would be taken on trust."""
    first_row = settling.observations[0].place.row or 0
    for name, given, least, most in (
        ("the specific gravity", settling.specific_gravity, 2, 3.2),
        ("the specimen's mass", settling.portion.dry or settling.portion.moist, 20, 130),
    ):
        above = (cell for cell in spare if cell.at[0] < first_row and cell.cell.decimals)
        if not given and (cell := next((c for c in above if least < spare[c] < most), None)):
            yield held(f"{cell.cell.text} may be {name}, but its label could not be read.", cell)


def _odd_total(stage: Stage, closure: Closure, testimonies: Testimonies) -> Spare:
    """`Total dry mass` may have lost a word."""
    total = stage.reported_total_g
    cell = testimonies.at(total.place) if total else None
    if not (total and cell and cell.rivals) or has_portion(stage):
        return {}
    is_sum = isclose(total.value, closure.recovered_g or 0, rel_tol=3e-4)
    return {} if is_sum else {cell: total.value}


def _spare_basis(stage: Stage, closure: Closure, spare: Spare) -> Iterator[Note]:
    if not has_portion(stage):
        name, least, most = "the initial mass", 0.98, 1.15
    elif closure.passed is False and not stage.after_wash:
        name, least, most = "the mass after washing", 0.99, 1.01
    else:
        return
    for cell, grams in spare.items():
        share = grams / closure.recovered_g if closure.recovered_g else 0
        if least < share < most and not isclose(share, 1):  # the sum itself is only a total
            yield held(f"{cell.cell.text} may be {name}, but its label could not be read.", cell)
            return


def _columns(spare: Spare, rows: Container[int | None]) -> Iterable[list[Testimony]]:
    columns = defaultdict(list)
    for cell in sorted(spare, key=lambda each: each.at):
        if cell.at[0] in rows:
            columns[cell.at[1]].append(cell)
    return columns.values()


def _spare_percentages(
    stage: Stage, passing: dict[float, float | None], spare: Spare
) -> Iterator[Note]:
    """A column that is our percentages but for a row or two: those would have failed the test."""
    ours = {sieve.label.place.row: passing.get(sieve.size_mm) or 0 for sieve in stage.sieves}
    for cells in _columns(spare, ours):
        off = [cell for cell in cells if abs(spare[cell] - ours[cell.at[0]]) > 0.6]
        if 0 < 3 * len(off) < len(cells):
            message = f"The column with {off[0].cell.text} may be percentages; it was not read."
            yield held(message, off[0])


def _spare_masses(stage: Stage, spare: Spare) -> Iterator[Note]:
    """Percentages alone are taken on trust, so masses beside them must not be passed over."""
    retained = {
        sieve.label.place.row: 100 - sieve.reported_passing_percent.value
        for sieve in stage.sieves
        if sieve.reported_passing_percent
    }
    for cells in _columns(spare, retained):
        grams, percents = [spare[c] for c in cells], [retained[c.at[0]] for c in cells]
        may_be_limits = all(each <= 100 and each.is_integer() for each in grams)
        if not may_be_limits and any(_gives(g, percents) for g in (grams, accumulate(grams))):
            message = f"The column with {cells[0].cell.text} may hold the masses; it was not read."
            yield held(message, cells[0])


def _gives(cumulative_g: Iterable[float], percents: list[float]) -> bool:
    """Whether most are in proportion to the percentages, and are not just those again."""
    ratios = [g / percent for g, percent in zip(cumulative_g, percents, strict=True) if percent > 5]
    if len(ratios) < 3 or abs((usual := median(ratios)) - 1) < 0.02:
        return False
    return sum(abs(ratio / usual - 1) < 0.1 for ratio in ratios) > 0.7 * len(ratios)
