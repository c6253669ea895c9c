"""Chosen curves on one semi-log chart, as PNG, SVG or PDF."""

import math
import warnings
from collections import Counter
from itertools import cycle
from pathlib import Path

import matplotlib
from duckdb import DuckDBPyConnection
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import FixedLocator, MultipleLocator

from reports.errors import ReportError
from reports.output_file import extension_of, replacing
from reports.safe_text import one_line
from reports.selection import OF_TESTS, Row, Selection, ids_of, rows_by_test, rows_of
from reports.size_axis import System, main_bands, part_bands, sieve_name, sieves_of, system_of

EXTENSIONS = (".png", ".svg", ".pdf")
_STYLE = {
    "font.size": 9,
    "text.parse_math": False,  # a sample may be called `$1$`
    "svg.fonttype": "none",
    "svg.hashsalt": "sievehouse",
    "pdf.fonttype": 42,
}
# Okabe and Ito's colours, which the colour-blind can tell apart; the markers survive a photocopier.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MARKERS = "os^Dv"
_MOST_NAMED = 24
_LONGEST_NAME = 48
_BAND_EDGE, _ENVELOPE = "#a08c66", "#2e8b57"
_TESTS = """
    SELECT test_id, sample_id, specimen, file_name, qc_status, decision FROM tests
    WHERE {} AND test_id IN (SELECT test_id FROM gradation WHERE percent_passing IS NOT NULL)
    ORDER BY file_name, path, test_number
"""
_POINTS = f"""
    SELECT test_id, size_mm, percent_passing, method FROM gradation
    WHERE {OF_TESTS} AND percent_passing IS NOT NULL ORDER BY size_mm DESC
"""
_ENVELOPES = f"""
    SELECT DISTINCT envelope, list(size_mm ORDER BY size_mm) AS sizes,
        list(min_percent ORDER BY size_mm) AS lows, list(max_percent ORDER BY size_mm) AS highs
    FROM envelopes WHERE {OF_TESTS} GROUP BY test_id, envelope ORDER BY ALL
"""


def write_plot(
    db: DuckDBPyConnection,
    selection: Selection,
    out: Path,
    title: str | None = None,
    system: System | None = None,
) -> int:
    """Returns the number of curves."""
    extension = extension_of(out, EXTENSIONS)
    with matplotlib.rc_context(_STYLE), replacing(out) as draft, warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure, count = draw(db, selection, title, system)
        figure.savefig(draft, format=extension[1:], dpi=160, bbox_inches="tight")
    return count


def draw(
    db: DuckDBPyConnection, selection: Selection, title: str | None, system: System | None
) -> tuple[Figure, int]:
    where, parameters = selection.where()
    tests = rows_of(db, _TESTS.format(where), parameters)
    if not tests:
        raise ReportError(f"There is no curve to plot{f' for {selection}' * bool(str(selection))}.")
    curves = rows_by_test(db, _POINTS, tests)
    envelopes = rows_of(db, _ENVELOPES, ids_of(tests))
    points = [point for curve in curves.values() for point in curve]
    sieves: Counter[float] = Counter()
    for curve in curves.values():
        sieves.update(sieves_of([(point["size_mm"], point["method"]) for point in curve]))
    system = system or system_of(sieves)

    figure = Figure(figsize=(9, 5.4))
    axes = figure.add_subplot()
    sizes = [point["size_mm"] for point in points] + [s for e in envelopes for s in e["sizes"]]
    _frame(axes, sizes, [point["percent_passing"] for point in points])
    _name_sieves(axes, sieves, system)
    _draw_bands(axes, system)
    keys = _draw_curves(axes, tests, curves)
    for each in envelopes:
        sizes, lows, highs = each["sizes"], each["lows"], each["highs"]
        axes.vlines(sizes, lows, highs, color=_ENVELOPE, linewidth=0.8)
        shape = axes.fill_between(sizes, lows, highs, color=_ENVELOPE, alpha=0.16, linewidth=0)
        keys.append((shape, one_line(each["envelope"])))
    handles, names = zip(*keys, strict=True)
    legend = axes.legend(
        handles, ["-"] * len(names), loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)  # given to `legend`, a name that starts with `_` may be left out
    if title:
        axes.set_title(title, fontsize=12, fontweight="bold", loc="left", pad=48)
    return figure, len(tests)


