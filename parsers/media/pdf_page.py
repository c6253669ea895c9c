"""One page of a PDF's text layer to a grid."""

import logging
import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from pdfplumber.page import Page

from parsers.media.word_columns import Column
from parsers.media.word_grid import Word, words_to_grid
from schemas.grid import Grid
from schemas.place import Box

logging.getLogger("pdfminer").setLevel(logging.ERROR)  # it warns of every odd font and colour

Drawn = dict[str, Any]  # one of pdfplumber's characters, lines, rectangles or curves
_THICKEST_RULE_PT = 2.5
_SHORTEST_RULE_PT = 4
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
_SYMBOL_FONT = {0xF06D: "µ", 0xF066: "φ", 0xF046: "Φ", 0xF0B0: "°", 0xF025: "%", 0xF020: " "}


def read_page(page: Page, open_columns: list[Column]) -> Grid:
    """`open_columns` are those of the last table so far, and are brought up to date."""
    by_turn: dict[int | None, list[Drawn]] = defaultdict(list)
    for character in page.chars:
        by_turn[_quarter_turns(character)].append(character)
    by_turn.pop(None, None)  # slanting text is a watermark or a stamp
    turns = max(by_turn, key=lambda turn: len(by_turn[turn]), default=0) or 0

    def upright(item: Drawn) -> Box:
        return _turn((item["x0"], item["top"], item["x1"], item["bottom"]), turns, page)

    rules = [_turn(rule, turns, page) for rule in _rules(page)]
    words = _words([(character, upright(character)) for character in by_turn.pop(turns, [])])
    _mark_struck(words, rules)
    for other, characters in by_turn.items():
        words += _sideways_headings(characters, other or 0, turns, page, rules)
    words += _form_fields(page, turns)
    grid = words_to_grid(words, rules, "pdf", open_columns)
    grid.page = page.page_number
    return grid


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


def _words(characters: list[tuple[Drawn, Box]]) -> list[Word]:
    """In the order drawn, so that text which overflows its cell does not mix with the next."""
    spaces = _space_widths(characters)
    words: list[Word] = []
    seen: dict[tuple[str, int, int], Box] = {}
    word: Word | None = None
    spaces_after: Counter[Word] = Counter()
    fonts: dict[Word, str] = {}
    for character, box in characters:
        text = character["text"].translate(_LIGATURES).translate(_SYMBOL_FONT)
        height = box[3] - box[1]
        if not text.strip():
            if words and not _is_doubled(" ", box, seen):
                spaces_after[words[-1]] += 1
            word = None
        elif height <= 0 or _is_doubled(text, box, seen):
            continue
        elif word and _follows(word, box):
            word.text += text
            word.box = (word.box[0], word.box[1], max(word.box[2], box[2]), word.box[3])
        else:
            word = Word(text, box, spaces.get(character["fontname"], 0.3) * height)
            words.append(word)
            fonts[word] = character["fontname"]
    spaced_fonts = {fonts[word] for word in spaces_after}
    _set_reaches([word for word in words if fonts[word] in spaced_fonts], spaces_after)
    return _without_watermark(_join_touching(words))


def _set_reaches(words: list[Word], spaces_after: Counter[Word]) -> None:
    """Where spaces are drawn, one joins words however it is stretched, and none parts cells."""
    for word in words:
        space = word.space or 0
        reaches = {0: 1.2 * space, 1: max(1.6 * space, 0.75 * word.height)}
        word.reach = reaches.get(spaces_after[word])


def _space_widths(characters: list[tuple[Drawn, Box]]) -> dict[str, float]:
    """In ems, for fonts whose letters are all one width. Others have about 0.3."""
    widths: dict[str, Counter[float]] = defaultdict(Counter)
    for character, (left, top, right, bottom) in characters:
        if bottom > top and not character["text"].isdigit():
            widths[character["fontname"]][round((right - left) / (bottom - top), 2)] += 1
    commonest = {font: counts.most_common(1)[0] for font, counts in widths.items()}
    return {
        font: width
        for font, (width, count) in commonest.items()
        if count > 0.9 * widths[font].total() and 0.45 < width < 0.65
    }


def _follows(word: Word, box: Box) -> bool:
    level = abs((box[1] + box[3]) / 2 - word.middle) < 0.45 * word.height
    return level and -0.25 * word.height < box[0] - word.box[2] < 0.13 * word.height


def _join_touching(words: list[Word]) -> list[Word]:
    """Some programs draw a word's letters out of order, or one font after another."""
    joined: list[Word] = []
    for word in sorted(words, key=lambda word: (round(word.box[3]), word.box[0])):
        last = joined[-1] if joined else None
        if (
            last
            and _follows(last, word.box)
            and abs(word.box[0] - last.box[2]) < 0.03 * word.height
        ):
            last.text, last.reach = last.text + word.text, word.reach
            last.box = (*last.box[:2], word.box[2], last.box[3])
        else:
            joined.append(word)
    for word in joined:
        word.text = re.sub(r"\(cid:\d+\)", "\ufffd", word.text)
    return joined


def _is_doubled(text: str, box: Box, seen: dict[tuple[str, int, int], Box]) -> bool:
    """Bold faked by drawing each character again, a hair's breadth away."""
    x, y = int(box[0] // 2), int(box[1] // 2)
    slack = min(1.0, 0.4 * (box[2] - box[0]))
    for key in ((text, x + dx, y + dy) for dx in (0, -1, 1) for dy in (0, -1, 1)):
        if (other := seen.get(key)) and abs(other[0] - box[0]) <= slack >= abs(other[1] - box[1]):
            return True
    seen[text, x, y] = box
    return False


def _without_watermark(words: list[Word]) -> list[Word]:
    heights = sorted(word.height for word in words)
    return [word for word in words if word.height < 4 * heights[len(heights) // 2]]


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
    grid = words_to_grid(_words(turned), (), "pdf")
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
    from pdfminer.pdftypes import resolve1
    from pdfminer.utils import decode_text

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
