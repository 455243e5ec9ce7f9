"""Writes a random program of a given type. Choice 0 is always the simplest, so programs shrink."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from numex_dsl.core.nodes import FORMS
from numex_dsl.core.tree import Node

T = TypeVar("T")
# Gives a number below its argument, which stays under 100: into a wider range Hypothesis mixes
# constants from whatever modules are loaded, and a seed would no longer fix the programs.
Pick = Callable[[int], int]

NAMES = ("x", "y", "f", "g", "X", "xs", "_x", "a b")
_FIELDS = ("a", "b", "A")
_SIZES = (0, 2, 3, 4, 5, 6, 8, 10, 12, 16)
_SMALL = (0, 1, 2, -1, 3, -2, 5, -3, 7, -7, 10, 100)
_POWERS = (2**8, 2**16, 2**31, 2**32, 2**53, 2**63, 2**64, 10**30)
_SIMPLE_FORMS = frozenset(
    "num bool munit var with plus minus mult div andalso orelse isls isgt neg cnd iseq "
    "tlam apply apair 1st 2nd ismunit".split()
)


class Type(NamedTuple):
    kind: str
    parts: tuple[Type, ...] = ()
    fields: tuple[str, ...] = ()


INT, BOOL, UNIT = Type("int"), Type("bool"), Type("null")
# What each name may be used as. None is a name that is bound but must not be used.
Scope = dict[str, Type | None]
Recipe = tuple[str, Callable[[], Node]]  # The forms that it needs, and the way to write it.


def build(form: str, *operands: Any) -> Node:
    return FORMS[form].from_operands(operands, None)


class Writer:
    def __init__(
        self, pick: Pick, forms: frozenset[str], counts: Sequence[int], *, simple: bool = False
    ) -> None:
        self.pick = pick
        self.simple = simple  # Keep to the course's simple types.
        self.forms = forms & _SIMPLE_FORMS if simple else forms
        self.counts = counts
        self.lam = "tlam" if simple else "lam"

    def program(self) -> Node:
        size = self.choose(_SIZES)
        return self.expression(self.type(), {}, size)

    def choose(self, options: Sequence[T]) -> T:
        return options[self.pick(len(options))] if len(options) > 1 else options[0]

    def has(self, forms: str) -> bool:
        return self.forms.issuperset(forms.split())

    def name(self) -> str:
        """Mostly one of two, so that names shadow one another."""
        return self.choose(NAMES[:2] * 4 + NAMES)

    def integer(self) -> int:
        if self.pick(8) < 7:
            return self.choose(_SMALL)
        return self.choose((1, -1)) * self.choose(_POWERS) + self.choose(_SMALL)

    def type(self, depth: int = 2) -> Type:
        needs = [("int", "num")] * 4 + [("bool", "bool")] * 2
        if not self.simple:
            needs.append(("null", "munit"))
        if depth:
            needs += [("function", self.lam), ("list", "apair munit")]
        if depth and not self.simple:
            needs += [("pair", "apair"), ("record", "record key munit"), ("queue", "queue munit")]
        kind = self.choose([kind for kind, forms in needs if self.has(forms)])
        if kind == "record":
            fields = tuple(self.choose(_FIELDS) for _ in range(1 + self.pick(3)))
            return Type(kind, tuple(self.type(0) for _ in fields), fields)
        count = {"function": 2, "pair": 2, "list": 1, "queue": 1}.get(kind, 0)
        return Type(kind, tuple(self.type(depth - 1) for _ in range(count)))

    def expression(self, wanted: Type, scope: Scope, size: int) -> Node:
        recipes: list[Recipe] = [("", lambda: self._constructed(wanted, scope, size))]
        uses = self._uses(wanted, scope, size)
        if size <= 0:
            recipes += uses * 3
        else:
            recipes += uses[:6] + self._operations(wanted, scope, size // 2) * 2
            recipes += self._control(wanted, scope, size // 2)
        return self.choose([write for forms, write in recipes if self.has(forms)])()

    def _uses(self, wanted: Type, scope: Scope, size: int) -> list[Recipe]:
        """The ways to get that type from a name in scope."""

        def use(name: str, known: Type) -> list[Recipe]:
            def call(argument: Node) -> Node:
                return build("apply", build("var", name), argument)

            if known == wanted:
                return [("var", lambda: build("var", name))]
            if known == Type("countdown", (wanted,)):
                return [("", lambda: call(build("num", self.pick(4))))] * 2
            if known.kind == "function" and known.parts[1] == wanted:
                inner = scope if size > 0 else scope | {name: None}
                given = known.parts[0]
                return [("var apply", lambda: call(self.expression(given, inner, size // 2)))] * 2
            return []

        return [recipe for name, known in scope.items() if known for recipe in use(name, known)]

    def _constructed(self, wanted: Type, scope: Scope, size: int) -> Node:
        parts = wanted.parts
        match wanted.kind:
            case "int":
                return build("num", self.integer())
            case "bool":
                return build("bool", bool(self.pick(2)))
            case "pair":
                return build("apair", *(self.expression(t, scope, size // 2) for t in parts))
            case "function":
                return self._function(parts[0], parts[1], scope, size - 1)
        result = build("munit")
        if wanted.kind == "record":
            for field, part in reversed(list(zip(wanted.fields, parts, strict=True))):
                key = build("key", field, self.expression(part, scope, size // 3))
                result = build("record", key, result)
        elif wanted != UNIT:
            form = "apair" if wanted.kind == "list" else "queue"
            may_be_empty = form == "apair" and not self.simple
            for _ in range(self.choose((0, 1, 2, 2, 3) if may_be_empty else (1, 2, 3, 4))):
                result = build(form, self.expression(parts[0], scope, size // 3), result)
        return result

    def _function(self, given: Type, result: Type, scope: Scope, size: int) -> Node:
        parameter = self.name()
        name = self.name() if self.pick(4) == 3 else parameter
        body = self.expression(result, scope | {name: None, parameter: given}, size)
        annotation = [_simple_type(given)] if self.simple else []
        return build(self.lam, None if name == parameter else name, parameter, *annotation, body)

    def _recipe(self, form: str, scope: Scope, size: int, *types: Type, also: str = "") -> Recipe:
        return (
            f"{form} {also}",
            lambda: build(form, *(self.expression(t, scope, size) for t in types)),
        )

    def _operations(self, wanted: Type, scope: Scope, size: int) -> list[Recipe]:
        """The forms that give only this type."""

        def of(form: str, *types: Type) -> Recipe:
            return self._recipe(form, scope, size, *types)

        def list_test(form: str) -> Recipe:
            def write() -> Node:
                return build(form, self.expression(Type("list", (self.type(0),)), scope, size))

            return f"{form} apair munit", write

        match wanted.kind:
            case "int":
                return [*(of(f, INT, INT) for f in "plus minus mult div".split()), of("neg", INT)]
            case "bool":
                return [
                    of("neg", BOOL),
                    *(of(form, BOOL, BOOL) for form in ("andalso", "orelse", "iseq")),
                    *(of(form, INT, INT) for form in ("iseq", "isls", "isgt")),
                    *map(list_test, ("ismunit", "isnumexlist")),
                ]
            case "list":
                return [of("apair", wanted.parts[0], wanted), of("2nd", wanted)]
            case "queue":
                grown = [of(form, wanted.parts[0], wanted) for form in ("enqueue", "queue")]
                return [*grown, of("dequeue", wanted)]
        return []

    def _control(self, wanted: Type, scope: Scope, size: int) -> list[Recipe]:
        """The forms that give any type."""

        def of(form: str, *types: Type, also: str = "") -> Recipe:
            return self._recipe(form, scope, size, *types, also=also)

        def bind() -> Node:
            name, bound = self.name(), self.choose((wanted, INT, Type("function", (INT, wanted))))
            if not self.has(self.lam) and bound.kind == "function" or self.pick(4) == 3:
                bound = self.type()
            value = self.expression(bound, scope, size // 2)
            body = self.expression(wanted, scope | {name: bound}, size * 3 // 2)
            return build("with", name, value, body)

        def call() -> Node:
            given = self.type(1)
            function = self.expression(Type("function", (given, wanted)), scope, size + 1)
            return build("apply", function, self.expression(given, scope, size // 2))

        def field() -> Node:
            name, other = self.choose(_FIELDS), self.choose(_FIELDS)
            fields = [(name, wanted), (other, self.type(0))]
            names, parts = zip(*(fields if name == other else fields[::-1]), strict=True)
            return build("value", name, self.expression(Type("record", parts, names), scope, size))

        recipes = [("with", bind)] * 5 + [(f"apply {self.lam}", call)] * 3
        recipes += [
            of("cnd", BOOL, wanted, wanted, also="bool"),
            of("1st", Type("list", (wanted,)), also="apair munit"),
        ]
        if self.simple:
            return recipes
        return recipes + [
            of("ifnzero", INT, wanted, wanted),
            of("ifleq", INT, INT, wanted, wanted),
            of("1st", Type("pair", (wanted, INT)), also="apair"),
            of("2nd", Type("pair", (INT, wanted)), also="apair"),
            of("extract", Type("queue", (wanted,)), also="queue munit"),
            ("value record key munit", field),
            (_COUNTDOWN, lambda: self._recursion(wanted, scope, size)),
            *[("letrec", lambda: self._letrec(wanted, scope, size))] * 2,
        ]

    def _distinct_names(self, count: int, *taken: str) -> list[str]:
        names: list[str] = []
        for _ in range(count):
            names.append(self.choose([n for n in NAMES if n not in (*names, *taken)][:4]))
        return names

    def _countdown(
        self, name: str | None, callee: str, wanted: Type, scope: Scope, size: int
    ) -> Node:
        """A function that calls `callee` with one less, until 0."""
        n, result = self._distinct_names(2, callee)
        scope = scope | {callee: None, n: INT}
        less = build("minus", build("var", n), build("num", 1))
        step = build("apply", build("var", callee), less)
        if self.has("with") and self.pick(2):
            rest = self.expression(wanted, scope | {result: wanted}, size // 2)
            step = build("with", result, step, rest)
        base = self.expression(wanted, scope, size // 2)
        return build("lam", name, n, build("ifnzero", build("var", n), step, base))

    def _recursion(self, wanted: Type, scope: Scope, size: int) -> Node:
        name = self.name()
        function = self._countdown(name, name, wanted, scope, size)
        return build("apply", function, build("num", self.pick(4)))

    def _letrec(self, wanted: Type, scope: Scope, size: int) -> Node:
        """Its bindings read one another only inside functions, as every edition allows."""
        names = self._distinct_names(self.choose(self.counts))
        kinds = [wanted, INT]
        if self.has("lam"):
            kinds.append(Type("function", (INT, wanted)))
        if self.has(_COUNTDOWN):
            kinds += [Type("countdown", (wanted,))] * 2
        types = {name: self.choose(kinds) for name in names}
        hidden = scope | dict.fromkeys(names)
        data = hidden | {name: t for name, t in types.items() if t in (wanted, INT)}
        counting = [name for name, t in types.items() if t == Type("countdown", (wanted,))]
        operands: list[object] = []
        for name, bound in types.items():
            if name in counting:
                value = self._countdown(None, self.choose(counting), wanted, data, size // 2)
            elif bound in (wanted, INT):
                value = self.expression(bound, hidden, size // 4)
            else:
                value = self._function(INT, wanted, data, size // 2)
            operands += [name, value]
        return build("letrec", *operands, self.expression(wanted, scope | types, size))


_COUNTDOWN = "lam apply var ifnzero minus"


def _simple_type(of: Type) -> str | Node:
    if not of.parts:
        return of.kind
    return build("collection" if of.kind == "list" else "function", *map(_simple_type, of.parts))
