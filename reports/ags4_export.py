"""Tests as the AGS4 groups LOCA, SAMP, GRAG and GRAT."""

from collections import Counter
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from reports.ags4_format import CONCATENATOR, EDITION, Group, Heading, field_text, write_groups
from reports.errors import ReportError
from reports.output_file import replacing
from reports.selection import OF_TESTS, Row, rows_by_test, rows_of
from warehouse.format import utc_now

UNKNOWN = "UNKNOWN"
_METRES = {"m": 1.0, "cm": 0.01, "ft": 0.3048, "in": 0.0254}
_TEST_TYPES = {"DS": "Dry sieve", "WS": "Wet sieve", "HY": "Hydrometer", "PP": "Pipette"}
_SAMPLE_TYPES = {
    "B": "Bulk disturbed sample",
    "C": "Core sample",
    "D": "Small disturbed sample",
    "LB": "Large bulk disturbed sample (for earthworks testing)",
    "U": "Undisturbed sample - open drive",
}
_FRACTIONS = {
    "GRAG_VCRE": "iso_cobbles_percent",
    "GRAG_GRAV": "iso_gravel_percent",
    "GRAG_SAND": "iso_sand_percent",
    "GRAG_SILT": "iso_silt_percent",
    "GRAG_CLAY": "iso_clay_percent",
    "GRAG_FINE": "iso_fines_percent",
}
_SAMPLE_KEY = [
    Heading("LOCA_ID", "ID"),
    Heading("SAMP_TOP", "2DP", "m"),
    Heading("SAMP_REF"),
    Heading("SAMP_TYPE", "PA"),
    Heading("SAMP_ID", "ID"),
]
_SPECIMEN_KEY = [*_SAMPLE_KEY, Heading("SPEC_REF"), Heading("SPEC_DPTH", "2DP", "m")]
_TESTS = f"""
    SELECT t.*, cu, cc, {", ".join(_FRACTIONS.values())}
    FROM ({{}}) t JOIN results USING (test_id) ORDER BY t.path, t.test_number
"""
_POINTS = f"""
    SELECT test_id, size_mm, percent_passing, method, CASE method
        WHEN 'hydrometer' THEN 'HY' WHEN 'pipette' THEN 'PP'
        WHEN 'sieve' THEN CASE washed WHEN true THEN 'WS' WHEN false THEN 'DS' END END AS test_type
    FROM gradation LEFT JOIN closure USING (test_id, stage)
    WHERE {OF_TESTS} AND percent_passing IS NOT NULL ORDER BY size_mm DESC
"""


def write_ags4(
    db: DuckDBPyConnection, chosen: str, parameters: list[Any], out: Path
) -> tuple[int, list[str]]:
    """`chosen` selects rows of `tests`. Returns how many were written, and what had to change."""
    selected = rows_of(db, _TESTS.format(chosen), parameters)
    curves = rows_by_test(db, _POINTS, selected)
    tests = [test for test in selected if curves[test["test_id"]]]
    if not tests:
        raise ReportError("No chosen test has a curve, and an AGS4 file may not be empty.")
    projects = list(dict.fromkeys(test["project"] for test in tests))
    _add_keys(tests, has_many_projects=len(projects) > 1)
    size_type = _type_that_parts_sizes(curves.values())
    point_headings = [
        Heading("GRAT_SIZE", size_type, "mm"),
        Heading("GRAT_PERP", "2DP", "%"),  # the usual 0DP would turn 0.4 % of fines into none
        Heading("GRAT_TYPE", "PA"),
        Heading("GRAT_REM"),
    ]
    points = (test | _point(point) for test in tests for point in curves[test["test_id"]])
    groups = [
        _project(projects),
        _transmission(tests),
        _abbreviations(tests),
        _distinct("LOCA", [_SAMPLE_KEY[0], Heading("LOCA_REM")], tests, 1),
        _distinct("SAMP", [*_SAMPLE_KEY, Heading("SAMP_BASE", "2DP", "m")], tests, 5),
        _general(tests),
        Group("GRAT", [*_SPECIMEN_KEY, *point_headings], points),
    ]
    with replacing(out) as draft, draft.open("w", encoding="ascii", newline="") as file:
        write_groups(file, groups)
    return len(tests), _notes(tests, len(selected) - len(tests), len(projects), size_type)


