"""One file that is not an archive: its profile and its grids."""

from collections.abc import Iterator
from itertools import chain, islice

from parsers.media.delimited import ALIGNED, SPACED, find_separator, read_delimited
from parsers.media.encoding import Decoded, decode
from parsers.media.formats import IMAGES, Content
from parsers.media.limits import Budget
from parsers.numbers import assign_values
from schemas.grid import Grid
from schemas.options import ReadOptions
from schemas.profile import Profile
from schemas.raw import Note

_PAGES_SEARCHED = 3  # for a profile's `match_text`; every page would have to be held in memory


class Document:
    def __init__(
        self, path: str, data: bytes, content: Content, options: ReadOptions, budget: Budget
    ) -> None:
        self.path, self.data, self.options, self.budget = path, data, options, budget
        self.format = content.format
        self.member: str | None = None
        self.profile = Profile()
        self.has_ocr = self.format in IMAGES.values()
        self.text, self._encoding_guess = content.decoded or Decoded("")
        self._package = content.package
        self._assumed: dict[str, None] = {}
        if content.decoded:
            self._choose_profile(self.text)
            if self.profile.encoding and self._encoding_guess:
                self.text, self._encoding_guess = decode(data, self.profile.encoding)

    def grids(self) -> Iterator[Grid]:
        """Once this returns, `format`, `profile` and `has_ocr` are final."""
        grids = self._bare_grids()
        if not self.text:
            first = []
            if any(profile.match_text for profile in self.options.profiles):
                paged = self.has_ocr or self.format == "pdf"
                first = list(islice(grids, _PAGES_SEARCHED if paged else None))
            self._choose_profile(" ".join(c.text for grid in first for c in grid.cells.values()))
            grids = chain(first, grids)
        return map(self._finish, grids)

    def notes(self) -> list[Note]:
        """What was guessed of the grids read so far. A code page changes letters, not numbers."""
        notes = [Note(kind="assumed", message=message) for message in self._assumed]
        if self._encoding_guess:
            notes.append(Note(kind="remark", message=self._encoding_guess))
        return notes

    def _choose_profile(self, text: str) -> None:
        if self.options.profiles:
            from parsers.profiles import choose_profile

            self.profile = choose_profile(self.options.profiles, self.path, text)

    def _finish(self, grid: Grid) -> Grid:
        grid.member = self.member
        self._assumed.update(dict.fromkeys(grid.assumptions))
        if self.format in IMAGES.values():
            self.budget.spend_pages(1)
        if grid.medium != "scan":
            assign_values(grid, self.profile.decimal_mark)
        return grid

    def _bare_grids(self) -> Iterator[Grid]:
        # Each reader is imported when its format turns up: most runs need one or two.
        if self.format in ("xlsx", "xlsm", "xls", "ods"):
            from parsers.media.workbook import read_workbook

            return read_workbook(self.data, self._package, self.budget)
        if self.format == "pdf":
            from parsers.media.pdf import read_pdf

            self.has_ocr, grids = read_pdf(self.data, self.options, self.budget)
            return grids
        if self.format == "html":
            from parsers.media.html_table import read_html

            return iter([read_html(self.text, self.budget)])
        if self.format == "spreadsheet_xml":
            from parsers.media.html_table import read_spreadsheet_xml
            from parsers.media.safe_xml import parse_xml

            self.budget.check_cells(self.text.count("<"), "the XML")
            return read_spreadsheet_xml(parse_xml(self.data), self.budget)
        if self.has_ocr:
            from parsers.ocr.pages import read_image

            return read_image(self.data, self.options)
        return iter([self._text_grid()])

    def _text_grid(self) -> Grid:
        separator = find_separator(self.text)
        if separator == SPACED:
            from parsers.media.ocr_text import read_ocr_text

            self.has_ocr = True
            return read_ocr_text(self.text, self.budget)
        if separator == ALIGNED:
            from parsers.media.aligned import read_aligned

            return read_aligned(self.text, self.budget)
        self.format = {"\t": "tsv", " ": "text"}.get(separator, "csv")
        return read_delimited(self.text, separator, self.budget)
