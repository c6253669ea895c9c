"""Words with boxes, gathered into phrases and lines. A phrase becomes one cell."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from statistics import median

from schemas.place import Box

Span = tuple[float, float]
_NUMBER = re.compile(r"[-+<>≤≥~(−]? ?[.,]?\d[\d.,:' ]*(?:[eE][-+]?\d+)? ?[%)*]?|[-–—]+")
_MEASURE = re.compile(  # 4.75 mm, No. 4, 3/4", 60 - 80
    r"(?:#|N[o°º]\.?|[<>])? ?\d[\d.,/ ]{0,9}(?:[-–] ?\d[\d.,/ ]{0,9})?(?:mm|[µμu]m|in\.?|g|[\"”″])?"
)
_DIGIT_GROUPS = re.compile(r"-?[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?%?")
_MOST_WRAPPED_LINES = 6


@dataclass(slots=True, eq=False)
class Word:
    text: str
    box: Box
    space: float | None = None  # the width of a space in its font; else judged by its height
    struck: bool = False
    reach: float | None = None  # the widest gap after it inside a phrase, where a PDF shows that

    @property
    def height(self) -> float:
        return self.box[3] - self.box[1]

    @property
    def middle(self) -> float:
        return (self.box[1] + self.box[3]) / 2


class Phrase:
    __slots__ = (
        "bottom",
        "is_number",
        "is_value",
        "left",
        "right",
        "text",
        "top",
        "walls",
        "words",
    )

    def __init__(self, words: list[Word], walls: Span | None = None) -> None:
        self.words = words
        self.walls = walls  # the rules to its left and right, when it has both
        self.text = " ".join(word.text for word in words)
        self.left, self.right = min(w.box[0] for w in words), max(w.box[2] for w in words)
        self.top, self.bottom = min(w.box[1] for w in words), max(w.box[3] for w in words)
        self.is_number = bool(_NUMBER.fullmatch(self.text))
        self.is_value = self.is_number or bool(_MEASURE.fullmatch(self.text))

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


Line = list[Phrase]


class Rules:
    """A page's ruled lines, as thin boxes."""

    def __init__(self, boxes: Iterable[Box]) -> None:
        self._upright: list[tuple[float, float, float]] = []
        self._level: list[tuple[float, float, float]] = []
        for left, top, right, bottom in boxes:
            if bottom - top > right - left:
                self._upright.append(((left + right) / 2, top, bottom))
            else:
                self._level.append(((top + bottom) / 2, left, right))

    def crossing(self, y: float) -> list[float]:
        """Where upright rules cross this height, from left to right."""
        return sorted(x for x, top, bottom in self._upright if top <= y <= bottom)

    def band(self, phrase: Phrase) -> Span | None:
        """The level rules above and below a phrase."""
        x = (phrase.left + phrase.right) / 2
        heights = sorted(y for y, left, right in self._level if left <= x <= right)
        return _around(heights, phrase.middle)


def _around(positions: list[float], at: float) -> Span | None:
    index = bisect_left(positions, at)
    return (positions[index - 1], positions[index]) if 0 < index < len(positions) else None


