"""What one file may use up, counted over all its sheets, pages and archive members."""

from dataclasses import dataclass

from parsers.errors import RejectedFile
from schemas.options import Limits

MB = 1_000_000


class PastLimit(RejectedFile):
    """Unlike a broken member, this refuses the whole archive."""

    def __init__(self, fact: str, setting: str, limit: float) -> None:
        super().__init__(f"{fact}, past the limit of {limit:,.10g} (limits.{setting})")


@dataclass(slots=True)
class Budget:
    limits: Limits
    cells: int = 0
    pages: int = 0
    members: int = 0
    unpacked_bytes: int = 0

    def check_file_size(self, size_bytes: int) -> None:
        if size_bytes > self.limits.file_mb * MB:
            raise PastLimit(f"it is {size_bytes / MB:,.1f} MB", "file_mb", self.limits.file_mb)

    def check_cells(self, count: int, what: str) -> None:
        """Refuse before the cells are made."""
        if self.cells + count > self.limits.cells:
            fact = f"{what} brings the file to {self.cells + count:,} cells"
            raise PastLimit(fact, "cells", self.limits.cells)

    def spend_cells(self, count: int, what: str) -> None:
        self.check_cells(count, what)
        self.cells += count

    def spend_pages(self, count: int) -> None:
        self.pages += count
        if self.pages > self.limits.pages:
            raise PastLimit(f"it has {self.pages:,} pages", "pages", self.limits.pages)

    def spend_members(self, count: int) -> None:
        self.members += count
        if self.members > self.limits.archive_members:
            fact = f"it holds {self.members:,} files"
            raise PastLimit(fact, "archive_members", self.limits.archive_members)

    def spend_unpacked(self, size_bytes: int) -> None:
        self.unpacked_bytes += size_bytes
        if self.unpacked_bytes > self.limits.unpacked_mb * MB:
            fact = f"it unpacks to {self.unpacked_bytes / MB:,.1f} MB"
            raise PastLimit(fact, "unpacked_mb", self.limits.unpacked_mb)
