"""A blank workbook for labs that have no form of their own. The ordinary reader reads it."""

import io
from collections.abc import Sequence
from typing import Any, Literal

import xlsxwriter

SieveSet = Literal["astm", "iso"]
# The coarse sieves, down to the one on which a sample is split, and the fine ones.
_SIEVES: dict[SieveSet, tuple[Sequence[str], Sequence[str]]] = {
    "astm": (
        ("3 in.", "2 in.", "1 1/2 in.", "1 in.", "3/4 in.", "3/8 in.", "No. 4"),
        ("No. 10", "No. 20", "No. 40", "No. 60", "No. 100", "No. 140", "No. 200"),
    ),
    "iso": (
        ("63 mm", "37.5 mm", "20 mm", "10 mm", "6.3 mm"),
        ("2 mm", "0.63 mm", "0.2 mm", "0.063 mm"),
    ),
}
_MINUTES = (1, 2, 4, 8, 15, 30, 60, 120, 240, 1440)
_WIDTHS = (44, 22, 20, 22)

Check = dict[str, Any]  # a data validation, as XlsxWriter takes it
_AMOUNT: Check = {
    "validate": "decimal",
    "criteria": ">=",
    "value": 0,
    "error_message": "Enter a number of 0 or more, without its unit.",
}
_NUMBER: Check = _AMOUNT | {"value": -100, "error_message": "Enter a number, without its unit."}
_TEXT: Check = {"validate": "any"}
_DATE: Check = {"validate": "date", "criteria": ">", "value": 1, "error_message": "Enter a date."}

_INSTRUCTIONS = (
    "How to fill this in",
    "Use one sheet for each sample, and copy a sheet for more. An empty sheet does no harm.",
    "Take the sheet Whole if all the soil went through one stack of sieves.",
    "Take the sheet Split if only a portion of what passed the coarse sieves was sieved further.",
    "Type in the shaded cells. Leave the hydrometer part empty if there was no such test.",
    "Give the oven-dry mass on each sieve alone, without the sieve, in grams.",
    "Enter 0 for a sieve that caught nothing, and delete the row of one that was not used.",
    "You may rename a sieve, insert rows for more, and change the times of the readings.",
    "Always weigh the pan. The sieves and the pan must come within one percent of what went in.",
    "If you washed the soil, give its dry mass both before and after washing.",
    "Percentages are worked out when the file is read.",
)


def blank_workbook(sieve_set: SieveSet) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        coarse, fine = _SIEVES[sieve_set]
        _Form(book, "Whole").write({"Sieve analysis": (*coarse, *fine)})
        _Form(book, "Split").write({"Coarse sieving": coarse, "Fine sieving": fine})
        help_sheet = book.add_worksheet("Instructions")
        help_sheet.set_column(0, 0, 95, book.add_format({"text_wrap": True, "valign": "top"}))
        help_sheet.write_column(0, 0, _INSTRUCTIONS)
    return output.getvalue()


class _Form:
    def __init__(self, book: xlsxwriter.Workbook, name: str) -> None:
        self._sheet, self._row = book.add_worksheet(name), 0
        field = {"bg_color": "#FFF8DC", "border": 1, "border_color": "#B0B0B0"}
        self._title = book.add_format({"bold": True, "font_size": 13})
        self._heading = book.add_format({"bold": True, "bottom": 1})
        # As text, or Excel makes 7 of the id 007 and a date of the sieve 3/4.
        self._label = book.add_format({"num_format": "@"})
        self._fields = {
            "any": book.add_format(field | {"num_format": "@"}),
            "date": book.add_format(field | {"num_format": "yyyy-mm-dd", "align": "left"}),
        }
        self._number = book.add_format(field)
        for column, width in enumerate(_WIDTHS):
            self._sheet.set_column(column, column, width)
        self._sheet.hide_gridlines(2)
        self._sheet.fit_to_pages(1, 1)

    def write(self, stacks: dict[str, Sequence[str]]) -> None:
        self._section("Particle size analysis")
        for label in ("Sample ID", "Project", "Laboratory", "Boring", "Description"):
            self._fact(label, _TEXT)
        self._fact("Depth (m)", _AMOUNT)
        self._fact("Date tested", _DATE)
        for label in ("Tested by", "Standard"):
            self._fact(label, _TEXT)
        for label in ("Liquid limit", "Plastic limit"):
            self._fact(label, _TEXT | {"input_message": "A number, or NP."})
        for title, sieves in stacks.items():
            self._sieving(title, sieves)
        self._hydrometer()

    def _sieving(self, title: str, sieves: Sequence[str]) -> None:
        self._section(title)
        self._fact("Initial dry mass (g)", _AMOUNT)
        self._fact("Dry mass after washing (g)", _AMOUNT | {"input_message": "Only if washed."})
        self._headings("Sieve", "Mass retained (g)")
        for sieve in (*sieves, "Pan"):
            self._fact(sieve, _AMOUNT)

    def _hydrometer(self) -> None:
        self._section("Hydrometer analysis")
        self._fact("Hydrometer type", {"validate": "list", "source": ["152H", "151H"]})
        self._fact("Specific gravity", _AMOUNT)
        self._fact("Oven-dry mass of specimen (g)", _AMOUNT)
        share = "Of the whole sample, on the sieve that the hydrometer specimen passed."
        self._fact("Percent passing the split sieve", _AMOUNT | {"input_message": share})
        self._fact("Meniscus correction", _NUMBER)
        self._headings(
            "Elapsed time (min)", "Hydrometer reading", "Temperature (°C)", "Composite correction"
        )
        for minutes in _MINUTES:
            self._field(0, _AMOUNT, minutes)
            for column in (1, 2, 3):
                self._field(column, _NUMBER)
            self._row += 1

    def _section(self, title: str) -> None:
        self._row += bool(self._row)
        self._sheet.write(self._row, 0, title, self._title)
        self._row += 1

    def _headings(self, *headings: str) -> None:
        self._sheet.write_row(self._row, 0, headings, self._heading)
        self._row += 1

    def _fact(self, label: str, check: Check) -> None:
        self._sheet.write_string(self._row, 0, label, self._label)
        self._field(1, check)
        self._row += 1

    def _field(self, column: int, check: Check, value: float | None = None) -> None:
        row = self._row
        self._sheet.write(row, column, value, self._fields.get(check["validate"], self._number))
        if check != _TEXT:
            self._sheet.data_validation(row, column, row, column, dict(check))
