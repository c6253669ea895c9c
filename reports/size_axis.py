"""What the size axis of a curve shows, in the report and in plots alike."""

from collections.abc import Collection
from typing import Literal

from schemas.properties import FRACTIONS, Fraction

System = Literal["astm", "iso", "wentworth"]

# ASTM E11
_US_SIEVES: dict[float, str] = {
    **{125: "5 in.", 100: "4 in.", 90: "3½ in.", 75: "3 in.", 63: "2½ in.", 50: "2 in."},
    **{37.5: "1½ in.", 31.5: "1¼ in.", 25: "1 in.", 19: "¾ in.", 16: "⅝ in.", 12.5: "½ in."},
    **{9.5: "⅜ in.", 6.3: "¼ in."},
    **{
        size_mm: f"No. {number}"
        for number, size_mm in zip(
            (4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 100, 120,
             140, 170, 200, 230, 270, 325, 400),
            (4.75, 4, 3.35, 2.8, 2.36, 2, 1.7, 1.4, 1.18, 1, 0.85, 0.71, 0.6, 0.5, 0.425, 0.355,
             0.3, 0.25, 0.212, 0.18, 0.15, 0.125, 0.106, 0.09, 0.075, 0.063, 0.053, 0.045, 0.038),
            strict=True,
        )
    },
}  # fmt: skip
_EDITIONS_DIFFER = 0.025  # 0.074 and 0.075 mm are one sieve
_SMALLEST_SIEVE_MM = 0.06
_MOST_REPORTED_POINTS = 35
_MAIN_FRACTIONS = ("cobbles", "gravel", "sand", "silt", "clay")


def _is_near(size_mm: float, nominal_mm: float) -> bool:
    return abs(size_mm / nominal_mm - 1) <= _EDITIONS_DIFFER


def sieves_of(curve: Collection[tuple[float, str]]) -> tuple[float, ...]:
    """Of a curve's sizes and methods. A long reported series is an instrument's size classes."""
    is_short = len(curve) <= _MOST_REPORTED_POINTS
    return tuple(
        size_mm
        for size_mm, method in curve
        if method == "sieve" or (method == "reported" and is_short and size_mm > _SMALLEST_SIEVE_MM)
    )


def system_of(sieves_mm: Collection[float]) -> System:
    """The system of fractions whose boundaries these sieves were chosen for."""

    def has(*nominals_mm: float) -> bool:
        return all(any(_is_near(size, each) for size in sieves_mm) for each in nominals_mm)

    if has(0.075) or has(4.75):
        return "astm"
    if has(0.5, 0.25, 0.125):
        return "wentworth"
    return "iso" if has(0.063) else "astm"


def sieve_name(size_mm: float, system: System) -> str:
    if system == "astm":
        for nominal_mm, name in _US_SIEVES.items():
            if _is_near(size_mm, nominal_mm):
                return name
    return f"{size_mm:.3g} mm" if size_mm >= 0.9995 else f"{1000 * size_mm:.3g} µm"


def main_bands(system: System) -> list[Fraction]:
    """Gravel, sand and so on, coarse to fine."""
    return [f for f in FRACTIONS if f.system == system and f.name in _MAIN_FRACTIONS]


def part_bands(system: System) -> list[Fraction]:
    """Coarse sand, medium sand and so on."""
    return [f for f in FRACTIONS if f.system == system and " " in f.name]
