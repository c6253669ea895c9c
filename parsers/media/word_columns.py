"""The tables among a page's lines, and the column that each phrase belongs to."""

from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

from parsers.media.word_lines import Line, Phrase, Span, join

_LONGEST_INTERRUPTION = 3  # lines of words inside a run of rows


@dataclass(slots=True, eq=False)
class Column:
    left: float
    right: float
    walls: Span | None
    lines: set[int] = field(default_factory=set)
    has_values: bool = False
    has_numbers: bool = False  # bare ones, with no unit or sign of a sieve
    heading: Span | None = None

    def overlaps(self, left: float, right: float) -> bool:
        return left < self.right and self.left < right

    def take(self, other: "Column") -> None:
        self.left, self.right = min(self.left, other.left), max(self.right, other.right)
        self.lines |= other.lines
        self.has_values |= other.has_values
        self.has_numbers |= other.has_numbers


@dataclass(slots=True)
class Table:
    """Rows that share their columns. Only rows with numbers shape them."""

    rows: list[int]
    columns: list[Column]

    def absorb(self, other: "Table") -> bool:
        """Take the other's rows if its columns are ours, one to one, and say whether so."""
        pairs: list[tuple[Column, Column | None]] = []
        for theirs in other.columns:
            ours = [c for c in self.columns if c.overlaps(theirs.left, theirs.right)]
            if not ours and theirs.walls:
                ours = [c for c in self.columns if _same_walls(c.walls, theirs.walls)]
                if sum(_same_walls(c.walls, theirs.walls) for c in other.columns) > 1:
                    ours = []
            if len(ours) > 1 and theirs.has_values:
                return False
            if len(ours) < 2:  # a long label may run on over empty cells
                pairs.append((theirs, ours[0] if ours else None))
        if len(pairs) == len(self.columns) and self._pairs_in_order(pairs):
            pairs = [(theirs, mine) for (theirs, _), mine in zip(pairs, self.columns, strict=True)]
        matched = [mine for _, mine in pairs if mine]
        values = [bool(mine) for theirs, mine in pairs if theirs.has_values]
        our_values = sum(column.has_values for column in self.columns)
        if len(set(matched)) < len(matched) or 2 * sum(values) < min(len(values), our_values):
            return False
        for theirs, mine in pairs:
            if mine:
                mine.take(theirs)
            else:
                self.columns.append(theirs)
        self.columns.sort(key=lambda column: column.left)
        self.rows = sorted(self.rows + other.rows)
        return True

    def _pairs_in_order(self, pairs: list[tuple[Column, Column | None]]) -> bool:
        """As many cells as columns, most in line: the rest are only set to the other side."""
        in_line = [
            mine is ours for (_, mine), ours in zip(pairs, self.columns, strict=True) if mine
        ]
        strays_fit = all(
            mine or _is_beside(theirs, ours)
            for (theirs, mine), ours in zip(pairs, self.columns, strict=True)
        )
        return all(in_line) and 2 * len(in_line) >= len(pairs) and strays_fit


def _is_beside(a: Column, b: Column) -> bool:
    """Two numbers apart are two columns, but a word may be set left of its column's numbers."""
    return a.walls == b.walls and not (a.has_numbers and b.has_numbers)


def _same_walls(a: Span | None, b: Span | None) -> bool:
    return bool(a and b and abs(a[0] - b[0]) + abs(a[1] - b[1]) < 0.2 * (a[1] - a[0]))


def find_tables(lines: list[Line], open_columns: list[Column]) -> list[Table]:
    runs: list[Table] = []
    for index, line in enumerate(lines):
        if len(line) < 2 or not any(phrase.is_value for phrase in line):
            continue
        row = Table(
            [index],
            [Column(p.left, p.right, p.walls, {index}, p.is_value, p.is_number) for p in line],
        )
        if not (runs and _may_follow(runs[-1], row, lines) and runs[-1].absorb(row)):
            runs.append(row)
    tables: list[Table] = []
    if runs and all(len(line) < 2 for line in lines[: runs[0].rows[0]]):
        carried = Table([], [replace(column, lines=set()) for column in open_columns])
        if _stands_under(runs[0].columns, carried) and carried.absorb(runs[0]):
            tables, runs = [carried], runs[1:]
    for run in runs:
        wide = sum(column.has_values for column in run.columns) > 2
        if len(run.rows) + wide > 2 and not (tables and _continues(tables[-1], run)):
            tables.append(run)
    for table in tables:
        _unite_alignments(table)
    return tables


def _may_follow(run: Table, row: Table, lines: list[Line]) -> bool:
    """Past a line of headings, only a row that brings nothing new is of the same table."""
    between = lines[run.rows[-1] + 1 : row.rows[0]]
    if len(between) > _LONGEST_INTERRUPTION:
        return False
    is_cut = any(len(line) > 1 for line in between)
    return not is_cut or _stands_under([c for c in row.columns if c.has_numbers], run)


def _stands_under(columns: list[Column], table: Table) -> bool:
    return all(any(_lines_up(ours, column) for ours in table.columns) for column in columns)