def _notes(tests: list[Row], without_curve: int, project_count: int, size_type: str) -> list[str]:
    names = [test[name] for test in tests for name in ("sample_id", "boring", "specimen")]
    changed = sorted({name for name in names if name and field_text(name) != name})
    without_boring = sum(not test["boring"] for test in tests)
    unitless = sum(test["depth_top"] is not None and not test["depth_unit"] for test in tests)
    notes = {
        f"Tests with no curve, left out: {without_curve}.": without_curve,
        f"Tests with no boring, put at location {UNKNOWN}: {without_boring}.": without_boring,
        f"Depths with no unit, given in GRAG_REM only: {unitless}.": unitless,
        f"An AGS4 file is for one project, and these are {project_count}, so each location starts "
        "with its project. --project chooses one.": project_count > 1,
        f"Sizes are written as {size_type}, because 3SF would make two of a curve the same.": (
            size_type != "3SF"
        ),
    }
    if changed:
        example = field_text(changed[0])
        notes[f"Names respelt as plain ASCII text: {len(changed)}, such as {example}."] = True
    return [note for note, applies in notes.items() if applies]


class _Namer:
    """Gives different things different names, also where their ASCII spellings are the same."""

    def __init__(self) -> None:
        self._names: dict[Hashable, str] = {}
        self._taken: set[tuple[Hashable, str]] = set()

    def name(self, thing: Hashable, wish: str | None, among: Hashable = None) -> str:
        if thing not in self._names:
            name = plain = field_text(wish)
            number = 1
            while (among, name) in self._taken:
                number += 1
                name = f"{plain} ({number})" if plain else str(number)
            self._names[thing] = name
            self._taken.add((among, name))
        return self._names[thing]


def _add_keys(tests: list[Row], has_many_projects: bool) -> None:
    locations, references, specimens = _Namer(), _Namer(), _Namer()
    for test in tests:
        project, boring, sample_id = test["project"], test["boring"], test["sample_id"]
        prefix = f"{project}/" if has_many_projects and project else ""
        wish = prefix + (field_text(boring) or UNKNOWN)
        location = locations.name((project, boring), wish)
        sample_type = field_text(test["sample_type"]).replace(CONCATENATOR, "&")
        top = _in_metres(test, "depth_top")
        spot = (location, field_text(top, "2DP"), sample_type)
        reference = references.name(
            (spot, sample_id or test["test_id"]), sample_id or test["test_id"], spot
        )
        test["sample"] = sample = (*spot, reference)
        test |= {
            "LOCA_ID": location,
            "LOCA_REM": None if boring else "The laboratory gave no location.",
            "SAMP_TOP": top,
            "SAMP_REF": reference,
            "SAMP_TYPE": sample_type,
            "SAMP_BASE": _in_metres(test, "depth_base"),
            "SPEC_REF": specimens.name(test["test_id"], test["specimen"], sample),
        }
    uses = Counter(sample[-1] for sample in {test["sample"] for test in tests})
    for test in tests:
        test["SAMP_ID"] = test["SAMP_REF"] if uses[test["SAMP_REF"]] == 1 else None


def _in_metres(test: Row, depth: str) -> float | None:
    if test[depth] is None or test["depth_unit"] is None:
        return None
    return test[depth] * _METRES[test["depth_unit"]]


def _type_that_parts_sizes(curves: Iterable[list[Row]]) -> str:
    """The size is part of a row's key, so no two of a curve may round to the same text."""
    figures = 3
    for curve in curves:
        sizes = {point["size_mm"] for point in curve}
        while len({f"{size:.{figures - 1}e}" for size in sizes}) < len(sizes):
            figures += 1
    return f"{figures}SF"


