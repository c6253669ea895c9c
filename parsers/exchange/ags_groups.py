"""The groups of an AGS3 or AGS4 file, also after a spreadsheet has saved it again."""

import csv
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from parsers.media.cells import text_cell
from parsers.media.limits import Budget

_AGS4_LINE = re.compile(r'\s*"?(?:GROUP|HEADING|UNIT|TYPE|DATA)"?\s*[,;\t]', re.IGNORECASE)
_AGS4_DELIMITER = re.compile(r'GROUP"?([,;\t])', re.IGNORECASE)
_AGS3_DELIMITER = re.compile(r'\*\??\w+"?([,;\t])')
_MOST_JOINED_LINES = 50


@dataclass(slots=True)
class Row:
    line: int
    fields: dict[str, str]
    fault: str | None = None  # why its fields may not stand under their headings

    def __getitem__(self, heading: str) -> str:
        return self.fields.get(heading, "")


@dataclass(slots=True)
class Group:
    name: str
    line: int = 0
    headings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    types: dict[str, str] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)

    def by_heading(self, fields: list[str]) -> dict[str, str]:
        return dict(zip(self.headings, fields, strict=False))

    def add_row(self, number: int, line: str, fields: list[str]) -> None:
        fault = None
        if line.lstrip().startswith('"') and line.count('"') % 2 and not line.endswith('"'):
            fault = "it ends inside a field: the file may be cut short"
        elif len(fields) < len(self.headings) or any(fields[len(self.headings) :]):
            fault = f"it has {len(fields)} fields for {len(self.headings)} headings"
        self.rows.append(Row(number, self.by_heading(fields), fault))


def read_ags4_groups(text: str, wanted: Collection[str], budget: Budget) -> list[Group]:
    """A group that the file repeats is listed each time."""
    delimiter = _delimiter(_AGS4_DELIMITER, text, budget)
    groups: list[Group] = []
    group = None
    for number, line in _ags4_lines(text):
        if group is None and "GROUP" not in line[:20].upper():
            continue
        descriptor, *fields = _fields(line, delimiter, len(group.headings) + 1 if group else 0)
        descriptor = descriptor.upper()
        if descriptor == "GROUP":
            name = "".join(fields[:1]).upper()
            group = Group(name, number) if name in wanted else None
            groups += [group] if group else []
        elif group is None or not (descriptor or any(fields)):
            continue
        elif descriptor == "HEADING":
            group.headings = [name.upper() for name in fields if name]
        elif descriptor == "UNIT":
            group.units = group.by_heading(fields)
        elif descriptor == "TYPE":
            group.types = group.by_heading(fields)
        elif descriptor == "DATA":
            group.add_row(number, line, fields)
        else:
            group.rows.append(Row(number, {}, f"it starts with {descriptor[:20]!r}, not DATA"))
    return groups


def _ags4_lines(text: str) -> Iterator[tuple[int, str]]:
    """A line break inside a remark is against the rules, and common."""
    first, parts, is_open = 0, [""], False
    for number, line in enumerate(text.split("\n"), start=1):
        if is_open and len(parts) < _MOST_JOINED_LINES and not _AGS4_LINE.match(line):
            parts.append(line)
            is_open ^= line.count('"') % 2 == 1
        else:
            yield first, " ".join(parts).strip(" ")
            first, parts, is_open = number, [line], line.count('"') % 2 == 1
    yield first, " ".join(parts).strip(" ")


def read_ags3_groups(text: str, wanted: Collection[str], budget: Budget) -> list[Group]:
    """Headings and units may run on over lines, and `<CONT>` rows go on from the row above."""
    delimiter = _delimiter(_AGS3_DELIMITER, text, budget)
    groups: list[Group] = []
    group = None
    units: list[str] = []
    for number, line in enumerate(map(str.rstrip, text.split("\n")), start=1):
        if group is None and "**" not in line[:20]:
            continue
        fields = _fields(line, delimiter, len(group.headings) if group else 0)
        first = fields[0].upper()
        if first.startswith("**"):
            name, units = first.lstrip("*?"), []
            group = Group(name, number) if name in wanted else None
            groups += [group] if group else []
        elif group is None or not any(fields):
            continue
        elif first.startswith("*") and not group.rows:
            group.headings += [name.upper().lstrip("*?") for name in fields if name]
        elif first == "<UNITS>" or (units and len(units) < len(group.headings) and not group.rows):
            runs_on = line.endswith('"' + delimiter)
            units += fields[:-1] if runs_on else fields + [""] * len(group.headings)
            group.units = group.by_heading(["", *units[1:]])
        elif first == "<CONT>" and group.rows:
            above = group.rows[-1]
            for heading, more in group.by_heading(["", *fields[1:]]).items():
                above.fields[heading] = f"{above[heading]} {more}".strip()
        else:
            group.add_row(number, line, fields)
    return groups


def _delimiter(pattern: re.Pattern[str], text: str, budget: Budget) -> str:
    match = pattern.search(text)
    delimiter = match[1] if match else ","
    budget.spend_cells(text.count(delimiter) + text.count("\n"), "the text")
    return delimiter


def _fields(line: str, delimiter: str, expected: int) -> list[str]:
    try:
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [""]) or [""]
    except csv.Error:
        fields = line.split(delimiter)
    # An inch mark that the producer did not double.
    if len(fields) != expected and len(parts := line.split(f'"{delimiter}"')) == expected > 1:
        fields = [parts[0].removeprefix('"'), *parts[1:-1], parts[-1].removesuffix('"')]
    return [cell.text if each and (cell := text_cell(each)) else "" for each in fields]
