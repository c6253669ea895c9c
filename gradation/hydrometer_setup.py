"""The ways in which a hydrometer sheet can be meant."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from gradation.quantity import Quantity
from gradation.stokes import SCALE_ENDS, Hydrometer, TemperatureTable
from schemas.raw import Sedimentation
from schemas.readings import Reading

_LOWEST_BLANK = -2  # divisions; dispersant is denser than water


@dataclass(frozen=True, slots=True)
class Setup:
    """How the readings are meant: what the sheet says, and guesses where it is silent."""

    hydrometer: Hydrometer
    as_gravity: bool  # readings are written 1.026, not 26.0
    table: TemperatureTable
    adds_correction: bool = False
    corrects_blank_for_temperature: bool = False
    prints_without_gravity_factor: bool = False

    def divisions(self, quantity: Quantity | None) -> Quantity | None:
        """A reading, or a blank's."""
        if quantity is None or self.hydrometer == "152H":
            return quantity
        value = quantity.value
        if _is_gravity(value) and (self.as_gravity or value != 1):
            return Quantity((value - 1) * 1000, quantity.slack * 1000, (quantity,))
        if _is_gravity(value / 1000):  # kg/m³
            return quantity - Quantity(1000)
        return quantity * Quantity(1000) if abs(value) < 0.05 else quantity

    def correction(self, quantity: Quantity | None) -> Quantity | None:
        """As `divisions`, but a correction of 1 is one division."""
        return quantity if quantity and quantity.value == 1 else self.divisions(quantity)


def _is_gravity(value: float) -> bool:
    return 0.98 < value < 1.07


def is_bouyoucos(sheet: Sedimentation) -> bool:
    """Readings taken at set times for set sizes: that method's hydrometer reads g/L."""
    return all(row.nominal_size_mm for row in sheet.observations)


def possible_setups(sheet: Sedimentation) -> list[Setup]:
    """Every way that the sheet can be meant, the likeliest first."""
    values = [row.reading.value for row in sheet.observations if row.reading]
    gravities = sum(_is_gravity(value) or _is_gravity(value / 1000) for value in values)
    as_gravity = 2 * gravities > len(values) and set(values) != {1}
    hydrometers: list[Hydrometer] = ["152H", "151H"]
    if sheet.hydrometer:
        hydrometers = [sheet.hydrometer]
    elif as_gravity:
        hydrometers = ["151H"]
    elif max(values, default=0) > SCALE_ENDS["151H"][1] or is_bouyoucos(sheet):
        hydrometers = ["152H"]
    elif sheet.reads_density:
        hydrometers = ["151H"]
    signs = [True, False] if _has_open_sign(sheet) else [False]
    return [
        Setup(kind, as_gravity, sheet.temperature_table or _usual_table(kind), adds)
        for kind, adds in product(hydrometers, signs)
    ]


def _usual_table(hydrometer: Hydrometer) -> TemperatureTable:
    return "teaching" if hydrometer == "152H" else "usace"


def _has_open_sign(sheet: Sedimentation) -> bool:
    """The standards subtract a positive correction. Labs that write a minus mostly add theirs."""

    def given(*readings: Reading | None) -> list[float]:
        return [reading.value for reading in readings if reading]

    rows = sheet.observations
    composites = given(
        sheet.composite_correction,
        *(row.composite_correction for row in rows),
        *(point.value for point in sheet.composite_calibration),
    )
    blanks = given(sheet.blank_reading, *(row.blank_reading for row in rows))
    if blanks and not composites:
        return min(blanks) < _LOWEST_BLANK
    return min(composites or given(sheet.zero_correction, sheet.dispersant_correction) or [0]) < 0


def open_question(setups: list[Setup], chosen: Setup) -> str | None:
    """What was guessed in choosing this setup."""
    guesses = []
    if len({setup.hydrometer for setup in setups}) > 1:
        guesses.append(f"the hydrometer, whose type is not given, is a {chosen.hydrometer}")
    if len({setup.adds_correction for setup in setups}) > 1:
        sign = "added" if chosen.adds_correction else "subtracted"
        guesses.append(f"the negative correction is to be {sign}")
    return " and ".join(guesses) or None


def other_conventions(sheet: Sedimentation, usual: Setup) -> Iterator[tuple[Setup, str]]:
    """Accepted ways that only a lab's printed results can show, each with what to say of it."""
    if sheet.temperature_table is None:
        table: TemperatureTable = "usace" if usual.table == "teaching" else "teaching"
        yield replace(usual, table=table), f"follow the `{table}` temperature table: so do ours"
    if usual.hydrometer == "152H":
        yield (
            replace(usual, corrects_blank_for_temperature=True),
            "add 0.36 g/L for each degree above 20 °C, as Bouyoucos did: so do ours",
        )
        either: list[TemperatureTable] = ["teaching", "usace"]
        for table in [usual.table] if sheet.temperature_table else either:
            yield (
                replace(usual, table=table, prints_without_gravity_factor=True),
                "take the readings as g/L whatever the specific gravity: ours allow for it",
            )
