"""The names in scope, and what the tests around an expression have shown not to be munit."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass

from numex_dsl.core import nodes
from numex_dsl.core.spelling import is_number_test
from numex_dsl.types.graph import NOT_MUNIT, Term

DEEPEST = 16  # Tests and paths are followed this far, which keeps their cost linear.


# A binding, then the fields and halves taken from it. Values never change, so neither does this.
Path = tuple[object, ...]


@dataclass(slots=True, eq=False)
class Binding:
    type: Term
    alias: Path | None = None  # What it is only another name for.


class Scope:
    def __init__(self) -> None:
        self._bindings: dict[str, list[Binding]] = {}
        self._present: Counter[Path] = Counter()
        self.version = object()  # The same object as long as the same things are known.

    def look_up(self, name: str) -> Binding | None:
        stack = self._bindings.get(name)
        return stack[-1] if stack else None

    def names(self) -> list[str]:
        return [name for name, stack in self._bindings.items() if stack]

    def only(self, names: Iterable[str]) -> "Scope":
        inner = Scope()
        inner._bindings = {name: [found] for name in names if (found := self.look_up(name))}
        inner._present = self._present
        return inner

    def bind(self, name: str, type_: Term, value: object = None) -> None:
        binding = Binding(type_, self._path(value))
        self._bindings.setdefault(name, []).append(binding)
        self.version = object()

    def unbind(self, name: str) -> None:
        self._bindings[name].pop()
        self.version = object()

    def assuming(self, test: object, outcome: bool) -> AbstractContextManager[None]:
        return self.knowing(self.shown_present(test, outcome))

    @contextmanager
    def knowing(self, paths: Collection[Path]) -> Iterator[None]:
        if paths:
            self._present.update(paths)
            self.version = object()
        yield
        if paths:
            self._present.subtract(paths)
            self.version = object()

    def is_present(self, expression: object) -> bool:
        path = self._path(expression) if self._present else None
        return path is not None and self._present[path] > 0

    def shown_present(self, test: object, outcome: bool, depth: int = DEEPEST) -> list[Path]:
        """What cannot be munit, given that `test` came out as `outcome`."""
        if depth == 0:
            return []
        match test, outcome:
            case nodes.IsMunit(e), False:
                path = self._path(e)
                return [path] if path else []
            case nodes.IsEq(a, b), True:  # munit equals nothing.
                return [path for e in (a, b) if (path := self._path(e))]
            case nodes.Neg(e), _:
                return self.shown_present(e, not outcome, depth - 1)
            case (nodes.AndAlso(a, b), True) | (nodes.OrElse(a, b), False):
                return [p for e in (a, b) for p in self.shown_present(e, outcome, depth - 1)]
            case nodes.With(str(name), value, body), _:
                self.bind(name, NOT_MUNIT, value)  # Only its path is looked at.
                shown = self.shown_present(body, outcome, depth - 1)
                self.unbind(name)
                return shown
            case nodes.Cnd(a, then, otherwise), _:
                for arm, other, taken in (then, otherwise, True), (otherwise, then, False):
                    if _constant(other) is (not outcome):
                        shown = self.shown_present(a, taken, depth - 1)
                        return shown + self.shown_present(arm, outcome, depth - 1)
        return []

    def _path(self, expression: object) -> Path | None:
        steps: list[object] = []
        while len(steps) < DEEPEST:
            match expression:
                case nodes.Var(str(name)):
                    binding = self.look_up(name)
                    path = binding and (*(binding.alias or [binding]), *reversed(steps))
                    return path if path and len(path) <= DEEPEST else None
                case nodes.Value(str(name), inner):
                    steps.append(name)
                case nodes.First(inner) | nodes.Second(inner):
                    steps.append(type(expression))
                case _:
                    break
            expression = inner
        return None


def deciding_test(branch: nodes.Cnd | nodes.IfNZero | nodes.IfLeq) -> tuple[object, bool]:
    """The test that chooses a branch, and the outcome that chooses the first. It may be None.

    Without booleans, a test gives 1 or 0, and the branch looks at that number.
    """
    match branch:
        case nodes.Cnd(test):
            return test, True
        case nodes.IfNZero(flag) if is_number_test(flag):
            return flag.e1, True
        case nodes.IfLeq(flag, nodes.Num(0)) if is_number_test(flag):
            return flag.e1, False
        case nodes.IfLeq(nodes.Num(1), flag) if is_number_test(flag):
            return flag.e1, True
    return None, True


def _constant(test: object) -> bool | None:
    """The test's outcome, if it is plain to see."""
    match test:
        case nodes.Bool(bool(outcome)):
            return outcome
        case nodes.IsMunit(nodes.Num() | nodes.Bool()):  # From `x == 3`, where x may be None.
            return False
    return None
