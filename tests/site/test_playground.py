"""The playground in Chromium. Starting Python is slow, so the tests share one page."""

import base64
import json
import re
import zlib

import pytest
from corpus import ROOT
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

pytestmark = pytest.mark.slow

TUTORIALS = [f for f in sorted((ROOT / "tutorials").glob("[0-9]*.py")) if "grading" not in f.name]
MIDDLE_OF_TEXT = """
const [field, text] = arguments;
const line = [...document.querySelectorAll(`#${field} .cm-line`)]
    .findLast((line) => line.textContent.includes(text));
let offset = line.textContent.indexOf(text);
const nodes = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
while (offset >= nodes.nextNode().length) offset -= nodes.currentNode.length;
const range = new Range();
range.setStart(nodes.currentNode, offset);
range.setEnd(nodes.currentNode, offset + 1);
const box = range.getBoundingClientRect();
return {x: box.x + box.width / 2, y: box.y + box.height / 2};
"""


class Playground:
    def __init__(self, browser, host):
        self.browser, self.address = browser, host.address + "playground/index.html"

    def __getitem__(self, selector):
        return self.browser.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return self.browser.execute_script(script, selector)

    def text(self, selector):
        return "".join(self.texts(selector))

    def until(self, condition):
        return WebDriverWait(self.browser, 180, 0.05).until(lambda _: condition())

    def settle(self):
        self.until(lambda: self.text("#status") in ("Ready", "Stopped."))

    def follow(self, fragment):
        self.browser.get(f"{self.address}#{fragment}")
        self.until(lambda: "#" not in self.browser.current_url)

    def run(self):
        """With no time limit, so that a busy machine gives the same result."""
        self["#run"].click()
        self.settle()

    def load(self, text, call="", language="python"):
        self.follow(link_to(json.dumps({"language": language, "text": text, "call": call})))
        self.until(lambda: self["#held"].is_displayed() and self.written() == text)

    def example(self, name):
        self.load("")  # Its empty results cannot pass for the example's.
        self.follow(f"example={name}")
        self.settle()
        if "press Run" in self.text("#problems"):
            self.run()

    def type(self, field, text):
        self[f"#{field} .cm-content"].send_keys(Keys.CONTROL, "a")
        self.browser.execute_cdp_cmd("Input.insertText", {"text": text})
        self.until(lambda: self.written(field) == text)

    def written(self, field="text"):
        return "\n".join(self.texts(f"#{field} .cm-line"))

    def point_at(self, field, text):
        place = self.browser.execute_script(MIDDLE_OF_TEXT, field, text)
        self.browser.execute_cdp_cmd("Input.dispatchMouseEvent", {"type": "mouseMoved", **place})

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    @property
    def value(self):
        return self.text("#answers .value")


def link_to(text):
    return "program=" + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip("=")


@pytest.fixture
def page(browser, host):
    page = Playground(browser, host)
    if browser.current_url != page.address:
        browser.get(page.address)
    page["#result-tab"].click()
    return page


def test_the_first_visit_shows_progress_and_then_a_program(browser, host):
    host.withheld = ("packages.zip",)
    page = Playground(browser, host)
    try:
        browser.get(page.address)
        page.until(lambda: "could not be loaded" in page.text("#notice"))
    finally:
        host.withheld = ()
    browser.get_log("browser")
    is_shown = "document.getElementById('run').click(); return !progress.hidden"
    assert browser.execute_script(is_shown)
    page.settle()
    assert (page.value, page.text("#answers .type")) == ("120", "Int")
    assert not page["#progress"].is_displayed() and not page["#notice"].is_displayed()
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_typing_runs_the_program_and_underlines_its_problems(page):
    page.example("factorial")
    page.type("call", "fact(6)")
    page.until(lambda: page.value == "720")
    page.type("text", "def fact(n):  # 🙂\n    return -n // 4 + 1 // (n - 6)")
    page.until(lambda: page.text("#text .cm-lintRange-error") == "1 // (n - 6)")
    assert page.text("#text .cm-lintRange-warning") == "-n // 4"
    page.type("call", "fcat(6)")
    page.until(lambda: page.text("#call .cm-lintRange-error") == "fcat")
    assert page.texts("#text .cm-lintRange") == []


