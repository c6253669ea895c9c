"""Workbooks in which text is only ever text."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from reports.output_file import replacing
from reports.safe_text import starts_like_formula

MOST_ROWS = 1_048_575  # below the headings


class Workbook:
    """Rows must be written from the top down: each is flushed when the next begins."""

    def __init__(self, path: Path) -> None:
        self.book = xlsxwriter.Workbook(path, {"constant_memory": True})
        self._formats: dict[tuple, Any] = {}

    def format(self, **style: object) -> Any:
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self.book.add_format(style)
        return self._formats[key]

    def write_headings(self, sheet: Worksheet, row: int, headings: Sequence[str]) -> None:
        self.write_row(sheet, row, headings, bold=True, bg_color="#E6ECF3", bottom=1)

    def write_row(self, sheet: Worksheet, row: int, values: Sequence, **style: object) -> None:
        plain = self.format(**style) if style else None
        for column, value in enumerate(values):
            if isinstance(value, str):
                # The prefix is not part of the value. It keeps the cell text when someone edits it.
                is_risky = starts_like_formula(value)
                look = self.format(**style, quote_prefix=True) if is_risky else plain
                sheet.write_string(row, column, value, look)
            elif isinstance(value, dt.date):
                sheet.write_datetime(
                    row, column, value, self.format(**style, num_format="yyyy-mm-dd")
                )
            else:
                sheet.write(row, column, value, plain)


@contextmanager
def new_workbook(out: Path) -> Iterator[Workbook]:
    with replacing(out) as draft:
        workbook = Workbook(draft)
        try:
            with workbook.book:
                yield workbook
        except FileCreateError as error:
            raise OSError(f"Could not write {out}: {error}") from None
