"""Everything that the report's script draws, as one value fit for JSON."""

from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from reports.findings import cells_of, flagged_readings, flags_by_test
from reports.gaps import gaps_of
from reports.reading_names import reading_names
from reports.selection import OF_TESTS, Row, Selection, ids_of, rows_by_test, rows_of
from reports.size_axis import System, main_bands, part_bands, sieve_name, sieves_of, system_of
from schemas.properties import FRACTIONS, SYSTEMS, Fraction
from schemas.raw import RawTest
from schemas.readings import iter_written

_TESTS = """
    SELECT test_id, deliverable_id, file_name, path, place, sample_id, specimen, qc_status,
        decision, duplicate_of, project, lab, boring, sample_type, depth_top, depth_base,
        depth_unit, description, coalesce(tested_on::VARCHAR, date_text) AS tested_on, operator,
        standard, dispersant, dispersion_device, dispersion_period, particle_shape,
        particle_hardness, remarks, liquid_limit, plastic_limit, plasticity_index,
        nullif(non_plastic, false) AS non_plastic, specific_gravity, hydrometer,
        CASE WHEN decision IS NULL THEN qc_status ELSE 'decided' END AS heading
    FROM tests WHERE {}
    ORDER BY list_position(['fail', 'review', 'decided', 'warn', 'pass'], heading), lab, file_name,
        path, test_number
    LIMIT {:d}
"""
# Points are most of the page's weight, so they are rounded and go as arrays.
_POINTS = f"""
    SELECT test_id, size_mm, round(percent_passing, 3) AS percent_passing,
        round(reported_percent_passing, 3) AS reported_percent_passing, method, recomputed, stage,
        round(retained_g, 4) AS retained_g, round(cumulative_retained_g, 4) AS cumulative_g,
        reported_size_mm
    FROM gradation WHERE {OF_TESTS} ORDER BY size_mm DESC
"""
_SETTLING = rf"""
    WITH cells AS (
        SELECT test_id, try_cast(split_part(reading_path, '.', 3) AS INTEGER) AS number, value,
            regexp_replace(reading_path, '^(\w+\.){{3}}(aliquot\.|settled\.)?', '') AS name
        FROM readings WHERE {OF_TESTS} AND starts_with(reading_path, 'sedimentation.observations.')
    )
    SELECT test_id, elapsed_min, temperature_c, reading, coalesce(net, gross - tare) AS mass_g
    FROM (
        PIVOT cells ON name IN ('elapsed_min', 'temperature_c', 'reading', 'net', 'gross', 'tare')
        USING any_value(round(value, 5)) GROUP BY test_id, number
    )
    ORDER BY number
"""
_RAW_TESTS = f"SELECT DISTINCT test_id, raw_test FROM test_versions WHERE {OF_TESTS}"
_CLOSURES = f"""
    SELECT * EXCLUDE (file_name, sample_id) FROM closure WHERE {OF_TESTS} ORDER BY stage
"""
_BANDS = f"""
    SELECT test_id, envelope, size_mm, min_percent, max_percent,
        percent_passing_at(test_id, size_mm) AS percent_passing
    FROM envelopes WHERE {OF_TESTS} ORDER BY envelope, size_mm DESC
"""
_RESULTS = f"""
    SELECT test_id, round(COLUMNS('_percent$'), 2), d10_mm, d30_mm, d50_mm, d60_mm, cu, cc,
        largest_particle_mm, uscs_symbol, uscs_name, uscs_candidates, aashto_group,
        aashto_group_index
    FROM results WHERE {OF_TESTS}
"""
_DECISIONS = """
    SELECT test_id, strftime(decided_at, '%Y-%m-%d') AS decided_on, reviewer, kind, reason, state,
        lapse_reason, path, sample_id, reading_path, place, delivered_text, corrected_text
    FROM decisions WHERE {} ORDER BY decision_id DESC
"""
_UNREAD = """
    WITH files AS (FROM deliverables WHERE {})
    FROM (
        SELECT deliverable_id, file_name, path, status, [] AS places, message AS reason
        FROM files WHERE status <> 'loaded'
            AND deliverable_id NOT IN (SELECT deliverable_id FROM unread_tables)
        UNION ALL
        SELECT deliverable_id, f.file_name, f.path, if(f.status = 'loaded', 'table', f.status),
            list(u.place ORDER BY length(u.place), u.place), u.reason
        FROM files f JOIN unread_tables u USING (deliverable_id) GROUP BY ALL
    )
    ORDER BY list_position(['rejected', 'review', 'table', 'no_data', 'skipped', 'duplicate'],
        status), path, places
"""
# No link to what a browser would run, such as a web page or SVG.
_LINKED = (".pdf", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".xlsx", ".xls", ".ods", ".csv")
_name_of_sieve = cache(sieve_name)


