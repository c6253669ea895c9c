"""What goes back to the lab: for each file, every failed test with its cell, sum and remedy."""

import re
import textwrap
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from reports.findings import cells_of, flagged_readings, flags_by_test
from reports.output_file import replacing
from reports.safe_text import as_cell_text, one_line
from reports.selection import OF_TESTS, Row, Selection, rows_by_test, rows_of, sample_name
from reports.workbook import new_workbook

# A flag's own action speaks to the reviewer. These speak to the lab.
_REWEIGH = "Check these masses against the bench sheet. If they stand, repeat the test."
_WHICH = "Tell us which is right, the printed result or the readings, and send a corrected file."
_CHECK = "Check this against your records, and send a corrected file or tell us that it stands."
REQUESTS = {
    "closure_exceeded": "Check these masses against the bench sheet. If they stand, sieve again.",
    "wash_gain": _REWEIGH,
    "negative_mass": _REWEIGH,
    "cumulative_mass_falls": _REWEIGH,
    "curve_rises": "Check the sizes and percentages, and send a corrected file.",
    "passing_out_of_range": "Check the masses and corrections, and send a corrected file.",
    "reported_mass_differs": _WHICH,
    "reported_percent_differs": _WHICH,
    "reported_diameter_differs": _WHICH,
    "outside_specification": "Confirm the result, and keep what is left of the sample.",
    "reported_loss_differs": "Check how the loss was worked out.",
    "sample_too_small": "Tell us whether a larger sample can be tested.",
}
# Warnings about our reading or our settings, which the lab can do nothing about.
_OUR_OWN = ("reading_repaired", "assumption_made", "conflicting_results")
_MOST_CELLS = 24
_LINE_WIDTH = 96

# A held test stays with us: its fault may be our misreading.
_TESTS = """
    SELECT test_id, deliverable_id, sample_id, specimen, lab, project, place, decision FROM tests
    WHERE {} AND (decision = 'rejected' OR (decision IS NULL AND qc_status IN ('fail', 'warn')))
    ORDER BY path, test_number
"""
_FILES = """
    SELECT deliverable_id, file_name, status, message, test_count, received_at::DATE AS received_on
    FROM deliverables WHERE {} ORDER BY path
"""
_BROKEN_STAGES = f"FROM closure WHERE {OF_TESTS} AND NOT passed ORDER BY stage"
_REJECTIONS = f"""
    SELECT test_id, reviewer, reason FROM decisions
    WHERE {OF_TESTS} AND kind = 'reject' AND state = 'active'
"""


class Item(NamedTuple):
    sample: str
    verdict: str
    where: str
    finding: str
    cells: list[str]
    request: str


@dataclass
class Notice:
    file: Row
    tests: list[Row] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    name: str = ""  # for the notice's own file, without an extension

    @property
    def title(self) -> str:
        return f"QC notice for {one_line(self.file['file_name'])}"

    @property
    def facts(self) -> list[tuple[str, str]]:
        def named(fact: str) -> str:
            return one_line(", ".join(dict.fromkeys(t[fact] for t in self.tests if t[fact])))

        facts = {
            "Lab": named("lab"),
            "Project": named("project"),
            "Received": str(self.file["received_on"]),
            "Tests": f"{len(self.tests)} of {self.file['test_count']} in question"
            * bool(self.tests),
            "Reference": f"file {self.file['deliverable_id']}",
        }
        return [(label, text) for label, text in facts.items() if text]


def notices_for(db: DuckDBPyConnection, selection: Selection, warnings: bool) -> list[Notice]:
    """One for each file with something to send back."""
    where, parameters = selection.where()
    files = rows_of(db, _FILES.format(where), parameters) if selection.has_whole_files else []
    notices = {f["deliverable_id"]: Notice(f) for f in files or rows_of(db, _FILES.format("true"))}
    for file in files:
        if file["status"] == "rejected":
            request = "Send the file again, or in another format."
            item = Item("", "Not read", "", one_line(file["message"]), [], request)
            notices[file["deliverable_id"]].items.append(item)
    tests = rows_of(db, _TESTS.format(where), parameters)
    flags, readings = flags_by_test(db, tests), flagged_readings(db, tests)
    stages = rows_by_test(db, _BROKEN_STAGES, tests)
    rejections = rows_by_test(db, _REJECTIONS, tests)
    for test in tests:
        key = test["test_id"]
        # Of a rejected test that was also held, only the reviewer's word is sure.
        is_held = any(flag["severity"] == "review" for flag in flags[key])
        told = [flag for flag in flags[key] if not is_held and _is_for_lab(flag, warnings)]
        items = [_flag_item(test, flag, readings[key], stages[key]) for flag in told]
        items += [_rejection_item(test, rejection) for rejection in rejections[key]]
        if items:
            notices[test["deliverable_id"]].tests.append(test)
            notices[test["deliverable_id"]].items += items
    return _named([notice for notice in notices.values() if notice.items])


