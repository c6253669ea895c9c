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

    def as_row(self) -> tuple[str, str, str | None, str]:
        rule = f"{self.rule}: " if self.rule else ""
        place = f" ({self.place})" if self.place else ""
        return self.severity, self.file_name, self.sample_id, f"{rule}{self.message}{place}"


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
        """To ask for warnings is to ask for what is graver too."""
        found = Counter(self.tests) + Counter(self.files) + Counter(self.problem_counts)
        wanted = {*statuses, *(("fail", "review") if "warn" in statuses else ())}
        return any(found[status] for status in wanted)

    @property
    def counts(self) -> list[tuple[str, str]]:
        files = [("Files", _in_words(self.files, (*_FILE_ORDER, "unchanged", "waiting")))]
        return files * (self.command != "recompute") + [
            ("Tests", _in_words(self.tests, _TEST_ORDER))
        ]

    @property
    def lines(self) -> list[tuple[str, str]]:
        """All but the problems, each line with its heading."""
        lines = self.counts
        lines += [("Waits", f"{path}: {why}") for path, why in self.waiting.items()][:MOST_PROBLEMS]
        if self.run_id:
            lines.append(("Run", f"{self.run_id} in {self.warehouse}"))
        if self.report:
            lines.append(("Report", str(self.report)))
        if unlisted := sum(self.problem_counts.values()) - len(self.problems):
            lines.append(("Note", f"Problems not listed: {unlisted:,}. See `sievehouse flags`."))
        return lines + [("Note", note) for note in self.notes]


def _in_words(counts: Mapping[str, int], order: tuple[str, ...]) -> str:
    parts = [f"{counts[status]:,} {status}" for status in order if counts.get(status)]
    return f"{sum(counts.values()):,}: {', '.join(parts)}" if parts else "none"
