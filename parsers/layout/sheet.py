"""A grid seen down or across, with its labels read and its cells claimed by tables."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from parsers.layout.roles import tags_for
from parsers.layout.vocabulary import NO_LABEL, Label, Tags, Vocabulary, tokens
from parsers.numbers import decimals_of, read_either
from schemas.grid import Cell, Grid
from schemas.place import Place
from schemas.profile import Profile
from schemas.readings import Reading, Written

GRAMS = {"g": 1.0, "kg": 1000.0, "lb": 453.59237, "mg": 0.001}
_WITH_UNIT = re.compile(r"([-+]?[.,]?\d[\d.,]{0,20}(?: \d{3}(?:[.,]\d+)?)?) ?(\D.{0,14})?")
_PLACEHOLDER = re.compile(r"[-–—_./\\*x ]*|n\.?/?[ad]\.?|nan|null|none", re.IGNORECASE)
_UNIT_TAGS = frozenset(
    {*GRAMS, "percent", "mm", "um", "cm", "in", "inch", "metre", "foot", "fahrenheit", "volume"}
    | {"minute", "second", "hour", "dry"}  # `sec` is French for dry too
)


@dataclass
class Language:
    """How one file's labels are read: the vocabulary, and its profile's own names for things."""

    vocabulary: Vocabulary
    profile: Profile
    named: dict[tuple[str, ...], Tags] = field(init=False)

    def __post_init__(self) -> None:
        roles = self.profile.columns | self.profile.labels
        self.named = {tokens(text): tags_for(role) for text, role in roles.items()}

    def read(self, text: str, fuzzy: bool = False) -> Label:
        if self.named and (tags := self.named.get(tokens(text))):
            return Label(tags, 1, 0)
        return self.vocabulary.read(text, fuzzy)


@dataclass(frozen=True, slots=True)
class Quantity:
    """A number with whatever unit was written beside it."""

    value: float
    units: Tags = frozenset()


def is_placeholder(cell: Cell) -> bool:
    """A dash, a stroke or `n/a`: the lab's way to leave a cell empty."""
    return cell.struck or (
        cell.value is None and not cell.problem and bool(_PLACEHOLDER.fullmatch(cell.text))
    )


