"""The quick methods give just what the library's definitions give on the machine."""

import dataclasses
import gc
import itertools
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pytest
from engine.test_agreement import everything_about
from library.histories import less_number, list_history, table_history

import numex_dsl as numex
from numex_dsl import Int, Limits, NumexError, evaluate, parse
from numex_dsl.builders.lifting import lift
from numex_dsl.builders.linking import link
from numex_dsl.core import nodes
from numex_dsl.core.macros import from_numex_list
from numex_dsl.core.remarks import Raising, native_name
from numex_dsl.core.spans import Source, Span
from numex_dsl.core.tree import Node, distinct_nodes, fold
from numex_dsl.engine.bytecode.jumps import MAX_LOOPS
from numex_dsl.engine.ir import lowering
from numex_dsl.engine.quick import CHANGERS, GIVE_INTEGERS, MAKERS, METHODS, READERS, versions
from numex_dsl.engine.quick.indexed import ListVersion
from numex_dsl.library import bits, indexed, numbers, prelude, tables
from numex_dsl.library.rows import dicts, indexing, sets

pytestmark = pytest.mark.filterwarnings("error")  # Python must not warn about generated code.

LIBRARY = vars(bits) | vars(indexed) | vars(tables) | vars(prelude)
LIBRARY |= {"less": less_number, "zipped": prelude.zip, "picked": indexing.picked}
LIBRARY |= {"power_by_squaring": numbers.power_by_squaring, "keys": dicts.keys}
LIBRARY |= {"set_of": sets.set_of}
A = "(apply (apply (var 'with_last') (apply (var 'indexed') (apair (num 1) (munit)))) (num 2))"
T = "(apply (apply (var 'table') (var 'less')) (apair (apair (num 5) (num 6)) (munit)))"


def program(text):
    """Its free names are the library's. `a` is the indexed list [1, 2] and `t` is {5: 6}."""
    text = f"(with 'a' {A} (with 't' {T} {text}))".replace("'", '"')

    def resolve(node, parts):
        if isinstance(node, nodes.Var) and node.s in LIBRARY:
            return dataclasses.replace(lift(LIBRARY[node.s]).node, span=node.span)
        return node.rebuilt(parts)

    return link(fold(parse(text), resolve))


def applied(name, *arguments):
    text = f"(var '{name}')"
    for argument in arguments:
        text = f"(apply {text} {argument})"
    return text


def check_agreement(tree):
    expected = everything_about(tree, "machine", Limits())
    assert everything_about(tree, "compiled", Limits()) == expected
    return expected


def test_each_method_has_a_library_function():
    for name in METHODS:
        marks = {native_name(node) for node in distinct_nodes(numex.tree(LIBRARY[name]))}
        assert name in marks
        call = applied(name, *["(munit)"] * METHODS[name].__code__.co_argcount)
        assert f"quick_{name}(" in numex.generated_python(program(call))


@pytest.mark.parametrize("fuel", [1, 32])
@pytest.mark.parametrize("make", [list_history, table_history])
def test_every_version_is_the_definitions(make, fuel, monkeypatch):
    monkeypatch.setattr(versions, "_LEAST_FUEL", fuel)
    for seed in range(20, 26):
        history = make(seed, 90)
        assert from_numex_list(numex.eval_exp(history.observations()), None) == history.expected()
        tree = history.structures()
        assert numex.eval_exp(tree) == numex.eval_exp(tree, limits=Limits(steps=10**9))


@pytest.mark.parametrize(
    "use",
    [
        "X",
        "(record (key 'k' (queue X (queue X (munit)))) (munit))",
        "(apair (key 'k' X) X)",
        "(2nd (2nd X))",
        "(apair (ismunit X) (isnumexlist (apair (num 1) X)))",
        "(iseq X (num 1))",
        "(iseq X (apair (num 1) (num 2)))",
        "(iseq X X)",
        "(neg X)",
        "(plus (num 1) (apair X (munit)))",
        "(value 'k' X)",
        "(apply X (num 1))",
        "(with 'x' X (lam null 'y' (var 'x')))",
        "(with 'x' X (neg (lam null 'y' (var 'x'))))",
    ],
)
def test_a_stand_in_is_never_seen(use):
    for whole in "(var 'a')", "(var 't')":
        for part in whole, f"(2nd {whole})":
            assert check_agreement(program(use.replace("X", part)))


def test_a_payload_has_no_stand_in():
    span = Span(Source("mine.py", ""), 0, 0, Raising(ValueError, lambda value: (value,)))
    tree = nodes.With("message", program("(var 'a')"), parse("(1st (munit))"), span=span)
    with pytest.raises(ValueError) as caught:
        numex.eval_exp(tree)
    assert caught.value.args == ((2, (1, ((2, (None, None)), None))),)


