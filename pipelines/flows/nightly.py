"""The flows `ingest` and `reprocess`. Settings are read anew for each run."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from prefect import flow, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.settings import get_current_settings

from pipelines import cluster
from pipelines.reading import Job, Outcomes, Reader
from pipelines.settings import Dask, settings_with
from pipelines.steps import STEPS, Command, open_run
from pipelines.summary import Summary
from pipelines.terminal import plain, show_summary
from pipelines.webhook import telling_of_failure

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_MARKDOWN = re.compile(r"[!-/:-@\[-`{-~]")


@flow(name="sievehouse-ingest", persist_result=False)
def ingest(
    paths: list[Path] | None = None,
    warehouse: Path | None = None,
    settings_file: Path | None = None,
    profiles: list[Path] | None = None,
    workers: int | None = None,
    dask_address: str | None = None,
) -> Summary:
    """Load new and changed deliverables. What is not given comes from the settings file."""
    return _run("ingest", paths, settings_file, warehouse, profiles, workers, dask_address)


@flow(name="sievehouse-reprocess", persist_result=False)
def reprocess(
    paths: list[Path] | None = None,
    warehouse: Path | None = None,
    settings_file: Path | None = None,
    profiles: list[Path] | None = None,
    workers: int | None = None,
    dask_address: str | None = None,
) -> Summary:
    """Read the archived originals again: all of them, or those that came from `paths`."""
    return _run("reprocess", paths, settings_file, warehouse, profiles, workers, dask_address)


def _run(command: Command, paths: list[Path] | None, *given: Any) -> Summary:
    settings = settings_with(*given)
    with telling_of_failure(settings, command):
        with open_run(command, paths or [], settings) as run:
            if settings.dask.address:
                run.read_jobs = partial(_read_on_cluster, settings.dask)
            for step in STEPS:
                _as_task(getattr(run, step), step)()
        show_summary(run.summary)
        create_markdown_artifact(as_markdown(run.summary), key=f"sievehouse-{command}")
        run.raise_if_incomplete()
    return run.summary


def _as_task(work: Callable[..., Any], name: str) -> Callable[..., Any]:
    """The ledger in the warehouse says what is done, so Prefect caches nothing."""
    return task(name=name, cache_policy=NO_CACHE, persist_result=False)(work)


def _read_on_cluster(dask: Dask, reader: Reader, jobs: Sequence[Job]) -> Outcomes:
    with cluster.connected(dask, "prefect_dask.client.PrefectDaskClient") as client:
        # A batch can be a task only where its worker can reach the Prefect server.
        can_report = not _is_loopback(get_current_settings().api.url or "") or all(
            map(_is_loopback, client.nthreads())
        )
        work = _as_task(cluster.read_batch, "parse batch") if can_report else cluster.read_batch
        yield from cluster.read_batches(client, work, dask, reader, jobs)


def _is_loopback(address: str) -> bool:
    return urlsplit(address).hostname in _LOOPBACK


def as_markdown(summary: Summary) -> str:
    def text(value: object) -> str:
        return _MARKDOWN.sub(r"\\\g<0>", plain(value))

    lines = [f"- **{name}**: {text(words)}" for name, words in summary.lines]
    if summary.problems:
        lines += ["", "| Status | File | Sample | Why |", "| --- | --- | --- | --- |"]
        lines += [f"| {' | '.join(map(text, each.as_row()))} |" for each in summary.problems]
    return "\n".join(lines)
