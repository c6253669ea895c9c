"""The AGS4 file format: ASCII text, typed numbers, and the groups that define what others use."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, TextIO

from reports.safe_text import as_cell_text, one_line

EDITION = "4.1.1"
CONCATENATOR = "+"  # joins abbreviations in one field
_UNITS = {"m": "metre", "mm": "millimetre", "%": "percentage", "yyyy-mm-dd": "year month day"}
_TYPES = {
    "X": "Text",
    "ID": "Unique identifier",
    "PA": "Text listed in the ABBR group",
    "DT": "Date and time in international format",
}
_PRECISIONS = {"DP": "decimal places", "SF": "significant figures"}
# Characters that do not decompose into ASCII.
_SPELLINGS = str.maketrans(
    {
        **dict(zip("øØłŁđĐðÐıμ‘’′“”–—−⁄×", "oOlLdDdDiu'''\"\"---/x", strict=True)),
        **{"æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ß": "ss", "þ": "th", "Þ": "Th"},
        **{"°": "deg", "±": "+/-", "≤": "<=", "≥": ">="},
    }
)


class Heading(NamedTuple):
    name: str
    type: str = "X"
    unit: str = ""


@dataclass
class Group:
    name: str
    headings: list[Heading]  # in the order of the AGS dictionary
    rows: Iterable[Mapping[str, str | float | None]]


def to_ascii(text: str) -> str:
    """Accents are dropped. A character with no Latin spelling becomes its code: `[U+7802]`."""
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)  # or 1½ would become 11/2
    letters = unicodedata.normalize("NFKD", spaced).translate(_SPELLINGS)
    plain = one_line("".join(each for each in letters if not unicodedata.combining(each)))
    return "".join(each if each.isascii() else f"[U+{ord(each):04X}]" for each in plain)


def field_text(value: str | float | None, type_code: str = "X") -> str:
    if value is None:
        return ""
    if value == CONCATENATOR:
        return CONCATENATOR
    if isinstance(value, str):
        return as_cell_text(to_ascii(value))  # people open AGS files in spreadsheets
    digits = int(type_code[:-2])
    if type_code.endswith("DP"):
        return f"{value:z.{digits}f}"
    return f"{Decimal(f'{value:.{digits - 1}e}'):f}"


def write_groups(file: TextIO, groups: list[Group]) -> None:
    """Adds UNIT and TYPE. `file` must not translate line ends."""
    headings = [heading for group in groups for heading in group.headings]
    units = [
        {"UNIT_UNIT": unit, "UNIT_DESC": _UNITS[unit]}
        for unit in sorted({heading.unit for heading in headings} - {""})
    ]
    types = [
        {
            "TYPE_TYPE": code,
            "TYPE_DESC": _TYPES.get(code) or f"{code[:-2]} {_PRECISIONS[code[-2:]]}",
        }
        for code in sorted({heading.type for heading in headings})
    ]
    definitions = [
        Group("UNIT", [Heading("UNIT_UNIT"), Heading("UNIT_DESC")], units),
        Group("TYPE", [Heading("TYPE_TYPE"), Heading("TYPE_DESC")], types),
    ]
    writer = csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\r\n")
    for group in [*groups, *definitions]:
        writer.writerow(["GROUP", group.name])
        writer.writerow(["HEADING", *(heading.name for heading in group.headings)])
        writer.writerow(["UNIT", *(heading.unit for heading in group.headings)])
        writer.writerow(["TYPE", *(heading.type for heading in group.headings)])
        writer.writerows(
            ["DATA", *(field_text(row.get(name), code) for name, code, _ in group.headings)]
            for row in group.rows
        )
        file.write("\r\n")
