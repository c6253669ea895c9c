"""Files read and judged as `ingest` would, with no warehouse and nothing written."""

import json
import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from pipelines import inbox
from pipelines.errors import Unavailable
from pipelines.reading import Job, Postponed, Reader
from pipelines.settings import Settings
from pipelines.summary import Problem, Summary
from pipelines.terminal import progress
from warehouse.rows import ID_LENGTH, Row, Rows

_PARTS = {"points": "gradation", "closures": "closure", "flags": "qc_flags"}
_OF_A_TEST = ("test_id", "sample_id", "specimen", "project", "lab", "qc_status")


def check_files(paths: Sequence[Path], settings: Settings) -> list[Row]:
    """One record a file, with its tests inside it, named as in the warehouse's views."""
    found, problems = inbox.find_files(paths)
    reader = Reader(settings.read_options(), settings.qc)
    jobs = []
    for each in found:
        try:
            if problem := inbox.size_problem(each, settings.limits):
                problems[each.path] = problem
                continue
            content_id = inbox.sha256_of(each)[:ID_LENGTH]
            jobs.append(Job(content_id, each.path, each.size_bytes, (each.os_path,)))
        except OSError as error:
            problems[each.path] = f"it could not be read: {error.strerror}"
    records = [_record(path, reader.refusal("", why)) for path, why in problems.items()]
    with progress("Reading", len(jobs)) as advance:
        for job, outcome in reader.read(jobs, settings.worker_count):
            if isinstance(outcome, Postponed):
                raise Unavailable(f"This machine could not read {job.path}: {outcome.reason}")
            records.append(_record(job.path, outcome))
            advance()
    return sorted(records, key=lambda record: record["path"])


def summarise(records: Sequence[Row]) -> Summary:
    problems = [problem for record in records for problem in _problems(record)]
    return Summary(
        command="check",
        files=Counter(record["status"] for record in records),
        tests=Counter(test["qc_status"] for record in records for test in record["tests"]),
        problem_counts=Counter(problem.severity for problem in problems),
        problems=problems,
    )


def _record(path: str, rows: Rows) -> Row:
    parts: defaultdict[tuple[str, str], list[Row]] = defaultdict(list)
    for table in _PARTS:
        for row in rows.tables[table]:
            row.pop("origin", None)
            parts[table, row.pop("test_id")].append(row)
    tests = [
        {name: verdict[name] for name in _OF_A_TEST}
        | {"place": raw["place"], "results": json.loads(verdict["properties"])}
        | {view: parts[table, verdict["test_id"]] for table, view in _PARTS.items()}
        for raw, verdict in zip(rows.tables["raw_tests"], rows.tables["verdicts"], strict=True)
    ]
    unread = [{"place": row["place"], "reason": row["reason"]} for row in rows.tables["unread"]]
    return (
        {"file_name": os.path.basename(path), "path": path}
        | {name: rows.content[name] for name in ("status", "message", "format", "profile")}
        | {"tests": tests, "unread_tables": unread}
    )


def _problems(record: Row) -> Iterator[Problem]:
    file_name, unread = record["file_name"], record["unread_tables"]
    for test in record["tests"]:
        for flag in test["qc_flags"]:
            if flag["severity"] == test["qc_status"] != "warn":
                yield Problem.model_validate(test | flag | {"file_name": file_name})
    for table in unread:
        message, place = table["reason"], table["place"]
        yield Problem(severity="review", file_name=file_name, message=message, place=place)
    if record["status"] in ("rejected", "review") and not unread:
        yield Problem(severity=record["status"], file_name=file_name, message=record["message"])