def _is_for_lab(flag: Row, warnings: bool) -> bool:
    if flag["severity"] == "warn":
        return warnings and flag["rule"] not in _OUR_OWN
    return flag["severity"] == "fail"


def _flag_item(test: Row, flag: Row, readings: dict[str, Row], broken_stages: list[Row]) -> Item:
    finding = flag["message"]
    for stage in broken_stages if flag["rule"] == "closure_exceeded" else ():
        if finding.startswith(f"Stage {stage['stage']} "):
            basis, recovered = (f"{stage[mass]:.7g}" for mass in ("basis_g", "recovered_g"))
            finding += f" Loss = 100 × ({basis} − {recovered}) / {basis}"
            finding += f" = {stage['loss_percent']:.5g} %."
    cells = [_cell(readings[path]) for path in cells_of(flag, readings)]
    if len(cells) > _MOST_CELLS:
        cells[_MOST_CELLS:] = [f"and {len(cells) - _MOST_CELLS} more"]
    verdict = "Failed" if flag["severity"] == "fail" else "Warning"
    where = one_line(flag["place"] or test["place"])
    request = REQUESTS.get(flag["rule"], _CHECK)
    return Item(sample_name(test), verdict, where, one_line(finding), cells, request)


def _cell(reading: Row) -> str:
    text = reading["repaired_to"] or reading["delivered_text"]
    if reading["corrected_text"]:
        text = f"{reading['corrected_text']}, as our reviewer reads it"
    where = f" ({reading['place']})" if reading["place"] else ""
    return one_line(f"{reading['name']}: {text}{where}")


def _rejection_item(test: Row, rejection: Row) -> Item:
    finding = one_line(f"Rejected by {rejection['reviewer']}: {rejection['reason']}")
    request = "Send a corrected result, or repeat the test."
    return Item(sample_name(test), "Rejected", one_line(test["place"]), finding, [], request)


def _named(notices: list[Notice]) -> list[Notice]:
    """After their files, with the deliverable's id where two would have one name."""
    for notice in notices:
        stem = re.sub(r"[^\w.-]+", "-", PurePath(notice.file["file_name"]).stem)
        notice.name = f"notice-{stem[:50].strip('.-')}"
    counts = Counter(notice.name.casefold() for notice in notices)
    for notice in notices:
        if counts[notice.name.casefold()] > 1:
            notice.name += f"-{notice.file['deliverable_id']}"
    return notices


def as_text(notice: Notice) -> str:
    def entry(label: str, text: str, indent: int = 0) -> list[str]:
        lead = f"{' ' * indent}{label + ':' * bool(label):<12}"
        tied = re.sub(r" (?=%|g\b|mm\b)", "\0", text)  # a unit stays with its number
        wrapped = textwrap.wrap(tied, _LINE_WIDTH - len(lead), break_on_hyphens=False)
        first, *rest = (line.replace("\0", " ") for line in wrapped)
        # Pasted into a spreadsheet, each line is a cell.
        return [lead + first, *(" " * len(lead) + as_cell_text(line) for line in rest)]

    lines = [notice.title, ""]
    lines += [line for label, text in notice.facts for line in entry(label, text)]
    for number, item in enumerate(notice.items, start=1):
        lines += ["", f"{number}. {item.verdict}{f': sample {item.sample}' * bool(item.sample)}"]
        parts = [("Where", item.where), ("Finding", item.finding)]
        parts += [("" if index else "Cells", cell) for index, cell in enumerate(item.cells)]
        parts += [("What to do", item.request)]
        lines += [line for label, text in parts if text for line in entry(label, text, 3)]
    return "\n".join(lines) + "\n"


def write_text(notice: Notice, out: Path) -> None:
    with replacing(out) as draft:
        draft.write_text(as_text(notice), encoding="utf-8")


def write_workbook(notice: Notice, out: Path) -> None:
    widths = {"Sample": 16, "Result": 10, "Where": 22, "Finding": 46, "Cells": 60}
    widths |= {"What to do": 32, "Lab’s reply": 28}
    with new_workbook(out) as workbook:
        sheet = workbook.book.add_worksheet("Notice")
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.hide_gridlines(2)
        for column, width in enumerate(widths.values()):
            sheet.set_column(column, column, width)
        workbook.write_row(sheet, 0, [notice.title], bold=True, font_size=14)
        for row, fact in enumerate(notice.facts, start=2):
            workbook.write_row(sheet, row, fact)
        top = len(notice.facts) + 3
        workbook.write_headings(sheet, top, list(widths))
        sheet.repeat_rows(top)
        for row, item in enumerate(notice.items, start=top + 1):
            values = ["\n".join(each) if isinstance(each, list) else each for each in item]
            workbook.write_row(sheet, row, [*values, None], text_wrap=True, valign="top", bottom=4)
