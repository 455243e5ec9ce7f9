"""Chooses a row of the table by the types of the arguments."""

from __future__ import annotations

from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Hashable, Iterator, MappingView
from typing import Any

from numex_dsl.builders.annotations import is_named_tuple
from numex_dsl.builders.places import mismatch, unknown_type, unsupported
from numex_dsl.core.errors import NumexError
from numex_dsl.python import ir
from numex_dsl.python.infer.graphs import Graph, class_of, classes_in, head, tag_of
from numex_dsl.python.infer.solver import Solver
from numex_dsl.python.rows import Pattern, Row, rows_of, spelled

Arguments = list[ir.Expr | None]
_SEQUENCES = (list, tuple, deque)
# For each pattern, the kind of shape that it takes, and its classes. A result has the first.
_COLLECTIONS: dict[str, tuple[str, tuple[Any, ...]]] = {
    "seq": ("list", _SEQUENCES),
    "same": ("list", _SEQUENCES),
    "indexed": ("list", (list, deque)),
    "list": ("list", (list,)),
    "tuples": ("list", (tuple,)),
    "deque": ("list", (deque,)),
    "iterator": ("list", (Iterator,)),
    "view": ("list", (MappingView,)),
    "set": ("set", (set, frozenset)),
    "mutable_set": ("set", (set,)),
    "frozenset": ("set", (frozenset,)),
    "dict": ("dict", (dict, Counter, OrderedDict, defaultdict)),
    "plain_dict": ("dict", (dict,)),
    "counter": ("dict", (Counter,)),
    "ordered_dict": ("dict", (OrderedDict,)),
    "default_dict": ("dict", (defaultdict,)),
}
_SHARE_A_CLASS = ("seq", "same", "indexed", "set", "dict")
_SCALARS: dict[str, tuple[type, ...]] = {"int": (int, bool), "number": (int,), "bool": (bool,)}
# Like NUMEX's own forms, these are taken to be on numbers if nothing shows the type.
_ARITHMETIC = ("+", "-", "*", "//", "%", "truncated %", "==", "!=", "<", "<=", ">", ">=", "&", "|")


def is_tuple_like(graph: Graph) -> bool:
    """A named tuple, which Python's operations on tuples take."""
    classes = [*classes_in(graph)] if head(graph) == "record" else []
    return len(classes) == 1 and is_named_tuple(classes[0])


def accepts(pattern: Pattern, graph: Graph) -> bool | None:
    """None if it is too early to say."""
    kind = head(graph)
    if pattern.is_variable or pattern.name == "truth":
        return True
    if pattern.name == "optional":
        return accepts(pattern.parts[0], graph)
    if pattern.name == "fn":
        return kind is None or tag_of(graph.shape) == ("fn", len(pattern.parts) - 1)
    if kind is None:
        return None
    if pattern.name in _SCALARS:
        return kind in _SCALARS[pattern.name]
    if pattern.name == "items" and kind == "list":
        inner, element = pattern.parts[0], graph.shape.parts[0]
        if inner.name == "tuple" and head(element) == "tuple":
            return len(inner.parts) == len(element.shape.parts)
        return accepts(inner, element) if inner.name == "items" else True
    if pattern.name == "items":
        return kind in ("list", "tuple", "set", "dict", "queue") or is_tuple_like(graph)
    if kind == "tuple" or is_tuple_like(graph):
        return pattern.name in ("seq", "tuples", "tuple")
    wanted, classes = _COLLECTIONS.get(pattern.name, (pattern.name, ()))
    return kind == wanted and (not classes or class_of(graph) in (*classes, None))


