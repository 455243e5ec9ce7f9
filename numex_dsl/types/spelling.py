"""Terms as text, the way annotations are written."""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from string import ascii_uppercase

from numex_dsl.types import vocabulary as written
from numex_dsl.types.graph import Kind, Term, fields_of, find, is_list, reachable
from numex_dsl.types.unifier import Unifier

_ATOMS = {Kind.INT: "Int", Kind.BOOL: "Bool", Kind.UNIT: "None"}


def spell(types: list[Term], unifier: Unifier, cut_at: int | None = None) -> list[str]:
    """The text of each type. A variable has the same name in all of them."""
    with unifier.pretending():
        fold_lists(types, unifier)
        speller = _Speller(types, unifier)
        return [speller.text(type_, cut_at) for type_ in types]


def only_munit(roots: list[Term]) -> set[Term]:
    """The shapes that nothing is known or asked of: munit is the only value they stand for."""
    unknown, used = set(), set()
    for term in reachable(roots, lambda _: True):
        if term.kind is Kind.TYPE and term.shape.kind is Kind.VARIABLE:
            shape = term.shape
            unknown.add(shape)
            if term.flag.kind is not Kind.MAYBE or shape.is_scalar or shape.written:
                used.add(shape)
    return unknown - used


def fold_lists(roots: list[Term], unifier: Unifier) -> None:
    """Turns each chain of pairs that ends in munit into a list, if its elements agree."""
    ends = only_munit(roots)
    pairs = []
    fixed = []
    for term in reachable(roots, lambda _: True):
        if term.kind is Kind.PAIR:
            pairs.append(term)
        elif term.kind is Kind.TYPE and term.shape.kind is Kind.VARIABLE:
            if term.shape not in ends and not term.shape.is_rigid:
                fixed.append(term.shape)  # A list of an A and a B is no reason to equate them.
                unifier.change(term.shape, "is_rigid", True)
    seen: set[Term] = set()
    for pair in pairs:
        chain: dict[Term, None] = {}
        pair = find(pair)
        while pair.kind is Kind.PAIR and pair not in seen and pair.written is None:
            seen.add(pair)
            chain[pair] = None
            pair = pair.parts[1].shape
        if pair in ends or pair in chain or is_list(pair):
            for link in reversed(chain):
                if unifier.unify((link, link.parts[1].shape)):
                    break
    for shape in fixed:
        shape.is_rigid = False


def as_class(record: Term) -> tuple[str, list[Term]] | None:
    """The name and type arguments of the class that declared a record, if they can be told."""
    declared = record.written
    if not isinstance(declared, written.RecordType) or declared.cls is None:
        return None
    fields, _ = fields_of(record)
    pending = [(type_, find(fields[name]).parts[0]) for name, type_ in declared.fields]
    inferred: dict[written.Type, Term] = {}
    while pending:
        type_, term = pending.pop()
        inferred[type_] = term
        match type_:
            case written.ListType(element) | written.QueueType(element):
                pending.append((element, term.shape.parts[0]))
            case written.PairType(first, second):
                pending += zip((first, second), term.shape.parts, strict=True)
    inferred.pop(written.UNKNOWN, None)
    if all(argument in inferred for argument in declared.arguments):
        return declared.cls.__name__, [inferred[argument] for argument in declared.arguments]
    return None


def letters() -> Iterator[str]:
    return (f"{letter}{lap if lap > 1 else ''}" for lap in count(1) for letter in ascii_uppercase)


def numbered(name: str) -> Iterator[str]:
    return (f"{name}{number if number > 1 else ''}" for number in count(1))


Pieces = list[Term | str]


