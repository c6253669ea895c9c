"""Warehouses that several modules read. A test that changes one takes a copy."""

import shutil
from pathlib import Path

import pytest

from schemas.deliverable import Deliverable, Unread
from schemas.place import Place
from schemas.qc_settings import QcSettings
from tests.gradation.sheets import hydrometer, raw
from tests.reports.stock import HOSTILE, sieved, stock


@pytest.fixture(scope="session")
def morning(tmp_path_factory):
    """A night's deliveries, with a test of every status and files that were not read."""
    held = sieved("H-1", pan=40, lab="North Lab", project="Weir")
    held.stages[0].pan[0].retained.net.doubt = "it was read as “40” or “50”"
    warned = sieved("W-1", lab="South Lab", project="Weir")
    warned.stages[0].reported_loss_percent = warned.stages[0].portion.dry.net.model_copy(
        update={"text": "4", "value": 4, "place": Place(sheet="Sieve", row=30, column=1)}
    )
    told = {
        "particle_shape": "angular",
        "particle_hardness": "hard and durable",
        "dispersion_device": "apparatus A",
        "dispersion_period": "1 min",
    }
    unread = Unread(place=Place(sheet="Extra", row=2, column=0), reason="the sizes have no unit")
    north = [
        sieved("P-1", lab="North Lab", project="Dam", boring="B-1", depth_top=10, depth_unit="ft"),
        sieved("F-1", pan=40, lab="North Lab", project="Dam"),
        held,
    ]
    files = {
        "north.xlsx": Deliverable(status="loaded", tests=north, unread=[unread]),
        "south.xlsx": [
            warned,
            sieved("F-2", pan=60, lab="South Lab", project="Weir"),
            raw(hydrometer(), sample_id="P-2", lab="South Lab", project="Weir", **told),
            raw(hydrometer(specific_gravity=None), sample_id="H-2", lab="South Lab"),
        ],
        "north again.xlsx": north[:1],
        "torn.pdf": Deliverable(status="rejected", message="the file is cut short"),
    }
    bands = [{"size_mm": 2, "min_percent": 60}, {"size_mm": 0.075, "max_percent": 15}]
    settings = QcSettings(envelopes=[{"name": "Filter", "project": "Dam", "bands": bands}])
    return stock(tmp_path_factory.mktemp("morning") / "warehouse.duckdb", files, settings)


@pytest.fixture
def warehouse(morning, tmp_path):
    """A copy, at a path that a shell must quote."""
    return Path(shutil.copy(morning, tmp_path / "lab's results.duckdb"))


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """Each hostile text in every field, of one test that passes and one that fails."""
    fields = ("lab", "project", "boring", "specimen", "description", "remarks", "standard")
    files = {}
    for number, text in enumerate(HOSTILE):
        tests = [sieved(text, pan, **dict.fromkeys(fields, text)) for pan in (50, 40)]
        for test in tests:
            test.stages[0].sieves[0].label.text = text
        name = text.replace("/", "")
        files[f"{name}.xlsx"] = tests
        files[f"{name}{number}.pdf"] = Deliverable(status="rejected", message=text)
    return stock(tmp_path_factory.mktemp("hostile") / "warehouse.duckdb", files)
