"""One page of a PDF's text layer to a grid."""

import logging
import math
import zlib
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from pdfminer.ascii85 import ascii85decode
from pdfminer.pdftypes import PDFStream, resolve1
from pdfminer.utils import decode_text
from pdfplumber.page import Page

from parsers.errors import RejectedFile
from parsers.media.chart_axes import without_axes
from parsers.media.pdf_words import Drawn, gather_words
from parsers.media.word_columns import Column
from parsers.media.word_grid import Word, words_to_grid
from schemas.grid import Grid
from schemas.place import Box

logging.getLogger("pdfminer").setLevel(logging.ERROR)  # it warns of every odd font and colour

_THICKEST_RULE_PT = 2.5
_SHORTEST_RULE_PT = 4
_CHUNK_BYTES = 1_000_000


def read_page(page: Page, open_columns: list[Column]) -> Grid:
    """`open_columns` are those of the last table so far, and are brought up to date."""
    if _is_damaged(page):
        raise RejectedFile(f"page {page.page_number} is damaged: ask for the file again")
    by_turn: dict[int | None, list[Drawn]] = defaultdict(list)
    for character in page.chars:
        by_turn[_quarter_turns(character)].append(character)
    by_turn.pop(None, None)  # slanting text is a watermark or a stamp
    turns = max(by_turn, key=lambda turn: len(by_turn[turn]), default=0) or 0

    def upright(item: Drawn) -> Box:
        return _turn((item["x0"], item["top"], item["x1"], item["bottom"]), turns, page)

    rules = [_turn(rule, turns, page) for rule in _rules(page)]
    words = gather_words([(character, upright(character)) for character in by_turn.pop(turns, [])])
    words = without_axes(words, rules)
    _mark_struck(words, rules)
    for other, characters in by_turn.items():
        words += _sideways_headings(characters, other or 0, turns, page, rules)
    words += _form_fields(page, turns)
    grid = words_to_grid(words, rules, "pdf", open_columns)
    grid.page = page.page_number
    return grid


def _is_damaged(page: Page) -> bool:
    """pdfminer makes what it can of a stream that fails its checksum, and says nothing."""
    for stream in map(resolve1, page.page_obj.contents):
        if not isinstance(stream, PDFStream) or stream.rawdata is None or stream.decipher:
            continue
        filters, data = (
            [getattr(name, "name", "") for name, _ in stream.get_filters()],
            stream.rawdata,
        )
        try:
            if filters[:1] == ["ASCII85Decode"]:
                filters, data = filters[1:], ascii85decode(data)
            inflater = zlib.decompressobj()
            while data and filters == ["FlateDecode"] and not inflater.eof:
                inflater.decompress(data, _CHUNK_BYTES)
                data = inflater.unconsumed_tail
        except (ValueError, zlib.error):
            return True
    return False


def _quarter_turns(character: Drawn) -> int | None:
    """How far anticlockwise the character's baseline is turned."""
    quarters = math.atan2(character["matrix"][1], character["matrix"][0]) / (math.pi / 2)
    return round(quarters) % 4 if abs(quarters - round(quarters)) < 0.05 else None


def _turn(box: Box, turns: int, page: Page) -> Box:
    """The box after the page is turned clockwise."""
    left, top, right, bottom = box
    width, height = page.width, page.height
    for _ in range(turns):
        left, top, right, bottom = height - bottom, left, height - top, right
        width, height = height, width
    return left, top, right, bottom


def _rules(page: Page) -> Iterator[Box]:
    for line in page.lines:
        if min(line["width"], line["height"]) <= _THICKEST_RULE_PT:
            yield line["x0"], line["top"], line["x1"], line["bottom"]
    for shape in page.rects + page.curves:
        left, top, right, bottom = shape["x0"], shape["top"], shape["x1"], shape["bottom"]
        thin, long = sorted((right - left, bottom - top))
        if long < _SHORTEST_RULE_PT:
            continue
        if thin <= _THICKEST_RULE_PT:
            yield left, top, right, bottom
        elif shape["stroke"] and shape["object_type"] == "rect":
            yield from ((left, y, right, y) for y in (top, bottom))
            yield from ((x, top, x, bottom) for x in (left, right))
        elif shape["stroke"]:
            for (x0, y0), (x1, y1) in pairwise(shape["pts"]):
                if min(abs(x1 - x0), abs(y1 - y0)) < 0.1 < max(abs(x1 - x0), abs(y1 - y0)) / 80:
                    yield min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)


def _mark_struck(words: list[Word], rules: list[Box]) -> None:
    """A rule through the middle of a word. One that runs far past it is a chart's grid line."""
    by_height: dict[int, list[Box]] = defaultdict(list)
    for rule in rules:
        if rule[2] - rule[0] > rule[3] - rule[1]:
            by_height[round((rule[1] + rule[3]) / 2)].append(rule)
    for word in words:
        left, top, right, bottom = word.box
        margin = 0.3 * word.height
        word.struck = any(
            rule[0] <= left + 1
            and rule[2] >= right - 1
            and top + margin < rule[1] < bottom - margin
            for y in range(int(top), int(min(bottom, top + 100)) + 1)
            for rule in by_height.get(y, ())
        )


def _sideways_headings(
    characters: list[Drawn], their_turns: int, turns: int, page: Page, rules: list[Box]
) -> list[Word]:
    """Headings turned to fit narrow columns. A chart's axis title has no rules beside it."""
    boxes = [(c["x0"], c["top"], c["x1"], c["bottom"]) for c in characters]
    turned = [(c, _turn(box, their_turns, page)) for c, box in zip(characters, boxes, strict=True)]
    grid = words_to_grid(gather_words(turned), (), "pdf")
    words = []
    for cell in grid.cells.values():
        assert cell.box
        own = [box for box, (_, at) in zip(boxes, turned, strict=True) if _inside(at, cell.box)]
        corners = [_turn(box, turns, page) for box in own]
        if not corners:
            continue
        left, right = min(box[0] for box in corners), max(box[2] for box in corners)
        bottom, size = max(box[3] for box in corners), right - left
        walls = [r[0] for r in rules if r[1] < bottom - size < r[3] and r[3] - r[1] > size]
        if any(0 <= left - x < 4 * size for x in walls) and any(
            0 <= x - right < 4 * size for x in walls
        ):
            words.append(Word(cell.text, (left, bottom - size, right, bottom)))
    return words


def _inside(inner: Box, outer: Box) -> bool:
    x, y = (inner[0] + inner[2]) / 2, (inner[1] + inner[3]) / 2
    return outer[0] <= x <= outer[2] and outer[1] <= y <= outer[3]


def _form_fields(page: Page, turns: int) -> list[Word]:
    """What was typed into a fillable form, which is not part of the page's text."""
    words = []
    for annotation in map(resolve1, resolve1(page.page_obj.annots) or ()):
        if not isinstance(annotation, dict) or "Rect" not in annotation or page.rotation:
            continue
        parent = resolve1(annotation.get("Parent")) or {}
        value = resolve1(annotation.get("V", parent.get("V")))
        if isinstance(value, bytes) and value.strip():
            x0, y0, x1, y1 = map(resolve1, resolve1(annotation["Rect"]))
            middle, half = page.height - (y0 + y1) / 2, min(5, abs(y1 - y0) / 2)
            box = (min(x0, x1) + 2, middle - half, max(x0, x1) - 2, middle + half)
            words.append(Word(decode_text(value), _turn(box, turns, page), space=0.1))
    return words
