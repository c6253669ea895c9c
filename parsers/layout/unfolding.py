"""Wide tables with several columns to a sieve, laid out again as the long table that they hold.

Sample | tare_2mm | gross_2mm | tare_1mm ...   becomes   Sample | Sieve | tare | gross
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from parsers.layout.roles import SIEVE_COLUMNS
from parsers.layout.sheet import Sheet
from parsers.layout.size_cells import Entry
from parsers.layout.size_families import entry_at
from parsers.layout.sizes import SizeName
from schemas.grid import Cell, Grid
from schemas.place import Place

At = tuple[int, int]
_FEWEST_SIZES = 4
_PAN = "pan"


@dataclass(slots=True)
class _Unfolded(Grid):
    """Its cells keep the places that they have in the deliverable."""

    origins: dict[At, Place] = field(default_factory=dict)

    def place(self, row: int, column: int) -> Place:
        return self.origins.get((row, column)) or self.origins[0, 0]


@dataclass
class _Slot:
    size: str
    size_column: int
    quantity: str  # what its heading says beside the size
    column: int


def unfold(sheet: Sheet) -> Iterator[Sheet]:
    """Claims the cells of each table that it yields."""
    for row, columns in sheet.columns_of.items():
        if len(columns) < _FEWEST_SIZES or sheet.is_claimed(row, columns[-1]):
            continue
        below = sheet.columns_of.get(row + 1, [])
        named = len(columns) >= 2 * _FEWEST_SIZES and _is_words(sheet, row, columns)
        headed = len(below) >= 2 * _FEWEST_SIZES and _is_words(sheet, row + 1, below)
        if not named and not headed:
            continue
        across = sheet.turned()
        entries = [e for c in columns if (e := entry_at(across, c, row))]
        if headed and _is_complete(sheet, slots := _under_sizes(sheet, row, entries)):
            yield _long_table(sheet, row, row + 1, slots)
        elif named and (
            _is_complete(sheet, slots := _in_names(entries))
            or _is_complete(sheet, slots := _between_sizes(sheet, row, entries))
        ):
            yield _long_table(sheet, row, row, slots)


def _is_words(sheet: Sheet, row: int, columns: list[int]) -> bool:
    return sum(sheet.cells[row, c].value is None for c in columns) >= 0.9 * len(columns)


def _size_text(name: SizeName | None) -> str:
    if name is None:
        return _PAN
    span = "" if name.other_end is None else f"-{name.other_end:g}"
    return f"{name.bound}{name.number:g}{span} {name.unit or ''}".strip()


def _in_names(entries: list[Entry]) -> list[_Slot]:
    return [_Slot(_size_text(e.name), e.row, " ".join(e.words), e.row) for e in entries if e.words]


def _under_sizes(sheet: Sheet, row: int, entries: list[Entry]) -> list[_Slot]:
    """Each size spans the same few columns of the heading row beneath it."""
    widths = {b.row - a.row for a, b in pairwise(entries)}
    if len(widths) != 1 or (width := widths.pop()) < 2:
        return []
    return [
        _Slot(_size_text(entry.name), entry.row, sheet.cells[row + 1, column].text, column)
        for entry in entries
        for column in range(entry.row, entry.row + width)
        if (row + 1, column) in sheet.cells
    ]


def _between_sizes(sheet: Sheet, row: int, entries: list[Entry]) -> list[_Slot]:
    """`2 mm | % | 1 mm | %`, or `Tare | 2 mm | Tare | 1 mm`."""
    if {b.row - a.row for a, b in pairwise(entries)} != {2}:
        return []
    before, after = (sheet.cells.get((row, entries[0].row + step)) for step in (-1, 1))
    side = -1 if before and after and before.text == after.text else 1
    return [
        _Slot(_size_text(entry.name), entry.row, quantity, column)
        for entry in entries
        if (beside := sheet.cells.get((row, entry.row + side)))
        for column, quantity in ((entry.row, "Result"), (entry.row + side, beside.text))
    ]


def _is_complete(sheet: Sheet, slots: list[_Slot]) -> bool:
    """Two or more quantities, one of which we know, each given once for the same sizes."""
    sizes: dict[str, list[str]] = defaultdict(list)
    for slot in slots:
        sizes[slot.quantity].append(slot.size)
    if len(sizes) < 2 or any(len(each) != len(set(each)) for each in sizes.values()):
        return False
    shared = set.intersection(*map(set, sizes.values()))
    labels = [sheet.read(quantity).tags for quantity in sizes]
    roles = set(map(SIEVE_COLUMNS.match, labels)) - {None, "size", "ignore"}
    return len(shared) >= _FEWEST_SIZES and (bool(roles) or {"after"} in labels)


def _long_table(sheet: Sheet, size_row: int, last_heading: int, slots: list[_Slot]) -> Sheet:
    source = sheet.grid
    grid = _Unfolded(source.medium, member=source.member, sheet=source.sheet, page=source.page)

    def put(at: At, origin: At, text: str | None = None) -> None:
        if origin in sheet.cells:
            grid.cells[at] = sheet.cells[origin] if text is None else _typed(text)
            grid.origins[at] = sheet.place(*origin)
            sheet.claim([origin])

    taken = {slot.column for slot in slots}
    headings = {c: (r, c) for r in (size_row, last_heading) for c in sheet.columns_of[r]}
    others = sorted(headings.keys() - taken)
    sizes = list(dict.fromkeys(slot.size for slot in slots))
    quantities = list(dict.fromkeys(slot.quantity for slot in slots))
    axis = len(others)
    put((0, axis), (size_row, slots[0].size_column), "Sieve")
    for index, column in enumerate(others):
        put((0, index), headings[column])
    row = last_heading + 1
    while any((row, column) in sheet.cells for column in taken):
        for slot in slots:
            line = 1 + (row - last_heading - 1) * len(sizes) + sizes.index(slot.size)
            column = axis + 1 + quantities.index(slot.quantity)
            put((0, column), (last_heading, slot.column), slot.quantity)
            put((line, axis), (size_row, slot.size_column), slot.size)
            put((line, column), (row, slot.column))
            for index, other in enumerate(others):
                put((line, index), sheet.corner(row, other))
        row += 1
    grid.origins.setdefault((0, 0), sheet.place(size_row, slots[0].size_column))
    return Sheet(grid, sheet.language)


def _typed(text: str) -> Cell:
    try:
        return Cell(text, float(text))
    except ValueError:
        return Cell(text)
