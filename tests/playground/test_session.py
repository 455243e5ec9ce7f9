"""The playground's Python side, with no browser."""

import json
import sys

import pytest

from numex_dsl.core.editions import EDITIONS
from numex_dsl.playground import messages, run, trees
from numex_dsl.playground.session import Session

FACT = """\
import numex_dsl as numex

@numex.lam
def fact(n: int) -> int:  # 🙂 counts as two on the page
    return 1 if n == 0 else n * fact(n - 1)
"""


class Page:
    def __init__(self, text, language="python", **more):
        self.sent = []
        self.fields = {"text": text, "call": more.get("call", "")}
        self.session = Session(lambda message: self.sent.append(json.loads(message)))
        self.session.run(json.dumps({"language": language, "text": text, **more}))

    def all(self, kind, field="text"):
        return [message[field] for message in self.sent if message["kind"] == kind]

    def at(self, place):
        return cut(self.fields[place["field"]], place)

    @property
    def problems(self):
        found = [message for message in self.sent if message["kind"] == "problem"]
        return [(p["severity"], p["text"], p["place"] and self.at(p["place"])) for p in found]

    @property
    def underlined(self):
        return [(severity, place) for severity, _, place in self.problems]

    @property
    def output(self):
        return "".join(self.all("output"))

    @property
    def parts(self):
        """Each part of each tree, with its source."""
        views = self.all("program", "tree")
        return [
            (cut(v["text"], part), self.at(part["source"])) for v in views for part in v["parts"]
        ]


def cut(text, place):
    """As JavaScript's `slice` counts."""
    return text.encode("utf-16-le")[2 * place["start"] : 2 * place["end"]].decode("utf-16-le")


def test_a_call_gives_a_tree_then_a_type_then_a_value():
    page = Page(FACT, call="fact(5)")
    assert [message["kind"] for message in page.sent] == ["program", "type", "value"]
    assert (page.all("type"), page.all("value")) == (["Int"], ["120"])
    assert ('(minus (var "n") (num 1))', "n - 1") in page.parts
    assert any(source == "fact(5)" for _, source in page.parts)


def test_without_a_call_the_program_is_the_variable():
    assert Page(FACT + "program = fact(4)").all("value") == ["24"]
    assert Page(FACT + "program = fact(4)", call="fact(3)").all("value") == ["6"]
    assert Page(FACT + "program = fact").all("value") == ["a function"]


@pytest.mark.parametrize("header", ["@dataclass(frozen=True)\nclass L", "class L(NamedTuple)"])
def test_a_deep_chain_of_records_is_printed(header):
    text = (
        "from dataclasses import dataclass\nfrom typing import NamedTuple\n"
        f"{header}:\n    r: 'L | None'\n"
        "def chain(n: int) -> L | None:\n    return L(chain(n - 1)) if n else None\n"
    )
    assert Page(text, call="chain(1500)").all("value") == ["L(r=" * 1500 + "None" + ")" * 1500]


def test_a_module_may_only_print():
    page = Page("import sys\nprint('a')\nprint('b', file=sys.stderr)")
    assert (page.output, page.problems, page.all("value")) == ("a\nb\n", [], [])


def test_the_decorator_sees_each_new_text():
    loop = "def f(n):\n    while n > 10:\n        n -= {}\n    return n\n"
    assert [Page(loop.format(k), call="f(20)").all("value") for k in (3, 7)] == [["8"], ["6"]]


@pytest.mark.parametrize(
    ("text", "call", "words", "underlined"),
    [
        ("# 🙂\ndef f(n):\n    return 1 // n\n", "f(0)", "division error", "1 // n"),
        ("def f(n):\n    return n + 1.5\n", "f(0)", "float", "1.5"),
        ("x = 1\ny = nowhere + 1\n", "", "NameError", "nowhere"),
        ("x = = 1\n", "", "syntax error", "= 1"),
        (FACT, "fcat(5)", "NameError", "fcat"),
        ("input()", "", "EOFError", "input()"),
        ("raise KeyboardInterrupt", "", "KeyboardInterrupt", None),
    ],
)
def test_an_error_is_placed_where_it_is(text, call, words, underlined):
    keyboard, screen = sys.stdin, sys.stdout
    ((severity, message, place),) = Page(text, call=call).problems
    assert (severity, place) == ("error", underlined)
    assert words in message
    assert (sys.stdin, sys.stdout) == (keyboard, screen)