def test_pointing_lights_the_other_side(page):
    page.example("factorial")
    page.point_at("text", "- 1")
    page.until(lambda: page.text("#tree .lit") == '(minus (var "n") (num 1))')
    page.point_at("tree", "mult")
    page.until(lambda: page.text("#text .lit") == "n * fact(n - 1)")


def test_the_keyboard_is_enough(page):
    page.example("sum")
    page["#text .cm-content"].send_keys(Keys.CONTROL, Keys.END)
    page.press(Keys.LEFT * 5)
    page.until(lambda: page.text("#tree .lit") == "(num 3)")
    page.press(Keys.ESCAPE, Keys.TAB)
    assert page.browser.switch_to.active_element == page["#result-tab"]
    page.press(Keys.RIGHT)
    assert page["#stepper"].is_displayed()


@pytest.mark.parametrize("tutorial", TUTORIALS, ids=lambda file: file.stem)
def test_a_tutorial_prints_what_it_prints_elsewhere(page, tutorial):
    page.example(tutorial.stem)
    expected = (ROOT / "tests" / "tutorial_output" / f"{tutorial.stem}.txt").read_text()
    assert page.text("#output") == expected.replace(f"{tutorial.name}:", "program.py:")
    assert page.texts("#problems .error") == []
    assert bool(page.value) == bool(re.search(r"^program\b", tutorial.read_text(), re.M))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("sum", ["(num 6)"]),
        ("mupl", ["(int 0)", "(int 1)"]),
        (
            "search_tree",
            [
                "Tree(left=Tree(left=None, key=1, right=None), key=2, "
                "right=Tree(left=None, key=3, right=None))"
            ],
        ),
    ],
)
def test_an_example_has_its_value(page, name, values):
    page.example(name)
    assert (page.texts("#answers .value"), page.text("#problems")) == (values, "")


def test_an_edition_can_be_chosen(page):
    page.example("mupl")
    Select(page["#language"]).select_by_value("numex")
    page.until(lambda: "belongs to" in page.text("#problems"))


CHAIN = """\
from __future__ import annotations
from dataclasses import dataclass

@dataclass(frozen=True)
class Link:
    rest: Link | None

def chain(n: int) -> Link | None:
    return None if n == 0 else Link(chain(n - 1))
"""
UP_TO = """(define up-to (lam "f" "n" (ifnzero (var "n")
  (apair (var "n") (apply (var "f") (minus (var "n") (num 1)))) (munit))))"""


@pytest.mark.parametrize(
    ("language", "text", "call", "beginning"),
    [
        ("python", "def f(n):\n    return [i * i for i in range(n)]", "f(100_000)", "[0, 1, 4, "),
        ("python", "program = list(range(100_000))", "", "[0, 1, 2, "),
        ("python", CHAIN, "chain(100_000)", "Link(rest=Link(rest="),
        ("racket", f"{UP_TO} (apply up-to (num 100000))", "", "(apair (num 100000) (apair "),
    ],
    ids=["computed", "written", "records", "racket"],
)
def test_a_list_of_100_000_is_built_and_freed(page, language, text, call, beginning):
    page.load(text, call, language)
    page.run()
    assert page.value.startswith(beginning), page.text("#problems")
    page.load("import gc\ngc.collect()\nprogram = 1")
    page.run()
    assert (page.value, page.text("#problems")) == ("1", "")


