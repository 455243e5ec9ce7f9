"""`numex.parse`."""

from numex_dsl.core.callers import caller_span
from numex_dsl.core.editions import stated_edition
from numex_dsl.core.errors import entry_point, error
from numex_dsl.core.spelling import spelled_as
from numex_dsl.core.tree import Node
from numex_dsl.racket.course_functions import expression
from numex_dsl.racket.data import is_void
from numex_dsl.racket.evaluator import Interpreter
from numex_dsl.racket.files import source_of
from numex_dsl.racket.programs import Program, assemble, built_in, top_level
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import recognise
from numex_dsl.racket.syntax import Syntax


@entry_point
def parse(text: str, /, *, edition: str | None = None) -> Node:
    """The tree of one expression, such as `(plus (num 1) (num 2))`, without running it.

    Definitions may come before it, and it may stand inside `eval-exp`. Its edition is told from
    the names that it uses, unless `edition` states it.
    """
    if not isinstance(text, str):
        hint = "numex.load reads a file"
        raise error(
            "type", f"parse needs a str, not {type(text).__name__}", caller_span(), hint=hint
        )
    forms = list(top_level(read(source_of(text, "<text>"))))
    with spelled_as(chosen := stated_edition(edition) or recognise(forms)):
        return _only_expression(Interpreter(built_in(chosen)), forms)


def _only_expression(racket: Interpreter, forms: list[Syntax]) -> Node:
    racket.foresee(forms)
    found = None
    for form in forms:
        if found is not None:
            hint = "parse takes one expression; look for a bracket that closes too early"
            raise error("syntax", "the text goes on after the expression", form.span, hint=hint)
        result = assemble(racket, form)
        if isinstance(result, Program):
            found = result.runnable
        elif not is_void(result):
            found = expression(result, form.span)
    if found is None:
        raise error("syntax", "the text holds no expression, such as (num 1)", caller_span())
    return found
