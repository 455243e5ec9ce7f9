"""Rewrites each form that an edition lacks in terms of those it has, or refuses it by name."""

from collections.abc import Callable
from typing import Any

from numex_dsl.core import nodes
from numex_dsl.core.editions import Edition
from numex_dsl.core.errors import NumexError, error
from numex_dsl.core.macros import with_star
from numex_dsl.core.spelling import as_number, spell
from numex_dsl.core.tree import Node, distinct_nodes, fold, require_bounded
from numex_dsl.core.unwinding import Recursion, unwind
from numex_dsl.translation import arithmetic, recursion
from numex_dsl.translation.branches import FALSE, TRUE, Branches
from numex_dsl.translation.kinds import Kinds, confused_operand

_HELPERS: dict[str, Callable[[], Node]] = {
    "_negate": arithmetic.negation,
    "_multiply": arithmetic.multiplication,
    "_divide": arithmetic.division,
}
_UNKNOWN_KIND = "annotate the function's types, or make the program pass numex check"


def translate(program: Node, edition: Edition) -> Node:
    """A program with the same value that uses only the edition's forms.

    Where the edition has no booleans, they become 1 and 0, in the value too.
    """
    require_bounded(program)
    if not edition.has_booleans:
        program = unwind(_unshared(program))  # A shared part may have another type at each use.
    translator = _Translator(program, edition)
    translated = fold(program, translator.rewrite)
    return with_star(translator.helpers.items(), translated, program.span)


def _unshared(node: Node) -> Recursion[Node]:
    parts = []
    for part in node.operands():
        parts.append((yield _unshared(part)) if isinstance(part, Node) else part)
    return node.rebuilt(parts)


