"""A page that has been read once, as a grid that can be asked to look again."""

import re
from collections.abc import Sequence
from functools import lru_cache, reduce
from math import inf

import cv2
import numpy as np

from parsers.media.word_grid import Word, arrange
from parsers.numbers import assign_values
from parsers.ocr import rapid, tesseract
from parsers.ocr.first_reading import PageReading, Phrase, line_image, reread
from parsers.ocr.ink import GLYPH, Pixels, Rect, lift_ink, resized
from parsers.ocr.walls import whole_rules
from schemas.grid import Cell, Grid, Rival
from schemas.place import Box


@lru_cache(maxsize=2)
def _decoded(image: bytes) -> Pixels:
    return np.asarray(cv2.imdecode(np.frombuffer(image, np.uint8), cv2.IMREAD_GRAYSCALE), np.uint8)


def grid_of(reading: PageReading, page: int) -> Grid:
    evidence = _Evidence(reading)
    phrases = {_word(phrase): phrase for phrase in reading.phrases}
    arrangement = arrange(phrases, whole_rules(reading.rules, [p.rect for p in reading.phrases]))
    grid = Grid("scan", page=page, merged=arrangement.merged)
    for at, placed in arrangement.phrases.items():
        grid.cells[at] = evidence.cell_of([phrases[word] for word in placed.words])
    grid.second_opinion, grid.crop = evidence.second_opinion, evidence.crop
    assign_values(grid)
    _mark_displaced(grid)
    _mark_broken(grid)
    return grid


def _mark_displaced(grid: Grid) -> None:
    """A label broken in two pushes the rest of its row one column to the right."""
    numbers = {at: c.box for at, c in grid.cells.items() if c.value is not None and c.box}
    for (row, column), (left, _, right, _) in numbers.items():
        before, above = (numbers.get((row - 1, column - step)) for step in (1, 0))
        if before and above and left < before[2] and before[0] < right < above[0]:
            grid.cells[row, column].smudge = "it does not stand under the rest of its column"


def _mark_broken(grid: Grid) -> None:
    """A number read in two pieces leaves one of them close beside it, in no column."""
    for (row, column), piece in grid.cells.items():
        is_alone = all((row + step, column) not in grid.cells for step in (-1, 1))
        if not (is_alone and piece.box and re.fullmatch(r"[.,]?\d+[.,]?", piece.text)):
            continue
        left, top, right, bottom = piece.box
        for other in filter(None, (grid.cells.get((row, column + step)) for step in (-1, 1))):
            gap = max(other.box[0] - right, left - other.box[2]) if other.box else inf
            if other.value is not None and gap < bottom - top:
                other.smudge = f"“{piece.text}” beside it may be part of it"


def _word(phrase: Phrase) -> Word:
    """Boxed as a PDF's words are, by the font's height and not by its tallest letter."""
    left, top, right, bottom = phrase.rect
    middle, half = (top + bottom) / 2, max(0.7 * GLYPH, 0.5 * (bottom - top))
    return Word(_first_text(phrase.rivals), (left, middle - half, right, middle + half), GLYPH / 4)


def _first_text(rivals: Sequence[Rival]) -> str:
    return next((rival.text for rival in rivals if rival.text), "")


def _joined(parts: Sequence[Rival]) -> Rival:
    text = " ".join(part.text for part in parts if part.text)
    return Rival(text, parts[0].reader, min(part.confidence for part in parts))


def _is_figure(cell: Cell) -> bool:
    """A whole number is left out: it may be an id, with a letter that one reader missed."""
    texts = [rival.text for rival in cell.rivals or () if rival.reader == "rapidocr"]
    return any(re.fullmatch(r"-?\d+(?:[.,]\d+%?|%)", text) for text in texts)


class _Evidence:
    """The page's images, and where in them each cell's lines are."""

    def __init__(self, reading: PageReading) -> None:
        self._picture, self._print = reading.picture_jpeg, reading.print_png
        self._corner, self._points = reading.corner, reading.points_per_pixel
        self._lines: dict[Box | None, list[Rect]] = {}
        self._asked: set[Box | None] = set()

    def cell_of(self, phrases: list[Phrase]) -> Cell:
        x, y = self._corner
        rect = reduce(Rect.joined, (phrase.rect for phrase in phrases))
        left, top, right, bottom = (
            round((edge + shift) * self._points, 2)
            for edge, shift in zip(rect, (x, y, x, y), strict=True)
        )
        box = (left, top, right, bottom)
        self._lines[box] = [phrase.rect for phrase in phrases]
        by_reader = [{rival.reader: rival for rival in phrase.rivals} for phrase in phrases]
        rivals = [
            _joined([each[reader] for each in by_reader])
            for reader in by_reader[0]
            if all(reader in each for each in by_reader)
        ]
        text = " ".join(_first_text(phrase.rivals) for phrase in phrases)
        smudge = next((phrase.smudge for phrase in phrases if phrase.smudge), None)
        return Cell(text, box=box, rivals=rivals, smudge=smudge)

    def second_opinion(self, cells: Sequence[Cell]) -> None:
        """Add RapidOCR's reading. Asked again, both readers look at other images of the cell."""
        disputed = [cell for cell in cells if cell.box in self._asked]
        disputed = [cell for cell in disputed if len(self._lines[cell.box]) == 1]
        for cell in cells:
            self._asked.add(cell.box)
            if cell.rivals and all(rival.reader != "rapidocr" for rival in cell.rivals):
                ink = _decoded(self._print)
                cell.rivals.append(_joined([reread(ink, rect) for rect in self._lines[cell.box]]))
        # Told that it is reading figures, Tesseract no longer makes `Sid` of 51.1.
        figures = [cell for cell in disputed if _is_figure(cell)]
        others = [cell for cell in disputed if not _is_figure(cell)]
        self._look_again(figures, only_figures=True)
        self._look_again(others, only_figures=False)

    def _look_again(self, cells: list[Cell], only_figures: bool) -> None:
        views = [view for cell in cells for view in self._other_views(self._lines[cell.box][0])]
        again = tesseract.read_lines(views, only_figures)
        for index, cell in enumerate(cells):
            assert cell.rivals is not None
            cell.rivals += [*again[2 * index : 2 * index + 2], rapid.read_line(views[2 * index])]

    def _other_views(self, rect: Rect) -> tuple[Pixels, Pixels]:
        """The phrase before its rules were erased, and the clean one enlarged and widened."""
        around = rect.grown(GLYPH, GLYPH)
        ink = lift_ink(around.of(_decoded(self._picture)), 0.6 * GLYPH)
        untouched = line_image(ink, rect.moved(-max(0, around.left), -max(0, around.top)), 0.1)
        clean = line_image(_decoded(self._print), rect, 0.15)
        wider = cv2.resize(clean, None, fx=1.75, fy=1.4, interpolation=cv2.INTER_CUBIC)
        return resized(untouched, 1.4), np.asarray(wider, np.uint8)

    def crop(self, cell: Cell) -> bytes:
        assert cell.box
        edges = zip(cell.box, 2 * self._corner, strict=True)
        rect = Rect(*(round(edge / self._points - shift) for edge, shift in edges))
        part = rect.grown(1.5 * GLYPH, 0.6 * GLYPH).of(_decoded(self._picture))
        return cv2.imencode(".png", part, (cv2.IMWRITE_PNG_COMPRESSION, 6))[1].tobytes()
