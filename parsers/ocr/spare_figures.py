"""Figures that nothing took, though they fit a mass that the test lacks. Their label was lost."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from statistics import median

from gradation.evaluate import evaluate
from parsers.ocr.gaps import has_masses, has_portion
from parsers.ocr.lost_rows import held
from parsers.ocr.testimony import Testimonies, Testimony
from schemas.qc_settings import QcSettings
from schemas.raw import Note, RawTest, Stage
from schemas.results import Closure

_SETTINGS = QcSettings()
Spare = dict[Testimony, float]


def spare_masses(test: RawTest, testimonies: Testimonies, used: set[Testimony]) -> Iterator[Note]:
    closures = {closure.stage: closure for closure in evaluate(test, _SETTINGS).closures}
    for number, stage in enumerate(test.stages, start=1):
        place = stage.sieves[-1].label.place
        spare = {
            cell: cell.cell.value
            for cell in testimonies.page_of(place).values()
            if cell.rivals and cell.cell.value and cell not in used
        }
        total = stage.reported_total_g
        if (
            total
            and not has_portion(stage)
            and (cell := testimonies.at(total.place))
            and cell.rivals
        ):
            spare[cell] = total.value  # `Total dry mass` may have lost a word
        if not has_masses(stage):
            yield from _spare_column(stage, spare)
        elif number in closures:
            yield from _spare_basis(stage, closures[number], spare)


def _spare_basis(stage: Stage, closure: Closure, spare: Spare) -> Iterator[Note]:
    if not has_portion(stage):
        name, least, most = "the initial mass", 0.98, 1.15
    elif closure.passed is False and not stage.after_wash:
        name, least, most = "the mass after washing", 0.99, 1.01
    else:
        return
    for cell, grams in spare.items():
        share = grams / closure.recovered_g if closure.recovered_g else 0
        if least < share < most and abs(share - 1) > 3e-4:  # the sum itself is only a total
            yield held(f"{cell.cell.text} may be {name}, but its label could not be read.", cell)
            return


def _spare_column(stage: Stage, spare: Spare) -> Iterator[Note]:
    """Percentages alone are taken on trust, so masses beside them must not be passed over."""
    retained = {
        sieve.label.place.row: 100 - sieve.reported_passing_percent.value
        for sieve in stage.sieves
        if sieve.reported_passing_percent
    }
    columns = defaultdict(list)
    for cell in sorted(spare, key=lambda each: each.at):
        if cell.at[0] in retained:
            columns[cell.at[1]].append(cell)
    for cells in columns.values():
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