def page_data(db: DuckDBPyConnection, selection: Selection, most_tests: int) -> dict[str, Any]:
    where, parameters = selection.where()
    tests = rows_of(db, _TESTS.format(where, most_tests), parameters)
    counts = Counter(test["qc_status"] for test in tests)
    if len(tests) == most_tests:
        query = f"SELECT qc_status, count(*) FROM tests WHERE {where} GROUP BY qc_status"
        counts = Counter(dict(db.execute(query, parameters).fetchall()))
    point_columns = _add_curves(db, tests)
    _add_findings(db, tests)
    _add_gaps(db, tests)
    for test in tests:
        test["link"] = _link_to(test["path"])
    data = {
        "tests": [_without_blanks(test) for test in tests],
        "counts": counts,
        "point_columns": [*point_columns, "sieve"],
        "systems": {name: _system(name) for name in ("astm", "iso", "wentworth")},
        "unread": [],
    }
    if selection.has_whole_files:
        data["unread"] = rows_of(db, _UNREAD.format(where), parameters)
    view = "deliverables" if selection.has_whole_files else "tests"
    lapsed = f"state = 'lapsed' AND path IN (SELECT path FROM {view} WHERE {where})"
    return data | {"lapsed": rows_of(db, _DECISIONS.format(lapsed), parameters)}


def _add_curves(db: DuckDBPyConnection, tests: list[Row]) -> list[str]:
    """Returns the names of the columns of a point."""
    cursor = db.execute(_POINTS, ids_of(tests))
    columns = [column[0] for column in cursor.description[1:]]
    size, method = columns.index("size_mm"), columns.index("method")
    points: dict[str, list[list[Any]]] = {test["test_id"]: [] for test in tests}
    for test_id, *point in cursor.fetchall():
        points[test_id].append(point)
    results = rows_by_test(db, _RESULTS, tests)
    systems = cache(system_of)
    for test in tests:
        curve = points[test["test_id"]]
        sieves = sieves_of([(point[size], point[method]) for point in curve])
        system = systems(sieves)
        for point in curve:
            point.append(_name_of_sieve(point[size], system) if point[size] in sieves else None)
        (result,) = results[test["test_id"]]
        others = tuple(f"{name}_" for name in SYSTEMS if name not in ("astm", system))
        test |= {name: value for name, value in result.items() if not name.startswith(others)}
        test |= {"points": curve, "system": system}
    return columns


def _add_findings(db: DuckDBPyConnection, tests: list[Row]) -> None:
    lists = {
        "flags": flags_by_test(db, tests),
        "closures": rows_by_test(db, _CLOSURES, tests),
        "settling": rows_by_test(db, _SETTLING, tests),
        "bands": rows_by_test(db, _BANDS, tests),
        "decisions": rows_by_test(db, _DECISIONS.format(OF_TESTS), tests),
    }
    readings = flagged_readings(db, tests)
    for test in tests:
        test_id = test["test_id"]
        test |= {name: [*map(_without_blanks, rows[test_id])] for name, rows in lists.items()}
        test["readings"] = {path: _without_blanks(r) for path, r in readings[test_id].items()}
        for flag in test["flags"]:
            flag["reading_paths"] = cells_of(flag, test["readings"])


def _add_gaps(db: DuckDBPyConnection, tests: list[Row]) -> None:
    """Where an input is missing, what the reviewer could supply."""
    lacking = {t["test_id"]: t for t in tests for f in t["flags"] if f["rule"] == "missing_input"}
    for test_id, stored in db.execute(_RAW_TESTS, ids_of([*lacking.values()])).fetchall():
        raw, test = RawTest.model_validate_json(stored), lacking[test_id]
        gaps = [path for path in gaps_of(raw) if path not in test["readings"]]
        names = reading_names({path: cell.text for path, cell in iter_written(raw)}, gaps)
        test["readings"] |= {path: {"name": names[path], "is_gap": True} for path in gaps}


def _link_to(stored_path: str) -> str | None:
    path = Path(stored_path)
    return path.as_uri() if path.is_absolute() and path.suffix.lower() in _LINKED else None


def _system(system: System) -> Row:
    def band(fraction: Fraction) -> Row:
        return {
            "name": fraction.name,
            "column": fraction.column,
            "coarsest_mm": min(fraction.coarsest_mm, 1e9),  # JSON has no infinity
            "finest_mm": fraction.finest_mm,
        }

    return {
        "title": SYSTEMS[system],
        "main": [*map(band, main_bands(system))],
        "parts": [*map(band, part_bands(system))],
        "fractions": [band(each) for each in FRACTIONS if each.system == system],
    }


def _without_blanks(row: Row) -> Row:
    return {name: value for name, value in row.items() if value is not None}
