"""Makes two types equal, or says where they differ. Types may be cyclic: no occurs check."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from numex_dsl.types.graph import NO_PARTS, Kind, Term, fields_of, find, record_of
from numex_dsl.types.vocabulary import INT

# The limit on work: parts of types copied, compared or printed.
BASE_ALLOWANCE = 500_000
ALLOWANCE_PER_NODE = 100
_MOST_OPENED = 64
_LABELLED = (Kind.KEY, Kind.NAMED)


class TooLarge(Exception):
    """The allowance is used up."""


@dataclass
class Conflict(Exception):
    """The innermost terms that differ, in the order of the types that held them."""

    left: Term
    right: Term
    field: str | None = None  # If one record lacks a field: its name,
    others: tuple[str, ...] = ()  # and the fields that this record does have.

    @property
    def is_about_munit(self) -> bool:
        return Kind.MAYBE in (self.left.kind, self.right.kind)


class Unifier:
    def __init__(self) -> None:
        self.allowance = BASE_ALLOWANCE
        self._trail: list[tuple[Term, str, object]] = []  # Changes that may have to be undone.
        self._is_pretending = False

    def spend(self, work: int) -> None:
        self.allowance -= work
        if self.allowance < 0:
            raise TooLarge

    def unify(self, *pairs: tuple[Term, Term]) -> Conflict | None:
        """Makes the terms of each pair equal. After a conflict, nothing has changed."""
        start = len(self._trail)
        pending = list(reversed(pairs))
        steps = 0
        try:
            while pending:
                steps += 1
                self._step(*pending.pop(), pending)
        except Conflict as conflict:
            self._undo(start)
            return conflict.with_traceback(None)
        finally:
            self.spend(steps)
        if not self._is_pretending:
            self._trail.clear()
        return None

    def flow(self, given: Term, wanted: Term) -> Conflict | None:
        """Like `unify`, but a value that is never munit may go where munit is allowed."""
        conflict = self.unify((given.shape, wanted.shape), *_flags_to_unify(given, wanted))
        if conflict and conflict.is_about_munit and not self.unify(*_deep_flow(given, wanted)):
            return None
        return conflict

    @contextmanager
    def pretending(self) -> Iterator[None]:
        """Undoes, at its end, every change made inside it."""
        self._is_pretending = True
        try:
            yield
        finally:
            self._is_pretending = False
            self._undo(0)

    def field(self, record: Term, name: str) -> Term:
        """The record's field of that name, which is added if the record is open."""
        labels, parts = record.labels, record.parts
        assert labels is not None
        rest = find(parts[-1])
        if rest.kind is Kind.RECORD:  # Take in what was learnt since, so that reads stay quick.
            fields, rest = fields_of(rest)
            self.spend(len(fields))
            labels.update({label: i for i, label in enumerate(fields, len(labels))})
            parts[-1:] = [*fields.values(), rest]
        if name in labels:
            return find(parts[labels[name]])
        if rest.kind is Kind.ABSENT:
            return rest
        field, others = (Term(Kind.VARIABLE, NO_PARTS, rest.level) for _ in range(2))
        rest.link = record_of({name: field}, others, rest.level, record.origin)
        return field

    def _step(self, left: Term, right: Term, pending: list[tuple[Term, Term]]) -> None:
        left, right = find(left), find(right)
        if left is right:
            return
        if left.kind is Kind.VARIABLE or right.kind is Kind.VARIABLE:
            self._fill(left, right)
        elif left.kind is not right.kind or (
            left.kind in _LABELLED and left.labels != right.labels
        ):
            raise Conflict(left, right)
        elif left.kind is Kind.RECORD:
            self._records(left, right, pending)
        elif left.parts:
            if left.kind is not Kind.TYPE:
                self._merge(left, right)  # Before the parts, so that a cycle ends.
            pending += zip(reversed(left.parts), reversed(right.parts), strict=True)

    def _fill(self, left: Term, right: Term) -> None:
        if left.kind is right.kind:
            if left.is_rigid and right.is_rigid:
                raise Conflict(left, right)
            self._merge_variables(left, right)
            return
        variable, term = (left, right) if left.kind is Kind.VARIABLE else (right, left)
        # A TypeVar's flag may become NEVER, which is what comparing its values asks for.
        if variable.is_rigid and term.kind is not Kind.NEVER:
            raise Conflict(left, right)
        if variable.is_scalar and term.kind not in (Kind.INT, Kind.BOOL):
            raise Conflict(left, right)
        self._lower(term, variable.level)
        self.change(variable, "link", term)

    def _merge_variables(self, left: Term, right: Term) -> None:
        for variable in left, right:
            if variable.written is INT:
                self.change(variable, "written", None)
        kept, dropped = self._merge(left, right)
        if dropped.level < kept.level:
            self.change(kept, "level", dropped.level)
        if dropped.is_scalar and not kept.is_scalar:
            self.change(kept, "is_scalar", True)
            self.change(kept, "origin", dropped.origin)

    def _merge(self, left: Term, right: Term) -> tuple[Term, Term]:
        keeps_left = (left.is_rigid, left.rank) > (right.is_rigid, right.rank)
        kept, dropped = (left, right) if keeps_left else (right, left)
        kept.rank = max(kept.rank, dropped.rank + 1)
        self.change(dropped, "link", kept)
        if kept.written is None and dropped.written is not None:
            self.change(kept, "written", dropped.written)
        return kept, dropped

    def _records(self, left: Term, right: Term, pending: list[tuple[Term, Term]]) -> None:
        (ours, our_rest), (theirs, their_rest) = fields_of(left), fields_of(right)
        self.spend(len(ours) + len(theirs))
        self._merge(left, right)
        if our_rest is not their_rest:
            # Each open record gains the fields that only the other has, then both end alike.
            closed = [rest for rest in (our_rest, their_rest) if rest.kind is Kind.ABSENT]
            end = closed[0] if closed else Term(Kind.VARIABLE, NO_PARTS, our_rest.level)
            for rest, has, other in (our_rest, ours, theirs), (their_rest, theirs, ours):
                if rest.kind is Kind.VARIABLE:
                    gained = {name: field for name, field in other.items() if name not in has}
                    level = max(left.level, right.level, end.level)
                    self._fill(rest, record_of(gained, end, level, None) if gained else end)
        for name in ours | theirs:
            if (name in ours or our_rest.kind is Kind.ABSENT) and (
                name in theirs or their_rest.kind is Kind.ABSENT
            ):
                try:
                    self._step(ours.get(name, our_rest), theirs.get(name, their_rest), pending)
                except Conflict as conflict:
                    lacking = ours if conflict.left.kind is Kind.ABSENT else theirs
                    conflict.field, conflict.others = name, present(lacking)
                    raise

    def _lower(self, root: Term, level: int) -> None:
        """What an outer variable can reach must not be generalised before that variable is."""
        pending = [root]
        while pending:
            term = find(pending.pop())
            if term.level > level:
                self.change(term, "level", level)
                self.spend(1)
                pending += term.parts

    def change(self, term: Term, attribute: str, value: object) -> None:
        self._trail.append((term, attribute, getattr(term, attribute)))
        setattr(term, attribute, value)

    def _undo(self, length: int) -> None:
        while len(self._trail) > length:
            setattr(*self._trail.pop())


