"""What a sheet holds besides values, which is all that calamine gives."""

from dataclasses import dataclass, field

from parsers.media.cells import Style
from schemas.grid import Cell


@dataclass(slots=True)
class SheetMarks:
    styles: dict[tuple[int, int], Style] = field(default_factory=dict)  # only those that matter
    problems: dict[tuple[int, int], Cell] = field(default_factory=dict)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    # From A1 to the farthest value: calamine allocates all of it. Zero when plainly small.
    rows: int = 0
    columns: int = 0

    def reach(self, row: int, column: int) -> None:
        self.rows = max(self.rows, row + 1)
        self.columns = max(self.columns, column + 1)
