"""Reading the cells of one sample's rows, once each column's role is known."""

import re

from parsers.layout.facts import fact_at
from parsers.layout.parts import MASS_ROLES, Part, Row
from parsers.layout.series import Series
from parsers.layout.sheet import GRAMS, Sheet, is_placeholder
from parsers.layout.size_cells import Entry
from parsers.layout.sizes import is_standard, to_mm
from parsers.layout.tables import Table
from schemas.raw import Note
from schemas.readings import Reading, Written

_TRACE = re.compile(r"<\s*[\d.,]+\s*[%g]?|tr\.?|trace|traces|trazas?|spuren|nil", re.IGNORECASE)


def read_rows(table: Table, entries: list[Entry], roles: dict[str, Series], part: Part) -> None:
    sheet = table.sheet
    for entry in entries:
        values = _values(sheet, entry.row, roles, part)
        _note_unreadable(sheet, entry, roles, values, part)
        row = Row(entry.size_mm, _label(table, entry), values, entry.nominal_mm)
        row.by_difference = "difference" in entry.tags
        if not entry.is_pan:
            _compare_with_aliases(table, entry, row)
        part.rows.append(row)
    own = {entry.row for entry in entries}
    taken = {entry.row for entry in table.run.entries}
    for extra in table.extra_rows:
        if max((row for row in taken if row < extra), default=table.run.top) in own:
            _read_unsized(table, extra, roles, part)


def _label(table: Table, entry: Entry) -> Written:
    runs = (table.run, *table.run.aliases)
    column = next(run.column for run in runs if (entry.row, run.column) in table.sheet.cells)
    label = table.sheet.written(entry.row, column)
    label.repair = entry.repair
    return label


def _values(sheet: Sheet, row: int, roles: dict[str, Series], part: Part) -> dict[str, Reading]:
    values = {}
    for role, series in roles.items():
        column = series.column
        if quantity := sheet.quantity(row, column.index):
            scale = 1.0
            if role in MASS_ROLES:
                if "percent" in quantity.units:
                    continue
                said = (quantity.units | column.tags) & GRAMS.keys()
                scale = (
                    sheet.grams_per_unit(quantity.units, frozenset(said))
                    if said
                    else part.grams_per_unit
                )
            values[role] = sheet.reading(row, column.index, quantity.value, scale)
    return values


def _note_unreadable(
    sheet: Sheet, entry: Entry, roles: dict[str, Series], values: dict[str, Reading], part: Part
) -> None:
    """Say why a cell that the curve rests on gave no number."""
    weighed = [role for role in MASS_ROLES[:3] if role in roles and roles[role].on_sieves]
    needed = weighed or [role for role in roles if role != "tare"]
    if any(role in values for role in needed) or (entry.is_pan and not weighed):
        return
    for role in needed:
        at = (entry.row, roles[role].column.index)
        cell = sheet.cells.get(at)
        if cell is None or is_placeholder(cell):
            continue
        place = sheet.place(*at)
        if _TRACE.fullmatch(cell.text.strip()):
            if role in ("mass_retained", "percent_retained"):
                values[role] = sheet.reading(*at, 0.0)
            treated = "counted as 0" if role in values else "left out of the curve"
            message = f"{cell.text!r} is too little to measure, and was {treated}."
            part.notes.append(Note(kind="assumed", message=message, place=place))
        else:
            cause = cell.problem or f"{cell.text!r} is not a number"
            message = f"The {role.replace('_', ' ')} cannot be read: {cause}."
            part.notes.append(Note(kind="missing", message=message, place=place))
        return
    if sheet.is_ocr and not weighed and any(row.values for row in part.rows):
        message = f"No number was read beside {entry.size_mm:g} mm, so the curve lacks that point."
        part.notes.append(Note(kind="assumed", message=message, place=part.place))


