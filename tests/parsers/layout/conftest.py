"""Reads a sheet typed in a test, with `|` between cells and `===` between sheets or pages."""

from types import SimpleNamespace

import pytest

from gradation.evaluate import evaluate
from parsers.layout.reader import read_layout
from parsers.media.cells import text_cell
from parsers.numbers import assign_values
from schemas.grid import Grid
from schemas.options import ReadOptions
from schemas.profile import Profile
from schemas.qc_settings import QcSettings


def _grid(text, number, medium, profile):
    paged = medium in ("pdf", "scan")
    grid = Grid(medium, page=number if paged else None, sheet=None if paged else f"Sheet{number}")
    for row, line in enumerate(text.strip("\n").splitlines()):
        for column, cell in enumerate(line.split("|")):
            if filled := text_cell(cell):
                grid.cells[row, column] = filled
    assign_values(grid, profile.decimal_mark)
    return grid


def _judged(raw):
    result = evaluate(raw, QcSettings())
    return SimpleNamespace(
        raw=raw,
        sample_id=raw.sample.sample_id,
        status=result.qc_status,
        accepted=result.qc_status in ("pass", "warn"),
        sizes=[p.size_mm for p in result.points if p.percent_passing is not None],
        passing=[p.percent_passing for p in result.points if p.percent_passing is not None],
        losses=[c.loss_percent for c in result.closures if c.loss_percent is not None],
        messages=" ".join(flag.message for flag in result.flags),
    )


@pytest.fixture
def read():
    def _read(text, medium="workbook", vocabularies=(), **profile):
        chosen = Profile(**profile)
        grids = [_grid(t, n, medium, chosen) for n, t in enumerate(text.split("==="), start=1)]
        found = read_layout(grids, chosen, ReadOptions(vocabularies=list(vocabularies)))
        return SimpleNamespace(
            tests=[_judged(raw) for raw in found.tests],
            unread=" ".join(each.reason for each in found.unread),
            explanation="\n".join(found.explanation),
        )

    return _read