def _lines_up(ours: Column, theirs: Column) -> bool:
    if ours.walls and theirs.walls:
        return _same_walls(ours.walls, theirs.walls)
    return ours.overlaps(theirs.left, theirs.right) and ours.has_values >= theirs.has_numbers


def _continues(table: Table, run: Table) -> bool:
    """Stages of one form share their columns; a title block above a table does not."""
    ours, theirs = ([c for c in each.columns if c.has_values] for each in (table, run))
    shared = sum(any(_lines_up(mine, column) for mine in ours) for column in theirs)
    return 2 * shared > max(len(ours), len(theirs)) and table.absorb(run)


def _unite_alignments(table: Table) -> None:
    """Neighbours that never share a line may be one column: `Pan` set left, under sizes."""
    for left, right in list(pairwise(table.columns)):
        if left.walls and right.walls:
            as_one = _same_walls(left.walls, right.walls)
        else:
            as_one = left.walls == right.walls and not left.has_values
        if (as_one or left.overlaps(right.left, right.right)) and not left.lines & right.lines:
            right.take(left)
            table.columns.remove(left)


def fit(line: Line, columns: list[Column]) -> list[list[Column]]:
    """For each phrase, the columns that it stands over: none, one, or those that it spans."""
    over = [_stands_over(phrase, line, columns) for phrase in line]
    # A column that two phrases reach goes to the one that has no other, or covers more of it.
    for (a, first), (b, second) in pairwise(zip(line, over, strict=True)):
        for column in [column for column in first if column in second]:
            claims = [
                (len(reach) == 1, min(p.right, column.right) - max(p.left, column.left))
                for p, reach in ((a, first), (b, second))
            ]
            (second if claims[0] >= claims[1] else first).remove(column)
    return over


def _stands_over(phrase: Phrase, line: Line, columns: list[Column]) -> list[Column]:
    if phrase.walls and sum(other.walls == phrase.walls for other in line) == 1:
        left, right = phrase.walls
        inside = [c for c in columns if left <= (c.left + c.right) / 2 <= right]
        if len(inside) < 2 or not any(_same_walls(c.walls, phrase.walls) for c in inside):
            return inside
    return [c for c in columns if c.overlaps(phrase.left, phrase.right)] or [
        c
        for c in columns
        if c.heading and phrase.left < c.heading[1] and c.heading[0] < phrase.right
    ]


def adopt_neighbours(line: Line, over: list[list[Column]], columns: list[Column]) -> None:
    """Give a phrase that stands over nothing the free column beside it, if there is one."""
    for index, phrase in enumerate(line):
        if over[index]:
            continue
        taken = [column for reach in over for column in reach]
        before = [column for column in columns if column.right <= phrase.left][-1:]
        after = [column for column in columns if column.left >= phrase.right][:1]
        if index:
            before = [column for column in before if column.left > line[index - 1].left]
        if index + 1 < len(line):
            after = [column for column in after if column.left < line[index + 1].left]
        gaps = {
            column: max(column.left - phrase.right, phrase.left - column.right)
            for column in before + after
            if column not in taken and not _walled_off(phrase, column)
        }
        if len(gaps) == 2 and all(column.heading for column in gaps):
            near, far = sorted(gaps.values())
            if far - near < phrase.words[0].height:  # centred above two headings
                over[index] = list(gaps)
                continue
        if gaps:
            over[index] = [min(gaps, key=lambda column: gaps[column])]


def _walled_off(phrase: Phrase, column: Column) -> bool:
    middle = (column.left + column.right) / 2
    return bool(phrase.walls and not phrase.walls[0] <= middle <= phrase.walls[1])


def join_justified_headings(line: Line, columns: list[Column]) -> Line:
    """Words spread across a ruled cell that holds no more than one column."""
    joined: Line = []
    for walls, group in groupby(line, lambda phrase: phrase.walls):
        phrases = list(group)
        inside = sum(column.overlaps(*walls) for column in columns) if walls else 2
        labelled = any(phrase.is_value or ":" in phrase.text for phrase in phrases)
        joined += phrases if inside > 1 or labelled else [join(phrases)]
    return joined


def part_run_on_headings(line: Line, columns: list[Column]) -> Line:
    """Headings one space apart, told by each lining up with an edge of its column."""
    parted: Line = []
    for phrase in line:
        under = [column for column in columns if column.overlaps(phrase.left, phrase.right)]
        groups: dict[Column, list] = {column: [] for column in under}
        for word in phrase.words if len(under) > 1 and not phrase.words[0].reach else ():
            left, _, right, _ = word.box
            groups[min(under, key=lambda c: max(c.left - right, left - c.right))].append(word)
        parts = {column: Phrase(words, phrase.walls) for column, words in groups.items() if words}
        slack = 0.15 * phrase.words[0].height
        lined_up = all(
            min(abs(part.left - column.left), abs(part.right - column.right)) <= slack
            for column, part in parts.items()
        )
        parted += parts.values() if len(parts) > 1 and lined_up else [phrase]
    return parted
