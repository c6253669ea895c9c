"""Settling each entry's size, by the order that sieves are stacked in."""

from itertools import pairwise
from math import inf, log

from parsers.layout.runs import Run
from parsers.layout.sheet import Sheet
from parsers.layout.size_cells import Entry
from parsers.layout.sizes import COMMON_US_SIEVES, SizeName, is_standard, same_size, to_mm
from schemas.raw import Note
from schemas.readings import Repair

_SKIP_COST = 3.0
_LONGEST_SEARCH = 200


def settle_sizes(
    sheet: Sheet, run: Run, entries: list[Entry], ceiling_mm: float = inf, shuffled: bool = False
) -> tuple[list[Entry], list[Note]]:
    """The entries coarse to fine with the pan last, and what had to be assumed.

    `ceiling_mm` is the finest sieve of the run above. `shuffled` rows may come in any order.
    """
    unit = run.unit if run.unit not in (None, "wentworth") else "mm"
    assert unit is not None
    _mark_pans(entries, unit)
    sieves = [e for e in entries if not e.is_pan]
    pans = [e for e in entries if e.is_pan]
    options = [_options(sheet, entry, unit, run.is_named) for entry in sieves]
    notes: list[Note] = []

    def note(kind: str, entry: Entry, message: str) -> None:
        text = sheet.cells[entry.row, run.column].text
        place = sheet.place(entry.row, run.column)
        notes.append(
            Note.model_validate({"kind": kind, "message": f"{text!r} {message}", "place": place})
        )

    for pan in pans if sheet.is_ocr and sieves else ():
        if pan.name and sieves[0].row < pan.row < sieves[-1].row:
            note("ambiguous", pan, "reads as the pan, but stands among the sieves")
    plain = [choices[0][0] if choices and not choices[0][1] else None for choices in options]
    known = [size for size in plain if size]
    sortable = len(set(known)) == len(plain) and not sheet.is_ocr
    in_order = known in (sorted(known), sorted(known, reverse=True))
    sizes = plain
    if not (sortable and (in_order or shuffled)) and len(sieves) <= _LONGEST_SEARCH:
        down, up = _cheapest_path(options), _cheapest_path(options[::-1])
        sizes = down[1] if down[0] <= up[0] else up[1][::-1]
        if None in sizes and sortable and all(map(is_standard, known)):
            sizes = plain
            note("assumed", sieves[0], "starts sizes that are out of order; they were sorted")
    for entry, size, as_written in zip(sieves, sizes, plain, strict=True):
        entry.size_mm = size
        entry.nominal_mm = entry.name.nominal_mm if entry.name and size == as_written else None
        if size and size != as_written and sheet.is_ocr:
            _repair(sheet, run, entry, size)
    found = [size for size in sizes if size]
    if len(found) > 1 and found[0] < found[-1]:
        sieves.reverse()
    for entry, message in _mend_ranges(sieves, pans, unit):
        note("assumed", entry, message)
    for index, entry in enumerate(sieves):
        if entry.size_mm is None and (size := _fill(run, sieves, index, pans, ceiling_mm)):
            entry.size_mm = size
            if sheet.is_ocr:
                _repair(sheet, run, entry, size)
            else:
                note("assumed", entry, f"was taken as {size:g} mm, the sieve that fits its place")
        elif entry.size_mm is None:
            note("ambiguous", entry, "is not a sieve size that fits its place in the stack")
    placed = sorted((e for e in sieves if e.size_mm), key=lambda e: -(e.size_mm or 0))
    return placed + pans, notes


def _mark_pans(entries: list[Entry], unit: str) -> None:
    """Size 0 or -63 is the pan, and so is `<0.063` unless other sizes are written that way."""
    sizes = [e for e in entries if e.name and not e.is_pan]
    below = {e.name for e in sizes if e.name and e.name.bound == "<"}
    for entry in sizes:
        assert entry.name is not None
        phi = (entry.name.unit or unit) == "phi"
        finest = entry.name.bound == (">" if phi else "<")
        if phi and finest:
            finest = entry.name.number >= max(e.name.number for e in sizes if e.name)
        zero = entry.name.number <= 0 or entry.name.other_end == 0
        entry.is_pan = (finest and (phi or len(below) == 1)) or (zero and not phi)


def _lower_bound(name: SizeName, unit: str) -> float | None:
    ends = [to_mm(n, name.unit or unit) for n in (name.number, name.other_end) if n is not None]
    return min((size for size in ends if size), default=None)


