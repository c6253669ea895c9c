"""Where in a deliverable something was written."""

from pydantic import BaseModel, ConfigDict

Box = tuple[float, float, float, float]
"""Left, top, right and bottom, in points from the top left corner of the upright page."""


def column_letters(column: int) -> str:
    """A spreadsheet's name for a zero-based column: 0 is A, 26 is AA."""
    letters = ""
    column += 1
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


class Place(BaseModel):
    """A cell of a sheet, a box on a page or a line of text. Rows and columns count from 0."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    member: str | None = None  # the file inside an archive
    sheet: str | None = None
    page: int | None = None  # from 1
    line: int | None = None  # from 1, in plain text, AGS and XML
    row: int | None = None
    column: int | None = None
    box: Box | None = None

    @property
    def address(self) -> str | None:
        """The cell's A1 address; pages and plain text have none."""
        if self.row is None or self.column is None or self.page or self.line:
            return None
        return f"{column_letters(self.column)}{self.row + 1}"

    def __str__(self) -> str:
        parts = [self.member] if self.member else []
        if self.sheet:
            parts.append(f"sheet {self.sheet}")
        if self.page:
            parts.append(f"page {self.page}")
        if self.line:
            parts.append(f"line {self.line}")
        elif self.address:
            parts.append(f"cell {self.address}")
        elif self.row is not None and self.column is not None:
            parts.append(f"row {self.row + 1}, column {self.column + 1}")
        return ", ".join(parts) or "the file"
