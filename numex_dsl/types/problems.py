"""The wording of what `check` finds."""

from collections.abc import Iterable

from numex_dsl.core import nodes
from numex_dsl.core.errors import Note, NumexError, error
from numex_dsl.core.printer import describe
from numex_dsl.core.slips import malformed, nearest, unbound_hint
from numex_dsl.core.spans import Span
from numex_dsl.core.spelling import current_edition
from numex_dsl.core.tree import Node
from numex_dsl.types.graph import Kind, Term
from numex_dsl.types.spelling import spell
from numex_dsl.types.unifier import Conflict, Unifier
from numex_dsl.types.vocabulary import Variable

MOST_PROBLEMS = 20
_LONGEST_TYPE = 200

NOUNS = {
    Kind.INT: "Int",
    Kind.BOOL: "Bool",
    Kind.UNIT: "None",
    Kind.PAIR: "a pair",
    Kind.QUEUE: "a queue",
    Kind.FUNCTION: "a function",
    Kind.KEY: "a key",
    Kind.RECORD: "a record",
    Kind.VARIABLE: "Int or Bool",
}


class Enough(Exception):
    """There are more problems than anyone would read."""


class Problems:
    def __init__(self, unifier: Unifier, program: Node) -> None:
        self._program = program
        self._own = current_edition().spell
        self._unifier = unifier
        self._found: list[NumexError] = []
        self._seen: set[tuple[str, int, int, int]] = set()
        self._count = 0

    def add(
        self,
        kind: str,
        message: str,
        span: Span | None,
        notes: Iterable[Note] = (),
        hint: str | None = None,
    ) -> None:
        # A macro or a loop may have copied one mistake to many places in the tree.
        key = (message, id(span.source), span.start, span.end) if span else (message, 0, 0, 0)
        if key not in self._seen:
            self._seen.add(key)
            self._found.append(error(kind, message, span, notes=notes, hint=hint))
        self._count += 1
        if len(self._found) == MOST_PROBLEMS or self._count == 10 * MOST_PROBLEMS:
            raise Enough

    def together(self, is_cut_short: bool) -> NumexError | None:
        """The first problem, with the others as its notes."""
        if not self._found:
            return None
        first, *others = self._found
        for other in others:
            first.notes += (Note(f"{other.kind} error: {other.message}", other.span), *other.notes)
        if is_cut_short:
            first.notes += (Note("checking stopped here; there may be more errors"),)
        return first

    def unbound(self, variable: nodes.Var, names: Iterable[str]) -> None:
        message = f"{describe(variable.s)} has no binding"
        hint = unbound_hint(variable, self._program) or nearest(variable.s, names)
        self.add("unbound", message, variable.span, hint=hint)

    def malformed(self, part: object, span: Span | None) -> None:
        problem = malformed(part, span)
        self.add(problem.kind, problem.message, span, problem.notes)

    def wrong_operand(
        self, user: Node, operand: object, given: Term, wanted: Term, conflict: Conflict
    ) -> None:
        if conflict.right in (wanted.shape, wanted.flag):
            (found,), needed = self._spell(given), NOUNS[wanted.shape.kind]
        else:
            found, needed = self._spell(given, wanted)
        if isinstance(user, nodes.Apply):
            message = f"only a function can be called, but {_has(operand, found)}"
        else:
            message = f"{self._own(user.form)} needs {needed}, but {_has(operand, found)}"
        demand = f"{needed} is needed here" if conflict.right is wanted.shape else None
        self._conflict(message, _place(operand, user), conflict, demand)

    def wrong_argument(
        self, call: nodes.Apply, given: Term, wanted: Term, conflict: Conflict
    ) -> None:
        found, needed = self._spell(given, wanted)
        if wanted.shape.kind is Kind.VARIABLE and wanted.shape.is_scalar:
            needed = NOUNS[Kind.VARIABLE]
        name, position = _callee(call)
        which = f" as argument {position}" if position > 1 else ""
        message = f"{name or 'the function'} needs {needed}{which}, but {_has(call.e2, found)}"
        self._conflict(message, _place(call.e2, call), conflict)

    def wrong_result(
        self, name: str | None, function: nodes.Function, given: Term, wanted: Term, why: Conflict
    ) -> None:
        found, needed = self._spell(given, wanted)
        result = function.body
        while isinstance(result, nodes.With):
            result = result.e2
        who = "the function" if name is None else describe(name)
        message = f"{who} must return {needed}, but {_has(result, found)}"
        self._conflict(message, _place(result, function), why)

    def wrong_binding(
        self, name: str, span: Span | None, given: Term, wanted: Term, conflict: Conflict
    ) -> None:
        found, needed = self._spell(given, wanted)
        self._conflict(f"{describe(name)} is used as {needed}, but is {found}", span, conflict)

    def disagreement(
        self, what: str, node: Node, one: Term, other: Term, conflict: Conflict
    ) -> None:
        first, second = self._spell(one, other)
        self._conflict(
            f"{what} must have one type, but are {first} and {second}", node.span, conflict
        )

    def stray_munit(self, conflict: Conflict) -> None:
        message = f"{self._own('munit')} can reach a place that does not allow it"
        self._conflict(message, conflict.right.origin or conflict.left.origin, conflict)

    def missing_field(self, read: nodes.Value, record: Term, others: Iterable[str]) -> None:
        (found,) = self._spell(record)
        message = (
            f"{_subject(read.e) or 'the record'} has no field {describe(read.s)}: it is {found}"
        )
        notes = _notes(read.span, [Note("the record comes from here", record.shape.origin)])
        self.add("type", message, read.span, notes, nearest(read.s, others))

    def _conflict(
        self, message: str, span: Span | None, conflict: Conflict, demand: str | None = None
    ) -> None:
        notes = [
            Note(_source_of(conflict.left, conflict.field), conflict.left.origin),
            Note(demand or _source_of(conflict.right, conflict.field), conflict.right.origin),
        ]
        hint = None
        if conflict.field is not None:
            hint = nearest(conflict.field, conflict.others)
        elif conflict.left.kind is Kind.MAYBE and " | None" in message:
            hint = f"rule {self._own('munit')} out first, with {self._own('ismunit')}"
            hint += " or `is None`" * current_edition().has_booleans
        self.add("type", message, span, _notes(span, notes), hint)

    def _spell(self, *types: Term) -> list[str]:
        return spell(list(types), self._unifier, _LONGEST_TYPE)


