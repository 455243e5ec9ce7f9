import json
import re

import pytest
from corpus import CASES
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

import numex_dsl as numex
from numex_dsl import nodes
from numex_dsl.cli.main import main
from numex_dsl.core.free_variables import compute_free_vars
from numex_dsl.core.tree import placed_at

FACT = """\
(apply
  (lam "fact" "n"
    (ifnzero (var "n")
      (mult (var "n") (apply (var "fact") (minus (var "n") (num 1))))
      (num 1)))
  (num {}))"""
ADDER = """\
(with "big" (apair (num 1) (munit))
  (with "x" (num 3)
    (lam "add" "y" (plus (var "x") (var "y")))))"""


class Page:
    def __init__(self, browser):
        self.browser = browser

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.browser.execute_script(script, selector)

    def text(self, selector):
        return " ".join(" ".join(self.texts(selector)).split())

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def click(self, selector):
        self.browser.find_element("css selector", selector).click()

    @property
    def frames(self):
        """Each frame's name and variables. An arrow is given as the title of its box."""
        script = """
            const target = (dot) => document.querySelector(`[data-number="${dot.dataset.to}"] h3`);
            return [...document.querySelectorAll(".frame")].map((frame) => [
              frame.querySelector("h3 bdi").textContent,
              [...frame.querySelectorAll(".slot")].map(({ children: [label, value] }) => [
                label.textContent,
                value.textContent || `-> ${target(value.firstChild)?.textContent ?? "pair"}`])]);"""
        return [(name, dict(slots)) for name, slots in self.browser.execute_script(script)]

    @property
    def arrows(self):
        """The box that each of the frames' arrows points to."""
        script = "return [...document.querySelectorAll('.frame .dot')].map(e => e.dataset.to)"
        return self.browser.execute_script(script)

    @property
    def number(self):
        return int(self.text("#count").split()[1].replace(",", ""))


@pytest.fixture
def show(browser, tmp_path):
    """Opens the page of a program. Anything in the browser's log fails the test."""

    def open_page(program=None, link="", **options):
        if program is not None:
            program = numex.parse(program) if isinstance(program, str) else program
            numex.write_page(program, tmp_path / "page.html", **options)
        browser.get("about:blank")
        browser.get((tmp_path / "page.html").as_uri() + link)
        return Page(browser)

    yield open_page
    assert browser.get_log("browser") == []


def data_of(program, tmp_path, **options):
    numex.write_page(program, tmp_path / "page.html", **options)
    page = (tmp_path / "page.html").read_text()
    return json.loads(re.search(r'application/json">(.*)</script>', page)[1])


def test_every_panel_shows_the_current_step(show):
    page = show(FACT.format(3))
    page.press(Keys.RIGHT * 11)
    assert page.text("#rule") == "Look up n: it is 2."
    assert page.texts("#source mark") == ['(var "n")']
    assert page.texts("#source .row:has(mark) .number") == ["4"]
    assert page.text("#expression") == (
        '(mult (num 3) (mult (var "n") (apply (var "fact") (minus (var "n") (num 1)))))'
    )
    assert (page.text("#expression .focus"), page.text("#result")) == ('(var "n")', "(num 2)")
    assert page.texts("#memory .wanted > *") == ["n", "2"]
    assert page.frames == [
        ("top level", {}),
        ("fact", {"fact": "-> closure fact", "n": "3"}),
        ("fact", {"fact": "-> closure fact", "n": "2"}),
    ]
    assert page.texts("#tree .reducing text") == ["n"]
    assert page.texts("#tree .call text") == ["fact: n = 2", "fact: n = 3"]


def test_buttons_keys_and_the_slider_move_through_the_steps(show):
    page = show(FACT.format(3))
    last = len(list(numex.steps(numex.parse(FACT.format(3)))))
    for move, number in [
        (lambda: page.press(Keys.LEFT), 1),
        (lambda: page.click("#forward"), 2),
        (lambda: page.press(Keys.RIGHT, Keys.PAGE_DOWN), 4),
        (lambda: page.click("#back"), 3),
        (lambda: page.press(Keys.END, Keys.RIGHT), last),
        (lambda: page.click("#first"), 1),
        (lambda: page.click("#last"), last),
        (lambda: page.press(Keys.HOME), 1),
    ]:
        move()
        assert page.number == number
    page.click("#slider")
    middle = page.number
    assert abs(middle - last / 2) <= 1
    page.press(Keys.RIGHT)
    assert page.number == middle + 1


