"""The native engine's quick methods give just what the library's definitions give."""

import itertools
import random
from collections import deque

import pytest
from engine.test_agreement import everything_about
from engine.test_in_place import Writer, bump
from engine.test_native import EDGES, rounds
from engine.test_quick import K_IN_RANGE, ODD, OTHER_TESTS, applied, program
from library.histories import list_history, table_history

import numex_dsl as numex
from numex_dsl import Limits, native_fallback
from numex_dsl.core import nodes
from numex_dsl.core.macros import from_numex_list
from numex_dsl.engine import quick
from numex_dsl.engine.native.methods import METHODS, WITHOUT_ORDER
from numex_dsl.engine.run import call, generated_wat, run_to_value

pytestmark = pytest.mark.usefixtures("tiny_heap")


def agrees_by_itself(tree):
    assert everything_about(tree, "native", Limits()) == everything_about(tree, "machine", Limits())
    return native_fallback() is None


@rounds(2, 20)
@pytest.mark.parametrize("make", [list_history, table_history])
def test_every_version_has_what_python_has(make, seeds):
    for seed in seeds:
        history = make(seed, 90)
        result = numex.eval_exp(history.observations(), engine="native")
        assert (from_numex_list(result, None), native_fallback()) == (history.expected(), None)


@rounds(12, 150)
def test_a_change_in_place_is_never_seen(seeds):
    class Listing(Writer):
        def program(self):
            show = "entries" if self.is_table else "elements"
            new = self.structure(["old"], self.rng.randint(1, 3))
            old = applied(show, "(var 'old')") if self.rng.random() < 0.3 else "(munit)"
            return program(f"(with 'old' {self.fresh()} (apair {applied(show, new)} {old}))")

    assert sum(agrees_by_itself(Listing(seed).program()) for seed in seeds) > len(seeds) * 0.7


def changed_in_place(moves: list[int]) -> tuple[list[int], list[tuple[int, int]]]:
    xs, counts = deque([0]), {0: 0}
    for move in moves:
        if move % 7 < 2:
            xs.append(move)
        elif move % 7 < 4:
            xs.appendleft(move)
        elif xs and move % 7 == 4:
            counts.pop(xs.pop() % 50, 0)
        elif xs and move % 7 == 5:
            counts[xs.popleft() % 50] = move
        elif xs:
            xs[-1 - move % len(xs)] += counts.get(move % 50, 1)
    return list(xs), list(counts.items())


def going_back(moves: list[int]) -> tuple[list[int], list[tuple[int, int]]]:
    lists, tables = [[0]], [{0: 0}]
    for move in moves:
        old = move % len(lists) if move % 5 == 0 else -1
        xs, table = lists[old].copy(), tables[old].copy()
        xs[move % len(xs)] = move
        xs.insert(0 if move % 2 else len(xs), table.pop(move % 13, 7))
        table[move % 17] = xs[move // 2 % len(xs)]
        lists.append(xs)
        tables.append(table)
    return [x for xs in lists for x in xs], [pair for table in tables for pair in table.items()]


@rounds(2, 20)
@pytest.mark.parametrize("plain", [changed_in_place, going_back])
def test_long_histories_that_use_up_the_room_and_the_fuel(plain, seeds):
    function = numex.evaluate(numex.lam(plain), engine="native")
    for seed in seeds:
        moves = random.Random(seed).choices(
            range(1000), k=400 if plain is changed_in_place else 120
        )
        assert (function(moves), native_fallback()) == (plain(moves), None)


@pytest.mark.parametrize("name", sorted(quick.GIVE_INTEGERS & {*METHODS}))
def test_operations_on_bits(name):
    method = quick.METHODS[name]  # Other tests hold it to the definition.
    function = run_to_value(program(f"(var '{name}')"), "native")
    choices = [[*EDGES, -6], [0, 1, 31, 63, 64, 200] if "shift" in name else EDGES]
    for arguments in itertools.product(*choices[: method.__code__.co_argcount]):
        expected = method(*arguments)
        assert call(function, arguments, "native", Limits(), None) == expected
        assert (
            not native_fallback()
            or max(map(abs, [expected, *arguments])) >= 2**62
            or (name == "shift_left" and arguments[1] >= 64)
        )


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(METHODS))
def test_odd_arguments_give_the_definitions_value_or_error(name):
    count = quick.METHODS[name].__code__.co_argcount
    choices = (
        [ODD[3:6]] * count if name in quick.GIVE_INTEGERS else [ODD, ODD[3:6], ODD[:1]][:count]
    )
    if name in WITHOUT_ORDER:
        choices = [["(var 'less')"], ODD, ["(num 5)", "(num 9)"], ODD[:1]][:count]
    for arguments in itertools.product(*choices):
        text = applied(name, *arguments)
        for use in text, f"(1st {text})":  # A whole list or table always makes it give up.
            agrees_by_itself(program(use))