def gather_lines(words: Iterable[Word], rules: Rules) -> list[Line]:
    """From top to bottom, with text that wraps inside one cell joined again."""
    rows: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.middle):
        if rows and _on_one_line(rows[-1][len(rows[-1]) // 2], word):
            rows[-1].append(word)
        else:
            rows.append([word])
    lines = [_phrases(sorted(row, key=lambda word: word.box[0]), rules) for row in rows]
    return _join_close_wraps(_join_straddling(_join_ruled_wraps(lines, rules)))


def _on_one_line(upper: Word, lower: Word) -> bool:
    small, large = sorted((upper.height, lower.height))
    return lower.middle - upper.middle <= 0.45 * min(large, 1.5 * small)


def _phrases(row: list[Word], rules: Rules) -> Line:
    walls = rules.crossing(row[len(row) // 2].middle)

    def room(word: Word) -> int:
        return bisect_right(walls, (word.box[0] + word.box[2]) / 2)

    def goes_on(last: Word, word: Word) -> bool:
        gap = word.box[0] - last.box[2]
        if last.reach is None:
            widest = max(1.6 * w.space if w.space else 0.75 * w.height for w in (last, word))
            return gap <= widest and room(last) == room(word)
        # A label that is cut off at its cell's wall is still drawn whole, under the next cell.
        is_prose = gap < 0.4 * word.height and (last.text[-1] + word.text[0]).isalpha()
        return -0.25 * word.height < gap <= last.reach and (is_prose or room(last) == room(word))

    groups: list[list[Word]] = []
    for word in row:
        overrun = [
            group
            for group in groups[-2:-1]
            if group[-1].box[2] > groups[-1][0].box[0] and group[-1].reach
        ]
        if group := next((g for g in (*overrun, *groups[-1:]) if goes_on(g[-1], word)), None):
            group.append(word)
        else:
            groups.append([word])
    return [
        Phrase(part, _around(walls, (part[0].box[0] + part[0].box[2]) / 2))
        for group in groups
        for part in _part_numbers(group)
    ]


def _part_numbers(words: list[Word]) -> list[list[Word]]:
    """Numbers side by side are cells of their own, however close, but `1 234,5` is one."""
    parts = [[words[0]]]
    for word in words[1:]:
        last = parts[-1][-1].text
        both = all(_NUMBER.fullmatch(t) and t.strip("-–—") for t in (last, word.text))
        if both and not _DIGIT_GROUPS.fullmatch(f"{last} {word.text}"):
            parts.append([word])
        else:
            parts[-1].append(word)
    return parts


def _join_ruled_wraps(lines: list[Line], rules: Rules) -> list[Line]:
    """What stands between the same two level rules is one row, whatever stands beside it."""
    bands: dict[Span, dict[Phrase, int]] = defaultdict(dict)
    for index, line in enumerate(lines):
        for phrase in line:
            if phrase.walls and (band := rules.band(phrase)):
                bands[band][phrase] = index
    for line_of in bands.values():
        cells: dict[Span | None, Line] = defaultdict(list)
        for phrase in line_of:
            cells[phrase.walls].append(phrase)
        lengths, indexes = {len(cell) for cell in cells.values()}, set(line_of.values())
        # Cells with equally many lines, or with numbers under one another, are rows in one box.
        if (
            len(lengths) > 1
            and max(lengths) <= _MOST_WRAPPED_LINES
            and all(_is_wrapped_text(cell) for cell in cells.values())
        ):
            for index in indexes:
                lines[index] = [phrase for phrase in lines[index] if phrase not in line_of]
            row = [*lines[max(indexes)], *map(join, cells.values())]
            lines[max(indexes)] = sorted(row, key=lambda phrase: phrase.left)
    return [line for line in lines if line]


def _is_wrapped_text(cell: Line) -> bool:
    return len(cell) == 1 or (
        not any(phrase.is_value or ":" in phrase.text for phrase in cell[:-1])
        and not cell[-1].is_value
        and sum(any(map(str.isdigit, phrase.text)) for phrase in cell) < 2
        and all(a.middle < b.top for a, b in pairwise(cell))
    )


def join(phrases: Sequence[Phrase]) -> Phrase:
    return Phrase([word for phrase in phrases for word in phrase.words], phrases[0].walls)


def _join_straddling(lines: list[Line]) -> list[Line]:
    """With no rules: a label on two lines, whose values stand halfway between them."""
    joined: list[Line] = []
    for line in lines:
        joined.append(line)
        if len(joined) < 3:
            continue
        above, between, below = joined[-3:]
        if len(above) != len(below) or any(phrase.is_value for phrase in above + below):
            continue
        pairs = list(zip(above, below, strict=True))
        if (
            above[0].bottom > between[0].top
            and below[0].top < between[0].bottom
            and all(_share_width(a, b) for a, b in pairs)
            and not any(_share_width(a, b) for a in above + below for b in between)
        ):
            joined[-3:] = [sorted([*between, *map(join, pairs)], key=lambda phrase: phrase.left)]
    return joined


def _share_width(a: Phrase, b: Phrase) -> bool:
    return a.left < b.right and b.left < a.right


def _join_close_wraps(lines: list[Line]) -> list[Line]:
    """With no rules: the lines of one cell stand closer together than rows do."""
    steps = [(b[0].middle - a[0].middle, a, b) for a, b in pairwise(lines)]
    pitches = [step for step, a, b in steps if _has_values(a) and _has_values(b)]
    if len(pitches) > 1:
        closer_than = 0.8 * median(pitches)
    elif len(lines) <= _MOST_WRAPPED_LINES and any(map(_has_values, lines)):
        closer_than = 1.3 * lines[0][0].words[0].height  # a table's last row, alone on its page
    else:
        return lines
    groups = [[lines[0]]]
    for step, _, line in steps:
        if step < closer_than:
            groups[-1].append(line)
        else:
            groups.append([line])
    return [line for group in groups for line in _as_one_line(group) or group]


def _has_values(line: Line) -> bool:
    return any(phrase.is_value for phrase in line)


def _as_one_line(group: list[Line]) -> list[Line] | None:
    if not 1 < len(group) <= _MOST_WRAPPED_LINES or sum(map(_has_values, group)) > 1:
        return None
    fullest = max(reversed(group), key=len)
    cells: dict[Phrase, Line] = {phrase: [] for phrase in fullest}
    for phrase in chain.from_iterable(group):
        homes = [phrase] if phrase in cells else [p for p in fullest if _share_width(p, phrase)]
        if len(homes) != 1 or homes[0].walls != phrase.walls:
            return None
        cells[homes[0]].append(phrase)
    runs_on = any(_runs_on(a, b) for cell in cells.values() for a, b in pairwise(cell))
    if runs_on and all(map(_is_wrapped_text, cells.values())):
        return [list(map(join, cells.values()))]
    return None


def _runs_on(upper: Phrase, lower: Phrase) -> bool:
    """Whether the words show that the second line goes on from the first."""
    return not lower.text[:1].isupper() or bool(re.search(r" [a-z]{2,4}$", upper.text))
