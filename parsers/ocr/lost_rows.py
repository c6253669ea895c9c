"""Rows, columns and cells of a table that a scan may have lost."""

import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from parsers.layout.sizes import parse_size
from parsers.layout.vocabulary import Vocabulary
from parsers.ocr.testimony import Page, Testimonies, Testimony
from schemas.place import Place
from schemas.raw import Note, RawTest, Stage
from schemas.readings import Reading, iter_written

NEAR_ROWS = 8
_LOST_ROW = 1.7  # times the usual distance between rows


def _series(test: RawTest) -> Iterator[list[tuple[Place, list[Place]]]]:
    """For each table of the test: every row's name or time, and the places of its numbers."""
    for stage in test.stages:
        yield [(s.label.place, [w.place for _, w in iter_written(s)]) for s in stage.sieves]
    if test.sedimentation:
        yield [
            (row.elapsed_min.place, [written.place for _, written in iter_written(row)])
            for row in test.sedimentation.observations
            if row.elapsed_min
        ]


def lost_rows(
    test: RawTest, testimonies: Testimonies, used: set[Testimony], vocabulary: Vocabulary
) -> Iterator[Note]:
    for rows in _series(test):
        for page in {name.page for name, _ in rows}:
            names = [c for name, _ in rows if name.page == page and (c := testimonies.at(name))]
            values = [
                cell
                for name, places in rows
                for place in places
                if name.page == page and (cell := testimonies.at(place)) and cell not in names
            ]
            if len(names) > 1 and values:
                cells = testimonies.page_of(names[0].grid.place(*names[0].at))
                down = int(names[0].at[0] == names[1].at[0])  # the axis along which rows follow
                yield from _strays(names, values, cells, down, used, vocabulary)
                if not down:
                    yield from _empty_bands(names, cells)
                    yield from _headless_columns(names, values, cells, used)


def _strays(
    names: list[Testimony],
    values: list[Testimony],
    cells: Page,
    axis: int,
    used: set[Testimony],
    vocabulary: Vocabulary,
) -> Iterator[Note]:
    """Numbers in the table's columns that nothing took, on a row whose name was not made out."""
    taken = {name.at[axis] for name in names}
    lanes = {value.at[1 - axis] for value in values}

    def cell_at(along: int, lane: int) -> Testimony | None:
        return cells.get((lane, along) if axis else (along, lane))

    def row_at(along: int) -> list[Testimony]:
        return [cell for lane in sorted(lanes) if (cell := cell_at(along, lane))]

    # Litter elsewhere on the page makes empty columns, but not empty rows.
    reach = 3 if axis else 1
    first = next((at for at in range(min(taken) - 1, min(taken) - reach, -1) if row_at(at)), None)
    last = next((at for at in range(max(taken) + 1, max(taken) + reach) if row_at(at)), None)
    for along in sorted(set(range(first or min(taken) - 1, (last or max(taken) + 1) + 1)) - taken):
        row = row_at(along)
        numbers = [cell for cell in row if cell.cell.value is not None]
        name = cell_at(along, names[0].at[1 - axis])
        is_numbered = name and re.match(r"-?\d", name.cell.text)  # `4.0 pi` is no plasticity index
        is_taken = name in used or (used & set(row) and not is_numbered)
        if not numbers or is_taken or len(numbers) < len(row) / 2:
            continue
        if name is None and along > max(taken) and numbers[0].cell.value in (0, 100):
            continue  # a total needs no name
        if name is None or not _is_worded(name, vocabulary):
            message = f"The row with {numbers[0].cell.text} has no name that could be read."
            yield held(message, numbers[0])


