"""Columns side by side that name the same sieves: `No. 4 | 4.75`, or `From | To`."""

from statistics import median

from parsers.layout.runs import Run, is_one_row_along
from parsers.layout.sheet import Sheet
from parsers.layout.sizes import is_standard, to_mm


def share_rows(a: Run, b: Run) -> bool:
    shared = min(a.bottom, b.bottom) - max(a.top, b.top) + 1
    return shared * 2 > min(a.bottom - a.top, b.bottom - b.top) + 1


def merge_aliases(sheet: Sheet, runs: list[Run]) -> list[Run]:
    """Runs side by side with no numbers between them are one: `No. 4 | 4.75`."""
    groups: list[list[Run]] = []
    for run in sorted(runs, key=lambda each: each.column):
        beside = [g for g in groups if g[-1].column < run.column and share_rows(g[-1], run)]
        group = max(beside, key=lambda g: g[-1].column, default=None)
        between = range(group[-1].column + 1, run.column) if group else range(0)
        if group and not any(sheet.quantity(e.row, c) for c in between for e in run.entries):
            group.append(run)
        else:
            groups.append([run])
    merged = []
    for group in groups:
        retaining = [run for run in group if not any(_is_above(run, other) for other in group)]
        best = max(retaining or group, key=lambda run: _trust(sheet, run))
        best.aliases = [run for run in group if run is not best]
        rows = {entry.row for entry in best.entries}
        for alias in best.aliases:
            for entry in alias.entries:
                if entry.is_pan and entry.row not in rows and entry.row > best.top:
                    best.entries.append(entry)
                    rows.add(entry.row)
        best.entries.sort(key=lambda entry: entry.row)
        merged.append(best)
    return merged


def _is_above(run: Run, other: Run) -> bool:
    """Of a class's two limits, `From | To`, the lower one retains."""
    if run is other or not is_one_row_along(run, other):
        return False
    theirs = {entry.row: entry.name.number for entry in other.entries if entry.name}
    steps = [e.name.number - theirs[e.row] for e in run.entries if e.name and e.row in theirs]
    return (median(steps) > 0) != ("phi" in (run.unit, other.unit))


def _trust(sheet: Sheet, run: Run) -> tuple[float, ...]:
    names = [e.name for e in run.entries if e.name and not e.is_pan and e.name.number]
    unit = run.unit if run.unit and run.unit != "wentworth" else "mm"
    sizes = [to_mm(name.number, name.unit or unit) for name in names]
    metric = not run.is_named and unit in ("mm", "um")
    # A scan's `No. 40` is one of a few names; its `0.425` could be misread as any number.
    preferred = run.is_named if sheet.is_ocr else metric
    complete = len(run.entries) - sum(e.is_pan for e in run.entries) - sizes.count(None)
    usual = sum(map(is_standard, sizes)) * 2 >= len(sizes)
    finest = -sum(size for size in sizes if size)
    return (not run.doubt, usual, complete, preferred, run.stated, metric, finest)