class Operations(Solver):
    def __init__(self, lessons: set[Hashable]) -> None:
        super().__init__(lessons)
        # Lists that are indexed, each with the instance that does it, and whether in a loop.
        self.indexings: list[tuple[Graph, ir.Instance, bool]] = []

    def as_tuple(self, record: ir.Expr) -> ir.Expr:
        """The fields of a named tuple."""
        raise NotImplementedError

    def by_row(
        self, key: object, arguments: list[ir.Expr], keywords: dict[str, ir.Expr]
    ) -> ir.Expr:
        options = _bound_rows(key, arguments, keywords)
        results = {row.result.name for row, _ in options}
        is_basic = results in ({"int"}, {"bool"})
        graph = self.basic(bool if results == {"bool"} else int) if is_basic else None
        return self.later(lambda guess: self.choose(key, options, guess), graph=graph)

    def try_row(self, key: object, arguments: list[ir.Expr], guess: bool) -> ir.Expr | None:
        return self.choose(key, _bound_rows(key, arguments, {}), guess)

    def choose(
        self, key: object, options: list[tuple[Row, Arguments]], guess: bool
    ) -> ir.Expr | None:
        possible: list[tuple[Row, Arguments, list[tuple[Pattern, ir.Expr]]]] = []
        for row, arguments in options:
            pairs = [(p, x) for p, x in zip(row.parameters.values(), arguments, strict=True) if x]
            answers = [accepts(pattern, argument.type) for pattern, argument in pairs]
            if all(answers) and not possible:
                return self.primitive(row, arguments)
            if False not in answers:
                unknown = [pair for pair, answer in zip(pairs, answers, strict=True) if not answer]
                possible.append((row, arguments, unknown))
        if not possible:
            raise self._no_row(key, *options[0], len(options))
        if not guess:
            return None
        if any(self.is_missing(argument) for _, argument in possible[0][2]):
            if key == "truth":
                return self.sequence(*filter(None, possible[0][1]), self.constant(False))
            for row, arguments, unknown in possible:
                if not unknown:  # It takes any value, and so also None.
                    return self.primitive(row, arguments)
            return self.failing(TypeError, possible[0][1])
        row, arguments, unknown = min(
            possible, key=lambda x: max((_rarity(p, key) for p, _ in x[2]), default=0)
        )
        if key not in _ARITHMETIC and any(self.is_opaque(x.type) for _, x in unknown):
            if len(possible) > 1 or any(pattern.name not in _SCALARS for pattern, _ in unknown):
                raise unknown_type("a condition" if key == "truth" else spelled(key))
        self.has_guessed |= key not in _ARITHMETIC
        return self.primitive(row, arguments)

    def _no_row(self, key: object, row: Row, arguments: Arguments, count: int) -> NumexError:
        given = " and ".join(str(self.shown(x.type)) for x in arguments if x)
        if key == "items":
            return mismatch(f"{given} cannot be looped over")
        is_tuple = any(x and head(x.type) == "tuple" for x in arguments)
        hint = "a tuple never changes; use a list" if row.changes and is_tuple else None
        return mismatch(f"{spelled(key)} does not work on {given}", hint)

    def primitive(self, row: Row, arguments: Arguments) -> ir.Primitive:
        letters: dict[str, Graph] = defaultdict(self.fresh)
        given: Arguments = []
        wanted: list[Graph | None] = []
        for (name, pattern), argument in zip(row.parameters.items(), arguments, strict=True):
            argument = argument and self._prepared(pattern, argument)
            given.append(argument)
            wanted.append(self._fitted(pattern, argument.type, letters, row) if argument else None)
            if argument and name == row.indexes and head(argument.type) == "list":
                self.indexings.append((argument.type, self.frame.instance, self.frame.loops > 0))
        # The row makes plain lists, whatever the code around it would like.
        natural, graph = (
            self._made(row.result, letters, is_natural) for is_natural in (True, False)
        )
        if row.keeps_form:
            (source,) = (
                x for x, p in zip(wanted, row.parameters.values(), strict=True) if p.name == "seq"
            )
            assert source is not None
            self.unifier.unify(
                *((source.shape.parts[-1], x.shape.parts[-1]) for x in (natural, graph))
            )
        return ir.Primitive(row, given, tuple(wanted), natural, type=graph)

    def _prepared(self, pattern: Pattern, argument: ir.Expr) -> ir.Expr:
        if pattern.name == "truth":
            return self.by_row("truth", [argument], {})
        if is_tuple_like(argument.type) and pattern.name in ("items", "seq", "tuples", "tuple"):
            return self.as_tuple(argument)
        if pattern.name == "items" and head(argument.type) in ("set", "dict", "queue"):
            return self.by_row("items", [argument], {})
        return argument

    def _fitted(self, pattern: Pattern, graph: Graph, letters: dict[str, Graph], row: Row) -> Graph:
        """Learns from an argument. Gives the type that it must be converted to."""

        def agree(conflict: object, needed: Graph) -> None:
            if conflict:
                raise self._disagreement(row, self.shown(needed), self.shown(graph))

        if pattern.is_variable:
            agree(self.flow(graph, letters[pattern.name]), letters[pattern.name])
            return graph
        if pattern.name == "optional":
            return self.typed(self._fitted(pattern.parts[0], graph, letters, row).shape, graph.flag)
        if pattern.name == "truth" or pattern.name == "int" and head(graph) is bool:
            return self.basic(bool if pattern.name == "truth" else int)
        if pattern.name == "items" and head(graph) == "list":
            inner, (element, brand, _) = pattern.parts[0], graph.shape.parts
            if inner.name == "items":
                return self.list_of(self._fitted(inner, element, letters, row), brand)
        if head(graph) == "list" and row.key != "items" and _holds_iterator(graph.shape.parts[0]):
            raise unsupported(
                "a group of groupby() is gone once the next one is made",
                "write [(key, list(group)) for key, group in groupby(...)]",
            )
        made = self._made(pattern, letters, is_natural=True, is_parameter=True)
        if head(graph) == "tuple" and head(made) == "list":
            for part in graph.shape.parts:
                agree(self.flow(part, made.shape.parts[0]), made)
            if pattern.name == "seq":
                agree(self.unifier.unify((made.shape.parts[1], self.shape(tuple))), made)
            return made
        if head(made) == "list" and pattern.name not in ("seq", "indexed"):
            # The row gets a plain list, but the argument itself may be held in any way.
            brand = graph.shape.parts[1] if head(graph) == "list" else made.shape.parts[1]
            agree(self.unify(graph, self.list_of(made.shape.parts[0], brand)), made)
            return made
        agree(self.unify(graph, made), made)
        if pattern.name == "indexed":
            self.index(made)
        return made

    def _disagreement(self, row: Row, needed: object, given: object) -> NumexError:
        if row.key in ("==", "!=", "<", "<=", ">", ">=", "is"):
            return mismatch(f"{needed} and {given} cannot be compared")
        hint = "all the elements of a list, set or dict have one type" if row.changes else None
        return mismatch(f"{spelled(row.key)} needs {needed} here, but got {given}", hint)

    def _made(
        self,
        pattern: Pattern,
        letters: dict[str, Graph],
        is_natural: bool,
        is_parameter: bool = False,
    ) -> Graph:
        name = pattern.name
        if pattern.is_variable:
            return letters[name]
        if name in _SCALARS:
            return self.basic(_SCALARS[name][0])
        parts = [self._made(part, letters, is_natural) for part in pattern.parts]
        if name in ("None", "optional"):
            return self.or_none(parts[0].shape) if parts else self.none()
        if name == "tuple":
            return self.named((name, len(parts)), *parts) if is_natural else self.tuple_of(parts)
        if name in ("fn", "queue"):
            return (
                self.function_of(parts[:-1], parts[-1])
                if name == "fn"
                else self.named(name, *parts)
            )
        kind, classes = _COLLECTIONS.get(name, ("list", (list,)))
        brand = self.shape((classes[0], None) if kind == "dict" else classes[0])
        if name in _SHARE_A_CLASS or name == "default_dict":
            # Two sets or two dicts need not be of one class, so only the first counts.
            is_first = kind == "list" or not is_parameter or f"the class of a {kind}" not in letters
            brand = letters[f"the class of a {kind}"].shape if is_first else self.make.variable()
        made = self.list_of(parts[0], brand) if kind == "list" else self.named(kind, *parts, brand)
        if name == "indexed":
            self.index(made)
        return made


