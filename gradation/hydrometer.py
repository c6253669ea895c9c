"""Hydrometer readings to effective depths and percentages of the specimen."""

from dataclasses import dataclass
from itertools import product

from gradation import stokes
from gradation.curve import interpolate
from gradation.quantity import HUNDRED, NOISE, ONE, ZERO, Quantity, total_of
from gradation.stokes import Hydrometer, TemperatureTable
from gradation.suspension import Row, Specimen
from gradation.workings import Check, Workings
from schemas.raw import Sedimentation


@dataclass(frozen=True, slots=True)
class Setup:
    """How the readings are meant: what the sheet says, and guesses where it is silent."""

    hydrometer: Hydrometer
    as_gravity: bool  # readings are written 1.026, not 26.0
    adds_composite: bool = False
    table: TemperatureTable | None = None

    def divisions(self, quantity: Quantity | None) -> Quantity | None:
        """A reading, or a blank's."""
        if quantity is None or self.hydrometer == "152H":
            return quantity
        value = quantity.value
        if _is_gravity(value) and (self.as_gravity or value != 1):
            return Quantity((value - 1) * 1000, quantity.slack * 1000, (quantity,))
        return quantity * Quantity(1000) if abs(value) < 0.05 else quantity

    def correction(self, quantity: Quantity | None) -> Quantity | None:
        """As `divisions`, but a correction of 1 is one division."""
        return quantity if quantity and quantity.value == 1 else self.divisions(quantity)


def _is_gravity(value: float) -> bool:
    return 0.98 < value < 1.07


def possible_setups(sheet: Sedimentation) -> list[Setup]:
    """Every way that the sheet can be meant, the likeliest first."""
    values = [row.reading.value for row in sheet.observations if row.reading]
    as_gravity = 2 * sum(map(_is_gravity, values)) > len(values) and set(values) != {1}
    hydrometers: list[Hydrometer] = ["152H", "151H"]
    if sheet.hydrometer:
        hydrometers = [sheet.hydrometer]
    elif as_gravity:
        hydrometers = ["151H"]
    elif max(values, default=0) > stokes.SCALE_ENDS["151H"][1] or _is_bouyoucos(sheet):
        hydrometers = ["152H"]
    composites = [sheet.composite_correction, *(o.composite_correction for o in sheet.observations)]
    composites += [point.value for point in sheet.composite_calibration]
    written = [reading.value for reading in composites if reading]
    signs = [True, False] if written and min(written) < 0 and max(written) <= 0 else [False]
    table = sheet.temperature_table
    return [Setup(kind, as_gravity, adds, table) for kind, adds in product(hydrometers, signs)]


def _is_bouyoucos(sheet: Sedimentation) -> bool:
    """Readings taken at set times for set sizes: that method's hydrometer reads g/L."""
    return all(row.nominal_size_mm for row in sheet.observations)


def open_question(setups: list[Setup], chosen: Setup) -> str | None:
    """What was guessed in choosing this setup."""
    guesses = []
    if len({setup.hydrometer for setup in setups}) > 1:
        guesses.append(f"the hydrometer, whose type is not given, is a {chosen.hydrometer}")
    if len({setup.adds_composite for setup in setups}) > 1:
        sign = "added" if chosen.adds_composite else "subtracted"
        guesses.append(f"the negative composite correction is to be {sign}")
    return " and ".join(guesses) or None


def read_hydrometer(rows: list[Row], specimen: Specimen, setup: Setup, workings: Workings) -> None:
    if setup.as_gravity and setup.hydrometer == "152H":
        message = "The hydrometer is called a 152H, but its readings are specific gravities."
        workings.remark("ambiguous", message, place=rows[0].observation.place)
    grams = _grams_a_division(rows[0].sheet, specimen, setup, workings)
    for row in rows:
        written = [row.given("reading")] + [
            Quantity(repeat.value, 0.0, f"{row.path}.repeat_readings.{index}")
            for index, repeat in enumerate(row.observation.repeat_readings)
        ]
        row.trials = [trial for each in written if (trial := setup.divisions(each))]
        printed = setup.divisions(row.printed("reported_corrected_reading"))
        if row.trials:
            reading = total_of(row.trials) / Quantity(len(row.trials))
            row.depth_cm = _depth_cm(row, reading, setup)
            row.corrected = _corrected(row, reading, printed, setup, workings)
        else:
            row.corrected = row.need(printed, "the hydrometer reading")
        dry = row.need(specimen.dry, specimen.why_no_mass)
        if row.need(grams, "the specific gravity") and grams and dry and row.corrected:
            litres = (row.given("suspension_volume_ml") or Quantity(1000)) / Quantity(1000)
            per_division = grams * litres * HUNDRED / dry
            row.finer, row.points_a_division = row.corrected * per_division, per_division.value
    _settle_depths(rows, workings)


def _grams_a_division(
    sheet: Sedimentation, specimen: Specimen, setup: Setup, workings: Workings
) -> Quantity | None:
    gravity = specimen.specific_gravity
    if gravity and setup.hydrometer == "151H":
        return gravity / (gravity - ONE)
    if gravity:
        return gravity.giving(stokes.gravity_factor(gravity.value))
    if setup.hydrometer == "152H" and sheet.specific_gravity is None and _is_bouyoucos(sheet):
        message = (
            "No specific gravity is given: the readings are taken as g/L, as for a Gs of 2.65."
        )
        workings.remark("assumed", message, place=sheet.observations[0].place)
        return ONE
    return None


