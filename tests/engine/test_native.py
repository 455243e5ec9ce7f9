"""The native engine gives what the machine gives, and mostly without the bytecode engine's help."""

import itertools
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from corpus import CASES, ROOT, WORKLOADS, outcome
from engine.samples import FOREVER, LIST, NESTED, TAIL, sized
from engine.tangled import tangled_program
from engine.test_agreement import ENOUGH, any_program, everything_about
from engine.wild import wild_program
from hypothesis import given, settings

import numex_dsl as numex
from numex_dsl import Limits, native_fallback, parse
from numex_dsl import nodes as n
from numex_dsl.cli.main import main
from numex_dsl.core.packed import chained, halves
from numex_dsl.core.tree import Node
from numex_dsl.engine.native import assembly, execution, sandbox
from numex_dsl.engine.native.giving_up import EXITS
from numex_dsl.engine.run import call, generated_wat, run_to_tree, run_to_value

IDENTITY = parse('(lam null "x" (var "x"))')


def natively(program):
    value = run_to_value(program, "native")
    assert native_fallback() is None
    return value


def call_natively(function, *arguments):
    value = call(function, arguments, "native", Limits(), None)
    assert native_fallback() is None
    return value


def agrees_by_itself(program, limits=ENOUGH):
    """Checks the ending, and says whether the native engine found it without help."""
    expected = everything_about(program, "machine", limits)
    assert everything_about(program, "native", limits) == expected
    if isinstance(expected, Node) or expected[0] != "limit":
        assert everything_about(program, "native", Limits()) == expected
    return native_fallback() is None


def rounds(quick, slow):
    slowly = pytest.param(range(quick, slow), id="slow", marks=pytest.mark.slow)
    return pytest.mark.parametrize("seeds", [pytest.param(range(quick), id="quick"), slowly])


# The same answers.


def test_the_corpus_holds_with_a_tiny_heap(tiny_heap):
    helped = []
    for case in CASES:
        assert outcome(numex.eval_exp, parse(case.text), engine="native") == case.expected
        if native_fallback() and not case.expected.startswith("error"):
            helped.append(case.title)
    assert len(helped) <= 4, helped  # Three have huge integers, and one gives a closure.


@rounds(25, 300)
def test_wild_programs(seeds, tiny_heap):
    programs = [p for p in map(wild_program, seeds) if isinstance(p, Node)]
    assert sum(map(agrees_by_itself, programs)) > len(programs) / 5  # Many fail, on purpose.
    for seed, program in enumerate(programs[::4]):
        agrees_by_itself(program, Limits(steps=1 + seed % 40, depth=1 + seed % 4, integer_bits=9))


@rounds(8, 80)
def test_tangled_loops(seeds, tiny_heap):
    assert sum(agrees_by_itself(tangled_program(seed)) for seed in seeds) > len(seeds) * 0.6


@pytest.mark.parametrize("count", [15, pytest.param(200, marks=pytest.mark.slow)])
def test_generated_and_ill_typed_programs(count, tiny_heap):
    unhelped = []
    settings(max_examples=count)(
        given(any_program)(lambda p: unhelped.append(agrees_by_itself(p)))
    )()
    assert sum(unhelped) > len(unhelped) / 4  # Half of them are ill typed.


@pytest.mark.parametrize("path", WORKLOADS, ids=lambda path: path.stem)
def test_the_workloads_need_no_help(path):
    text = path.read_text()
    assert f";=> (num {natively(parse(text))})" in text


EDGES = [0, -1, 3, 2**32, 2**62 - 1, -(2**62), 2**62, 2**63 - 1, -(2**63)]


def bare(number):
    """A number that is known to be one, but is no constant."""
    return n.plus(n.num(number), n.num(0))


@pytest.mark.slow
@pytest.mark.parametrize("form", [n.plus, n.minus, n.mult, n.div, n.isls, n.iseq])
def test_arithmetic_at_the_edges_of_a_word(form):
    def in_a_pair(number):
        return n.first(n.apair(bare(number), n.munit()))

    for a, b in itertools.product(EDGES, repeat=2):
        for left, right in (bare, bare), (bare, n.num), (n.num, in_a_pair), (in_a_pair, in_a_pair):
            program = form(left(a), right(b))
            assert everything_about(program, "native", Limits()) == everything_about(
                program, "machine", Limits()
            )


def test_a_known_integer_has_all_64_bits():
    assert natively(n.plus(bare(2**63 - 2), bare(1))) == 2**63 - 1
    assert natively(n.mult(bare(-(2**32)), bare(2**31))) == -(2**63)
    assert run_to_value(n.neg(bare(-(2**63))), "native") == 2**63
    assert run_to_value(n.apair(bare(2**62), n.munit()), "native") == (2**62, None)


