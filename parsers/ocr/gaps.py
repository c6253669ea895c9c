"""What a scan may have lost altogether: a label, an id, a mass, or a whole test."""

import re
from collections.abc import Iterator

from parsers.layout.sizes import FINEST_SIEVE_MM, parse_size
from parsers.layout.vocabulary import Label, Vocabulary
from parsers.numbers import read_either
from parsers.ocr.confusions import gist
from parsers.ocr.lost_rows import NEAR_ROWS, has_masses, held, name_cells
from parsers.ocr.testimony import Testimonies, Testimony
from schemas.raw import Note, RawTest, Stage

_TEST_WORDS = frozenset({"sieve", "hydrometer", "pipette", "passing", "retained"})
_FEWEST_FIGURES = 10  # a photograph of a balance has some too
_CODE = re.compile(r"(?:[A-Z]{1,4}\d?-?|\d{2,4}-)\d{2,}[A-Z]?")


def unread_labels(
    test: RawTest, testimonies: Testimonies, used: set[Testimony], vocabulary: Vocabulary
) -> Iterator[Testimony]:
    """Labels with an unused figure, which may be the sample's id or the mass that a stage lacks.

    Either they mean nothing to us and the readers differ on them, or they name what is missing.
    """
    cells = testimonies.page_of(test.place)
    last_row = max((cell.at[0] for cell in cells.values() if cell in used), default=0) + 2
    lacks_id = test.sample.sample_id is None
    for (row, column), cell in cells.items():
        if cell in used or cell.cell.value is not None or not cell.rivals or row > last_row:
            continue
        label_text, *inline = re.split(r"[:=]", cell.cell.text, maxsplit=1)
        beside = next((cells[row, c] for c in (column + 1, column + 2) if (row, c) in cells), None)
        value = "".join(inline).strip() or (
            beside.cell.text if beside and beside not in used else ""
        )
        if not re.search(r"\d", value) or len(cell.cell.text) > 50:
            continue
        words = {re.sub(r"[^a-z]", "", gist(text)) for text in cell.texts()}
        label = vocabulary.read(label_text, True)
        is_garbled = bool(label.unknown) and len(words) > 1 and max(map(len, words)) > 3
        may_be_id = lacks_id and (is_garbled or _may_name_a_sample(label))
        may_be_mass = is_garbled or (label.unknown and "mass" in label.tags)
        if may_be_id or (may_be_mass and read_either(value)):
            yield cell


def _may_name_a_sample(label: Label) -> bool:
    return "sample" in label.tags and label.tags <= {"sample", "number", "id", "lab"}


def cut_off_parts(
    test: RawTest, on_page: list[RawTest], testimonies: Testimonies
) -> Iterator[Note]:
    """A misread name can cut a test in two, and leave its first part looking whole."""
    own = name_cells(test, testimonies)
    for other in on_page if own and test.sample.sample_id else ():
        theirs = [] if other.sample.sample_id else name_cells(other, testimonies)
        if theirs and theirs[0].grid is own[-1].grid:
            (row, column), (last_row, last_column) = theirs[0].at, own[-1].at
            if abs(column - last_column) <= 1 and 0 < row - last_row <= NEAR_ROWS:
                message = "The table below this one names no sample, and may be part of this test."
                yield held(message, theirs[0])


def lost_id(test: RawTest, testimonies: Testimonies, used: set[Testimony]) -> Iterator[Note]:
    """A code near a test that has no id, under a label that was not made out."""
    if test.sample.sample_id or not name_cells(test, testimonies):
        return
    known = test.sample.model_dump_json()
    for cell in testimonies.page_of(test.place).values():
        text = cell.cell.text
        is_spare = cell.rivals and cell not in used and text not in known
        if is_spare and _CODE.fullmatch(text):
            yield held(f"“{text}” may be the sample's id, but its label could not be read.", cell)
            return


def joined_ids(test: RawTest, on_page: list[RawTest]) -> Iterator[Note]:
    """Two headings run together give both their columns one name."""
    source = test.sample.sample_id_source
    sharing = [each for each in on_page if each.sample.sample_id_source == source]
    if source and len(sharing) > 1 and len(_CODE.findall(source.text)) > 1:
        message = f"“{source.text}” may be two samples' ids, run together."
        yield Note(kind="ambiguous", message=message, place=source.place)


def lost_masses(test: RawTest, on_page: list[RawTest]) -> Iterator[Note]:
    """Tests on one page are on one form: what the others have, this one has too."""
    weighed = [stage for each in on_page for stage in each.stages if has_masses(stage)]
    for number, stage in enumerate(test.stages, start=1):
        if has_masses(stage) and not has_portion(stage) and any(map(has_portion, weighed)):
            message = f"No initial mass was made out for stage {number}, though others have one."
            yield Note(kind="ambiguous", message=message, place=stage.sieves[0].label.place)
        is_sieved = stage.sieves[-1].size_mm >= FINEST_SIEVE_MM
        if is_sieved and not has_masses(stage) and any(map(has_masses, test.stages)):
            message = f"No masses were made out for stage {number}, though others have them."
            yield Note(kind="ambiguous", message=message, place=stage.sieves[0].label.place)


def lost_pans(
    test: RawTest, on_page: list[RawTest], testimonies: Testimonies, vocabulary: Vocabulary
) -> Iterator[Note]:
    """Without its pan a stage escapes the closure rule, so a stamp could pass a bad test."""
    others_have_one = any(each.stages and _has_pan(each.stages[-1]) for each in on_page)
    stage = test.stages[-1] if test.stages else None
    last = testimonies.at(stage.sieves[-1].label.place) if stage else None
    if not (stage and last and last.rivals and has_masses(stage)) or _has_pan(stage):
        return
    place = stage.sieves[-1].label.place
    if under := testimonies.page_of(place).get((last.at[0] + 1, last.at[1])):
        is_expected = under.cell.text[:1] == "<" or "pan" in vocabulary.read(under.cell.text).tags
    else:  # a word or two alone on the next page are taken for specks
        is_expected = testimonies.pages.get((place.member, (place.page or 0) + 1)) == {}
    if has_portion(stage) and (others_have_one or (is_expected and not stage.washed)):
        yield held("No mass was made out for the pan; it may have faded or been covered.", last)


def _has_pan(stage: Stage) -> bool:
    weighings = (each for pan in stage.pan for each in (pan.retained, pan.cumulative))
    return any(each and (each.net or each.gross) for each in weighings)


def has_portion(stage: Stage) -> bool:
    return bool(stage.portion.dry or stage.portion.moist)


def why_it_looks_like_a_test(cells: list[Testimony], vocabulary: Vocabulary) -> str | None:
    """For a page that gave nothing. One that was read clearly is taken at its word."""
    figures = [cell for cell in cells if cell.has_digits]
    if len(figures) < _FEWEST_FIGURES or not figures[0].rivals:
        return None
    texts = [text for cell in cells for text in cell.texts()]
    on_topic = any(vocabulary.read(text, True).tags & _TEST_WORDS for text in texts)
    sieves = sum(any((n := parse_size(t)) and n.unit for t in cell.texts()) for cell in cells)
    disputed = sum(not cell.is_agreed() for cell in figures) / len(figures)
    if disputed > 0.5 or (disputed > 0.25 and (on_topic or sieves >= 3)):
        return "the page has figures that could not be read: handwriting, or a poor scan"
    numbers = sum(cell.cell.value is not None for cell in cells)
    if on_topic and numbers >= 10 and numbers > 0.3 * len(cells):
        return "the scanned page has a table that speaks of a test, but none was made out"
    return None
