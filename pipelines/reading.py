"""One file's bytes to its rows. This is what runs in a worker, here or on a cluster."""

import hashlib
import math
from collections.abc import Iterator, Sequence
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
from warehouse.rows import Rows, digest, id_of_test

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


@dataclass(frozen=True)
class Reader:
    options: ReadOptions
    qc: QcSettings

    @cached_property
    def options_digest(self) -> str:
        return digest(self.options.model_dump_json(exclude={"page_workers", "ocr_cache"}))

    def __call__(self, job: Job) -> Rows:
        data = job.fetch()
        if data is None:
            lost = "its archived original is missing or damaged"
            return self.refusal(job.content_id, lost if job.sha256 else "it could not be opened")
        options = self.options
        if job.page_workers > 1:
            options = options.model_copy(update={"page_workers": job.page_workers})
        read, rows = read_deliverable(job.path, data, options), Rows()
        is_settled = read.status == "loaded" and not read.unread
        for number, test in enumerate(read.tests, start=1):
            result = evaluate(test, self.qc)
            fingerprint = fingerprint_of(test, result, id_of_test(job.content_id, test), job.path)
            rows.add_raw_test(job.content_id, number, test)
            rows.add_verdict(test, result, fingerprint, self.qc)
            if result.qc_status == "review" or any(note.kind != "remark" for note in test.notes):
                is_settled = False
            is_settled &= not any(flag.rule == "fines_assumed_none" for flag in result.flags)
        rows.add_content(job.content_id, read, is_settled, self.options_digest)
        return rows

    def refusal(self, content_id: str, reason: str) -> Rows:
        rows = Rows()
        rejected = Deliverable(status="rejected", message=reason)
        rows.add_content(content_id, rejected, False, self.options_digest)
        return rows

    def workers(self, count: int) -> Workers[Job, Rows]:
        return Workers(self, count, self.options.limits.file_seconds)

    def read(
        self, workers: Workers[Job, Rows], batches: list[list[Job]]
    ) -> Iterator[tuple[Job, Rows]]:
        """Starts at once. A file that hangs or crashes its worker is rejected."""
        return (
            (job, self.refusal(job.content_id, rows.reason) if isinstance(rows, Fault) else rows)
            for job, rows in workers.run(batches)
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
