"""Everything that the report's script draws, as one value fit for JSON."""

from collections import Counter
from functools import cache
from typing import Any

from duckdb import DuckDBPyConnection

from reports.findings import flagged_readings, flags_by_test
from reports.selection import OF_TESTS, Row, Selection, ids_of, rows_by_test, rows_of
from reports.size_axis import System, is_sieve, main_bands, part_bands, sieve_name, system_of
from schemas.properties import FRACTIONS, SYSTEMS, Fraction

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
        SELECT file_name, path, status, NULL AS place, message AS reason
        FROM files WHERE status <> 'loaded'
            AND deliverable_id NOT IN (SELECT deliverable_id FROM unread_tables)
        UNION ALL
        SELECT f.file_name, f.path, 'table', u.place, u.reason
        FROM files f JOIN unread_tables u USING (deliverable_id)
    )
    ORDER BY list_position(['rejected', 'review', 'table', 'no_data', 'skipped', 'duplicate'],
        status), path, place
"""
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
        sieves = tuple(point[size] for point in curve if is_sieve(point[size], point[method]))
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
        "bands": rows_by_test(db, _BANDS, tests),
        "decisions": rows_by_test(db, _DECISIONS.format(OF_TESTS), tests),
    }
    readings = flagged_readings(db, tests)
    for test in tests:
        test_id = test["test_id"]
        test |= {name: [*map(_without_blanks, rows[test_id])] for name, rows in lists.items()}
        test["readings"] = {path: _without_blanks(r) for path, r in readings[test_id].items()}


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