def test_a_warning_is_given_again_in_each_run():
    for _ in range(2):
        page = Page("def half(n):\n    return n // 2\n", call="half(-7)")
        assert page.underlined == [("warning", "n // 2")]


def test_one_of_pythons_own_warnings_marks_its_line():
    page = Page("x = 1\nif x:\n    y = x is 1\n")
    assert page.underlined == [("warning", "y = x is 1")]


def test_an_error_in_parsed_text_shows_that_text():
    page = Page("import numex_dsl\nprogram = numex_dsl.parse('(div (num 1) (num 0))')")
    ((_, message, place),) = page.problems
    assert place is None
    assert "(div (num 1) (num 0))" in message


def test_a_runaway_program_still_has_a_tree_and_a_type():
    page = Page("def f(n):\n    while n:\n        n += 1\n    return n", call="f(1)", seconds=0.01)
    assert (page.all("type"), page.all("value")) == (["Int"], [None])
    assert "more than 0.01 seconds" in page.problems[0][1]
    assert "press Run" in page.all("problem", "notes")[0][-1]["text"]


def test_racket_runs_each_program_in_its_edition():
    page = Page(
        '(add (int 1) (int 2))\n(displayln "hi")\n(fst (int 1))\n(+ 2 2)\n(aunit)', "racket"
    )
    assert page.all("edition", "name") == ["mupl"]
    assert page.all("value") == ["(int 3)", None, "(aunit)"]
    assert page.output == "hi\n4\n"
    assert ("(int 2)", "(int 2)") in page.parts
    assert page.problems[0][0] == "error"


@pytest.mark.parametrize("name", EDITIONS)
def test_an_edition_may_be_stated(name):
    number = EDITIONS[name].spell("num")
    page = Page(f"({number} 7)", name)
    assert (page.all("edition", "name"), page.all("value")) == ([name], [f"({number} 7)"])


def test_brackets_in_names_do_not_shift_the_parts_of_a_tree():
    text = '(with "🙂)(num" (num 1) (letrec "f" (lam null ")" (num 2)) (var "🙂)(num")))'
    for width in (20, 200):
        parts = Page(text, "racket", width=width).parts
        assert len(parts) == 6
        assert all(shown.split() == source.split() for shown, source in parts)


def test_each_complaint_of_the_checker_is_a_warning_of_its_own():
    page = Page('(cnd (bool #t) (num 1) (plus (var "a") (var "b")))', "racket")
    assert (page.all("type"), page.all("value")) == ([None], ["(num 1)"])
    assert page.underlined == [
        ("warning", '(var "a")'),
        ("warning", '(var "b")'),
    ]


def test_a_suite_marks_its_failed_checks():
    wrong = "(check-equal? (eval-exp (num 1)) (num 2))"
    page = Page(f"(require rackunit)\n(check-true #t)\n{wrong}", "racket")
    assert page.problems == [("error", "check failed", wrong)]
    assert page.output == "1 passed, 1 failed, 0 skipped\n"


def test_what_is_too_long_is_cut_and_says_so():
    page = Page("for _ in range(999): print('x' * 999)\nprogram = list(range(12_000))")
    assert len(page.output) < messages.MAX_OUTPUT + 100
    assert page.output.endswith("characters are shown.]\n")
    assert page.all("value")[0].endswith(f"({len(str(list(range(12_000)))):,} characters in all)")
    assert f"more than {trees.MAX_NODES_SHOWN:,} nodes" in page.all("program", "tree")[0]["text"]
    many = Page("(num 1)" * (run.MAX_PROGRAMS + 1), "racket")
    assert len(many.all("value")) == run.MAX_PROGRAMS
    assert "stops after" in many.problems[0][1]


def test_the_stepper_is_made_only_when_it_is_asked_for():
    page = Page('(num 1)\n(with "chosen" (num 2) (var "chosen"))', "racket")
    assert page.all("stepper", "html") == []
    page.session.stepper_page(1)
    (html,) = page.all("stepper", "html")
    assert html.startswith("<!doctype html>")
    assert "chosen" in html
