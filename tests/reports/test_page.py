"""The report in headless Chromium."""

import io
import shlex
from contextlib import contextmanager

import pdfplumber
import pytest
from playwright.sync_api import sync_playwright

from tests.reports.browser import find_chromium, launch
from tests.reports.scans import bench_scan
from tests.reports.stock import HOSTILE, rows, run, sieved, stock

pytestmark = pytest.mark.skipif(not find_chromium(), reason="no Chromium on PATH")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright, launch(playwright) as browser:
        yield browser


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a warehouse's report. The page may ask for nothing, and raise nothing."""

    @contextmanager
    def report_of(warehouse, *options, width=1400, **context):
        out = tmp_path / "report.html"
        run(warehouse, "report", "--out", out, *options)
        seen = []
        with browser.new_page(viewport={"width": width, "height": 800}, **context) as page:
            page.on("request", lambda request: seen.append(request.url))
            page.on("pageerror", lambda error: seen.append(str(error)))
            page.on("console", lambda message: seen.append(message.text))  # what the policy blocks
            page.on("dialog", lambda dialog: (seen.append(dialog.message), dialog.dismiss()))
            page.goto(out.as_uri())
            yield page
        assert {each.split("#")[0] for each in seen if each[:5] != "data:"} == {out.as_uri()}

    return report_of


def listed(page):
    return page.locator("#list .name").all_text_contents()


def open_test(page, name):
    page.locator("#list .name").get_by_text(name, exact=True).first.click()
    return page.locator("#detail")


def cells_under(page, heading):
    section = page.locator("#detail section").filter(has=page.get_by_text(heading, exact=True))
    return [line.split("\t") for line in section.locator("tbody tr").all_inner_texts()]


def test_a_reviewer_finds_a_failed_scan_and_sees_its_curve_and_crop(opened, warehouse):
    stock(warehouse, {"bench.pdf": bench_scan("TP3-09", initial_g="525.0")})
    with opened(warehouse) as page:
        page.click("[data-status=fail]")
        assert listed(page) == ["F-1", "F-2", "TP3-09"]
        detail = open_test(page, "TP3-09")
        assert "4.76" in detail.locator(".flag.fail").inner_text()  # 25 g of 525 g
        assert detail.locator(".curve circle.ours").count() == 6
        crop = detail.locator(".flag.fail .cell", has_text="525.0").locator("img.crop")
        assert crop.is_visible()
        assert crop.evaluate("image => image.decode().then(() => image.naturalWidth)") > 20
        assert detail.locator(".source a").get_attribute("href").endswith("/bench.pdf#page=1")


def test_failures_come_first_and_every_filter_narrows_the_list(opened, morning):
    with opened(morning) as page:
        assert listed(page)[:5] == ["F-1", "F-2", "H-1", "H-2", "W-1"]
        page.select_option("[name=lab]", "South Lab")
        assert listed(page) == ["F-2", "H-2", "W-1", "P-2"]
        page.select_option("[name=project]", "Weir")
        assert listed(page) == ["F-2", "W-1", "P-2"]
        page.select_option("[name=rule]", "Closure exceeded")
        assert listed(page) == ["F-2"]
        page.click("[data-status=pass]")
        assert "No test matches" in page.inner_text("#detail")
        page.click("#clear")
        page.fill("[name=text]", "north b-1")
        assert listed(page) == ["P-1", "P-1"]


def test_a_test_shows_its_curve_envelope_closure_and_masses(opened, morning):
    with opened(morning) as page:
        detail = open_test(page, "F-1")
        marks = detail.locator(".curve circle.ours")
        x = marks.evaluate_all("marks => marks.map(mark => mark.cx.baseVal.value)")
        # 4.75, 2, 0.425 and 0.075 mm from the left, spaced as their logarithms.
        assert x == sorted(x)
        assert (x[1] - x[0]) / (x[3] - x[0]) == pytest.approx(0.2085, abs=0.002)
        labels = detail.locator(".curve text").all_text_contents()
        assert {"No. 4", "No. 200", "Sand", "medium"} <= set(labels)
        assert detail.locator(".curve .envelope").count() == 1
        assert cells_under(page, "Closure") == [["1", "500", "490", "2.00", "±1", "Fails"]]
        masses = cells_under(page, "Masses and percent passing")
        assert masses[1] == ["No. 10", "2", "100", "150", "70.0"]
        assert masses[-1] == ["Pan", "", "40", "490", ""]
        assert "sheet Sieve, cell B" in detail.locator(".flag.fail").inner_text()
        open_test(page, "P-2")
        assert cells_under(page, "Sedimentation readings")[1] == ["30", "30"]


def test_what_goes_back_is_listed_by_lab_and_unread_files_with_why(opened, morning):
    with opened(morning) as page:
        page.click("[data-tab=labs]")
        north, south, torn = page.locator(".parcel").all_inner_texts()
        assert "North Lab" in north and "F-1" in north
        assert "H-1" not in north  # held: its loss may be our misreading
        assert "F-2" in south and "torn.pdf" in torn
        command = page.locator(".parcel code").first.text_content()
        words = shlex.split(command.replace("--out notices", ""))
        assert "1. Failed: sample F-1" in run(None, *words[1:]).stdout
        page.click("[data-tab=unread]")
        unread = page.inner_text("#unread")
        assert "The file is cut short" in unread
        assert "sheet Extra, cell A3" in unread and "The sizes have no unit" in unread


