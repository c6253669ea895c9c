"""What the words of a label mean, from `vocabulary.toml` and the user's additions."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

Tags = frozenset[str]

_LETTERS = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ı": "i", "ł": "l", "μ": "u"}
    | {"φ": " phi ", "ϕ": " phi ", "º": " ", "°": " "}
)
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)")
_SIGMA = re.compile("[Σ∑]")
_TOKEN = re.compile(r"hr[12]|q3|[^\W\d_]+|[0-9]+|[%#+&]")
_LESS_OR_MORE = re.compile(r"(?:%|cum\.?|volume)\s*([<>])(?!\s*[.\d])|([<>])\s*%", re.IGNORECASE)
_COMPLEMENT = re.compile(r"\(?1(?:00)? ?[-−–] ?\D")
_LIKE_LETTERS = ("iltjf", "ceogq", "dob", "sg", "mnhw", "pfr", "rkb", "vyu")
_SHORTEST_STEM = 4


class Label(NamedTuple):
    tags: Tags
    known: int  # words that mean something
    unknown: int  # words of letters that do not


NO_LABEL = Label(frozenset(), 0, 0)


def fold(text: str) -> str:
    """Lower case without accents."""
    text = text.casefold().translate(_LETTERS)
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def tokens(text: str) -> tuple[str, ...]:
    return tuple(_TOKEN.findall(fold(_SIGMA.sub(" sum ", _CAMEL.sub(" ", text)))))


class Vocabulary:
    def __init__(self, additions: tuple[str, ...] = ()) -> None:
        self._phrases: dict[tuple[str, ...], set[str]] = defaultdict(set)
        self._stems: dict[str, set[str]] = defaultdict(set)
        self._add(files(__package__).joinpath("vocabulary.toml").read_text("utf-8"), None)
        self.meanings = frozenset().union(*self._phrases.values())
        for text in additions:
            self._add(text, self.meanings)
        self._longest = max(map(len, self._phrases))
        self._words = [p[0] for p in self._phrases if len(p) == 1 and len(p[0]) > 3]
        self.read = lru_cache(maxsize=50_000)(self._read)

    def _add(self, text: str, allowed: Tags | None) -> None:
        for key, phrases in tomllib.loads(text).items():
            meanings = set(key.split())
            if allowed is not None and not meanings <= allowed:
                raise ValueError(f"{key!r} is not a meaning; use one of {sorted(allowed)}")
            if not isinstance(phrases, list) or not all(isinstance(p, str) for p in phrases):
                raise ValueError(f"{key!r} must be a list of words")
            for phrase in phrases:
                words = tokens(phrase)
                if not words:
                    raise ValueError(f"{phrase!r} under {key!r} has no letters")
                self._phrases[words] |= meanings
                if phrase.startswith("*") and len(words[0]) >= _SHORTEST_STEM:
                    self._stems[words[0]] |= meanings

    def _read(self, text: str, fuzzy: bool = False) -> Label:
        """`fuzzy` forgives OCR a wrong letter and a lost space."""
        words = tokens(text[:300])
        tags: set[str] = set()
        known = unknown = start = 0
        while start < len(words):
            length, meanings = self._phrase_at(words, start, fuzzy)
            tags |= meanings
            known += bool(meanings - {"filler"})
            unknown += not meanings and words[start].isalpha()
            start += length
        if _COMPLEMENT.match(text) and "passing" in tags:  # `1-Q3`, `100 - % finer`
            tags = tags - {"passing"} | {"cumulative", "retained"}
        if match := _LESS_OR_MORE.search(text):
            tags |= {"passing"} if "<" in match[0] else {"cumulative", "retained"}
        return Label(frozenset(tags - {"filler"}), known, unknown)

    def _phrase_at(self, words: tuple[str, ...], start: int, fuzzy: bool) -> tuple[int, set[str]]:
        for length in range(min(self._longest, len(words) - start), 0, -1):
            if meanings := self._phrases.get(words[start : start + length]):
                return length, meanings
        word = words[start]
        if len(word) < _SHORTEST_STEM or not word.isalpha():
            return 1, set()
        found = _inside(word, self._stems)
        for vowel in "uao" if fuzzy and "ii" in word else ():  # an umlaut, to an English reader
            found = max(found, self._phrase_at((word.replace("ii", vowel),), 0, False)[1], key=len)
        if fuzzy and not found:
            found = self._nearest(word)
        return 1, found

    def _nearest(self, word: str) -> set[str]:
        from rapidfuzz import distance, process

        slips = 1 if len(word) < 8 else 2
        near = process.extractOne(
            word, self._words, scorer=distance.Levenshtein.distance, score_cutoff=slips
        )
        # OCR takes one letter for a like one: `passes` is not `masses`.
        if near and (near[0][0] == word[0] or _alike(word, near[0])):
            return self._phrases[(near[0],)]
        if len(word) < 7:
            return set()
        return _inside(word, {w: self._phrases[(w,)] for w in self._words if w in word})


def _alike(read: str, meant: str) -> bool:
    first_letters = {read[0], meant[0]}
    return len(read) != len(meant) or any(first_letters <= set(like) for like in _LIKE_LETTERS)


def _inside(word: str, stems: dict[str, set[str]]) -> set[str]:
    """The meanings of the stems in a compound, longest first and without overlap."""
    found: set[str] = set()
    for stem in sorted((s for s in stems if s in word), key=len, reverse=True):
        if stem in word:
            found |= stems[stem]
            word = word.replace(stem, " ")
    return found


@cache
def load_vocabulary(additions: tuple[str, ...] = ()) -> Vocabulary:
    return Vocabulary(additions)
