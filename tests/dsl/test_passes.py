"""Each pass of the decorator, alone."""

import textwrap

import pytest

import numex_dsl as numex
from numex_dsl.builders.terms import Name
from numex_dsl.core import nodes
from numex_dsl.python import ir
from numex_dsl.python.definitions import Definition
from numex_dsl.python.infer.settling import infer
from numex_dsl.python.lower.functions import lower
from numex_dsl.python.own.analysis import own
from numex_dsl.python.own.messages import OutOfDate
from numex_dsl.python.read.borrowing import borrowing, identity
from numex_dsl.python.tidy import tidy
from numex_dsl.types.vocabulary import BOOL, INT, FnType, ListType

NUMBERS = ListType(INT)


def read(function):
    return Definition(function, "decorated").read()


def forms(root, cls):
    return [node for node in ir.walk(root) if isinstance(node, cls)]


def test_read_gives_a_few_forms_and_folds_constants():
    def f(n):
        return n + 2 * 3

    (result,) = forms(read(f).body, ir.Return)[:1]
    assert str(result) == "Return\n  Op '+'\n    Get n\n    Const 6"


def test_read_gives_one_form_for_every_loop():
    def f(xs):
        while xs:
            xs = [x for x in xs if x]
        for _ in xs:
            pass

    assert len(forms(read(f).body, ir.Loop)) == 3


def test_read_keeps_a_refusal_for_later():
    def f(n):
        return n / 2

    (refused,) = forms(read(f).body, ir.Refused)
    assert refused.error.span.text == "n / 2"


@pytest.mark.parametrize(("kind", "result"), [(INT, INT), (BOOL, INT), (NUMBERS, NUMBERS)])
def test_infer_chooses_by_the_types_of_the_arguments(kind, result):
    assert infer(read(lambda a: a + a), "floor", [kind]).instances[0].result == result


def test_infer_prints_its_output():
    expected = """\
        def lambda {xs: List[Int]} -> Int
        Seq : ?
          Line : None
          Return : ?
            Primitive len(xs: seq[T], / -> int) : Int
              Get xs : List[Int]"""
    assert str(infer(read(lambda xs: len(xs)), "floor", [NUMBERS])) == textwrap.dedent(expected)


def test_infer_indexes_only_a_list_that_is_indexed_often():
    def f(walked, indexed):
        return [indexed[i] for i in walked]

    top = infer(read(f), "floor", [NUMBERS, NUMBERS]).instances[0]
    assert [kind.is_indexed for kind in top.inputs.values()] == [False, True]


def push(stack, other, x):
    stack.append(x + len(other))


def test_own_hands_back_only_what_a_helper_changes():
    def f(xs, ys):
        push(xs, ys, 1)
        return xs

    program = infer(read(f), "floor", [NUMBERS, NUMBERS])
    own(program.instances)
    assert [repr(each.handed_back) for each in program.instances] == ["[xs]", "[stack]"]


def test_own_refuses_a_name_that_would_miss_a_change():
    def f(xs):
        ys = xs
        ys.append(1)
        return xs

    with pytest.raises(OutOfDate) as caught:
        own(infer(read(f), "floor", [NUMBERS]).instances)
    assert caught.value.refusal.message.startswith("xs may share a list, set or dict with ys")


def test_borrowing_reads_a_row_as_a_part_of_its_table():
    def f(table):
        row = table[0]
        return row

    function = read(f)
    (assignment,) = forms(function.body, ir.Set)
    result = forms(borrowing(function, {identity(assignment.variable)}), ir.Return)[0]
    assert str(result.value) == "Op 'indexing'\n  Get table\n  Get index"


def test_lower_gives_a_tree_for_each_function():
    def square(n):
        return n * n

    program = infer(read(lambda n: square(n) + square(n + 1)), "floor", [INT])
    own(program.instances)
    trees = lower(program.instances, FnType((INT,), INT), Name("top"))
    assert [name.text for name in trees.by_name] == ["top", "square"]


def test_tidy_removes_a_binding_that_is_only_returned():
    n, result = Name("n"), Name("result")
    value = nodes.Neg(nodes.Var(n))
    detour = nodes.Lam(None, n, nodes.With(result, value, nodes.Var(result)))
    assert tidy(detour, None, set()).body is value


def test_a_function_that_is_only_a_loop_calls_itself():
    @numex.lam
    def down(n: int) -> int:
        while n != 0:
            n -= 1
        return n

    assert numex.tree(down) == numex.parse(
        """(lam "down" "n"
             (ifnzero (var "n")
               (with "n" (minus (var "n") (num 1)) (apply (var "down") (var "n")))
               (var "n")))"""
    )
