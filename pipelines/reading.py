"""One file's bytes to its rows. This is what runs in a worker, here or on a cluster."""

import hashlib
import logging
import math
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from gradation.across import fingerprint_of
from gradation.evaluate import evaluate
from parsers.deliverable import read_deliverable
from pipelines.workers import Fault, Workers
from schemas.deliverable import Deliverable
from schemas.options import ReadOptions
from schemas.qc_settings import QcSettings
from schemas.raw import RawTest
from schemas.results import Result
from warehouse.rows import Rows, digest, id_of_test

_log = logging.getLogger(__name__)
_BATCH_FILES = 25
_BATCH_BYTES = 200_000


class Job(NamedTuple):
    content_id: str
    path: str
    size_bytes: int
    sources: tuple[str, ...] = ()  # where the bytes may be found
    sha256: str | None = None
    data: bytes | None = None  # for a worker that shares no disk with us
    page_workers: int = 1

    def fetch(self) -> bytes | None:
        if self.data is not None:
            return self.data
        for source in self.sources:
            with suppress(FileNotFoundError, PermissionError):
                data = Path(source).read_bytes()
                if self.sha256 in (None, hashlib.sha256(data).hexdigest()):
                    return data
        return None


class Postponed(NamedTuple):
    """The machine is at fault, not the file, so the file gets no status."""

    reason: str


Outcome = Rows | Postponed
Outcomes = Generator[tuple[Job, Outcome], None, None]  # closing it stops the reading
MISSING_ORIGINAL = Postponed("its archived original is missing or damaged")


@dataclass(frozen=True)
class Reader:
    options: ReadOptions
    qc: QcSettings

    @cached_property
    def options_digest(self) -> str:
        return digest(self.options.model_dump_json(exclude={"page_workers", "ocr_cache"}))

    @cached_property
    def _profile_digests(self) -> dict[str | None, str]:
        """Profiles that share a name share a digest."""
        profiles = self.options.profiles
        return {
            name: digest(*(each.model_dump_json() for each in profiles if each.name == name))
            for name in {each.name for each in profiles}
        }

    @cached_property
    def standing_digests(self) -> set[str | None]:
        """A file whose reading rests on none of these is read again."""
        return {None, self.options_digest, *self._profile_digests.values()}

    def __call__(self, job: Job) -> Outcome:
        try:
            data = job.fetch()
            if data is None:
                return MISSING_ORIGINAL
            return self._rows_of(job, data)
        except (OSError, ImportError) as error:
            return Postponed(str(error))
        except Exception as error:
            _log.exception("Sievehouse failed on %s", job.path)
            return self.refusal(job.content_id, f"a bug in Sievehouse stopped it: {error!r}")

    def _rows_of(self, job: Job, data: bytes) -> Rows:
        options = self.options
        if job.page_workers > 1:
            options = options.model_copy(update={"page_workers": job.page_workers})
        read, rows = read_deliverable(job.path, data, options), Rows()
        is_settled = read.status in ("loaded", "skipped") and not read.unread
        for number, test in enumerate(read.tests, start=1):
            result = evaluate(test, self.qc)
            fingerprint = fingerprint_of(test, result, id_of_test(job.content_id, test), job.path)
            rows.add_raw_test(job.content_id, number, test)
            rows.add_verdict(test, result, fingerprint, self.qc)
            is_settled &= _is_settled(test, result)
        rests_on = self._profile_digests.get(read.profile) if is_settled else self.options_digest
        rows.add_content(job.content_id, read, rests_on)
        return rows

    def refusal(self, content_id: str, reason: str) -> Rows:
        rows = Rows()
        rejected = Deliverable(status="rejected", message=reason)
        rows.add_content(content_id, rejected, self.options_digest)
        return rows

    def read(
        self, jobs: Sequence[Job], worker_count: int, meanwhile: Callable[[], object] = lambda: None
    ) -> Outcomes:
        """In processes on this machine. `meanwhile` is called once they are at work."""
        with self.workers(worker_count) as workers:
            outcomes = self.read_with(workers, share_out(jobs, worker_count))
            meanwhile()
            yield from outcomes

    def workers(self, count: int) -> Workers[Job, Outcome]:
        return Workers(self, count, self.options.limits.file_seconds)

    def read_with(
        self, workers: Workers[Job, Outcome], batches: list[list[Job]]
    ) -> Iterator[tuple[Job, Outcome]]:
        """Starts at once. A file that hangs or crashes its worker is rejected."""
        return (
            (job, self.refusal(job.content_id, got.reason) if isinstance(got, Fault) else got)
            for job, got in workers.run(batches)
        )


def _is_settled(test: RawTest, result: Result) -> bool:
    """Whether the test leaves nothing open that a profile could answer."""
    return (
        result.qc_status != "review"
        and all(note.kind == "remark" for note in test.notes)
        and all(flag.rule != "fines_assumed_none" for flag in result.flags)
    )


def share_out(jobs: Sequence[Job], worker_count: int) -> list[list[Job]]:
    """The largest first. A file that is most of the work gets most of the cores for its pages."""
    total_bytes = max(1, sum(job.size_bytes for job in jobs))
    largest_first = [
        job._replace(page_workers=max(1, math.ceil(worker_count * job.size_bytes / total_bytes)))
        for job in sorted(jobs, key=lambda job: -job.size_bytes)
    ]
    most_files = min(_BATCH_FILES, math.ceil(len(jobs) / worker_count / 8))
    return list(batched(largest_first, most_files, _BATCH_BYTES))


def batched(jobs: Sequence[Job], most_files: int, most_bytes: float) -> Iterator[list[Job]]:
    batch: list[Job] = []
    size_bytes = 0
    for job in jobs:
        batch.append(job)
        size_bytes += job.size_bytes
        if len(batch) >= most_files or size_bytes >= most_bytes:
            yield batch
            batch, size_bytes = [], 0
    if batch:
        yield batch
