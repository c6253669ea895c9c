"""A named field's text to a reading in our unit, with a note where that cannot be done."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from parsers.numbers import assign_value, decimals_of
from schemas.grid import Cell
from schemas.place import Place
from schemas.raw import Note, Sieve
from schemas.readings import Reading, Written

Units = Mapping[str, float]
# The empty name gives the unit that the standards prescribe.
MILLIMETRES = {"": 1, "mm": 1, "cm": 10, "m": 1000, "in": 25.4}
MILLIMETRES |= dict.fromkeys(("um", "µm", "μm", "micron", "microns"), 0.001)
PERCENT = {"": 1, "%": 1, "percent": 1, "%[mass]": 1, "euc": 100, "g/g": 100, "kg/kg": 100}
GRAMS = {"": 1, "g": 1, "gf": 1, "kg": 1000, "kgf": 1000, "n": 1000 / 9.80665}
GRAMS |= dict.fromkeys(("lb", "lbm", "lbf"), 453.59237)
MINUTES = {"min": 1, "s": 1 / 60, "h": 60, "d": 1440}
DEPTH_UNITS: dict[str, Literal["m", "cm", "ft", "in"]] = {
    "m": "m", "cm": "cm", "ft": "ft", "ftus": "ft", "feet": "ft", "in": "in"
}  # fmt: skip
_LARGEST_SIEVE_MM = 1000
_NO_RESULT = re.compile(r"[-–—/ ]*|n/?a|n/?r|null|nan", re.IGNORECASE)


class Field(NamedTuple):
    name: str
    text: str
    place: Place
    unit: str = ""
    decimal_mark: str | None = "."
    significant_figures: int | None = None  # where the file declares them

    @property
    def is_blank(self) -> bool:
        return bool(_NO_RESULT.fullmatch(self.text))

    @property
    def written(self) -> Written:
        return Written(text=self.text, place=self.place)

    def number(self, scale: float = 1.0) -> Reading | None:
        cell = Cell(self.text)
        assign_value(cell, self.decimal_mark)
        if cell.value is None:
            return None
        step = 10.0 ** -decimals_of(cell.value)
        if self.significant_figures:
            digits = int(f"{cell.value:e}".partition("e")[2]) + 1
            step = max(step, 10.0 ** (digits - self.significant_figures))
        doubt = None
        if cell.other_value is not None:
            doubt = f"{self.text} is {cell.value:g} or {cell.other_value:g}; a profile settles it "
            doubt += 'with decimal_mark = "." or decimal_mark = ","'
        value = float(f"{cell.value * scale:.12g}")
        return Reading(
            text=self.text,
            place=self.place,
            value=value,
            step=step * scale,
            scale=scale,
            doubt=doubt,
        )

    def measure(self, units: Units, notes: list[Note]) -> Reading | None:
        """None for a blank. What is filled in and unreadable holds the test."""
        if self.is_blank:
            return None
        scale = units.get(self.unit.strip().lower())
        if scale and (reading := self.number(scale)):
            return reading
        if re.fullmatch(r"[<>]=? ?[\d.,]+ ?%?", self.text):
            message = f"{self.name} is a bound, {self.text!r}, and was left out."
            notes.append(Note(kind="remark", message=message, place=self.place))
        elif scale:
            hold(notes, f"{self.name} is {self.text!r}, which is not a number.", self.place)
        else:
            hold(notes, f"{self.name} has the unknown unit {self.unit!r}.", self.place)
        return None


def hold(notes: list[Note], message: str, place: Place) -> None:
    if all(note.message != message for note in notes):
        notes.append(Note(kind="ambiguous", message=message, place=place))


def sieve_of(size: Field, notes: list[Note]) -> Sieve | None:
    """For a row that has a result. None for the pan, which some producers list as size 0."""
    reading = size.measure(MILLIMETRES, notes)
    if size.is_blank or (reading and not 0 <= reading.value <= _LARGEST_SIEVE_MM):
        hold(notes, f"A result has {size.text!r} for its {size.name}.", size.place)
    if not reading or reading.value <= 0:
        return None
    label = Written(text=size.text, place=size.place, doubt=reading.doubt)
    return Sieve(size_mm=reading.value, label=label)


def coarse_to_fine(sieves: list[Sieve], notes: list[Note]) -> list[Sieve]:
    """Neither standard orders its rows."""
    passing = [s.reported_passing_percent.value for s in sieves if s.reported_passing_percent]
    if len(passing) > 2 and max(passing) <= 1:
        message = "No percent passing is above 1: they may be fractions, or left unfilled."
        hold(notes, message, sieves[0].label.place)
    return sorted(sieves, key=lambda sieve: -sieve.size_mm)
