"""A child process ends when its parent does, even if the parent is killed outright."""

import os
import signal
import subprocess
import threading
import time
from contextlib import suppress

_POLL_SECONDS = 0.5


def kill_group(process: subprocess.Popen[bytes]) -> None:
    """For a child that leads its own group."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()


def end_with_parent(parent_pid: int) -> None:
    """For a process that leads its own group. Its own children end with it."""

    def watch() -> None:
        while os.getppid() == parent_pid:
            time.sleep(_POLL_SECONDS)
        os.killpg(os.getpid(), signal.SIGKILL)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
