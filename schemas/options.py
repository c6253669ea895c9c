"""Everything that decides how files are read."""

from pathlib import Path

from pydantic import Field

from schemas.profile import Profile
from schemas.readings import Model


class Limits(Model):
    """Set above what labs send. Past one, a file is rejected."""

    file_mb: float = Field(default=500, gt=0)
    pages: int = Field(default=2_000, gt=0)
    page_megapixels: float = Field(default=150, gt=0)
    cells: int = Field(default=5_000_000, gt=0)
    unpacked_mb: float = Field(default=2_000, gt=0)
    archive_depth: int = Field(default=3, gt=0)
    archive_members: int = Field(default=20_000, gt=0)
    file_seconds: float = Field(default=3_600, gt=0)


class ReadOptions(Model):
    limits: Limits = Field(default_factory=Limits)
    profiles: list[Profile] = Field(default_factory=list)
    vocabularies: list[str] = Field(default_factory=list)  # TOML text: workers share no disk
    sample_id_pattern: str | None = None  # a regular expression with named groups
    page_workers: int = Field(default=1, gt=0)  # scanned pages of one file read at once
    ocr_cache: Path | None = None  # finished pages are kept here, so a killed run resumes
