"""Writing a file whole or not at all."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from reports.errors import ReportError


def extension_of(out: Path, known: Collection[str]) -> str:
    extension = out.suffix.lower()
    if extension not in known:
        raise ReportError(f"Cannot tell what to write to {out}: end it in {', '.join(known)}.")
    return extension


@contextmanager
def replacing(out: Path) -> Iterator[Path]:
    """A draft that takes the place of `out` once it is complete."""
    out.parent.mkdir(parents=True, exist_ok=True)
    draft = out.with_name(f".sievehouse-{os.getpid()}.tmp")
    try:
        yield draft
        draft.replace(out)
    finally:
        draft.unlink(missing_ok=True)
