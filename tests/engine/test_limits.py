"""Depth, space, and the limits that a user can set."""

import itertools
import tracemalloc

import pytest
from engine.samples import FOREVER, NESTED, SQUARING, TAIL, sized
from sampling import one_in

from numex_dsl import Limits, NumexError, parse
from numex_dsl import nodes as n
from numex_dsl.engine import machine
from numex_dsl.engine.run import ENGINES, call, run_to_tree, run_to_value

every_engine = pytest.mark.parametrize("engine", ENGINES)


def failure_of(program, engine, limits):
    with pytest.raises(NumexError) as caught:
        run_to_value(program, engine, limits)
    assert caught.value.kind == "limit"
    return caught.value


@pytest.mark.slow
def test_a_million_nested_calls_on_the_machine():
    assert run_to_value(sized(NESTED["a known function"], 10**6), "machine") == 10**6


@pytest.mark.parametrize("through", one_in(4, [way for way in NESTED if way != "a lazy binding"]))
def test_a_million_nested_calls_compiled(through):
    assert run_to_value(sized(NESTED[through], 10**6)) == 10**6


def test_runaway_recursion_gets_a_short_error():
    failure = failure_of(sized(NESTED["a known function"], -1), "compiled", Limits())
    assert failure.message == "calls are nested more than 2,000,000 deep"
    assert failure.span.text == '(apply (var "f") (minus (var "n") (num 1)))'
    assert len(str(failure)) < 500


@every_engine
@pytest.mark.parametrize("through", NESTED)
def test_a_limit_on_depth_is_exact(engine, through):
    assert run_to_value(sized(NESTED[through], 99), engine, Limits(depth=100)) == 99
    failure = failure_of(sized(NESTED[through], 100), engine, Limits(depth=100))
    assert failure.message == "calls are nested more than 100 deep"


@pytest.mark.parametrize("through", ["a partial application", "a lazy binding"])
def test_frames_that_are_no_calls_do_not_count_as_depth(through):
    assert run_to_value(sized(NESTED[through], 59_999), limits=Limits(depth=60_000)) == 59_999


def peak_bytes(program, engine):
    tracemalloc.start()
    try:
        assert run_to_value(program, engine) == 0
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("calls", TAIL)
def test_tail_calls_take_no_room_on_the_machines_stack(calls):
    running, tallest = machine.Machine(Limits()), 0
    running.enter(sized(TAIL[calls], 500), None, None)
    while running.expression is not None or running.stack:
        running.step()
        tallest = max(tallest, len(running.stack))
    assert running.value == 0 and running.calls >= 500 and tallest < 10


@pytest.mark.parametrize("calls", TAIL)
@pytest.mark.parametrize("limits", [Limits(), Limits(depth=5)], ids=["free", "metered"])
def test_tail_calls_take_no_room_on_pythons_stack(calls, limits, monkeypatch):
    monkeypatch.setattr("numex_dsl.engine.bytecode.guard.with_room_for_calls", lambda _, f: f())
    assert run_to_value(sized(TAIL[calls], 20_000), limits=limits) == 0


@every_engine
def test_a_long_loop_needs_no_more_memory_than_a_short_one(engine):
    short, long = (sized(TAIL["to a function that is passed in"], size) for size in (10, 5000))
    assert peak_bytes(short, engine) + 20_000 > peak_bytes(long, engine)


@every_engine
def test_a_limit_on_steps_is_exact(engine):
    program = sized(TAIL["to itself"], 2500)
    assert run_to_value(program, engine, Limits(steps=2501)) == 0
    failure = failure_of(program, engine, Limits(steps=2500))
    assert failure.message == "the program took more than 2,500 steps"


@every_engine
@pytest.mark.parametrize("text", [FOREVER, SQUARING], ids=["loop", "squaring"])
def test_a_limit_on_time(engine, text):
    failure = failure_of(parse(text), engine, Limits(seconds=0.05))
    assert failure.message == "the program ran for more than 0.05 seconds"


@every_engine
def test_a_limit_on_time_holds_without_any_call(engine):
    program = n.var("x")
    for _ in range(60):
        program = n.with_("x", n.mult(n.var("x"), n.var("x")), program)
    failure = failure_of(n.with_("x", n.num(3), program), engine, Limits(seconds=0.05))
    assert "seconds" in failure.message


@every_engine
def test_the_clock_is_read_after_each_division(engine, monkeypatch):
    monkeypatch.setattr("time.monotonic", itertools.count().__next__)
    program = n.num(10**50)
    for _ in range(20):
        program = n.div(program, n.num(3))
    assert "seconds" in failure_of(program, engine, Limits(seconds=10)).message


@every_engine
def test_a_limit_on_integers(engine):
    assert run_to_value(parse("(plus (num 254) (num 1))"), engine, Limits(integer_bits=8)) == 255
    failure_of(parse("(plus (num 255) (num 1))"), engine, Limits(integer_bits=8))
    failure = failure_of(parse(SQUARING), engine, Limits(integer_bits=50_000))
    assert failure.message == "an integer has more than 50,000 bits"
    assert failure.span.text == '(mult (var "n") (var "n"))'


@every_engine
def test_running_out_of_memory_is_a_limit_error(engine, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setitem(machine.PRIMITIVES, n.isnumexlist, exhausted)
    # The native engine gives up on such a number.
    failure = failure_of(n.isnumexlist(n.num(2**64)), engine, Limits())
    assert failure.message == "the program ran out of memory"


def test_limits_are_never_ignored_for_a_function_compiled_without_them():
    forever = run_to_value(parse(FOREVER).e1)
    with pytest.raises(NumexError, match="compiled without limits"):
        call(forever, [0], "compiled", Limits(steps=10), None)


@pytest.mark.parametrize("name", ["steps", "seconds", "depth", "integer_bits"])
@pytest.mark.parametrize("bad", [0, -1, True, "9", float("nan")])
def test_a_limit_must_be_a_positive_number(name, bad):
    with pytest.raises(NumexError, match=f"the limit on {name} must be a positive"):
        Limits(**{name: bad})


def test_a_float_is_refused_where_a_limit_counts():
    with pytest.raises(NumexError, match="steps must be a positive integer, not 1000000.0"):
        Limits(steps=1e6)


@every_engine
def test_enormous_limits_are_no_limits(engine):
    huge = Limits(steps=10**400, seconds=10**400, depth=10**400, integer_bits=10**400)
    assert run_to_value(sized(NESTED["a known function"], 10), engine, huge) == 10


@pytest.mark.parametrize("run", [run_to_tree, run_to_value])
def test_bad_options_are_refused_at_the_users_line(run):
    with pytest.raises(NumexError, match='"compiled", "native" or "machine", not "fast"') as caught:
        run(n.munit(), "fast")
    assert caught.value.span.text == 'run(n.munit(), "fast")'
    with pytest.raises(NumexError, match=r"limits must be a numex\.Limits, not 100"):
        run(n.munit(), "machine", 100)
