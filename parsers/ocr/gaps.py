"""What a scan may have lost altogether: a row, a label, or a whole test."""

import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from parsers.layout.sizes import parse_size
from parsers.layout.vocabulary import Label, Vocabulary
from parsers.numbers import read_either
from parsers.ocr.confusions import gist
from parsers.ocr.testimony import Page, Testimonies, Testimony
from schemas.place import Place
from schemas.raw import Note, RawTest, Stage
from schemas.readings import iter_written

_TEST_WORDS = frozenset({"sieve", "hydrometer", "pipette", "passing", "retained"})
_FEWEST_FIGURES = 10  # a photograph of a balance has some too
_NEAR_ROWS = 8
_CODE = re.compile(r"(?:[A-Z]{1,4}\d?-?|\d{2,4}-)\d{2,}[A-Z]?")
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
                    yield from _empty_cells(names, values, cells)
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
        if not numbers or used & set(row) or name in used or len(numbers) < len(row) / 2:
            continue
        if name is None and along > max(taken) and numbers[0].cell.value in (0, 100):
            continue  # a total needs no name
        if name is None or not _is_worded(name, vocabulary):
            message = f"The row with {numbers[0].cell.text} has no name that could be read."
            yield held(message, numbers[0])


def _empty_cells(names: list[Testimony], values: list[Testimony], cells: Page) -> Iterator[Note]:
    """Below its first number, a test has none on a row where the tests beside it have theirs."""
    own = {value.at[0] for value in values}
    for name in (name for name in names if name.at[0] > min(own) and name.at[0] not in own):
        row, column = name.at
        beside = (cell for at, cell in cells.items() if at[0] == row and at[1] > column)
        if name.rivals and any(cell.cell.value is not None for cell in beside):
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
        over = (cells.get((rows[0] - above, column)) for above in range(1, _NEAR_ROWS))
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


def unread_labels(
    test: RawTest, testimonies: Testimonies, used: set[Testimony], vocabulary: Vocabulary
) -> Iterator[Testimony]:
    """Labels with an unused figure, which may be the sample's id or the mass that a stage lacks.

    Either they mean nothing to us and the readers differ on them, or they name what is missing.
    """
    cells = testimonies.page_of(test.place)
    last_row = max((cell.at[0] for cell in cells.values() if cell in used), default=0) + 2
    lacks_id = test.sample.sample_id is None
    for (row, column), cell in cells.items():
        if cell in used or cell.cell.value is not None or not cell.rivals or row > last_row:
            continue
        label_text, *inline = re.split(r"[:=]", cell.cell.text, maxsplit=1)
        beside = next((cells[row, c] for c in (column + 1, column + 2) if (row, c) in cells), None)
        value = "".join(inline).strip() or (
            beside.cell.text if beside and beside not in used else ""
        )
        if not re.search(r"\d", value) or len(cell.cell.text) > 50:
            continue
        words = {re.sub(r"[^a-z]", "", gist(text)) for text in cell.texts()}
        label = vocabulary.read(label_text, True)
        is_garbled = bool(label.unknown) and len(words) > 1 and max(map(len, words)) > 3
        may_be_id = lacks_id and (is_garbled or _may_name_a_sample(label))
        may_be_mass = is_garbled or (label.unknown and "mass" in label.tags)
        if may_be_id or (may_be_mass and read_either(value)):
            yield cell


def _may_name_a_sample(label: Label) -> bool:
    return "sample" in label.tags and label.tags <= {"sample", "number", "id", "lab"}


def cut_off_parts(
    test: RawTest, on_page: list[RawTest], testimonies: Testimonies
) -> Iterator[Note]:
    """A misread name can cut a test in two, and leave its first part looking whole."""
    own = _name_cells(test, testimonies)
    for other in on_page if own and test.sample.sample_id else ():
        theirs = [] if other.sample.sample_id else _name_cells(other, testimonies)
        if theirs and theirs[0].grid is own[-1].grid:
            (row, column), (last_row, last_column) = theirs[0].at, own[-1].at
            if abs(column - last_column) <= 1 and 0 < row - last_row <= _NEAR_ROWS:
                message = "The table below this one names no sample, and may be part of this test."
                yield held(message, theirs[0])


def lost_id(test: RawTest, testimonies: Testimonies, used: set[Testimony]) -> Iterator[Note]:
    """A code above a test that has no id, under a label that was not made out."""
    own, known = _name_cells(test, testimonies), test.sample.model_dump_json()
    for cell in (
        testimonies.page_of(test.place).values() if own and not test.sample.sample_id else ()
    ):
        text = cell.cell.text
        is_spare = cell.rivals and cell not in used and text not in known
        if is_spare and cell.at[0] < own[0].at[0] and _CODE.fullmatch(text):
            yield held(f"“{text}” may be the sample's id, but its label could not be read.", cell)
            return


def lost_masses(test: RawTest, on_page: list[RawTest]) -> Iterator[Note]:
    """Tests on one page are on one form: what the others have, this one has too."""
    weighed = [stage for each in on_page for stage in each.stages if has_masses(stage)]
    for number, stage in enumerate(test.stages, start=1):
        if has_masses(stage) and not has_portion(stage) and any(map(has_portion, weighed)):
            message = f"No initial mass was made out for stage {number}, though others have one."
            yield Note(kind="ambiguous", message=message, place=stage.sieves[0].label.place)


def has_masses(stage: Stage) -> bool:
    return any(sieve.retained or sieve.cumulative for sieve in stage.sieves)


def has_portion(stage: Stage) -> bool:
    return bool(stage.portion.dry or stage.portion.moist)


def _name_cells(test: RawTest, testimonies: Testimonies) -> list[Testimony]:
    cells = (testimonies.at(name) for rows in _series(test) for name, _ in rows)
    return [cell for cell in cells if cell]


def held(message: str, cell: Testimony) -> Note:
    return Note(kind="ambiguous", message=message, place=cell.grid.place(*cell.at))


def why_it_looks_like_a_test(cells: list[Testimony], vocabulary: Vocabulary) -> str | None:
    """For a page that gave nothing. One that was read clearly is taken at its word."""
    figures = [cell for cell in cells if cell.has_digits]
    if len(figures) < _FEWEST_FIGURES or not figures[0].rivals:
        return None
    texts = [text for cell in cells for text in cell.texts()]
    on_topic = any(vocabulary.read(text, True).tags & _TEST_WORDS for text in texts)
    sieves = sum(any((n := parse_size(t)) and n.unit for t in cell.texts()) for cell in cells)
    disputed = sum(not cell.is_agreed() for cell in figures) / len(figures)
    if disputed > 0.5 or (disputed > 0.25 and (on_topic or sieves >= 3)):
        return "the page has figures that could not be read: handwriting, or a poor scan"
    numbers = sum(cell.cell.value is not None for cell in cells)
    if on_topic and numbers >= 10 and numbers > 0.3 * len(cells):
        return "the scanned page has a table that speaks of a test, but none was made out"
    return None
