"""Stokes's law, and the constants of the ASTM soil hydrometers."""

import math
from typing import Literal

from gradation.curve import interpolate

Hydrometer = Literal["151H", "152H"]
TemperatureTable = Literal["teaching", "usace"]

# Readings are in divisions: g/L on a 152H, and 26 for 1.026 on a 151H.
SCALE_ENDS: dict[Hydrometer, tuple[float, float]] = {"151H": (-5, 38), "152H": (-5, 60)}
BULB_VOLUME_ML = 67.0
CYLINDER_AREA_CM2 = 27.8
_BULB_LENGTH_CM = 14.0
_STEM_AT_ZERO_CM, _STEM_AT_MARK_CM = 10.5, 2.3
_MARK: dict[Hydrometer, float] = {"151H": 31, "152H": 50}

# fmt: off
_TEACHING_FROM_15_C = (
    -1.1, -0.9, -0.7, -0.5, -0.3, 0.0, 0.2, 0.4, 0.7, 1.0, 1.3, 1.65, 2.0, 2.5, 3.05, 3.8,
)
_USACE_FROM_14_C_BY_HALVES = (
    -0.9, -0.8, -0.8, -0.7, -0.6, -0.6, -0.5, -0.4, -0.4, -0.3, -0.2, -0.1, 0.0, 0.1,
    0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.3, 1.4, 1.5, 1.6,
    1.8, 1.9, 2.1, 2.2, 2.3, 2.5, 2.6, 2.8, 2.9, 3.0, 3.2, 3.3, 3.5,
)
# fmt: on
_TEMPERATURE_TABLES: dict[TemperatureTable, list[tuple[float, float]]] = {
    "teaching": [(15 + i, value) for i, value in enumerate(_TEACHING_FROM_15_C)],
    "usace": [(14 + i / 2, value) for i, value in enumerate(_USACE_FROM_14_C_BY_HALVES)],
}


def viscosity_poise(temperature_c: float) -> float:
    """Of water, 0 to 100 °C, by Bingham's formula, which the printed tables follow."""
    offset = temperature_c - 8.435
    return 1 / (2.1482 * (offset + math.sqrt(8078.4 + offset * offset)) - 120)


def stokes_k(temperature_c: float, specific_gravity: float) -> float:
    return math.sqrt(30 * viscosity_poise(temperature_c) / (980 * (specific_gravity - 1)))


def diameter_mm(
    temperature_c: float, specific_gravity: float, depth_cm: float, elapsed_min: float
) -> float:
    return stokes_k(temperature_c, specific_gravity) * math.sqrt(depth_cm / elapsed_min)


def effective_depth_cm(
    hydrometer: Hydrometer,
    divisions: float,
    bulb_volume_ml: float = BULB_VOLUME_ML,
    cylinder_area_cm2: float = CYLINDER_AREA_CM2,
) -> float:
    """L of ASTM D422, for a reading corrected for the meniscus alone."""
    stem_cm = (
        _STEM_AT_ZERO_CM - (_STEM_AT_ZERO_CM - _STEM_AT_MARK_CM) * divisions / _MARK[hydrometer]
    )
    return stem_cm + (_BULB_LENGTH_CM - bulb_volume_ml / cylinder_area_cm2) / 2


def gravity_factor(specific_gravity: float) -> float:
    """The 152H's factor a: its scale is drawn for a Gs of 2.65."""
    return 1.65 * specific_gravity / (2.65 * (specific_gravity - 1))


def temperature_correction(table: TemperatureTable, temperature_c: float) -> float | None:
    return interpolate(_TEMPERATURE_TABLES[table], temperature_c)
