"""The template, filled in with openpyxl as a lab would with Excel."""

import datetime as dt
import io

import openpyxl
import pytest
from pytest import approx
from typer.testing import CliRunner

from parsers.template import blank_workbook
from pipelines.cli import app
from tests.parsers.answers import curve, judged, messages, read

WHOLE = {"Initial dry mass (g)": 500, "3/8 in.": 0, "No. 4": 50, "No. 10": 100, "No. 20": 75}
WHOLE |= {"No. 40": 75, "No. 60": 50, "No. 100": 25, "No. 140": 15, "No. 200": 10, "Pan": 98}
PASSING = [100] * 6 + [90, 70, 55, 40, 30, 25, 22, 20]
SECTIONS = {"Whole": ("whole", "hydrometer"), "Split": ("whole", "split", "hydrometer")}


def filled(*samples, form="Whole", sieves="astm"):
    """Each sample is its title block's entries, and those of the named sections."""
    book = openpyxl.load_workbook(io.BytesIO(blank_workbook(sieves)))
    sheets = [book[form], *(book.copy_worksheet(book[form]) for _ in samples[1:])]
    for sheet, sample in zip(sheets, samples, strict=True):
        sections = [sample, *(sample.get(name, {}) for name in SECTIONS[form])]
        for label, *cells in sheet.iter_rows():
            if label.value is None:
                sections.pop(0)
            elif (entry := sections[0].get(label.value)) is not None:
                values = entry if isinstance(entry, tuple) else [entry]
                for cell, value in zip(cells, values, strict=False):
                    cell.value = value
    output = io.BytesIO()
    book.save(output)
    return read(output.getvalue())


@pytest.mark.parametrize("sieves", ["astm", "iso"])
def test_the_command_writes_a_workbook_with_no_test_in_it(tmp_path, sieves):
    out = tmp_path / "new" / "form.xlsx"
    result = CliRunner().invoke(app, ["template", "--out", str(out), "--sieves", sieves])
    assert result.exit_code == 0
    assert read(out.read_bytes()).status == "no_data"


@pytest.mark.parametrize("name", ["filled.xlsx", "form.csv"])
def test_the_command_overwrites_nothing_and_writes_only_xlsx(tmp_path, name):
    (tmp_path / "filled.xlsx").write_text("a lab's work")
    assert CliRunner().invoke(app, ["template", "--out", str(tmp_path / name)]).exit_code == 2
    assert [file.read_text() for file in tmp_path.iterdir()] == ["a lab's work"]


def test_a_sieving_with_its_facts():
    facts = {"Sample ID": "007", "Project": "Mill Weir", "Laboratory": "North", "Boring": "B-2"}
    facts |= {"Depth (m)": 1.5, "Date tested": dt.date(2024, 3, 4), "Tested by": "AB"}
    found = filled(facts | {"Liquid limit": "30", "Plastic limit": "18", "whole": WHOLE})
    [test] = found.tests
    assert found.message is None
    assert list(curve(test).values()) == approx(PASSING)
    result, sample = judged(test), test.sample
    assert [closure.loss_percent for closure in result.closures] == approx([0.4])
    assert result.qc_status == "pass", messages(test)
    assert (sample.sample_id, sample.project, sample.lab) == ("007", "Mill Weir", "North")
    assert (sample.boring, sample.depth_top.value, sample.depth_unit) == ("B-2", 1.5, "m")
    assert (sample.tested_on, sample.operator) == (dt.date(2024, 3, 4), "AB")
    assert (sample.liquid_limit.value, sample.plastic_limit.value) == (30, 18)


def test_a_split_and_washed_sample():
    whole = {"Initial dry mass (g)": 20000, "63 mm": 0, "37.5 mm": 2000, "20 mm": 3000}
    whole |= {"10 mm": 3000, "6.3 mm": 2000, "Pan": 10000}
    split = {"Initial dry mass (g)": 500, "Dry mass after washing (g)": 400, "2 mm": 100}
    split |= {"0.63 mm": 100, "0.2 mm": 100, "0.063 mm": 90, "Pan": 8}
    sample = {"Sample ID": "A1", "whole": whole, "split": split}
    [test] = filled(sample, form="Split", sieves="iso").tests
    expected = {63: 100, 37.5: 90, 20: 75, 10: 60, 6.3: 50, 2: 40, 0.63: 30, 0.2: 20, 0.063: 11}
    assert curve(test) == approx(expected)
    assert [closure.loss_percent for closure in judged(test).closures] == approx([0, 0.5])
    assert judged(test).qc_status == "pass", messages(test)


def test_a_hydrometer_run_joins_the_sieving():
    run = {"Hydrometer type": "152H", "Specific gravity": 2.65}
    run |= {"Oven-dry mass of specimen (g)": 50, "Percent passing the split sieve": 20}
    run |= {2: (45, 20, 5), 30: (30, 20, 5), 1440: (15, 20, 5)}
    [test] = filled({"Sample ID": "A1", "whole": WHOLE, "hydrometer": run}).tests
    assert list(curve(test).values()) == approx([*PASSING, 16, 10, 4])
    assert judged(test).qc_status == "pass", messages(test)


def test_a_hydrometer_run_alone():
    run = {"Hydrometer type": "152H", "Specific gravity": 2.65}
    run |= {"Oven-dry mass of specimen (g)": 50, "Percent passing the split sieve": 100}
    run |= {2: (45, 20, 5), 30: (30, 20, 5), 1440: (15, 20, 5)}
    [test] = filled({"Sample ID": "A1", "hydrometer": run}).tests
    assert (test.sample.sample_id, list(curve(test).values())) == ("A1", approx([80, 50, 20]))


def test_a_copy_of_the_sheet_for_each_sample():
    lossy = WHOLE | {"Pan": 90}
    found = filled({"Sample ID": "A1", "whole": WHOLE}, {"Sample ID": "A2", "whole": lossy}, {})
    verdicts = [(test.sample.sample_id, judged(test).qc_status) for test in found.tests]
    assert (verdicts, found.message) == ([("A1", "pass"), ("A2", "fail")], None)
