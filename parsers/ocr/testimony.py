"""What the readers say of each cell, and how far they agree."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from parsers.layout.sizes import parse_size
from parsers.numbers import assign_value, read_either, read_number
from parsers.ocr.confusions import Style, as_number, gist, last_number, mend_words
from schemas.grid import Cell, Grid, Reader, Rival
from schemas.place import Place

_FIRM = {"rapidocr": 0.93, "tesseract": 0.8, "text_layer": 1.1}
_CREDIBLE = {"rapidocr": 0.6, "tesseract": 0.0, "text_layer": 0.0}
_FRACTION = re.compile(r"(?:0[.,]\d+|\d+[.,](?:\d{1,2}|\d{4,})) ?(?:%|mm|g)?")
_CODE = re.compile(r"(?![OI])[A-Z$]-?\d+[A-Z]?")
_NEIGHBOURS = 3  # each way


@dataclass(eq=False, slots=True)
class Testimony:
    """One cell of a scan or of OCR text."""

    grid: Grid
    at: tuple[int, int]
    cell: Cell
    original: str  # as first read
    style: Style
    looks: int = 0  # times that a second opinion was asked for
    reason: str | None = None  # set when arithmetic chose the text
    doubt: str | None = None

    @property
    def rivals(self) -> list[Rival]:
        return [rival for rival in self.cell.rivals or () if rival.text]

    @property
    def has_digits(self) -> bool:
        return any(re.search(r"\d", text) for text in (self.cell.text, *self.texts()))

    def texts(self, reader: Reader | None = None) -> list[str]:
        return [self.tidied(r.text) for r in self.rivals if reader in (None, r.reader)]

    def tidied(self, text: str) -> str:
        if self._is_code() or (not self.style.is_numeric and _is_sieve_name(text)):
            return mend_words(text)
        # In `Passing No. | 10: | 100.0` the colon is no speck.
        ends_label = not self.style.is_numeric and text.endswith(":")
        number = None if ends_label else as_number(text, self.style)
        return self._with_its_point(number) if number else mend_words(text)

    def _is_code(self) -> bool:
        """`S164` above a column of numbers is a sample's id, and not 5164."""
        seconds = (rival.text for rival in self.cell.rivals or () if rival.reader == "rapidocr")
        return bool(_CODE.fullmatch(next(seconds, self.original)))

    def _with_its_point(self, number: str) -> str:
        """One reader missed a point that another saw just where the column has its own."""
        places = self.style.decimals
        if not places or not number.isdigit():
            return number
        pointed = f"{number[:-places]}{self.style.decimal_mark}{number[-places:]}"
        is_seen = any(as_number(rival.text, self.style) == pointed for rival in self.rivals)
        return pointed if is_seen else number

    def claim(self, text: str) -> str:
        """What a reading says of the value, leaving aside its label and its spelling."""
        text = self.tidied(text)
        if number := read_number(text, self.style.decimal_mark):
            return f"{number.value:.12g}"
        if self.cell.value is None and (labelled := _LABELLED.fullmatch(self.cell.text)):
            return _value_part(text, len(gist(labelled["value"])))
        return gist(text)

    def support(self) -> dict[str, list[Rival]]:
        claims: dict[str, list[Rival]] = defaultdict(list)
        for rival in self.rivals:
            claims[self.claim(rival.text)].append(rival)
        return claims

    def agreed(self) -> str | None:
        """The one claim that both readers make, unless either firmly holds another."""
        support = self.support()
        shared = [
            claim
            for claim, rivals in support.items()
            if {r.reader for r in rivals if r.confidence >= _CREDIBLE[r.reader]} >= _BOTH
        ]
        if len(shared) != 1:
            return None
        weights = {claim: self._weight(rivals) for claim, rivals in support.items()}
        own = weights.pop(shared[0])
        return shared[0] if own > 1.5 * max(weights.values(), default=0) else None

    def is_agreed(self) -> bool:
        return self.agreed() == self.claim(self.cell.text)

    def is_firm(self, reader: Reader, text: str) -> bool:
        """Whether this reader saw that text every time, and was sure of it at least once."""
        own = [rival for rival in self.rivals if rival.reader == reader]
        same = all(self.claim(rival.text) == self.claim(text) for rival in own)
        return same and any(rival.confidence >= _FIRM[reader] for rival in own)

    def is_beyond_doubt(self) -> bool:
        return all(self.is_firm(reader, self.cell.text) for reader in _BOTH)

    def has_odd_decimals(self) -> bool:
        usual, own = self.style.decimals, self.cell.decimals
        return bool(usual) and own not in (None, usual) and self.cell.text not in ("0", "100")

    def _weight(self, rivals: list[Rival]) -> float:
        """RapidOCR's confidence falls when it errs; Tesseract's often does not."""
        return sum(
            (2 * r.confidence**3 if r.reader == "rapidocr" else 0.2 + 0.6 * r.confidence)
            * (0.3 if self.style.is_numeric and not self._makes_sense(r.text) else 1)
            for r in rivals
        )

    def likeliest(self) -> str:
        """The text to go on with, until it is confirmed or doubted."""
        if len(self.rivals) < 2:
            return self.tidied(self.rivals[0].text if self.rivals else self.original)
        support = self.support()
        claim = self.agreed() or max(support, key=lambda each: self._rank(support[each]))
        return self.tidied(max(support[claim], key=self._spelling).text)

    def _rank(self, rivals: list[Rival]) -> tuple[bool, float]:
        return any(self._makes_sense(rival.text) for rival in rivals), self._weight(rivals)

    def _spelling(self, rival: Rival) -> tuple[bool, int, float]:
        """Tesseract keeps spaces better, but reads words worse when it is unsure."""
        votes = len({other.reader for other in self.rivals if other.text == rival.text})
        is_first = rival.reader == "tesseract" and rival.confidence >= _FIRM["tesseract"]
        return self._makes_sense(rival.text), votes, rival.confidence + is_first

    def _makes_sense(self, text: str) -> bool:
        if self.style.is_numeric and not self._is_code():
            return as_number(text, self.style) is not None
        return _is_sieve_name(self.tidied(text))

    def write(self, text: str) -> bool:
        """Put a text in the cell, and say whether that changed it."""
        changed = text != self.cell.text
        self.cell.text = text
        assign_value(self.cell, self.style.decimal_mark)
        return changed

    def figure(self) -> str | None:
        """The cell's number, with or without a label before it."""
        match = last_number(self.cell.text)
        return self.cell.text if self.cell.value is not None else match[0] if match else None


