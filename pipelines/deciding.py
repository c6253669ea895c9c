"""Recording a reviewer's decision, and recomputing the test that it amends."""

from collections.abc import Sequence

from pipelines.closing import close_run
from pipelines.errors import UsageError
from pipelines.judging import compare_tests, judge_again
from pipelines.settings import Settings
from warehouse.connection import writing
from warehouse.decisions import Kind, record_decision
from warehouse.format import utc_now
from warehouse.load import Load
from warehouse.stored import Amendment, last_settings, settings_of_test


def decide(
    settings: Settings,
    test_id: str,
    kind: Kind,
    reviewer: str,
    reason: str,
    amendments: Sequence[Amendment] = (),
) -> None:
    """The test keeps the QC settings that gave its verdict, wherever the reviewer stands."""
    if not reviewer.strip() or not reason.strip():
        raise UsageError("A decision needs who made it and why.")
    if bool(amendments) != (kind in ("confirm", "correct")):
        raise ValueError(f"{kind} with {len(amendments)} amendments")
    if amendments:
        from warehouse.audit import audit  # slow to import, so before the warehouse is locked
    started_at = utc_now()
    with writing(settings.warehouse, settings.lock_wait_seconds) as db:
        if (qc := settings_of_test(db, test_id)) is None:
            raise UsageError(f"The warehouse has no current test {test_id!r}.")
        load = Load(db, qc)
        one_decision_each: Sequence[Amendment | None] = amendments or (None,)
        for amendment in one_decision_each:
            record_decision(db, test_id, kind, reviewer.strip(), reason.strip(), amendment)
        if amendments:
            judge_again(load, [test_id], settings.sample_id_pattern)
            compare_tests(load, last_settings(db))
            audit(load)
        close_run(load, settings, "review", started_at)