def test_queues_that_are_half_way_through_a_rotation(tiny_heap):
    add = natively(parse('(lam null "x" (lam null "q" (enqueue (var "x") (var "q"))))'))
    for length in 1, 2, 5, 9, 12:
        queue = n.munit()
        for i in range(length):
            queue = n.queue(bare(i), queue)
        for shortened in queue, n.dequeue(n.enqueue(n.num(length), queue)):
            assert agrees_by_itself(shortened)
        assert call_natively(add, -1, natively(queue)).oldest_first() == [*range(length), -1]


# Giving up.


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("(mult (num 4294967296) (num 4294967296))", EXITS["overflow"]),
        ("(div (num 1) (num 0))", EXITS["error"]),
        (FOREVER, EXITS["limit"]),
        ('(apair (lam null "x" (var "x")) (munit))', "the value holds a function"),
    ],
)
def test_it_says_why_it_gave_up(text, reason):
    assert not agrees_by_itself(parse(text), Limits(steps=100))
    assert native_fallback() == reason
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(native_fallback).result() is None
    assert natively(bare(1)) == 1


def test_a_long_program_is_left_to_the_bytecode_engine(monkeypatch):
    monkeypatch.setattr(assembly, "MAX_LINES", 5)
    assert run_to_value(sized(NESTED["a known function"], 3), "native") == 3
    assert native_fallback() == "it needs more than 5 lines of WebAssembly"
    assert generated_wat(sized(LIST, 3)).startswith(";; This program runs on the compiled engine")


def test_an_error_comes_before_an_argument_that_never_ends():
    fails = '(1st (apair (lam null "x" (1st (var "x"))) (munit)))'
    program = parse(f"(neg (apply (apply {fails} (num 1)) {FOREVER}))")
    assert outcome(run_to_tree, program, "native") == "error type"


def test_the_two_engines_share_the_time(monkeypatch):
    given = []
    monkeypatch.setattr("time.monotonic", itertools.count().__next__)
    monkeypatch.setattr(execution.bytecode, "run_to_value", lambda _, left: given.append(left))
    run_to_value(bare(2**64), "native", Limits(seconds=10))
    assert given == [Limits(seconds=9)]


# Depth and memory.


@pytest.mark.parametrize("through", NESTED)
def test_a_million_nested_calls(through):
    assert natively(sized(NESTED[through], 10**6)) == 10**6


@pytest.mark.slow
def test_the_default_limit_on_depth_holds():
    assert natively(sized(NESTED["a known function"], 1_999_999)) == 1_999_999
    assert outcome(run_to_value, sized(NESTED["a known function"], 2_100_000), "native") == (
        "error limit"
    )


@pytest.fixture
def sizes(monkeypatch):
    """The size of each sandbox's heap, when it was closed."""
    found, close = [], sandbox.Sandbox.close
    least = sandbox.Sandbox.LEAST_SIZE
    monkeypatch.setattr(
        sandbox.Sandbox, "close", lambda s: (found.append(s.size() - least), close(s))
    )
    return found


@pytest.mark.parametrize("calls", TAIL)
def test_tail_calls_take_no_memory(calls, sizes):
    assert natively(sized(TAIL[calls], 3_000_000)) == 0
    assert sizes[0] < 2**23


def test_a_list_that_is_no_longer_needed_is_freed(sizes):
    def churn(turns):
        kept = [0] * 1000
        old = kept.copy()
        for i in range(turns):
            kept[i % 1000] = i
            kept.append(kept.pop(0))
        return len(old) + len(kept)

    assert natively(numex.tree(numex.lam(churn)(500_000))) == 2000
    assert sizes[0] < 2**23


def test_a_full_memory_makes_it_give_up(monkeypatch):
    monkeypatch.setattr(sandbox, "LEAST_ROOM", 2**32)
    assert run_to_value(bare(1), "native") == 1
    assert native_fallback() == "it could not get enough memory"


def test_shared_data_stays_shared_on_its_way_in_and_out():
    doubled, tails, xs = None, None, None
    for i in range(5000):
        xs = i, xs
        doubled, tails = (doubled, doubled), (xs, tails)
    doubled, tails = call_natively(natively(IDENTITY), (doubled, tails))
    assert len(halves(doubled)[0]) == 5000
    assert [tail[0] for tail in halves(tails)[0]] == [*range(4999, -1, -1)]


@pytest.mark.parametrize("item", [7, -(2**62), True, None, (1, -2), (1, (False, None))])
def test_a_long_list_comes_back_as_it_went_in(item):
    items, end = halves(call_natively(natively(IDENTITY), chained([item] * 1000, 5)))
    assert (repr(items), end) == (repr([item] * 1000), 5)


@pytest.mark.parametrize("length", [255, 256, 257, 511, 512, 513, 3000])
def test_a_long_list_is_read_whichever_way_it_lies_in_memory(length):
    reverse = natively(numex.tree(numex.reverse))
    backward = call_natively(reverse, chained(range(length)))
    assert halves(backward) == ([*range(length)][::-1], None)
    both = call_natively(natively(IDENTITY), (chained([-1] * 300, backward), backward))
    assert halves(both[0])[0] == [-1] * 300 + halves(both[1])[0]
    assert halves(both[1]) == halves(backward)


