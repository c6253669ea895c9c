"""Each test's flags with the cells that they rest on, for the report and for notices."""

import re
from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from reports.reading_names import reading_name
from reports.selection import OF_TESTS, Row, rows_by_test

_FLAGS = f"""
    SELECT test_id, rule, severity, message, action, place, reading_paths
    FROM qc_flags WHERE {OF_TESTS}
    ORDER BY list_position(['review', 'fail', 'warn', 'info'], severity), rule, message, place
"""
# A sieve's readings are named after it, so its label is fetched with each.
_READINGS = rf"""
    WITH cells AS (FROM readings WHERE {OF_TESTS})
    SELECT r.test_id, r.reading_path, r.place, r.delivered_text, r.repaired_to, r.corrected_text,
        r.kind, r.doubt, to_base64(r.crop_png) AS crop,
        coalesce(s.corrected_text, s.repaired_to, s.delivered_text) AS sieve_label
    FROM cells r
    SEMI JOIN (
        SELECT test_id, unnest(reading_paths) AS reading_path FROM qc_flags WHERE severity <> 'info'
        UNION ALL SELECT test_id, reading_path FROM decisions
    ) USING (test_id, reading_path)
    LEFT JOIN cells s ON s.test_id = r.test_id AND s.reading_path =
        regexp_extract(r.reading_path, '^stages\.\d+\.sieves\.\d+\.') || 'label'
    ORDER BY r.reading_number, r.reading_path
"""
_LONG_DECIMAL = re.compile(r"-?[0-9]{1,9}\.[0-9]{11,}")


def flags_by_test(db: DuckDBPyConnection, tests: Sequence[Row]) -> dict[str, list[Row]]:
    """Gravest first."""
    return rows_by_test(db, _FLAGS, tests)


def flagged_readings(db: DuckDBPyConnection, tests: Sequence[Row]) -> dict[str, dict[str, Row]]:
    """For each test, by path and in order, the readings that a flag or a decision names."""
    by_test = rows_by_test(db, _READINGS, tests)
    for readings in by_test.values():
        for reading in readings:
            reading["name"] = reading_name(reading["reading_path"], reading.pop("sieve_label"))
            reading["delivered_text"] = _without_noise(reading["delivered_text"])
    return {
        test_id: {reading.pop("reading_path"): reading for reading in readings}
        for test_id, readings in by_test.items()
    }


def cells_of(flag: Row, readings: dict[str, Row]) -> list[str]:
    """A flag's readings by path: the one at fault, the lab's results, then what they rest on."""
    paths = flag["reading_paths"]
    in_order = [path for path in readings if path in paths]
    return sorted(in_order, key=lambda path: (path != paths[0], ".reported_" not in path))


def _without_noise(text: str | None) -> str | None:
    """A spreadsheet stores 0.0901000000000001 where it shows 0.0901."""
    return f"{float(text):.10g}" if text and _LONG_DECIMAL.fullmatch(text) else text