@pytest.mark.parametrize(
    ("sample", "button", "value"), [("H-1", "Change", "50"), ("H-2", "Supply", "2.65")]
)
def test_the_copied_command_settles_a_held_test(opened, warehouse, sample, button, value):
    why = """it's on the "bench" sheet; $HOME `id`"""
    with opened(warehouse, permissions=["clipboard-read", "clipboard-write"]) as page:
        detail = open_test(page, sample)
        assert not detail.locator(".flag.fail").is_visible()
        detail.locator(".flag.review").get_by_role("button", name=button).click()
        for name, text in {"value": value, "by": "QC desk", "why": why}.items():
            detail.locator(f"input[name={name}]").fill(text)
        detail.get_by_role("button", name="Copy").click()
        detail.get_by_role("button", name="Copied").wait_for()
        program, *words = shlex.split(page.evaluate("navigator.clipboard.readText()"))
    assert program == "sievehouse"
    run(None, *words)
    assert rows(warehouse, "SELECT reviewer, reason FROM decisions") == [("QC desk", why)]
    assert rows(warehouse, f"SELECT accepted FROM tests WHERE sample_id = '{sample}'") == [(True,)]


def test_decisions_are_shown_and_lapse_in_sight(opened, warehouse):
    run(warehouse, "review", "accept", "F-1", "--by", "QC desk", "--why", "spilt after weighing")
    run(warehouse, "review", "reject", "W-1", "--by", "QC desk", "--why", "wrong sample")
    stock(warehouse, {"south.xlsx": [sieved("W-1", pan=51)]})
    with opened(warehouse) as page:
        assert "accepted the test: spilt after weighing" in open_test(page, "F-1").inner_text()
        assert "Decision lapsed" in open_test(page, "W-1").inner_text()
        page.click("[data-tab=lapsed]")
        assert "The lab sent a new version" in page.inner_text("#lapsed")


def test_hostile_text_stays_text(opened, hostile):
    with opened(hostile) as page:
        for text in HOSTILE:
            assert open_test(page, f"{text} / {text}").locator("h2").text_content().startswith(text)
        for tab in ("labs", "unread"):
            page.click(f"[data-tab={tab}]")
            assert all(text in page.text_content(f"#{tab}") for text in HOSTILE)
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert (page.locator("script").count(), page.locator("img").count()) == (2, 0)
    with opened(hostile, "--lab", HOSTILE[2], java_script_enabled=False) as page:
        assert HOSTILE[2] in page.title()
        assert HOSTILE[2] in page.inner_text("noscript")
        assert (page.locator("script").count(), page.locator("img").count()) == (2, 0)


def test_on_a_phone_nothing_is_wider_than_the_screen(opened, morning):
    with opened(morning, width=360) as page:
        fits = "document.documentElement.scrollWidth <= innerWidth"
        assert page.evaluate(fits)
        assert open_test(page, "F-1").locator(".curve").is_visible()
        assert page.evaluate(fits) and not page.is_visible("#list")
        page.get_by_role("button", name="All tests").click()
        page.wait_for_selector("#list")
        page.click("[data-tab=labs]")
        assert page.evaluate(fits)


def test_a_test_prints_on_one_page_with_what_d422_asks_for(opened, morning):
    with opened(morning, "--sample", "P-2", "--sample", "F-1") as page:
        printed = page.pdf(format="Letter")
    with pdfplumber.open(io.BytesIO(printed)) as pdf:
        summary, failed, passed = (" ".join(p.extract_text_simple().split()) for p in pdf.pages)
    assert "F-1" in summary
    for item in ("Maximum particle size", "Passing, %", "No. 200", "Medium sand", "Not reported"):
        assert item in failed
    for item in ("angular", "hard and durable", "2.65", "apparatus A", "1 min", "Hydrometer"):
        assert item in passed


def test_a_long_list_is_built_as_it_is_scrolled_and_a_cut_one_says_so(opened, tmp_path):
    tests = [sieved(f"S-{number}", pan=40 if number == 209 else 50) for number in range(210)]
    with opened(stock(tmp_path / "w.duckdb", {"many.xlsx": tests}), "--limit", 205) as page:
        assert listed(page)[0] == "S-209" and len(listed(page)) == 100
        assert "--limit 210" in page.inner_text("#cut")
        assert page.inner_text("[data-status=pass] b") == "209"
        page.locator(".row").last.scroll_into_view_if_needed()
        page.locator(".row").nth(199).wait_for()


def test_a_wild_test_is_shown_plainly(opened, tmp_path):
    test = sieved("A")
    initial, first = test.stages[0].portion.dry.net, test.stages[0].sieves[0].retained.net
    initial.text, initial.value = "Oven-dry mass of sample (g): 50", 50
    first.text = "50.0000000000001"
    with opened(stock(tmp_path / "w.duckdb", {"a.html": [test]})) as page:
        closure = page.locator(".flag", has_text="Closure exceeded")
        assert closure.locator(".value").all_inner_texts()[:2] == ["50", "50"]
        assert "3 points off the chart" in page.inner_text("figcaption")  # -200 % and below
        assert page.locator(".curve circle.ours").count() == 1
        assert page.locator("a").count() == 0  # a lab's web page is not linked


def test_a_report_with_no_test_opens_on_what_was_not_read(opened, morning):
    with opened(morning, "--file", "torn.pdf") as page:
        assert page.get_by_text("The file is cut short").is_visible()