class _Translator:
    def __init__(self, program: Node, edition: Edition) -> None:
        self.edition = edition
        self.helpers: dict[str, Node] = {}  # To be bound around the program, the first outermost.
        self._kinds = Kinds(program)
        self._branches = Branches(edition, self._fresh)
        everything = list(distinct_nodes(program))
        self._names = {x for node in everything for x in node.operands() if isinstance(x, str)}
        # These say which names they can see, so a helper's name would be out of their reach.
        sealed = nodes.Closure | nodes.FunChallenge
        self._copies_helpers = any(isinstance(node, sealed) for node in everything)

    def rewrite(self, node: Node, parts: list[Any]) -> Node:
        """`parts` are the node's operands, already translated."""
        if not self.edition.has_booleans and (flags := self._without_booleans(node, parts)):
            return flags
        if isinstance(node, nodes.Letrec):
            return self._letrec(node.rebuilt(parts))
        if self.edition.has(node.form):
            return node.rebuilt(parts)
        yes, no = nodes.Bool(True), nodes.Bool(False)
        match node:
            case nodes.TLam():
                return nodes.Lam(node.nameopt, node.formal, parts[-1], span=node.span)
            case nodes.IsLs():
                return nodes.IfLeq(parts[1], parts[0], no, yes)
            case nodes.IsGt():
                return nodes.IfLeq(parts[0], parts[1], no, yes)
            case nodes.Minus():
                return nodes.Plus(parts[0], self._negative(parts[1]))
            case nodes.Mult():
                return self._call("_multiply", *parts)
            case nodes.Div():
                return self._call("_divide", *parts)
        raise self._refusal(node)

    def _without_booleans(self, node: Node, parts: list[Any]) -> Node | None:
        """None for a form that has nothing to do with booleans or branches."""
        if needed := confused_operand(node):
            other = "a boolean" if needed == "number" else "a number"
            message = f"{node.form} needs a {needed}, but is given {other}"
            hint = f"{self.edition.title} writes booleans as numbers, so it would miss this error"
            raise error("type", message, node.span, hint=hint)
        branches = self._branches
        match node:
            case nodes.Bool() if not node.defect():
                return TRUE if node.b else FALSE
            case nodes.Cnd():
                return branches.if_true(*parts)
            case nodes.AndAlso():
                return branches.if_true(parts[0], parts[1], FALSE)
            case nodes.OrElse():
                return branches.if_true(parts[0], TRUE, parts[1])
            case nodes.IfNZero():
                return branches.if_nonzero(*parts)
            case nodes.IfLeq():
                return branches.if_at_most(*parts)
            case nodes.IsLs():
                return branches.is_less(*parts)
            case nodes.IsGt():
                return branches.is_greater(*parts)
            case nodes.IsMunit():
                return as_number(node.rebuilt(parts))
            case nodes.IsEq():
                return self._is_equal(node, *parts)
            case nodes.Neg():
                return self._neg(node, parts[0])
        return None

    def _neg(self, node: nodes.Neg, operand: Node) -> Node:
        kind = self._kinds.of_negation(node)
        if kind is None:
            raise self._unknown_kind(node, "its operand is a number or a boolean")
        if kind == "boolean":
            return self._branches.if_true(operand, FALSE, TRUE)
        return node.rebuilt([operand]) if self.edition.has("neg") else self._negative(operand)

    def _is_equal(self, node: nodes.IsEq, a: Node, b: Node) -> Node:
        branches, are_alike = self._branches, self._kinds.are_alike(node)
        if are_alike is None:
            raise self._unknown_kind(node, "its operands are of one kind")
        if not are_alike:
            return nodes.Second(nodes.APair(nodes.APair(a, b), FALSE))  # Both must still run.
        is_a_optional = self._kinds.may_be_munit(node.e1)
        if not is_a_optional and not self._kinds.may_be_munit(node.e2):
            return branches.is_equal(a, b)

        def unless_munit(x: Node, y: Node) -> Node:
            is_munit = as_number(nodes.IsMunit(x if is_a_optional else y))
            return branches.if_true(is_munit, FALSE, branches.is_equal(x, y))

        return branches.with_both(a, b, unless_munit)

    def _negative(self, n: Node) -> Node:
        if type(n) is nodes.Num and not n.defect():
            return nodes.Num(-n.int)
        return nodes.Neg(n) if self.edition.has("neg") else self._call("_negate", n)

    def _call(self, helper: str, *arguments: Node) -> Node:
        name = self._fresh(helper)
        function = self.helpers.get(name) or fold(_HELPERS[helper](), self._rewrite_helper)
        if not self._copies_helpers:
            self.helpers[name], function = function, nodes.Var(name)
        for argument in arguments:
            function = nodes.Apply(function, argument)
        return function

    def _rewrite_helper(self, node: Node, parts: list[Any]) -> Node:
        is_negation = isinstance(node, nodes.Neg)  # In a helper it is always of a number.
        return self._negative(parts[0]) if is_negation else self.rewrite(node, parts)

    def _letrec(self, node: nodes.Letrec) -> Node:
        if self.edition.has("letrec"):
            count = self.edition.letrec_bindings or len(node.bindings)
            if len(node.bindings) <= count:
                return recursion.padded(node, count, self._fresh)
        if not node.defect() and (encoded := recursion.without_letrec(node, self._fresh)):
            return encoded
        hint = "a letrec can be translated if all of its bindings are functions"
        if self.edition.has("letrec"):
            message = f"{self.edition.title} has no letrec of {len(node.bindings)} bindings"
            raise error("unsupported", message, node.span, hint=hint, value=node)
        raise self._refusal(node, hint)

    def _fresh(self, name: str) -> str:
        """That name, or one like it, that the program does not use."""
        while name in self._names:
            name += "_"
        return name

    def _refusal(self, node: Node, hint: str | None = None) -> NumexError:
        if isinstance(node, nodes.Key | nodes.Record | nodes.Value):
            hint = "it has no records; use pairs, or tuples in Python"
        elif isinstance(node, nodes.Queue | nodes.Enqueue | nodes.Extract | nodes.Dequeue):
            hint = "it has no queues; use a list"
        message = f"{self.edition.title} has no {spell(node.form)}"
        return error("unsupported", message, node.span, hint=hint, value=node)

    def _unknown_kind(self, node: Node, question: str) -> NumexError:
        message = (
            f"this {node.form} cannot be written in {self.edition.title}, which has no booleans: "
            f"nothing shows whether {question}"
        )
        return error("unsupported", message, node.span, hint=_UNKNOWN_KIND, value=node)
