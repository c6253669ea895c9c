"""The one grid of cells that every medium becomes.

Plain dataclasses: a workbook can hold a million cells, and nothing here needs validating.
"""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from schemas.place import Box, Place

Medium = Literal["workbook", "delimited", "text", "pdf", "scan", "ocr_text"]
Reader = Literal["tesseract", "rapidocr", "text_layer"]
Moment = dt.datetime | dt.date | dt.time | dt.timedelta


@dataclass(slots=True, frozen=True)
class Rival:
    """What one OCR reader made of a cell."""

    text: str
    reader: Reader
    confidence: float  # 0 to 1


@dataclass(slots=True)
class Cell:
    """One cell that is not empty. A label and its value may share one: `Sample: B-1`."""

    text: str
    value: float | None = None  # as a person sees it: 97 for 0.97 shown as 97 %
    decimals: int | None = None  # places written after the decimal mark, trailing zeros too
    percent: bool = False  # written or formatted with a percent sign
    moment: Moment | None = None  # a workbook's typed date, time or duration
    problem: str | None = None  # why it has no value: an error cell, an unsaved formula
    other_value: float | None = None  # `1,234` when the file does not show its decimal mark
    struck: bool = False  # struck through
    line: int | None = None
    box: Box | None = None
    rivals: list[Rival] | None = None  # every OCR reading so far, the one in `text` too
    smudge: str | None = None  # on a scan, a mark that readers would look past


@dataclass(slots=True)
class Grid:
    """A sheet, a page or a text file. A merged cell stands at its top left corner only."""

    medium: Medium
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)  # by (row, column)
    member: str | None = None
    sheet: str | None = None
    page: int | None = None
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # r0, c0, r1, c1
    assumptions: list[str] = field(default_factory=list)  # such as a guessed code page
    # Scans only. The first adds the second reader's Rival to cells; the second gives a PNG.
    second_opinion: Callable[[Sequence[Cell]], None] | None = None
    crop: Callable[[Cell], bytes] | None = None

    @property
    def is_ocr(self) -> bool:
        return self.medium in ("scan", "ocr_text")

    def place(self, row: int, column: int) -> Place:
        cell = self.cells.get((row, column))
        return Place(
            member=self.member,
            sheet=self.sheet,
            page=self.page,
            line=cell.line if cell else None,
            row=row,
            column=column,
            box=cell.box if cell else None,
        )
