"""The log of decisions. This is the only code that writes to it, and it only adds."""

from typing import Literal

from duckdb import DuckDBPyConnection

from warehouse.format import utc_now
from warehouse.stored import Amendment

Kind = Literal["accept", "reject", "confirm", "correct"]

_RECORD = """
INSERT INTO _sievehouse.decision_log BY NAME
SELECT (SELECT coalesce(max(decision_id), 0) + 1 FROM _sievehouse.decision_log) AS decision_id,
    $decided_at AS decided_at, $reviewer AS reviewer, $reason AS reason, $kind AS kind,
    t.test_id, t.content_id, t.path, t.test_key, t.readings_digest, v.sample_id,
    (
        SELECT coalesce(list(DISTINCT rule ORDER BY rule), []) FROM _sievehouse.all_flags
        WHERE test_id = $test_id AND severity <> 'info'
    ) AS flagged_rules,
    $reading_path AS reading_path, r.place, r.delivered_text, r.delivered_value,
    $corrected_text AS corrected_text, $corrected_value AS corrected_value
FROM _sievehouse.current_tests t
JOIN _sievehouse.verdicts v USING (test_id)
LEFT JOIN _sievehouse.raw_readings r ON r.test_id = t.test_id AND r.reading_path = $reading_path
WHERE t.test_id = $test_id
"""


def record_decision(
    db: DuckDBPyConnection,
    test_id: str,
    kind: Kind,
    reviewer: str,
    reason: str,
    amendment: Amendment | None,
) -> None:
    """Keeps with it what it was decided on, so that a change can be seen to make it lapse."""
    given = {"test_id": test_id, "kind": kind, "reviewer": reviewer, "reason": reason}
    of_reading = amendment._asdict() if amendment else dict.fromkeys(Amendment._fields)
    db.execute(_RECORD, given | of_reading | {"decided_at": utc_now()})
