"""Writes a random module from a seed. Its function `f` has no annotations, and plain helpers."""

import random
import re
from collections import defaultdict
from typing import NamedTuple

from generated.features import (
    BASICS,
    CONSTANTS,
    DEFINITIONS,
    FEATURES,
    HEADER,
    PARAMETERS,
    VARIABLES,
)

KINDS = PARAMETERS | {name: kind for name, (kind, _) in VARIABLES.items()}
INDENTS = {"$also": "", "$block": "    ", "$body": "    ", "$case": "        "}
RESULT = "RESULT"
DIVISIONS = ["floor", "truncate", None]


class Program(NamedTuple):
    text: str
    division: str | None


def _templates(text):
    found = defaultdict(list)
    for line in text.strip().splitlines():
        kind, templates = line.split(": ", 1)
        found[kind] += templates.split(" ; ")
    return dict(found)


TEMPLATES = {name: _templates(text) for name, text in {"basics": BASICS, **FEATURES}.items()}


class _Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        # With few features to a program, they meet often, and one refusal does not hide the rest.
        self.main = [*FEATURES][seed % len(FEATURES)]
        self.features = [self.main, *self.random.sample([*FEATURES], self.random.randint(0, 2))]
        self.names = 0

    def template(self, kind, features):
        feature = self.random.choice([name for name in features if kind in TEMPLATES[name]])
        return self.random.choice(TEMPLATES[feature][kind])

    def any_template(self, kind):
        return self.template(kind, [*self.features, *self.features, "basics"])

    def fill(self, template, depth):
        def filled(hole):
            sign, kind = hole.groups()
            return self.expression(kind, depth) if sign == "$" else self.variable(kind)

        return re.sub(r"([$@])([a-z]+)", filled, template)

    def variable(self, kind):
        return self.random.choice([name for name in KINDS if KINDS[name] == kind])

    def expression(self, kind, depth):
        if kind == "test":
            return self.fill(self.any_template(kind), depth)
        if kind not in KINDS.values():
            return self.random.choice(CONSTANTS[kind])
        if depth > 0 and self.random.random() < 0.55:
            return self.fill(self.any_template(kind), depth - 1)
        if kind in CONSTANTS and self.random.random() < 0.25:
            return f"({self.random.choice(CONSTANTS[kind])})"
        return self.variable(kind)

    def statement(self, depth, in_loop, template=None):
        while template is None:
            template = self.any_template("do")
            if depth <= 0 and any(hole in template for hole in INDENTS):
                template = None
        self.names += 1
        lines = []
        for line in re.split(r"(?<! )\|", template.replace("_N", f"n{self.names}")):
            if line == "$also":
                lines += self.statement(0, in_loop)
            elif line in INDENTS:
                block = self.block(depth - 1, in_loop or line == "$body")
                lines += [INDENTS[line] + inner for inner in block]
            else:
                lines.append(self.fill(line, 2))
        return lines

    def block(self, depth, in_loop):
        lines = self.statement(depth, in_loop)
        if self.random.random() < 0.3:
            jump = self.random.choice([f"return {RESULT}", *["break", "continue"] * in_loop])
            lines += [self.fill("if $test:", 1), "    " + jump]
        return lines

    def opening(self):
        """A statement that is sure to use the main feature."""
        kind = self.random.choice([kind for kind in TEMPLATES[self.main] if kind != "test"])
        template = self.template(kind, [self.main])
        return self.statement(2, False, template if kind == "do" else f"@{kind} = {template}")


def _mentions(text, name):
    return re.search(rf"(?<![\w.]){name}\b", text)


def _definitions(text):
    needed = []
    for definition in reversed(DEFINITIONS.strip().split("\n\n")):
        names = re.findall(r"^(?:def|class) (\w+)", definition, re.MULTILINE)
        if any(_mentions("\n".join([text, *needed]), name) for name in names):
            needed.insert(0, definition)
    return needed


def program(seed):
    writer = _Writer(seed)
    text = _module(writer)
    while not _is_python(text):
        text = _module(writer)
    return Program(text, DIVISIONS[seed // len(FEATURES) % len(DIVISIONS)])


def _is_python(text):
    """`:=` is not allowed in every part of a comprehension."""
    try:
        compile(text, "<generated>", "exec")
    except SyntaxError:
        return False
    return True


def _variables_in(lines):
    return [name for name in KINDS if _mentions("\n".join(lines), name)]


def _defined(header, lines, result):
    return [header, *("    " + line.replace(RESULT, result) for line in lines)]


def _function(writer, name, parameters, body, result):
    made = [x for x in _variables_in([*body, result]) if x not in parameters]
    start = [f"{x} = {writer.random.choice(VARIABLES[x][1])}" for x in made]
    header = f"def {name}({', '.join(parameters)}):"
    return "\n".join(_defined(header, [*start, *body, f"return {RESULT}"], result))


def _in_helper(writer, lines):
    """A plain helper that runs the lines, and a call of it. What it changes, its caller sees."""
    parameters = [*PARAMETERS, *(x for x in _variables_in(lines) if x in VARIABLES)]
    result = writer.random.choice(parameters)
    arguments = [
        writer.variable(KINDS[x]) if writer.random.random() < 0.2 else x for x in parameters
    ]
    call = f"{writer.variable(KINDS[result])} = work({', '.join(arguments)})"
    return _function(writer, "work", parameters, lines, result), [call]


def _in_nested_function(writer, lines):
    shared = ", ".join(_variables_in(lines) or ["a"])
    definition = _defined("def inner():", [f"nonlocal {shared}", *lines], "")
    return [*definition, "inner()", writer.fill("if $test:", 1), "    inner()"]


def _module(writer):
    chance, helpers = writer.random, []
    statements = [writer.opening()]
    statements += [writer.statement(2, False) for _ in range(chance.randint(1, 3))]
    chance.shuffle(statements)
    place, moved = chance.random(), chance.randrange(len(statements))
    if place < 0.3:
        helper, statements[moved] = _in_helper(writer, statements[moved])
        helpers.append(helper)
    elif place < 0.5:
        statements[moved] = _in_nested_function(writer, statements[moved])
    body = [line for statement in statements for line in statement]
    # A second name that is not read again is no reason to refuse, so some results leave one out.
    shown = [name for name in _variables_in(body) if chance.random() < 0.85] or ["a"]
    functions = [*helpers, _function(writer, "f", PARAMETERS, body, ", ".join(shown))]
    return "\n\n".join([HEADER, *_definitions("\n".join(functions)), *functions]) + "\n"
