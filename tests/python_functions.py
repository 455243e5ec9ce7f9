"""Writes random Python functions in the subset that `lam` takes."""

import random

HEADER = """\
import numex_dsl as numex
from numex_dsl import Bool, Int, List, Pair

class Point(numex.Record):
    x: Int
    ok: Bool

"""
# Each variable keeps one type, and has a value from the start.
VARIABLES = {
    "int": ["a", "b", "c"],
    "bool": ["p"],
    "list": ["xs", "ys"],
    "pair": ["pair"],
    "point": ["point"],
    "maybe": ["best"],
}
EXPRESSIONS = {
    "int": [
        "({int} + {int})",
        "({int} - {int})",
        "({int} * {small})",
        "(abs({int}) // (1 + abs({int})))",
        "(abs({int}) % 7)",
        "(-{int})",
        "({int} if {test} else {int})",
        "({int} or {int})",
        "({int} and {int})",
        "(best or {int})",
        "(best if best is not None else {int})",
        "len({list})",
        "sum({list})",
        "sum({bool} for a in {list})",
        "sum(a * b for a in {list} if {test})",
        "min({int}, {int})",
        "max({int}, {int}, {int})",
        "max([{int}, *{list}])",
        "min([{int}, *{list}], key=lambda a: abs(a - b))",
        "[{int}, *{list}][-1]",
        "[{int}, {int}, *{list}][1]",
        "{pair}[0]",
        "{point}.x",
        "(lambda c: c + {int})({int})",
        "int({bool})",
    ],
    "bool": [
        "({int} < {int})",
        "({int} >= {int})",
        "({int} <= {int} < {int})",
        "({int} > {int} != {int})",
        "({int} == {int})",
        "({list} == {list})",
        "({pair} != {pair})",
        "({point} == {point})",
        "(best == {maybe})",
        "(best is None)",
        "(not {test})",
        "({bool} and {bool})",
        "({bool} or {bool})",
        "({bool} & {bool})",
        "({int} in {list})",
        "({int} not in (1, 2, {int}))",
        "any(c > {int} for c in {list})",
        "all({list})",
        "({int} in (c + 1 for c in {list}))",
        "bool({test})",
        "{pair}[1]",
        "{point}.ok",
    ],
    "list": [
        "[{int}, {int}]",
        "[{int}, *{list}][:6]",
        "[*{list}, {int}, *{list}][-5:]",
        "({list} + {list})[:6]",
        "{list}[1:]",
        "({small} * {list} * {small})[:6]",
        "{list}[{int}:{int}]",
        "{list}[{int}:]",
        "{list}[::-1]",
        "[{int} for a in {list} if {test}]",
        "[a - d for a in range({small}) for d in {list} if a != d][:6]",
        "[a * c for a, c in enumerate({list})]",
        "[a + b for a, b in zip({list}, reversed({list}))]",
        "sorted({list})",
        "sorted({list}, key=abs, reverse=True)",
        "list(range({small}, {small}, {step}))",
        "({list} or {list})",
    ],
    "pair": ["({int}, {bool})", "({pair} if {test} else {pair})"],
    "point": ["Point(x={int}, ok={bool})"],
    "maybe": ["None", "{int}", "({int} if {test} else None)"],
    "test": ["{bool}", "{bool}", "{int}", "{list}", "best", "({list} and {int} or {bool})"],
}
SIMPLE_STATEMENTS = [
    "a = {int}",
    "b += {int}",
    "c -= {int}",
    "a = c = {int}",
    "a, b = b, {int}",
    "p = {bool}",
    "xs = {list}",
    "ys = {list}",
    "best = {maybe}",
    "pair = {pair}",
    "c, p = {pair}",
    "point = {point}",
    "a, *xs = [{int}, *{list}]",
    "b, *ys, c = [{int}, *{list}, {int}]",
]
MATCHES = [
    ("{int}", ["0 | 1", "-1", "_ if {test}", "2 | 3 if {test}", "c"]),
    (
        "{list}",
        ["[]", "[a]", "[0, *ys]", "[a, b]", "[_, *_, c]", "[a, *xs]", "[1, c] | [c, 2, *_]"],
    ),
    ("{pair}", ["(0, p)", "(a, True)", "(_, False)", "(1 | 2 as c, _)"]),
    ("{point}", ["Point(x=0)", "Point(x=a, ok=True)", "Point(ok=False)"]),
    ("{list}, {int}", ["[], c", "[a, *_], 0", "ys, 1", "[_, _, *_], _"]),
    ("best", ["None", "0", "1 | 2"]),
]


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.names = 0

    def fill(self, template, depth=2):
        first, *holes = template.split("{")
        filled = (hole.split("}") for hole in holes)
        return first + "".join(self.expression(kind, depth) + text for kind, text in filled)

    def expression(self, kind, depth):
        if kind in ("small", "step"):
            return str(self.random.choice([-2, -1, 1, 2] if kind == "step" else range(-2, 5)))
        if kind != "test" and (depth <= 0 or self.random.random() < 0.3):
            constants = {"int": ["0", "1", "3"], "bool": ["True", "False"]}.get(kind, [])
            return self.random.choice(VARIABLES[kind] * 2 + constants)
        return self.fill(self.random.choice(EXPRESSIONS[kind]), depth - 1)

    def block(self, depth, in_loop):
        lines = []
        for _ in range(self.random.randint(1, 3)):
            lines += self.statement(depth, in_loop)
        jumps = ["return " + RESULT, *(["break", "continue"] * in_loop)]
        if self.random.random() < 0.25:
            lines.append(self.random.choice(jumps))
        return ["    " + line for line in lines]

    def statement(self, depth, in_loop):
        kind = self.random.choice(["simple"] * 4 + ["if", "if", "for", "while", "match", "def"])
        if depth <= 0 or kind == "simple":
            return [self.fill(self.random.choice(SIMPLE_STATEMENTS))]
        self.names += 1
        name = f"n{self.names}"

        def clause(header, in_loop=in_loop, chance=1.0):
            is_written = self.random.random() < chance
            return [self.fill(header), *self.block(depth - 1, in_loop)] if is_written else []

        if kind == "if":
            return (
                clause("if {test}:")
                + clause("elif {test}:", chance=0.3)
                + clause("else:", chance=0.5)
            )
        if kind == "for":
            items = self.random.choice(["{list}", "range({small})", "range(4, {small}, -2)"])
            target = self.random.choice(["a", "c", name])
            return clause(f"for {target} in {items}:", True) + clause("else:", chance=0.2)
        if kind == "while":
            header, *body = clause(f"while {name} < 3 and {{test}}:", True)
            return [f"{name} = 0", header, f"    {name} += 1", *body, *clause("else:", chance=0.2)]
        if kind == "def":
            return [
                f"def {name}(k: Int, step: Int = {self.expression('int', 1)}) -> Int:",
                f"    return step if k <= 0 else {name}(k - 1, step=step + k)",
                self.fill(f"b = {name}(abs({{int}}) % 4)"),
            ]
        subject, patterns = self.random.choice(MATCHES)
        chosen = sorted(self.random.sample(patterns, 3), key=patterns.index)
        cases = [line for pattern in chosen for line in clause(f"case {pattern}:")]
        return [self.fill(f"match {subject}:"), *("    " + line for line in cases)]


RESULT = "([a, b, c, *xs, 99, *ys], (p, (pair, (point, best))))"


def module_text(seed):
    writer = Writer(seed)
    body = [line for _ in range(3) for line in writer.statement(2, False)]
    start = ["c = 2", "ys = [1, 2]", "pair = (a, p)", "point = Point(x=b, ok=p)"]
    lines = [*start, "best: Int | None = None", *body, "return " + RESULT]
    signature = "def f(a: Int, b: Int, p: Bool, xs: List[Int]):\n"
    return HEADER + signature + "".join(f"    {line}\n" for line in lines)