def test_the_machine_can_take_a_stand_in_apart(monkeypatch):
    give_to = evaluate(program("(lam null 'f' (apply (var 'f') (var 'a')))"))
    monkeypatch.setattr(lowering, "MAX_NODES", 0)
    assert give_to(parse('(lam null "x" (1st (2nd (var "x"))))')) == 1


ODD = ["(var 'a')", "(var 't')", "(apair (num 0) (munit))", "(num -1)", "(num 2)", "(bool #t)"]
ODD += ["(apair (num 1) (apair (num 7) (apair (munit) (munit))))"]  # [7], written out.


# test_quick_lists.py tries the others.
ON_STRUCTURES = GIVE_INTEGERS | {*MAKERS, *CHANGERS, *READERS} - {"picked"}


@pytest.mark.parametrize("name", sorted(ON_STRUCTURES))
def test_odd_arguments_give_the_definitions_value_or_error(name):
    count = METHODS[name].__code__.co_argcount
    choices = [ODD[3:6]] * count if name in GIVE_INTEGERS else [ODD, ODD[3:6], ODD[:1]][:count]
    if METHODS[name].__code__.co_varnames[0] == "less":
        choices = [["(var 'less')"], ODD, ["(num 5)", "(num 9)"], ODD[:1]][:count]
    for arguments in itertools.product(*choices):
        assert check_agreement(program(applied(name, *arguments)))


def test_keys_that_python_confuses_stay_apart():
    rank = "(lam null 'k' (cnd (iseq (var 'k') (bool #t)) (num -1) (var 'k')))"
    less = f"(lam null 'x' (lam null 'y' (isls (apply {rank} (var 'x')) (apply {rank} (var 'y')))))"
    pairs = "(apair (apair (num 1) (num 5)) (apair (apair (bool #t) (num 6)) (munit)))"
    assert check_agreement(program(applied("table", less, pairs))).e1 == nodes.Num(2)


class Point(numex.Record):
    x: Int
    y: Int


def test_a_key_may_be_a_record_or_a_long_list():
    @numex.lam
    def less_point(a: Point, b: Point) -> numex.Bool:
        return a.x < b.x or a.x == b.x and a.y < b.y

    pairs = [(Point(x=i % 3, y=i % 2), i) for i in range(9)]
    assert check_agreement(numex.tree(tables.table(less_point, pairs))).e1 == nodes.Num(6)
    key = numex.range(200_000)
    t = tables.table(lambda a, b: numex.length(a) < numex.length(b), [(key, 7)])
    assert evaluate(tables.look_up(lambda a, b: numex.length(a) < numex.length(b), t, key)) == [7]


K_IN_RANGE = [
    "(andalso (ifleq (num 0) (var 'k') (bool #t) (bool #f)) (isls (var 'k') (1st (var 'a'))))",
    "(ifleq (num 0) (var 'k') (ifleq (1st (var 'a')) (var 'k') (bool #f) (bool #t)) (bool #f))",
    "(neg (orelse (isls (var 'k') (num 0)) (neg (isgt (1st (var 'a')) (var 'k')))))",
]
OTHER_TESTS = [
    "(isls (num 0) (var 'k'))",
    "(isls (var 'k') (1st (var 't')))",
    "(ifleq (1st (var 'a')) (var 'k') (bool #t) (bool #f))",
]


@pytest.mark.parametrize("test", K_IN_RANGE + OTHER_TESTS)
def test_an_index_is_checked_only_if_the_quick_way_gives_up(test):
    for call in (
        ("item_at", "(var 'a')", "(var 'k')"),
        ("with_item", "(var 'a')", "(var 'k')", "(num 9)"),
    ):
        body = f"(lam null 'k' (cnd {test} {applied(*call)} (1st (munit))))"
        for k in "(num -1)", "(num 0)", "(num 1)", "(num 2)", "(bool #t)":
            assert check_agreement(program(f"(apply {body} {k})"))
        code = numex.generated_python(program(body)).rpartition("def function")[2]
        assert code.splitlines()[1].strip() == "try:" or test in OTHER_TESTS


def test_a_quick_call_may_stand_in_many_loops():
    for depth in MAX_LOOPS, MAX_LOOPS + 1:
        call = applied("item_at", "(var 'a')", "(var 'k')")
        text = f"(cnd {K_IN_RANGE[0]} {call} (1st (munit)))"
        for _ in range(depth):
            again = "(apply (var 'loop') (num 0))"
            text = f"(neg (apply (lam 'loop' 'k' (ifnzero (var 'k') {again} {text})) (num 1)))"
        assert check_agreement(program(text)) == nodes.Num((-1) ** depth)


def is_quick(tree):
    return "quick_" in numex.generated_python(tree)


