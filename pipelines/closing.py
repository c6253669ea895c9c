"""The end of every run that changes the warehouse: its row in `runs`, and its summary."""

import datetime as dt
from collections.abc import Mapping, Sequence

from pipelines.settings import Settings
from pipelines.summary import MOST_PROBLEMS, Problem, Summary
from pipelines.version import program_version
from warehouse.attention import OPEN_PROBLEM, attention, count_by
from warehouse.load import Load

_COMPUTED = "test_id IN (SELECT test_id FROM _sievehouse.verdicts WHERE verdict_run_id = $1)"


def close_run(
    load: Load,
    settings: Settings,
    command: str,
    started_at: dt.datetime,
    paths: Sequence[str] = (),
    unread_files: Mapping[str, int] | None = None,
) -> Summary:
    """`unread_files` counts the files that were `unchanged` or `waiting`."""
    db, run = load.db, [load.run_id]
    summary = Summary(command=command, run_id=load.run_id, warehouse=settings.warehouse.resolve())
    summary.files = {name: count for name, count in (unread_files or {}).items() if count}
    if load.has_changes:
        touched = f"(run_id = $1 OR {_COMPUTED})"
        problem = f"{touched} AND {OPEN_PROBLEM}"
        summary.files |= count_by(db, "deliverables", "status", "run_id = $1", run)
        summary.tests = count_by(db, "tests", "qc_status", touched, run)
        summary.problem_counts = count_by(db, "_sievehouse.attention", "severity", problem, run)
        _, rows = attention(db, problem, run, MOST_PROBLEMS)
        summary.problems = [Problem.model_validate(row) for row in rows]
    # The webhook's address is often its secret.
    run_settings = settings.model_dump_json(exclude={"qc", "webhook"})
    load.record_run(
        command, started_at, program_version(), run_settings, paths, summary.files, summary.tests
    )
    return summary