_BOTH: set[Reader] = {"tesseract", "rapidocr"}
_LABELLED = re.compile(r"(?:.*[^\W\d_]{2}.*[:=]|[^\d]*[^\W\d_]{3}[^\d]*[ #.])\s*(?P<value>.*\S)")


def _value_part(text: str, length: int) -> str:
    """A reader may lose the colon or a space; then the value is as long as the other's."""
    if match := _LABELLED.fullmatch(text):
        value = gist(match["value"])
        if ":" in text or len(value) == length:
            return value
    whole = gist(text)
    runs_on = whole[-length - 1 : -length].isdigit() and whole[-length:][:1].isdigit()
    return whole if runs_on else whole[-length:]


def _is_sieve_name(text: str) -> bool:
    name = parse_size(text)
    return bool(name and name.unit)


Page = dict[tuple[int, int], Testimony]  # by row and column


@dataclass
class Testimonies:
    """Every OCR cell of one file."""

    pages: dict[tuple[str | None, int | None], Page] = field(default_factory=dict)

    def add(self, grid: Grid, decimal_mark: str | None) -> None:
        mark = decimal_mark or _commoner_mark(cell.text for cell in grid.cells.values())
        self.pages[grid.member, grid.page] = {
            at: Testimony(grid, at, cell, cell.text, _style(grid, at, mark))
            for at, cell in grid.cells.items()
            if not cell.struck
        }

    def page_of(self, place: Place) -> Page:
        return {} if place.sheet else self.pages.get((place.member, place.page), {})

    def at(self, place: Place | None) -> Testimony | None:
        if place is None or place.row is None or place.column is None:
            return None
        return self.page_of(place).get((place.row, place.column))

    def all(self) -> list[Testimony]:
        return [each for page in self.pages.values() for each in page.values()]


def ask(testimonies: Iterable[Testimony], looks: int) -> bool:
    """Get second opinions until each cell has had `looks` of them. Says whether any was new."""
    by_grid: dict[int, list[Testimony]] = defaultdict(list)
    for each in dict.fromkeys(testimonies):
        if each.looks < looks and each.grid.second_opinion and each.reason is None:
            by_grid[id(each.grid)].append(each)
    for waiting in by_grid.values():
        second_opinion = waiting[0].grid.second_opinion
        assert second_opinion
        for look in range(1, looks + 1):
            second_opinion([each.cell for each in waiting if each.looks < look])
        for each in waiting:
            each.looks = looks
            each.write(each.likeliest())
    return bool(by_grid)


def _commoner_mark(texts: Iterable[str]) -> str:
    """OCR turns some commas into points, so a large minority of commas wins."""
    marks = Counter(re.sub(r"[^.,]", "", text) for text in texts if _FRACTION.fullmatch(text))
    return "," if 1.5 * marks[","] > marks["."] else "."


def _style(grid: Grid, at: tuple[int, int], mark: str) -> Style:
    """By the cells above and below, or by those beside it in a table that runs across."""
    row, column = at
    steps = [step for step in range(-_NEIGHBOURS, _NEIGHBOURS + 1) if step]
    near = [grid.cells[key] for step in steps if (key := (row + step, column)) in grid.cells]
    if len(near) < 2:
        near += [grid.cells[key] for step in steps if (key := (row, column + step)) in grid.cells]
    numbers = [number for cell in near if (number := read_either(cell.text, mark))]
    names = sum(_is_sieve_name(cell.text) for cell in near)
    percents = sum("%" in cell.text and cell.text[0].isdigit() for cell in near)
    if not numbers or (names and 2 * names >= len(numbers)) or 3 * len(numbers) < len(near):
        return Style(decimal_mark=mark)
    decimals, count = Counter(number.decimals for number in numbers).most_common(1)[0]
    return Style(
        is_numeric=True,
        decimals=decimals if count >= 2 and count > 0.7 * len(numbers) else None,
        has_fractions=any(number.decimals for number in numbers),
        percent=percents >= 0.4 * len(numbers),
        decimal_mark=mark,
    )
