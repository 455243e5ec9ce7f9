from dataclasses import replace
from pathlib import Path

import pytest
from sample_reports import DIV, VAR, row, unloaded

from numex_dsl.grading.formats.class_page import as_html
from numex_dsl.grading.students.class_results import ClassResults
from numex_dsl.grading.students.roster import LeftOut

ROWS = [
    row("Alice", DIV, VAR, right=7),
    unloaded("Bob", "Bob.rkt:1:0: oops"),
    row("Cyrus"),
    row("Dina", DIV, right=9),
]


@pytest.fixture
def show(browser, tmp_path):
    """Opens the page. The function that it gives lists the text of what a selector matches."""

    def texts(selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return browser.execute_script(script, selector)

    def opened(rows, title="class"):
        page = tmp_path / "class.html"
        page.write_text(as_html(ClassResults(rows), title), encoding="utf-8")
        browser.get_log("browser")
        browser.get(page.as_uri())
        return texts

    yield opened
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {})
    assert browser.get_log("browser") == []


def click(browser, selector):
    browser.find_element("css selector", selector).click()


def test_the_table_sorts_by_number_with_no_score_last(show, browser):
    texts = show(ROWS)
    assert texts("tbody .score") == ["70%", "100%", "90%"]
    for column, order in (4, "ADCB"), (4, "CDAB"), (1, "ABCD"):
        click(browser, f"thead th:nth-child({column}) button")
        assert "".join(name[0] for name in texts("tbody bdi")) == order


def test_a_common_bug_leads_to_each_students_marked_line(show, browser):
    texts = show(ROWS)
    assert texts(".bug .n") == ["2 of 4", "1 of 4"]
    click(browser, ".bug summary")
    click(browser, ".who a:last-child")
    assert texts(".student:has(:target) h2 bdi") == ["Dina"]
    assert [x.strip() for x in texts(":target .blamed")] == ["(num (floor (/ a b))))]"]
    words, source = browser.find_elements("css selector", ":target > div")
    assert words.rect["y"] == source.rect["y"] and words.rect["x"] < source.rect["x"]


def test_the_whole_file_marks_sure_and_likely_lines(show):
    texts = show(ROWS)
    assert len(texts("#s1 .file .listing > div")) == 9
    assert texts('#s1 .file .blamed[data-line="8"] .pin') == ["1"]
    assert len(texts("#s1 .file .candidate")) == 2
    assert "lines are 4 and 9" in texts(".doubt")[0]


def test_hiding_names(show, browser):
    show(ROWS)
    browser.execute_script("for (const x of document.querySelectorAll('details')) x.open = true")
    body = browser.find_element("tag name", "body")
    assert "By Alice" in body.text and "Student 4" not in body.text
    click(browser, "#names")
    assert "Student 4" in body.text and not any(x.student in body.text for x in ROWS)


def test_light_and_dark_and_always_light_on_paper(show, browser):
    def is_dark():
        colour = browser.find_element("id", "class").value_of_css_property("background-color")
        return not colour.startswith("rgba(255, 255, 255")

    show(ROWS)
    dark = [{"name": "prefers-color-scheme", "value": "dark"}]
    seen = [is_dark()]
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": dark})
    seen.append(is_dark())
    for _ in range(2):
        click(browser, "#theme")
        seen.append(is_dark())
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print", "features": dark})
    assert [*seen, is_dark()] == [False, True, False, True, False]


def test_students_text_stays_text_and_inside_the_window(show, browser):
    bad = "</title></code>\"'><i id=x>&amp; $style <!-- " + "w" * 300
    fields = "form rule program expected actual check authority source".split()
    finding = replace(DIV, clause=(1, 1), line=1, **dict.fromkeys(fields, bad))
    student = row(bad, finding, source=bad + "\udc80", untested={bad: bad}, error=bad)
    student.left_out = [LeftOut(Path(bad), "a test suite")]
    texts = show([student, student], title=bad)
    assert texts("i") == [] and browser.title == f"{bad}: NUMEX grades"
    assert texts("tbody bdi")[0] == texts("article .actual")[0] == texts(".error")[0] == bad
    assert texts(".file .blamed code")[0] == bad + "\ufffd"
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")


def test_a_vast_file_is_cut_but_its_finding_is_shown():
    source = "".join(f"(line {n})\n" for n in range(1, 9001))
    student = row("a", replace(DIV, line=8000, clause=(8000, 8000)), source=source)
    page = as_html(ClassResults([student]), "class")
    assert "The first 3,000 lines" in page and "(line 8000)" in page and "(line 3001)" not in page