def lost_stage(test: RawTest, on_page: list[RawTest], testimonies: Testimonies) -> Iterator[Note]:
    """Sizes with numbers under the test's last sieve, that no test in its column took."""
    place = test.stages[-1].sieves[-1].label.place if test.stages else None
    last = testimonies.at(place)
    if not (place and last and last.rivals) or test.stages[-1].sieves[-1].size_mm < 0.08:
        return
    cells, (row, column) = testimonies.page_of(place), last.at
    tables = (name_cells(each, testimonies) for each in on_page)
    taken = {name for own in tables if own and own[0].at[1] == column for name in own}
    names = []
    for below in range(row + 1, row + 2 * NEAR_ROWS):
        name, beside = cells.get((below, column)), cells.get((below, column + 1))
        if name and beside and beside.cell.value is not None and parse_size(name.cell.text):
            names += [] if name in taken else [name]
    if len(names) >= 4:
        yield held("The sizes under this test could not be read, and may be part of it.", names[0])


def lost_points(test: RawTest, testimonies: Testimonies) -> Iterator[Note]:
    """Below a stage's first percentage, a blank on a scan is more often ours than the lab's."""
    for stage in test.stages:
        if has_masses(stage):
            continue
        filled = [any(isinstance(w, Reading) for _, w in iter_written(s)) for s in stage.sieves]
        for index, sieve in enumerate(stage.sieves):
            name = testimonies.at(sieve.label.place)
            if name and name.rivals and not filled[index] and any(filled[:index]):
                yield held(f"The number for {name.cell.text} may have faded or been covered.", name)


def _headless_columns(
    names: list[Testimony], values: list[Testimony], cells: Page, used: set[Testimony]
) -> Iterator[Note]:
    """Numbers in or beside the table that nothing took, as their heading went astray."""
    rows = sorted(name.at[0] for name in names)
    columns = [cell.at[1] for cell in (*names, *values)]
    for column in set(range(min(columns), max(columns) + 3)) - set(columns):
        found = [cell for row in rows if (cell := cells.get((row, column))) and cell not in used]
        numbers = [cell for cell in found if cell.cell.value is not None]
        over = (cells.get((rows[0] - above, column)) for above in range(1, NEAR_ROWS))
        nearest = next(filter(None, over), None)
        has_heading = nearest and nearest.cell.value is None
        if 2 * len(numbers) > len(rows) and not has_heading:
            message = f"The column with {numbers[0].cell.text} has no heading that could be read."
            yield held(message, numbers[0])


def _is_worded(name: Testimony, vocabulary: Vocabulary) -> bool:
    if name.cell.text.startswith("<") and parse_size(name.cell.text):
        return True  # the pan
    label = vocabulary.read(name.cell.text, True)
    is_word = bool(re.search(r"[^\W\d_]{4}", name.cell.text))
    return bool(label.known and (is_word or not name.has_digits)) or (is_word and name.is_agreed())


def _empty_bands(names: list[Testimony], cells: Page) -> Iterator[Note]:
    """Room for a row between two others, with nothing found in it."""
    if len(names) < 5 or not all(name.cell.box for name in names):
        return
    ordered = sorted(names, key=lambda name: name.at)
    middles = [(box[1] + box[3]) / 2 for name in ordered if (box := name.cell.box)]
    usual = median(lower - upper for upper, lower in pairwise(middles))
    filled = {row for row, _ in cells}
    for (upper, lower), (top, bottom) in zip(pairwise(ordered), pairwise(middles), strict=True):
        between = range(upper.at[0] + 1, lower.at[0])
        if _LOST_ROW < (bottom - top) / usual < 3.3 and not filled.intersection(between):
            message = f"A row may have faded away between {upper.cell.text} and {lower.cell.text}."
            yield held(message, upper)


def has_masses(stage: Stage) -> bool:
    return any(sieve.retained or sieve.cumulative for sieve in stage.sieves)


def name_cells(test: RawTest, testimonies: Testimonies) -> list[Testimony]:
    cells = (testimonies.at(name) for rows in _series(test) for name, _ in rows)
    return [cell for cell in cells if cell]


def held(message: str, cell: Testimony) -> Note:
    return Note(kind="ambiguous", message=message, place=cell.grid.place(*cell.at))
