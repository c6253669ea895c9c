"""The configured Prefect server, or else one of our own that ends when we do.

Prefect's temporary server outlives a killed parent. Ours watches its parent, so none is orphaned.
"""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from pipelines import collect_garbage_seldom
from pipelines.errors import Unavailable
from pipelines.lifeline import end_with_parent, kill_group

_HOST = "127.0.0.1"
_STOP_SECONDS = 10


@contextmanager
def prefect_server(ui_port: int | None = None) -> Iterator[str | None]:
    """Gives the address of the server that it started, if it started one.

    With a port the server is a whole one, with its scheduler and UI.
    """
    from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings

    settings = get_current_settings()
    if settings.api.url:
        _require_answer(settings.api.url)
        yield None
        return
    port = _free_port(ui_port or 0)
    address = f"http://{_HOST}:{port}"
    for name in ("NO_PROXY", "no_proxy"):
        passed = os.environ.get(name) or os.environ.get(name.swapcase())
        os.environ[name] = f"{passed},{_HOST}" if passed else _HOST
    with (
        _running(port, is_whole=ui_port is not None),
        temporary_settings({PREFECT_API_URL: f"{address}/api"}),
    ):
        try:
            yield address
        finally:
            _send_what_waits()


@contextmanager
def _running(port: int, is_whole: bool) -> Iterator[None]:
    from filelock import FileLock
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    settings.home.mkdir(parents=True, exist_ok=True)
    environment = {
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "PREFECT_SERVER_UI_ENABLED": str(is_whole),
        "PREFECT_SERVER_UI_API_URL": "/api",
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        "PREFECT_UI_STATIC_DIRECTORY": str(settings.home / "ui"),
    }
    script = f"import {__name__} as s; s.serve({os.getpid()}, {port}, {is_whole})"
    with tempfile.TemporaryFile() as log:
        # Two first starts would both create the tables of Prefect's database.
        starting = FileLock(settings.home / "sievehouse-start.lock")
        starting.acquire()
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", script],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            env=environment | os.environ,
            start_new_session=True,  # so that Ctrl-C lets the flow record its end first
        )
        try:
            _wait_for(process, port, log, settings.server.ephemeral.startup_timeout_seconds)
            starting.release()
            yield
        finally:
            starting.release()
            try:
                process.terminate()
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_STOP_SECONDS)
            finally:
                kill_group(process)
                process.wait()


def _wait_for(process: subprocess.Popen[bytes], port: int, log: IO[bytes], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), socket.create_connection((_HOST, port), timeout=1):
            return
        time.sleep(0.1)
    log.seek(0)
    last_words = log.read().decode(errors="replace").strip().splitlines()[-3:]
    why = " ".join(last_words) or f"it did not answer in {seconds:g} s"
    raise Unavailable(f"The local Prefect server did not start: {why}. `--direct` needs none.")


def _free_port(wanted: int) -> int:
    try:
        with socket.create_server((_HOST, wanted)) as probe:
            return probe.getsockname()[1]
    except OSError as error:
        raise Unavailable(
            f"Port {wanted} is not free ({error.strerror}). Choose another with `--port`, or set "
            "PREFECT_API_URL to use a Prefect server that is running."
        ) from None


def _require_answer(url: str) -> None:
    from prefect import get_client

    with get_client(sync_client=True, httpx_settings={"timeout": 10}) as client:
        error = client.api_healthcheck()
    if error:
        raise Unavailable(f"The Prefect server at {url} did not answer: {error}")


def _send_what_waits() -> None:
    """Otherwise Prefect tries at exit, when the server has gone."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (APILogWorker, EventsWorker):
        worker.drain_all(timeout=_STOP_SECONDS)


def serve(parent_pid: int, port: int, is_whole: bool) -> None:
    """The server's side."""
    end_with_parent(parent_pid)
    collect_garbage_seldom()
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=not is_whole, final=True)
    uvicorn.run(app, host=_HOST, port=port, log_level="error", timeout_graceful_shutdown=2)
