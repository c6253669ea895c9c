"""Stretches of a column whose cells could be sizes."""

from collections.abc import Iterator

from parsers.layout.facts import is_fact_cell
from parsers.layout.roles import SIEVE_COLUMNS, fact_named
from parsers.layout.sheet import Sheet, is_placeholder
from parsers.layout.size_cells import Entry
from parsers.layout.size_families import entry_at

_LOOSE_PAN = frozenset({"container", "silt", "clay", "plus", "fines", "g", "percent"})

_LONGEST_GAP_ROWS = 2


def find_stretches(sheet: Sheet, column: int, rows: list[int]) -> Iterator[list[Entry]]:
    """Stretches of cells that could be sizes, with the odd unreadable one among them."""
    entries: list[Entry] = []
    for row in rows:
        entry = None
        if not sheet.is_claimed(row, column) and not (
            entries and _follows_a_total(sheet, row, column)
        ):
            entry = entry_at(sheet, row, column)
            entry = entry or _closing_pan(sheet, row, column, entries)
            entry = entry or _unreadable(sheet, row, column, entries)
        if entries and entry and _is_a_fact_after_the_pan(sheet, column, entry, entries):
            entry = None
        too_far = entries and row - entries[-1].row > _LONGEST_GAP_ROWS + 1
        # Side by side, the same sizes head another quantity; one under another, another sample.
        again = sheet.across and entry and len(entries) > 3 and entry.name == entries[0].name
        if entries and (
            entry is None or too_far or (again and entries[-1].name != entries[0].name)
        ):
            yield entries
            entries = []
        if entry:
            entries.append(entry)
    if entries:
        yield entries


def _is_a_fact_after_the_pan(sheet: Sheet, column: int, entry: Entry, before: list[Entry]) -> bool:
    """`Percent passing No. 10 | 60` under a table is not one more of its sieves."""
    plain = before[-1].is_pan and not any(each.tags for each in before if not each.is_pan)
    return plain and "passing" in entry.tags and is_fact_cell(sheet, entry.row, column)


def _follows_a_total(sheet: Sheet, row: int, column: int) -> bool:
    """`Total | -` and `Initial mass | 500` reach into the column of sizes from its left."""
    label = sheet.label(row, column - 1)
    return not sheet.across and not label.unknown and fact_named(label) in ("total", "initial_dry")


def _closing_pan(sheet: Sheet, row: int, column: int, before: list[Entry]) -> Entry | None:
    """`Tray`, `Silt + clay` or `NA` is the pan only straight after the last sieve."""
    if len(before) < 3 or before[-1].row != row - 1 or any(entry.is_pan for entry in before[-3:]):
        return None
    cell, label = sheet.cells[row, column], sheet.label(row, column)
    after = entry_at(sheet, row + 1, column) if (row + 1, column) in sheet.cells else None
    if after and (after.is_pan or (after.name and after.name != before[0].name)):
        return None
    worded = label.tags & {"container", "silt"} and label.tags <= _LOOSE_PAN and not label.unknown
    numbers = [e.name.number for e in before[-2:] if e.name]
    at_fine_end = len(numbers) == 2 and (numbers[0] > numbers[1] or before[-1].is_named)
    blank = is_placeholder(cell) and not cell.struck and at_fine_end and not sheet.is_ocr
    if not (worded or blank) or any(is_fact_cell(sheet, row, column + s) for s in (-1, 1)):
        return None
    weighed = any(sheet.quantity(row, column + step) for step in (1, 2, 3))
    return Entry(row, is_pan=True) if weighed else None


def _unreadable(sheet: Sheet, row: int, column: int, before: list[Entry]) -> Entry | None:
    """A short text among sizes, with numbers beside it."""
    cell = sheet.cells[row, column]
    among = before and not before[-1].is_pan and before[-1].row == row - 1
    if not (among or (sheet.is_ocr and len(cell.text) <= 6)) or len(cell.text) > 12:
        return None
    worded = not sheet.is_ocr or len(cell.text) > 3 or "total" in sheet.label(row, column).tags
    if worded and (
        is_fact_cell(sheet, row, column) or SIEVE_COLUMNS.match(sheet.label(row, column).tags)
    ):
        return None
    followed = (row + 1, column) in sheet.cells and entry_at(sheet, row + 1, column)
    weighed = [any(sheet.quantity(r, column + s) for s in (1, 2, 3)) for r in (row, row + 1)]
    if not weighed[0] and (weighed[1] or not (among and followed)):
        return None
    return Entry(row) if followed or (among and sheet.is_ocr) else None
