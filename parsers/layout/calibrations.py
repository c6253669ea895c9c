"""A lab's own hydrometer calibrations: depth against reading, correction against temperature."""

import re

from parsers.layout.facts import Fact
from parsers.layout.roles import SEDIMENTATION_COLUMNS
from parsers.layout.settling_parts import in_celsius, in_cm
from parsers.layout.sheet import Sheet
from parsers.numbers import read_either
from schemas.raw import CalibrationPoint
from schemas.readings import Reading

_KINDS = {("reading", "depth"): "depth", ("temperature", "composite_correction"): "composite"}


def find_calibrations(sheet: Sheet) -> dict[str, list[CalibrationPoint]]:
    """Two-column tables among the unclaimed cells, by kind."""
    found: dict[str, list[CalibrationPoint]] = {}
    for (row, column), cell in sheet.cells.items():
        if cell.value is not None or sheet.is_claimed(row, column):
            continue
        first = SEDIMENTATION_COLUMNS.match(sheet.label(row, column).tags)
        if first not in ("reading", "temperature"):
            continue
        other = next((c for c in sheet.columns_of[row] if c > column), column)
        kind = _KINDS.get((first, SEDIMENTATION_COLUMNS.match(sheet.label(row, other).tags) or ""))
        points = _points(sheet, row, column, other, kind) if kind else []
        if kind and len(points) >= 2:
            found[kind] = points
            sheet.claim((row + down, c) for down in range(len(points) + 1) for c in (column, other))
    return found


def _points(sheet: Sheet, top: int, left: int, right: int, kind: str) -> list[CalibrationPoint]:
    points: list[CalibrationPoint] = []
    while True:
        row = top + 1 + len(points)
        first, second = sheet.quantity(row, left), sheet.quantity(row, right)
        if not first or not second:
            return points
        at, value = sheet.reading(row, left, first.value), sheet.reading(row, right, second.value)
        if kind == "depth":
            value = in_cm(value, sheet.label(top, right).tags)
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
