"""Cells that no arithmetic can check: sieve names and sample ids."""

from collections.abc import Iterator

from parsers.layout.sizes import is_standard, parse_size, same_size, to_mm
from parsers.ocr.confusions import gist, mend_words
from parsers.ocr.testimony import Page, Testimonies, Testimony, ask
from schemas.grid import Cell
from schemas.raw import RawTest, Sieve

_STAGE_GAP_ROWS = 8
_WIDEST_STEP = 6  # from one opening to the next; `1 1/2"` misread as `12"` makes 12


def sieves_in_order(test: RawTest) -> Iterator[tuple[float, Sieve, float]]:
    """Each sieve, between the sizes of the next coarser and the next finer."""
    sieves = [sieve for stage in test.stages for sieve in stage.sieves]
    sizes = [float("inf"), *(sieve.size_mm for sieve in sieves), 0.0]
    for index, sieve in enumerate(sieves):
        coarser = sizes[index] if sizes[index] > sieve.size_mm else float("inf")
        yield coarser, sieve, sizes[index + 2] if sizes[index + 2] < sieve.size_mm else 0.0


def is_named_twice(sieve: Sieve) -> bool:
    """A number and an opening that agree confirm each other."""
    nominal = sieve.nominal_mm
    return nominal is not None and same_size(nominal, sieve.size_mm) and is_standard(sieve.size_mm)


def unsettled_sieves(test: RawTest, testimonies: Testimonies) -> Iterator[tuple[Testimony, str]]:
    """Labels that could still be another sieve in the same place in the stack, and why."""
    names = [parse_size(sieve.label.text) for _, sieve, _ in sieves_in_order(test)]
    has_ranges = 3 * sum(bool(name and name.other_end) for name in names) > len(names)
    for name, (coarser, sieve, finer) in zip(names, sieves_in_order(test), strict=True):
        cell = testimonies.at(sieve.label.place)
        if cell is None or not cell.rivals or is_named_twice(sieve):
            continue
        is_clear = cell.is_beyond_doubt() and not sieve.label.repair
        if has_ranges and name and not (name.other_end or name.bound or is_clear):
            yield cell, "the other sizes are ranges, and this may have lost its dash"
            continue
        if sieve.nominal_mm and not same_size(sieve.nominal_mm, sieve.size_mm):
            if not cell.is_beyond_doubt():
                yield cell, "it does not match the sieve's other name"
            continue
        is_coarsest = coarser == float("inf")
        if (
            is_coarsest
            and finer
            and sieve.size_mm > _WIDEST_STEP * finer
            and not cell.is_beyond_doubt()
        ):
            yield cell, "it is far coarser than the next sieve, and not clearly printed"
            continue
        agreed = cell.is_agreed() and sieve.label.repair is None
        if agreed and (is_standard(sieve.size_mm) or cell.is_beyond_doubt()):
            continue
        sizes = {text: _size_mm(text, cell, sieve) for text in cell.texts()}
        others = [
            text
            for text, size in sizes.items()
            if size and finer < size < coarser and not same_size(size, sieve.size_mm)
            if is_standard(size)
        ]
        if others:
            yield cell, f"it was also read as “{others[0]}”"
        elif not agreed and sieve.label.repair is None and not _speaks_for_itself(cell, sieve):
            yield cell, "the two readers do not agree on it"


def _speaks_for_itself(cell: Testimony, sieve: Sieve) -> bool:
    """Few garbled texts make a sieve's name, but most digits make a size."""
    text = cell.cell.text
    is_short = cell.cell.value is not None and len(text) < 3
    return is_standard(sieve.size_mm) and (not is_short or cell.is_firm("rapidocr", text))


