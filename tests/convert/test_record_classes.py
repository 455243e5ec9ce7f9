"""Records that hold themselves come back as classes."""

from __future__ import annotations

import pytest

import numex_dsl as numex

pytestmark = pytest.mark.filterwarnings("error::numex_dsl.NumexWarning")


class Tree(numex.Record):
    key: int
    left: Tree | None
    right: Tree | None


@numex.lam
def insert(t: Tree | None, key: int) -> Tree:
    if t is None:
        return Tree(key=key, left=None, right=None)
    if key < t.key:
        return Tree(key=t.key, left=insert(t.left, key), right=t.right)
    return Tree(key=t.key, left=t.left, right=insert(t.right, key))


@numex.lam
def size(t: Tree | None) -> int:
    return 0 if t is None else 1 + size(t.left) + size(t.right)


@numex.lam
def root(t: Tree) -> int:
    return t.key


class Folder(numex.Record):
    files: int
    inside: list[Folder]


@numex.lam
def files(folder: Folder) -> int:
    return folder.files + sum(files(inner) for inner in folder.inside)


class Literal(numex.Record):
    value: int


class Negated(numex.Record):
    operand: Literal | Negated


@numex.lam
def value_of(e: Literal | Negated) -> int:
    match e:
        case Literal(value=value):
            return value
        case Negated(operand=operand):
            return -value_of(operand)


PROGRAMS = {
    "tree": lambda: insert(insert(insert(None, 2), 1), 3),
    "size": lambda: size(insert(insert(None, 2), 1)),
    "field_never_read": lambda: root(Tree(key=1, left=None, right=None)),
    "through_a_list": lambda: files(Folder(files=1, inside=[Folder(files=2, inside=[])])),
    "union": lambda: value_of(Negated(operand=Negated(operand=Literal(value=3)))),
    "case_never_built": lambda: value_of(Literal(value=3)),
}


def through_text(program):
    return numex.parse(numex.to_racket(program))


def test_a_search_tree_reads_as_python(load):
    text = numex.to_python(insert)
    assert (
        "class Tree(numex.Record):\n    key: Int\n    left: Tree | None\n    right: Tree | None\n"
    ) in text
    assert "def insert(t: Tree | None, key: Int) -> Tree:\n" in text
    again = load(text)["program"]
    assert repr(numex.evaluate(again(again(None, 2), 1))) == repr(
        numex.evaluate(insert(insert(None, 2), 1))
    )


@pytest.mark.parametrize("route", [lambda program: program, through_text], ids=["direct", "text"])
@pytest.mark.parametrize("name", PROGRAMS)
def test_the_value_is_kept(name, route, load):
    program = route(PROGRAMS[name]())
    text = numex.to_python(program)
    assert "nodes." not in text
    assert numex.eval_exp(load(text)["program"]) == numex.eval_exp(program)


def test_the_classes_pass_mypy(assert_pass_mypy):
    assert_pass_mypy({name: numex.to_python(make()) for name, make in PROGRAMS.items()})


def chain(link):
    """A chain of two records, whose field `link` holds the rest."""
    return numex.parse(f"""
        (with "chain"
          (lam "chain" "n"
            (ifnzero (var "n")
              (record (key "n" (var "n"))
                (record (key {link} (apply (var "chain") (minus (var "n") (num 1)))) (munit)))
              (munit)))
          (apply (var "chain") (num 2)))""")


@pytest.mark.parametrize("link", ['"rest"', '"Node"', '"self"', '"numex"', '"mro"'])
def test_a_field_keeps_its_name(link, load):
    text = numex.to_python(chain(link))
    assert "(numex.Record):" in text
    assert numex.eval_exp(load(text)["program"]) == numex.eval_exp(chain(link))


@pytest.mark.parametrize("link", ['"the rest"', '"class"', '"Int"', '"x\\nexit(1)"'])
def test_a_field_that_no_class_can_have_is_explained(link, load):
    text = numex.to_python(chain(link))
    assert "because the name of a field cannot be" in text
    assert load(text)["program"] == chain(link)


def test_fields_in_two_orders_stay_in_them(load):
    program = numex.nodes.cnd(
        numex.nodes.bool_(False),
        chain('"rest"'),
        numex.parse('(record (key "rest" (munit)) (record (key "n" (num 7)) (munit)))'),
    )
    assert numex.eval_exp(load(numex.to_python(program))["program"]) == numex.eval_exp(program)