def test_the_stepper_is_made_only_when_shown_and_is_sandboxed(page):
    page.example("factorial")
    assert page.texts("iframe") == []
    page.browser.get_log("browser")
    page["#stepper-tab"].click()
    page.until(lambda: page.texts("iframe"))
    assert page["iframe"].get_attribute("sandbox") == "allow-scripts"
    page.until(lambda: page.browser.switch_to.active_element == page["iframe"])
    page.press(Keys.END)
    page.browser.switch_to.frame(page["iframe"])
    try:
        page.until(lambda: "120" in page["body"].text)
    finally:
        page.browser.switch_to.default_content()
    assert [entry for entry in page.browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_users_text_stays_text(page):
    markup = "</script><b id=injected>x</b>"
    page.load(f'(display "{markup}") (lam null "{markup}" (var "{markup}?"))', language="racket")
    page.run()
    for pane in ("#output", "#answers", "#tree", "#problems"):
        assert markup in page.text(pane)
    assert page.texts("#injected") == []


def test_a_program_can_fetch_only_from_the_sites_own_host(page, host, other_host):
    fetching = "from pyodide.http import open_url\nprogram = '<svg' in open_url({!r}).read()"
    page.load(fetching.format(host.address + "playground/icon.svg"))
    page.run()
    assert page.value == "True"
    page.load(fetching.format(other_host.address + "playground/icon.svg"))
    page.run()
    assert "NetworkError" in page.text("#problems")
    assert other_host.requested == []


def test_a_link_runs_only_when_asked_and_keeps_the_readers_text(page):
    page.example("factorial")
    page.type("text", mine := "def mine(n):\n    return n + 1")
    page.load("print('théirs 🙂')\nprogram = 7")
    page.type("text", theirs := "print('théirs 🙂')\nprogram = 8")
    page["#stepper-tab"].click()
    page.browser.refresh()
    page.settle()
    assert (page.written(), page.text("#output"), page.value) == (theirs, "", "")
    assert page["#held"].is_displayed()
    page.run()
    assert (page.text("#output"), page.value) == ("théirs 🙂\n", "8")

    page["#share"].click()
    link = page.until(lambda: page["#link"].get_attribute("value"))
    page["#close"].click()
    (saved,) = [title for title in page.texts("#programs option") if title.startswith("mine (")]
    Select(page["#programs"]).select_by_visible_text(saved)
    assert page.written() == mine
    page.follow(link.partition("#")[2])
    page.until(lambda: page.written() == theirs and page["#held"].is_displayed())


@pytest.mark.parametrize(
    ("fragment", "complaint"),
    [
        (link_to('{"language": "python", "text": "1", "call": ""}')[:-9], "damaged"),
        (link_to('{"language": "cobol", "text": "1", "call": ""}'), "damaged"),
        (link_to(" " * 300_000), "at most 200,000"),
        ("example=nothing", "does not have"),
    ],
    ids=["cut short", "language", "large", "example"],
)
def test_a_bad_link_is_explained_and_changes_nothing(page, fragment, complaint):
    page.load("program = 5")
    page.follow(fragment)
    page.until(lambda: complaint in page.text("#notice"))
    assert page.written() == "program = 5"


def test_two_tabs_do_not_overwrite_each_other(page):
    page.load("")
    page.type("text", "def shared(): pass")
    first = page.browser.current_window_handle
    page.browser.switch_to.new_window("tab")
    try:
        page.browser.get(page.address)
        page.until(lambda: page.written() == "def shared(): pass")
        page.type("text", "def second_tab(): pass")
    finally:
        page.browser.close()
        page.browser.switch_to.window(first)
    page.until(lambda: "second_tab (" in page.text("#programs"))
    page.type("text", "def first_tab(): pass")
    assert "first_tab (" in page.text("#programs") and "second_tab (" in page.text("#programs")


def test_a_runaway_program_is_stopped_by_the_button_or_by_new_text(page):
    page.load(runaway := "print('started')\nwhile True: pass")
    page["#run"].click()
    page.until(lambda: page.text("#output") == "started\n")
    page["#stop"].click()
    assert "Stopped" in page.text("#status")
    assert page.written() == runaway
    page.type("text", runaway.replace("started", "again"))
    page.until(lambda: page.text("#output") == "again\n")
    page.type("text", "program = 42")
    page.until(lambda: page.value == "42")


def test_python_starts_again_after_a_crash(page):
    page.load(text := "import os\nos.abort()")
    page.run()
    assert "Python crashed" in page.text("#problems")
    assert page.written() == text
    page.type("text", "program = 43")
    page.until(lambda: page.value == "43")


def test_it_fits_a_phone_in_light_and_dark(page, phone):
    page.example("search_tree")
    assert page.browser.execute_script("return document.documentElement.scrollWidth") == 390
    assert page["#result-side"].rect["y"] > page["#call"].rect["y"]
    colour = page["body"].value_of_css_property("background-color")
    page["#theme"].click()
    assert page["body"].value_of_css_property("background-color") != colour