def _frame(axes: Axes, sizes: list[float], percents: list[float]) -> None:
    coarsest = max(1, math.ceil(math.log10(max(sizes)) + 0.02))
    finest = min(-2, math.floor(math.log10(min(sizes)) - 0.02))
    axes.set_xscale("log")
    axes.set_xlim(10.0**coarsest, 10.0**finest)
    low, high = min(percents), max(percents)
    axes.set_ylim(0 if low > -1 else max(-20, low - 2), 100 if high < 101 else min(130, high + 2))
    axes.xaxis.set_major_formatter(lambda size, _: f"{size:g}")
    axes.yaxis.set_major_locator(MultipleLocator(10))
    axes.grid(which="major", color="#cfd5dc", linewidth=0.6)
    axes.grid(which="minor", color="#e8ebef", linewidth=0.5)
    axes.set_axisbelow(True)
    axes.set_xlabel("Particle size, mm")
    axes.set_ylabel("Passing, %")


def _share_of_width(axes: Axes, one_mm: float, other_mm: float) -> float:
    coarsest, finest = axes.get_xlim()
    return abs(math.log(one_mm / other_mm)) / math.log(coarsest / finest)


def _name_sieves(axes: Axes, sieves: Counter[float], system: System) -> None:
    """Where they crowd, the sieves that most tests used."""
    named: list[float] = []
    for size in sorted(sieves, key=lambda size: (-sieves[size], size)):
        if all(_share_of_width(axes, size, other) > 0.016 for other in named):
            named.append(size)
    top = axes.secondary_xaxis("top")
    top.set_xticks(named, [sieve_name(size, system) for size in named], rotation=90, fontsize=7.5)
    top.xaxis.set_minor_locator(FixedLocator([]))


def _draw_bands(axes: Axes, system: System) -> None:
    coarsest, finest = axes.get_xlim()
    below = axes.get_xaxis_transform()
    strips = ((main_bands(system), -0.175, "#efe7d6"), (part_bands(system), -0.225, "#faf7f0"))
    for bands, bottom, colour in strips:
        for band in bands:
            left, right = min(band.coarsest_mm, coarsest), max(band.finest_mm, finest)
            if left <= right:
                continue
            box = Rectangle((right, bottom), left - right, 0.05, facecolor=colour, linewidth=0.5)
            box.set(transform=below, clip_on=False, edgecolor=_BAND_EDGE)
            axes.add_artist(box)
            *grade, soil = band.name.split()
            name = " ".join(grade) or soil.capitalize()
            room = 100 * _share_of_width(axes, left, right)  # in letters
            initials = "".join(word[0] for word in name.split())
            if label := next((each for each in (name, initials) if len(each) < room), None):
                middle = (math.sqrt(left * right), bottom + 0.023)
                axes.text(*middle, label, transform=below, ha="center", va="center", fontsize=8)
            if not grade and right > finest:
                axes.axvline(right, color=_BAND_EDGE, linewidth=0.7, linestyle=(0, (4, 3)))


def _draw_curves(axes: Axes, tests: list[Row], curves: dict[str, list[Row]]) -> list[tuple]:
    """Returns the legend's keys. A curve that should not be used as it stands is dashed."""
    is_crowd = len(tests) > _MOST_NAMED
    keys = []
    crowd: dict[bool, list[Line2D]] = {}
    for test, name, colour, marker in zip(tests, _names(tests), cycle(_COLOURS), cycle(_MARKERS)):
        curve, caution = curves[test["test_id"]], _caution(test)
        (line,) = axes.plot(
            [point["size_mm"] for point in curve],
            [point["percent_passing"] for point in curve],
            linestyle="--" if caution else "-",
            zorder=3,
        )
        if is_crowd:
            line.set(color=_COLOURS[bool(caution)], linewidth=0.7, alpha=0.45)
            crowd.setdefault(bool(caution), []).append(line)
        else:
            line.set(color=colour, marker=marker, markersize=3.5, linewidth=1.4)
            line.set_clip_on(any(not -20 < p["percent_passing"] < 130 for p in curve))
            keys.append((line, f"{name} ({caution})" if caution else name))
    for is_doubted, lines in sorted(crowd.items()):
        kind = "failed, held or rejected" if is_doubted else "sound or accepted"
        keys.append((lines[0], f"{len(lines):,} {kind}"))
    return keys


def _caution(test: Row) -> str | None:
    if test["decision"]:
        return "rejected" if test["decision"] == "rejected" else None
    return {"fail": "failed QC", "review": "held for review"}.get(test["qc_status"])


def _names(tests: list[Row]) -> list[str]:
    """Samples that share a name are told apart by their files."""
    names = [" / ".join(filter(None, (test["sample_id"], test["specimen"]))) for test in tests]
    counts = Counter(names)
    for index, (name, test) in enumerate(zip(names, tests, strict=True)):
        if not name or counts[name] > 1:
            name = ", ".join(filter(None, (name, test["file_name"])))
        name = one_line(name)
        names[index] = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
    return names
