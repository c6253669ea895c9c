"""What is new in an inbox, and what must be read because of it."""

import errno
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pipelines import inbox
from pipelines.inbox import Found
from pipelines.originals import Originals
from pipelines.settings import Settings
from warehouse.connection import side_folder
from warehouse.format import utc_now
from warehouse.ledger import Arrival, Ledger
from warehouse.rows import ID_LENGTH, digest

_ALWAYS_LOOK_AGAIN = ""  # as a file's stamp: a new limit or permission does not change the file
_UNREAD_STATUSES = ("skipped", "rejected")


@dataclass
class Survey:
    arrivals: list[Arrival] = field(default_factory=list)
    waiting: dict[str, str] = field(default_factory=dict)  # a path, and why it is left for later
    seen: set[str] = field(default_factory=set)


@dataclass
class Plan:
    new_versions: list[Arrival] = field(default_factory=list)
    touched: list[Arrival] = field(default_factory=list)  # the same bytes, with a new stamp
    to_read: dict[str, Arrival] = field(default_factory=dict)  # by content


def survey_inbox(paths: Sequence[Path], settings: Settings, stamps: dict[str, str]) -> Survey:
    """Archives each file whose stamp is not the known one. Only those are opened."""
    warehouse = settings.warehouse.resolve()
    ours = (warehouse, Path(f"{warehouse}.wal"), Path(f"{warehouse}.tmp"), side_folder(warehouse))
    found, problems = inbox.find_files(paths, leave_out=ours)
    survey = Survey(waiting=problems, seen={each.path for each in found})
    changed = [each for each in found if stamps.get(each.path) != each.stamp]
    inbox.let_settle(changed, settings.settle_seconds)
    writers = inbox.open_for_writing(changed)
    originals = Originals(warehouse)
    for each in changed:
        if each.path in writers:
            survey.waiting[each.path] = f"{writers[each.path]} has it open for writing"
            continue
        if problem := inbox.size_problem(each, settings.limits):
            survey.arrivals.append(_refused(each, problem))
            continue
        try:
            data = Path(each.os_path).read_bytes()
            is_steady = inbox.look_at(each.os_path) == each
        except OSError as error:
            # A file that we hold good data from is not replaced by a failure to open it.
            if error.errno == errno.EACCES and stamps.get(each.path) in (None, _ALWAYS_LOOK_AGAIN):
                survey.arrivals.append(_refused(each, "permission to read it was denied"))
            else:
                survey.waiting[each.path] = f"it could not be read: {error.strerror}"
            continue
        if is_steady:
            sha256 = originals.keep(data)
            survey.arrivals.append(_arrival(each, sha256[:ID_LENGTH], sha256, each.stamp))
        else:
            survey.waiting[each.path] = "it is still being written"
    return survey


def _arrival(found: Found, content_id: str, sha256: str | None, stamp: str) -> Arrival:
    path = found.path
    name = os.path.basename(path)
    return Arrival(path, name, content_id, sha256, found.size_bytes, stamp, utc_now())


def _refused(found: Found, problem: str) -> Arrival:
    content_id = digest(os.path.basename(found.path), found.size_bytes, problem)
    return _arrival(found, content_id, None, _ALWAYS_LOOK_AGAIN)._replace(problem=problem)


def plan_load(ledger: Ledger, arrivals: Iterable[Arrival]) -> Plan:
    """Arrivals come oldest first."""
    plan, latest = Plan(), dict(ledger.files)
    for arrival in arrivals:
        last = latest.get(arrival.path)
        if last and last.content_id == arrival.content_id:
            if last.file_stamp != arrival.file_stamp:
                plan.touched.append(arrival)
            continue
        latest[arrival.path] = arrival
        plan.new_versions.append(arrival)
        content = ledger.contents.get(arrival.content_id)
        # Its name may have been why it was skipped, and a crash may not happen again.
        if content is None or content.status in _UNREAD_STATUSES:
            plan.to_read.setdefault(arrival.content_id, arrival)
    return plan


def files_under(ledger: Ledger, paths: Sequence[Path]) -> list[Arrival]:
    """Archived files that came from these paths, whether or not they are still there."""
    roots = [inbox.printable(inbox.full_path(path)) for path in paths]
    folders = tuple(os.path.join(root, "") for root in roots)
    exact = set(roots)
    return [
        each
        for each in ledger.files.values()
        if each.sha256 and (not paths or each.path in exact or each.path.startswith(folders))
    ]