# Functions that Python calls.


@numex.lam
def share(total: int, parts: int) -> int:
    return total * total // parts


def test_a_function_is_compiled_once_and_outlives_giving_up(monkeypatch, tiny_heap):
    function = numex.evaluate(share, engine="native")
    monkeypatch.delattr(execution, "MachineCode")
    for _ in range(2):
        assert (function(6, 4), native_fallback()) == (9, None)
        assert (function(2**40, 1), native_fallback()) == (2**80, EXITS["overflow"])
        with pytest.raises(ZeroDivisionError):
            function(1, 0)


def test_only_so_many_functions_stay_native(monkeypatch):
    monkeypatch.setattr(execution, "MAX_FUNCTIONS", 0)
    function = numex.evaluate(share, engine="native")
    assert native_fallback() == "Python already holds 0 native functions"
    assert function(6, 4) == 9


def test_functions_may_take_and_give_functions():
    text = '(lam null "f" (lam null "x" (apply (var "f") (apply (var "f") (var "x")))))'
    twice = numex.evaluate(parse(text), engine="native")
    assert twice(parse('(lam null "x" (mult (var "x") (num 3)))'))(2) == 18


def test_a_list_that_a_function_holds_never_changes(tiny_heap):
    def changer(size):
        xs = list(range(size))

        def changed(i: int) -> int:
            ys = xs.copy()
            ys[i] = 1000
            return sum(ys) + xs[i]

        return changed

    function = numex.evaluate(numex.lam(changer)(10), engine="native")
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda i: (function(i % 10), native_fallback()), range(100))
        assert set(found) == {(1045, None)}


# The process.


def output_of(code):
    path = f"import sys; sys.path[:0] = {[str(ROOT), str(ROOT / 'tests')]}\n"
    return subprocess.check_output([sys.executable, "-c", path + code], text=True, timeout=300)


def test_the_smallest_stack_is_enough():
    code = """if True:
        import threading, numex_dsl as numex, numex_dsl.engine.native.execution
        from engine.samples import NESTED, sized
        from numex_dsl.engine.run import run_to_value
        def work():
            print(run_to_value(program, "native"), numex.native_fallback())
        # An import needs more stack than that, so a first run does all of them.
        run_to_value(sized(NESTED["a partial application"], 10), "native")
        program = sized(NESTED["a partial application"], 10**6)
        threading.stack_size(2**15 if sys.platform == "linux" and sys.version < "3.14" else 2**18)
        threading.Thread(target=work).start()
    """
    assert output_of(code) == "1000000 None\n"


def test_wasmtime_is_loaded_only_for_this_engine():
    code = """if True:
        sys.modules["wasmtime"] = None
        import numex_dsl as numex
        from numex_dsl.engine.run import generated_wat
        print(numex.eval_exp(1), generated_wat(numex.tree(1))[:7])
        try:
            numex.eval_exp(1, engine="native")
        except numex.NumexError as failure:
            print(failure)
    """
    printed = output_of(code)
    assert printed.startswith("(num 1) (module\n") and 'pip install "numex-dsl[native]"' in printed


# The text.


@pytest.mark.parametrize(
    "name", ["total", "شمار", "at", "stack", "error", "", 'x") (; \n;; $y\\', "\ud800\u202e", "if"]
)
def test_a_name_stays_text(name):
    again = n.apply(n.var(name + name + "f"), n.minus(n.var(name), n.num(1)))
    body = n.ifnzero(n.var(name), n.plus(n.with_(name, again, n.var(name)), n.num(2)), n.num(0))
    program = n.apply(n.lam(name + name + "f", name, body), n.num(4))
    assert natively(n.value(name, n.record(n.key(name, program), n.munit()))) == 8
    text = generated_wat(program)
    assert sandbox.wasmtime.wat2wasm(text)
    assert name in text or not name.isalpha()


def test_the_command_shows_the_code_and_says_when_it_gave_up(tmp_path, capsys):
    def printed(*arguments):
        assert main([*arguments, str(file)]) == 0
        return tuple(capsys.readouterr())

    file = tmp_path / "square.numex"
    file.write_text('(with "side" (neg (num 3)) (mult (var "side") (var "side")))')
    assert (
        "(i64.mul_wide_s (local.get $side) (local.get $side))" in printed("convert", "--to=wat")[0]
    )
    assert printed("run", "--engine=native") == ("(num 9)\n", "")
    file.write_text(f"(neg (num {2**70}))")
    note = f"note: this ran on the compiled engine, because {EXITS['overflow']}\n"
    assert printed("run", "--engine=native") == (f"(num {-(2**70)})\n", note)