def test_stepping_over_a_call_goes_to_its_return(show):
    page = show(FACT.format(3))
    page.press(Keys.DOWN)
    assert page.text("#rule") == "Call fact with n = 3."
    page.press(Keys.RIGHT * 7)
    assert page.text("#rule") == "Call fact with n = 2."
    page.click("#over")
    assert page.text("#rule") == "fact returns 2."


def test_stepping_over_a_tail_call_goes_to_the_end_of_the_loop(show):
    loop = '(ifnzero (var "n") (apply (var "f") (minus (var "n") (num 1))) (num 7))'
    page = show(f'(neg (apply (lam "f" "n" {loop}) (num 3)))')
    page.press(Keys.RIGHT * 7)
    assert page.text("#rule").startswith("Call f with n = 2. This tail call")
    page.press(Keys.DOWN)
    assert page.text("#rule") == "f returns 7."


def test_the_last_step_tells_a_value_an_error_and_a_stop_apart(show):
    page = show(FACT.format(3))
    assert not page.browser.find_element("id", "ending").is_displayed()
    page.press(Keys.END)
    assert page.text("#ending") == "Finished. The value is (num 6)"
    page = show(FACT.format(-1), stop_after=20)
    page.press(Keys.END)
    assert (page.number, page.text("#ending")) == (20, "Stopped after 20 steps, unfinished.")
    page = show("(neg (div (num 1) (num 0)))")
    assert page.text("#rule") == "division error: division by zero"
    assert not page.browser.find_element("id", "ending").is_displayed()


def test_the_two_evaluators_differ_in_what_a_closure_captured(show):
    page = show(ADDER)
    page.press(Keys.END)
    assert page.texts(".function .slot > *") == ["x", "3", "big", "[1]", "unused"]
    page.click("#evaluators button:last-child")
    assert page.number == 3
    assert page.texts(".function .slot > *") == ["x", "3"]
    page.press("c")
    assert page.text("#evaluators [aria-pressed=true]") == "eval-exp"


def test_a_converted_program_has_only_eval_exp_c(show):
    assert show(compute_free_vars(numex.parse(ADDER))).texts("#evaluators *") == ["eval-exp-c"]


def test_a_file_that_calls_eval_exp_c_opens_on_it(show, tmp_path):
    (tmp_path / "a.rkt").write_text(f"(eval-exp-c {ADDER})")
    assert main(["step", str(tmp_path / "a.rkt"), "--html", str(tmp_path / "page.html")]) == 0
    page = show()
    assert (page.text("#evaluators [aria-pressed=true]"), page.text("#file")) == (
        "eval-exp-c",
        "a.rkt",
    )
    assert str(tmp_path) not in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_theme_follows_the_system_until_it_is_switched(show, browser, scheme):
    features = [{"name": "prefers-color-scheme", "value": scheme}]
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
    page = show("(num 1)")

    def is_dark():
        colour = browser.find_element("tag name", "body").value_of_css_property("background-color")
        return int(re.search(r"\d+", colour)[0]) < 128

    assert is_dark() == (scheme == "dark")
    page.press("t")
    assert is_dark() != (scheme == "dark")


@pytest.mark.parametrize(
    "name", ["</script><b id=x>", "<!--<script>", "&amp; $data ${style}", "\U0001f600 نام"]
)
def test_a_name_stays_text(show, name):
    page = show(f'(apply (lam "{name}" "{name}" (neg (var "{name}"))) (num 1))')
    page.press(Keys.RIGHT * 2)
    assert page.text("#rule") == f'Look up "{name}": it is 1.'
    assert page.text("#source mark") == page.text("#expression .focus") == f'(var "{name}")'
    assert page.text("#memory .wanted > *") == f'"{name}" 1'
    assert page.text(".running h3 bdi") == page.text("#tree .reducing text") == f'"{name}"'
    assert page.texts("#x") == []


def test_the_page_names_and_loads_nothing_outside_itself(show, browser, tmp_path):
    show(ADDER)
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert not re.search(r"https?:|src=|href=|url\(|@import", (tmp_path / "page.html").read_text())


def test_a_python_program_is_shown_by_its_own_lines_and_no_others(show, tmp_path):
    half = nodes.div(nodes.num(1), nodes.num(2))
    unrelated = "kept" + " private"
    page = show(nodes.neg(half))
    assert page.text("#source mark") == "nodes.div(nodes.num(1), nodes.num(2))"
    assert page.text("#file") == "test_page.py"
    assert unrelated.split()[1] not in (tmp_path / "page.html").read_text()


def test_a_function_is_shown_with_the_lines_that_make_no_node(show):
    @numex.lam
    def sign(n: numex.Int) -> numex.Int:
        # Zero counts as positive.
        if n < 0:
            return -1
        else:
            return 1

    lines = [line.strip() for line in show(sign(4)).texts("#source .text")]
    assert lines[1:6] == [
        "# Zero counts as positive.",
        "if n < 0:",
        "return -1",
        "else:",
        "return 1",
    ]


