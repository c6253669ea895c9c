"""The audit stops our own mistakes, which are planted here between loading and committing."""

import pytest

from pipelines.settings import load_settings
from pipelines.steps import Run, open_run
from tests.pipelines.site import sheet
from warehouse.errors import AuditFailed

MISTAKES = {
    "surplus_rows": "DELETE FROM _sievehouse.points WHERE size_mm = 9.5",
    "points_at_size": "UPDATE _sievehouse.points SET size_mm = 2 WHERE size_mm = 4.75",
    "unflagged_percent_passing": "UPDATE _sievehouse.points SET percent_passing = 7000",
    "status_by_flags": "UPDATE _sievehouse.verdicts SET qc_status = 'pass'",
    "breaks_closure_unflagged": "UPDATE _sievehouse.flags SET rule = 'reader_remark'",
    "error_of_loss": "UPDATE _sievehouse.closures SET recovered_g = 400",
    "says_why": "UPDATE _sievehouse.contents SET status = 'rejected'",
    "rows_with_id": "UPDATE _sievehouse.deliveries SET deliverable_id = 'same'",
}


@pytest.fixture(autouse=True)
def files(site):
    site.put("good.csv", sheet("TP-101"))
    site.put("lost.csv", sheet("TP-102", pan=38))


def test_each_kind_of_mistake_is_named(site):
    with open_run("ingest", [], load_settings(site.settings_file)) as run:
        run.discover()
        run.parse()
        run.check()
        run.audit()  # a lab's failure is no mistake of ours
        for mistake in MISTAKES.values():
            run._load.db.execute(mistake)
        with pytest.raises(AuditFailed) as failed:
            run.audit()
        for expectation in MISTAKES:
            assert expectation in str(failed.value)
        assert "lost.csv" in str(failed.value)


def test_a_failed_audit_commits_nothing_and_exits_70(site, monkeypatch):
    site.ingest(site.inbox / "good.csv")
    before, check = site.snapshot(), Run.check

    def check_wrongly(run):
        check(run)
        run._load.db.execute(MISTAKES["status_by_flags"])

    monkeypatch.setattr(Run, "check", check_wrongly)
    assert "nothing was committed" in site.ingest(code=70).stderr
    assert site.snapshot() == before and len(site.rows("FROM runs")) == 1
