"""Tests from grids that came through OCR, with no reading taken on trust.

A cell stands if the sheet's arithmetic confirms it or both readers agree on it. Otherwise it is
repaired, where one reading alone fits, or it is in doubt.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice

from parsers.layout.reader import read_layout
from parsers.layout.vocabulary import Vocabulary, load_vocabulary
from parsers.ocr import gaps, verdicts
from parsers.ocr.arithmetic import Arithmetic, Misfit
from parsers.ocr.lost_rows import has_masses, lost_points, lost_rows, lost_stage
from parsers.ocr.names import (
    choose_by_order,
    copy_from_twins,
    is_named_twice,
    is_sure_sieve_name,
    sieves_in_order,
    unsettled_sieves,
)
from parsers.ocr.repairs import repair, repair_by_rereading
from parsers.ocr.spare_figures import spare_figures
from parsers.ocr.testimony import Testimonies, Testimony, ask
from schemas.deliverable import Understanding, Unread
from schemas.grid import Grid
from schemas.options import ReadOptions
from schemas.place import Place
from schemas.profile import Profile
from schemas.raw import Note, RawTest

_MOST_ROUNDS = 6  # a better reading can bring a row or a test to light, with cells of its own
_LONGEST_LABEL = 60


def read_reconciled(grids: Iterable[Grid], profile: Profile, options: ReadOptions) -> Understanding:
    """Stands in for `read_layout` when some of a file's grids are scans or OCR text."""
    vocabulary = load_vocabulary(tuple(options.vocabularies))
    testimonies, kept = Testimonies(), []
    for grid in grids:
        kept.append(grid)
        if grid.is_ocr:
            testimonies.add(grid, profile.decimal_mark)
    for cell in testimonies.all():
        cell.write(cell.likeliest())
    ask((cell for cell in testimonies.all() if _is_garbled(cell, vocabulary)), looks=1)
    for page in testimonies.pages.values():
        choose_by_order(page)
        copy_from_twins(page)

    def reread(cell: Testimony) -> Misfit | None:
        tests = read_layout([cell.grid], profile, options).tests
        sheets = (Arithmetic(test, testimonies) for test in tests)
        return next((sheet.misfit() for sheet in sheets if cell in sheet.readings), None)

    found = read_layout(kept, profile, options)
    for _ in range(_MOST_ROUNDS):
        before = [cell.cell.text for cell in testimonies.all()]
        has_new_labels = _consult(found, testimonies)
        if not has_new_labels and before == [cell.cell.text for cell in testimonies.all()]:
            sheets = [Arithmetic(test, testimonies) for test in found.tests]
            repaired = [repair(sheet) or repair_by_rereading(sheet, reread) for sheet in sheets]
            if not any(repaired):
                break
        found = read_layout(kept, profile, options)

    used = {cell for test in found.tests for *_, cell in verdicts.cells_of(test, testimonies)}
    by_page = defaultdict(list)
    for test in found.tests:
        by_page[test.place.page].append(test)
    for test in found.tests:
        verdicts.find_doubts(test, testimonies)
        test.notes += _losses(test, testimonies, used, vocabulary)
        if testimonies.page_of(test.place):
            on_page = by_page[test.place.page]
            test.notes += gaps.cut_off_parts(test, on_page, testimonies)
            test.notes += gaps.lost_id(test, testimonies, used)
            test.notes += gaps.joined_ids(test, on_page)
            test.notes += lost_stage(test, on_page, testimonies)
            test.notes += gaps.lost_masses(test, on_page)
            test.notes += gaps.lost_pans(test, on_page, testimonies, vocabulary)
            test.notes += spare_figures(test, testimonies, used)
    for test in found.tests:
        verdicts.record(test, testimonies)
    found.unread += _unread_pages(found, testimonies, used, vocabulary)
    return found


def _is_garbled(cell: Testimony, vocabulary: Vocabulary) -> bool:
    """Whether the layout reader might stumble on it."""
    text = cell.cell.text
    if cell.cell.value is not None or len(text) > _LONGEST_LABEL or not cell.rivals:
        return not cell.style.is_numeric and cell.cell.value is not None
    label = vocabulary.read(text)
    if is_sure_sieve_name(cell):
        return False
    if len(text) <= 8 and not (label.known and not label.unknown and not cell.has_digits):
        return True
    return bool(label.unknown) and cell.rivals[0].confidence < 0.85