def _notes(shown: Span | None, notes: list[Note]) -> list[Note]:
    """Those that point at a new place."""
    return [note for note in notes if note.span and note.span != shown]


def _source_of(side: Term, field: str | None) -> str:
    match side.kind:
        case Kind.MAYBE:
            return f"{current_edition().spell('munit')} comes from here"
        case Kind.NEVER:
            return f"{current_edition().spell('munit')} is not allowed here"
        case Kind.PRESENT:
            return f"the field {describe(field)} comes from here"
        case Kind.ABSENT:
            return f"the record without {describe(field)} comes from here"
        case Kind.VARIABLE if side.is_rigid:
            name = side.written.name if isinstance(side.written, Variable) else "a TypeVar"
            return f"{name} is declared here, and stands for any type"
        case Kind.VARIABLE:
            return "Int or Bool is needed here"
    return f"the {NOUNS[side.kind].removeprefix('a ')} comes from here"


def _place(operand: object, user: Node) -> Span | None:
    return (operand.span if isinstance(operand, Node) else None) or user.span


def _has(expression: object, type_: str) -> str:
    subject = _subject(expression)
    return f"{subject} is {type_}" if subject else f"got {type_}"


def _subject(expression: object) -> str | None:
    match expression:
        case nodes.Var(name):
            return describe(name)
        case nodes.Value(name):
            return f"the field {describe(name)}"
        case nodes.Apply() if name_called := _callee(expression)[0]:
            return f"the result of {name_called}"
    return None


def _callee(call: nodes.Apply) -> tuple[str | None, int]:
    """The name of the function in a curried call, and how many arguments it has been given."""
    function: object = call
    arguments = 0
    while isinstance(function, nodes.Apply):
        function, arguments = function.e1, arguments + 1
    match function:
        case nodes.Var(name) | nodes.Lam(str(name)) | nodes.TLam(str(name)):
            return describe(name), arguments
    return None, arguments