def _rarity(pattern: Pattern, key: object) -> int:
    """An unknown value is first taken for a number, then for a list, and last for a boolean."""
    if pattern.name == "optional":
        return _rarity(pattern.parts[0], key) + (key in ("==", "!="))
    if pattern.name in ("int", "number"):
        return 0 if key not in ("&", "|") else 2
    return 1 if pattern.name in ("seq", "items", "list", "indexed") or key in ("&", "|") else 3


def _bound_rows(
    key: object, arguments: list[ir.Expr], keywords: dict[str, ir.Expr]
) -> list[tuple[Row, Arguments]]:
    """The rows that take this many arguments, each with one argument for each parameter."""
    options, problem = [], "no value has it"
    for row in rows_of(key):
        try:
            given = row.signature.bind(*arguments, **keywords).arguments
        except TypeError as failure:
            problem = str(failure)
            continue
        ordered: Arguments = []
        for name, parameter in row.signature.parameters.items():
            is_left_out = parameter.default is None and _is_none(given.get(name))
            ordered.append(None if is_left_out else given.get(name))
        constants = [x.value if isinstance(x, ir.Const) else x and ... for x in ordered]
        if row.unshared and not _is_new(given[row.unshared]):
            continue
        if row.when is None or row.when(*constants):
            options.append((row, ordered))
    if not options:
        raise mismatch(f"wrong call of {spelled(key)}: {problem}")
    return options


def _is_new(argument: ir.Expr | None) -> bool:
    match argument:
        case ir.Display(_, parts) | ir.Primitive(Row(key=type()), parts):
            return all(map(_is_new, parts))
    return argument is None or isinstance(argument, ir.Const)


def _holds_iterator(graph: Graph) -> bool:
    parts = graph.shape.parts if head(graph) == "tuple" else []
    return any(head(part) == "list" and class_of(part) is Iterator for part in parts)


def _is_none(argument: ir.Expr | None) -> bool:
    return argument is None or isinstance(argument, ir.Const) and argument.value is None
