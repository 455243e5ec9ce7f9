"""A `with` that raises, and a `div` that warns."""

import builtins
import dataclasses
import itertools
import pickle
import warnings

import pytest

import numex_dsl as numex
from numex_dsl import Limits, NumexError
from numex_dsl.builders.places import at
from numex_dsl.core import nodes, remarks
from numex_dsl.core.errors import NumexWarning
from numex_dsl.core.remarks import WATCHED_DIVISION, Raising, warn_once
from numex_dsl.core.spans import Source, Span
from numex_dsl.core.tree import distinct_nodes

_files = itertools.count()


def new_span(remark=""):
    text = f"# file {next(_files)}\nx = a // b\n"
    return Span(Source("mine.py", text, is_python=True), text.index("a //"), len(text) - 1, remark)


def by_steps(program):
    *_, last = numex.steps(program)
    if last.error:
        raise last.error
    return last.after


@pytest.fixture(params=["compiled", "metered", "native", "machine", "stepper"])
def run(request):
    return {
        "compiled": numex.eval_exp,
        "metered": lambda program: numex.eval_exp(program, limits=Limits(steps=1000)),
        "native": lambda program: numex.eval_exp(program, engine="native"),
        "machine": lambda program: numex.eval_exp(program, engine="machine"),
        "stepper": by_steps,
    }[request.param]


def is_negative(n):
    return (f"{n} is negative",)


def raising(exception, arguments=is_negative, payload="(minus (num 1) (num 5))"):
    span = new_span(Raising(exception, arguments))
    return nodes.With("message", numex.parse(payload), numex.parse("(1st (munit))"), span=span)


def failure_of(run, program):
    with pytest.raises(NumexError) as caught:
        run(program)
    return caught.value


def test_a_raise_is_the_users_exception_and_ours(run):
    program = pickle.loads(pickle.dumps(raising(ValueError)))
    failure = failure_of(run, nodes.Plus(nodes.Num(1), program))
    for each in failure, pickle.loads(pickle.dumps(failure)):
        assert isinstance(each, ValueError) and isinstance(each, NumexError)
        assert (each.kind, each.message, each.args) == ("raised", *is_negative(-4), is_negative(-4))
        assert each.span == program.span
        assert (
            str(each) == "ValueError: -4 is negative\n  mine.py:2:7\n    x = a // b\n        ~~^^~~"
        )


def test_the_payload_runs_first_and_only_on_its_branch(run):
    assert failure_of(run, raising(KeyError, payload="(div (num 1) (num 0))")).kind == "division"
    assert run(nodes.Cnd(nodes.Bool(True), nodes.Num(1), raising(KeyError))) == nodes.Num(1)


def test_another_with_at_the_same_span_does_not_raise(run):
    span = raising(ValueError).span
    assert run(nodes.With("x", nodes.Num(1), nodes.Var("x"), span=span)) == nodes.Num(1)


BUILT_IN = {
    x for x in vars(builtins).values() if isinstance(x, type) and issubclass(x, BaseException)
}


def test_every_built_in_exception_can_be_raised(run):
    for exception in BUILT_IN:
        try:
            expected = exception(*is_negative(-4))
        except TypeError as wrong_arguments:
            expected = wrong_arguments
        failure = pickle.loads(pickle.dumps(failure_of(run, raising(exception))))
        assert isinstance(failure, type(expected))
        assert (failure.kind, failure.message) == ("raised", str(expected))


class Overdrawn(Exception):
    def __init__(self, balance, amount):
        super().__init__(f"{amount} is more than {balance}")
        self.value = amount

    def __init_subclass__(cls):
        raise TypeError("no subclasses")


@dataclasses.dataclass(frozen=True, slots=True)
class Frozen(LookupError):
    balance: int
    amount: int

    @property
    def message(self):
        return "hidden"


def as_two(pair):
    return pair


