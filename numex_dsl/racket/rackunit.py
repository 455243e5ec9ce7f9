"""The forms and functions of rackunit, for one runner."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from numex_dsl.core.errors import NumexError
from numex_dsl.core.spans import Span, printable
from numex_dsl.racket.code import (
    Application,
    Code,
    Constant,
    Custom,
    Frame,
    Function,
    If,
    Jump,
    Parameter,
    Task,
    Variable,
    failing,
)
from numex_dsl.racket.data import VOID, Keyword, Pair, Symbol
from numex_dsl.racket.evaluator import NO_FRAME, Call, Interpreter, Lambda, Primitive
from numex_dsl.racket.expander import Expander, Scope, SpecialForm, sequence, with_variables
from numex_dsl.racket.forms.binding import assignment, function
from numex_dsl.racket.forms.matching import matching
from numex_dsl.racket.forms.shapes import calling, listed, operands, pairs, thunk
from numex_dsl.racket.rackunit_checks import CHECKS, SHORTCUTS, Mismatch, failed_check, shown
from numex_dsl.racket.suite_runner import Runner, Suite
from numex_dsl.racket.syntax import Syntax


class Exit(Jump):
    """The file called `exit`."""

    def __init__(self, status: object, span: Span) -> None:
        self.status = status if type(status) is int and 0 < status < 256 else 0
        self.span = span


def rackunit_names(runner: Runner) -> dict[str, object]:
    def form(expand: Callable[..., Any], **options: Any) -> SpecialForm:
        return SpecialForm(partial(expand, runner), **options)

    def run_tests(call: Call, suite: object, verbosity: object = Symbol("normal")) -> Task:
        if verbosity not in (Symbol("quiet"), Symbol("normal"), Symbol("verbose")):
            raise call.wrong("'quiet, 'normal or 'verbose", verbosity)
        before = runner.tests_failed
        yield runner.run_suites_in(call.expect(suite, Suite, "a test-suite"))
        return runner.tests_failed - before

    def make_suite(call: Call, name: object, tests: object) -> Suite:
        return runner.new_suite(call, name, lambda: runner.run_suites_in(tests))

    def test_log(call: Call, *, display: object = False, exit: object = False) -> Pair:
        if exit is not False and runner.tests_failed:
            raise Exit(1, call.span)
        return Pair(runner.tests_failed, runner.tests_run)

    functions: dict[str, Callable[..., Any]] = {
        "run-tests": run_tests,
        "test/gui": lambda call, suite: run_tests(call, suite),
        "make-test-suite": make_suite,
        "test-suite?": lambda _, value: isinstance(value, Suite),
        "test-log": test_log,
        "fail-check": _fail_check,
        "exit": _exit,
    }
    suite_definers = ["define-test-suite", "define/provide-test-suite"]
    check_definers = ["define-check", "define-simple-check", "define-binary-check"]
    return {
        **{name: form(_check, as_value=_as_function(runner, x)) for name, x in CHECKS.items()},
        **dict.fromkeys(SHORTCUTS, form(_shortcut)),
        **dict.fromkeys(["test-case", "test-begin"], form(_case)),
        **dict.fromkeys(suite_definers, form(_define_suite, is_definition=True)),
        **dict.fromkeys(check_definers, form(_define_check, is_definition=True)),
        **dict.fromkeys(["before", "after", "around"], SpecialForm(_around)),
        "test-suite": form(_suite),
        "check-match": form(_check_match),
        "with-check-info": SpecialForm(_with_information),
        **{name: Primitive.of(name, each) for name, each in functions.items()},
    }


def _exit(call: Call, status: object = True) -> None:
    raise Exit(status, call.span)


def _fail_check(call: Call, message: object = "") -> None:
    raise failed_check(None, call.span, printable(call.expect(message, str, "a string")[:1000]))


def _values(racket: Interpreter, codes: Sequence[Code], frame: Frame) -> Task:
    values = []
    for code in codes:
        values.append((yield racket.run(code, frame)))
    return values


def _as_function(runner: Runner, check: Primitive) -> Primitive:
    def run(call: Call, *values: object) -> Task:
        given = _values(runner.racket, list(map(Constant, values)), NO_FRAME)
        return runner.run_check(call, check, given)

    return Primitive(check.name, check.fewest, check.fewest + 1, run)


def _checking(
    runner: Runner,
    expander: Expander,
    syntax: Syntax,
    check: Primitive,
    parts: list[Syntax],
    scope: Scope,
) -> Task:
    known = len(expander.objections)
    codes = yield expander.expressions(parts, scope)
    if len(expander.objections) > known:  # It must not pass by an error that comes first.
        codes = [failing(expander.objections[known].failure)]

    def run(racket: Interpreter, frame: Frame) -> Task:
        call = Call(racket, check.name, syntax.span)
        return runner.run_check(call, check, _values(racket, codes, frame), syntax)

    return Custom(run)


def _check(runner: Runner, expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    return _checking(runner, expander, syntax, CHECKS[syntax.head or ""], syntax.parts[1:], scope)


def _check_match(runner: Runner, expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    actual, pattern, *guard = operands(syntax, "value pattern", 2, 3)
    subject, inner = Variable(""), scope.inner()
    test = yield matching(expander, [pattern], [subject], scope, inner)
    then = (yield expander.expression(guard[0], inner)) if guard else Constant(True)
    fits = Function(
        "", [Parameter(subject)], with_variables(inner, If(test, then, Constant(False)))
    )

    def check(call: Call, value: object, matcher: object) -> Task:
        if (yield call.apply(matcher, value)) is True:
            return None
        return Mismatch(f"what matches {printable(pattern.span.text[:200])}", shown(value))

    run = _as_function(runner, Primitive.of("check-match", check)).function
    return calling(run, syntax, (yield expander.expression(actual, scope)), fits)


def _in_a_case(runner: Runner, syntax: Syntax, title: Code, body: Code) -> Code:
    def run(racket: Interpreter, frame: Frame) -> Task:
        call = Call(racket, syntax.head or "", syntax.span)
        name = call.expect((yield racket.run(title, frame)), str, "a string as its name")
        return (yield runner.run_case(syntax, name, racket.run(body, frame)))

    return Custom(run)


def _shortcut(runner: Runner, expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    check = CHECKS[SHORTCUTS[syntax.head or ""]]
    usage = '"name"' + " operand" * check.fewest
    title, *parts = operands(syntax, usage, check.fewest + 1, check.fewest + 1)
    body = yield _checking(runner, expander, syntax, check, parts, scope)
    return _in_a_case(runner, syntax, (yield expander.expression(title, scope)), body)


def _case(runner: Runner, expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    title, body = Constant(""), syntax.parts[1:]
    if syntax.head == "test-case":
        first, *body = operands(syntax, '"name" check ...', 1)
        title = yield expander.expression(first, scope)
    code = (yield expander.body(body, scope)) if body else Constant(VOID)
    return _in_a_case(runner, syntax, title, code)


def _suite(runner: Runner, expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    title, *body = operands(syntax, '"name" check ...', 1)
    name = yield expander.expression(title, scope)
    return (yield _suite_of(runner, expander, syntax, name, body, scope))


def _suite_of(
    runner: Runner,
    expander: Expander,
    syntax: Syntax,
    title: Code,
    body: list[Syntax],
    scope: Scope,
) -> Task:
    hooks: dict[str, list[tuple[Syntax, Code]]] = {"#:before": [], "#:after": []}
    for word, found in hooks.items():
        if len(body) > 1 and body[0].datum == Keyword(word):
            hook = Application([(yield expander.expression(body[1], scope))], body[1].span)
            found.append((body[1], sequence([hook, Constant(VOID)])))
            body = body[2:]
    codes = yield expander.expressions(body, scope)
    forms = [*hooks["#:before"], *zip(body, codes, strict=True), *hooks["#:after"]]

    def run(racket: Interpreter, frame: Frame) -> Task:
        call, name = Call(racket, "test-suite", syntax.span), (yield racket.run(title, frame))
        return runner.new_suite(call, name, lambda: runner.run_forms(forms, frame, None))

    return Custom(run)


def _define_suite(runner: Runner, expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    name, *body = operands(syntax, "name check ...", 1)
    variable = expander.declare(name, scope)
    if "provide" in (syntax.head or ""):
        scope.module.provides.append(name)

    def expand() -> Task:
        code = yield _suite_of(runner, expander, syntax, Constant(name.name), body, scope)
        return assignment([variable], code, syntax.span)

    return expand()


def _define_check(runner: Runner, expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    usage = "(name parameter ...) body"
    header, *body = operands(syntax, usage, 1 if syntax.head == "define-binary-check" else 2)
    name, *formals = listed(syntax, usage, header, 1)
    variable = expander.declare(name, scope)
    if not body:  # (define-binary-check (name predicate actual expected))
        formals, body = formals[1:], [header.holding(formals)]

    def make(_: Call, test: Lambda) -> Primitive:
        def check(call: Call, *values: object) -> Task:
            if (yield call.apply(test, *values)) is not False or syntax.head == "define-check":
                return None
            return Mismatch(
                f"what {printable(call.name)} accepts", " and ".join(map(shown, values))
            )

        return _as_function(runner, Primitive(name.name or "", len(formals), len(formals), check))

    def expand() -> Task:
        code = yield function(expander, header.holding(formals), body, scope)
        return assignment([variable], calling(make, syntax, code), syntax.span)

    return expand()


def _around(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    def run(call: Call, body: object, ending: object) -> Task:
        try:
            value = yield call.apply(body)
        except NumexError:
            yield call.apply(ending)
            raise
        yield call.apply(ending)
        return value

    codes = yield expander.expressions(operands(syntax, "step check ... step", 2), scope)
    ending = Constant(VOID) if syntax.head == "before" else codes.pop()
    return calling(run, syntax, thunk(sequence(codes)), thunk(ending))


def _with_information(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
    usage = "(['name value] ...) check ..."
    facts, *body = operands(syntax, usage, 2)
    codes = yield expander.expressions(
        [x for pair in pairs(syntax, usage, facts) for x in pair], scope
    )
    return sequence([*codes, (yield expander.body(body, scope))])
