"""Hints for the slips that students often make in NUMEX text."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from numex_dsl.core import nodes
from numex_dsl.core.errors import Note, NumexError, error
from numex_dsl.core.printer import describe
from numex_dsl.core.spans import Span
from numex_dsl.core.spelling import current_edition, edition_at, spell, spelled_as
from numex_dsl.core.tree import Node, code_nodes

_ARITHMETIC = (nodes.Plus, nodes.Minus, nodes.Mult, nodes.Div)
_MOST_NODES = 200_000  # A larger program is not searched for the sake of a hint.


def is_text(span: Span | None) -> bool:
    """The hints are in Racket's notation, which would be no help in Python code."""
    return span is not None and not span.source.is_python and bool(span.source.text)


def malformed(part: object, span: Span | None) -> NumexError:
    """For a node with a defect, or for a Racket value that stands where an expression should."""
    with spelled_as(edition := edition_at(span)):
        problem = f"not a {edition.language} expression"
        if isinstance(part, Node):  # The text of a defect may start with the form's name.
            problem = re.sub(f"^{part.form} ", f"{spell(part.form)} ", part.defect() or problem)
        hint = _malformed_hint(part) if is_text(span) else None
        return error("malformed", f"{problem}: {describe(part)}", span, hint=hint, value=part)


def explain_unbound(failure: NumexError, program: Node) -> None:
    """An engine knows only the variable. The hint needs the program around it."""
    if failure.kind == "unbound" and isinstance(failure.value, nodes.Var) and not failure.notes:
        with spelled_as(edition_at(failure.span)):
            if hint := unbound_hint(failure.value, program):
                failure.notes = (Note(f"hint: {hint}"),)


def _malformed_hint(part: object) -> str | None:
    if not isinstance(part, Node):
        written = _as_expression(part)
        return written and f"write {written}"
    if isinstance(part, nodes.Num | nodes.Bool | nodes.Var):
        (held,) = part.operands()
        if isinstance(held, Node):
            return f"{describe(held)} is an expression already; leave out this {spell(part.form)}"
        if isinstance(part, nodes.Num) and isinstance(held, str):
            if re.fullmatch(r"-?[0-9]{1,60}", held):
                return f"leave out the quotes: ({spell('num')} {held})"
        if isinstance(part, nodes.Bool) and type(held) is int:
            return f"write {describe(nodes.Bool(held != 0))}"
        return _malformed_hint(held) if isinstance(held, int | str) else None
    names = [name for _, bound in part.scopes() for name in bound]
    for name in [part.s] if isinstance(part, nodes.Labelled) else names:
        if isinstance(name, nodes.Var):
            return f"write {describe(name.s)}; var is only for using a name"
    if isinstance(part, nodes.Function) and not isinstance(part.formal, str):
        return 'every function has one parameter; if it needs none, call it "unused"'
    if isinstance(part, nodes.Function) and not isinstance(part.nameopt, str | None):
        return f"a function with no name has {current_edition().no_name_text} in its place"
    return None


def _as_expression(value: object) -> str | None:
    if isinstance(value, bool):
        has_booleans = current_edition().has_booleans
        return describe(nodes.Bool(value) if has_booleans else nodes.Num(int(value)))
    if isinstance(value, int):
        return describe(nodes.Num(value))
    if isinstance(value, str):
        return describe(nodes.Var(value))
    if value is None:
        return describe(nodes.Munit())
    text = describe(value)  # Racket's other values belong to a later folder.
    if text == f"#<procedure:{spell('munit')}>":
        return f"{describe(nodes.Munit())}, with its brackets"
    if text.startswith("(cons "):
        return "apair in place of cons"
    if text.startswith("(list "):
        return f"({spell('racketlist->numexlist')} (list ...))"
    return None


def operand_hint(user: Node, found: Node) -> str | None:
    """For a form that was given a value of the wrong kind."""
    edition = current_edition()
    match user, found:
        case nodes.Cnd(), nodes.Num() if edition.has_booleans:
            return "ifnzero branches on a number"
        case nodes.IfNZero(), nodes.Bool() if edition.has_booleans:
            return "cnd branches on a boolean"
        case nodes.First() | nodes.Second(), nodes.Munit():
            return f"the list is empty; test for that first, with {spell('ifmunit')}"
        case _, nodes.Closure() | nodes.Lam() if isinstance(user, _ARITHMETIC):
            return f"is an argument missing? Each one needs its own {spell('apply')}"
    return None


def unbound_hint(variable: nodes.Var, program: Node) -> str | None:
    if program.size > _MOST_NODES or not is_text(variable.span):
        return None
    name, path = variable.s, _path_to(variable, program)
    shown = describe(name)
    steps = list(zip(path, path[1:], strict=False))
    own_value = [e for o, e in steps if isinstance(o, nodes.With) and o.s == name and e is o.e1]
    defined_at = _racket_definition(name, variable.span)
    for node in path:
        is_its_value = any(node is value for value in own_value) or _starts_at(node, defined_at)
        if isinstance(node, nodes.Function) and is_its_value:
            named = f"({spell(node.form)} {shown} {describe(node.formal)} ...)"
            return f"a function can call itself only by its own name; write {named}"
    if own_value:
        return f"{spell('with')} binds {shown} only in its body, not in the value"
    if defined_at is not None:
        return f"{shown[1:-1]} is defined in Racket, so write it without var and without quotes"
    visible = [n for outer, inner in steps for e, ns in outer.scopes() if e is inner for n in ns]
    if misspelt := nearest(name, (n for n in visible if isinstance(n, str))):
        return misspelt
    if any(name in bound for node in code_nodes(program) for _, bound in node.scopes()):
        return f"{shown} is bound elsewhere; code sees only the names around where it is written"
    for outer, inner in steps[-1:]:
        if isinstance(outer, nodes.Apply) and inner is outer.e1:
            if any(isinstance(node, nodes.Function) and node.nameopt is None for node in path):
                no_name = current_edition().no_name_text
                return f"if the function calls itself, name it: write {shown} in place of {no_name}"
    return None


def nearest(name: str, names: Iterable[str]) -> str | None:
    # Comparing names takes quadratic time in their length.
    by_start = {other[:60].casefold(): other for other in names}
    matches = get_close_matches(name[:60].casefold(), by_start, n=1)
    return f"did you mean {describe(by_start[matches[0]])}?" if matches else None


def _path_to(target: Node, root: Node) -> list[Node]:
    """From the root down. It is only the target, if that is not in the tree."""
    parents = {id(part): node for node in code_nodes(root) for part in node.operands()}
    path = [target]
    while id(path[-1]) in parents:
        path.append(parents[id(path[-1])])
    return path[::-1]


def _racket_definition(name: str, span: Span | None) -> int | None:
    """Where the value of the file's `(define name value)` starts."""
    pattern = rf"^[ \t]*\(define\s+{re.escape(name[:200])}\s+"
    found = re.search(pattern, span.source.text, re.MULTILINE) if span else None
    return found.end() if found else None


def _starts_at(node: Node, offset: int | None) -> bool:
    return node.span is not None and node.span.start == offset
