"""Every file gets a status and a reason, and an archive's good members still load."""

import io
import zipfile
from random import Random

import pytest
from reportlab.pdfgen.canvas import Canvas

from fixtures.saving import zipped
from fixtures.workbooks import to_ods, to_xls
from fixtures.writers import to_pdf
from tests.parsers.answers import assert_answers, read, with_part
from tests.parsers.bench_sheet import ANSWERS, CSV, SHEETS, XLSX

OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
NOISE = Random(1).randbytes(3000)


def locked_pdf():
    output = io.BytesIO()
    canvas = Canvas(output, encrypt="password")
    canvas.drawString(100, 100, "No. 4   12.5")
    canvas.save()
    return output.getvalue()


def locked_zip():
    data = bytearray(zipped({"a.csv": CSV.encode()}))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    return bytes(data)


def garbled_pdf():
    data = to_pdf(SHEETS)
    at = data.index(b"endstream") - 40
    return data[:at] + b"AAAAA" + data[at + 5 :]


def half(data):
    return data[: len(data) // 2]


BAD = {
    "empty.csv": (b"", "rejected", "empty"),
    "blank.txt": (b"\xef\xbb\xbf \r\n", "rejected", "empty"),
    "cut.xlsx": (half(XLSX), "rejected", "cut short"),
    "cut.ods": (half(to_ods(SHEETS)), "rejected", "cut short"),
    "cut.xls": (half(to_xls(SHEETS)), "rejected", "cut short"),
    "cut.pdf": (half(to_pdf(SHEETS)), "rejected", "cut short"),
    "cut.csv": (CSV.encode("utf-16")[:-1], "rejected", "cut short"),
    "cut.xml": (b'<Diggs xmlns="d"><project>', "rejected", "cut short"),
    "cut-sheet.xlsx": (with_part(XLSX, "xl/worksheets/sheet1.xml", half), "rejected", "damaged"),
    "garbled.pdf": (garbled_pdf(), "rejected", "page 1 is damaged"),
    "noise.xlsx": (NOISE, "rejected", "damaged"),
    "locked.pdf": (locked_pdf(), "rejected", "encrypted"),
    "locked.xlsx": (OLE + "EncryptedPackage\0".encode("utf-16-le"), "rejected", "encrypted"),
    "locked.zip": (locked_zip(), "rejected", "encrypted"),
    "program.exe": (b"MZ" + NOISE, "skipped", "not a workbook"),
    "letter.docx": (zipped({"[Content_Types].xml": b"<a/>"}), "skipped", "save it as PDF"),
    "letter.doc": (OLE + "WordDocument\0".encode("utf-16-le"), "skipped", "save it as PDF"),
    "results.7z": (b"7z\xbc\xaf" + NOISE, "skipped", "send a zip"),
    "notes.json": (b'{"size": 2}', "skipped", "JSON"),
    "map.kml": (b'<?xml version="1.0"?><kml/>', "skipped", "neither DIGGS"),
    "invoice.csv": (b"Item,Price\nBags,12.50\nCourier,40.00\n", "no_data", "no particle-size"),
    "nothing.zip": (zipped({}), "no_data", "no particle-size"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_gets_a_status_and_its_cause(name):
    data, status, cause = BAD[name]
    found = read(data, name)
    assert (found.status, found.tests) == (status, []) and cause in found.message


def test_a_table_that_is_not_read_is_reported_beside_one_that_is():
    unexplained = b"2,10\n1,20\n0.5,30\n0.25,35\n"
    found = read(zipped({"a.csv": CSV.encode(), "b.csv": b"Size (mm),B1\n" + unexplained}))
    assert (found.status, len(found.tests)) == ("loaded", 1) and "b.csv" in found.message


def test_members_of_nested_archives_keep_their_names():
    found = read(zipped({"a.csv": CSV.encode(), "May/inner.zip": zipped({"b.xlsx": XLSX})}))
    assert_answers(found, ANSWERS * 2)
    assert [test.place.member for test in found.tests] == ["May/inner.zip/b.xlsx", "a.csv"]
    assert len({test.key for test in found.tests}) == 2


def test_a_broken_member_costs_only_itself():
    members = {"a.xlsx": half(XLSX), "b.xlsx": XLSX, "c.exe": NOISE, "__MACOSX/._b.xlsx": NOISE}
    found = read(zipped(members | {"~$b.xlsx": NOISE}))
    assert (found.status, len(found.tests)) == ("loaded", 1)
    assert [each.place.member for each in found.unread] == ["a.xlsx"]


@pytest.mark.parametrize("path", ["../../a.csv", "/a.csv", "..\\..\\a.csv"])
def test_a_members_path_goes_nowhere(path, tmp_path, monkeypatch):
    (inbox := tmp_path / "x" / "y").mkdir(parents=True)
    monkeypatch.chdir(inbox)
    [test] = read(zipped({path: CSV.encode()})).tests
    assert test.place.member == "a.csv" and not list(tmp_path.rglob("*.csv"))


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_two_members_of_one_name_are_both_read():
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("a.csv", CSV)
        archive.writestr("a.csv", CSV.replace("Sø-08", "B2"))
    assert [test.sample.sample_id for test in read(output.getvalue()).tests] == ["Sø-08", "B2"]


def test_an_id_is_split_by_the_pattern():
    pattern = r"(?P<site>\w+)-(?P<number>\d+)(?P<part>[a-z])?"
    [test] = read(CSV, sample_id_pattern=pattern).tests
    assert test.sample.id_parts == {"site": "Sø", "number": "08"}
