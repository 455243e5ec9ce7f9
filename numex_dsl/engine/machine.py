"""The reference machine. It keeps its own stacks, so Python's recursion limit plays no part."""

from collections.abc import Callable
from typing import Any

from numex_dsl.core.errors import NumexError, Span, error
from numex_dsl.core.nodes import SIGNATURES, Node, association_list
from numex_dsl.core.printer import Value, one_line
from numex_dsl.core.values import Cell, Closure, Environment
from numex_dsl.engine.primitives import compute, expect

MAX_PENDING = 4_000_000
_ACCEPTED = {"i": (int,), "b": (bool,), "s": (str,), "o": (str, type(None))}


def eval_exp(e: Node) -> Value:
    """Run a program. The `str` of the result is its constructor notation."""
    try:
        return Value(_Machine().run(e))
    except NumexError as failure:
        raise failure.with_traceback(None) from None


def _malformed(item: object, span: Span | None) -> NumexError:
    return error("malformed", f"not a NUMEX expression: {one_line(item, cut_at=80)}", span)


def _checked(item: object, span: Span | None) -> Node:
    """The item, if its outermost form is well made. `span` is that of its parent."""
    if not isinstance(item, Node):
        raise _malformed(item, span)
    if item.form == "letrec":
        names = item.operands[:-1:2]
        if not all(isinstance(name, str) for name in names) or len(set(names)) < len(names):
            raise error("malformed", "letrec binds distinct names, each a string", item.span)
    elif item.form not in SIGNATURES or any(
        letter in _ACCEPTED and type(operand) not in _ACCEPTED[letter]
        for letter, operand in zip(SIGNATURES[item.form], item.operands, strict=True)
    ):
        raise _malformed(item, item.span or span)
    return item


class _Machine:
    """`tasks` is the work left to do, next last; `values` holds the results so far."""

    def __init__(self) -> None:
        self.tasks: list[tuple[Callable[[Any, Any], None], Any, Any]] = []
        self.values: list[Any] = []

    def run(self, program: object) -> Any:
        self.schedule(None, None, program)
        while self.tasks:
            action, subject, context = self.tasks.pop()
            action(subject, context)
        return self.values.pop()

    def schedule(self, parent: Node | None, env: Environment, *expressions: object) -> None:
        """Run the expressions next, left to right."""
        span = parent.span if parent else None
        if len(self.tasks) > MAX_PENDING:
            raise error("limit", f"more than {MAX_PENDING:,} operations are waiting", span)
        for expression in reversed(expressions):
            if isinstance(expression, Node):
                self.tasks.append((self.start, expression, env))
            else:
                self.tasks.append((self.reject, expression, span))

    def reject(self, item: object, span: Span | None) -> None:
        raise _malformed(item, span)

    def start(self, node: Node, env: Environment) -> None:
        operands = _checked(node, None).operands
        match node.form:
            case "num" | "bool":
                self.values.append(operands[0])
            case "munit":
                self.values.append(None)
            case "var":
                self.look_up(node, env)
            case "lam" | "tlam":
                self.values.append(Closure(env, node))
            case "letrec":
                self.letrec(node, env)
            case "closure":
                self.start_closure(node)
            case "cnd" | "ifnzero" | "andalso" | "orelse" | "apply":
                self.tasks.append((self.resume, node, env))
                self.schedule(node, env, operands[0])
            case "with" | "key" | "value":
                self.tasks.append((self.resume, node, env))
                self.schedule(node, env, operands[1])
            case _:
                self.tasks.append((self.resume, node, env))
                self.schedule(node, env, *operands[:2])

    def resume(self, node: Node, env: Environment) -> None:
        """Carry on with a form once the operands that `start` scheduled have run."""
        operands, last = node.operands, self.values.pop()
        match node.form:
            case "cnd":
                self.schedule(node, env, operands[1 if expect(node, last, bool) else 2])
            case "ifnzero":
                self.schedule(node, env, operands[1 if expect(node, last, int) else 2])
            case "ifleq":
                holds = expect(node, self.values.pop(), int) <= expect(node, last, int)
                self.schedule(node, env, operands[2 if holds else 3])
            case "andalso" | "orelse":
                if expect(node, last, bool) == (node.form == "orelse"):
                    self.values.append(last)
                else:
                    self.tasks.append((self.require_boolean, node, None))
                    self.schedule(node, env, operands[1])
            case "with":
                self.schedule(node, (operands[0], last, env), operands[2])
            case "apply":
                self.tasks.append((self.call, expect(node, last, Closure), None))
                self.schedule(node, env, operands[1])
            case _ if SIGNATURES[node.form] == "ee":
                self.values.append(compute(node, self.values.pop(), last))
            case _:
                self.values.append(compute(node, last))

    def require_boolean(self, node: Node, _: None) -> None:
        expect(node, self.values[-1], bool)

    def call(self, closure: Closure, _: None) -> None:
        name, parameter, *_types, body = closure.function.operands
        env = closure.environment if name is None else (name, closure, closure.environment)
        self.schedule(closure.function, (parameter, self.values.pop(), env), body)

    def look_up(self, node: Node, env: Environment) -> None:
        while env and env[0] != node.operands[0]:
            env = env[2]
        if env is None:
            raise error("unbound", f"{one_line(node.operands[0])} has no binding", node.span)
        if isinstance(env[1], Cell):
            self.force(env[1], node)
        else:
            self.values.append(env[1])

    def letrec(self, node: Node, env: Environment) -> None:
        cells = [Cell(expression) for expression in node.operands[1::2]]
        for name, cell in zip(node.operands[:-1:2], cells, strict=True):
            env = (name, cell, env)
        self.schedule(node, env, node.operands[-1])
        for cell in reversed(cells):
            cell.environment = env
            self.tasks += [(self.discard, None, None), (self.force, cell, node)]

    def discard(self, _subject: None, _context: None) -> None:
        self.values.pop()

    def force(self, cell: Cell, user: Node) -> None:
        if cell.finished:
            self.values.append(cell.value)
        elif cell.started:
            raise error("cycle", "a letrec binding needs its own value", user.span)
        else:
            cell.started = True
            self.tasks.append((self.fill, cell, None))
            self.schedule(user, cell.environment, cell.expression)

    def fill(self, cell: Cell, _: None) -> None:
        cell.value, cell.finished = self.values[-1], True

    def start_closure(self, node: Node) -> None:
        bindings = association_list(node.operands[0])
        if bindings is None or _checked(node.operands[1], node.span).form not in ("lam", "tlam"):
            raise _malformed(node, node.span)
        self.tasks.append((self.finish_closure, node, [name for name, _ in bindings]))
        self.schedule(node, None, *(value for _, value in bindings))

    def finish_closure(self, node: Node, names: list[str]) -> None:
        env: Environment = None
        for name in reversed(names):
            env = (name, self.values.pop(), env)
        self.values.append(Closure(env, node.operands[1]))
