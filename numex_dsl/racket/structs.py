"""Each form as the Racket struct it is in the course: constructor, predicate and accessors."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeGuard

from numex_dsl.core.editions import Edition
from numex_dsl.core.errors import error
from numex_dsl.core.nodes import FORMS, Closure, Letrec
from numex_dsl.core.spelling import build, marked, written
from numex_dsl.core.tree import Node
from numex_dsl.racket.data import Pair, fields, unchain
from numex_dsl.racket.edition_names import field_names
from numex_dsl.racket.evaluator import Call, Primitive

_LETREC_USAGE = "(letrec s1 e1 s2 e2 ... body)"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class MalformedClosure(Node):
    """Racket's constructor takes anything as an environment."""

    form = "closure"
    env: object
    f: object

    def defect(self) -> str:
        return "a closure's environment is a list of (cons name value)"


def _closure(call: Call, env: object, function: Node) -> Node:
    bindings, tail = unchain(env)
    call.spend(len(bindings))
    if tail is not None or not all(isinstance(binding, Pair) for binding in bindings):
        return MalformedClosure(env, function, span=call.span)
    return Closure([(pair.car, pair.cdr) for pair in bindings], function, span=call.span)


def _letrec(call: Call, *operands: object) -> Node:
    if len(operands) % 2 == 0:
        message = f"letrec takes names with their values, then a body, but got {len(operands)}"
        raise error("malformed", f"{message} operands", call.span, hint=f"write {_LETREC_USAGE}")
    return Letrec.from_operands(operands, call.span)


def _constructor(edition: Edition, form: str) -> Primitive:
    if form == "letrec":
        return Primitive(form, 0, None, _letrec)
    own, names = edition.spell(form), [field[0] for field in field_names(form)]

    def construct(call: Call, *operands: object) -> Node:
        return build(edition, form, operands, marked(call.span, edition))

    usage = f"({' '.join([own, *names])})"
    if form == "apply":
        usage += f"; two arguments are passed one at a time: ({own} ({own} f a) b)"
    elif form == "lam":
        usage += f"; nameopt is the function's name or {edition.no_name_text}, and formal is the "
        usage += "name of its one parameter"
    function = _closure if form == "closure" else construct
    return Primitive(own, len(names), len(names), function, usage)


def _is_made_by(value: object, edition: Edition, own: str) -> TypeGuard[Node]:
    return isinstance(value, Node) and written(edition, value)[0] == own


def _predicate(edition: Edition, own: str) -> Callable[[Call, object], bool]:
    return lambda _, value: _is_made_by(value, edition, own)


def _accessor(edition: Edition, own: str, position: int) -> Callable[[Call, object], object]:
    def access(call: Call, value: object) -> object:
        if not _is_made_by(value, edition, own):
            raise call.wrong(f"a value made by {own}", value)
        found = fields(value) if isinstance(value, Closure) else written(edition, value)[1]
        call.spend(len(value.operands()))
        if isinstance(value, Letrec) and position >= len(found) - 1:
            if position != len(found):  # The body is the `e` after the last binding's.
                raise call.wrong("a letrec with that many bindings", value)
            return value.body
        return found[position]

    return access


def _struct(edition: Edition, form: str) -> list[Primitive]:
    own = edition.spell(form)
    accessors = [
        Primitive.of(f"{own}-{name}", _accessor(edition, own, position))
        for position, names in enumerate(field_names(form))
        for name in names
    ]
    predicate = Primitive.of(f"{own}?", _predicate(edition, own))
    return [_constructor(edition, form), predicate, *accessors]


def structs(edition: Edition) -> dict[str, Primitive]:
    forms = filter(edition.has, FORMS)
    return {primitive.name: primitive for form in forms for primitive in _struct(edition, form)}
