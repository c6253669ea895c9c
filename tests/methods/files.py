"""Deliverables typed in a test, with `|` between cells, and saved the way a lab would save them."""

import csv
import datetime as dt
import io
import re
from dataclasses import dataclass

import openpyxl
from pytest import approx

from gradation.evaluate import evaluate
from parsers.deliverable import read_deliverable
from schemas.options import ReadOptions
from schemas.profile import Profile
from schemas.qc_settings import QcSettings

Curve = list[tuple[float, float]]


def _rows(text):
    return [[cell.strip() for cell in line.split("|")] for line in text.strip("\n").splitlines()]


def as_csv(text, delimiter=",", encoding="utf-8"):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(_rows(text))
    return out.getvalue().encode(encoding)


def _as_excel_takes_it(text):
    if re.fullmatch(r"[-+]?\d*\.?\d+", text):
        return float(text)
    if re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d)?", text):
        return dt.datetime.fromisoformat(text)
    if re.fullmatch(r"\d+:\d\d(:\d\d)?", text):
        hours, minutes, seconds = [*map(int, text.split(":")), 0][:3]
        if hours < 24:
            return dt.time(hours, minutes, seconds)
        return dt.timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return text or None


def as_workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row in _rows(text):
            sheet.append([_as_excel_takes_it(cell) for cell in row])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def judged(data, **profile):
    """Each test of a file, with its result."""
    options = ReadOptions(profiles=[Profile(match_path="*", **profile)] if profile else [])
    name = "delivery.xlsx" if data.startswith(b"PK") else "delivery.csv"
    found = read_deliverable(name, data, options)
    assert found.status == "loaded" and not found.unread, found.message
    return [(test, evaluate(test, QcSettings())) for test in found.tests]


def curve_of(result) -> Curve:
    return [(p.size_mm, p.percent_passing) for p in result.points if p.percent_passing is not None]


def assert_same_curve(found: Curve, expected: Curve, points=0.02):
    """Sizes to 0.5 %, which covers the choice of a table of viscosities."""
    expected = sorted(expected, reverse=True)
    assert [size for size, _ in found] == approx([size for size, _ in expected], rel=0.005)
    assert [share for _, share in found] == approx([share for _, share in expected], abs=points)


def said(result):
    return " ".join(f"{flag.rule}: {flag.message}" for flag in result.flags)


@dataclass(frozen=True)
class Delivery:
    """A file of one test, and what must come of it."""

    data: bytes
    sample_id: str
    curve: Curve
    losses: tuple[float, ...] = ()  # of the stages whose closure can be checked
    warnings: tuple[str, ...] = ()
    points: float = 0.02
