"""Which rows of a table of sizes are one specimen, and which columns hold its readings."""

import re
from collections.abc import Iterator

from parsers.layout.headings import Column, fact_in_heading
from parsers.layout.long_tables import Block, is_constant_in, split_rows
from parsers.layout.size_cells import Entry
from parsers.layout.tables import Table

_SPANS = re.compile(r"\d+(?:[.,]\d+)? ?%? ?(?:-|–|to|a|à|/) ?\d+(?:[.,]\d+)? ?%?")


def find_blocks(table: Table) -> tuple[list[tuple[Block, list[Entry]]], list[Column]]:
    """Each specimen's rows, and the columns that hold readings rather than facts."""
    sheet, entries = table.sheet, {entry.row: entry for entry in table.run.entries}
    rows = list(entries)
    columns = [c for c in table.values if c.role != "size" and _no_spans(table, c)]
    facts = [c for c in columns if c.role in (None, "mass") and fact_in_heading(c)]
    facts = facts if sum(c.role != "ignore" for c in columns) > 1 else []

    def size_of(row: int) -> object:
        name = entries[row].name
        return None if entries[row].is_pan or not name or name.bound == "<" else name

    blocks = split_rows(sheet, rows, table.others + facts, size_of)
    groups = [block.rows for block in blocks]
    columns = [c for c in columns if c not in facts or not is_constant_in(sheet, groups, c.index)]
    if len(blocks) > 1:
        columns = [c for c in columns if c.role or fact_in_heading(c) in (None, "container")]
    result = [
        (block, piece)
        for block in blocks
        for piece in _pieces([entries[row] for row in block.rows], keyed=len(blocks) > 1)
    ]
    return result, columns


def _no_spans(table: Table, column: Column) -> bool:
    """Limits such as `60-80` are no results, even with a lone `100` among them."""
    cells = (table.sheet.cells.get((entry.row, column.index)) for entry in table.run.entries[:30])
    return sum(bool(cell and _SPANS.fullmatch(cell.text.strip())) for cell in cells) < 2


def _pieces(entries: list[Entry], keyed: bool) -> Iterator[list[Entry]]:
    """Split where the stack starts again, or goes on after a pan."""
    piece: list[Entry] = []
    for entry in entries:
        sieves = [each for each in piece if not each.is_pan]
        again = len(sieves) >= 3 and entry.name and entry.name == sieves[0].name
        after_pan = not keyed and sieves and _ends_with_pan(piece, entry) and not piece[0].is_pan
        if not entry.is_pan and (after_pan or (again and _restarts(entries, entry, sieves))):
            yield piece
            piece = []
        piece.append(entry)
    yield piece


def _ends_with_pan(piece: list[Entry], following: Entry) -> bool:
    """`>2 mm, <2 mm, 1 mm`: what passed is weighed, then sieved."""
    names = [entry.name for entry in (*piece[-2:], following)]
    if len(names) < 3 or not (names[0] and names[1] and names[2]):
        return piece[-1].is_pan
    passed = names[1].bound == "<" and names[0].number == names[1].number
    return piece[-1].is_pan or (passed and "<" not in (names[0].bound, names[2].bound))


def _restarts(entries: list[Entry], entry: Entry, sieves: list[Entry]) -> bool:
    following = next((each for each in entries if each.row > entry.row), None)
    return following is not None and following.name == sieves[1].name
