"""Writes the outcome on a test's readings: repaired, in doubt, and the crop to show it."""

import re

from gradation.evaluate import evaluate
from parsers.layout.roles import fact_named
from parsers.layout.vocabulary import load_vocabulary
from parsers.ocr.arithmetic import Arithmetic
from parsers.ocr.confusions import gist
from parsers.ocr.names import is_id_agreed, unsettled_sieves
from parsers.ocr.repairs import doubt_lookalikes, doubt_odd_decimals
from parsers.ocr.testimony import Page, Testimonies, Testimony
from schemas.qc_settings import QcSettings
from schemas.raw import Note, RawTest
from schemas.readings import Repair, Written, iter_written

_SETTINGS = QcSettings()
_TABLE_WORDS = frozenset(
    {"mass", "retained", "passing", "percent", "sieve", "size", "pan", "total", "sample"}
)


def cells_of(test: RawTest, testimonies: Testimonies) -> list[tuple[str, Written, Testimony]]:
    found = ((path, each, testimonies.at(each.place)) for path, each in iter_written(test))
    return [(path, written, cell) for path, written, cell in found if cell]


def flagged_paths(test: RawTest, *severities: str) -> list[list[str]]:
    """The readings behind each flag of these severities."""
    flags = evaluate(test, _SETTINGS).flags
    return [flag.reading_paths for flag in flags if flag.severity in severities]


def find_doubts(test: RawTest, testimonies: Testimonies) -> None:
    sheet = Arithmetic(test, testimonies)
    confirmed = sheet.confirmed()
    for cell in sheet.readings:
        if cell.rivals and not (cell in confirmed or cell.reason or cell.is_agreed()):
            cell.doubt = _disagreement(cell)
    for *_, cell in cells_of(test, testimonies):
        if cell.cell.smudge and cell not in confirmed:
            cell.doubt = cell.cell.smudge
    doubt_odd_decimals(sheet, confirmed)
    for cell in set(sheet.readings) - confirmed:
        if cell.rivals and cell.style.has_fractions and re.fullmatch(r"0\d+", cell.cell.text):
            cell.doubt = cell.doubt or "it starts with a zero, and may have lost its decimal point"
    for cell, why in unsettled_sieves(test, testimonies):
        cell.doubt = why
    source, sample_id = test.sample.sample_id_source, test.sample.sample_id
    id_cell = testimonies.at(source.place if source else None)
    if id_cell and id_cell.rivals and not is_id_agreed(id_cell, sample_id or ""):
        id_cell.doubt = _disagreement(id_cell)
    elif id_cell and _is_half_an_id(id_cell, testimonies.page_of(test.place)):
        id_cell.doubt = "it has no number, and what stands next to it has"
    elif id_cell and id_cell.rivals and _runs_into_a_label(sample_id or ""):
        id_cell.doubt = "it seems to run on into the next label"
    _doubt_failures(test, testimonies, sheet, confirmed)


def _doubt_failures(
    test: RawTest, testimonies: Testimonies, sheet: Arithmetic, confirmed: set[Testimony]
) -> None:
    """Before a lab is blamed for a cell, or a stamp's leavings are taken for one."""
    by_path = {path: cell for path, _, cell in cells_of(test, testimonies)}
    failures = flagged_paths(test, "fail")
    for paths in failures:
        blamed = [by_path[p] for p in paths if p in by_path and by_path[p] not in confirmed]
        for cell in blamed:
            if cell.rivals and not cell.doubt and _may_have_lost_its_point(cell, sheet):
                cell.doubt = (
                    "it fails the test, and lacks the decimal point that its neighbours have"
                )
        if blamed and not blamed[0].rivals:
            blamed[0].doubt = "it breaks the sheet's arithmetic, and there is no image to check"
    failing = {by_path[path] for paths in failures for path in paths if path in by_path}
    for cell in sheet.readings:
        is_odd = cell in failing or cell.has_odd_decimals()
        page = testimonies.page_of(cell.grid.place(*cell.at)) if is_odd else {}
        if cell.rivals and cell not in confirmed and any(_stamps(s, cell) for s in page.values()):
            cell.doubt = cell.doubt or "a stamp may cover part of it"
    if failures:
        blamed = [cell for cell in sheet.suspects() if cell.rivals and cell not in confirmed]
        doubt_lookalikes(sheet, blamed)


