"""What a run did: the same facts for the terminal, Prefect's artifact and the webhook."""

from collections import Counter
from collections.abc import Collection, Mapping
from pathlib import Path

from pydantic import BaseModel, Field

MOST_PROBLEMS = 50
_FILE_ORDER = ("loaded", "no_data", "review", "duplicate", "skipped", "rejected")
_TEST_ORDER = ("pass", "warn", "fail", "review")


class Problem(BaseModel):
    """A failing or holding flag of a test, or a file or table that was not read."""

    severity: str  # `fail`, `review` or `rejected`
    file_name: str
    sample_id: str | None = None
    test_id: str | None = None
    rule: str | None = None
    place: str | None = None
    message: str

    @property
    def reason(self) -> str:
        rule = f"{self.rule}: " if self.rule else ""
        return f"{rule}{self.message}" + (f" ({self.place})" if self.place else "")


class Summary(BaseModel):
    command: str
    run_id: int | None = None
    warehouse: Path | None = None
    files: dict[str, int] = Field(default_factory=dict)  # by status, and `unchanged` and `waiting`
    tests: dict[str, int] = Field(default_factory=dict)  # by status
    problem_counts: dict[str, int] = Field(default_factory=dict)  # by severity
    problems: list[Problem] = Field(default_factory=list)  # the first MOST_PROBLEMS
    waiting: dict[str, str] = Field(default_factory=dict)  # a path, and why it was left
    notes: list[str] = Field(default_factory=list)
    report: Path | None = None

    def has_any(self, statuses: Collection[str]) -> bool:
        found = Counter(self.tests) + Counter(self.files) + Counter(self.problem_counts)
        return any(found[status] for status in statuses)

    @property
    def problems_left_out(self) -> int:
        return sum(self.problem_counts.values()) - len(self.problems)

    @property
    def counts(self) -> list[tuple[str, str]]:
        return [
            ("Files", _in_words(self.files, (*_FILE_ORDER, "unchanged", "waiting"))),
            ("Tests", _in_words(self.tests, _TEST_ORDER)),
        ]


def _in_words(counts: Mapping[str, int], order: tuple[str, ...]) -> str:
    parts = [f"{counts[status]:,} {status}" for status in order if counts.get(status)]
    return f"{sum(counts.values()):,}: {', '.join(parts)}" if parts else "none"
