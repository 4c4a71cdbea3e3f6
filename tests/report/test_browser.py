"""The report as a reader meets it, in headless Chromium."""

import re

import pytest

from equisam.report import render_page

SECTION = {
    "published": "paper",
    "findings": ["income", "exchange_rate"],
    "figures": {"gains": {"kind": "bars", "indicator": "income"}},
    "formats": "svg",
}


@pytest.fixture(scope="module")
def html(complete, make_spec):
    return render_page(make_spec(**SECTION), complete)


def explanation(page):
    dialog = page.locator("dialog")
    assert dialog.is_visible()
    return " ".join(dialog.inner_text().split())


def click_cell(page, row, column, size):
    page.evaluate("document.querySelector('#sam details').open = true")
    grid = page.locator("#sam-map")
    step = grid.bounding_box()["width"] / size
    grid.click(position={"x": (column + 0.5) * step, "y": (row + 0.5) * step})


def test_clicking_a_result_explains_it(opened, html):
    with opened(html) as page:
        result = page.locator("#tables td[data-result]").nth(1)  # after the base
        result.click()
        text = explanation(page)
        for part in (
            "Income: Rural 1",
            "100 102 +2.000%",
            "Published (Table 5): 1.5%, within our interval.",
            "Tariffs double. tariff × 2 tax adjusts",
            "tax cut −0.75 −0.750 tariff +2.75 +2.750 Total +2 +2.000",
            "armington, rice assumed 2 −0.0123 flows, line 3: A guess",
            "90% of 198 draws lie between +1.540% and +2.460%. The sign holds in 97.5%",
            "land rent 61%",
            "40% assumed, 0% derived and 60% published",
            "land_market rent 1 of 1 Starts to bind: summer (0 to 1.5).",
        ):
            assert part in text
        page.get_by_role("button", name="Close").click()
        assert not page.locator("dialog").is_visible()
        page.check("#show-ranges")
        assert "1.54 to 2.46" in result.inner_text()


@pytest.mark.parametrize("enlarged", [False, True])
def test_clicking_a_sam_cell_explains_it(opened, html, enlarged):
    with opened(html) as page:
        page.locator("#sam summary").first.click()
        page.set_checked("#sam-zoom", enlarged)
        click_cell(page, 0, 1, 200)
        text = explanation(page)
        assert text.startswith("account_1 pays account_0")
        assert "50 55 +10.000%" in text
        assert "balance of account_0 – +5 × 1.1000000 55" in text
        # The source row that matters most comes first.
        assert re.search("share assumed 0.25 .*wages published 200 .*line 2: Yearbook", text)


def test_the_keyboard_reaches_every_explanation(opened, html):
    with opened(html) as page:
        page.locator("#tables summary").first.focus()
        for key in ("Tab", "ArrowDown", "ArrowRight", "ArrowRight", "Enter"):
            page.keyboard.press(key)
        assert "200 190 −5.000%" in explanation(page)
        page.keyboard.press("Escape")
        assert page.evaluate("document.activeElement.innerText") == "−5.00"
        page.locator("#sam summary").first.press("Enter")
        page.locator("#sam-map").focus()
        for key in ("ArrowUp", "ArrowRight", "Enter"):
            page.keyboard.press(key)
        assert "50 55 +10.000%" in explanation(page)


def test_the_page_fits_a_laptop_and_a_sheet_of_paper(opened, html):
    overflowing = """[document.documentElement, ...document.querySelectorAll(".scroll")]
        .filter((element) => element.scrollWidth > element.clientWidth + 1).length"""
    with opened(html) as page:
        page.evaluate("document.querySelectorAll('details').forEach((d) => (d.open = true))")
        assert page.evaluate(overflowing) == 0
        assert page.evaluate("document.querySelector('figure svg').clientWidth") > 0
        page.emulate_media(media="print")
        page.set_viewport_size({"width": 688, "height": 1000})  # A4 within its margins
        assert page.evaluate(overflowing) == 0
        assert not page.locator("nav").is_visible()
        sheets = len(re.findall(rb"/Type /Page\b", page.pdf(format="A4")))
        assert 3 <= sheets <= 12


