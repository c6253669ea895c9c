"""The archive of every file as it was delivered, by SHA-256."""

import hashlib
from pathlib import Path

from warehouse.connection import side_folder


def write_whole(path: Path, data: bytes) -> None:
    """A kill or a full disk leaves the old file or the new one, never a part."""
    partial = path.with_name(path.name + ".partial")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from None


class Originals:
    def __init__(self, warehouse: Path) -> None:
        self._folder = side_folder(warehouse) / "originals"

    def path_of(self, sha256: str) -> Path:
        return self._folder / sha256[:2] / sha256

    def keep(self, data: bytes) -> str:
        sha256 = hashlib.sha256(data).hexdigest()
        path = self.path_of(sha256)
        if not path.exists() or path.read_bytes() != data:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, data)
        return sha256