def _size_mm(text: str, cell: Testimony, sieve: Sieve) -> float | None:
    """A bare number is taken in the unit of the cell's present text."""
    name = parse_size(text)
    if name is None:
        return None
    present = parse_size(cell.cell.text)
    if name.unit:
        return to_mm(min(name.number, name.other_end or name.number), name.unit)
    if present is None or present.unit:
        return None
    for unit in ("mm", "um", "mesh", "phi", "in"):
        ends = [to_mm(n, unit) for n in (present.number, present.other_end) if n is not None]
        if any(size and same_size(size, sieve.size_mm) for size in ends):
            sizes = [to_mm(n, unit) for n in (name.number, name.other_end) if n is not None]
            return min(filter(None, sizes), default=None)
    return None


def is_id_agreed(cell: Testimony, sample_id: str) -> bool:
    """The layout reader may have taken the id from any of the cell's readings."""
    readers = {r.reader for r in cell.rivals if gist(sample_id) in gist(mend_words(r.text))}
    return cell.is_agreed() and gist(sample_id) in gist(cell.cell.text) and len(readers) > 1


def choose_by_order(cells: Page) -> None:
    """Where readers name different sieves, take the one that fits between those above and below."""
    for cell in [cell for cell in cells.values() if cell.reason is None and cell.rivals]:
        own = _named_mm(cell.cell.text)
        if own is None:
            continue
        coarser, finer = (_next_sieve_mm(cells, cell.at, way) for way in (-1, 1))
        if not coarser or not finer or coarser <= finer or finer < own < coarser:
            continue
        ask([cell], looks=2)
        sizes = ((_named_mm(text), text) for text in cell.texts())
        fitting = {size: text for size, text in sizes if size and finer < size < coarser}
        if len(fitting) == 1:
            cell.write(*fitting.values())
            cell.reason = "of the readers' versions, only this fits the order of the sieves"


def copy_from_twins(cells: Page) -> None:
    """Forms side by side list the same sieves. Where one name is ruined, the others give it."""
    named = {at: size for at, cell in cells.items() if (size := _named_mm(cell.cell.text))}
    columns = {column for _, column in named}
    for row, column in sorted({(row + 1, column) for row, column in named} - named.keys()):
        twins = [
            cells[row, other]
            for other in sorted(columns)
            if (row, other) in named and named.get((row - 1, other)) == named[row - 1, column]
        ]
        beside, cell = cells.get((row, column + 1)), cells.get((row, column))
        is_row = beside is not None and beside.cell.value is not None
        if not is_row or len(twins) < 2 or len({named[twin.at] for twin in twins}) > 1:
            continue
        finer = _next_sieve_mm(cells, (row, column), 1)
        if finer != _next_sieve_mm(cells, twins[0].at, 1) or (cell and _is_legible(cell)):
            continue
        assert beside
        cell = cell or _add_blank(cells, cells[row - 1, column], beside)
        cell.write(twins[0].cell.text)
        cell.reason = "the forms beside it name this sieve, between the same two others"


def _is_legible(cell: Testimony) -> bool:
    ask([cell], looks=1)
    return not cell.rivals or bool(_named_mm(cell.cell.text)) or cell.is_beyond_doubt()


def _add_blank(cells: Page, above: Testimony, beside: Testimony) -> Testimony:
    at, (over, level) = (beside.at[0], above.at[1]), (above.cell.box, beside.cell.box)
    box = (over[0], level[1], over[2], level[3]) if over and level else None
    above.grid.cells[at] = blank = Cell("", line=beside.cell.line, box=box)
    cells[at] = Testimony(above.grid, at, blank, "", above.style)
    return cells[at]


def is_sure_sieve_name(cell: Testimony) -> bool:
    return bool(_named_mm(cell.cell.text)) and cell.rivals[0].confidence > 0.6


def _named_mm(text: str) -> float | None:
    name = parse_size(text)
    size = to_mm(name.number, name.unit) if name and name.unit and not name.bound else None
    return size if is_standard(size) else None


def _next_sieve_mm(cells: Page, at: tuple[int, int], way: int) -> float | None:
    """A stage's pan and totals may stand between."""
    column = (cells.get((at[0] + way * step, at[1])) for step in range(1, _STAGE_GAP_ROWS))
    return next(filter(None, (_named_mm(cell.cell.text) for cell in column if cell)), None)
