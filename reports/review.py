"""What `sievehouse review` looks up and prints: the queue, a test, and where a test stands."""

from collections.abc import Sequence
from typing import TextIO

from duckdb import DuckDBPyConnection

from reports.errors import ReportError
from reports.findings import flags_by_test
from reports.gaps import gaps_of
from reports.listing import Format, print_rows
from reports.reading_names import reading_names
from reports.safe_text import one_line
from reports.selection import Row, rows_of, sample_name
from schemas.raw import RawTest

_SHORTEST_ID = 6  # a shorter start could be a mistyped sample id
_MOST_CANDIDATES = 10
_NAMED = f"""
    SELECT test_id, sample_id, specimen, file_name, place, qc_status, decision, accepted,
        duplicate_of
    FROM tests
    WHERE (starts_with(test_id, $name) AND length($name) >= {_SHORTEST_ID})
        OR lower(sample_id) = lower($name)
    QUALIFY test_id = $name OR NOT bool_or(test_id = $name) OVER ()
    ORDER BY path, test_number
"""
_QUEUE = """
    SELECT test_id, sample_id, file_name, place, coalesce(rule, item || '_not_read') AS rule,
        message
    FROM review_queue ORDER BY item <> 'test', received_at, file_name, test_id, place
"""
_READINGS = """
    SELECT reading_path, place, delivered_text, repaired_to, corrected_text, kind, doubt
    FROM readings WHERE test_id = ? ORDER BY reading_number, reading_path
"""
_DECISIONS = """
    SELECT strftime(decided_at, '%Y-%m-%d %H:%M') AS decided_at, reviewer, kind, reading_path,
        corrected_text, reason, concat_ws(': ', state, lapse_reason) AS state
    FROM decisions WHERE test_id = ? ORDER BY decision_id
"""


def find_test(db: DuckDBPyConnection, name: str) -> Row:
    """The one current test with this id, start of an id or sample id."""
    tests = rows_of(db, _NAMED, {"name": name})
    if len(tests) == 1:
        return tests[0]
    if tests:
        lines = [f"  {test['test_id']}  {title_of(test)}, {test['qc_status']}" for test in tests]
        first = f"{name!r} names {len(tests)} tests. Give the id of one:"
        raise ReportError("\n".join([first, *lines[:_MOST_CANDIDATES]]))
    if earlier := rows_of(db, "SELECT file_name FROM test_versions WHERE test_id = ?", [name]):
        raise ReportError(
            f"Test {name} is from an earlier version of {one_line(earlier[0]['file_name'])}. "
            "Write a new report to see the tests that took its place."
        )
    raise ReportError(f"The warehouse has no test or sample {name!r}.")


def raw_test_of(db: DuckDBPyConnection, test: Row) -> RawTest:
    query = "SELECT raw_test FROM test_versions WHERE test_id = ? LIMIT 1"
    return RawTest.model_validate_json(rows_of(db, query, [test["test_id"]])[0]["raw_test"])


def readings_of(db: DuckDBPyConnection, test: Row, gaps: Sequence[str] = ()) -> dict[str, Row]:
    """By path, each with its name in words. `gaps` are paths that the file leaves empty."""
    readings = {row["reading_path"]: row for row in rows_of(db, _READINGS, [test["test_id"]])}
    for reading in readings.values():
        texts = (reading[name] for name in ("corrected_text", "repaired_to", "delivered_text"))
        reading["text"] = next(filter(None, texts), "")
    names = reading_names({path: row["text"] for path, row in readings.items()}, gaps)
    return {path: readings.get(path, {}) | {"name": name} for path, name in names.items()}


def title_of(test: Row) -> str:
    return f"{sample_name(test)} in {one_line(test['file_name'])}"


def standing_of(test: Row) -> str:
    """`fail, accepted by a reviewer; in accepted_curves`"""
    status = test["qc_status"] + f", {test['decision']} by a reviewer" * bool(test["decision"])
    if test["accepted"]:
        return f"{status}; in accepted_curves"
    repeats = f", as it repeats test {test['duplicate_of']}" * bool(test["duplicate_of"])
    return f"{status}; not in accepted_curves{repeats}"


def print_flags(db: DuckDBPyConnection, test: Row, out: TextIO) -> None:
    for flag in flags_by_test(db, [test])[test["test_id"]]:
        where = f" ({flag['place']})" * bool(flag["place"])
        out.write(f"  {one_line('{severity} {rule}: {message}'.format_map(flag) + where)}\n")


def print_queue(db: DuckDBPyConnection, form: Format, out: TextIO) -> None:
    rows = db.execute(_QUEUE).fetchall()
    if rows or form != "table":
        print_rows([column[0] for column in db.description], rows, form, out)
    else:
        out.write("Nothing waits for review.\n")


def print_test(db: DuckDBPyConnection, test: Row, out: TextIO) -> None:
    out.write(f"Test {test['test_id']}, {title_of(test)}: {standing_of(test)}.\n")
    print_flags(db, test, out)
    out.write("\n")
    rows = [
        (path, reading["name"], reading.get("text"), _state_of(reading), reading.get("place"))
        for path, reading in readings_of(db, test, gaps_of(raw_test_of(db, test))).items()
    ]
    print_rows(("reading", "what", "text", "state", "place"), rows, "table", out)
    if decisions := db.execute(_DECISIONS, [test["test_id"]]).fetchall():
        out.write("\n")
        print_rows([column[0] for column in db.description], decisions, "table", out)


def _state_of(reading: Row) -> str | None:
    if "text" not in reading:
        return "not given"
    delivered = reading["delivered_text"]
    if reading["kind"] == "correct":
        return "supplied" if delivered is None else f"corrected from {delivered}"
    if reading["kind"]:
        return "confirmed"
    if reading["doubt"]:
        return "in doubt"
    return f"repaired from {delivered}" if reading["repaired_to"] else None
