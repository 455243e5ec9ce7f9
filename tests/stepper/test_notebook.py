"""The displays, in a real IPython kernel."""

import json
import re
import sys
from html import unescape

import pytest
from corpus import ROOT, every_case
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager

import numex_dsl as numex
from numex_dsl import nodes

LOOP = '(apply (lam "loop" "n" (apply (var "loop") (var "n"))) (num 0))'


@pytest.fixture(scope="module")
def cell(tmp_path_factory):
    """Runs a cell, and gives what it displays by MIME type, or its traceback under "error"."""
    home = tmp_path_factory.mktemp("jupyter")
    (home / "numex").mkdir()
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    environment = {"PYTHONPATH": str(ROOT), "IPYTHONDIR": str(home / "ipython")}
    spec = {"argv": command, "env": environment, "language": "python", "display_name": "numex"}
    (home / "numex" / "kernel.json").write_text(json.dumps(spec))
    manager = KernelManager(
        kernel_name="numex",
        kernel_spec_manager=KernelSpecManager(kernel_dirs=[str(home)]),
        connection_file=str(home / "connection.json"),
    )
    manager.start_kernel(cwd=home)
    client = manager.client()

    def run(code):
        shown = {}

        def collect(message):
            shown.update(message["content"].get("data", {}))
            if message["msg_type"] == "error":
                traceback = "\n".join(message["content"]["traceback"])
                shown["error"] = re.sub(r"\x1b\[[\d;]*m", "", traceback)

        client.execute_interactive(code, output_hook=collect, timeout=120)
        return shown

    try:
        client.start_channels()
        client.wait_for_ready(timeout=120)
        assert run("import numex_dsl as numex") == {}
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def text_of(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", "", html)).split())


def runs_of(html):
    page = unescape(re.search(r'sandbox="allow-scripts" [^>]*srcdoc="([^"]*)"', html)[1])
    return json.loads(re.search(r'application/json">(.*)</script>', page)[1])["runs"]


def code_of(html):
    return text_of(re.search(r"<pre.*</pre>", html, re.DOTALL)[0])


def test_a_value_is_displayed_as_code_and_as_a_picture(cell):
    shown = cell('numex.eval_exp(numex.parse("(apair (neg (num 1)) (munit))"))')
    assert shown["text/plain"] == code_of(shown["text/html"]) == "(apair (num -1) (munit))"
    assert text_of(shown["text/html"].partition("</summary>")[2]) == "apairnum -1munit"


def test_a_large_value_is_cut_short(cell):
    shown = cell("numex.nodes.to_numex_list([numex.nodes.num(7)] * 50_000)")
    assert "Cut short: the whole tree has 100,001 nodes." in shown["text/html"]
    assert len(shown["text/html"]) < 20_000 and len(shown["text/plain"]) < 3000


def test_steps_are_displayed_without_being_used_up(cell):
    shown = cell('steps = numex.steps(numex.parse("(neg (neg (num 4)))")); steps')
    (run,) = runs_of(shown["text/html"])
    assert (len(run["steps"]), run["value"]) == (2, "(num 4)")
    shown = cell("next(steps)")
    assert shown["text/plain"] == "<step 1: The negation of 4 is -4.>"
    assert "→ (neg (num -4))" in text_of(shown["text/html"])


def test_steps_that_never_end_are_cut_short(cell):
    html = cell(f"numex.steps(numex.parse({LOOP!r}))")["text/html"]
    assert {(len(run["steps"]), run["stopped"]) for run in runs_of(html)} == {(1000, True)}


@every_case
def test_a_conformance_case_is_displayed_as_it_prints(case):
    program = numex.parse(case.text)
    assert code_of(program._repr_html_()) == str(program).replace("'()", "null")


def test_a_name_stays_text_in_every_display():
    name = "<script>&amp;"
    program = nodes.letrec(name, nodes.lam(name, name, nodes.var(name)), nodes.var(name))
    for displayed in (program, *numex.steps(program)):
        html = displayed._repr_html_()
        assert "<script" not in html
        assert name in text_of(html)
    html = numex.steps(program)._repr_html_()
    assert "<script" not in html and name in runs_of(html)[0]["steps"][0][1]


def test_a_tree_that_shares_its_parts_is_displayed_at_once():
    tree = nodes.num(1)
    for _ in range(20_000):
        tree = nodes.plus(tree, tree)
    assert "Cut short" in tree._repr_html_()


def test_the_decorator_takes_full_syntax_in_a_cell(cell):
    assert not cell(
        """
@numex.lam
def collatz(n: numex.Int) -> numex.Int:
    count = 0
    while n != 1:
        if n % 2 == 0:
            n //= 2
        else:
            n = 3 * n + 1
        count += 1
    return count

@numex.lam
def total(xs: numex.List[numex.Int]) -> numex.Int:
    match xs:
        case [first, *rest]:
            return first + total(rest)
        case _:
            return 0
"""
    )
    assert not cell(
        """
%env UNUSED=1
@numex.lam
def longest(xs: numex.List[numex.Int]) -> numex.Int:
    return total([collatz(x) for x in xs if 0 < x < 100])
"""
    ).get("error")
    assert cell("numex.evaluate(longest([27, 6, 500]))")["text/plain"] == "119"
    assert '(lam "total" "xs"' in code_of(cell("total([1])")["text/html"])
    assert "Call total with xs = [1]." in cell("numex.steps(total([1]))")["text/html"]
    shown = cell("numex.check(total)")
    assert "List[Int]" in text_of(shown["text/html"])


def test_a_function_that_is_defined_again_is_read_again(cell):
    for factor in (2, 3):
        body = f"return n * {factor} if n else 1"
        cell(f"@numex.lam\ndef scale(n: numex.Int) -> numex.Int:\n    {body}")
        assert cell("numex.evaluate(scale(5))")["text/plain"] == str(5 * factor)


def test_an_error_points_into_the_cell_that_built_the_tree(cell):
    cell("@numex.lam\ndef share(n: numex.Int) -> numex.Int:\n    return 12 // n")
    traceback = cell("numex.evaluate(share(0))")["error"]
    assert "    return 12 // n\n           ~~~^^~~" in traceback
    assert "numex_dsl" not in traceback


def test_a_page_written_from_a_cell_shows_that_cell(cell):
    cell("@numex.lam\ndef twice(n: numex.Int) -> numex.Int:\n    return n + n")
    shown = cell('numex.write_page(twice(2), "p.html"); "return n + n" in open("p.html").read()')
    assert shown["text/plain"] == "True"
