"""The sieve names that a report prints along the top of its chart, which head no table."""

from parsers.layout.sheet import Sheet
from parsers.layout.sizes import parse_size

_FEWEST_LABELS = 12


def claim_chart_axes(sheet: Sheet) -> None:
    """A long row of sizes, inch fractions among them, with no row of numbers next to it."""
    for row, columns in sheet.columns_of.items():
        if len(columns) < _FEWEST_LABELS:
            continue
        texts = [sheet.cells[row, column].text for column in columns]
        if not any("/" in text for text in texts) or not all(map(parse_size, texts)):
            continue
        near = (sheet.quantity(row + step, c) for step in (-1, 1, 2, 3) for c in columns)
        if sum(map(bool, near)) < len(columns) / 3:
            sheet.claim((row, column) for column in columns)
