"""What the stepper says of a Python program is true of the Python."""

import inspect
import re

import pytest
from generated.comparison import INPUTS
from generated.test_tricky import cases
from python_functions import module_text
from stepper.python_trace import differences, imported, written

import numex_dsl as numex
from numex_dsl.stepper.changes import Stopped, until_stopped
from numex_dsl.stepper.lines import Lines
from numex_dsl.stepper.shapes import python_text

PROGRAMS = {
    "a loop with continue, break and else": """
def f(xs, a):
    total = unused = 0
    for i, x in enumerate(xs):
        if x == 1:
            continue
        unused = x * 2
        if x > a:
            break
        total += x * i
    else:
        total = -total
    return total
""",
    "a function that is only a loop": """
def f(a, b):
    while b != 0:
        a, b = b, a % b
    return a
""",
    "a loop whose result is returned at once": """
def f(a, xs):
    total = a
    for x in xs:
        total += x
    return total
""",
    "tail calls and early returns": """
def find(xs, wanted, position):
    if not xs:
        return None
    elif xs[0] == wanted:
        return position
    return find(xs[1:], wanted, position + 1)
def f(xs, b):
    found = find(xs, b, 0)
    pass
    return found is not None, found
""",
    "comprehensions": """
def square(n):
    return n * n
def f(xs, a):
    squares = [square(a) for a in xs if a > 1]
    table = {x: (x, x > a) for x in squares}
    members = {x % 3 for x in xs}
    is_any = any(x < a for x in xs)
    return table, sorted(members), is_any
""",
    "a helper that changes its caller's list": """
def push(stack, x):
    stack.append(x)
    stack[0] = stack[-1]
def f(xs, a):
    push(xs, a)
    copy = xs[:]
    push(copy, a + 1)
    last = copy.pop()
    return xs, last
""",
    "a second name that is never read": """
def f(xs):
    seen = {}
    same = seen
    for x in xs:
        seen[x] = seen.get(x, 0) + 1
    return seen
""",
    "closures and nonlocal": """
def f(xs, a):
    count = 0
    def add(x):
        nonlocal count
        count += 1
        return x + a
    b = add(a) + add(count)
    return sorted(xs, key=lambda x: -x), b, count
""",
    "match on records, unions and enums": """
from dataclasses import dataclass
from enum import Enum
class Size(Enum):
    SMALL = 1
    LARGE = 2
@dataclass(frozen=True)
class Circle:
    radius: int
@dataclass(frozen=True)
class Box:
    sides: tuple[int, int]
def size(shape: Circle | Box) -> Size:
    match shape:
        case Circle(radius=0):
            return Size.SMALL
        case Circle(r) if r > 2:
            return Size.LARGE
        case Box((w, h)):
            return Size.SMALL if w < h else Size.LARGE
        case _:
            return Size.SMALL
def f(a, b):
    shapes: list[Circle | Box] = [Circle(a), Box((a, b))]
    first = size(shapes[0])
    return first, size(shapes[1])
""",
    "deques, counters and a table of rows": """
from collections import Counter, deque
def f(xs, a):
    waiting = deque(xs)
    counts = Counter(xs)
    grid = [[0] * 2 for _ in range(2)]
    while waiting:
        x = waiting.popleft()
        grid[x % 2][a % 2] += counts[x]
    return grid
""",
    "a function that only gives a function": """
def adder(k):
    def add(x):
        return x + k
    return add
def f(a, b):
    g = adder(a)
    return g(b)
""",
    "one tree for two types": """
def rest(items):
    later = items[1:]
    return later
def f(xs):
    return rest(tuple(xs)), rest(xs)
""",
}
# These call a helper while the tree is built, use a cache, or have a lambda with a name.
NOT_AS_PYTHON_RUNS_THEM = re.compile(
    "constants_and_helpers-a_(constant_gen|helper_that)|closure|a_counter|default_of_None"
    "|shadowed|no_arguments|change_in_a_lambda|cache|a_defaultdict_starts_with_entries"
)


@pytest.fixture
def load(tmp_path):
    return lambda text: imported(text, tmp_path / "traced_program.py")


def arguments_of(function, run):
    return [INPUTS[name][run] for name in inspect.signature(function).parameters]