class _Speller:
    def __init__(self, roots: list[Term], unifier: Unifier) -> None:
        self.unifier = unifier
        self.only_munit = only_munit(roots)
        self.names: dict[Term, str] = {}
        self.taken: set[str] = set()
        self.supplies = {"": letters(), **{s: numbered(s) for s in ("Scalar", "Rest", "Rec")}}
        self.recursive: set[Term] = set()
        self.rests: Counter[Term] = Counter()
        self._survey(roots)

    def _survey(self, roots: list[Term]) -> None:
        """Finds the shapes that hold themselves, the records that end alike, and users' names."""
        is_open: dict[Term, bool] = {}
        pending = [(root.shape, False) for root in reversed(roots)]
        while pending:
            shape, leaving = pending.pop()
            if leaving:
                is_open[shape] = False
            elif shape not in is_open:
                is_open[shape] = True
                pending.append((shape, True))
                pending += [(part.shape, False) for part in reversed(self._inner_types(shape))]
                if isinstance(shape.written, written.Variable) and shape not in self.only_munit:
                    if shape.written.name not in self.taken and not shape.is_scalar:
                        self.names[shape] = shape.written.name
                        self.taken.add(shape.written.name)
            elif is_open[shape]:
                self.recursive.add(shape)

    def _inner_types(self, shape: Term) -> list[Term]:
        if shape.kind is not Kind.RECORD:
            return shape.parts[:1] if is_list(shape) else shape.parts
        if declared := as_class(shape):
            self.taken.add(declared[0])
            return declared[1]
        fields, rest = fields_of(shape)
        self.rests[rest] += 1
        return [part for field in fields.values() for part in find(field).parts]

    def text(self, root: Term, cut_at: int | None) -> str:
        text: list[str] = []
        length = 0
        to_define: list[Term] = []
        mentioned: set[Term] = set()
        pending: Pieces = [root]
        while pending or to_define:
            if not pending:
                shape = to_define.pop()
                start = " where " if len(mentioned) == len(to_define) + 1 else ", "
                pending = [*reversed(self._shape(shape)), f"{self.names[shape]} = ", start]
            piece = pending.pop()
            if isinstance(piece, str):
                text.append(piece)
                length += len(piece)
                if cut_at is not None and length > cut_at:
                    return "".join(text)[:cut_at] + "..."
                continue
            self.unifier.spend(1)
            shape = piece.shape
            if self._shows_none(piece):
                pending.append(" | None")
            if shape not in self.recursive:
                pending += reversed(self._shape(shape))
                continue
            pending.append(self._name(shape, "Rec"))
            if shape not in mentioned:
                mentioned.add(shape)
                to_define.append(shape)
        return "".join(text)

    def _shows_none(self, type_: Term) -> bool:
        shape = type_.shape
        is_implied = shape.kind in (Kind.UNIT, Kind.QUEUE) or shape in self.only_munit
        return type_.flag.kind is Kind.MAYBE and not is_implied and not is_list(shape)

    def _shape(self, shape: Term) -> Pieces:
        match shape.kind:
            case Kind.VARIABLE if shape in self.only_munit:
                return ["None"]
            case Kind.VARIABLE if shape.written is written.INT:
                return ["Int"]
            case Kind.VARIABLE:
                return [self._name(shape, "Scalar" if shape.is_scalar else "")]
            case Kind.PAIR if is_list(shape):
                return ["List[", shape.parts[0], "]"]
            case Kind.PAIR:
                return ["Pair[", shape.parts[0], ", ", shape.parts[1], "]"]
            case Kind.QUEUE:
                return ["Queue[", shape.parts[0], "]"]
            case Kind.KEY:
                return [f"Key[{shape.label!r}, ", shape.parts[0], "]"]
            case Kind.FUNCTION:
                return self._function(shape)
            case Kind.RECORD:
                return self._record(shape)
        return [_ATOMS[shape.kind]]

    def _function(self, shape: Term) -> Pieces:
        """Curried parameters are listed together, as far as an annotation listed them."""
        parameter, result = shape.parts
        if isinstance(shape.written, written.FnType) and not shape.written.parameters:
            return ["Fn[[], ", result, "]"]
        pieces: Pieces = ["Fn[[", parameter]
        while shape.written is None and result.shape.kind is Kind.FUNCTION:
            shape = result.shape
            takes_nothing = isinstance(shape.written, written.FnType) and (
                not shape.written.parameters
            )
            if shape in self.recursive or self._shows_none(result) or takes_nothing:
                break
            parameter, result = shape.parts
            pieces += [", ", parameter]
        return [*pieces, "], ", result, "]"]

    def _record(self, shape: Term) -> Pieces:
        if declared := as_class(shape):
            name, arguments = declared
            listed = [piece for argument in arguments for piece in (", ", argument)]
            return [name, "[", *listed[1:], "]"] if arguments else [name]
        fields, rest = fields_of(shape)
        pieces: Pieces = []
        for name, field in fields.items():
            if find(field).kind is Kind.PRESENT:
                pieces += [", ", f"{name!r}: ", find(field).parts[0]]
        if rest.kind is Kind.VARIABLE:
            pieces += [", ", "**" + self._name(rest, "Rest") if self.rests[rest] > 1 else "..."]
        return ["{", *pieces[1:], "}"]

    def _name(self, term: Term, supply: str) -> str:
        if term not in self.names:
            self.names[term] = next(n for n in self.supplies[supply] if n not in self.taken)
            self.taken.add(self.names[term])
        return self.names[term]