def _point(point: Row) -> Row:
    uncoded = {"time_weight": "Time-weight accumulation", "laser": "Laser diffraction"}
    return {
        "GRAT_SIZE": point["size_mm"],
        "GRAT_PERP": point["percent_passing"],
        "GRAT_TYPE": point["test_type"],
        "GRAT_REM": uncoded.get(point["method"]),
    }


def _distinct(name: str, headings: list[Heading], tests: list[Row], key_length: int) -> Group:
    rows: dict[tuple[str, ...], Row] = {}
    for test in tests:
        key = tuple(field_text(test[each.name], each.type) for each in headings[:key_length])
        rows.setdefault(key, test)
    return Group(name, headings, rows.values())


def _project(projects: list[str | None]) -> Group:
    names = list(filter(None, map(field_text, projects)))
    project_id = "SEVERAL" if len(projects) > 1 else "".join(names) or UNKNOWN
    row = {"PROJ_ID": project_id, "PROJ_NAME": "; ".join(names)}
    headings = [Heading("PROJ_ID", "ID"), Heading("PROJ_NAME"), Heading("PROJ_MEMO")]
    return Group("PROJ", headings, [row])


def _transmission(tests: list[Row]) -> Group:
    row = {
        "TRAN_ISNO": "1",
        "TRAN_DATE": utc_now().date().isoformat(),
        "TRAN_PROD": "Sievehouse",
        "TRAN_STAT": "Accepted" if all(test["accepted"] for test in tests) else "Draft",
        "TRAN_DESC": "Particle-size results. TEST_STAT gives the QC status of each.",
        "TRAN_AGS": EDITION,
        "TRAN_RECV": "Not stated",
        "TRAN_DLIM": "|",
        "TRAN_RCON": CONCATENATOR,
    }
    date = Heading("TRAN_DATE", "DT", "yyyy-mm-dd")
    return Group("TRAN", [date if name == date.name else Heading(name) for name in row], [row])


def _abbreviations(tests: list[Row]) -> Group:
    entries = [("GRAT_TYPE", code, meaning) for code, meaning in _TEST_TYPES.items()]
    entries += [
        ("SAMP_TYPE", code, _SAMPLE_TYPES.get(code, "As given by the laboratory"))
        for code in sorted({test["SAMP_TYPE"] for test in tests} - {""})
    ]
    names = ("ABBR_HDNG", "ABBR_CODE", "ABBR_DESC")
    return Group(
        "ABBR", [*map(Heading, names)], [dict(zip(names, e, strict=True)) for e in entries]
    )


def _general(tests: list[Row]) -> Group:
    headings = [
        *_SPECIMEN_KEY,
        Heading("SPEC_DESC"),
        Heading("GRAG_UC", "3SF"),
        *(Heading(name, "1DP", "%") for name in _FRACTIONS),
        *map(Heading, ("GRAG_REM", "GRAG_METH", "GRAG_LAB", "TEST_STAT")),
        Heading("GRAG_CC", "3SF"),
    ]
    return Group("GRAG", headings, (test | _results(test) for test in tests))


def _results(test: Row) -> Row:
    remarks = [test["remarks"], f"Sievehouse test {test['test_id']} from {test['file_name']}."]
    if test["depth_top"] is not None and not test["depth_unit"]:
        remarks.append(f"Depth {test['depth_top']:g}, unit not given.")
    return {heading: test[column] for heading, column in _FRACTIONS.items()} | {
        "SPEC_DESC": test["description"],
        "GRAG_UC": test["cu"],
        "GRAG_CC": test["cc"],
        "GRAG_REM": " ".join(filter(None, remarks)),
        "GRAG_METH": test["standard"],
        "GRAG_LAB": test["lab"],
        "TEST_STAT": ", ".join(filter(None, (f"QC {test['qc_status']}", test["decision"]))),
    }
