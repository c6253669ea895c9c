"""Finished pages on disk, so that a run that was killed does not read them again."""

import hashlib
import logging
import os
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from pydantic import ValidationError

from parsers.ocr.first_reading import PageReading, read_page
from parsers.ocr.sources import Scan

_log = logging.getLogger(__name__)


@cache
def _code_digest() -> bytes:
    """Part of every key, so that an upgrade reads pages anew."""
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).digest()


def read_page_once(scan: Scan, folder: Path | None) -> PageReading:
    if folder is None:
        return read_page(scan)
    key = hashlib.sha256(_code_digest())
    key.update(repr((scan.grey.shape, scan.dpi, scan.hidden_text)).encode())
    key.update(scan.grey.tobytes())
    path = folder / f"{key.hexdigest()}.json"
    with suppress(OSError, ValidationError):
        return PageReading.model_validate_json(path.read_bytes())
    reading = read_page(scan)
    try:
        _write_whole(path, reading.model_dump_json().encode())
    except OSError as error:
        _log.warning("Page %d was read but not kept in %s: %s", scan.page, folder, error)
    return reading


def _write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, partial = tempfile.mkstemp(".partial", dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
        os.replace(partial, path)
    finally:
        Path(partial).unlink(missing_ok=True)
