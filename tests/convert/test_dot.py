import subprocess
from xml.etree import ElementTree

import pytest

import numex_dsl as numex
from numex_dsl import nodes
from numex_dsl.convert.to_dot import to_dot


@pytest.fixture
def drawn(installed):
    """Gives the texts that Graphviz draws in boxes, from left to right, and those on edges."""

    def draw(node):
        command, text = [installed("dot"), "-Tsvg"], to_dot(node).encode()
        svg = subprocess.run(command, input=text, capture_output=True, check=True, timeout=60)
        assert svg.stderr == b""
        picture = ElementTree.fromstring(svg.stdout)
        boxes = picture.findall(".//*[@class='node']/{*}text")
        boxes.sort(key=lambda text: float(text.get("x")))
        edges = picture.findall(".//*[@class='edge']/{*}text")
        return [text.text for text in boxes], [text.text for text in edges]

    return draw


def test_operands_are_drawn_from_left_to_right(drawn):
    tree = numex.parse('(minus (num 10) (var "x"))')
    assert drawn(tree) == (["num 10", "minus", 'var "x"'], [])


def test_a_binding_of_letrec_labels_its_edge(drawn):
    boxes, edges = drawn(numex.parse('(letrec "a" (num 1) "b" (lam null "x" (munit)) (bool #t))'))
    assert edges == ['"a"', '"b"']
    assert sorted(boxes) == ["bool #t", 'lam null "x"', "letrec", "munit", "num 1"]


@pytest.mark.parametrize("name", ['"]; evil [label="', "\\N\\l\\", "&lt;<b>", "a\nb\0", "نام"])
def test_a_name_stays_text(drawn, name):
    assert drawn(nodes.var(name)) == ([str(nodes.var(name))[1:-1]], [])


def test_an_operand_that_is_no_expression_has_its_own_box(drawn):
    assert drawn(nodes.plus(1, nodes.num(2)))[0] == ["1", "plus", "num 2"]


def test_a_shared_part_is_drawn_wherever_it_is_used(drawn):
    one = nodes.num(1)
    assert drawn(nodes.plus(one, one))[0] == ["num 1", "plus", "num 1"]


def test_a_deep_tree_is_written_without_recursion():
    tree = nodes.num(0)
    for _ in range(5000):
        tree = nodes.neg(tree)
    assert to_dot(tree).count("->") == 5000


def test_a_tree_too_large_to_draw_is_refused():
    tree = nodes.num(1)
    for _ in range(60):
        tree = nodes.plus(tree, tree)
    with pytest.raises(numex.NumexError, match="more than 100,000 nodes is too large to draw"):
        to_dot(tree)
