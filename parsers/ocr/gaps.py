"""What a scan may have lost altogether: a row, a label, or a whole test."""

import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from parsers.layout.sizes import parse_size
from parsers.layout.vocabulary import Vocabulary
from parsers.ocr.confusions import gist
from parsers.ocr.testimony import Testimonies, Testimony
from schemas.place import Place
from schemas.raw import Note, RawTest
from schemas.readings import iter_written

_TEST_WORDS = frozenset({"sieve", "hydrometer", "pipette", "passing", "retained"})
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
                yield from _empty_bands(names, cells, down)


def _strays(
    names: list[Testimony],
    values: list[Testimony],
    cells: dict[tuple[int, int], Testimony],
    axis: int,
    used: set[Testimony],
    vocabulary: Vocabulary,
) -> Iterator[Note]:
    """Numbers in the table's columns that nothing took, on a row whose name was not made out."""
    taken = {name.at[axis] for name in names}
    lanes = {value.at[1 - axis] for value in values}

    def cell_at(along: int, lane: int) -> Testimony | None:
        return cells.get((lane, along) if axis else (along, lane))

    for along in set(range(min(taken) - 1, max(taken) + 2)) - taken:
        row = [cell for lane in sorted(lanes) if (cell := cell_at(along, lane))]
        numbers = [cell for cell in row if cell.cell.value is not None]
        name = cell_at(along, names[0].at[1 - axis])
        if not numbers or used & set(row) or name in used or len(numbers) < len(row) / 2:
            continue
        if name is None and along > max(taken) and numbers[0].cell.value in (0, 100):
            continue  # a total needs no name
        if name is None or not _is_worded(name, vocabulary):
            message = f"The row with {numbers[0].cell.text} has no name that could be read."
            yield Note(kind="ambiguous", message=message, place=numbers[0].grid.place(*numbers[0].at))


def _is_worded(name: Testimony, vocabulary: Vocabulary) -> bool:
    label = vocabulary.read(name.cell.text, True)
    is_word = bool(re.search(r"[^\W\d_]{4}", name.cell.text))
    return bool(label.known and (is_word or not name.has_digits)) or (is_word and name.is_agreed())


def _empty_bands(
    names: list[Testimony], cells: dict[tuple[int, int], Testimony], axis: int
) -> Iterator[Note]:
    """Room for a row between two others, with nothing found in it."""
    if axis or len(names) < 5 or not all(name.cell.box for name in names):
        return
    ordered = sorted(names, key=lambda name: name.at)
    middles = [(box[1] + box[3]) / 2 for name in ordered if (box := name.cell.box)]
    usual = median(lower - upper for upper, lower in pairwise(middles))
    filled = {row for row, _ in cells}
    for (upper, lower), (top, bottom) in zip(pairwise(ordered), pairwise(middles), strict=True):
        between = range(upper.at[0] + 1, lower.at[0])
        if _LOST_ROW < (bottom - top) / usual < 3.3 and not filled.intersection(between):
            message = f"A row may have faded away between {upper.cell.text} and {lower.cell.text}."
            yield Note(kind="ambiguous", message=message, place=upper.grid.place(*upper.at))


def unread_labels(
    test: RawTest, testimonies: Testimonies, used: set[Testimony], vocabulary: Vocabulary
) -> list[Testimony]:
    """Words that mean nothing to us and that the readers differ on, with an unused figure.

    One of them may be the sample's id, or the mass that a failing stage lacks.
    """
    cells = testimonies.page_of(test.place)
    found = []
    for (row, column), cell in cells.items():
        if cell in used or cell.cell.value is not None or not cell.rivals:
            continue
        beside = next((cells[row, c] for c in (column + 1, column + 2) if (row, c) in cells), None)
        figure = cell.has_digits or (beside and beside.has_digits and beside not in used)
        words = {re.sub(r"[^a-z]", "", gist(text)) for text in cell.texts()}
        label = vocabulary.read(re.split(r"[:=]", cell.cell.text)[0], True)
        if figure and len(words) > 1 and label.unknown and len(cell.cell.text) < 50:
            found.append(cell)
    return found


def why_it_looks_like_a_test(cells: list[Testimony], vocabulary: Vocabulary) -> str | None:
    """For a page that gave nothing. One that was read clearly is taken at its word."""
    figures = [cell for cell in cells if cell.has_digits]
    if len(figures) < 6 or not figures[0].rivals:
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