def test_awkward_names_stay_text(opened, awkward, make_spec):
    names = list(awkward.sam.prior.index)
    with opened(render_page(make_spec(summary=names), awkward)) as page:
        assert page.title() == names[0]
        assert page.locator("#tables tbody th").all_inner_texts() == names
        page.locator("#tables td[data-result]").nth(1).click()
        assert all(name in explanation(page) for name in names)
        page.keyboard.press("Escape")
        click_cell(page, 0, 1, len(names))
        assert explanation(page).startswith(f"{names[1]} pays {names[0]}")
        assert page.evaluate("[window.ran, document.scripts.length]") == [None, 2]
        assert page.locator("img").count() == 0


def test_the_first_screen_holds_the_question_the_chart_and_the_effects(opened, economy_report):
    report = economy_report(scenarios=9, moves={"poverty_headcount all": (30, -1.5)})
    with opened(report.page()) as page:
        assert page.locator(".lead .scroll").evaluate("(box) => box.scrollWidth <= box.clientWidth")
        for part in (".question", ".answer", "#main .wide svg", ".lead table"):
            box = page.locator(part).bounding_box()
            assert box["y"] + box["height"] <= 720, part
        page.locator(".account a.number", has_text="−1.50").first.click()
        assert "Real income +3.000 Direct taxes and saving −1.500" in explanation(page)
        page.keyboard.press("Escape")
        page.locator("#main .wide text[data-result]").first.click()
        assert explanation(page).startswith("Equivalent variation pct: poor")


def test_a_phone_needs_no_sideways_scrolling_and_no_small_type(opened, economy_report):
    report = economy_report(scenarios=9, moves={"poverty_headcount all": (30, -1.5)})
    with opened(report.page()) as page:
        page.set_viewport_size({"width": 360, "height": 640})
        page.evaluate("document.querySelectorAll('details').forEach((d) => (d.open = true))")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert page.locator(".lead .scroll").evaluate("(box) => box.scrollWidth <= box.clientWidth")
        for chart in page.locator("figure svg:visible").all():
            assert chart.bounding_box()["width"] > 0.95 * int(chart.get_attribute("width"))


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_thirty_scenarios_print_as_two_pages_and_an_annex(opened, economy_report, paper):
    def sheets():
        return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))

    with opened(economy_report(scenarios=30, warnings=["Mind this. " * 30] * 5).page()) as page:
        assert sheets() > 3
        parts = page.locator("#table-output").locator("xpath=../..").locator("table.part")
        assert [part.locator("thead th").count() for part in parts.all()] == [11, 11, 9]
        page.evaluate(
            "(annex) => document.querySelectorAll(annex).forEach((part) => part.remove())",
            ".annex, .annex ~ *, #trust ~ *, footer",
        )
        assert sheets() == 2


def test_a_table_sorts_and_every_table_and_chart_gives_its_csv(opened, economy_report):
    def saved(link):
        with page.expect_download() as download:
            link.click()
        return download.value.path().read_text(encoding="utf-8-sig")

    with opened(economy_report(scenarios=3).page()) as page:
        table = page.locator(".lead table")
        orders = []
        for _ in range(3):
            table.get_by_text("Real GDP").click()
            orders.append("".join(name[-1] for name in table.locator("tbody th").all_inner_texts()))
        assert orders == ["321", "123", "123"]
        assert '"Reform 1",1.00,2.00,' in saved(page.locator(".lead .scroll + .csv"))
        assert "Reform 2,,poor,-2.0," in saved(page.locator("#main .csv"))
        assert page.locator("a.csv").count() == page.locator("main table, figure").count()


def test_the_contents_unfold_what_they_name(opened, economy_report):
    with opened(economy_report().page()) as page:
        table = page.locator("table[aria-labelledby=table-output]")
        assert not table.is_visible()
        page.locator(".contents").get_by_text("Output", exact=True).click()
        table.wait_for(state="visible")


def test_a_large_sam_explains_its_lesser_cells_in_short(opened, awkward, make_spec, monkeypatch):
    monkeypatch.setattr("equisam.report.page.data.MOST_IN_FULL", 0)
    with opened(render_page(make_spec(), awkward)) as page:
        click_cell(page, 0, 1, len(awkward.sam.prior))
        assert "Prior Balanced 50 55 This SAM is too large" in explanation(page)
