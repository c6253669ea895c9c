"""Which tests and files a report, plot, notice or export covers."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

from duckdb import DuckDBPyConnection

from reports.errors import ReportError
from reports.safe_text import one_line

Row = dict[str, Any]

# Takes `ids_of(...)` as $ids: one string binds far faster than a list of thousands.
OF_TESTS = "test_id IN (SELECT unnest(string_split($ids, ',')))"
_MATCHES = {
    "files": "? IN (file_name, path, deliverable_id)",
    "runs": "run_id = ?",
    "tests": "starts_with(test_id, ?)",
    "samples": "lower(sample_id) = lower(?)",
    "labs": "lower(lab) = lower(?)",
    "projects": "lower(project) = lower(?)",
    "statuses": "qc_status = ?",
}
_OF_FILES = ("files", "runs")


@dataclass(frozen=True)
class Selection:
    """A test must match one value of every field that is given."""

    files: Sequence[str] = ()  # names, paths or deliverable ids
    runs: Sequence[int] = ()
    tests: Sequence[str] = ()  # ids, or their starts
    samples: Sequence[str] = ()
    labs: Sequence[str] = ()
    projects: Sequence[str] = ()
    statuses: Sequence[str] = ()

    @property
    def _given(self) -> dict[str, Sequence[Any]]:
        return {f.name: values for f in fields(self) if (values := getattr(self, f.name))}

    @property
    def has_whole_files(self) -> bool:
        """If so, `where` also holds for `deliverables`, and files with no test are covered."""
        return all(name in _OF_FILES for name in self._given)

    def where(self) -> tuple[str, list[Any]]:
        """A condition on the `tests` view, and its parameters."""
        given = self._given
        groups = [" OR ".join([_MATCHES[name]] * len(values)) for name, values in given.items()]
        condition = " AND ".join(f"({group})" for group in groups) or "true"
        return condition, [value for values in given.values() for value in values]

    def __str__(self) -> str:
        return "; ".join(
            f"{_singular(name)} {', '.join(map(str, values))}"
            for name, values in self._given.items()
        )

    def check(self, db: DuckDBPyConnection) -> None:
        """A misspelt name must not pass for a lab with nothing to report."""
        for name, values in self._given.items():
            if name == "statuses":
                continue
            view = {"files": "deliverables", "runs": "runs"}.get(name, "tests")
            found = f"EXISTS (FROM {view} WHERE {_MATCHES[name].replace('?', 'wanted')})"
            query = f"FROM (SELECT unnest(?) AS wanted) WHERE NOT {found}"
            if unknown := db.execute(query, [list(values)]).fetchall():
                raise ReportError(f"The warehouse has no {_singular(name)} {unknown[0][0]!r}.")


def _singular(name: str) -> str:
    return "status" if name == "statuses" else name.removesuffix("s")


def rows_of(db: DuckDBPyConnection, query: str, parameters: object = None) -> list[Row]:
    cursor = db.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def sample_name(test: Row) -> str:
    name = " / ".join(filter(None, (test["sample_id"], test["specimen"])))
    return one_line(name or f"unnamed, at {test['place']}")


def ids_of(tests: Sequence[Row]) -> dict[str, str]:
    return {"ids": ",".join(test["test_id"] for test in tests)}


def rows_by_test(db: DuckDBPyConnection, query: str, tests: Sequence[Row]) -> dict[str, list[Row]]:
    """The rows of a query that uses OF_TESTS, for each of these tests."""
    grouped: dict[str, list[Row]] = {test["test_id"]: [] for test in tests}
    for row in rows_of(db, query, ids_of(tests)):
        grouped[row.pop("test_id")].append(row)
    return grouped
