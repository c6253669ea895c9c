"""Great Expectations checks a run's rows as they stand in the open transaction.

It looks for our own mistakes. A lab's failed QC is a result, and passes the audit if it is flagged.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple, get_args

import great_expectations as gx
import great_expectations.expectations as gxe
import pandas as pd
from great_expectations.data_context.types.base import ProgressBarsConfig

from schemas.results import Method, Severity
from warehouse.errors import AuditFailed
from warehouse.load import FILE_STATUSES, QC_STATUSES, Load

_TESTS_AT_ONCE = 25_000
_ROUNDING = 1e-6
# The QC rules allow for rounding and balance error, which can be large for tiny masses.
_UNFLAGGED_PERCENT = (-50, 150)

# The tests that the run computed, or one share of them.
_BATCH = """
WITH batch AS (
    SELECT test_id, qc_status FROM _sievehouse.verdicts
    WHERE verdict_run_id = $run_id AND hash(test_id) % $shares = $share
), own_flags AS (
    SELECT * FROM _sievehouse.flags SEMI JOIN batch USING (test_id) WHERE origin = 'test'
)
"""


class Subject(NamedTuple):
    name: str
    query: str  # its first column says whose row it is
    expectations: list[gxe.Expectation]


def audit(load: Load) -> None:
    """Raises AuditFailed, naming what is wrong and in which file."""
    problems = list(_problems(load))
    if problems:
        raise AuditFailed(
            "The audit failed, so nothing was committed. This is a bug in Sievehouse, not a fault "
            "of a lab. Please report it; without the files named, the rest will load.\n- "
            + "\n- ".join(problems)
        )


def _problems(load: Load) -> Iterator[str]:
    counts = load.count_rows()
    tables = pd.DataFrame(
        {"table": table, "surplus_rows": count - load.expected_rows[table]}
        for table, count in counts.items()
    )
    tables.loc[len(tables)] = ["verdicts, one a test", counts["verdicts"] - counts["raw_tests"]]
    yield from _validate(load, Subject("row counts", "", [_always("surplus_rows", 0)]), tables)
    for subject in _file_subjects():
        frame = load.db.execute(subject.query, {"run_id": load.run_id}).df()
        yield from _validate(load, subject, frame)
    computed = "SELECT count(*) FROM _sievehouse.verdicts WHERE verdict_run_id = ?"
    shares = math.ceil(load.number(computed, load.run_id) / _TESTS_AT_ONCE)
    for share in range(shares):
        parameters = {"run_id": load.run_id, "shares": shares, "share": share}
        for subject in _test_subjects():
            frame = load.db.execute(_BATCH + subject.query, parameters).df()
            yield from _validate(load, subject, frame)


def _file_subjects() -> list[Subject]:
    return [
        Subject(
            "deliverables",
            """
            SELECT path, deliverable_id, version, status,
                count(*) OVER (PARTITION BY deliverable_id) AS rows_with_id,
                status = 'loaded' OR message IS NOT NULL AS says_why
            FROM _sievehouse.deliveries d LEFT JOIN _sievehouse.contents c USING (content_id)
            QUALIFY $run_id IN (d.run_id, c.run_id)
            """,
            [
                _always("rows_with_id", 1),
                gxe.ExpectCompoundColumnsToBeUnique(column_list=["path", "version"]),
                gxe.ExpectColumnValuesToNotBeNull(column="status"),
                _always("status", *FILE_STATUSES),
                _always("says_why", True),
            ],
        )
    ]


def _test_subjects() -> list[Subject]:
    lowest, highest = _UNFLAGGED_PERCENT
    return [
        Subject(
            "tests",
            """
            SELECT test_id, qc_status, content_id,
                CASE WHEN 'review' IN severities THEN 'review' WHEN 'fail' IN severities THEN 'fail'
                    WHEN 'warn' IN severities THEN 'warn' ELSE 'pass' END AS status_by_flags
            FROM batch
            LEFT JOIN _sievehouse.raw_tests USING (test_id)
            LEFT JOIN (
                SELECT test_id, list(severity) AS severities FROM own_flags GROUP BY test_id
            ) USING (test_id)
            """,
            [
                gxe.ExpectColumnValuesToBeUnique(column="test_id"),
                gxe.ExpectColumnValuesToNotBeNull(column="content_id"),
                _always("qc_status", *QC_STATUSES),
                gxe.ExpectColumnPairValuesToBeEqual(
                    column_A="qc_status", column_B="status_by_flags"
                ),
            ],
        ),
        Subject(
            "gradation",
            """
            SELECT test_id, size_mm, method,
                count(*) OVER (PARTITION BY test_id, size_mm) AS points_at_size,
                CASE WHEN qc_status IN ('pass', 'warn') AND test_id NOT IN (
                    SELECT test_id FROM own_flags WHERE rule = 'passing_out_of_range'
                ) THEN percent_passing END AS unflagged_percent_passing
            FROM _sievehouse.points JOIN batch USING (test_id)
            """,
            [
                _always("points_at_size", 1),
                gxe.ExpectColumnValuesToBeBetween(column="size_mm", min_value=0, strict_min=True),
                gxe.ExpectColumnValuesToBeBetween(
                    column="unflagged_percent_passing", min_value=lowest, max_value=highest
                ),
                _always("method", *get_args(Method)),
            ],
        ),
        Subject(
            "closure",
            f"""
            SELECT test_id, stage, (passed IS NULL) = (loss_percent IS NULL) AS passed_is_known,
                abs(100 * (basis_g - recovered_g) / basis_g - loss_percent)
                    / greatest(1, abs(loss_percent)) AS error_of_loss,
                (NOT passed OR abs(loss_percent) > limit_percent + {_ROUNDING}) IS TRUE
                    AND test_id NOT IN (
                        SELECT test_id FROM own_flags WHERE rule = 'closure_exceeded'
                    ) AS breaks_closure_unflagged
            FROM _sievehouse.closures SEMI JOIN batch USING (test_id)
            """,
            [
                gxe.ExpectCompoundColumnsToBeUnique(column_list=["test_id", "stage"]),
                _always("passed_is_known", True),
                gxe.ExpectColumnValuesToBeBetween(column="error_of_loss", max_value=0.01),
                _always("breaks_closure_unflagged", False),
            ],
        ),
        Subject(
            "qc_flags",
            "SELECT test_id, severity, length(message) AS message_length FROM own_flags",
            [
                _always("severity", *get_args(Severity)),
                gxe.ExpectColumnValuesToBeBetween(column="message_length", min_value=1),
            ],
        ),
    ]


def _always(column: str, *values: object) -> gxe.Expectation:
    return gxe.ExpectColumnValuesToBeInSet(column=column, value_set=list(values))


@cache
def _batch_definition() -> Any:
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("run").add_dataframe_asset("rows")
    return asset.add_batch_definition_whole_dataframe("all")


def _validate(load: Load, subject: Subject, frame: pd.DataFrame) -> Iterator[str]:
    if frame.empty:
        return
    batch = _batch_definition().get_batch(batch_parameters={"dataframe": frame})
    suite = gx.ExpectationSuite(name=subject.name, expectations=subject.expectations)
    for result in batch.validate(suite).results:
        if result.success:
            continue
        config = result.expectation_config
        columns = [str(value) for key, value in config.kwargs.items() if key.startswith("column")]
        what = f"{subject.name}: {config.type} on {', '.join(columns)}"
        if not result.result:  # an expectation that broke does not raise
            yield f"{what} could not be run: {result.exception_info}"
            continue
        owners = frame.iloc[result.result["partial_unexpected_index_list"], 0].tolist()
        if frame.columns[0] == "test_id":
            owners = _paths_of(load, owners) or owners
        yield (
            f"{what}: {result.result['unexpected_count']} unexpected, such as "
            f"{result.result['partial_unexpected_list'][0]!r}, "
            f"in {', '.join(dict.fromkeys(owners))}"
        )


def _paths_of(load: Load, test_ids: list[str]) -> list[str]:
    query = "SELECT path FROM _sievehouse.current_tests WHERE list_contains(?, test_id)"
    return [path for (path,) in load.db.execute(query, [test_ids]).fetchall()]
