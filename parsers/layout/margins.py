"""Rows above and below a table of many samples, that give each sample a fact."""

from parsers.layout.facts import Fact, fact_at
from parsers.layout.headings import Column
from parsers.layout.roles import ID_FACTS, STAGE_FACTS, fact_named
from parsers.layout.sheet import Sheet
from parsers.layout.tables import Table

_MARGIN_ROWS = 40


def margin_rows(table: Table) -> list[tuple[int, str, tuple[int, int]]]:
    """(row, fact, label's cell) for rows like `Initial mass` that give each sample a value."""
    sheet, run = table.sheet, table.run
    first = min(column.index for column in table.values)
    found = []
    for start, step in ((run.top - 1, -1), (run.bottom + 1, 1)):
        for row in range(start, start + step * _MARGIN_ROWS, step):
            if row not in table.heading_rows + table.extra_rows and any(
                sheet.is_claimed(row, column) for column in (run.column, first)
            ):
                break
            for column in range(first - 1, min(table.indexes) - 3, -1):
                at = sheet.corner(row, column)
                label = sheet.label(*at)
                name = fact_named(label)
                if (
                    not name
                    and sheet.across
                    and "sample" in label.tags
                    and label.tags & {"size", "sieve"}
                ):
                    name = "sample_id"  # a corner cell: `Sample / Sieve`
                if name:
                    found.append((row, name, at))
                    break
    spread = [
        (row, name, at)
        for row, name, at in found
        if name in STAGE_FACTS | ID_FACTS
        or sum(sheet.corner(row, c.index) in sheet.cells for c in table.values) > 1
        or (sheet.across and len(table.values) == 1)
    ]
    if sheet.across and len({c.role for c in table.values}) == len(table.values) > 1:
        spread = [each for each in spread if each[1] not in ID_FACTS]
    for row, _, at in spread:
        if any((row, column.index) in sheet.cells for column in table.values):
            sheet.claim([at, *((row, column.index) for column in table.values)])
    return spread


def margin_facts(
    sheet: Sheet, margins: list[tuple[int, str, tuple[int, int]]], columns: list[Column]
) -> list[Fact]:
    facts = []
    for row, name, at in margins:
        cells = (sheet.corner(row, column.index) for column in columns)
        if value := next((cell for cell in cells if cell in sheet.cells and cell != at), None):
            facts.append(fact_at(sheet, name, sheet.cells[at].text, sheet.label(*at).tags, value))
    return facts
