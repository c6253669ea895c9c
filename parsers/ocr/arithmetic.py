"""A sheet's own arithmetic, as the judge between rival readings."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import NamedTuple

from gradation.checks import Check, checks_of
from gradation.quantity import Quantity
from parsers.numbers import decimals_of, read_number
from parsers.ocr.confusions import Variant, as_number, last_number, variants
from parsers.ocr.testimony import Testimonies, Testimony
from schemas.raw import RawTest
from schemas.readings import Reading, iter_written

_SUMS = ("net", "cumulative", "total")  # exact to the last digit of every term
_WEAK = ("order", "closure")  # a sheet that was read rightly may break these
_NOISE = 1e-6


class Misfit(NamedTuple):
    """Counts of checks; the less the better."""

    broken: int
    strong: int  # of those broken
    inexact: int


class Candidate(NamedTuple):
    figure: str
    slip: Variant | None  # None when a reader saw it
    misfit: Misfit


def _is_exact_sum(check: Check) -> bool:
    return check.kind in _SUMS and check.difference < _NOISE


def _splits(test: RawTest) -> Iterator[Check]:
    """A stage's portion was taken from the pan of the stage before, so it cannot weigh far more."""
    for index, (before, stage) in enumerate(pairwise(test.stages), start=1):
        pan = before.pan[0].retained if len(before.pan) == 1 else None
        portion = stage.portion.dry
        if pan and pan.net and portion and portion.net:
            taken = Quantity(portion.net.value, 0.0, f"stages.{index}.portion.dry.net")
            passed = Quantity(pan.net.value, 0.0, f"stages.{index - 1}.pan.0.retained.net")
            yield Check("order", f"the pan of stage {index}", "g", taken, passed, pan.net.value)


class Arithmetic:
    """One test, whose OCR cells can be tried with other numbers."""

    def __init__(self, test: RawTest, testimonies: Testimonies) -> None:
        self.test = test
        self.readings: dict[Testimony, list[Reading]] = defaultdict(list)
        self._by_path: dict[str, Testimony] = {}
        for path, written in iter_written(test):
            if isinstance(written, Reading) and (cell := testimonies.at(written.place)):
                self.readings[cell].append(written)
                self._by_path[path] = cell

    def _checks(self) -> list[Check]:
        return [*checks_of(self.test), *_splits(self.test)]

    def _cells(self, paths: list[str]) -> list[Testimony]:
        return [self._by_path[path] for path in paths if path in self._by_path]

    def confirmed(self) -> set[Testimony]:
        """Terms of a sum that is exact, and results that follow to their last printed digit.

        A percentage is too coarse to confirm the masses behind it.
        """
        found: set[Testimony] = set()
        suspect: set[Testimony] = set()
        for check in self._checks():
            if _is_exact_sum(check):
                found.update(self._cells(check.reading_paths))
            elif check.kind not in _WEAK + _SUMS:
                for cell in self._cells(check.written.paths[:1]):
                    half_digit = self._last_digit(cell) * abs(self.readings[cell][0].scale) / 2
                    (found if check.difference <= half_digit + _NOISE else suspect).add(cell)
        return {cell for cell in found - suspect if cell.doubt is None}

    def suspects(self) -> list[Testimony]:
        """The cells of the checks that fail."""
        paths = [path for check in self._broken() for path in check.reading_paths]
        return list(dict.fromkeys(self._cells(paths)))

    def _broken(self) -> list[Check]:
        return [check for check in self._checks() if not check.agrees]

    def misfit(self) -> Misfit:
        checks = self._checks()
        broken = [check for check in checks if not check.agrees]
        inexact = sum(not check.is_exact for check in checks if check.kind not in _WEAK)
        return Misfit(len(broken), sum(check.kind not in _WEAK for check in broken), inexact)

    def _last_digit(self, cell: Testimony) -> float:
        number = read_number(cell.figure() or "", cell.style.decimal_mark)
        return 10.0**-number.decimals if number else 0.0

    def _value(self, cell: Testimony, figure: str | None) -> float | None:
        number = read_number(figure or "", cell.style.decimal_mark)
        return number.value if number else None

    def can_try(self, cell: Testimony) -> bool:
        """Not so for a clock time, whose reading is worked out from several cells."""
        value = self._value(cell, cell.figure())
        return value is not None and all(
            abs(value * reading.scale + reading.offset - reading.value) < _NOISE
            for reading in self.readings[cell]
        )

    def _set(self, cell: Testimony, value: float) -> None:
        for reading in self.readings[cell]:
            reading.value = value * reading.scale + reading.offset
            reading.step = 10.0 ** -decimals_of(value) * abs(reading.scale)

    @contextmanager
    def _trying(self, cell: Testimony, value: float) -> Iterator[None]:
        before = [(reading, reading.value, reading.step) for reading in self.readings[cell]]
        self._set(cell, value)
        try:
            yield
        finally:
            for reading, old_value, old_step in before:
                reading.value, reading.step = old_value, old_step

    def misfit_with(self, cell: Testimony, figure: str) -> Misfit:
        with self._trying(cell, self._value(cell, figure) or 0.0):
            return self.misfit()

    def mended_by(self, cell: Testimony, figure: str) -> set[tuple[str, str]]:
        broken: set[tuple[str, str]] = {(check.kind, check.subject) for check in self._broken()}
        with self._trying(cell, self._value(cell, figure) or 0.0):
            return broken - {(check.kind, check.subject) for check in self._broken()}

    def is_summed(self, cell: Testimony, figure: str) -> bool:
        """Whether this number would be a term of an exact sum."""
        with self._trying(cell, self._value(cell, figure) or 0.0):
            return any(
                _is_exact_sum(check) and cell in self._cells(check.reading_paths)
                for check in self._checks()
            )

    def is_pinned(self, cell: Testimony, figure: str) -> bool:
        """Whether the checks would notice a change in this number's last digit, either way."""
        number = read_number(figure, cell.style.decimal_mark)
        assert number
        fit = self.misfit_with(cell, figure)
        for step in (-1, 1):
            with self._trying(cell, round(number.value + step * 10.0**-number.decimals, 9)):
                if self.misfit().inexact <= fit.inexact:
                    return False
        return True

    def seen(self, cell: Testimony) -> list[Candidate]:
        """Each number that a reader saw in the cell, the present one first."""
        figures: dict[float | None, str] = {}
        for text in (cell.cell.text, *cell.texts()):
            match = last_number(text) if cell.cell.value is None else None
            figure = as_number(match[0] if match else text, cell.style)
            figures.setdefault(self._value(cell, figure), figure or "")
        figures.pop(None, None)
        return [Candidate(each, None, self.misfit_with(cell, each)) for each in figures.values()]

    def slips(self, cell: Testimony, same_digits: bool) -> list[Candidate]:
        """Each number that one usual slip would have turned into what the cell now says."""
        figure = cell.figure() or ""
        found = {self._value(cell, v.text): v for v in variants(figure, cell.style)}
        return [
            Candidate(variant.text, variant, self.misfit_with(cell, variant.text))
            for value, variant in found.items()
            if value not in (None, self._value(cell, figure)) and variant.same_digits == same_digits
        ]

    def adopt(self, cell: Testimony, figure: str, reason: str) -> None:
        match = last_number(cell.cell.text) if cell.cell.value is None else None
        text = cell.cell.text
        cell.write(text[: match.start()] + figure + text[match.end() :] if match else figure)
        cell.reason = reason
        self._set(cell, self._value(cell, figure) or 0.0)
