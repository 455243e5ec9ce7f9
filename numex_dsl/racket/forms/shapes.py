"""The table of special forms, and what they share to check their shapes."""

from collections.abc import Callable, Sequence
from typing import Any

from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.spans import printable
from numex_dsl.racket.code import Application, Code, Constant, Function, Variable
from numex_dsl.racket.evaluator import Primitive
from numex_dsl.racket.expander import Expander, Scope, SpecialForm
from numex_dsl.racket.syntax import Syntax

Expand = Callable[[Expander, Syntax, Scope], Any]
SPECIAL_FORMS: dict[str, SpecialForm] = {}


def special(*names: str, is_definition: bool = False) -> Callable[[Expand], Expand]:
    def register(expand: Expand) -> Expand:
        SPECIAL_FORMS.update(dict.fromkeys(names, SpecialForm(expand, is_definition)))
        return expand

    return register


def misshapen(syntax: Syntax, usage: str, part: Syntax | None = None) -> NumexError:
    message = f"this {syntax.head} has the wrong shape"
    return error("syntax", message, (part or syntax).span, hint=f"write ({syntax.head} {usage})")


def operands(syntax: Syntax, usage: str, fewest: int, most: int | None = None) -> list[Syntax]:
    found = syntax.parts[1:]
    if len(found) < fewest or most is not None and len(found) > most:
        raise misshapen(syntax, usage)
    return found


def listed(syntax: Syntax, usage: str, part: Syntax, fewest: int = 0) -> list[Syntax]:
    """What stands in the brackets of one part of a form."""
    if not isinstance(part.datum, list) or len(part.datum) < fewest:
        raise misshapen(syntax, usage, part)
    return part.datum


def pairs(syntax: Syntax, usage: str, clauses: Syntax) -> list[list[Syntax]]:
    """For `([a b] [c d])`."""
    for clause in listed(syntax, usage, clauses):
        if len(listed(syntax, usage, clause)) != 2:
            raise misshapen(syntax, usage, clause)
    return [clause.parts for clause in clauses.parts]


def bind(expander: Expander, names: Sequence[Syntax], scope: Scope) -> list[Variable]:
    variables = []
    for name in names:
        if name.name is not None and name.datum in scope.names:
            raise error("syntax", f"{printable(name.name)} is bound twice", name.span)
        variables.append(expander.declare(name, scope))
    return variables


def calling(function: Callable[..., Any], syntax: Syntax, *codes: Code) -> Application:
    """Code that hands a Call and the values of `codes` to a Python function."""
    primitive = Primitive(syntax.head or "", 0, None, function)
    return Application([Constant(primitive), *codes], syntax.span)


def thunk(body: Code) -> Function:
    return Function("", [], body)
