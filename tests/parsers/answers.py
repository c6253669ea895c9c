"""Reads bytes as the product does, and holds the result against known answers."""

import io
from zipfile import ZipFile

from pytest import approx

from fixtures.saving import zipped
from gradation.evaluate import evaluate
from parsers.deliverable import read_deliverable, read_grids
from schemas.options import ReadOptions
from schemas.qc_settings import QcSettings


def read(data, name="file", **options):
    return read_deliverable(name, _bytes(data), ReadOptions(**options))


def grids(data, **options):
    return list(read_grids("file", _bytes(data), ReadOptions(**options)))


def _bytes(data):
    return data.encode() if isinstance(data, str) else data


def rows_of(grid):
    """Each row that has text, with `|` between its cells."""
    widths = {row: column + 1 for row, column in sorted(grid.cells)}
    return [
        "|".join(grid.cells[row, c].text if (row, c) in grid.cells else "" for c in range(width))
        for row, width in widths.items()
    ]


def judged(test):
    return evaluate(test, QcSettings())


def curve(test):
    return {point.size_mm: point.percent_passing for point in judged(test).points}


def messages(test):
    return " ".join(flag.message for flag in judged(test).flags)


def assert_answers(found, answers, tolerance=0.15):
    """The same samples, curves and losses; and only a planted error keeps a test from passing."""
    assert (found.status, found.message) == ("loaded", None)
    assert [test.sample.sample_id for test in found.tests] == [a.sample_id for a in answers]
    for test, answer in zip(found.tests, answers, strict=True):
        result = judged(test)
        expected = ("fail",) if answer.error else ("pass", "warn")
        assert result.qc_status in expected, messages(test)
        sizes, passing = zip(*answer.points, strict=True)
        # A sieve's inch and metric openings differ by up to 2 %.
        assert [point.size_mm for point in result.points] == approx(sizes, rel=0.025)
        assert [point.percent_passing for point in result.points] == approx(passing, abs=tolerance)
        losses = [c.loss_percent for c in result.closures if c.loss_percent is not None]
        assert losses == approx(answer.losses, abs=0.001)


def with_part(package, name, change):
    """A workbook with one of its parts rewritten, or added."""
    with ZipFile(io.BytesIO(package)) as archive:
        parts = {part: archive.read(part) for part in archive.namelist()}
    return zipped(parts | {name: change(parts.get(name, b""))})
