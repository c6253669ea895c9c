"""Verdicts from what the warehouse holds, with no files: amended tests, and rules across tests."""

from collections.abc import Callable, Sequence

from gradation.across import fingerprint_of, flags_across
from gradation.evaluate import evaluate
from pipelines.amending import amended
from schemas.qc_settings import QcSettings
from schemas.raw import RawTest
from warehouse.frames import frames_of
from warehouse.load import Load
from warehouse.rows import Rows
from warehouse.stored import recurring_fingerprints, stored_tests


def judge_again(
    load: Load,
    test_ids: Sequence[str],
    sample_id_pattern: str | None,
    advance: Callable[[], None] = lambda: None,
) -> None:
    """From the delivered readings and the reviewers' amendments, under the load's settings."""
    for page in stored_tests(load.db, test_ids):
        rows = Rows()
        for stored in page:
            test = RawTest.model_validate_json(stored.raw_test)
            if stored.amendments:
                test = amended(test, stored.amendments, sample_id_pattern)
            result = evaluate(test, load.settings)
            fingerprint = fingerprint_of(test, result, stored.test_id, "")
            rows.add_verdict(test, result, fingerprint, load.settings)
            advance()
        load.forget_verdicts([stored.test_id for stored in page])
        load.insert(frames_of(rows))


def compare_tests(load: Load, settings: QcSettings) -> None:
    rows = Rows()
    for test_id, flags in flags_across(recurring_fingerprints(load.db), settings).items():
        rows.add_flags(test_id, flags, "comparison")
    load.forget_comparisons()
    load.insert(frames_of(rows))
