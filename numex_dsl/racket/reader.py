"""Reads Racket text in one pass, with a stack of its own."""

from collections.abc import Iterator
from dataclasses import dataclass

from numex_dsl.core.errors import Note, NumexError, error
from numex_dsl.core.nodes import FORMS
from numex_dsl.core.spans import Source, Span
from numex_dsl.engine.process import with_rare_collections
from numex_dsl.racket.data import Symbol
from numex_dsl.racket.literals import Foreign, atom_value, string_value
from numex_dsl.racket.long_data import Finder, LongData
from numex_dsl.racket.syntax import Bracketed, Dotted, Syntax
from numex_dsl.racket.tokens import CLOSERS, tokens

MAX_NESTING = 2_000_000

_ABBREVIATIONS = {
    "'": "quote",
    "`": "quasiquote",
    ",": "unquote",
    ",@": "unquote-splicing",
    "#'": "syntax",
    "#`": "quasisyntax",
    "#,": "unsyntax",
    "#,@": "unsyntax-splicing",
}
_DOT = Symbol(".")


@dataclass(slots=True)
class _Open:
    """A bracket that waits for its partner, or a prefix such as `'` that waits for a datum."""

    text: str
    start: int
    items: list[Syntax]
    is_prefix: bool = False
    has_dot: bool = False


def read(source: Source) -> list[Syntax]:
    """The top-level forms of a text."""
    text = source.text
    if text.startswith('#reader(lib"read.ss""wxme")'):
        message = "DrRacket saved this file in its own format, as it holds a picture or a box"
        hint = "in DrRacket, choose File > Save Other > Save Definitions As Text"
        raise error("syntax", message, Span(source, 0, 7), hint=hint)
    found = tokens(source, end_of_data=Finder(source, MAX_NESTING).end_of_data)
    return with_rare_collections(lambda: _forms(source, found))


def _read_inside(span: Span) -> list[Syntax]:
    return with_rare_collections(lambda: _forms(span.source, tokens(span.source, span)))


def _forms(source: Source, found: Iterator[tuple[str, int, int]]) -> list[Syntax]:
    text, stack = source.text, [_Open("", 0, [])]
    atoms: dict[str, object] = {".": _DOT}
    for kind, start, end in found:
        if kind == "open" or kind == "prefix":
            stack.append(_Open(text[start:end], start, [], kind == "prefix"))
            if len(stack) > MAX_NESTING:
                message = f"brackets are nested more than {MAX_NESTING:,} deep"
                raise error("limit", message, Span(source, start, end))
        elif kind == "data":
            _add(stack, LongData(Span(source, start, end), _read_inside))
        elif kind == "close":
            _add(stack, _close(stack, Span(source, start, end)))
        elif kind == "atom" or kind == "string":
            token = text[start:end]
            if token not in atoms:
                value_of = atom_value if kind == "atom" else string_value
                atoms[token] = value_of(Span(source, start, end))
            elif token == ".":
                if len(stack) == 1 or stack[-1].is_prefix:
                    raise _misplaced_dot(Span(source, start, end))
                stack[-1].has_dot = True
            _add(stack, Syntax(atoms[token], source, start, end))
    if len(stack) > 1:
        raise _unfinished(stack, source)
    return stack[0].items


def _add(stack: list[_Open], syntax: Syntax) -> None:
    while stack[-1].is_prefix:
        prefix = stack[-1]
        if prefix.text == "#reader" and not prefix.items:
            prefix.items.append(syntax)  # DrRacket's header: a language, then its settings.
            return
        stack.pop()
        if prefix.text in ("#;", "#reader"):
            return
        datum: object = Foreign("a box")
        if prefix.text in _ABBREVIATIONS:
            name, end = Symbol(_ABBREVIATIONS[prefix.text]), prefix.start + len(prefix.text)
            datum = [Syntax(name, syntax.source, prefix.start, end), syntax]
        syntax = Syntax(datum, syntax.source, prefix.start, syntax.end)
    stack[-1].items.append(syntax)


def _close(stack: list[_Open], span: Span) -> Syntax:
    opening, closer = stack[-1], span.text
    if len(stack) == 1:
        hint = "remove it, or look for a bracket that closes too early"
        raise error("syntax", f"this {closer} closes nothing", span, hint=hint)
    if opening.is_prefix:
        raise _nothing_follows(opening, span.source)
    if (wanted := CLOSERS[opening.text[-1]]) != closer:
        note = Note(f"the {opening.text} is here:", _span(opening, span.source))
        message = f"this {closer} cannot close a {opening.text}"
        raise error("syntax", message, span, notes=[note], hint=f"close it with {wanted}")
    stack.pop()
    datum: object = _dotted(opening.items) if opening.has_dot else opening.items
    if opening.text[:-1] in ("#", "#hash") and not opening.has_dot:
        datum = Bracketed(opening.text[:-1], opening.items)
    elif len(opening.text) > 1:
        datum = Foreign(f"the literal {opening.text}...{closer}")
    return Syntax(datum, span.source, opening.start, span.end)


def _dotted(items: list[Syntax]) -> object:
    dots = [i for i, item in enumerate(items) if item.datum is _DOT]
    first = dots[0]
    if first > 0 and dots == [len(items) - 2]:
        return Dotted(items[:-2], items[-1])
    if first > 0 and dots == [first, first + 2] and dots[1] < len(items) - 1:  # (a . < . b)
        return [items[first + 1], *items[:first], *items[first + 3 :]]
    raise _misplaced_dot(items[first].span)


def _span(opening: _Open, source: Source) -> Span:
    return Span(source, opening.start, opening.start + len(opening.text))


def _misplaced_dot(span: Span) -> NumexError:
    return error("syntax", "a dot cannot stand here", span, hint="a pair is written '(a . b)")


def _nothing_follows(prefix: _Open, source: Source) -> NumexError:
    message = f"nothing follows this {prefix.text}"
    return error("syntax", message, _span(prefix, source), hint="remove it")


def _unfinished(stack: list[_Open], source: Source) -> NumexError:
    if stack[-1].is_prefix:
        return _nothing_follows(stack[-1], source)
    brackets = [opening for opening in stack[1:] if not opening.is_prefix]
    message, span = f"this {brackets[-1].text} is never closed", _span(brackets[-1], source)
    closer = CLOSERS[brackets[-1].text[-1]]
    if suspect := _likely_gap(brackets):
        after = Span(source, suspect.end - 1, suspect.end)
        note = Note(f"hint: a {closer} is probably missing after this:", after)
        return error("syntax", message, span, notes=[note])
    missing = "".join(CLOSERS[opening.text[-1]] for opening in reversed(brackets))
    missing = missing if len(missing) <= 20 else f"{len(missing):,} closing brackets"
    return error("syntax", message, span, hint=f"add {missing} at the end")


def _likely_gap(brackets: list[_Open]) -> Syntax | None:
    """The earliest item that is followed by one operand too many, or by a new top-level form."""
    lists = [opening.items for opening in brackets]
    lists += [inner.parts for opening in brackets for x in opening.items for inner in x.walk()]
    suspects = []
    for items in filter(None, lists):
        form = FORMS.get(items[0].name or "")
        if form and form.form != "letrec" and len(items) > len(form.__match_args__) + 1:
            suspects.append(items[len(form.__match_args__)])
    for opening in brackets:
        for before, item in zip(opening.items, opening.items[1:], strict=False):
            if item.source.text[item.start - 1] == "\n":
                suspects.append(before)
    return min(suspects, key=lambda suspect: suspect.end, default=None)
