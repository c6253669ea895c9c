"""A PDF's characters to words."""

import re
import unicodedata
from collections import Counter, defaultdict
from itertools import pairwise
from typing import Any

from parsers.media.word_lines import Word
from schemas.place import Box

Drawn = dict[str, Any]  # one of pdfplumber's characters, lines, rectangles or curves
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
_SYMBOL_FONT = {0xF06D: "µ", 0xF066: "φ", 0xF046: "Φ", 0xF0B0: "°", 0xF025: "%", 0xF020: " "}


def gather_words(characters: list[tuple[Drawn, Box]]) -> list[Word]:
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
    _set_reaches(words, fonts, spaces_after)
    return _without_watermark(_join_touching(words))


def _set_reaches(words: list[Word], fonts: dict[Word, str], spaces_after: Counter[Word]) -> None:
    """In a font whose spaces are drawn, one joins words however far it is stretched.

    And none parts them however close they are: a spreadsheet prints its cells a hair apart.
    """
    votes: Counter[str] = Counter()
    for word, following in pairwise(words):
        if spaces_after[word]:
            votes[fonts[word]] += 1
        elif (word.text[-1] + following.text[0]).isalpha() and following.text[0].islower():
            votes[fonts[word]] -= 0 < following.box[0] - word.box[2] < 0.75 * word.height
    draws_spaces = votes.total() > 0
    for word in words:
        if votes[fonts[word]] > 0 or (draws_spaces and not votes[fonts[word]]):
            stretched = max(1.6 * (word.space or 0), 0.75 * word.height)
            word.reach = {0: 0.1 * word.height, 1: stretched}.get(spaces_after[word])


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
