"""Applying changed QC settings, or a new release's arithmetic, to the stored readings."""

from collections import Counter

from pipelines.closing import close_run
from pipelines.judging import compare_tests, judge_again
from pipelines.settings import Settings
from pipelines.summary import Summary
from pipelines.terminal import progress
from warehouse.audit import audit
from warehouse.connection import exclusive, require_warehouse, writing
from warehouse.format import utc_now
from warehouse.load import Load
from warehouse.stored import current_test_ids

_STATUSES = "SELECT test_id, qc_status FROM tests"


def recompute(settings: Settings) -> Summary:
    warehouse, wait_seconds, started_at = settings.warehouse, settings.lock_wait_seconds, utc_now()
    require_warehouse(warehouse)
    with exclusive(warehouse, "run", wait_seconds), writing(warehouse, wait_seconds) as db:
        load, before = Load(db, settings.qc), dict(db.execute(_STATUSES).fetchall())
        test_ids = current_test_ids(db)
        with progress("Recomputing", len(test_ids)) as advance:
            judge_again(load, test_ids, settings.sample_id_pattern, advance)
        compare_tests(load, settings.qc)
        audit(load)
        summary = close_run(load, settings, "recompute", started_at)
        changes = Counter((before[test], now) for test, now in db.execute(_STATUSES).fetchall())
    changed = [f"{n:,} from {was} to {now}" for (was, now), n in changes.items() if was != now]
    summary.notes.append(f"Statuses changed: {', '.join(sorted(changed)) or 'none'}.")
    return summary
