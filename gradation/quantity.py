"""A number that knows how far rounding can have moved it, and which readings gave it."""

from __future__ import annotations

from collections.abc import Iterable

from schemas.readings import Reading

NOISE = 1e-9  # binary floating point; no balance or sieve comes near it


class Quantity:
    __slots__ = ("_source", "slack", "value")

    def __init__(
        self, value: float, slack: float = 0.0, source: str | tuple[Quantity, ...] = ()
    ) -> None:
        self.value = value
        self.slack = slack
        self._source = source  # a reading's path, or the quantities it was worked from

    @property
    def paths(self) -> list[str]:
        """The readings behind it, the last used first."""
        found: dict[str, None] = {}
        seen, waiting = set(), [self]
        while waiting:
            quantity = waiting.pop()
            if quantity not in seen:
                seen.add(quantity)
                if isinstance(quantity._source, str):
                    found[quantity._source] = None
                else:
                    waiting.extend(quantity._source)
        return list(found)

    def giving(self, value: float, *others: Quantity) -> Quantity:
        """A value looked up or worked out from this one and `others`, with no slack."""
        return Quantity(value, 0.0, (*others, self))

    def __add__(self, other: Quantity) -> Quantity:
        return Quantity(self.value + other.value, self.slack + other.slack, (self, other))

    def __sub__(self, other: Quantity) -> Quantity:
        return Quantity(self.value - other.value, self.slack + other.slack, (self, other))

    def __mul__(self, other: Quantity) -> Quantity:
        slack = abs(self.value) * other.slack + abs(other.value) * self.slack
        return Quantity(self.value * other.value, slack, (self, other))

    def __truediv__(self, other: Quantity) -> Quantity:
        value = self.value / other.value
        slack = (self.slack + abs(value) * other.slack) / abs(other.value)
        return Quantity(value, slack, (other, self))


ZERO, ONE, HUNDRED = Quantity(0.0), Quantity(1.0), Quantity(100.0)


def rounded(reading: Reading | None, path: str) -> Quantity | None:
    """A reading that may be half its last digit from the truth."""
    return Quantity(reading.value, reading.step / 2, path) if reading else None


def exact(reading: Reading | None, path: str) -> Quantity | None:
    """A reading that the lab computed with just as it is written."""
    return Quantity(reading.value, 0.0, path) if reading else None


def total_of(quantities: Iterable[Quantity]) -> Quantity:
    return sum(quantities, ZERO)


def exceeds(value: float, limit: float) -> bool:
    """Strictly past the limit: a value on it is not, however it was rounded in binary."""
    return value > limit + NOISE
