"""Labelled values around the tables: `Sample: B-1`, `Initial mass (g) | 500`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from parsers.layout.dates import read_dates
from parsers.layout.roles import ID_FACTS, STAGE_FACTS, TEXT_FACTS, fact_named
from parsers.layout.sheet import Quantity, Sheet, is_placeholder
from parsers.layout.vocabulary import Tags
from schemas.grid import Moment
from schemas.place import Place
from schemas.profile import Profile
from schemas.readings import Reading, Written

_SEPARATOR = re.compile(r"(?<!\d):|:(?!\d)|=")
_TRAILING_VALUE = re.compile(r"(\D+?(?:[ #°º]|(?<=[a-zA-Z])\.))\s*(\S*\d.*|[A-Z])")
_SOIL_WORDS = frozenset({"gravel", "sand", "silt", "clay", "fine", "coarse", "medium"})
_UNIT_WORDS = frozenset({"g", "kg", "lb", "percent", "metre", "foot", "cm", "mm", "fahrenheit"})
_MAY_LABEL_A_MASS = frozenset(
    {
        "mass",
        "g",
        "kg",
        "lb",
        "dry",
        "sample",
        "soil",
        "initial",
        "total",
        "part",
        "proportion",
        "fine",
        "fines",
    }
)
_REACH_COLUMNS = 8


@dataclass
class Fact:
    name: str
    label: str
    tags: Tags  # of the label and the value's unit
    place: Place  # of the label
    text: str = ""  # empty for a field left blank
    written: Written | None = None
    number: Reading | None = None  # as written, in the unit that `tags` names
    moment: Moment | None = None
    unreadable: bool = False
    further: dict[int, Reading] = field(default_factory=dict)  # the row's numbers, by column


def first_fact(facts: list[Fact], *names: str) -> Fact | None:
    """The first filled-in fact, trying the names in turn."""
    return next((f for name in names for f in facts if f.name == name and f.text), None)


def first_number(facts: list[Fact], name: str) -> Reading | None:
    return next((fact.number for fact in facts if fact.name == name and fact.number), None)


def fact_at(
    sheet: Sheet, name: str, label: str, tags: Tags, at: tuple[int, int], text: str | None = None
) -> Fact:
    """A fact whose value is this cell, or the part of it given as `text`."""
    cell = sheet.cells[at]
    fact = Fact(name, label, tags, sheet.place(*at))
    if is_placeholder(cell) or (text is not None and not text.strip("_.-/ ")):
        return fact
    fact.text = (cell.text if text is None else text).strip(" _")
    fact.written, fact.moment = sheet.written(*at), cell.moment
    quantity = sheet.quantity(*at) if text is None else sheet.quantity_in(fact.text)
    if quantity and name not in ID_FACTS:
        fact.number = sheet.reading(*at, quantity.value)
        fact.tags = tags | quantity.units
    said = (
        sheet.read(fact.text) if name in ID_FACTS or "plastic" in name or "liquid" in name else None
    )
    if said and "non_plastic" in said.tags and name not in ID_FACTS:
        fact.tags |= said.tags
    elif (
        said
        and "passing" in said.tags
        and re.search(r"\d\d|\d ?mm", fact.text)
        and " " in fact.text
        and not said.unknown
    ):
        fact.name = "remarks"  # `Specimen: passing No. 200` names no sample
    fact.unreadable = name not in TEXT_FACTS and not quantity
    return fact


def profile_facts(profile: Profile) -> list[Fact]:
    place = Place(member=f"profile {profile.name}")
    facts = []
    for name, value in profile.facts.items():
        fact = Fact(name, name, frozenset(), place, str(value))
        if not isinstance(value, str):
            fact.text = f"{value:g}"
            fact.number = Reading(text=fact.text, place=place, value=value)
        facts.append(fact)
    return facts


def is_fact_cell(sheet: Sheet, row: int, column: int) -> bool:
    """Whether a cell is a fact's label, with or without its value."""
    cell = sheet.cells.get((row, column))
    if cell is None or cell.value is not None:
        return False
    return bool(fact_named(sheet.label(row, column)) or _inline(sheet, row, column))


