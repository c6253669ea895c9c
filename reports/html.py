"""The QC report: one HTML file that holds its data, script, style and pictures."""

import base64
import hashlib
import json
from importlib.resources import files
from pathlib import Path

import jinja2
from duckdb import DuckDBPyConnection

from reports.output_file import extension_of, replacing
from reports.page_data import page_data
from reports.selection import Selection
from warehouse.format import utc_now

MOST_TESTS_OF_A_RUN = 1_000  # the load should not wait for its report
_SCRIPTS = ("elements", "curve", "commands", "tables", "flags", "test", "lists", "main")
_STYLES = ("screen", "print")


def write_report(
    db: DuckDBPyConnection, selection: Selection, out: Path, warehouse: Path, most_tests: int
) -> tuple[int, int]:
    """Returns how many tests the page holds and how many were selected. The gravest are kept."""
    extension_of(out, (".html", ".htm"))
    data = page_data(db, selection, most_tests)
    data["warehouse"] = str(warehouse.resolve())
    shown, total = len(data["tests"]), data["counts"].total()
    script = "".join(_asset(f"{name}.js") for name in _SCRIPTS)
    script = f'"use strict";\n{script}'
    style = "".join(_asset(f"{name}.css") for name in _STYLES)
    template = jinja2.Template(_asset("report.html"), autoescape=True)
    page = template.render(
        data,
        scope=str(selection),
        runs=selection.runs,
        made_at=utc_now(),
        total=total,
        script=script,
        script_hash=_hash(script),
        style=style,
        style_hash=_hash(style),
        # With no `<` in it, the data cannot end its element.
        data_json=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )
    with replacing(out) as draft:
        draft.write_bytes(page.encode(errors="replace"))
    return shown, total


def write_run_report(db: DuckDBPyConnection, run_id: int, out: Path, warehouse: Path) -> None:
    """What one run brought or read again. `warehouse` is named in the page's commands."""
    write_report(db, Selection(runs=[run_id]), out, warehouse, MOST_TESTS_OF_A_RUN)


def _asset(name: str) -> str:
    return (files("reports") / "page" / name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