@pytest.mark.parametrize(
    "use", ["X", "(2nd X)", "(isnumexlist X)", "(iseq X (apair (num 1) (num 2)))", "(neg X)"]
)
def test_a_version_is_never_seen(use):
    for whole in "(var 'a')", "(var 't')":
        assert not agrees_by_itself(program(use.replace("X", f"(2nd {whole})")))


@pytest.mark.parametrize("test", K_IN_RANGE[:1] + OTHER_TESTS)
def test_only_a_test_of_the_index_is_left_out(test):
    item = applied("item_at", "(var 'a')", "(var 'k')")
    tree = program(f"(lam null 'k' (cnd {test} {item} (1st (munit))))")
    functions = {engine: numex.evaluate(tree, engine=engine) for engine in ("native", "machine")}
    for k in -1, 0, 1, 2:
        endings = set()
        for function in functions.values():
            try:
                endings.add(function(nodes.Num(k)))
            except numex.NumexError as failure:
                endings.add(failure.message)
        assert len(endings) == 1


@pytest.mark.parametrize("index", [-4, -3, -1, 0, 2, 3])
def test_an_index_counts_from_the_end_or_fails(index):
    assert agrees_by_itself(numex.tree(bump(3, index))) == (index in (-1, 0, 2))


def test_a_record_is_a_key_whatever_its_order_and_its_hidden_fields():
    def record(*fields):
        text = "(munit)"
        for name, number in reversed(fields):
            text = f"(record (key '{name}' (num {number})) {text})"
        return f"(apair {text} (munit))"

    def rank(name):
        return f"(plus (mult (num 9) (value 'x' (var '{name}'))) (value 'y' (var '{name}')))"

    less = f"(lam null 'p' (lam null 'q' (isls {rank('p')} {rank('q')})))"
    entries = "(munit)"
    for x, y in itertools.product(range(4), repeat=2):
        for fields in [("x", x), ("y", y)], [("y", y), ("x", x)], [("x", x), ("y", y), ("x", 8)]:
            entries = f"(apair {record(*fields)} {entries})"
    tree = program(f"(1st {applied('table', less, entries)})")
    assert agrees_by_itself(tree) and numex.evaluate(tree, engine="native") == 16


def in_orders(rows: list[tuple[int, int, int]]) -> list[list[tuple[int, int, int]]]:
    return [
        sorted(rows),
        sorted(rows, reverse=True),
        sorted(rows, key=lambda row: row[1]),
        sorted(rows, key=lambda row: row[2], reverse=True),
        sorted(rows, key=lambda row: (row[1], -row[0])),
    ]


def test_sorting_keeps_the_order_of_equal_elements():
    decorated, rng = numex.lam(in_orders), random.Random(0)
    code = generated_wat(numex.tree(decorated))
    assert "call $sorted" in code and "$merge" not in code
    function = numex.evaluate(decorated, engine="native")
    for length in [*range(20), 63, 64, 65, 200]:
        rows = [tuple(rng.choices([-(2**61), -1, 0, 1, 2**61], k=3)) for _ in range(length)]
        assert (function(rows), native_fallback()) == (in_orders(rows), None)


@pytest.mark.parametrize("count", [-1, 0, 1, 2, 3, 9])
def test_a_sort_of_odd_lists_gives_the_definitions_value_or_error(count):
    for last in "(munit)", "(num 0)", "(apair (apair (bool #t) (num 0)) (munit))":
        xs = f"(apair (apair (num 5) (num 0)) (apair (apair (num 4) (num 0)) {last}))"
        alone = agrees_by_itself(program(applied("sort_ranked", f"(num {count})", xs)))
        assert alone == (last == "(munit)" or count <= 2)
