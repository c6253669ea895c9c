"""What the text around a sedimentation table says of it, in sentences and in symbols."""

import re

from parsers.layout.facts import Fact, fact_at
from parsers.layout.portions import in_grams, weighed
from parsers.layout.settling_tables import SettlingTable
from parsers.layout.sheet import Sheet, rescaled
from parsers.layout.size_cells import size_within
from parsers.layout.sizes import to_mm
from schemas.raw import CalibrationPoint
from schemas.readings import Reading

# Letter case counts: `Cm` is a correction and `cm` is a unit.
_SYMBOLS = {
    "meniscus_correction": "Cm|CM|Fm",
    "dispersant_correction": "Cd|CD",
    "zero_correction": "Cz|CZ|Fz",
    "blank_reading": "R[o0]['′’]?",
    "initial_dry": "W[so0]|M[sd]",
}
_SYMBOL = re.compile(
    "(?:{})".format("|".join(f"(?P<{name}>{symbols})" for name, symbols in _SYMBOLS.items()))
    + r"(?: ?\(g\)|, g)? ?(?:[=:] ?(?P<value>\S.*)?)?"
)
_DENSITY_STANDARD = re.compile(r"BS ?1377|17892|IS:? ?2720|DIN ?18123|NBR ?7181|P ?94-057")
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_DEPTH_LINE = re.compile(
    r"(?:\b(?:L|H[rRe]?)|[Dd]epth)[^=]{0,12}= ?"
    rf"{_NUMBER} ?[-−–] ?{_NUMBER} ?[*x×·]? ?\(?R\w?'?\)?$"
)
DEEPEST_CM = 40  # a greater depth is in millimetres
_SETTLING = frozenset({"hydrometer", "pipette", "cylinder"})
_LARGEST_SPLIT_MM = 5


def facts_in_words(table: SettlingTable, facts: list[Fact]) -> list[Fact]:
    """Only what the sheet says in one way: with two tables, each may have its own."""
    sheet = table.sheet.turned() if table.sheet.across else table.sheet
    found: dict[str, dict[str, Fact]] = {}
    heads_it = _rows_above(table)
    for at, text in _free_texts(sheet):
        fact = _symbol(sheet, at, text) or _split(sheet, at, text, at[0] in heads_it)
        fact = fact or (_held_back(sheet, at, text, facts) if at[0] in heads_it else None)
        if _DENSITY_STANDARD.search(text):
            fact = fact or Fact("reads_density", text, frozenset(), sheet.place(*at), "yes")
        if fact and fact.text:
            found.setdefault(fact.name, {})[fact.text] = fact
    return [fact for ways in found.values() if len(ways) == 1 for fact in ways.values()]


def split_named_in(text: str) -> float | None:
    """The sieve of `soil passing No. 10`, if a specimen could have been taken from it."""
    name = size_within(text)
    size_mm = to_mm(name.number, name.unit) if name and name.unit else None
    return size_mm if size_mm and 0.04 < size_mm < _LARGEST_SPLIT_MM else None


def depth_line(sheet: Sheet) -> list[CalibrationPoint]:
    """A calibration written as `L = 16.9 - 0.171 R`, as its points at the ends of any scale."""
    for at, text in _free_texts(sheet):
        if "=" in text and (match := _DEPTH_LINE.search(text)):
            top, slope = (float(number.replace(",", ".")) for number in match.groups())
            cm, place = 0.1 if top > DEEPEST_CM else 1.0, sheet.place(*at)
            return [
                CalibrationPoint(
                    at=Reading(text=text, place=place, value=reading),
                    value=Reading(text=text, place=place, value=cm * (top - slope * reading)),
                )
                for reading in (-5, 60)
            ]
    return []


def _free_texts(sheet: Sheet) -> list[tuple[tuple[int, int], str]]:
    return [
        (at, cell.text.strip())
        for at, cell in sheet.cells.items()
        if cell.value is None and len(cell.text) <= 200 and not sheet.is_claimed(*at)
    ]


def _rows_above(table: SettlingTable) -> range:
    """From the table before, or the top of the sheet, down to this one."""
    sheet = table.sheet
    if sheet.across:
        return range(table.columns[0].index)
    for row in range(table.top - 1, -1, -1):
        if any(sheet.is_claimed(row, column) for column in sheet.columns_of.get(row, ())):
            return range(row + 1, table.top)
    return range(table.top)


def _symbol(sheet: Sheet, at: tuple[int, int], text: str) -> Fact | None:
    match = _SYMBOL.fullmatch(text)
    if match is None:
        return None
    name, beside = next(name for name in _SYMBOLS if match[name]), (at[0], at[1] + 1)
    if match["value"]:
        fact = fact_at(sheet, name, text, frozenset({"dry"}), at, match["value"])
    elif beside in sheet.cells and not sheet.is_claimed(*beside):
        fact = fact_at(sheet, name, text, frozenset({"dry"}), beside)
    else:
        return None
    return fact if fact.number else None


def _held_back(sheet: Sheet, at: tuple[int, int], text: str, facts: list[Fact]) -> Fact | None:
    """`Retained on No. 10`, as a percentage or a mass, says what passed for the specimen."""
    tags, beside = sheet.label(*at).tags, (at[0], at[1] + 1)
    if "retained" not in tags or split_named_in(text) != 2 or not sheet.quantity(*beside):
        return None
    fact = fact_at(sheet, "split_passing", text, tags, beside)
    assert fact.number
    wholes = [m for m in weighed(facts, "initial", 1.0) if m.fact.tags & {"total"}]
    if "percent" in fact.tags:
        fact.number = rescaled(fact.number, -1, 100)
    elif len(wholes) == 1 and wholes[0].grams > 0 and (held := in_grams(fact, 1.0)):
        fact.number = rescaled(held, -100 / wholes[0].grams, 100)
    else:
        fact.name, fact.number = "split_size_mm", Reading(text=text, place=fact.place, value=2)
    fact.tags |= {"percent"}
    return fact


def _split(sheet: Sheet, at: tuple[int, int], text: str, heads_table: bool) -> Fact | None:
    """`Hydrometer test on soil passing No. 200`, or `Split sieve | No. 10`, but not a result."""
    tags = sheet.label(*at).tags
    is_stated = "passing" in tags or {"part", "sieve"} <= tags
    is_of_specimen = tags & _SETTLING or (heads_table and tags & {"sample", "soil", "part"})
    if not (is_stated and is_of_specimen) or tags & {"percent", "mass", "g", "retained"}:
        return None
    beside = sheet.cells.get((at[0], at[1] + 1))
    size_mm = split_named_in(text)
    if size_mm and beside and beside.value is not None:
        return None
    if size_mm is None and beside:
        size_mm = split_named_in(f"{beside.text} mm" if "mm" in tags else beside.text)
    if size_mm is None:
        return None
    place = sheet.place(*at)
    number = Reading(text=text, place=place, value=size_mm)
    return Fact("split_size_mm", text, tags, place, f"{size_mm:g}", number=number)
