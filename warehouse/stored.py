"""Stored tests, read back so that they can be computed again without their files."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from schemas.qc_settings import QcSettings
from schemas.results import Fingerprint

_PAGE = 2_000


class Amendment(NamedTuple):
    """A confirmation (no text) or correction of one reading that is in force."""

    reading_path: str
    corrected_text: str | None
    corrected_value: float | None


class StoredTest(NamedTuple):
    test_id: str
    raw_test: str
    amendments: list[Amendment]


_AMENDMENTS = """
SELECT test_id, reading_path, corrected_text, corrected_value FROM _sievehouse.decision_states
WHERE state = 'active' AND reading_path IS NOT NULL ORDER BY decision_id
"""
_RECURRING = """
WITH keyed AS (
    SELECT test_id, path, first_run_id, test_number, lab, sample_key, content_key
    FROM _sievehouse.current_tests JOIN _sievehouse.verdicts USING (test_id)
    QUALIFY count(*) OVER (PARTITION BY content_key) > 1
        OR count(sample_key) OVER (PARTITION BY sample_key) > 1
), curves AS (
    SELECT test_id, list((size_mm, percent_passing) ORDER BY size_mm DESC) AS curve
    FROM _sievehouse.points SEMI JOIN keyed USING (test_id)
    WHERE percent_passing IS NOT NULL GROUP BY test_id
)
SELECT test_id, path, lab, sample_key, content_key, coalesce(curve, [])
FROM keyed LEFT JOIN curves USING (test_id) ORDER BY first_run_id, path, test_number
"""


def current_test_ids(db: DuckDBPyConnection) -> list[str]:
    """In the order stored, so that a page of them lies together on disk."""
    return _column(
        db,
        "SELECT test_id FROM _sievehouse.raw_tests "
        "WHERE content_id IN (SELECT content_id FROM _sievehouse.holders) ORDER BY rowid",
    )


def amended_test_ids(db: DuckDBPyConnection, run_id: int) -> list[str]:
    """Tests that this run computed as delivered, though a reviewer has amended them."""
    return _column(
        db,
        f"SELECT DISTINCT test_id FROM ({_AMENDMENTS}) JOIN _sievehouse.verdicts USING (test_id) "
        "WHERE verdict_run_id = ?",
        run_id,
    )


def count_judged_otherwise(db: DuckDBPyConnection, settings_id: str) -> int:
    return db.execute(
        "SELECT count(*) FROM _sievehouse.verdicts SEMI JOIN _sievehouse.current_tests "
        "USING (test_id) WHERE settings_id <> ?",
        [settings_id],
    ).fetchall()[0][0]


def lapsed_decisions(db: DuckDBPyConnection) -> set[str]:
    query = "SELECT decision_id::VARCHAR FROM _sievehouse.decision_states WHERE state = 'lapsed'"
    return set(_column(db, query))


def settings_of_test(db: DuckDBPyConnection, test_id: str) -> QcSettings | None:
    """Those that gave its verdict. None if it is not a current test."""
    found = _column(
        db,
        "SELECT qc_settings FROM _sievehouse.current_tests JOIN _sievehouse.verdicts "
        "USING (test_id) JOIN _sievehouse.settings USING (settings_id) WHERE test_id = ?",
        test_id,
    )
    return QcSettings.model_validate_json(found[0]) if found else None


def last_settings(db: DuckDBPyConnection) -> QcSettings:
    """Those of the last run that was given any."""
    (text,) = _column(
        db,
        "SELECT arg_max(qc_settings, run_id) FROM _sievehouse.runs "
        "JOIN _sievehouse.settings USING (settings_id) WHERE command <> 'review'",
    )
    return QcSettings.model_validate_json(text)


def stored_tests(db: DuckDBPyConnection, test_ids: Sequence[str]) -> Iterator[list[StoredTest]]:
    """A page at a time. The connection is free for other work between pages."""
    amendments = defaultdict(list)
    for test_id, *amendment in db.execute(_AMENDMENTS).fetchall():
        amendments[test_id].append(Amendment(*amendment))
    for start in range(0, len(test_ids), _PAGE):
        page = db.execute(
            "SELECT test_id, raw_test FROM _sievehouse.raw_tests "
            "WHERE test_id IN (SELECT unnest(?::VARCHAR[]))",
            [test_ids[start : start + _PAGE]],
        ).fetchall()
        yield [StoredTest(test_id, raw, amendments.get(test_id, [])) for test_id, raw in page]


def recurring_fingerprints(db: DuckDBPyConnection) -> list[Fingerprint]:
    """Current tests that share their sample or their readings with another, oldest first."""
    fields = ("test_id", "file_name", "lab", "sample_key", "content_key", "curve")
    rows = db.execute(_RECURRING).fetchall()
    return [Fingerprint(**dict(zip(fields, row, strict=True))) for row in rows]


def _column(db: DuckDBPyConnection, query: str, *parameters: object) -> list[str]:
    return [value for (value,) in db.execute(query, parameters).fetchall()]