@pytest.mark.parametrize("title", PROGRAMS)
def test_lines_calls_and_variables_are_pythons(load, title):
    with load(PROGRAMS[title]) as module:
        for run in (0, 1):
            assert differences(PROGRAMS[title], module.f, arguments_of(module.f, run)) == []


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(n, marks=pytest.mark.slow) for n in range(4, 120))]
)
def test_a_generated_function_is_followed_as_python_runs_it(load, seed):
    with load(text := module_text(seed)) as module:
        assert differences(text, module.f, (-3, 1, False, [2, -1, 2])) == [], text


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        pytest.param(case.values[0], id=case.id)
        for case in cases()
        if case.values[1] not in "?!" and not NOT_AS_PYTHON_RUNS_THEM.search(case.id)
    ],
)
def test_a_tricky_function_is_followed_as_python_runs_it(load, text):
    with load(text) as module:
        assert differences(text, module.f, arguments_of(module.f, 0), allow_unknown=True) == []


def shown(program):
    return [step for _, step in until_stopped(numex.tree(program), 5000) if not step.is_hidden]


def by_line(program):
    lines = Lines()
    steps = until_stopped(numex.tree(program), 5000)
    return [line for number, step in steps for line in lines.add(number, step)]


@pytest.mark.parametrize(
    "condition",
    ["n != 0", "n == 0", "not n", "n", "n < 3", "n >= 3", "not n > 1", "n % 2", "xs", "not xs",
     "len(xs) > 1", "n in xs", "n not in xs", "0 < n < 3", "n and xs", "not (n or xs)"],
)  # fmt: skip
def test_a_condition_is_told_with_its_own_text_and_truth(load, condition):
    text = f"def f(n: int, xs: list[int]):\n  if {condition}:\n    return 1\n  return 2\n"
    with load(text) as module:
        for arguments in [(0, []), (3, [3, 1]), (2, [7])]:
            truth = "true, so run" if module.f(*arguments) == 1 else "false, so skip"
            steps = shown(numex.lam(module.f)(*arguments))
            said = [step.rule for step in steps if "condition" in step.rule]
            assert said == [f"The condition `{condition}` is {truth} the lines under it."]


@pytest.mark.parametrize("seed", range(6))
def test_each_value_that_is_told_is_that_of_its_expression(load, seed):
    checked = 0
    with load(module_text(seed)) as module:
        for step in shown(numex.lam(module.f)(1, 2, True, [0, 5])):
            for fact in (fact for fact in step.facts if fact.kind == "value"):
                texts = {
                    name.removesuffix(" (inner)"): python_text(held, 1000, 10_000)
                    for frame in fact.stack.frames
                    for name, held in frame.variables
                }
                names = vars(module) | {name: eval(x, vars(module)) for name, x in texts.items()}
                if not re.search(r"\bn\d+\b|lambda", fact.span.text) and "<" not in fact.sentence:
                    value = written(eval(f"({fact.span.text})", names))
                    assert value in (None, python_text(fact.value, 1000, 10_000)), fact.sentence
                    checked += 1
    assert checked


def test_a_library_call_is_one_step():
    @numex.lam
    def spread(xs: list[int]) -> int:
        return max(xs) - min(xs)

    assert [step.rule for step in shown(spread([1, 5, 2]))] == [
        "Call spread with xs = [1, 5, 2].",
        "`xs` is [1, 5, 2].",
        "`max(xs)` is 5.",
        "`xs` is [1, 5, 2].",
        "`min(xs)` is 1.",
        "`max(xs) - min(xs)` is 4.",
        "spread returns 4.",
    ]


def test_a_function_goes_by_its_name_and_a_loop_is_no_call():
    @numex.lam
    def add(x: int) -> int:
        for i in range(2):
            x = x + i
        return x

    assert [line.sentence for line in by_line(add(5))] == [
        "Call add with x = 5.",
        "Set `i` to 0.",
        "Set `x` to 5.",
        "Set `i` to 1.",
        "Set `x` to 6.",
        "The loop has no more items.",
        "add returns 6.",
    ]
    assert not [step for step in numex.steps(add(5)) if re.search(r"loop|_2|lam ", step.rule)]


def test_a_value_that_the_tree_does_not_keep_is_shown_as_unknown():
    @numex.lam
    def f(n: int) -> list[list[int]]:
        row = [n]
        grid = [row]
        grid[0][0] = 7
        return grid

    variables = by_line(f(1))[-2].stack.frames[-1].variables
    assert [python_text(held) for _, held in variables] == ["1", "?", "[[7]]"]


def test_a_loop_that_does_nothing_is_stopped():
    @numex.lam
    def forever(n: int) -> int:
        while True:
            pass

    *steps, (_, last) = until_stopped(numex.tree(forever(1)), 10)
    assert isinstance(last, Stopped) and len(steps) < 50


def test_an_error_is_the_last_step_by_line():
    @numex.lam
    def share(n: int) -> int:
        rest = n - 1
        return 12 // rest

    last = by_line(share(1))[-1]
    assert (last.kind, last.span.text) == ("error", "12 // rest")
    assert [name for name, _ in last.stack.frames[-1].variables] == ["n", "rest"]
