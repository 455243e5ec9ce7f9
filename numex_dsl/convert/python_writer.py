"""What is known of a whole program while its functions are written: types and names."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from numex_dsl.convert.python_binders import fewest_arguments
from numex_dsl.convert.python_records import layouts, merge_records
from numex_dsl.convert.python_shapes import keep_shape
from numex_dsl.convert.python_text import INDENT, Module, NotExpressible
from numex_dsl.convert.python_types import Annotations, declare_type_var
from numex_dsl.core import nodes
from numex_dsl.core.tree import Node, distinct_nodes
from numex_dsl.types.graph import Kind, Term, atom
from numex_dsl.types.inference import infer
from numex_dsl.types.schemes import Polymorphism
from numex_dsl.types.spelling import fold_lists, only_munit
from numex_dsl.types.vocabulary import UNKNOWN, Type

_DEEPEST = 80  # Python's parser and the decorator both have limits.


class Parameter(NamedTuple):
    name: str
    type: Term


class Writer:
    """What all the functions of one program share."""

    def __init__(
        self, root: Node, result: Node, module: Module, polymorphism: Polymorphism, shape: Type
    ) -> None:
        self.module = module
        checker, _ = infer(root, keeps_types=True, polymorphism=polymorphism)
        assert checker.types is not None
        self.types, self.letrec_uses = checker.types, checker.letrec_uses
        is_recursive = merge_records(root, checker)
        if shape != UNKNOWN:
            keep_shape(root, shape, checker)
        every_type = list(self.types.values())
        fold_lists(every_type, checker.unifier)
        self.only_munit = only_munit(every_type)
        for node in distinct_nodes(root):  # What is tested for munit is meant to admit it.
            if (
                isinstance(node, nodes.IsMunit)
                and self.types[id(node.e)].flag.kind is Kind.VARIABLE
            ):
                checker.unifier.unify((self.types[id(node.e)].flag, atom(Kind.MAYBE, None)))
        # If one record is recursive, all are written as subclasses of `numex.Record`.
        self.layouts = layouts(root, self.types) if is_recursive else {}
        self._classes: dict[Term, str] = {}
        self.fewest_arguments = fewest_arguments(root, but=result)
        self.python_names: dict[str, str] = {}  # By binder.
        self.globals: set[str] = set()  # The binders of top-level functions.
        self.parameters: dict[
            str | int, list[Parameter]
        ] = {}  # By binder, and by the id of the `lam`.
        self._depth = 0

    def annotations(self) -> Annotations:
        return Annotations(self.module, self.only_munit, self.layouts, self._classes)

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise NotExpressible(f"it nests more than {_DEEPEST} deep")
        yield
        self._depth -= 1

    def parameters_of(self, function: Node) -> list[Parameter]:
        """Those that a known function takes at once."""
        key = function.s if isinstance(function, nodes.Var) else id(function)
        return self.parameters.get(key, [])

    def strict_enqueue(self) -> str:
        """`numex.enqueue` accepts an empty queue, where NUMEX's own form fails."""
        module = self.module
        if "enqueue" not in module.helpers:
            # No other name starts with an underscore and a letter.
            name = module.helpers["enqueue"] = "_enqueue_unless_empty"
            module.from_numex.add("Queue")
            declare_type_var(module, "A", [])
            header = f"def {name}(x: A, q: Queue[A]) -> Queue[A]:"
            result = "return numex.enqueue(x, q) if q else numex.dequeue(q)"
            module.blocks.append(["@numex.lam", header, INDENT + result])
        return module.helpers["enqueue"]
