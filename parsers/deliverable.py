"""One file's bytes to its tests and its status."""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass

from pydantic import ValidationError

from parsers.errors import RejectedFile, SkippedFile
from parsers.media.archive import list_members, unpack
from parsers.media.document import Document
from parsers.media.formats import Content, identify
from parsers.media.limits import Budget, PastLimit
from schemas.deliverable import Deliverable, Understanding, Unread
from schemas.grid import Grid
from schemas.options import ReadOptions
from schemas.place import Place

_log = logging.getLogger(__name__)
_EXCHANGE_FORMATS = ("ags4", "ags3", "diggs")
_MOST_NAMED = 5  # unread tables in one message


@dataclass(slots=True)
class _Unopened:
    member: str
    error: Exception


def read_deliverable(path: str, data: bytes, options: ReadOptions) -> Deliverable:
    """Never raises on bad input. `path` serves messages and profiles, and is not opened."""
    found = Deliverable(status="loaded")
    try:
        budget = Budget(options.limits)
        budget.check_file_size(len(data))
        content = identify(path, data)
        found.format = content.format
        if content.format == "zip":
            _add_archive(found, _members(path, None, content, options, budget, depth=1))
        else:
            document = Document(path, data, content, options, budget)
            _add(found, document)
            found.format = document.format
    except SkippedFile as error:
        return Deliverable(status="skipped", message=_reason(error), format=found.format)
    except BaseException as error:
        if not _is_about_the_file(error):
            raise
        return Deliverable(status="rejected", message=_reason(error), format=found.format)
    if found.unread:
        found.status = "loaded" if found.tests else "review"
        found.message = _unread_message(found.unread)
    elif not found.tests:
        found.status, found.message = "no_data", "no particle-size test was found in it"
    return found


def read_grids(path: str, data: bytes, options: ReadOptions) -> Iterator[Grid]:
    """Every sheet and page. AGS and DIGGS have none. Raises RejectedFile or SkippedFile."""
    try:
        budget = Budget(options.limits)
        budget.check_file_size(len(data))
        content = identify(path, data)
        for document in (
            _members(path, None, content, options, budget, depth=1)
            if content.format == "zip"
            else [Document(path, data, content, options, budget)]
        ):
            if isinstance(document, Document) and document.format not in _EXCHANGE_FORMATS:
                yield from document.grids()
    except BaseException as error:
        if isinstance(error, RejectedFile | SkippedFile) or not _is_about_the_file(error):
            raise
        raise RejectedFile(_reason(error)) from error


def _members(
    path: str, outer: str | None, content: Content, options: ReadOptions, budget: Budget, depth: int
) -> Iterator[Document | _Unopened]:
    assert content.package
    for name, entry in list_members(content.package, depth, budget):
        member = f"{outer}/{name}" if outer else name
        try:
            data = unpack(content.package, entry, budget)
            inner = identify(name, data)
            if inner.format == "zip":
                yield from _members(path, member, inner, options, budget, depth + 1)
                continue
            document = Document(f"{path}/{member}", data, inner, options, budget)
        except PastLimit:
            raise
        except Exception as error:
            yield _Unopened(member, error)
        else:
            document.member = member
            yield document


def _add_archive(found: Deliverable, members: Iterator[Document | _Unopened]) -> None:
    broken, read = [], 0
    for member in members:
        try:
            if isinstance(member, _Unopened):
                raise member.error
            _add(found, member)
            read += 1
        except SkippedFile as error:
            found.explanation.append(f"{member.member}: passed over, as {error}")
        except BaseException as error:
            if isinstance(error, PastLimit) or not _is_about_the_file(error):
                raise
            broken.append(Unread(place=Place(member=member.member), reason=_reason(error)))
    if broken and not read:
        raise RejectedFile(_unread_message(broken))
    found.unread += broken


def _add(found: Deliverable, document: Document) -> None:
    understanding = _understand(document)
    keys = {test.key for test in found.tests}
    for test in understanding.tests:
        key = test.key = f"{document.member}/{test.key}" if document.member else test.key
        repeat = 1
        while test.key in keys:
            repeat += 1
            test.key = f"{key}#{repeat}"
        keys.add(test.key)
        test.notes += document.notes()
        pattern, sample = document.options.sample_id_pattern, test.sample
        if pattern and (parts := re.search(pattern, sample.sample_id or "")):
            sample.id_parts = {name: part for name, part in parts.groupdict().items() if part}
    found.tests += understanding.tests
    found.unread += understanding.unread
    found.explanation += understanding.explanation
    if document.profile in document.options.profiles:
        found.profile = document.profile.name


def _understand(document: Document) -> Understanding:
    if document.format in _EXCHANGE_FORMATS:
        from parsers.exchange.reader import read_exchange

        return read_exchange(document)
    grids = document.grids()
    if document.has_ocr or document.format == "pdf":
        from parsers.layout.continuations import with_continuations_aligned
        from parsers.layout.sheet import Language
        from parsers.layout.vocabulary import load_vocabulary

        vocabulary = load_vocabulary(tuple(document.options.vocabularies))
        grids = with_continuations_aligned(grids, Language(vocabulary, document.profile))
    if document.has_ocr:
        from parsers.ocr.reconcile import read_reconciled

        return read_reconciled(grids, document.profile, document.options)
    from parsers.layout.reader import read_layout

    return read_layout(grids, document.profile, document.options)


def _is_about_the_file(error: BaseException) -> bool:
    """A full disk or a missing library is no verdict on a file. A Rust reader's panic is."""
    if isinstance(error, ImportError) or (isinstance(error, OSError) and error.errno):
        return False
    return isinstance(error, Exception) or type(error).__name__ == "PanicException"


def _reason(error: BaseException) -> str:
    if isinstance(error, RejectedFile | SkippedFile):
        return str(error)
    if isinstance(error, MemoryError):
        return "it needs more memory than there is"
    if isinstance(error, ValidationError):
        return _refusal(error)
    _log.debug("A reader gave up", exc_info=error)
    return f"it is damaged or could not be read ({type(error).__name__}: {str(error)[:200]})"


def _refusal(error: ValidationError) -> str:
    """What a model refused, at the place of the innermost thing that the reader had in hand."""
    first = error.errors()[0]
    field = ".".join(str(part) for part in (error.title, *first["loc"]))
    place, traceback = None, error.__traceback__
    while traceback:
        for held in traceback.tb_frame.f_locals.values():
            for part in held.values() if isinstance(held, dict) and len(held) < 50 else [held]:
                if isinstance(at := getattr(part, "__dict__", {}).get("place", part), Place):
                    place = at
        traceback = traceback.tb_next
    refused = f"{field} cannot be {repr(first['input'])[:60]}: {first['msg'].lower()}"
    return f"{place}: {refused}" if place else refused


def _unread_message(unread: list[Unread]) -> str:
    named = "; ".join(f"{item.place}: {item.reason}" for item in unread[:_MOST_NAMED])
    more = f"; and {len(unread) - _MOST_NAMED} more" if len(unread) > _MOST_NAMED else ""
    return f"not read: {named}{more}"
