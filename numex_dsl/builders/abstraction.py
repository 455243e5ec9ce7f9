"""Makes a curried `lam` of a function's header and a way to build its body."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from inspect import Parameter, Signature

from numex_dsl.builders import agreement
from numex_dsl.builders.conversion import convert
from numex_dsl.builders.lifting import lift, wrong_type
from numex_dsl.builders.places import here, mismatch, unsupported
from numex_dsl.builders.terms import Name, Term, variable
from numex_dsl.core.nodes import Lam
from numex_dsl.types.vocabulary import UNKNOWN, FnType, Type

# Gets the arguments by name and the type expected of the result.
BodyBuilder = Callable[[dict[str, object], Type], Term]


@dataclass
class Header:
    name: str
    signature: Signature
    declared: FnType  # UNKNOWN where there is no annotation.

    def __post_init__(self) -> None:
        for parameter in self.signature.parameters.values():
            if parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
                raise unsupported(
                    "a NUMEX function has a fixed number of parameters", "take a List instead"
                )
        # Only names and defaults are needed from here on, and annotations may not pickle.
        bare = [p.replace(annotation=Parameter.empty) for p in self.signature.parameters.values()]
        self.signature = Signature(bare)

    def reference(self, name: Name, kind: Type | None = None) -> Term:
        """The function as a variable. Until its body is built, it has the declared type."""
        is_generic = bool(agreement.variables(self.declared))
        return Term(variable(name, UNKNOWN).node, kind or self.declared, self.signature, is_generic)

    def returned(self, value: object, expected: Type) -> Term:
        term = lift(value, expected)
        if not agreement.fits(term.type, self.declared.result):
            raise wrong_type(f"the result of {self.name}", self.declared.result, term.type)
        return term if self.declared.result == UNKNOWN else convert(term, self.declared.result)


def abstract(header: Header, expected: Type, build_body: BodyBuilder) -> Term:
    parameters = list(header.signature.parameters.values())
    hint = expected if isinstance(expected, FnType) else None
    count = len(hint.parameters) if hint else len(parameters)
    # In `lambda x, k=k: ...`, where a function of one argument is needed, k is a constant.
    arguments: dict[str, object] = {p.name: p.default for p in parameters[count:]}
    if count > len(parameters) or any(value is Parameter.empty for value in arguments.values()):
        raise mismatch(
            f"{header.name} takes {len(parameters)} argument{'s' * (len(parameters) != 1)}, "
            f"but here it gets {count}"
        )
    hint = hint or FnType((UNKNOWN,) * count, UNKNOWN)
    declared = FnType(header.declared.parameters[:count], header.declared.result)
    kinds = [
        agreement.widened(given) if own == UNKNOWN else own
        for own, given in zip(declared.parameters, hint.parameters, strict=True)
    ]
    names = [Name(parameter.name, header.name) for parameter in parameters[:count]]
    arguments |= {name.text: variable(name, kind) for name, kind in zip(names, kinds, strict=True)}

    span = here()
    has_result = declared.result != UNKNOWN
    body = build_body(arguments, declared.result if has_result else hint.result)
    node = body.node
    for name in reversed(names[1:]):
        node = Lam(None, name, node, span=span)
    is_annotated = any(part != UNKNOWN for part in agreement.parts(declared))
    formal = names[0] if names else Name("_")
    node = Lam(None, formal, node, span=span, annotation=declared if is_annotated else None)
    kind = FnType(tuple(kinds), declared.result if has_result else body.type)
    signature = header.signature if count == len(parameters) else None
    return Term(node, kind, signature, bool(agreement.variables(declared)))
