"""Lists of samples kept apart from their results: an id, then an initial mass or a depth."""

from dataclasses import dataclass

from parsers.layout.facts import Fact, fact_at, first_fact
from parsers.layout.parts import Part
from parsers.layout.roles import ID_FACTS, PORTION_FACTS, fact_named
from parsers.layout.samples import labelled_id
from parsers.layout.sheet import Sheet
from parsers.layout.vocabulary import tokens
from schemas.place import Place
from schemas.raw import Note


@dataclass
class Record:
    sample_id: tuple[str, ...]
    place: Place
    facts: list[Fact]


def find_records(sheet: Sheet) -> list[Record]:
    records: list[Record] = []
    for (row, column), cell in sheet.cells.items():
        if cell.value is not None or sheet.is_claimed(row, column):
            continue
        if fact_named(sheet.label(row, column)) not in ID_FACTS:
            continue
        headings = _headings(sheet, row, column)
        rows = _listed_rows(sheet, row, column) if headings else []
        if len(rows) < 2:
            continue
        for listed in rows:
            facts = [
                fact_at(
                    sheet, name, sheet.cells[row, c].text, sheet.label(row, c).tags, (listed, c)
                )
                for c, name in headings.items()
                if (listed, c) in sheet.cells
            ]
            text = sheet.cells[listed, column].text
            records.append(Record(tokens(text), sheet.place(listed, column), facts))
        sheet.claim((r, c) for r in (row, *rows) for c in (column, *headings))
    return records


def _headings(sheet: Sheet, row: int, id_column: int) -> dict[int, str]:
    headings = {}
    for step in (1, -1):
        column = id_column + step
        while (row, column) in sheet.cells and not sheet.is_claimed(row, column):
            name = fact_named(sheet.label(row, column))
            if sheet.cells[row, column].value is not None or (not name and column == id_column + 1):
                return {}
            if name and name not in ID_FACTS:
                headings[column] = "initial_dry" if name == "some_mass" else name
            column += step
    return headings


def _listed_rows(sheet: Sheet, row: int, column: int) -> list[int]:
    rows: list[int] = []
    while (at := (row + len(rows) + 1, column)) in sheet.cells and not sheet.is_claimed(*at):
        text = sheet.cells[at].text
        if ":" in text or (fact_named(sheet.label(*at)) and not any(map(str.isdigit, text))):
            break
        rows.append(at[0])
    return rows


def add_records(parts: list[Part], records: list[Record]) -> None:
    """Give each part the facts listed under its id."""
    by_id: dict[tuple[str, ...], list[Record]] = {}
    for record in records:
        by_id.setdefault(record.sample_id, []).append(record)
    for part in parts if records else ():
        named = labelled_id(part)
        listed = by_id.get(tokens(named[0] if named else part.title.text if part.title else ""), [])
        beside = [record for record in listed if _is_beside(record, part)]
        if len(beside or listed) == 1:
            part.facts = part.facts + (beside or listed)[0].facts
        elif not first_fact(part.facts, *PORTION_FACTS):
            _add_by_loss(part, [record for record in records if _is_beside(record, part)])


def _is_beside(record: Record, part: Part) -> bool:
    same_grid = (record.place.sheet, record.place.page) == (part.place.sheet, part.place.page)
    return same_grid and part.extent.top <= (record.place.row or 0) <= part.extent.bottom


def _add_by_loss(part: Part, records: list[Record]) -> None:
    """Under a mistyped id, the printed loss still shows which initial mass the lab used."""
    loss = first_fact(part.facts, "loss")
    caught = part.caught_g
    if not loss or not loss.number:
        return
    fitting = [
        fact
        for record in records
        for fact in record.facts
        if fact.name == "initial_dry" and fact.number and fact.number.value > 0
        if abs(100 * (1 - caught / fact.number.value) - loss.number.value)
        <= loss.number.step + 1e-6
    ]
    if len(fitting) == 1:
        part.facts = part.facts + fitting
        message = (
            f"No initial mass is listed under this id; {fitting[0].text} was taken, as the one "
            "beside the table that gives the printed loss."
        )
        part.notes.append(Note(kind="assumed", message=message, place=fitting[0].place))
