"""The headings above a table's columns."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from parsers.layout.facts import is_fact_cell
from parsers.layout.roles import ID_FACTS, SIEVE_COLUMNS, fact_named
from parsers.layout.sheet import Sheet, is_placeholder
from parsers.layout.vocabulary import Label, Tags

_MOST_ROWS = 8
_RATE = re.compile(
    r"(?:[%1] ?/ ?[mµμu]m|\b[kmµμuc]?[gm] ?/ ?(?:kg|c?m[23²³]?|m?[lL]|s))\b"
)  # not shares
_ROLE_WORDS = frozenset(
    {"mass", "percent", "proportion", "retained", "passing", "cumulative", "individual", "gross"}
    | {"tare", "g", "kg", "lb", "result"}
)


@dataclass
class Column:
    index: int
    cells: list[tuple[int, int]] = field(default_factory=list)  # of its heading, top down
    texts: list[str] = field(default_factory=list)
    label: Label = field(default_factory=lambda: Label(frozenset(), 0, 0))
    role: str | None = None
    why: str = "its heading"

    @property
    def tags(self) -> Tags:
        return self.label.tags

    @property
    def heading(self) -> str:
        return " ".join(" ".join(self.texts).split())


def heading_rows(sheet: Sheet, first_row: int, axis: int, columns: list[int]) -> list[int]:
    """The rows that head a table, top down. Rows of facts among them are passed over."""
    rows: list[int] = []
    blanks = 0
    for row in range(first_row - 1, first_row - 1 - _MOST_ROWS * (3 if sheet.across else 1), -1):
        filled = [c for c in {axis, *columns} if sheet.corner(row, c) in sheet.cells]
        if any(sheet.is_claimed(row, c) for c in filled):
            break
        headed = any(sheet.corner(r, c) in sheet.cells for r in rows for c in columns)
        if not filled:
            blanks += 1
            if blanks > 2 or headed:
                break
        elif _is_fact_row(sheet, row, axis, columns):
            if headed:
                break
        elif headed and _is_title(sheet, row, axis, filled):
            break
        else:
            rows.append(row)
    return rows[::-1]


def _is_fact_row(sheet: Sheet, row: int, axis: int, columns: list[int]) -> bool:
    """Whether a row is `label | value`, rather than a heading for each column."""
    left, right = min([axis, *columns]), max([axis, *columns])
    in_row = [c for c in sheet.columns_of.get(row, ()) if c <= right]
    within = [c for c in in_row if c >= left]
    if not within:
        return False
    at_axis = sheet.label(row, axis).tags
    names_axis = bool(at_axis & {"size", "sieve", "phi", "mm", "um", "time"})
    if names_axis and not is_fact_cell(sheet, row, axis):
        return False
    numbers = any(sheet.cells[row, c].value is not None for c in within)
    sparse = len(within) <= len(columns) / 2 + 1
    if sparse and any(":" in sheet.cells[row, c].text for c in within[:3]):
        return not sheet.label(row, within[0]).tags & {"passing", "retained"} or len(within) == 1
    first = sheet.cells[row, within[0]]
    if sheet.grid.page and not sheet.across and _names_the_sample(sheet, row, axis, in_row):
        return True
    if within[0] <= axis and first.value is None:
        if is_fact_cell(sheet, row, within[0]):
            return numbers or sparse or (within[0] == axis and not names_axis)
        only_numbers = all(sheet.cells[row, c].value is not None for c in within[1:])
        return numbers and (sparse or (only_numbers and not sheet.across))
    outside = [c for c in in_row if c < left]
    return bool(outside) and numbers and is_fact_cell(sheet, row, outside[-1])


def _names_the_sample(sheet: Sheet, row: int, axis: int, in_row: list[int]) -> bool:
    """A page's title block has columns of its own, so `Sample | B-7` may stand anywhere."""
    return any(
        axis < value and abs(label - axis) == 1 and re.search(r"\d", sheet.cells[row, value].text)
        for label, value in pairwise(in_row)
        if fact_named(sheet.label(row, label)) in ID_FACTS
    )


def _is_title(sheet: Sheet, row: int, axis: int, filled: list[int]) -> bool:
    corners = {sheet.corner(row, column) for column in filled}
    if len(corners) > 1:
        return False
    at = corners.pop()
    label = sheet.label(*at)
    return "title" in label.tags or label.unknown > 3 or (at[1] <= axis and len(filled) > 1)


def read_column(sheet: Sheet, index: int, rows: list[int]) -> Column:
    column = Column(index)
    for row in rows:
        at = sheet.corner(row, index)
        if at in sheet.cells and at not in column.cells and not is_placeholder(sheet.cells[at]):
            column.cells.append(at)
    relabel(sheet, column)
    return column


def relabel(sheet: Sheet, column: Column) -> None:
    """Read the heading's cells as one label, so that a wrapped phrase is still found."""
    column.texts = [sheet.cells[at].text for at in column.cells]
    labels = [sheet.read(column.heading)]
    if sheet.is_ocr or sheet.language.named:
        apart = [sheet.label(*at) for at in column.cells]
        tags = frozenset().union(*(label.tags for label in apart))
        labels.append(Label(tags, sum(a.known for a in apart), sum(a.unknown for a in apart)))
    column.label = max(labels, key=lambda label: (label.known - label.unknown, label.known))
    column.role = SIEVE_COLUMNS.match(column.tags)
    if _RATE.search(column.heading):
        column.role = "ignore"
    if column.role and not column.tags & _ROLE_WORDS and re.search(r"[A-Z]-?\d", column.heading):
        column.role = None  # a sample's code that happens to be a word: `MIN-2`


def fact_in_heading(column: Column) -> str | None:
    return fact_named(column.label)


def name_in(sheet: Sheet, texts: list[str]) -> str:
    """What is left of a heading without the words for its role: `AVA001` of `AVA001_acum`."""
    names = []
    for text in texts:
        label = sheet.read(text)
        if len(text.strip()) == 1 and text.strip().isupper():
            names.append(text.strip())
        elif label.tags & (_ROLE_WORDS | {"sample"}):
            words = re.findall(r"[^\s_()\[\],;:]+_?", text)
            names.append(" ".join(w for w in words if _is_name(sheet, w)).replace("_ ", "_"))
        else:
            names.append(text)
    return " ".join(" ".join(names).split()).strip(" _-/")


def _is_name(sheet: Sheet, word: str) -> bool:
    if re.search(r"\d", word) or (len(word) == 1 and word.isupper()):
        return True
    return bool(sheet.language.vocabulary.read(word).unknown)
