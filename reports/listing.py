"""Rows printed as a table, CSV or JSON."""

import base64
import csv
import json
import math
import shutil
import textwrap
from collections.abc import Iterable, Sequence
from decimal import Decimal
from types import SimpleNamespace
from typing import Any, Literal, TextIO

from rich.cells import cell_len

from reports.safe_text import as_cell_text, one_line

Format = Literal["table", "csv", "json"]
Rows = Iterable[Sequence[Any]]
_GAP = "  "


def print_rows(columns: Sequence[str], rows: Rows, form: Format, out: TextIO) -> None:
    """CSV and JSON are streamed, and keep every digit."""
    {"table": _print_table, "csv": write_csv, "json": _print_json}[form](columns, rows, out)


def write_csv(columns: Sequence[str], rows: Rows, out: TextIO) -> None:
    def cell(value: Any) -> Any:
        if isinstance(value, list | dict):
            return json.dumps(_plain(value), ensure_ascii=False)
        value = _plain(value) if isinstance(value, bytes) else value
        return as_cell_text(value) if isinstance(value, str) else value

    # The writer quotes a lone carriage return only if its own lines end in one.
    writer = csv.writer(SimpleNamespace(write=lambda line: out.write(f"{line[:-2]}\n")))
    writer.writerow(map(as_cell_text, columns))
    writer.writerows(map(cell, row) for row in rows)


def _print_json(columns: Sequence[str], rows: Rows, out: TextIO) -> None:
    out.write("[")
    for index, row in enumerate(rows):
        record = dict(zip(columns, map(_plain, row), strict=True))
        out.write(f"{',' if index else ''}\n{json.dumps(record)}")
    out.write("\n]\n")


def _plain(value: Any) -> Any:
    """As JSON can hold it."""
    match value:
        case None | str() | int():
            return value
        case float():
            return value if math.isfinite(value) else None
        case Decimal():
            return float(value)
        case bytes():
            return base64.b64encode(value).decode()
        case list() | tuple():
            return [*map(_plain, value)]
        case dict():
            return {str(key): _plain(each) for key, each in value.items()}
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


def _shown(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float():
            return f"{value:.1f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"
        case bytes():
            return f"({len(value):,} bytes)"
        case list():
            return ", ".join(map(_shown, value))
    return one_line(str(value))


def _print_table(columns: Sequence[str], rows: Rows, out: TextIO) -> None:
    """What is too wide for the terminal is printed a row at a time, one value to a line."""
    values = list(rows)
    headings, *texts = [[*map(_shown, row)] for row in (columns, *values)]
    widths = [max(map(cell_len, column)) for column in zip(headings, *texts, strict=True)]
    room = shutil.get_terminal_size().columns if out.isatty() else math.inf
    if texts and sum(widths) + len(_GAP) * (len(widths) - 1) > room:
        _print_records(headings, texts, int(room), out)
        return
    is_number = [
        any(type(row[index]) in (int, float, Decimal) for row in values)
        for index in range(len(columns))
    ]
    for line in (headings, ["-" * width for width in widths], *texts):
        pads = [" " * (width - cell_len(text)) for text, width in zip(line, widths, strict=True)]
        cells = zip(line, pads, is_number, strict=True)
        padded = (pad + text if to_right else text + pad for text, pad, to_right in cells)
        out.write(_GAP.join(padded).rstrip() + "\n")


def _print_records(headings: list[str], texts: list[list[str]], room: int, out: TextIO) -> None:
    indent = max(map(len, headings)) + len(_GAP)
    for number, row in enumerate(texts):
        out.write("\n" if number else "")
        for heading, text in zip(headings, row, strict=True):
            lines = textwrap.wrap(text, max(20, room - indent), break_on_hyphens=False)
            if lines:
                out.write(heading.ljust(indent) + f"\n{' ' * indent}".join(lines) + "\n")
