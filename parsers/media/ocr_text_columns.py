"""Columns for text that has lost its spacing, told by what the cells say."""

import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import combinations, islice

from parsers.layout.vocabulary import Tags, load_vocabulary
from parsers.media.ocr_text_words import Token
from parsers.numbers import read_either

_MOST_PLACINGS = 300
_CLEAR_LEAD = 1.0  # by which the best placing of a short row must beat the next
_MOST_HEADING_WORDS = 60
_LONGEST_HEADING = 8
_UNITS = frozenset({"mm", "um", "g", "kg", "lb", "minute", "percent"})
# No heading has two meanings from one of these sets.
_EXCLUSIVE = (
    _UNITS,
    frozenset({"passing", "retained", "size", "time", "temperature", "reading", "limit"}),
    frozenset({"mass", "percent", "size"}),
    frozenset({"sieve", "passing"}),
)


def tags_of(text: str) -> Tags:
    return load_vocabulary(()).read(text, True).tags


def place_row(row: Sequence[str], full: Sequence[str]) -> tuple[tuple[int, ...], bool]:
    """The columns of a short row's cells, by their likeness to a full row, and whether sure."""
    later = islice(combinations(range(1, len(full)), len(row) - 1), _MOST_PLACINGS)
    ranked = sorted(
        (sum(_unlikeness(a, full[at]) for a, at in zip(row[1:], columns, strict=True)), columns)
        for columns in later
    )
    clear = len(ranked) == 1 or ranked[1][0] - ranked[0][0] >= _CLEAR_LEAD
    return (0, *ranked[0][1]), clear and len(ranked) < _MOST_PLACINGS


def _unlikeness(text: str, other: str) -> float:
    signs = 3.0 * (("%" in text) != ("%" in other))
    a, b = read_either(text), read_either(other)
    if not a or not b:
        return signs + 2.0 * (bool(a) != bool(b))
    apart = abs(math.log10((abs(a.value) + 1) / (abs(b.value) + 1)))
    return signs + min(apart, 1.5) + (a.decimals != b.decimals)


def split_headings(tokens: Sequence[Token], count: int) -> tuple[float, list[str]] | None:
    """The likeliest `count` headings in a line of words, after how unlikely they are."""
    words = [token for token in tokens if token.text not in ("I", "Q", "l")]
    if not count <= len(words) <= _MOST_HEADING_WORDS:
        return None

    @cache
    def best(start: int, left: int) -> tuple[float, tuple[str, ...]]:
        if not left or start == len(words):
            return (math.inf if left or start < len(words) else 0.0), ()
        options = []
        for stop in range(start + 1, min(len(words), start + _LONGEST_HEADING) + 1):
            cost, rest = best(stop, left - 1)
            heading = words[start:stop]
            options.append((cost + _oddness(heading), (" ".join(t.text for t in heading), *rest)))
        return min(options)

    cost, headings = best(0, count)
    return (cost, list(headings)) if cost <= count else None


def _oddness(heading: Sequence[Token]) -> float:
    """Headings start with a capital or a percent sign, end at their unit, and mean one thing."""
    texts = [token.text for token in heading]
    tags = tags_of(" ".join(texts))
    cost = 0.0 if tags or heading[0].kind == "size" else 1.5
    cost += 2.0 * sum(max(0, len(tags & each) - 1) for each in _EXCLUSIVE)
    cost += 3.0 * (len(heading) > 1) * sum(token.kind == "size" for token in heading)
    cost += 3.0 * (texts[0][0] in "([+&" or texts[-1] in "+&") + 0.6 * texts[0][0].islower()
    cost += 0.5 * (texts[-1] == "%") + 0.5 * (tags <= _UNITS | {"cumulative", "number"})
    cost += sum(1.5 * bool(re.search(r"[)\]]$", text)) for text in texts[:-1])
    return cost + sum(0.2 * text[0].isupper() for text in texts[1:])


def add_wrapped_line(headings: list[str], tokens: Sequence[Token], above: bool) -> bool:
    """Give another line of the headings to all of them, or to the one that it can belong to."""
    text = " ".join(token.text for token in tokens)
    tags = tags_of(text)
    if whole := split_headings(tokens, len(headings)):
        parts = dict(enumerate(whole[1]))
    else:
        fitting = [
            index
            for index, own in enumerate(map(tags_of, headings))
            if index and all(len((own | tags) & each) < 2 for each in _EXCLUSIVE)
        ]
        fitting = [index for index in fitting if "retained" in tags_of(headings[index])] or fitting
        is_fragment = bool(tags) and tags <= _UNITS | {"mass", "cumulative", "retained", "passing"}
        parts = {fitting[0]: text} if len(fitting) == 1 and is_fragment else {}
    for index, part in parts.items():
        headings[index] = f"{part} {headings[index]}" if above else f"{headings[index]} {part}"
    return bool(parts)