def test_the_mark_survives_and_cannot_be_forged():
    @numex.lam
    def bit_and(a: Int, b: Int) -> Int:
        return a + b

    both = numex.tree((bit_and(6, 3), bits.bit_and(6, 3)))
    for tree in both, pickle.loads(pickle.dumps(both)), numex.compute_free_vars(both):
        assert is_quick(tree) and evaluate(tree) == (9, 2)
    assert not is_quick(bit_and(6, 3))

    def start_at_ten(node, parts):
        return node.rebuilt([10] if node == nodes.Num(0) else parts)

    assert evaluate(fold(numex.tree(bits.bit_count(7)), start_at_ten)) == 13


def test_limits_count_the_steps_of_the_definition():
    tree = program(applied("with_item", "(var 'a')", "(num 1)", "(num 9)"))
    endings = set()
    for limits in [Limits(steps=n) for n in range(1, 90, 4)] + [Limits(depth=n) for n in (1, 2, 3)]:
        expected = everything_about(tree, "machine", limits)
        assert everything_about(tree, "compiled", limits) == expected
        endings.add(isinstance(expected, Node))
    assert endings == {True, False}


@pytest.mark.parametrize("huge", [indexed.filled(10**30, 0), bits.shift_left(1, 10**30)])
def test_what_cannot_fit_in_memory_is_a_limit_error(huge):
    with pytest.raises(NumexError, match="out of memory"):
        evaluate(huge)


@numex.lam
def scribble(a: Any, t: Any, n: Int, x: Int) -> numex.Pair[Any, Any]:
    if n == 0:
        return a, t
    indexed.with_item(a, 0, -1)  # A version that is thrown away.
    a = indexed.with_item(a, n % 50, indexed.item_at(a, n % 50) + x)
    return scribble(a, tables.with_entry(less_number, t, n % 50, x), n - 1, x)


def test_threads_may_share_a_function_that_holds_versions():
    @numex.lam
    def make(size: Int) -> numex.Fn[[Int], numex.List[Int]]:
        old, empty = indexed.filled(size, 0), tables.table(less_number, [])
        new, t = scribble(old, empty, 10, 1)

        def use(x: Int) -> numex.List[Int]:
            a, _ = scribble(old, empty, 200, x)
            b, u = scribble(new, t, 200, x)
            sums = [numex.sum(indexed.elements(a)), numex.sum(indexed.elements(b))]
            return sums + [numex.fst(u), numex.length(tables.entries(t))]

        return use

    use, interval = evaluate(make(50)), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            results = list(pool.map(use, range(60)))
    finally:
        sys.setswitchinterval(interval)
    assert results == [[200 * x, 200 * x + 10, 50, 10] for x in range(60)]


def count_versions():
    return sum(isinstance(each, versions.Version) for each in gc.get_objects())


def test_an_old_version_keeps_few_others_alive():
    @numex.lam
    def keep_first(n: Int) -> numex.Fn[[Int], Any]:
        a, t = indexed.filled(50, 0), tables.table(less_number, [])
        scribble(a, t, n, 1)
        return lambda i: (indexed.item_at(a, i), tables.entries(t))

    gc.collect()
    before = count_versions()
    first = evaluate(keep_first(20_000))
    assert count_versions() - before < 1000
    assert first(3) == (0, [])


@numex.lam
def by_turns(first: Any, a: Any, n: Int) -> Any:
    return by_turns(first, indexed.with_item(a, n, indexed.item_at(first, n)), n - 1) if n else a


@numex.lam
def from_one(first: Any, a: Any, n: Int) -> Any:
    return from_one(first, indexed.with_item(first, n, 1), n - 1) if n else a


@numex.lam
def rotating(first: Any, a: Any, n: Int) -> Any:
    return rotating(first, indexed.with_first(indexed.without_last(a), n), n - 1) if n else a


@numex.lam
def queueing(first: Any, a: Any, n: Int) -> Any:
    return queueing(first, indexed.with_last(indexed.without_first(a), n), n - 1) if n else a


@pytest.mark.parametrize("run", [by_turns, from_one, rotating, queueing], ids=lambda f: f.__name__)
def test_the_work_stays_in_proportion_to_the_changes(run, monkeypatch):
    """Counts each element that is copied, and each change that is undone."""
    work = []

    def counted(method, cost):
        return lambda self: (work.append(cost(self)), method(self))[1]

    def distance(version):
        return 0 if version.items else 1 + distance(version.neighbour)

    monkeypatch.setattr(ListVersion, "copied", counted(ListVersion.copied, lambda v: len(v.items)))
    monkeypatch.setattr(ListVersion, "_fetch_items", counted(ListVersion._fetch_items, distance))

    assert (
        evaluate(numex.let(indexed.filled(5000, 0), lambda a: numex.fst(run(a, a, 4999)))) == 5000
    )
    assert 0 < sum(work) < 30 * 5000