def test_a_tree_with_no_source_is_shown_beside_its_print(show):
    page = show(placed_at(numex.parse("(neg (neg (num 1)))"), None))
    assert page.text("#source mark") == "(neg (num 1))"


def test_a_malformed_tree_with_no_source_is_still_shown(show):
    page = show(placed_at(nodes.plus(nodes.num(1), {"a": 1}), None))
    assert page.text("#expression") == "(plus (num 1) {'a': 1})"


def test_a_deep_step_of_5000_draws_no_more_than_an_early_one(show):
    page = show(FACT.format(-1))
    page.browser.execute_script("go(799)")
    early = len(page.texts("body *"))
    page.press(Keys.END)
    assert (page.number, page.text("#depth")) == (5000, "714 deep")
    assert len(page.texts("body *")) < early * 1.2 < 1000


def test_the_marked_source_is_scrolled_into_view(show):
    lines = "".join(f'(with "x{i}" (num {i})\n' for i in range(300))
    page = show(f'{lines}(var "x0"){")" * 300}')
    page.press(Keys.END)
    mark, panel = (page.browser.find_element("css selector", s).rect for s in ("mark", "#source"))
    assert panel["y"] <= mark["y"] <= panel["y"] + panel["height"] - mark["height"]
    assert page.text("#memory .wanted > *") == "x0 0"


def test_every_conformance_case_is_drawn_as_its_steps_say(show, tmp_path):
    page = show("(num 1)")
    script = """
        const data = arguments[0];
        for (const [name, old] of Object.entries({ runs, rows, boxes, sources }))
          old.splice(0, Infinity, ...data[name]);
        [run, views] = [runs[0], viewsOf(runs[0])];
        return run.steps.map((_, index) => (go(index), byId("expression").textContent));"""
    compared = 0
    for case in CASES:
        program = numex.parse(case.text)
        drawn = page.browser.execute_script(script, data_of(program, tmp_path, stop_after=3))
        for text, step in zip(drawn, numex.steps(program), strict=False):
            if "..." not in text and "#<" not in text and step.before.size < 12:
                assert text.split() == str(step.before).replace("'()", "null").split()
                compared += 1
    assert compared > 80


def test_the_page_of_a_huge_program_holds_only_what_its_steps_need(tmp_path):
    text = "(neg " * 20_000 + "(num 1)" + ")" * 20_000
    data = data_of(numex.parse(text), tmp_path, stop_after=50)
    assert len(data["runs"][0]["steps"]) == 50
    assert len(json.dumps(data)) < 20_000


@pytest.mark.parametrize(
    ("path", "stop_after", "message"),
    [
        ("p.html", 0, "stop_after must be a positive integer, not 0"),
        ("p.html", 2.5, "stop_after must be a positive integer, not 2.5"),
        ("p.html", 100_001, "a page holds at most 100,000 steps"),
        ("nowhere/p.html", 1, "cannot write nowhere/p.html: No such file or directory"),
        (3, 1, "write_page needs a path, but got 3"),
    ],
)
def test_a_bad_request_is_refused_at_the_users_line(
    tmp_path, monkeypatch, path, stop_after, message
):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(numex.NumexError) as caught:
        numex.write_page(nodes.num(1), path, stop_after=stop_after)
    assert caught.value.message == message
    assert caught.value.span.text.startswith("numex.write_page(")
    assert list(tmp_path.iterdir()) == []


# Boxes and arrows.


def test_two_names_of_one_list_point_to_one_box(show):
    lists = """(with "a" (apair (num 1) (munit)) (with "b" (apair (num 2) (var "a"))
      (with "c" (2nd (var "b")) (with "d" (apair (num 1) (munit)) (neg (num 0))))))"""
    page = show(lists)
    page.press(Keys.END)
    a, b, c, d = page.arrows
    assert a == c and len({a, b, d}) == 3
    assert len(page.texts(".pair")) == 3 and len(page.texts(".arrows g")) == 5


def test_a_long_list_is_drawn_in_part(show):
    items = nodes.to_numex_list([nodes.num(1)] * 5000)
    page = show(nodes.with_("xs", items, nodes.neg(nodes.num(1))), "#rule=2")
    assert 10 < len(page.texts(".pair")) <= 60 and page.texts(".box.cut") == ["..."]


def test_a_label_keeps_the_argument_that_changes(show):
    @numex.lam
    def walk(numbers: list[int], others: list[int], n: int) -> int:
        return 0 if n == 0 else 1 + walk(numbers, others, n - 1)

    page = show(walk([*range(9)], [*range(9)], 2), "#rule=20")
    assert "walk: ..., n = 1" in page.texts("#tree .call text")