def _compare_with_aliases(table: Table, entry: Entry, row: Row) -> None:
    """A sieve's name and its opening stand side by side: each checks the other."""
    sheet, run = table.sheet, table.run
    for alias in run.aliases:
        other = next((e for e in alias.entries if e.row == entry.row and not e.is_pan), None)
        name = other.name if other else None
        if not name or not row.size_mm or not (name.unit or alias.unit) or alias.doubt:
            continue
        if name.other_end is not None or alias.unit == "wentworth":
            continue
        size = to_mm(name.number, name.unit or alias.unit or "mm")
        if size is None or (not name.unit and alias.unit == "mesh" and name.number <= 3):
            continue
        if alias.is_named and not run.is_named:
            if not is_standard(row.size_mm) and abs(row.size_mm / size - 1) > 0.07:
                row.label = sheet.written(entry.row, alias.column)
                row.label.doubt = f"it means {size:g} mm, but {row.size_mm:g} mm stands beside it"
                row.size_mm = size
            elif size != row.size_mm:
                row.nominal_mm = size
        elif run.is_named and alias.unit in ("mm", "um", None) and sheet.is_ocr:
            differs = abs(row.size_mm / size - 1) > 0.07
            if (
                is_standard(size) and differs and size / row.size_mm < 9
            ):  # else a lost decimal point
                row.label.doubt = f"it means {row.size_mm:g} mm, but {size:g} mm stands beside it"


def _read_unsized(table: Table, row: int, roles: dict[str, Series], part: Part) -> None:
    """A row with numbers and no size: one more dish of fines, the total, or a doubt."""
    sheet = table.sheet
    values = _values(sheet, row, roles, part)
    net = values.get("mass_retained")
    if (
        not values
        or not part.rows
        or (Row(None, part.rows[0].label, values).net_g == 0 and row < table.run.top)
    ):
        return
    first = next(iter(values.values()))
    label_cell = sheet.cells.get((row, table.run.column))
    after_last = all(row > _row_of(sheet, each) for each in part.rows)
    has_pan = part.rows[-1].size_mm is None
    caught = part.caught_g
    in_a_dish = "gross" in values and "tare" in values
    if after_last and has_pan and in_a_dish and not (net and _is_total(net.value, caught)):
        part.rows.append(
            Row(None, Written(text=part.rows[-1].label.text, place=first.place), values)
        )
    elif after_last and net and _is_total(net.value, caught):
        at = (row, roles["mass_retained"].column.index)
        part.facts.append(fact_at(sheet, "total", "", frozenset(), at))
    elif after_last and _holds_fines(sheet, row, table.run.column, values, part):
        label = Written(text=label_cell.text if label_cell else "pan", place=first.place)
        part.rows.append(Row(None, label, values))
        message = f"The row after the last sieve, with {first.text}, was taken as finer than it."
        part.notes.append(Note(kind="assumed", message=message, place=first.place))
    elif after_last and (has_pan or not part.has_masses or not values.keys() & set(MASS_ROLES)):
        return
    elif part.has_masses or not after_last:
        what = repr(label_cell.text) if label_cell else "A row with no size"
        if after_last and sheet.profile.pan == "last_row":
            part.rows.append(Row(None, Written(text="pan", place=first.place), values))
            return
        hint = '; if it is the pan, a profile says so with pan = "last_row"' if after_last else ""
        message = f"{what} has {first.text} beside it, and is no size that we know{hint}."
        part.notes.append(Note(kind="ambiguous", message=message, place=first.place))


def _holds_fines(sheet: Sheet, row: int, axis: int, values: dict[str, Reading], part: Part) -> bool:
    """A pan with no name is weighed like the sieves above it, and holds less than they all do."""
    last, own = part.rows[-1], Row(None, part.rows[-1].label, values)
    if own.net_g is None or own.net_g >= 0.9 * part.caught_g or sheet.is_ocr:
        return False
    if sheet.label(row, axis).tags & {"wash", "fines"}:
        return True
    finest_is_last = all(_row_of(sheet, each) <= _row_of(sheet, last) for each in part.rows)
    if last.size_mm is None or not finest_is_last or row != _row_of(sheet, last) + 1:
        return False
    # A lone number beside a word that we do not know could be anything, such as a modulus.
    return (row, axis) not in sheet.cells or (
        len(values) > 1 and values.keys() <= last.values.keys()
    )


def _row_of(sheet: Sheet, row: Row) -> int:
    return (row.label.place.column if sheet.across else row.label.place.row) or 0


def _is_total(value: float, caught: float) -> bool:
    return abs(value - caught) <= 0.002 * abs(caught)
