"""`sievehouse plot`, and the size axis that it shares with the report."""

from xml.etree import ElementTree

import pytest

from reports.plot import draw
from reports.selection import Selection
from reports.size_axis import sieve_name, sieves_of, system_of
from tests.reports.stock import HOSTILE, PASSING, SIZES, run, sieved, stock
from warehouse.connection import reading


def axes_of(warehouse, **chosen):
    with reading(warehouse) as db:
        return draw(db, Selection(**chosen), None, None)[0].axes[0]


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_curves_are_overlaid_coarse_on_the_left_and_failures_dashed(morning):
    axes = axes_of(morning, samples=["F-1", "W-1"])
    failed, warned = (line for line in axes.lines if len(line.get_xdata()) == 4)
    assert (list(warned.get_xdata()), list(warned.get_ydata())) == (SIZES, PASSING)
    assert (failed.get_linestyle(), warned.get_linestyle()) == ("--", "-")
    assert (axes.get_xscale(), axes.get_xlim()) == ("log", (10, 0.01))
    assert legend_of(axes) == ["F-1 (failed QC)", "W-1", "Filter"]


def test_a_crowd_of_curves_is_counted_and_not_named(tmp_path):
    tests = [sieved(f"S-{number}", pan=40 if number < 5 else 50) for number in range(30)]
    axes = axes_of(stock(tmp_path / "w.duckdb", {"many.xlsx": tests}))
    assert legend_of(axes) == ["25 sound or accepted", "5 failed, held or rejected"]


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF")])
def test_the_format_follows_the_extension(morning, tmp_path, name, start):
    assert "2 curves" in run(morning, "plot", "P-2", "W-1", "--out", tmp_path / name).stdout
    assert (tmp_path / name).read_bytes().startswith(start)


def test_hostile_text_stays_text(hostile, tmp_path):
    run(hostile, "plot", "--status", "pass", "--out", tmp_path / "a.svg")
    root = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert all(text in "".join(root.itertext()) for text in HOSTILE)
    assert not [each for each in root.iter() if each.tag.endswith(("script", "img"))]


def test_nothing_to_plot_is_said(morning, tmp_path):
    result = run(morning, "plot", "H-2", "--out", tmp_path / "a.png", exit_code=2)
    assert "no curve to plot for sample H-2" in result.stderr and not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("sieves_mm", "system", "names"),
    [
        ([19.1, 4.76, 0.074], "astm", ["¾ in.", "No. 4", "No. 200"]),
        ([6.3, 2, 0.063], "iso", ["6.3 mm", "2 mm", "63 µm"]),
        ([0.5, 0.25, 0.125], "wentworth", ["500 µm", "250 µm", "125 µm"]),
    ],
)
def test_sieves_are_named_in_the_system_that_they_belong_to(sieves_mm, system, names):
    assert system_of(sieves_mm) == system
    assert [sieve_name(size, system) for size in sieves_mm] == names


def test_an_instruments_size_classes_are_not_named_as_sieves():
    classes = [(2 / 1.1**step, "reported") for step in range(60)]
    assert sieves_of(classes) == ()
    assert sieves_of([(2, "reported"), (0.075, "sieve"), (0.02, "reported")]) == (2, 0.075)
