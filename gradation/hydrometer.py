"""Hydrometer readings to effective depths and percentages of the specimen."""

from gradation import stokes
from gradation.curve import interpolate
from gradation.hydrometer_setup import Setup, is_bouyoucos
from gradation.quantity import HUNDRED, NOISE, ONE, ZERO, Quantity, total_of
from gradation.suspension import Row, Specimen
from gradation.workings import Check, Workings
from schemas.raw import Sedimentation

_LOOK_UP_DIVISIONS = 0.4  # between two labs' tables of corrections, or two readers of one graph
_BOUYOUCOS_PER_DEGREE = 0.36
_LARGEST_MENISCUS = 1.0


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
            if setup.prints_without_gravity_factor:
                row.printed_over_ours = 1 / grams.value
    _settle_depths(rows, workings)


def _grams_a_division(
    sheet: Sedimentation, specimen: Specimen, setup: Setup, workings: Workings
) -> Quantity | None:
    gravity = specimen.specific_gravity
    if gravity and setup.hydrometer == "151H":
        return gravity / (gravity - ONE)
    if gravity:
        return gravity.giving(stokes.gravity_factor(gravity.value))
    if setup.hydrometer == "152H" and sheet.specific_gravity is None and is_bouyoucos(sheet):
        message = (
            "No specific gravity is given: the readings are taken as g/L, as for a Gs of 2.65."
        )
        workings.remark("remark", message, place=sheet.observations[0].place)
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
    blank = setup.divisions(row.given("blank_reading"))
    # Some forms call the reading `corrected` when only the meniscus is allowed for.
    if printed and _is_meniscus_alone(printed, reading, meniscus):
        printed = None
    if correction := _composite(row, setup) or blank:
        celsius = row.given("temperature_c")
        if setup.corrects_blank_for_temperature and celsius:
            for_temperature = celsius.giving(_BOUYOUCOS_PER_DEGREE * (celsius.value - 20))
    elif correction := zero or dispersant:
        reading = reading if zero else reading + meniscus
        for_temperature = for_temperature or _from_temperature_table(row, setup)
        if for_temperature is None:
            return None
    elif printed:
        return printed.giving(printed.value)
    elif row.sheet.composite_calibration:
        return row.need(None, "a composite correction at the temperature of the test")
    else:
        return row.need(None, "a composite, blank, zero or dispersant correction")
    corrected = reading + correction if setup.adds_correction else reading - correction
    corrected += for_temperature or ZERO
    if printed:
        subject, floor = f"the corrected reading {row.when}", max(row.look_up_divisions, 0.1)
        row.corrected_check = Check("working", subject, "divisions", corrected, printed, floor)
        workings.checks.append(row.corrected_check)
    return corrected


def _is_meniscus_alone(printed: Quantity, reading: Quantity, meniscus: Quantity) -> bool:
    added = printed.value - reading.value
    if meniscus is ZERO:
        return -NOISE <= added <= _LARGEST_MENISCUS + NOISE
    return abs(added - meniscus.value) <= printed.slack + NOISE


def _composite(row: Row, setup: Setup) -> Quantity | None:
    if given := row.given("composite_correction"):
        return setup.correction(given)
    if row.observation.blank_reading:  # read at the time, so better than any calibration
        return None
    temperature = row.given("temperature_c")
    table = [
        (point.at.value, correction.value)
        for point in row.sheet.composite_calibration
        if (correction := setup.correction(Quantity(point.value.value)))
    ]
    value = interpolate(table, temperature.value) if temperature else None
    if temperature is None or value is None:
        return None
    row.look_up_divisions = _LOOK_UP_DIVISIONS
    return temperature.giving(value)


def _from_temperature_table(row: Row, setup: Setup) -> Quantity | None:
    temperature = row.need(row.given("temperature_c"), "the temperature")
    if temperature is None:
        return None
    value = stokes.temperature_correction(setup.table, temperature.value)
    if value is None:
        return row.need(None, f"a temperature correction for {temperature.value:.4g} °C")
    row.look_up_divisions = _LOOK_UP_DIVISIONS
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
    message, paths = "The printed depths are not the standard hydrometer's", checks[0].written.paths
    # Any hydrometer floats about as high, and sinks as the readings fall.
    if not all(0.5 < check.printed / check.expected < 2 for check in checks if check.expected):
        workings.remark("ambiguous", f"{message}, nor any other's.", paths)
    elif len({c.printed for c in checks}) == 1 < len({c.expected for c in checks}):
        workings.remark("ambiguous", f"{message}, and do not change with the reading.", paths)
    else:
        for row in rows:
            row.depth_cm = row.given("reported_depth_cm") or row.depth_cm
        workings.remark("assumed", f"{message}: taken as the lab's calibration.", paths)