def _stamps(words: Testimony, cell: Testimony) -> bool:
    """Capitals just under a number, that head no table. A stamp's rim reaches past its words."""
    if not (words.cell.box and cell.cell.box and re.fullmatch(r"[A-Z]{3}[^a-z]*", words.cell.text)):
        return False
    (left, top, right, bottom), theirs = cell.cell.box, words.cell.box
    reach = 7 * (bottom - top)
    is_near = 0 < theirs[1] - top < reach and max(theirs[0] - right, left - theirs[2]) < reach / 2
    return is_near and load_vocabulary().read(words.cell.text).tags.isdisjoint(_TABLE_WORDS)


def _may_have_lost_its_point(cell: Testimony, sheet: Arithmetic) -> bool:
    text = cell.cell.text
    is_whole = cell in sheet.readings and text.isdigit() and text not in ("0", "100")
    return is_whole and cell.style.has_fractions and cell not in sheet.suspects()


def _runs_into_a_label(sample_id: str) -> bool:
    """`M-686ADate tested`, where the rule between two cells has faded."""
    tail = re.search(r"\d.*?([A-Z][a-z]{2}.*)", sample_id)
    return bool(tail and fact_named(load_vocabulary().read(tail[1])))


def _is_half_an_id(cell: Testimony, page: Page) -> bool:
    """`Sample | no. | B-7`, where a wide space parted the label."""
    after = page.get((cell.at[0], cell.at[1] + 1))
    is_code = after and re.fullmatch(r"\S*\d\S*", after.cell.text)
    return bool(cell.rivals and not cell.has_digits and is_code)


def _disagreement(cell: Testimony) -> str:
    versions = {rival.text: None for rival in cell.rivals}
    if len(versions) < 2:
        return "only one reader could make it out, and nothing on the sheet confirms it"
    quoted = " or ".join(f"“{text}”" for text in versions)
    return f"it was read as {quoted}, and nothing on the sheet settles which"


def record(test: RawTest, testimonies: Testimonies) -> None:
    cells = cells_of(test, testimonies)
    for _, written, cell in cells:
        written.doubt = written.doubt or cell.doubt
        if written.repair:
            written.repair.original = cell.original
        elif _was_repaired(cell) and not written.doubt:
            written.repair = Repair(
                original=cell.original, repaired=cell.cell.text, reason=_reason(cell)
            )
        if written.repair:
            written.text = cell.original
    shown = {path for paths in flagged_paths(test, "review", "fail", "warn") for path in paths}
    for path, written, cell in cells:
        if cell.grid.crop and (path in shown or written.doubt or written.repair):
            written.crop_png = cell.grid.crop(cell.cell)
    if any(cell.grid.medium == "ocr_text" for *_, cell in cells):
        message = "Read from OCR text with no image: a slip that breaks no check cannot be seen."
        test.notes.append(Note(kind="remark", message=message, place=test.place))


def _was_repaired(cell: Testimony) -> bool:
    """A point for a comma or a better spelled label changes nothing that was measured."""
    if cell.cell.value is not None:
        return gist(cell.original) != gist(cell.cell.text)
    return cell.claim(cell.original) != cell.claim(cell.cell.text)


def _reason(cell: Testimony) -> str:
    if cell.reason:
        return cell.reason
    if cell.is_agreed():
        return "both readers agree on it"
    if cell.rivals and cell.cell.text != cell.tidied(cell.original):
        return "the second reader saw it so, and it fits the rest of the sheet"
    return "a usual slip of OCR, undone to fit the rest of the sheet"