# Python.


class Tree(numex.Record):
    left: "Tree | None"
    key: int
    right: "Tree | None"


@numex.lam
def insert(tree: Tree | None, key: int) -> Tree:
    if tree is None:
        return Tree(left=None, key=key, right=None)
    if key < tree.key:
        return Tree(left=insert(tree.left, key), key=tree.key, right=tree.right)
    return Tree(left=tree.left, key=tree.key, right=insert(tree.right, key))


@numex.lam
def spread(xs: list[int]) -> int:
    same = xs
    copy = xs[:]
    width = max(same) - min(copy)
    return width


def test_a_python_program_opens_by_line_with_every_frame(show):
    page = show(insert(insert(insert(None, 5), 8), 2))
    assert page.text("#views [aria-pressed=true]") == "By line"
    page.press(Keys.END, Keys.LEFT)
    assert page.text("#rule") == "insert returns Tree(left=None, key=2, right=None)."
    assert page.frames == [
        ("insert", {"tree": "-> Tree", "key": "2"}),
        ("insert", {"tree": "None", "key": "2", "returns": "-> Tree"}),
    ]
    page.press(Keys.RIGHT)
    assert len(page.texts(".box")) == 4  # The old tree and the new one share the node of 8.
    assert page.text("#ending").startswith("Finished. The value is Tree(left=Tree(left=None")


def test_a_second_name_shares_a_box_and_a_copy_does_not(show):
    xs, same, copy = show(spread([1, 5, 2]), "#line=4").arrows
    assert xs == same != copy


def test_a_library_call_is_one_step_that_opens(show):
    page = show(spread([1, 5, 2]), "#rule=1")
    while page.text("#rule") != "max(same) is 5.":
        assert page.number < 8
        page.press(Keys.RIGHT)
    call = page.number
    page.press("o", Keys.RIGHT * 6)
    assert page.text("#rule").startswith("In the library: ")
    page.click("#open")
    assert (page.number, page.text("#rule")) == (call, "max(same) is 5.")
    page.press("o", Keys.LEFT, Keys.RIGHT)
    assert (page.number, page.text("#views [aria-pressed=true]")) == (call, "By rule")


def test_the_views_keep_the_place(show):
    page = show(spread([1, 5, 2]), "#line=4")
    sentences = [page.text("#rule")]
    for _ in range(3):
        page.press("v")
        sentences.append(page.text("#rule"))
    assert sentences == ["Set width to 4."] * 4


def test_stepping_over_a_line_skips_its_call(show):
    page = show(insert(Tree(left=None, key=5, right=None), 2), "#line=4")
    assert page.text("#rule").endswith(" calls insert.")
    page.press(Keys.DOWN)
    assert page.text("#rule") == "insert returns Tree(left=None, key=2, right=None)."


# Links, frames and small screens.


def test_a_link_opens_a_step_and_the_address_follows(show, browser):
    page = show(ADDER, "#rule=2&eval-exp-c")
    assert (page.number, page.text("#evaluators [aria-pressed=true]")) == (2, "eval-exp-c")
    page.press("c", Keys.RIGHT)
    WebDriverWait(browser, 60).until(lambda _: browser.current_url.endswith("#rule=3"))


@pytest.mark.parametrize(
    ("link", "number"),
    [("#rule=99", 3), ("#rule=-1", 1), ("#rule=x", 1), ("#line=2", 1), ("#%", 1)],
)
def test_a_link_to_no_step_opens_the_nearest(show, link, number):
    assert show(ADDER, link).number == number


def test_the_page_works_in_a_notebooks_sandbox(show, browser, tmp_path):
    (tmp_path / "page.html").write_text(numex.steps(spread([1, 5, 2]))._repr_html_())
    page = show()
    browser.switch_to.frame(0)
    page.click("#last")
    assert page.text("#rule") == "spread returns 4."
    browser.switch_to.default_content()


@pytest.mark.parametrize("size", [(1366, 768), (650, 600), (360, 640)])
@pytest.mark.parametrize("link", ["#line=3", "#rule=3"])
def test_the_controls_and_the_source_fit_the_screen(show, browser, size, link):
    metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    try:
        show(spread([1, 5, 2]), link)
        script = """return [document.documentElement, byId("source"), byId("memory")].map((e) =>
            e.clientHeight > 60 &&
            e.scrollWidth <= e.clientWidth && e.scrollHeight <= e.clientHeight)"""
        assert browser.execute_script(script) == [True] * 3
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