class Sheet:
    """Tables are found running down the rows; `across` swaps rows and columns to find the rest."""

    def __init__(
        self,
        grid: Grid,
        language: Language,
        across: bool = False,
        claimed: set[tuple[int, int]] | None = None,
    ) -> None:
        self.grid, self.language, self.across = grid, language, across
        self.profile = language.profile
        self.is_ocr = grid.is_ocr
        self._claimed = set() if claimed is None else claimed  # in the grid's own coordinates
        self.cells = {
            (key[::-1] if across else key): cell
            for key, cell in grid.cells.items()
            if cell.text.strip() or cell.problem
        }
        for key in _column_numbers(grid):
            del self.cells[key[::-1] if across else key]
        self.rows_of: dict[int, list[int]] = defaultdict(list)
        self.columns_of: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(self.cells):
            self.rows_of[column].append(row)
            self.columns_of[row].append(column)
        self._turned: Sheet | None = None
        self.families: dict[int, dict[int, Any]] = {}  # of size names, by column, once found
        self._corners = {
            self.in_grid(row, column): self.in_grid(top, left)
            for top, left, bottom, right in grid.merged
            if (bottom - top + 1) * (right - left + 1) <= 1000
            for row in range(top, bottom + 1)
            for column in range(left, right + 1)
        }

    def turned(self) -> "Sheet":
        if self._turned is None:
            self._turned = Sheet(self.grid, self.language, not self.across, self._claimed)
        return self._turned

    def in_grid(self, row: int, column: int) -> tuple[int, int]:
        return (column, row) if self.across else (row, column)

    def corner(self, row: int, column: int) -> tuple[int, int]:
        """Where the text of a merged cell stands."""
        return self._corners.get((row, column), (row, column))

    def claim(self, keys: Iterable[tuple[int, int]]) -> None:
        self._claimed.update(self.in_grid(*key) for key in keys)

    def is_claimed(self, row: int, column: int) -> bool:
        return self.in_grid(row, column) in self._claimed

    def place(self, row: int, column: int) -> Place:
        return self.grid.place(*self.in_grid(row, column))

    def read(self, text: str) -> Label:
        return self.language.read(text, self.is_ocr)

    def label(self, row: int, column: int) -> Label:
        """What a cell's words mean; of rival OCR readings, the one that makes most sense."""
        cell = self.cells.get((row, column))
        if cell is None or cell.value is not None or cell.moment is not None:
            return NO_LABEL
        label = self.read(cell.text)
        if cell.rivals and (label.unknown or not label.known):
            labels = [label, *(self.read(rival.text) for rival in cell.rivals)]
            return max(labels, key=lambda each: each.known)
        return label

    def quantity(self, row: int, column: int) -> Quantity | None:
        cell = self.cells.get((row, column))
        if cell is None or cell.struck or cell.problem:
            return None
        if cell.value is not None:
            return Quantity(cell.value, frozenset({"percent"} if cell.percent else ()))
        return None if cell.moment else self.quantity_in(cell.text)

    def quantity_in(self, text: str) -> Quantity | None:
        """`523.8 gm`, `2,65`, `20 °C`."""
        match = _WITH_UNIT.fullmatch(text.strip())
        if not match:
            return None
        units = self.language.vocabulary.read(match[2] or "")
        if match[2] and (units.unknown or not units.tags <= _UNIT_TAGS or _has_digits(match[2])):
            return None
        if match[2] and not units.tags and match[2].strip(" .()°º").lower() not in ("c", ""):
            return None
        mark = self.profile.decimal_mark or ("," if "," in match[1][-3:] else ".")
        number = read_either(match[1], mark)
        return Quantity(number.value, units.tags) if number else None

    def written(self, row: int, column: int) -> Written:
        return Written(text=self.cells[row, column].text, place=self.place(row, column))

    def reading(self, row: int, column: int, value: float, scale: float = 1.0) -> Reading:
        cell = self.cells[row, column]
        doubt = None
        if cell.other_value is not None:
            doubt = (
                f"{cell.text} is {cell.value:g} or {cell.other_value:g}; a profile settles it "
                'with decimal_mark = "." or decimal_mark = ","'
            )
        return Reading(
            text=cell.text,
            place=self.place(row, column),
            value=value * scale,
            step=10.0 ** -decimals_of(value) * abs(scale),
            scale=scale,
            doubt=doubt,
        )

    def grams_per_unit(self, *tags: Tags) -> float:
        """By the first of these labels that names a unit of mass."""
        for each in tags:
            for unit in ("kg", "lb", "mg", "g"):
                if unit in each:
                    return GRAMS[unit]
        return GRAMS[self.profile.mass_unit or "g"]


def _column_numbers(grid: Grid) -> list[tuple[int, int]]:
    """The `1 | 2 | 3 | 4` that forms print under their headings, which is no 1 mm sieve."""
    found = []
    for (row, column), cell in grid.cells.items():
        if cell.value != 1 or (row, column - 1) in grid.cells:
            continue
        count = 1
        while (after := grid.cells.get((row, column + count))) and after.value == count + 1:
            count += 1
        keys = [(row, column + step) for step in range(count)]
        above = [grid.cells.get((row - up, c)) for _, c in keys for up in (1, 2)]
        headed = sum(bool(each and each.value is None) for each in above) >= count
        if count >= 4 and not after and headed:
            found += keys
    return found


def _has_digits(unit_text: str) -> bool:
    return bool(re.search(r"\d", re.sub(r"m\^?[23]", "", unit_text)))


def rescaled(reading: Reading, scale: float, offset: float = 0.0) -> Reading:
    """The same cell in another unit."""
    return reading.model_copy(
        update={
            "value": reading.value * scale + offset,
            "step": reading.step * abs(scale),
            "scale": reading.scale * scale,
            "offset": reading.offset * scale + offset,
        }
    )