def _corrected(
    row: Row, reading: Quantity, printed: Quantity | None, setup: Setup, workings: Workings
) -> Quantity | None:
    """R for the percentage. With no correction given, the lab's corrected reading stands."""
    meniscus = setup.correction(row.given("meniscus_correction")) or ZERO
    for_temperature = setup.correction(row.given("temperature_correction"))
    zero = setup.correction(row.given("zero_correction"))
    dispersant = setup.correction(row.given("dispersant_correction"))
    if composite := _composite(row, setup):
        corrected = reading + composite if setup.adds_composite else reading - composite
    elif blank := setup.divisions(row.given("blank_reading")):
        corrected = reading - blank
    elif zero or dispersant:
        corrected = reading - zero if zero else reading + meniscus - (dispersant or ZERO)
        for_temperature = for_temperature or _from_temperature_table(row, setup)
        if for_temperature is None:
            return None
    elif printed and abs(printed.value - (reading + meniscus).value) > printed.slack + NOISE:
        return printed.giving(printed.value)
    elif row.sheet.composite_calibration:
        return row.need(None, "a composite correction at the temperature of the test")
    else:
        return row.need(None, "a composite, blank, zero or dispersant correction")
    corrected += for_temperature or ZERO
    # Some forms give that name to the reading corrected for the meniscus alone.
    if printed and abs(printed.value - (reading + meniscus).value) > printed.slack + NOISE:
        subject = f"the corrected reading {row.when}"
        workings.checks.append(Check("working", subject, "divisions", corrected, printed, 0.1))
    return corrected


def _composite(row: Row, setup: Setup) -> Quantity | None:
    if given := row.given("composite_correction"):
        return setup.correction(given)
    temperature = row.given("temperature_c")
    table = [
        (point.at.value, correction.value)
        for point in row.sheet.composite_calibration
        if (correction := setup.correction(Quantity(point.value.value)))
    ]
    value = interpolate(table, temperature.value) if temperature else None
    return temperature.giving(value) if temperature and value is not None else None


def default_table(setup: Setup) -> TemperatureTable:
    return setup.table or ("teaching" if setup.hydrometer == "152H" else "usace")


def _from_temperature_table(row: Row, setup: Setup) -> Quantity | None:
    temperature = row.need(row.given("temperature_c"), "the temperature")
    if temperature is None:
        return None
    value = stokes.temperature_correction(default_table(setup), temperature.value)
    if value is None:
        return row.need(None, f"a temperature correction for {temperature.value:.4g} °C")
    return temperature.giving(value)


def _depth_cm(row: Row, reading: Quantity, setup: Setup) -> Quantity | None:
    meniscus = setup.correction(row.given("meniscus_correction")) or ZERO
    at = reading + meniscus
    if row.sheet.depth_calibration:
        table = [
            (mark.value, point.value.value)
            for point in row.sheet.depth_calibration
            if (mark := setup.divisions(Quantity(point.at.value)))
        ]
        depth = interpolate(table, at.value)
        if depth is None:
            return row.need(None, "a depth calibration that reaches the reading")
        return at.giving(depth)
    bulb = row.given("bulb_volume_ml") or Quantity(stokes.BULB_VOLUME_ML)
    area = row.given("cylinder_area_cm2") or Quantity(stokes.CYLINDER_AREA_CM2)
    if area.value <= NOISE:
        return row.need(None, "the cylinder's area")
    lowest, highest = row.given("lowest_mark_cm"), row.given("highest_mark_cm")
    if not (lowest and highest):
        depth = stokes.effective_depth_cm(setup.hydrometer, at.value, bulb.value, area.value)
        return at.giving(depth, bulb, area)
    # ASTM D7928, whose equation takes the meniscus correction with the other sign.
    first, last = stokes.SCALE_ENDS[setup.hydrometer]
    near, far = sorted((lowest.value, highest.value))
    stem = (far - near) * (last - reading.value + meniscus.value) / (last - first)
    return at.giving(near + stem - bulb.value / (2 * area.value), lowest, highest, bulb, area)


def _settle_depths(rows: list[Row], workings: Workings) -> None:
    """A column of depths that is not the standard hydrometer's is the lab's own calibration."""
    share = workings.limits.diameter_tolerance_percent / 100
    checks = []
    for row in rows:
        printed = row.printed("reported_depth_cm")
        if printed and row.depth_cm:
            subject = f"the effective depth {row.when}"
            floor = share * abs(row.depth_cm.value)
            checks.append(Check("working", subject, "cm", row.depth_cm, printed, floor))
        elif printed:
            row.depth_cm = printed
    sheet = rows[0].sheet
    is_calibrated = sheet.depth_calibration or sheet.lowest_mark_cm
    if is_calibrated or 2 * sum(not check.agrees for check in checks) <= len(checks):
        workings.checks += checks
        return
    for row in rows:
        row.depth_cm = row.given("reported_depth_cm") or row.depth_cm
    message = (
        "The printed depths are not the standard hydrometer's: taken as the lab's calibration."
    )
    workings.remark("assumed", message, checks[0].written.paths)
