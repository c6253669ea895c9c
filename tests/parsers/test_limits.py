"""Small files that would unfold into huge ones, each read in a process with capped resources."""

import io
import json
import struct
import subprocess
import sys
from pathlib import Path

import pypdfium2 as pdfium
import pytest

from fixtures.layouts.model import Sheet
from fixtures.saving import zipped
from fixtures.workbooks import to_ods, to_xls
from schemas.options import Limits
from tests.parsers.answers import read, with_part
from tests.parsers.bench_sheet import CSV, SHEETS, XLSX

SHEET = "xl/worksheets/sheet1.xml"
READ_CAPPED = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (600_000_000, 600_000_000))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from parsers.deliverable import read_deliverable
from schemas.options import ReadOptions
found = read_deliverable("file", sys.stdin.buffer.read(), ReadOptions())
print(json.dumps([found.status, found.message or "", found.model_dump_json()]))
"""
ENTITIES = '<!DOCTYPE x [<!ENTITY e0 "ha">{}]>'.format(
    "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
)


def read_capped(data):
    command = [sys.executable, "-c", READ_CAPPED]
    done = subprocess.run(command, input=data, capture_output=True, cwd=Path(__file__).parents[2])
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


def declaring(archive, name, size):
    """The archive with a member's unpacked size altered in its directory."""
    at = archive.rindex(name.encode()) - 22
    return archive[:at] + struct.pack("<I", size) + archive[at + 4 :]


def replaced(package, part, old, new):
    def change(xml):
        assert old in xml
        return xml.replace(old, new, 1)

    return with_part(package, part, change)


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)} if depth > 1 else {"a.csv": CSV.encode()})


def pages(count):
    output = io.BytesIO()
    with pdfium.PdfDocument.new() as document:
        for _ in range(count):
            document.new_page(100, 100).close()
        document.save(output)
    return output.getvalue()


def far_xlsx_cell():
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    return replaced(XLSX, SHEET, b"</sheetData>", far)


def repeated_ods_cells():
    row = b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
    row += b'table:number-columns-repeated="16000" '
    return replaced(to_ods(SHEETS), "content.xml", b"<table:table-row><table:table-cell ", row)


def understated_part():
    padded = with_part(XLSX, "xl/sharedStrings.xml", lambda xml: xml + b" " * 60_000_000)
    return declaring(padded, "xl/sharedStrings.xml", 1000)


def entities_in(package, part):
    return with_part(package, part, lambda xml: xml.replace(b"?>", b"?>" + ENTITIES.encode(), 1))


REFUSED = {
    "a far cell in xlsx": (far_xlsx_cell, "XFD1048576"),
    "a far cell in xls": (
        lambda: to_xls([Sheet("S", [["a"], *[[]] * 65_000, [""] * 255 + ["z"]])]),
        "limits.cells",
    ),
    "repeated cells in ods": (repeated_ods_cells, "limits.cells"),
    "commas": (lambda: b"1,2,3\n" * 2_000_000, "limits.cells"),
    "AGS fields": (lambda: b'"GROUP","GRAT"\n"HEADING","A"\n' + b"," * 6_000_000, "limits.cells"),
    "XML elements": (lambda: b"<Diggs>" + b"<a/>" * 6_000_000, "limits.cells"),
    "HTML spans": (lambda: b"<table>" + b"<tr><td colspan=999>1" * 6000, "limits.cells"),
    "pages": (lambda: pages(2001), "limits.pages"),
    "a huge member": (lambda: declaring(zipped({"a.csv": b"1"}), "a.csv", 4 * 10**9), "unpacked"),
    "a huge part": (lambda: declaring(XLSX, SHEET, 4 * 10**9), "limits.unpacked_mb"),
    "an understated part": (understated_part, "sharedStrings.xml"),
    "nested archives": (lambda: nested(4), "limits.archive_depth"),
    "members": (lambda: zipped({f"{n}": b"" for n in range(20_001)}), "limits.archive_members"),
    "entities in DIGGS": (lambda: f"{ENTITIES}<Diggs>&e10;</Diggs>".encode(), "entities"),
    "entities in ods": (lambda: entities_in(to_ods(SHEETS), "content.xml"), "entities"),
    "entities in xlsx styles": (lambda: entities_in(XLSX, "xl/styles.xml"), "entities"),
}
SURVIVED = {
    "a merge of the whole sheet": lambda: replaced(
        XLSX,
        SHEET,
        b"</sheetData>",
        b'</sheetData><mergeCells><mergeCell ref="C1:XFD1048576"/></mergeCells>',
    ),
    "an overstated dimension": lambda: replaced(XLSX, SHEET, b'"A1:B10"', b'"A1:XFD1048576"'),
    "an overstated count of strings": lambda: replaced(
        XLSX, "xl/sharedStrings.xml", b'uniqueCount="', b'uniqueCount="40000000'
    ),
    "empty repeated rows in ods": lambda: replaced(
        to_ods(SHEETS),
        "content.xml",
        b"</table:table>",
        b'<table:table-row table:number-rows-repeated="1048000"><table:table-cell '
        b'table:number-columns-repeated="16384"/></table:table-row></table:table>',
    ),
    "a long run of spaces": lambda: (CSV + "a" + "\u2003" * 100_000 + "b\n").encode(),
    "three archives deep": lambda: nested(3),
}


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_within_the_caps(name):
    make, cause = REFUSED[name]
    status, message, _ = read_capped(make())
    assert status == "rejected" and cause in message


@pytest.mark.parametrize("name", SURVIVED)
def test_it_loads_within_the_caps(name):
    assert read_capped(SURVIVED[name]())[:2] == ["loaded", ""]


def test_an_entity_in_a_cell_is_not_expanded():
    data = replaced(
        entities_in(XLSX, "xl/sharedStrings.xml"), "xl/sharedStrings.xml", b"-08", b"&e10;"
    )
    assert "haha" not in read_capped(data)[2]


def test_an_outside_entity_is_not_fetched(tmp_path):
    (other := tmp_path / "other.txt").write_text("private words")
    found = read(f'<!DOCTYPE x [<!ENTITY e SYSTEM "{other.as_uri()}">]><Diggs>&e;</Diggs>')
    assert found.status == "rejected" and "private" not in found.model_dump_json()


@pytest.mark.parametrize(
    ("data", "setting", "enough", "too_little"),
    [
        (XLSX, "file_mb", 0.01, 0.001),
        (XLSX, "cells", 20, 17),
        (zipped({"a.xlsx": XLSX, "b.xlsx": XLSX}), "cells", 40, 35),
        (zipped({"a.csv": CSV.encode(), "b.csv": CSV.encode()}), "archive_members", 2, 1),
        (nested(2), "archive_depth", 2, 1),
    ],
    ids=["size", "cells", "cells of all members", "members", "depth"],
)
def test_a_limit_is_a_setting(data, setting, enough, too_little):
    assert read(data, limits=Limits(**{setting: enough})).status == "loaded"
    refused = read(data, limits=Limits(**{setting: too_little}))
    assert (refused.status, refused.tests) == ("rejected", [])
    assert f"limits.{setting}" in refused.message
