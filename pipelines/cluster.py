"""Reading on a Dask cluster. Bytes go out and rows come back, so workers need no shared disk."""

import dataclasses
import pickle
import pkgutil
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from pipelines.errors import Unavailable, UsageError
from pipelines.reading import MISSING_ORIGINAL, Job, Outcomes, Postponed, Reader, batched
from pipelines.settings import Dask
from pipelines.version import program_version

if TYPE_CHECKING:
    from distributed import Client, Future

_POLL_SECONDS = 5
_BATCHES_A_THREAD = 4  # so that a small run is shared out too
_of_this_thread = threading.local()


@contextmanager
def connected(dask: Dask, client_class: str = "distributed.Client") -> Iterator["Client"]:
    try:
        connect = pkgutil.resolve_name(client_class)
    except ImportError:
        raise UsageError("Dask is not installed. Install Sievehouse's extra `dask`.") from None
    try:
        client = connect(dask.address, timeout=dask.wait_seconds, set_as_default=False)
    except (OSError, ValueError) as error:
        raise Unavailable(f"No Dask scheduler answered at {dask.address}: {error}") from None
    with client:
        _require_workers(client, dask)
        yield client


def read_on_cluster(dask: Dask, reader: Reader, jobs: Sequence[Job]) -> Outcomes:
    with connected(dask) as client:
        yield from read_batches(client, read_batch, dask, reader, jobs)


def read_batches(
    client: "Client", work: Callable[..., Any], dask: Dask, reader: Reader, jobs: Sequence[Job]
) -> Outcomes:
    """Dask sends a lost worker's batches to another. Only so many are in memory at once."""
    options = reader.options.model_copy(update={"ocr_cache": None})
    recipe = pickle.dumps(dataclasses.replace(reader, options=options))
    share = len(jobs) // (_BATCHES_A_THREAD * max(1, sum(client.nthreads().values())))
    largest_first = sorted(jobs, key=lambda job: -job.size_bytes)
    running: dict[Future, list[Job]] = {}
    for batch in batched(largest_first, min(dask.batch_files, share), dask.batch_mb * 1e6):
        fetched = {job: job.fetch() for job in batch}
        yield from ((job, MISSING_ORIGINAL) for job, data in fetched.items() if data is None)
        if sent := [job for job, data in fetched.items() if data is not None]:
            files = pickle.dumps([job._replace(data=fetched[job]) for job in sent])
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                key = f"parse-{uuid.uuid4().hex}"
                running[client.submit(work, program_version(), recipe, files, key=key)] = sent
        while len(running) >= dask.batches_in_flight:
            yield from _finished(client, dask, running)
    while running:
        yield from _finished(client, dask, running)


def _finished(client: "Client", dask: Dask, running: dict["Future", list[Job]]) -> Outcomes:
    from distributed import wait

    with suppress(Exception):  # a timeout; any other fault shows in the futures
        wait(list(running), timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED")
    done = [future for future in running if future.done()]
    if not done:
        _require_workers(client, dask)
    for future in done:
        try:
            outcomes = pickle.loads(future.result(timeout=dask.wait_seconds))
        except TimeoutError:  # its worker was lost with the result, so it is being read again
            _require_workers(client, dask)
            continue
        except Exception as error:
            outcomes = [Postponed(f"the Dask cluster failed: {error}")] * len(running[future])
        yield from zip(running.pop(future), outcomes, strict=True)


def _require_workers(client: "Client", dask: Dask) -> None:
    deadline = time.monotonic() + dask.wait_seconds
    try:
        while not client.nthreads():
            if time.monotonic() > deadline:
                raise Unavailable(f"The Dask cluster at {dask.address} has no workers.")
            time.sleep(0.5)
    except (OSError, RuntimeError, AttributeError) as error:
        raise Unavailable(f"The Dask scheduler at {dask.address} was lost: {error}") from None


def read_batch(version: str, recipe: bytes, files: bytes) -> bytes:
    """The Dask worker's side. It reads in a child process, which a bad file may take down."""
    if version != program_version():
        raise Unavailable(f"a worker has Sievehouse {program_version()}, not {version}")
    kept = _of_this_thread.__dict__
    if kept.get("recipe") != recipe:
        if "workers" in kept:
            kept["workers"].close()
        reader = pickle.loads(recipe)
        kept.update(recipe=recipe, reader=reader, workers=reader.workers(1))
    outcomes = kept["reader"].read_with(kept["workers"], [pickle.loads(files)])
    return pickle.dumps([outcome for _, outcome in outcomes])
