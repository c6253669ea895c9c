"""What reading one file gives."""

from typing import Literal

from pydantic import Field

from schemas.place import Place
from schemas.raw import RawTest
from schemas.readings import Model

DeliverableStatus = Literal["loaded", "no_data", "review", "duplicate", "skipped", "rejected"]


class Unread(Model):
    """Something that looks like a test and was not read."""

    place: Place
    reason: str


class Understanding(Model):
    """The tests found in some grids, what was left, and why, for `sievehouse inspect`."""

    tests: list[RawTest] = Field(default_factory=list)
    unread: list[Unread] = Field(default_factory=list)
    explanation: list[str] = Field(default_factory=list)


class Deliverable(Understanding):
    status: DeliverableStatus
    message: str | None = None  # every status but `loaded` says why
    format: str | None = None  # told by content: `xlsx`, `ags4`, `pdf`
    profile: str | None = None