def _consult(found: Understanding, testimonies: Testimonies) -> bool:
    """Ask about all that is unconfirmed. Says whether a whole page was read again."""
    numbers: list[Testimony] = []
    names: list[Testimony | None] = []
    failing: list[Testimony] = []
    troubled = [unread.place for unread in found.unread]
    for test in found.tests:
        sheet = Arithmetic(test, testimonies)
        confirmed = sheet.confirmed()
        numbers += [cell for cell in sheet.readings if cell not in confirmed]
        source = test.sample.sample_id_source
        numbers += filter(None, [testimonies.at(source.place if source else None)])
        names += [
            testimonies.at(sieve.label.place)
            for _, sieve, _ in sieves_in_order(test)
            if not is_named_twice(sieve)
        ]
        failing += [cell for cell in sheet.suspects() if cell not in confirmed]
        if _may_lack_something(test):
            troubled.append(test.place)
    with_tests = {(test.place.member, test.place.page) for test in found.tests}
    pages = [testimonies.page_of(place) for place in troubled]
    pages += [page for key, page in testimonies.pages.items() if key not in with_tests]
    words = [c for page in pages for c in page.values() if len(c.cell.text) <= _LONGEST_LABEL]
    has_new_labels = ask((cell for cell in words if cell.cell.value is None), looks=1)
    ask([*numbers, *_without_triplets(list(filter(None, names)))], looks=1)

    disputed = [cell for cell in numbers if not _is_clear(cell)]
    disputed += failing  # the second look is at the page as it was before any cleaning
    disputed += [cell for test in found.tests for cell, _ in unsettled_sieves(test, testimonies)]
    for test in found.tests:
        noted = (testimonies.at(note.place) for note in test.notes if note.kind != "remark")
        disputed += [cell for cell in noted if cell and not cell.is_agreed()]
    ask(disputed, looks=2)
    return has_new_labels


def _without_triplets(names: list[Testimony]) -> list[Testimony]:
    """Three forms side by side that name the same sieve are each other's second opinion."""

    def key(cell: Testimony) -> tuple[int, int, str]:
        return id(cell.grid), cell.at[0], cell.cell.text

    counts = Counter(map(key, dict.fromkeys(names)))
    return [cell for cell in names if counts[key(cell)] < 3 or cell.cell.value is not None]


def _is_clear(cell: Testimony) -> bool:
    return cell.is_agreed() and cell.is_firm("rapidocr", cell.cell.text)


def _may_lack_something(test: RawTest) -> bool:
    return (
        test.sample.sample_id is None
        or any(has_masses(stage) and not gaps.has_portion(stage) for stage in test.stages)
        or bool(verdicts.flagged_paths(test, "fail", "review"))
    )


def _losses(
    test: RawTest, testimonies: Testimonies, used: set[Testimony], vocabulary: Vocabulary
) -> Iterator[Note]:
    yield from lost_rows(test, testimonies, used, vocabulary)
    yield from lost_points(test, testimonies)
    if _may_lack_something(test):
        for cell in islice(gaps.unread_labels(test, testimonies, used, vocabulary), 3):
            message = f"“{cell.cell.text}” could not be read, and may be something the test lacks."
            yield Note(kind="ambiguous", message=message, place=cell.grid.place(*cell.at))
    for text in filter(None, (test.sample.boring, test.sample.date_text)):
        cells = [c for c in testimonies.page_of(test.place).values() if text in c.cell.text][:1]
        ask(cells, looks=1)
        for cell in cells:
            if cell.rivals and len({re.sub(r"\D", "", each) for each in cell.texts()}) > 1:
                message = f"“{text}” is one reader's version; the other's differs."
                yield Note(kind="assumed", message=message, place=cell.grid.place(*cell.at))


def _unread_pages(
    found: Understanding, testimonies: Testimonies, used: set[Testimony], vocabulary: Vocabulary
) -> Iterator[Unread]:
    reported = {(unread.place.member, unread.place.page) for unread in found.unread}
    for (member, page), cells in testimonies.pages.items():
        if (member, page) in reported or any(cell in used for cell in cells.values()):
            continue
        ask((cell for cell in cells.values() if cell.has_digits), looks=1)
        if reason := gaps.why_it_looks_like_a_test(list(cells.values()), vocabulary):
            yield Unread(place=Place(member=member, page=page), reason=reason)
