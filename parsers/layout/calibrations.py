"""A lab's own hydrometer calibrations: depth against reading, correction against temperature."""

import re

from gradation.stokes import SCALE_ENDS, effective_depth_cm
from parsers.layout.facts import Fact
from parsers.layout.settling_parts import in_celsius, in_cm
from parsers.layout.settling_roles import CALIBRATION_KINDS, role_of
from parsers.layout.settling_words import DEEPEST_CM, depth_line
from parsers.layout.sheet import Sheet
from parsers.numbers import read_either
from schemas.raw import CalibrationPoint
from schemas.readings import Reading

_WIDEST_COLUMNS = 4


def find_calibrations(sheet: Sheet) -> dict[str, list[CalibrationPoint]]:
    """Two-column tables among the unclaimed cells, by kind; a second of one kind is `rival`."""
    found = {"depth": line} if (line := depth_line(sheet)) else {}
    for (row, column), cell in sheet.cells.items():
        if cell.value is not None or sheet.is_claimed(row, column):
            continue
        under = sheet.cells.get((row + 2, column))
        if under is None or under.value is None:
            continue
        other = next((c for c in sheet.columns_of[row] if c > column), None)
        if other is None or sheet.cells[row, other].value is not None:
            continue
        for left, right in ((column, other), (other, column)):
            kind = CALIBRATION_KINDS.get((_role(sheet, row, left), _role(sheet, row, right)))
            points = _points(sheet, row, left, right, kind) if kind else []
            if kind and len(points) >= 2 and _stands_alone(sheet, row, column):
                if _is_labs_own(kind, points):
                    found["rival" if kind in found else kind] = points
                sheet.claim((row + n, c) for n in range(len(points) + 1) for c in (left, right))
    return found


def _stands_alone(sheet: Sheet, row: int, column: int) -> bool:
    """Not two columns of a wide table of readings."""
    left = right = column
    while (row, left - 1) in sheet.cells and not sheet.is_claimed(row, left - 1):
        left -= 1
    while (row, right + 1) in sheet.cells and not sheet.is_claimed(row, right + 1):
        right += 1
    return right - left < _WIDEST_COLUMNS


def _is_labs_own(kind: str, points: list[CalibrationPoint]) -> bool:
    """Workbooks carry the standard look-up tables too, for either hydrometer."""
    table = sorted((point.at.value, point.value.value) for point in points)
    if kind == "composite":  # it falls as the water warms; a temperature correction rises
        return table[-1][1] <= max(table[0][1], 0)
    if table[-1][0] < 1.1:
        table = [(1000 * (reading - 1), depth_cm) for reading, depth_cm in table]
    return not any(
        all(abs(effective_depth_cm(standard, at) - depth_cm) < 0.1 for at, depth_cm in table)
        for standard in SCALE_ENDS
    )


def _role(sheet: Sheet, row: int, column: int) -> str | None:
    return role_of(sheet.cells[row, column].text, sheet.label(row, column).tags)


def _points(sheet: Sheet, top: int, left: int, right: int, kind: str) -> list[CalibrationPoint]:
    points: list[CalibrationPoint] = []
    has_unit_row = not sheet.quantity(top + 1, left)
    while True:
        row = top + 1 + has_unit_row + len(points)
        first, second = sheet.quantity(row, left), sheet.quantity(row, right)
        if not first or not second:
            return points
        at, value = sheet.reading(row, left, first.value), sheet.reading(row, right, second.value)
        if kind == "depth":
            in_mm = value.value > DEEPEST_CM
            value = in_cm(value, frozenset({"mm"}) if in_mm else sheet.label(top, right).tags)
        else:
            at = in_celsius(at, sheet.label(top, left).tags)
        points.append(CalibrationPoint(at=at, value=value))


def composite_points(facts: list[Fact]) -> list[CalibrationPoint]:
    """From labels such as `Composite correction at 18 °C`."""
    points = []
    for fact in facts:
        match = re.search(r"(\d\d(?:[.,]\d)?) ?[°º]? ?[CF]\b", fact.label)
        degrees = read_either(match[1]) if match else None
        if fact.name == "composite_correction" and fact.number and degrees:
            at = Reading(text=fact.label, place=fact.place, value=degrees.value)
            points.append(CalibrationPoint(at=in_celsius(at, fact.tags), value=fact.number))
    return points if len(points) >= 2 else []