@pytest.mark.parametrize(
    ("exception", "name"), [(Overdrawn, "value"), (Frozen, "amount"), (OSError, "strerror")]
)
def test_an_exception_keeps_its_attributes(run, exception, name):
    expected = exception(2, 7)
    failure = failure_of(run, raising(exception, as_two, "(apair (num 2) (num 7))"))
    for each in failure, pickle.loads(pickle.dumps(failure)):
        assert isinstance(each, type(expected))
        assert (getattr(each, name), each.args, each.message) == (7, expected.args, str(expected))


def test_a_message_that_python_cannot_write_still_raises(run):
    huge = nodes.With("m", nodes.Num(10**5000), numex.parse("(1st (munit))"))
    program = dataclasses.replace(huge, span=new_span(Raising(KeyError, lambda key: (key,))))
    assert failure_of(run, program).args == (10**5000,)


def test_the_last_step_names_the_exception():
    assert list(numex.steps(raising(ValueError)))[-1].rule == "ValueError: -4 is negative"


def division(a, b, span, shape="quotient"):
    x, y = nodes.Var("a"), nodes.Num(b)
    body = nodes.Div(x, y, span=span)
    if shape != "quotient":
        body = nodes.Minus(x, nodes.Mult(body, y))
    if shape == "is_multiple":
        body = nodes.IsEq(body, nodes.Num(0))
    return nodes.With("a", nodes.Num(a), body)


def warnings_of(work, action="always"):
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter(action)
        work()
    return given


@pytest.mark.parametrize("shape", ["quotient", "remainder", "is_multiple"])
def test_a_division_warns_just_when_python_differs(run, shape):
    for a, b in itertools.product([-7, -6, 0, 6, 7], [-2, 2]):
        watched = pickle.loads(pickle.dumps(division(a, b, new_span(WATCHED_DIVISION), shape)))
        plain = division(a, b, new_span(), shape)
        with warnings.catch_warnings(record=True) as given:
            warnings.simplefilter("always")
            assert run(watched) == run(plain) == run(watched)
        assert len(given) == (a // b != int(a / b))


def test_the_warning_says_where_and_what_to_do(run):
    [given] = warnings_of(lambda: run(division(-7, 2, new_span(WATCHED_DIVISION))))
    assert (given.category, given.filename, given.lineno) == (NumexWarning, "mine.py", 2)
    for part in "-7 by 2", "toward zero", "divmod", 'division="floor"', 'division="truncate"':
        assert part in str(given.message)


def test_huge_operands_give_a_short_warning(run):
    [given] = warnings_of(lambda: run(division(-(10**9000), 3, new_span(WATCHED_DIVISION))))
    assert len(str(given.message)) < 400


def test_an_error_is_raised_every_time_and_an_ignored_warning_does_not_count(run):
    program = division(-7, 2, new_span(WATCHED_DIVISION))
    assert not warnings_of(lambda: run(program), "ignore")
    assert warnings_of(lambda: run(program))
    for _ in range(2):
        with pytest.raises(NumexWarning):
            warnings_of(lambda: run(program), "error")
    assert not warnings_of(lambda: run(program))


def test_a_library_function_does_not_take_the_remark_of_its_user():
    with at(new_span(WATCHED_DIVISION)):
        tree = numex.tree(numex.power(2, 3))
    [inside] = [node for node in distinct_nodes(tree.e1) if node.form == "minus"]
    assert inside.span and not remarks.is_watched(inside)


def test_each_place_and_kind_of_message_warns_once():
    span = new_span()

    def work():
        for each in span, span._replace(source=dataclasses.replace(span.source)), new_span():
            warn_once("one", each)
            warn_once("two", each)
            warn_once(f"value {next(_files)}", each, key="value")

    assert [str(given.message)[:3] for given in warnings_of(work)] == ["one", "two", "val"] * 2


def test_only_so_many_places_are_remembered(monkeypatch):
    monkeypatch.setattr(remarks, "_MAX_PLACES", 5)
    monkeypatch.setattr(remarks, "_visits", {})
    assert len(warnings_of(lambda: [warn_once("hello", new_span()) for _ in range(20)])) == 20
    assert len(remarks._visits) == 5
