"""A reviewer's word on single readings: what the typed text means, and the test it then gives."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, get_args

from pydantic import BaseModel

from parsers.layout.sizes import parse_size, to_mm
from parsers.numbers import decimals_of, read_either, read_number
from pipelines.errors import UsageError
from schemas.place import Place
from schemas.raw import Catch, Moisture, Observation, RawTest, Sieve, Stage
from schemas.readings import Reading, Weighing, Written, iter_written
from warehouse.stored import Amendment

SAMPLE_ID = "sample.sample_id_source"
BLANK = "blank"  # typed for a cell in which a mark or a speck was read as a number
_SIZE_UNITS = ("mm", "um", "mesh", "in", "phi", "cm")


def amendments_of(test: RawTest, reading_path: str, text: str | None) -> list[Amendment]:
    """`text` is what the cell should read, in the lab's unit; with none, it is confirmed.

    A cell that serves several readings is amended in each.
    """
    cells = dict(iter_written(test))
    cell = cells.get(reading_path)
    paths = [path for path, other in cells.items() if cell and _is_one_cell(cell, other)]
    return [_amendment(test.model_copy(deep=True), path, text) for path in paths or [reading_path]]


def amended(
    test: RawTest, amendments: Iterable[Amendment], sample_id_pattern: str | None = None
) -> RawTest:
    """A copy of the test as the reviewer reads it."""
    test = test.model_copy(deep=True)
    for path, text, value in amendments:
        try:
            way, name = _way_to(test, path)
        except UsageError:  # supplied for a row that a later reading of the file no longer has
            continue
        holder = way[-1]
        if text == BLANK and path != SAMPLE_ID:
            _blank(way, path)
            continue
        if delivered := _get(holder, name):
            shown = text or (delivered.repair.repaired if delivered.repair else delivered.text)
            cell = delivered.model_copy(update={"text": shown, "doubt": None, "repair": None})
        elif path == SAMPLE_ID:
            cell = Written(text=text or "", place=test.place)
        else:
            cell = Reading(text=text or "", place=_fill_gap(test, way), value=0)
        if text and path == SAMPLE_ID:
            match = re.search(sample_id_pattern, text) if sample_id_pattern else None
            parts = match.groupdict() if match else {}
            test.sample.sample_id = text
            test.sample.id_parts = {key: part for key, part in parts.items() if part}
        elif value is not None and isinstance(cell, Reading):
            cell.value = value
            cell.step = 10.0 ** -decimals_of(_number(cell.text, path)) * abs(cell.scale)
        elif value is not None:
            _resize(test, holder, value)
        if isinstance(holder, list):
            holder[int(name)] = cell
        else:
            setattr(holder, name, cell)
    return test


def _amendment(test: RawTest, path: str, text: str | None) -> Amendment:
    way, name = _way_to(test, path)
    holder, cell = way[-1], _get(way[-1], name)
    if text is None:
        if cell is None:
            raise UsageError(f"The file gives no {path}, so there is nothing to confirm.")
        return Amendment(path, None, None)
    if not (text := text.strip()):
        raise UsageError(f"The value is empty. For a cell with nothing in it, give `{BLANK}`.")
    if path == SAMPLE_ID:
        return Amendment(path, text, None)
    if name == "label":
        return Amendment(path, text, _size_mm(text, way[-3], holder))
    if text.lower() == BLANK:
        if isinstance(holder, list) or type(holder).model_fields[name].is_required():
            raise UsageError(f"{path} cannot be blank: give its value.")
        return Amendment(path, BLANK, None)
    number = _number(text, path)
    return Amendment(path, text, number * cell.scale + cell.offset if cell else number)


def _is_one_cell(one: Written, other: Written) -> bool:
    """A cell such as `1.0 - 1.5 m` holds two numbers, and those are not one reading."""
    is_placed = one.place.box is not None or one.place.column is not None
    if not is_placed or (one.place, one.text, type(one)) != (other.place, other.text, type(other)):
        return one is other
    if isinstance(one, Reading) and isinstance(other, Reading):
        as_written = [(each.value - each.offset) / each.scale for each in (one, other)]
        return abs(as_written[0] - as_written[1]) < 1e-9
    return True


def _get(holder: Any, name: str) -> Any:
    return holder[int(name)] if isinstance(holder, list) else getattr(holder, name)


def _kind_of(holder: Any, name: str) -> type | None:
    """The type of what belongs at this step of a path, or None when there is no such step."""
    if isinstance(holder, list):
        return type(holder[int(name)]) if name in map(str, range(len(holder))) else None
    if not isinstance(holder, BaseModel) or isinstance(holder, Written):
        return None
    if (field := type(holder).model_fields.get(name)) is None:
        return None
    value = getattr(holder, name)
    return type(value) if value is not None else next(iter(get_args(field.annotation)), None)


def _way_to(test: RawTest, path: str) -> tuple[list[Any], str]:
    """Each holder on the way to a reading, and its name. Holders that are lacking are made."""
    *steps, name = path.split(".")
    way: list[Any] = [test]
    for step in steps:
        holder, kind = way[-1], _kind_of(way[-1], step)
        if kind in (Weighing, Moisture) and _get(holder, step) is None:
            setattr(holder, step, kind())
        if kind and step == "pan" and not holder.pan:
            holder.pan.append(Catch())
        way.append(_get(holder, step) if kind else None)
    if _kind_of(way[-1], name) not in (Written, Reading):
        raise UsageError(f"This test has no reading {path!r}. `sievehouse review show` lists them.")
    return way, name


def _number(text: str, path: str) -> float:
    number, with_comma = read_either(text), read_number(text, ",")
    if number is None:
        what = "the elapsed time as a number" if path.endswith("elapsed_min") else "a bare number"
        raise UsageError(f"{text!r} is not a number. Give {what}, such as 12.5.")
    if "," in text and with_comma and with_comma.value != number.value:
        raise UsageError(f"{text!r} may be {with_comma.value:g} or {number.value:g}: say which.")
    return number.value


def _size_mm(text: str, stage: Stage, sieve: Sieve) -> float:
    name = parse_size(text)
    unit = (name.unit or _unit_of_bare_sizes(stage.sieves)) if name else None
    size_mm = to_mm(name.number, unit) if name and unit and name.other_end is None else None
    if size_mm is None:
        raise UsageError(f"{text!r} is not a sieve. Give one such as 'No. 4', '3/4 in' or '2 mm'.")
    at = next(index for index, each in enumerate(stage.sieves) if each is sieve)
    for index, other in enumerate(stage.sieves):
        is_in_order = other.size_mm > size_mm if index < at else other.size_mm < size_mm
        if index != at and not other.label.doubt and not is_in_order:
            side = "after" if index < at else "before"
            raise UsageError(
                f"{text!r} is {size_mm:g} mm, which cannot come {side} the {other.size_mm:g} mm "
                "sieve. Sieves keep their order, coarse to fine."
            )
    return size_mm


def _unit_of_bare_sizes(sieves: Sequence[Sieve]) -> str | None:
    """The one unit in which the stage's unitless sizes were read."""
    units = {
        unit
        for sieve in sieves
        if (name := parse_size(sieve.label.text)) and not name.unit
        for unit in _SIZE_UNITS
        if to_mm(name.number, unit) == sieve.size_mm
    }
    return units.pop() if len(units) == 1 else None


