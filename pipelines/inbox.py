"""Finding the files of an inbox, and telling which are still being written."""

import hashlib
import os
import stat
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from parsers.errors import RejectedFile
from parsers.media.limits import Budget
from pipelines.errors import UsageError
from schemas.options import Limits

_IGNORED_STARTS = (".", "~$")  # hidden files, and the locks of LibreOffice and Office
_IGNORED_ENDS = (".part", ".partial", ".filepart", ".crdownload", ".tmp")  # renamed when whole


class Found(NamedTuple):
    os_path: str
    size_bytes: int
    stamp: str
    modified_at: float

    @property
    def path(self) -> str:
        return printable(self.os_path)


def printable(path: str | Path) -> str:
    """A name that is not valid UTF-8 keeps its odd bytes as escapes."""
    return os.fsencode(path).decode(errors="backslashreplace")


def look_at(os_path: str) -> Found:
    status = os.stat(os_path)
    if not stat.S_ISREG(status.st_mode):
        raise OSError(0, "Not a regular file", os_path)
    # ctime too, since a copy can keep the size and mtime of the file that it replaces.
    stamp = f"{status.st_size}/{status.st_mtime_ns}/{status.st_ctime_ns}"
    return Found(os_path, status.st_size, stamp, status.st_mtime)


def size_problem(found: Found, limits: Limits) -> str | None:
    """Told from the size alone, so that a huge file is never opened."""
    try:
        Budget(limits).check_file_size(found.size_bytes)
    except RejectedFile as error:
        return str(error)
    return None


def sha256_of(found: Found) -> str:
    with open(found.os_path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def require_inbox(paths: Sequence[Path]) -> None:
    if not paths:
        raise UsageError("Name the files or folders to read, or set `inbox` in sievehouse.toml.")
    for path in paths:
        if not path.exists():
            raise UsageError(f"{printable(path)} does not exist. Is the inbox mounted?")
        if path.is_dir() and not os.access(path, os.R_OK | os.X_OK):
            raise UsageError(f"{printable(path)} cannot be listed: permission denied.")


def find_files(
    paths: Sequence[Path], leave_out: Iterable[Path] = ()
) -> tuple[list[Found], dict[str, str]]:
    """The files under these paths, each once, and why anything could not be looked at."""
    require_inbox(paths)
    excluded = {str(path) for path in leave_out}
    found, problems = {}, dict[str, str]()
    for root in map(full_path, paths):
        for os_path in _walk(root, excluded, problems) if os.path.isdir(root) else [root]:
            if os.path.basename(os_path).startswith(("~$", ".~lock.")) or os_path in excluded:
                continue
            try:
                found[os_path] = look_at(os_path)
            except OSError as error:
                problems[printable(os_path)] = error.strerror or str(error)
    # The shorter name first, as the warehouse chooses the original among copies.
    return sorted(found.values(), key=lambda f: (len(os.path.basename(f.os_path)), f)), problems


def full_path(path: Path) -> str:
    """Links to folders are resolved. A link to a file keeps its own name."""
    return str(path.resolve() if path.is_dir() else path.parent.resolve() / path.name)


def _walk(root: str, excluded: set[str], problems: dict[str, str]) -> Iterator[str]:
    def note(error: OSError) -> None:
        problems[printable(error.filename)] = error.strerror or str(error)

    visited = set()
    for folder, subfolders, names in os.walk(root, onerror=note, followlinks=True):
        real = os.path.realpath(folder)
        if real in visited or real in excluded:
            subfolders.clear()
            continue
        visited.add(real)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        for name in names:
            if not name.startswith(_IGNORED_STARTS) and not name.lower().endswith(_IGNORED_ENDS):
                yield os.path.join(folder, name)


def let_settle(files: Iterable[Found], settle_seconds: float) -> None:
    """Give the youngest file time to change, if it is going to. A remote writer shows only so."""
    youngest = max((each.modified_at for each in files), default=0)
    time.sleep(min(settle_seconds, max(0, youngest + settle_seconds - time.time())))


def open_for_writing(files: Sequence[Found]) -> dict[str, str]:
    """Those that a process on this machine has open to write, with that process's name."""
    if not files:
        return {}
    writers = {}
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            for opened in process.open_files():
                if getattr(opened, "mode", "r") != "r":
                    writers[opened.path] = f"{process.name()} (PID {process.pid})"
    names = {os.path.basename(path) for path in writers}
    return {
        each.path: writers[real]
        for each in files
        if os.path.basename(each.os_path) in names
        and (real := os.path.realpath(each.os_path)) in writers
    }
