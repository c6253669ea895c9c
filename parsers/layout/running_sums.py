"""Telling cumulative figures from individual ones, where the heading does not."""

from itertools import pairwise

from parsers.layout.arithmetic import shape_of
from parsers.layout.parts import Part, Row
from schemas.raw import Note


def recognise_cumulative(part: Part, known_g: list[float]) -> None:
    """Columns headed only `retained` that never fall may be running sums."""
    sieves = [row for row in part.rows if row.size_mm]
    for single, running in (
        ("mass_retained", "mass_cumulative"),
        ("percent_retained", "percent_cumulative"),
    ):
        values = [row.values[single].value for row in sieves if single in row.values]
        if any(role in row.values for row in sieves for role in (running, "gross")):
            continue
        if part.by_profile or len(set(values)) < 3 or shape_of(values) != "rising":
            continue
        wholes = known_g if single == "mass_retained" else [100.0]
        whole = max(wholes, default=_whole_by_print(sieves) if single == "mass_retained" else None)
        if whole is not None and values[-1] <= 1.02 * whole and sum(values) > 1.25 * whole:
            for row in part.rows:
                if single in row.values:
                    row.values[running] = row.values.pop(single)
            message = f"The {single.replace('_', ' ')} fits the sheet only as a running sum."
            part.notes.append(Note(kind="remark", message=message, place=part.place))
        elif whole is None and len(set(values)) >= 6 and values[-2] > 0.85 * values[-1]:
            message = (
                "The masses rise from sieve to sieve and may be cumulative; a profile settles "
                'it under [columns], with "mass_retained" or "mass_cumulative".'
            )
            part.notes.append(Note(kind="ambiguous", message=message, place=part.place))


def _whole_by_print(sieves: list[Row]) -> float | None:
    """The whole, if the printed percentages are proportional to the masses as they stand."""
    wholes = [
        100 * row.values["mass_retained"].value / (100 - row.values["percent_passing"].value)
        for row in sieves
        if {"mass_retained", "percent_passing"} <= row.values.keys()
        and row.values["percent_passing"].value < 90
    ]
    steady = len(wholes) >= 3 and all(abs(a - b) <= 0.06 * b for a, b in pairwise(wholes))
    return wholes[-1] if steady else None


def settle_pan(part: Part, known_g: list[float]) -> None:
    """In a cumulative column the pan may stand alone: the sheet's totals tell which."""
    running = [
        r.values["mass_cumulative"].value
        for r in part.rows
        if r.size_mm and "mass_cumulative" in r.values
    ]
    for row in part.rows:
        pan = row.values.get("mass_cumulative")
        if row.size_mm or not pan or not running or row.net_g is not None:
            continue
        alone = pan.value < 0.98 * running[-1]
        if known_g and not alone:
            both = (running[-1] + pan.value, pan.value)
            misses = [min(abs(mass - known) for known in known_g) for mass in both]
            alone = misses[0] < misses[1]
        if alone:
            row.values["mass_retained"] = row.values.pop("mass_cumulative")