def _options(sheet: Sheet, entry: Entry, unit: str, us_names: bool) -> list[tuple[float, float]]:
    """(size in mm, cost) for each thing that the entry could mean, the plain reading first."""
    options: list[tuple[float | None, float]] = []
    if name := entry.name:
        size = _lower_bound(name, unit)
        is_opening = (name.unit or unit) == "in" and name.number < 0.2  # rounded, as in 0.0042
        odd = sheet.is_ocr and us_names and not is_opening and not is_standard(size)
        options.append((size, _SKIP_COST + 1 if odd else 0.0))
        if name.unit is None and name.other_end is None:
            other = {"mesh": "in", "in": "mesh", "mm": "um", "um": "mm"}.get(unit)
            if other and is_standard(size := to_mm(name.number, other)):
                options.append((size, 1.0))
    for guess in entry.guesses:
        if is_standard(size := _lower_bound(guess, unit)):
            options.append((size, 1.0 if guess.unit or not us_names else 1.5))
    if sheet.is_ocr and options and not us_names and not is_standard(options[0][0]):
        # A dropped decimal point turns 4.75 into 475.
        shifted = (to_mm(entry.name.number / 10**k, unit) for k in (1, 2, 3) if entry.name)
        options += [(size, 2.0) for size in shifted if is_standard(size)]
    return [(size, cost) for size, cost in options if size]


def _cheapest_path(options: list[list[tuple[float, float]]]) -> tuple[float, list[float | None]]:
    """The falling sequence that strays least from what is written; None where nothing fits."""
    paths: dict[float, tuple[float, list[float | None]]] = {inf: (0.0, [])}
    for choices in options:
        grown = {last: (cost + _SKIP_COST, [*path, None]) for last, (cost, path) in paths.items()}
        for size, extra in choices:
            cost, path = min((p for last, p in paths.items() if last > size), key=lambda p: p[0])
            # Between equal costs, the earlier of two rows that claim one size keeps it.
            if size not in grown or cost + extra < grown[size][0]:
                grown[size] = (cost + extra, [*path, size])
        paths = grown
    return min(paths.values(), key=lambda p: p[0])


def _mend_ranges(sieves: list[Entry], pans: list[Entry], unit: str) -> list[tuple[Entry, str]]:
    """A range that breaks the chain, like `0.625-0.125`, ends where the next one starts."""
    mended = []
    for index, entry in enumerate(sieves):
        if entry.size_mm or not entry.name or entry.name.other_end is None:
            continue
        following = next((e.name for e in [*sieves[index + 1 :], *pans]), None)
        before = sieves[index - 1].size_mm if index else None
        if not following or not before:
            continue
        starts = (following.number, following.other_end or following.number)
        start = max(to_mm(n, following.unit or unit) or 0 for n in starts)
        ends = (
            to_mm(n, entry.name.unit or unit) for n in (entry.name.number, entry.name.other_end)
        )
        if 0 < start < before and before in ends:
            entry.size_mm = start
            mended.append((entry, f"was taken to end at {start:g} mm, where the next class starts"))
    return mended


def _fill(
    run: Run, sieves: list[Entry], index: int, pans: list[Entry], ceiling_mm: float
) -> float | None:
    """The one sieve that can stand in an unreadable place."""
    sizes = [entry.size_mm for entry in sieves]
    above = sizes[index - 1] if index else ceiling_mm
    last = index == len(sizes) - 1
    if last and pans and (name := pans[0].name) and name.unit and above:
        size = to_mm(name.number, name.unit)  # `Pan (-3/4)` names the last sieve
        return size if size and size < above else None
    below = None if last else sizes[index + 1]
    if not above or not below or above == inf:
        return None
    if run.is_named:
        between = [size for size in COMMON_US_SIEVES if below * 1.03 < size < above / 1.03]
        return between[0] if len(between) == 1 else None
    steps = [log(a / b) for a, b in pairwise(sizes) if a and b]
    middle = (above * below) ** 0.5
    even = len(steps) >= 2 and all(abs(step - log(above / middle)) < 0.02 for step in steps)
    return float(f"{middle:.4g}") if even and not same_size(above, below) else None


def _repair(sheet: Sheet, run: Run, entry: Entry, size_mm: float) -> None:
    name = COMMON_US_SIEVES.get(size_mm) if run.is_named else None
    text = sheet.cells[entry.row, run.column].text
    if entry.name and not entry.name.unit and to_mm(entry.name.number, "in") == size_mm:
        return  # an inch sieve written without its mark, among numbered ones
    entry.repair = Repair(
        original=text,
        repaired=name or f"{size_mm:g} mm",
        reason="the one reading that fits the order of the sieves",
    )
