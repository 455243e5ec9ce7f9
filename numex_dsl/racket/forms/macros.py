"""`define-syntax-rule`, and `define-syntax` with `syntax-rules`."""

from collections.abc import Sequence
from typing import Any

from numex_dsl.core.errors import error
from numex_dsl.core.spans import printable
from numex_dsl.racket.code import Code, Task, finish
from numex_dsl.racket.data import Symbol, equal
from numex_dsl.racket.expander import Alias, Expander, Macro, Scope, sequence
from numex_dsl.racket.forms.shapes import listed, misshapen, operands, pairs, special
from numex_dsl.racket.syntax import Dotted, Syntax
from numex_dsl.racket.unknown_names import unsupported

Found = dict[Symbol, Any]  # What each pattern variable matched. Under a `...` it is a list.


def _joined(place: Syntax, items: list[Syntax], tail: Syntax | None) -> Syntax:
    if tail is None or isinstance(tail.datum, list):
        return place.holding([*items, *(tail.parts if tail else ())])
    return place.holding(Dotted(items, tail)) if items else tail


def _match(pattern: Syntax, given: Syntax, literals: set[str | None], found: Found) -> Task:
    if pattern.name is not None:
        if pattern.name not in literals and pattern.name != "_":
            found[pattern.datum] = given
        return pattern.name not in literals or pattern.name == given.name
    if not isinstance(pattern.datum, list | Dotted):
        return equal(pattern.datum, given.datum)
    if not isinstance(given.datum, list):
        return False
    patterns, items = list(pattern.parts), list(given.parts)
    if isinstance(pattern.datum, Dotted):
        count = len(patterns) - 1
        items[count:] = [given.holding(items[count:])] if len(items) >= count else []
    names = [part.name for part in patterns]
    if "..." in names[1:]:
        start = names.index("...", 1) - 1
        end = len(items) - (len(patterns) - start - 2)
        rounds: list[Found] = [{} for _ in items[start:end]]
        for item, one in zip(items[start:end], rounds, strict=True):
            if not (yield _match(patterns[start], item, literals, one)):
                return False
        for part in patterns[start].walk():
            if part.name is not None and part.name not in (*literals, "_", "..."):
                found[part.datum] = [one[part.datum] for one in rounds]
        if end < start:
            return False
        del patterns[start : start + 2], items[start:end]
    if len(patterns) != len(items):
        return False
    for part, item in zip(patterns, items, strict=True):
        if not (yield _match(part, item, literals, found)):
            return False
    return True


def _macro(
    expander: Expander, literals: Sequence[Syntax], rules: list[list[Syntax]], scope: Scope
) -> Macro:
    def fill(template: Syntax, found: Found, use: Syntax) -> Task:
        expander.spend(1, use.span)
        if template.name is not None:
            if type(found.get(template.datum)) is list:
                raise error("syntax", "a ... must follow this in the template", template.span)
            alias = Alias(template.name, template.datum, scope, use)
            return found.get(template.datum) or template.holding(alias)
        if not template.parts:
            return template
        items, pending = [], template.parts[::-1]
        while pending:
            part, rounds = pending.pop(), [found]
            while pending and pending[-1].name == "...":
                pending.pop()
                rounds = [inner for outer in rounds for inner in _rounds(part, outer)]
            for each in rounds:
                items.append((yield fill(part, each, use)))
        tail = items.pop() if isinstance(template.datum, Dotted) else None
        return _joined(template, items, tail)

    def rewrite(use: Syntax) -> Syntax:
        expander.spend(50 + len(use.parts), use.span)  # About what it costs.
        for pattern, template in rules:
            found: Found = {}
            anonymous = [pattern.holding(Symbol("_")), *pattern.parts[1:]]
            tail = anonymous.pop() if isinstance(pattern.datum, Dotted) else None
            if finish(
                _match(_joined(pattern, anonymous, tail), use, {x.name for x in literals}, found)
            ):
                made: Syntax = finish(fill(template, found, use))
                return use.holding(made.datum) if template.parts else made
        raise error("syntax", f"no rule of {printable(use.head or '')} fits this", use.span)

    return Macro(rewrite)


def _rounds(part: Syntax, found: Found) -> list[Found]:
    """What the pattern variables stand for in each repeat of `part ...`."""
    names = {x.datum for x in part.walk() if x.name and type(found.get(x.datum)) is list}
    counts = {len(found[name]) for name in names}
    if len(counts) != 1:
        raise error("syntax", "this cannot be repeated by a ...", part.span)
    return [found | {name: found[name][i] for name in names} for i in range(counts.pop())]


@special("define-syntax-rule", is_definition=True)
def _define_rule(expander: Expander, syntax: Syntax, scope: Scope) -> Code:
    usage = "(name pattern ...) template"
    pattern, template = operands(syntax, usage, 2, 2)
    if not pattern.parts:
        raise misshapen(syntax, usage, pattern)
    expander.declare(pattern.parts[0], scope, _macro(expander, [], [[pattern, template]], scope))
    return sequence([])


@special("define-syntax", is_definition=True)
def _define_syntax(expander: Expander, syntax: Syntax, scope: Scope) -> Code:
    usage = "(literal ...) [pattern template] ..."
    name, rules, *more = operands(syntax, f"name (syntax-rules {usage})", 2)
    if name.name is None or rules.head != "syntax-rules" or more:
        refusal = unsupported("a macro that is not written with syntax-rules", syntax.span)

        def refuse(use: Syntax) -> Syntax:
            raise refusal

        expander.declare((name.parts or [name])[0], scope, Macro(refuse))
        raise refusal
    literals, *clauses = operands(rules, usage, 1)
    found = pairs(rules, usage, rules.holding(clauses))
    expander.declare(name, scope, _macro(expander, listed(rules, usage, literals), found, scope))
    return sequence([])
