"""Text from someone else's OCR, with no image and only single spaces between its cells."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from parsers.media.cells import text_cell
from parsers.media.limits import Budget
from parsers.media.ocr_text_columns import add_wrapped_line, place_row, split_headings, tags_of
from parsers.media.ocr_text_words import Token, count_forms, split_forms, tokens_of
from schemas.grid import Grid

_LONGEST_LINE = 1_000  # characters; a longer one is no row of a table
_LONGEST_LABEL = 8  # words
_LONGEST_INTERRUPTION = 8  # lines between the rows of one table
_FEWEST_ROWS = 3
_TITLE_BLOCK_LINES = 20
_LABELLED = re.compile(r"[^\W\d][^\d]{0,3}[:=]")
_ON_TOPIC = frozenset({"sieve", "size", "time", "passing", "retained"})
_UNPLACED = "the text does not show which column it stood in"


@dataclass(slots=True)
class _Line:
    """One form's share of a line of text."""

    number: int
    tokens: list[Token]
    cells: dict[int, str] = field(default_factory=dict)  # by column
    is_sure: bool = True

    @property
    def text(self) -> str:
        return " ".join(token.text for token in self.tokens)

    @property
    def is_wordy(self) -> bool:
        return bool(self.tokens) and all(token.kind != "figure" for token in self.tokens)


def read_ocr_text(text: str, budget: Budget) -> Grid:
    budget.spend_cells(sum(1 for _ in re.finditer(r"\S+", text)), "the text")
    lines = [
        _Line(number, tokens_of(line) if len(line) < _LONGEST_LINE else [Token(line, "word")])
        for number, line in enumerate(text.split("\n"), start=1)
    ]
    grid, top = Grid("ocr_text"), 0
    for forms in _regions(_near_tables([line for line in lines if line.tokens])):
        for form in forms:
            _lay_out(form)
        filled = sorted({line.number for form in forms for line in form if line.cells})
        rows = {number: row for row, number in enumerate(filled, top)}
        left = 0
        for form in forms:
            for line in form:
                for column, words in line.cells.items():
                    if cell := text_cell(words):
                        cell.line = line.number
                        cell.problem = _UNPLACED if column and not line.is_sure else None
                        grid.cells[rows[line.number], left + column] = cell
            left += 1 + max((column for line in form for column in line.cells), default=0)
        top += len(rows) + 1
    return grid


def _near_tables(lines: list[_Line]) -> list[_Line]:
    """A covering letter, or a standard bound in with the results, speaks of samples too."""
    rows = [i for i, line in enumerate(lines) if _is_size_row(line) and not _is_prose(line.tokens)]
    near = {
        index
        for run in _runs(rows)
        if _is_about_sizes(lines[max(0, run[0] - 3) : run[0] + _FEWEST_ROWS])
        for index in range(run[0] - _TITLE_BLOCK_LINES, run[-1] + _TITLE_BLOCK_LINES)
    }
    return [
        line
        for index, line in enumerate(lines)
        if not near
        or (index in near and not _is_sentence(line))
        or (len(line.tokens) <= _LONGEST_LABEL and _LABELLED.search(line.text))
    ]


def _is_about_sizes(lines: list[_Line]) -> bool:
    return any(
        line.tokens[0].kind == "size" or (tags_of(line.text) & _ON_TOPIC and not _is_sentence(line))
        for line in lines
    )


def _is_sentence(line: _Line) -> bool:
    small = sum(token.text.isalpha() and token.text.islower() for token in line.tokens)
    is_long = small > max(5, 0.7 * len(line.tokens))
    return is_long and line.tokens[-1].kind == "word" and not _LABELLED.search(line.text)