def _resize(test: RawTest, sieve: Sieve, size_mm: float) -> None:
    if method := test.reported_point_methods.pop(sieve.size_mm, None):
        test.reported_point_methods[size_mm] = method
    if test.sedimentation and test.sedimentation.split_size_mm == sieve.size_mm:
        test.sedimentation.split_size_mm = size_mm
    sieve.size_mm, sieve.nominal_mm = size_mm, None


def _blank(way: list[Any], path: str) -> None:
    """Take a reading away, with the weighing or moisture that then holds nothing."""
    for holder, name in zip(way[::-1], path.split(".")[::-1], strict=True):
        setattr(holder, name, None)
        if not isinstance(holder, Weighing | Moisture) or any(iter_written(holder)):
            break


def _fill_gap(test: RawTest, way: list[Any]) -> Place:
    """Where a supplied reading belongs. The note that its row's cell is unreadable is dropped."""
    row = next((each for each in way if isinstance(each, Sieve | Observation)), None)
    if row is None:
        return test.place
    start = row.label.place if isinstance(row, Sieve) else row.place
    gaps = [n for n in test.notes if n.kind == "missing" and n.place and _in_line(n.place, start)]
    if len(gaps) != 1:
        return start
    test.notes.remove(gaps[0])
    return gaps[0].place or start


def _in_line(one: Place, other: Place) -> bool:
    """Whether two cells share a row, or a column where sieves run across."""
    if (one.member, one.sheet, one.page) != (other.member, other.sheet, other.page):
        return False
    return None not in (one.row, one.column) and (
        (one.row == other.row) != (one.column == other.column)
    )