def find_facts(sheet: Sheet) -> list[Fact]:
    """Every fact in the cells that no table has claimed, in reading order."""
    facts: list[Fact] = []
    waiting: list[tuple[int, tuple[int, int]]] = []
    used: set[tuple[int, int]] = set()
    for row, columns in sheet.columns_of.items():
        for column in columns:
            cell = sheet.cells[row, column]
            if cell.value is not None or (row, column) in used or sheet.is_claimed(row, column):
                continue
            if pairs := _inline(sheet, row, column):
                for name, label, text in pairs:
                    tags = sheet.read(label).tags
                    facts.append(fact_at(sheet, name, label, tags, (row, column), text))
                if facts[-1].text:
                    continue
                blank = facts.pop()  # the last label's value may be in the next cell
            elif found := fact_named(meaning := sheet.label(row, column)):
                blank = Fact(found, cell.text, meaning.tags, sheet.place(row, column))
            elif wrapped := _wrapped_label(sheet, row, column):
                blank = wrapped
            else:
                facts += _unknown(sheet, row, column)
                continue
            fact = _with_value_beside(sheet, blank, row, column, used)
            if fact is None:
                waiting.append((len(facts), (row, column)))
            facts.append(fact or blank)
    for index, (row, column) in waiting:
        if _holds_value_below(sheet, facts[index], row, column, used):
            blank = facts[index]
            facts[index] = fact_at(sheet, blank.name, blank.label, blank.tags, (row + 1, column))
            facts[index].place = blank.place
    ids = [fact for fact in facts if fact.name == "sample_id" and fact.text]
    if any("specimen" not in fact.tags for fact in ids):  # a specimen is then part of a sample
        for fact in ids:
            fact.name = "replicate" if "specimen" in fact.tags else fact.name
    return facts


def _wrapped_label(sheet: Sheet, row: int, column: int) -> Fact | None:
    """On a page, `Weight after` on a line of its own, then `wash | 1388.5`."""
    text = sheet.cells[row, column].text
    for above in (row - 1, row - 2) if sheet.grid.page else ():
        line = [sheet.cells[above, each] for each in sheet.columns_of.get(above, ())]
        left, _, right, _ = sheet.cells[row, column].box or (0, 0, 0, 0)
        over = [cell for cell in line if cell.box and cell.box[0] < right and left < cell.box[2]]
        if len(over) != 1 or any(cell.value is not None for cell in line):
            break
        text = f"{over[0].text} {text}"
        meaning = sheet.read(text)
        name = None if meaning.unknown else fact_named(meaning)
        if name in STAGE_FACTS and "wash" in meaning.tags:
            return Fact(name, text, meaning.tags, sheet.place(row, column))
    return None


def _unknown(sheet: Sheet, row: int, column: int) -> list[Fact]:
    """A number under a label that we do not know. Arithmetic may yet show it to be the portion."""
    text, label = sheet.cells[row, column].text, sheet.label(row, column)
    if not (label.unknown or label.known) or label.unknown > 6 or label.tags - _MAY_LABEL_A_MASS:
        return []
    *words, value = _SEPARATOR.split(text)
    if words and value.strip():
        fact = fact_at(sheet, "unknown", words[-1], label.tags, (row, column), value)
    else:
        blank = Fact("unknown", text, label.tags, sheet.place(row, column))
        fact = _with_value_beside(sheet, blank, row, column, set()) or blank
    return [fact] if fact.number else []


def _inline(sheet: Sheet, row: int, column: int) -> list[tuple[str, str, str]]:
    """(fact, label, value) for each label that shares this cell with its value."""
    cell = sheet.cells[row, column]
    if cell.moment is not None or len(cell.text) > 300:
        return []
    beside = sheet.cells.get((row, column + 1))
    number_beside = beside is not None and beside.value is not None
    readings = [cell.text, *(rival.text for rival in cell.rivals or ())]
    for text in dict.fromkeys(readings):
        if _SEPARATOR.search(text):
            pairs = list(_separated_pairs(sheet, text))
        else:
            pairs = _unseparated_pair(sheet, text, number_beside)
        if any(value for _, _, value in pairs):
            return pairs
    return []


def _separated_pairs(sheet: Sheet, text: str) -> Iterator[tuple[str, str, str]]:
    label, *segments = (" ".join(segment.split()) for segment in _SEPARATOR.split(text))
    for index, segment in enumerate(segments):
        last = index == len(segments) - 1
        inner = sheet.read(segment)
        weighed = (fact_named(inner) or "").startswith("initial") and not inner.unknown
        if not last and weighed and "mass" in sheet.read(label).tags and not _has_digit(segment):
            label = f"{label} {segment}"  # `Weights after washing: Dry sample and tare = 920`
            continue
        value, next_label = (segment, "") if last else _split_off_label(sheet, segment)
        if name := fact_named(sheet.read(label)):
            worked_out = not last and not next_label and name not in TEXT_FACTS
            yield name, label, segments[-1] if worked_out else value  # `M = 722.3 - 198.5 = 523.8`
        label = next_label


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _split_off_label(sheet: Sheet, segment: str) -> tuple[str, str]:
    """`North Dam Sample ID` is a value, then the next label."""
    words = segment.split()
    for start in (*range(max(1, len(words) - 8), len(words)), 0):
        label = " ".join(words[start:])
        meaning = sheet.read(label)
        clean = not meaning.unknown and not meaning.tags & _SOIL_WORDS and label[:1].isupper()
        if clean and fact_named(meaning) and not re.search(r"\d", words[start]):
            return " ".join(words[:start]), label
    if len(words) > 1 and words[-1].isalpha():
        return " ".join(words[:-1]), words[-1]
    return segment, ""


