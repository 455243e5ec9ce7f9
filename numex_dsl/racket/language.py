"""Every name of Racket's that we run."""

from numex_dsl.racket.code import Application, Constant, Task
from numex_dsl.racket.expander import Expander, Scope, SpecialForm
from numex_dsl.racket.forms import binding, control, loops, macros, matching, modules, structs
from numex_dsl.racket.forms.shapes import SPECIAL_FORMS
from numex_dsl.racket.primitives import collections, output, regexps
from numex_dsl.racket.primitives.table import PRIMITIVES
from numex_dsl.racket.syntax import Syntax

# Importing these has filled the two tables.
_PARTS = (binding, control, loops, macros, matching, modules, structs, collections, output, regexps)

RACKET: dict[str, object] = {**SPECIAL_FORMS, **PRIMITIVES}


def letrec_by_shape(constructor: object) -> SpecialForm:
    """Some later editions have a struct called letrec, and the others leave it to Racket."""

    def expand(expander: Expander, syntax: Syntax, scope: Scope) -> Task:
        clauses = syntax.parts[1].datum if len(syntax.parts) > 2 else None
        if isinstance(clauses, list) and all(len(x.parts) == 2 and x.head for x in clauses):
            return (yield SPECIAL_FORMS["letrec"].expand(expander, syntax, scope))
        codes = yield expander.expressions(syntax.parts[1:], scope)
        return Application([Constant(constructor), *codes], syntax.span)

    return SpecialForm(expand, as_value=constructor)
