"""Warehouses stocked with raw tests directly, so that a test can say exactly what is in one."""

import io
from contextlib import redirect_stderr, redirect_stdout
from types import SimpleNamespace

import pytest
from typer.main import get_command

from gradation.across import fingerprint_of
from gradation.evaluate import evaluate
from parsers.deliverable import read_deliverable
from pipelines.cli import app
from schemas.deliverable import Deliverable
from schemas.options import ReadOptions
from schemas.place import Place
from schemas.qc_settings import QcSettings
from schemas.readings import iter_written
from tests.gradation.sheets import raw, stage
from warehouse.connection import reading, writing
from warehouse.format import utc_now
from warehouse.frames import frames_of
from warehouse.ledger import Arrival
from warehouse.load import Load
from warehouse.rows import Rows, digest, id_of_test

_COMMAND = get_command(app)  # Typer's own runner would build it again for every call
SIZES = [4.75, 2, 0.425, 0.075]
PASSING = [90, 70, 30, 10]  # of `sieved`: 50, 100, 200 and 100 g out of 500 g
HOSTILE = [
    "<script>alert(1)</script>",
    "=1+1",
    "</script><img src=x onerror=alert(1)>",
    "@SUM(A1)",
    "-2+3",
    '$\\frac{$ {{7*7}} [red]"a",\x27b\x27',
]


def sieved(sample_id, pan=50, **sample):
    """Closes with 50 g in the pan, and loses 2 % with 40 g."""
    test = raw(stage(SIZES, [50, 100, 200, 100], dry=500, pan=pan), sample_id=sample_id, **sample)
    for row, (_, written) in enumerate(iter_written(test)):
        written.place = Place(sheet="Sieve", row=row, column=1)
    return test


def stock(warehouse, files, settings=None):
    """One run. `files` maps a path to its tests, to its bytes or to a whole Deliverable."""
    settings, rows, arrivals = settings or QcSettings(), Rows(), []
    for path, read in files.items():
        if isinstance(read, bytes):
            read = read_deliverable(path, read, ReadOptions())
        elif not isinstance(read, Deliverable):
            read = Deliverable(status="loaded", tests=read)
        content_id = digest(path, read.model_dump_json())
        for number, test in enumerate(read.tests, start=1):
            test = test.model_copy(update={"key": str(number)}, deep=True)
            result = evaluate(test, settings)
            fingerprint = fingerprint_of(test, result, id_of_test(content_id, test), path)
            rows.add_raw_test(content_id, number, test)
            rows.add_verdict(test, result, fingerprint, settings)
        rows.add_content(content_id, read, None)
        name = path.rpartition("/")[2]
        arrivals.append(Arrival(f"/inbox/{path}", name, content_id, None, 1, "", utc_now()))
    with writing(warehouse) as db:
        load = Load(db, settings)
        load.add_deliveries(arrivals)
        load.insert(frames_of(rows))
        load.record_run("ingest", utc_now(), "0", "{}", [], {}, {})
    return warehouse


def run(warehouse, *words, exit_code=0):
    """With no warehouse, the words or the folder must give one."""
    words += ("--warehouse", warehouse) if warehouse else ()
    out, errors = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(errors), pytest.raises(SystemExit) as stop:
        _COMMAND.main([*map(str, words)], "sievehouse")
    assert stop.value.code == exit_code, out.getvalue() + errors.getvalue()
    return SimpleNamespace(stdout=out.getvalue(), stderr=errors.getvalue())


def rows(warehouse, sql):
    with reading(warehouse) as db:
        return db.execute(sql).fetchall()
