"""Sizes inside names that share a pattern: `wt_0p5mm`, `F63-125`, `PHI_M2`, `Sand (1-2 mm)`.

One such name proves nothing. Several that differ only in a number, where the numbers are a stack
of sieves, are sizes whatever their other words mean.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Literal

from parsers.layout.roles import SIEVE_COLUMNS
from parsers.layout.sheet import Sheet
from parsers.layout.size_cells import Entry, read_entry
from parsers.layout.size_units import infer_unit, is_phi_scale, speaks_for_itself, standard_share
from parsers.layout.sizes import SizeName, parse_size, to_mm
from parsers.layout.vocabulary import Tags, fold, tokens

_NAME = re.compile(r"(\D*?)((?:(?<![a-z])\.)?\d(?:.{0,14}\d)?)(\D*)")
_WITH_UNIT = re.compile(r"(?:[<>] ?)?(?<![\d.,])[\d.,]*\d(?: ?[-–] ?[\d.,]*\d)? ?[mu]m(?![a-z])")
_UNITS = {"mm": "mm", "um": "um", "phi": "phi", "inch": "in"}
_BOUND_WORDS: dict[str, Literal["<", ">"]] = {
    **dict.fromkeys(("gt", "ge", "over", "above", "greater"), ">"),
    **dict.fromkeys(("lt", "le", "under", "below", "less"), "<"),
}
_SIGN_WORDS = ("m", "n", "neg", "minus")
_SPEAKS_OF_SIEVING = frozenset({"sieve", "passing", "retained"})
_OTHER_THINGS = frozenset({"depth", "date", "time", "temperature", "boring", "statistic", "cm"})
_PERCENTILE_WORDS = (("d",), ("dv",), ("dx",), ("q",))
_FEWEST, _FEWEST_UNLIKE, _MOST_NAMES = 4, 5, 600


@dataclass
class _Member:
    rows: list[int]
    core: str  # from the first digit to the last
    unit: str | None
    bound: Literal["", "<", ">"]
    negative: bool
    dotted: bool  # R writes -1 as `X.1`, and 1 as `X1`


def entry_at(sheet: Sheet, row: int, column: int) -> Entry | None:
    """What a cell is as a size, on its own or as one of a family."""
    if sheet.cells[row, column].value is None:
        if column not in sheet.families:
            sheet.families[column] = _family_entries(sheet, column)
        if entry := sheet.families[column].get(row):
            return replace(entry)
    return read_entry(sheet, row, column)


def _family_entries(sheet: Sheet, column: int) -> dict[int, Entry]:
    """By row, the entries of this column that only their family shows to be sizes."""
    rows_by_text: dict[str, list[int]] = defaultdict(list)
    for row in sheet.rows_of[column]:
        cell = sheet.cells[row, column]
        if cell.value is None and cell.moment is None and len(cell.text) <= 120:
            rows_by_text[cell.text].append(row)
    if not _FEWEST <= len(rows_by_text) <= _MOST_NAMES:
        return {}
    families: dict[tuple[str, ...], list[_Member]] = defaultdict(list)
    wordy = {}
    for text, rows in rows_by_text.items():
        if not (match := _NAME.fullmatch(fold(text).strip())):
            wordy[text] = rows
        elif not parse_size(text) or "_" in match[2]:
            words, member = _member(sheet, rows, *match.groups())
            families[words].append(member)
    entries: dict[int, Entry] = {}
    for words, members in families.items():
        tags = sheet.read(" ".join(words)).tags
        if len(members) < _FEWEST:
            continue
        names = _names(members, words, tags)
        for member, name in zip(members, names, strict=False):
            entries |= {row: Entry(row, name, tags=tags, words=words) for row in member.rows}
        for text, rows in wordy.items() if names else ():
            if _is_pan_of(sheet, text, words):
                entries |= {row: Entry(row, is_pan=True, tags=tags, words=words) for row in rows}
    return entries or _unlike_names(sheet, rows_by_text)


def _unlike_names(sheet: Sheet, rows_by_text: dict[str, list[int]]) -> dict[int, Entry]:
    """Names with no words in common, each with a metric size: `Fine sand (125-250 µm)`."""
    found = {
        text: name
        for text in rows_by_text
        if (written := _WITH_UNIT.findall(fold(text))) and not parse_size(text)
        if (name := parse_size(written[-1]))
    }
    in_mm = [
        to_mm(min(name.number, name.other_end or name.number), name.unit or "mm") or 0
        for name in found.values()
        if name.bound != "<"
    ]
    labels = [sheet.read(text).tags for text in found]
    ordered = in_mm in (sorted(set(in_mm)), sorted(set(in_mm), reverse=True))
    if len(in_mm) < _FEWEST_UNLIKE or not ordered or standard_share(in_mm, "mm") < 0.8:
        return {}
    shared = frozenset.intersection(*labels).difference(_UNITS)
    roles = {SIEVE_COLUMNS.match(tags - {"size", "sieve", "phi"}) for tags in labels}
    if shared & _OTHER_THINGS or len(roles) > 1:
        return {}
    return {
        row: Entry(row, name, tags=shared, words=("",))
        for text, name in found.items()
        for row in rows_by_text[text]
    }


def _member(
    sheet: Sheet, rows: list[int], before: str, core: str, after: str
) -> tuple[tuple[str, ...], _Member]:
    member = _Member(rows, core, None, "", before.endswith(("-", "−")), before.endswith("."))
    lead = list(tokens(re.sub(r"phi(?=[a-z])", "phi ", before)))
    words = []
    for index, word in enumerate([*lead, *tokens(after)]):
        tags = sheet.read(word).tags
        if unit := next((unit for tag, unit in _UNITS.items() if tag in tags), None):
            member.unit = unit
        elif word in ("#", "no") and index == len(lead) - 1 and parse_size(f"#{core}"):
            member.unit = "mesh"
        elif word in _BOUND_WORDS:
            member.bound = _BOUND_WORDS[word]
        elif word in _SIGN_WORDS and index == len(lead) - 1 and "phi" in before + after:
            member.negative = True
        elif word != "than":
            words.append(word)
    if sign := re.search(r"[<>]", before):
        member.bound = "<" if sign[0] == "<" else ">"
    return tuple(words), member


def _names(members: list[_Member], words: tuple[str, ...], tags: Tags) -> list[SizeName]:
    """Column names cannot hold every sign, so `0_5` may be 0.5, and `63.125` a range."""
    percentiles = words in _PERCENTILE_WORDS and all(
        len(m.core) < 3 or m.core == "100" for m in members
    )
    if tags & _OTHER_THINGS or percentiles:
        return []
    if signed := _signed_by_dots(members):
        return signed
    for pattern, sign in (("^$", ""), ("_", "-"), (r"(?<=\d)[p_](?=\d)", "."), (r"\.", "-")):
        cores = [re.sub(pattern, sign, member.core) for member in members]
        parsed = [None if "_" in core else parse_size(core) for core in cores]
        names = [_dressed(name, each) for name, each in zip(parsed, members, strict=True) if name]
        if len(names) == len(members) and _is_a_stack(names, tags):
            return names
    return []


def _signed_by_dots(members: list[_Member]) -> list[SizeName]:
    if not any(member.dotted for member in members):
        return []
    parsed = [parse_size("-" * member.dotted + member.core) for member in members]
    numbers = [name.number for name in parsed if name]
    fits = len(numbers) == len(members) and is_phi_scale(numbers)
    return [SizeName(number, "phi") for number in numbers] if fits else []


def _dressed(name: SizeName, member: _Member) -> SizeName:
    number = -name.number if member.negative and member.unit == "phi" else name.number
    return name._replace(number=number, unit=name.unit or member.unit, bound=member.bound)


def _is_a_stack(names: list[SizeName], tags: Tags) -> bool:
    ranges = [(name.number, name.other_end) for name in names if name.other_end is not None]
    ends = [end for each in ranges for end in each]
    if len(ranges) > 1 and sum(ends.count(end) != 2 for end in set(ends)) > min(4, len(ranges)):
        return False  # each limit is shared by two classes
    numbers = list(dict.fromkeys(min(n.number, n.other_end or n.number) for n in names))
    units = {name.unit for name in names}
    if units == {"phi"}:
        return all(abs(number) <= 14 for number in numbers)
    if None not in units and (units != {"mesh"} or tags & _SPEAKS_OF_SIEVING):
        shares = [standard_share([name.number], name.unit or "") for name in names]
        return sum(shares) >= 0.6 * len(names) or bool(tags & _SPEAKS_OF_SIEVING)
    if (units == {"mesh"} or infer_unit(numbers, tags) == "mesh") and not tags & _SPEAKS_OF_SIEVING:
        # 5, 10, 20, 50, 100 are sieve numbers, and as often depths, days or years.
        return 200 in numbers and not {4, 40}.isdisjoint(numbers) and 5 not in numbers
    return "sample" not in tags and speaks_for_itself(sorted(numbers))


def _is_pan_of(sheet: Sheet, text: str, words: tuple[str, ...]) -> bool:
    """`tare_pan` beside `tare_500um`, or `Wpan` beside `W500`."""
    rest = "".join(tokens(text))
    for word in words:
        if word not in rest:
            return False
        rest = rest.replace(word, "", 1)
    return bool(sheet.read(rest).tags & {"pan", "fines"})