def _unseparated_pair(sheet: Sheet, text: str, number_beside: bool) -> list[tuple[str, str, str]]:
    """`LAB # 1765`, `Sample A`, `Initial mass 500 g`."""
    match = _TRAILING_VALUE.fullmatch(text.strip())
    if not match:
        return []
    label, value = match[1].strip(), match[2]
    if code := re.fullmatch(r"(.+) ([A-Z]{1,4})", label):  # `Sample BH 2`
        with_code = sheet.read(label)
        if fact_named(with_code) != fact_named(sheet.read(code[1])):
            label, value = code[1], f"{code[2]} {value}"
    meaning = sheet.read(label)
    name = None if meaning.unknown else fact_named(meaning)
    if name in ID_FACTS or name == "boring":
        return [(name, label, value)] if len(value.split()) <= 3 else []
    if name is None or number_beside or "number" in meaning.tags or name == "split_passing":
        return []
    fits = (name in ("date", "depth", "hydrometer") and value[0].isdigit()) or sheet.quantity_in(
        value
    )
    return [(name, label, value)] if fits else []


def _with_value_beside(
    sheet: Sheet, blank: Fact, row: int, column: int, used: set[tuple[int, int]]
) -> Fact | None:
    tags = blank.tags
    after = [c for c in sheet.columns_of[row] if c > column]
    for position, other in enumerate(after):
        cell = sheet.cells[row, other]
        if sheet.is_claimed(row, other) or (other - column > _REACH_COLUMNS and not position):
            return None
        if cell.text.strip() in (":", "="):
            continue
        if blank.name not in TEXT_FACTS and (unit := _unit_in(sheet, row, other)):
            tags |= unit
            continue
        if not _is_value(sheet, blank, row, other):
            return None
        used.add((row, other))
        text = cell.text.lstrip(":= ") if _starts_with_separator(blank, cell.text) else None
        fact = fact_at(sheet, blank.name, blank.label, tags, (row, other), text)
        fact.place = blank.place
        for further in after[position:]:
            quantity: Quantity | None = sheet.quantity(row, further)
            if further == other + 1:
                fact.tags |= _unit_in(sheet, row, further)
            if sheet.is_claimed(row, further):
                break
            if quantity:
                fact.further[further] = sheet.reading(row, further, quantity.value)
            elif further != other and not is_placeholder(sheet.cells[row, further]):
                break
        if not fact.text and fact.further and blank.name == "total":
            fact.number = next(iter(fact.further.values()))
            fact.text = fact.number.text
        return fact
    return None


def _starts_with_separator(fact: Fact, text: str) -> bool:
    """`: B-1` and `= 500`; a sample may itself be called `=1+1`."""
    return text.lstrip().startswith((":", "= " if fact.name in TEXT_FACTS else "="))


def _unit_in(sheet: Sheet, row: int, column: int) -> Tags:
    label = sheet.label(row, column)
    only_unit = label.tags <= _UNIT_WORDS and not label.unknown
    bare = not re.search(r"\d", sheet.cells[row, column].text)
    return label.tags if only_unit and bare else frozenset()


def _is_value(sheet: Sheet, fact: Fact, row: int, column: int) -> bool:
    cell = sheet.cells[row, column]
    if cell.value is not None or cell.moment is not None or cell.problem:
        return True
    text = cell.text.strip().lstrip(":=")
    if _SEPARATOR.search(text) and (text.endswith(":") or _inline(sheet, row, column)):
        return False
    if fact.name not in TEXT_FACTS:
        garbled = len(text) <= 12 and bool(re.search(r"\d" if sheet.is_ocr else r"^\W?\d", text))
        non_plastic = "non_plastic" in sheet.read(text).tags
        return garbled or non_plastic or is_placeholder(cell) or bool(sheet.quantity_in(text))
    if fact.label.rstrip().endswith(":") or re.search(r"\d", text):
        return True
    label = sheet.label(row, column)
    return bool(label.unknown) or not fact_named(label)


def _holds_value_below(
    sheet: Sheet, fact: Fact, row: int, column: int, used: set[tuple[int, int]]
) -> bool:
    below = (row + 1, column)
    if below not in sheet.cells or below in used or sheet.is_claimed(*below):
        return False
    if fact.name not in TEXT_FACTS:
        return sheet.quantity(*below) is not None
    if fact.name == "date":
        return bool(sheet.cells[below].moment or read_dates(sheet.cells[below].text))
    if _inline(sheet, *below) or not _is_value(sheet, fact, *below):
        return False
    if sheet.label(*below).known and not sheet.label(*below).unknown:
        return fact.name == "description" and not is_fact_cell(sheet, *below)
    labels_in_row = sum(is_fact_cell(sheet, row, other) for other in sheet.columns_of[row])
    return labels_in_row > 1 or bool(re.search(r"\d", sheet.cells[below].text))