def _runs(indexes: list[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for index in indexes:
        if not runs or index - runs[-1][-1] > _LONGEST_INTERRUPTION + 1:
            runs.append([])
        runs[-1].append(index)
    return [run for run in runs if len(run) >= _FEWEST_ROWS]


def _regions(lines: list[_Line]) -> Iterator[list[list[_Line]]]:
    """Stretches of the text, each as the forms that stand side by side in it."""
    counts = [count_forms(line.tokens) for line in lines]
    done = 0
    for run in _runs([index for index, count in enumerate(counts) if count > 1]):
        count, rows = Counter(counts[index] for index in run).most_common(1)[0]
        if rows < _FEWEST_ROWS or run[0] < done:
            continue
        start, stop = run[0], run[-1] + 1
        while start > done and split_forms(lines[start - 1].tokens, count):
            start -= 1
        while any(split_forms(line.tokens, count) for line in lines[stop : stop + 2]):
            stop += 1
        yield [lines[done:start]]
        yield _side_by_side(lines[start:stop], count)
        done = stop
    yield [lines[done:]]


def _side_by_side(lines: list[_Line], count: int) -> list[list[_Line]]:
    forms: list[list[_Line]] = [[] for _ in range(count)]
    for line in lines:
        parts = split_forms(line.tokens, count)
        for form, part in zip(forms, parts or [line.tokens] * count, strict=True):
            # A word alone is part of one form's label; figures alone could be any form's.
            form.append(_Line(line.number, part, is_sure=parts is not None))
    return forms


def _is_prose(tokens: list[Token]) -> bool:
    """A row's words come before its figures, but for a label or two beside them."""
    kinds = [token.kind for token in tokens]
    if "figure" not in kinds or kinds[:2] == ["size", "figure"]:
        return "figure" not in kinds
    words, figures = kinds.count("word"), kinds.count("figure")
    late_words = kinds[kinds.index("figure") :].count("word")
    punctuated = any(token.kind == "figure" and token.text[-1] in ".,;" for token in tokens)
    is_crowded = words > _LONGEST_LABEL or late_words > max(2, figures / 2)
    return is_crowded or (punctuated and words >= figures) or kinds[:2] == ["figure", "word"]


def _cells_of(tokens: list[Token]) -> list[str]:
    """Figures and sieve names stand alone, and words run together. Prose is one cell."""
    text = " ".join(token.text for token in tokens)
    if _is_prose(tokens) or _LABELLED.search(text):
        return [text]
    cells: list[str] = []
    in_label = False
    for before, token in zip([None, *tokens], tokens, strict=False):
        after_sign = before is not None and before.text == "#"
        is_word = token.kind == "word"
        is_unit = before and before.kind == "figure" and token.text in ("g", "kg", "lb")
        if is_unit or (in_label and (token.kind != "figure" or after_sign)):
            cells[-1] += f" {token.text}"
        else:
            cells.append(token.text)
            in_label = is_word and not re.search(r"[A-Z]-?\d", token.text)  # not a sample's id
    return cells


def _lay_out(lines: list[_Line]) -> None:
    _join_wrapped_labels(lines)
    rows = {}
    for index, line in enumerate(lines):
        cells = _cells_of(line.tokens)
        line.cells = {0: line.text} if line.tokens else {}
        if len(cells) > 1 and not line.is_wordy:
            rows[index] = cells
    for run in _runs(list(rows)):
        for table in _tables(run, rows, lines):
            _fill_table(lines, {index: rows[index] for index in table})


def _tables(run: list[int], rows: dict[int, list[str]], lines: list[_Line]) -> list[list[int]]:
    """A run of rows is cut where headings stand above rows of another width."""
    tables = [[run[0]]]
    for index in run[1:]:
        widest = max(len(rows[each]) for each in tables[-1][-20:])
        if lines[index - 1].is_wordy and len(rows[index]) != widest and _is_size_row(lines[index]):
            tables.append([])
        tables[-1].append(index)
    return tables


def _is_size_row(line: _Line) -> bool:
    return bool(line.tokens) and line.tokens[0].kind != "word"


def _fill_table(lines: list[_Line], rows: dict[int, list[str]]) -> None:
    widths = Counter(map(len, rows.values()))
    width = max((w for w, count in widths.items() if count > 1), default=max(widths))
    full = [index for index, cells in rows.items() if len(cells) == width]
    nearest = full[0]
    for index, cells in rows.items():
        line, columns, is_sure = lines[index], tuple(range(len(cells))), len(cells) <= width
        if len(cells) == width:
            nearest = index
        elif len(cells) < width and index > full[0]:
            placed, is_sure = place_row(cells, rows[nearest])
            columns = placed if is_sure or len(cells) > 2 else _mass_column(lines, full[0], placed)
        line.cells = dict(zip(columns, cells, strict=True))
        line.is_sure &= is_sure or not _is_size_row(line)
        if index >= full[0] and len(cells) == width and index - 1 not in rows:
            _add_headings(lines, index, width)


def _mass_column(lines: list[_Line], first_row: int, placed: tuple[int, ...]) -> tuple[int, ...]:
    """A lone figure beside `Pan` or `Total` is a mass, however like a percentage it looks."""
    headings = lines[first_row - 1].cells if first_row else {}
    masses = [column for column, text in headings.items() if column and "mass" in tags_of(text)]
    return (0, masses[0]) if len(masses) == 1 else placed


def _add_headings(lines: list[_Line], row: int, width: int) -> None:
    above: list[_Line] = []
    for line in reversed(lines[max(0, row - 3) : row]):
        if not line.is_wordy or _LABELLED.search(line.text):
            break
        above.append(line)
    options = [(split, line) for line in above if (split := split_headings(line.tokens, width))]
    if not options:
        return
    (_, headings), main = min(options, key=lambda option: option[0][0])
    for line in above:
        is_next = line is not main and abs(above.index(line) - above.index(main)) == 1
        if is_next and add_wrapped_line(headings, line.tokens, line.number < main.number):
            line.cells = {}
    main.cells = {}
    above[0].cells = dict(enumerate(headings))


def _join_wrapped_labels(lines: list[_Line]) -> None:
    """`After` on one line, and `Screening 30992` on the next."""
    for upper, lower in pairwise(lines):
        if len(upper.tokens) != 1 or not upper.text.isalpha() or _is_size_row(lower):
            continue
        own, below = tags_of(upper.text), tags_of(lower.text)
        if own and own <= {"after", "before", "initial", "total", "dry", "mass"}:
            if own.isdisjoint(below):
                lower.tokens = upper.tokens + lower.tokens
            upper.tokens = []