def _flags_to_unify(given: Term, wanted: Term) -> list[tuple[Term, Term]]:
    is_settled = given.flag.kind is Kind.NEVER or wanted.flag.kind is Kind.MAYBE
    return [] if is_settled else [(given.flag, wanted.flag)]


def _deep_flow(given: Term, wanted: Term) -> list[tuple[Term, Term]]:
    """What must be equal for a List[Int] to serve as a List[Int | None], and the like."""
    equal: list[tuple[Term, Term]] = []
    opened: set[tuple[Term, Term]] = set()
    pending = [(given, wanted)]
    while pending:
        given, wanted = pending.pop()
        equal += _flags_to_unify(given, wanted)
        left, right = shapes = given.shape, wanted.shape
        if shapes in opened:
            continue
        inner = _inner_flows(left, right) if len(opened) < _MOST_OPENED else None
        if inner is None:
            equal.append(shapes)
        else:
            opened.add(shapes)
            pending += inner
    return equal


def _inner_flows(given: Term, wanted: Term) -> list[tuple[Term, Term]] | None:
    if given is wanted or given.kind is not wanted.kind:
        return None
    if given.kind in (Kind.PAIR, Kind.QUEUE):
        return list(zip(given.parts, wanted.parts, strict=True))
    if given.kind is Kind.FUNCTION:  # Arguments flow the other way.
        return [(wanted.parts[0], given.parts[0]), (given.parts[1], wanted.parts[1])]
    if given.kind is Kind.RECORD:
        (ours, our_rest), (theirs, their_rest) = fields_of(given), fields_of(wanted)
        are_closed = our_rest.kind is their_rest.kind is Kind.ABSENT
        if are_closed and set(present(ours)) == set(present(theirs)) == {*ours, *theirs}:
            return [(find(ours[name]).parts[0], find(theirs[name]).parts[0]) for name in ours]
    return None


def present(fields: dict[str, Term]) -> tuple[str, ...]:
    return tuple(name for name, field in fields.items() if find(field).kind is Kind.PRESENT)
