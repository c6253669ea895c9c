"""The words of a line of OCR text, and where a line of side-by-side forms repeats itself."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from rapidfuzz.distance import Levenshtein

_MOST_WORDS = 120  # in a line that is searched for repeats
_DRAWN_RULE = re.compile(r"[|{}¦│]|\[(?![^\[\]]{0,20}\])|_{2,}|\.{4,}|(?<=\d)/(?=%)")
# A heavy rule comes out as a letter or two, often run into the cells on both sides.
_LETTERED_RULE = re.compile(
    r"(?<=\d%)(?:(?!N[o°º])[A-Za-z§@!]{1,2}| [QgfjRpI§@!]{1,2})(?: ?[§@g])?"
    r"(?=[\s#\d%'\"]|[A-Z][a-z]|$)"
    r"|(?<= )(?:[fjQ](?=[A-Z][a-z]{3})|[fj§@]{1,2}(?= ))"
)
_SIZE = (
    r"(?:(?:N[or°º]\.?|#) ?\d{1,3}|(?:[12][ -])?\d/\d{1,2}(?: ?(?:\"|in\b\.?))?"
    r"|[<>]?\d[\d.,]{0,8}(?:-\d[\d.,]{0,8})? ?(?:mm|[µμup]m|in\b\.?|phi)|\S{1,5}[\"”])"
    r"(?: \(\d[^()]{0,12}\))?"
)
_RANGE = r"\d{1,3} [-–] \d{1,3}"
_TOKEN = re.compile(
    rf"(?P<size>{_SIZE})(?!\S)|(?:{_RANGE}|\d[\d.,]{{0,12}} %(?! ?[^\W\d]))(?!\S)|\S+"
)
_FIGURE = re.compile(r"[-<>]?[OlIS]?[.,]?\d[\d.,:OlIS%-]*[^\s)]?|[-–—/]+|" + _RANGE + r"|\S+ %")


class Token(NamedTuple):
    text: str
    kind: Literal["size", "figure", "word"]

    @property
    def shape(self) -> str:
        """What the same place in the next form would have in common with it."""
        if self.kind == "word":
            return self.text.casefold()[:3]
        return "0%" if self.kind == "figure" and self.text.endswith("%") else self.kind


def tokens_of(line: str) -> list[Token]:
    line = " ".join(_DRAWN_RULE.sub(" ", line).split())
    return [
        Token(m[0], "size" if m["size"] else "figure" if _FIGURE.fullmatch(m[0]) else "word")
        for m in _TOKEN.finditer(_LETTERED_RULE.sub(" ", line))
    ]


def count_forms(tokens: list[Token]) -> int:
    """How many forms stand side by side, if this is a row of sieves: each names its sieve."""
    starts = [
        token.text
        for token, after in pairwise(tokens)
        if token.kind == "size" and after.kind == "figure"
    ]
    if len(starts) > 1 and tokens[0].kind == "size" and tokens[1].kind == "figure":
        return len(starts) if len(starts) > 2 or starts[0] == starts[1] else 1
    for width in range(2, len(tokens) // 2 + 1):
        firsts = {token.text for token in tokens[::width]}
        if len(tokens) % width == 0 and len(firsts) == 1 and tokens[0].kind == "figure":
            return len(tokens) // width
    return 1


def split_forms(tokens: list[Token], count: int) -> list[list[Token]] | None:
    """The line cut into `count` parts that are alike, or None when it has no such parts."""
    if not count <= len(tokens) <= _MOST_WORDS:
        return None
    cuts = _cuts(tuple(token.shape for token in tokens), count)
    return [tokens[start:stop] for start, stop in pairwise(cuts)] if cuts else None


@lru_cache(maxsize=1024)
def _cuts(shapes: tuple[str, ...], count: int) -> tuple[int, ...] | None:
    """Each part is compared with the first, which may be a little longer or shorter than most."""
    usual = len(shapes) // count
    options = []
    for first in range(max(1, usual - 1), usual + 3):
        paths: dict[int, tuple[float, tuple[int, ...]]] = {first: (0.0, (0, first))}
        for _ in range(count - 1):
            grown: dict[int, tuple[float, tuple[int, ...]]] = {}
            for start, (cost, cuts) in paths.items():
                for stop in range(
                    start + max(1, first - 2), min(len(shapes), start + first + 2) + 1
                ):
                    unlike = float(Levenshtein.distance(shapes[:first], shapes[start:stop]))
                    unlike += 0.1 * abs(stop - start - first) + 0.2 * (shapes[start] != shapes[0])
                    path = (cost + unlike, (*cuts, stop))
                    grown[stop] = min(path, grown.get(stop, path))
            paths = grown
        if len(shapes) in paths:
            options.append(paths[len(shapes)])
    cost, cuts = min(options, default=(0.0, ()))
    return cuts if cuts and cost <= 0.45 * (len(shapes) - usual) else None
