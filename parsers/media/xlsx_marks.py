"""Percent formats, error cells, unsaved formulas and struck fonts in an xlsx package.

Sheets are searched with regular expressions, and only when they can hold such a cell: an XML
parser would take several times as long as reading the values does.
"""

import html
import re
from functools import lru_cache
from zipfile import ZipFile

from parsers.media.cells import UNSAVED_FORMULA, Style, changes_meaning, error_cell_problem
from parsers.media.limits import Budget
from parsers.media.safe_xml import parse_xml
from parsers.media.sheet_marks import SheetMarks
from schemas.grid import Cell

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "12": "# ?/?", "13": "# ??/??"}
_SHEET = re.compile(rb"<(?:\w+:)?sheet\s([^<]*)>")
_RELATIONSHIP = re.compile(rb"<(?:\w+:)?Relationship\s([^<]*)>")
_ATTRIBUTE = re.compile(rb"""(\w{1,20})\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_ROW_OR_CELL = re.compile(
    rb"<(?:\w+:)?(?:row\b([^<>]*)>|c\b([^<>]*/)>|c\b([^<>]*)>((?:[^<]++|<(?!/?(?:\w+:)?c\b))*+))"
)
_ADDRESS = re.compile(rb"([A-Za-z]{0,7})(\d{1,10})")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_VALUE = re.compile(rb"<(?:\w+:)?(?:v(?:\s[^<>]*)?>([^<]+)|is>)")
_FAR_OR_MARKED = re.compile(rb"""r=["'](?:[A-Za-z]{3}|[A-Za-z]*\d{4})|t=["']e["']|[<:]f[\s>/]""")
_SMALL_SHEET_BYTES = 50_000


class XlsxMarks:
    def __init__(self, package: ZipFile, budget: Budget) -> None:
        self._package, self._budget = package, budget
        self._parts = {name.lower().replace("\\", "/"): name for name in package.namelist()}
        workbook = self._read("xl/workbook.xml")
        links = map(_attributes, _RELATIONSHIP.findall(self._read("xl/_rels/workbook.xml.rels")))
        targets = {link.get(b"Id"): link.get(b"Target", b"").decode() for link in links}
        self._targets = {
            html.unescape(sheet[b"name"].decode()): targets.get(sheet.get(b"id"), "")
            for sheet in map(_attributes, _SHEET.findall(workbook))
        }
        self._styles = _telling_styles(self._read("xl/styles.xml"))
        self._never_calculated = b'fullCalcOnLoad="1"' in workbook

    def _read(self, part: str) -> bytes:
        name = self._parts.get(part.lower())
        return self._package.read(name) if name else b""

    def __call__(self, sheet: str) -> SheetMarks:
        target = self._targets.get(sheet, "").lstrip("/")
        xml = self._read(target if target.startswith("xl/") else f"xl/{target}")
        if not self._styles and len(xml) < _SMALL_SHEET_BYTES and not _FAR_OR_MARKED.search(xml):
            return SheetMarks()
        self._budget.check_cells(xml.count(b"</c>"), f"sheet {sheet}")
        return self._scan(xml)

    def _scan(self, xml: bytes) -> SheetMarks:
        marks = SheetMarks()
        formulas: dict[tuple[int, int], bytes] = {}
        row = column = -1
        for match in _ROW_OR_CELL.finditer(xml):
            row_tag, empty_tag, cell_tag, body = match.groups()
            if row_tag is not None:
                row, column = int(_attributes(row_tag).get(b"r", row + 2)) - 1, -1
                continue
            attributes = _attributes(empty_tag or cell_tag)
            column += 1
            if address := _ADDRESS.fullmatch(attributes.get(b"r", b"")):
                row, column = int(address[2]) - 1, _column_index(address[1])
            if not body:
                continue
            marks.reach(row, column)
            if style := self._styles.get(attributes.get(b"s", b"0")):
                marks.styles[row, column] = style
            kind = attributes.get(b"t")
            if kind == b"e" or _FORMULA.search(body):
                value = _VALUE.search(body)
                saved = (value[1] or b"text") if value else b""
                formulas[row, column] = saved
                if kind == b"e" and saved:
                    text = saved.decode(errors="replace")
                    marks.problems[row, column] = Cell(text, problem=error_cell_problem(text))
                elif not saved and kind != b"str":
                    marks.problems[row, column] = Cell("=", problem=UNSAVED_FORMULA)
        # Programs that cannot calculate save 0 for every formula, and ask Excel to do it.
        if self._never_calculated and set(formulas.values()) == {b"0"}:
            marks.problems |= {at: Cell("=", problem=UNSAVED_FORMULA) for at in formulas}
        return marks


def _attributes(tag: bytes) -> dict[bytes, bytes]:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(tag)}


@lru_cache(maxsize=1024)
def _column_index(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number - 1


@lru_cache(maxsize=8)  # one lab's workbooks share their styles
def _telling_styles(xml: bytes) -> dict[bytes, Style]:
    """By index, the styles that change what a cell means."""
    if not xml:
        return {}
    root = parse_xml(xml)
    formats = _BUILT_IN_FORMATS | {
        entry.get("numFmtId", ""): entry.get("formatCode", "")
        for entry in root.iterfind("{*}numFmts/{*}numFmt")
    }
    struck_fonts = {
        str(index)
        for index, font in enumerate(root.iterfind("{*}fonts/*"))
        if any(line.get("val") not in ("0", "false") for line in font.iterfind("{*}strike"))
    }
    styles = {}
    for index, entry in enumerate(root.iterfind("{*}cellXfs/*")):
        code = formats.get(entry.get("numFmtId", ""), "")
        style = Style(code if changes_meaning(code) else "", entry.get("fontId") in struck_fonts)
        if any(style):
            styles[str(index).encode()] = style
    return styles
