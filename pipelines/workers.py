"""Worker processes, where a hang or a crash costs one job.

Each is a fresh interpreter in a process group of its own, fed through pipes. Unlike
multiprocessing's, they can be started from a Dask worker, and killing one kills its Tesseract too.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, Generic, NamedTuple, Self, TypeVar

from pipelines import collect_garbage_seldom
from pipelines.lifeline import end_with_parent, kill_group

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

_WAITING_OUTCOMES = 2_000
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Fault(NamedTuple):
    """A job that hung, or that crashed its worker twice."""

    reason: str


class Workers(Generic[Job, Outcome]):
    """Runs `work` on jobs. An exception that `work` raises is no fault of the job, and ends all."""

    def __init__(self, work: Callable[[Job], Outcome], count: int, job_seconds: float) -> None:
        self._workers = [_Worker(work, job_seconds) for _ in range(count)]
        self._threads: list[threading.Thread] = []
        self._outcomes: queue.Queue[Any] = queue.Queue(_WAITING_OUTCOMES)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        for worker in self._workers:
            worker.retire()
        while any(thread.is_alive() for thread in self._threads):
            with suppress(queue.Empty):
                self._outcomes.get(timeout=0.01)
        for worker in self._workers:
            worker.reap()

    def run(self, batches: Iterable[Sequence[Job]]) -> Iterator[tuple[Job, Outcome | Fault]]:
        """Starts at once, and gives outcomes as they come. Take them all before the next call."""
        waiting = deque(batches)
        job_count = sum(map(len, waiting))
        for thread in self._threads:
            thread.join()
        self._threads = [
            threading.Thread(target=self._feed, args=(worker, waiting), daemon=True)
            for worker in self._workers[: len(waiting)]
        ]
        for thread in self._threads:
            thread.start()
        return (self._next_outcome() for _ in range(job_count))

    def _next_outcome(self) -> tuple[Job, Outcome | Fault]:
        outcome = self._outcomes.get()
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    def _feed(self, worker: "_Worker", waiting: deque[Sequence[Job]]) -> None:
        try:
            while True:
                try:
                    batch = waiting.popleft()
                except IndexError:
                    return
                for outcome in worker.run(batch):
                    self._outcomes.put(outcome)
        except BaseException as error:
            self._outcomes.put(error)


class _Worker:
    def __init__(self, work: Callable[[Any], Any], job_seconds: float) -> None:
        self._work, self._job_seconds = work, job_seconds
        self._process: subprocess.Popen[bytes] | None = None
        self._starting = threading.Lock()
        self._is_retired = self._timed_out = False

    def run(self, batch: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
        jobs, has_crashed = deque(batch), False
        while jobs:
            self._start()
            try:
                self._send(list(jobs))
                while jobs:
                    outcome = self._receive_in_time()
                    has_crashed = False
                    yield jobs.popleft(), outcome
            except (EOFError, BrokenPipeError, pickle.UnpicklingError):
                code = self.reap()
                if self._timed_out:
                    reason = f"it took longer than the limit file_seconds = {self._job_seconds:g}"
                elif has_crashed:
                    reason = f"it crashed its worker process twice ({_describe_exit(code)})"
                else:  # perhaps the worker was killed from outside, or memory was short
                    has_crashed = True
                    continue
                has_crashed = False
                yield jobs.popleft(), Fault(reason)

    def retire(self) -> None:
        with self._starting:
            self._is_retired = True
            self._kill()

    def reap(self) -> int:
        if self._process is None:
            return 0
        self._kill()
        process, self._process = self._process, None
        with suppress(BrokenPipeError), process:
            pass
        return process.wait()

    def _start(self) -> None:
        if self._process and self._process.poll() is None and not self._timed_out:
            return
        self.reap()
        with self._starting:
            if self._is_retired:
                raise InterruptedError
            self._timed_out = False
            self._process = subprocess.Popen(
                # -P: a folder called `schemas` or `parsers` where the user stands is not ours.
                [sys.executable, "-P", "-c", f"import {__name__} as w; w.serve({os.getpid()})"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=_ONE_THREAD | os.environ,
                start_new_session=True,
            )
        try:
            self._send(self._work)
            self._receive()
        except (EOFError, BrokenPipeError):
            raise OSError(f"A worker could not start ({_describe_exit(self.reap())}).") from None

    def _send(self, message: object) -> None:
        assert self._process and self._process.stdin
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()

    def _receive(self) -> Any:
        assert self._process and self._process.stdout
        message = pickle.load(self._process.stdout)
        if isinstance(message, BaseException):
            raise message
        return message

    def _receive_in_time(self) -> Any:
        timer = threading.Timer(self._job_seconds, self._time_out)
        timer.daemon = True
        timer.start()
        try:
            return self._receive()
        finally:
            timer.cancel()

    def _time_out(self) -> None:
        self._timed_out = True
        self._kill()

    def _kill(self) -> None:
        if process := self._process:
            kill_group(process)


def _describe_exit(code: int) -> str:
    return f"exit code {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"


def serve(parent_pid: int) -> None:
    """The worker's side."""
    end_with_parent(parent_pid)
    collect_garbage_seldom()
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the replies

    def reply(message: object) -> None:
        replies.write(pickle.dumps(message))
        replies.flush()

    with suppress(EOFError, BrokenPipeError):
        work = pickle.load(requests)
        reply("ready")
        while True:
            for job in pickle.load(requests):
                try:
                    outcome = work(job)
                except OSError as error:
                    outcome = OSError(str(error))
                except Exception:
                    outcome = RuntimeError(f"In a worker:\n{traceback.format_exc()}")
                reply(outcome)
