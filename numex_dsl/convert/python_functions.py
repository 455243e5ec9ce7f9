"""A tree that passes `check`, as annotated `@numex.lam` functions.

Each `lam` becomes a `def`, placed before the statement that uses it: making a closure cannot
fail, so doing it early changes nothing. A `def` takes as many parameters at once as every one of
its uses gives it.
"""

from __future__ import annotations

from collections.abc import Sequence

from numex_dsl.convert.python_binders import original_name, with_distinct_binders
from numex_dsl.convert.python_expressions import Branch, condition, expression, is_only_a_test
from numex_dsl.convert.python_text import INDENT, Code, Module, Names, NotExpressible, bracketed
from numex_dsl.convert.python_types import Annotations
from numex_dsl.convert.python_writer import Parameter, Writer
from numex_dsl.core import nodes
from numex_dsl.core.free_variables import free_variables
from numex_dsl.core.tree import Node
from numex_dsl.types.graph import Term
from numex_dsl.types.groups import recursive_groups
from numex_dsl.types.schemes import Polymorphism
from numex_dsl.types.vocabulary import Type

Lambda = nodes.Lam | nodes.TLam
# With only these, an expression means the same outside a `lam` as inside one.
_PLAIN_DATA = (nodes.Apply, nodes.Var, nodes.Num, nodes.Bool, nodes.Munit, nodes.APair)


def write_functions(
    root: Node, name: str, module: Module, *, polymorphism: Polymorphism, shape: Type
) -> None:
    """`shape` says where the result has tuples and where it has lists, if that is known."""
    root = with_distinct_binders(root)
    result = _after_functions(root)
    writer = Writer(root, result, module, polymorphism, shape)
    main = Body(writer, Names(module.names), writer.annotations(), INDENT, is_main=True)
    if isinstance(result, nodes.Var | Lambda) or _is_plain_call(result):
        main.bind_all(root)
        if isinstance(result, Lambda):
            code = Code(main.define_anonymous(result, result.size, module.main_name))
        else:
            code = expression(main, result)
    else:
        main.returning(root)
        function = main.names.fresh("main", is_global=True)
        header = f"def {function}() -> {main.annotations.of_result(writer.types[id(root)])}:"
        module.blocks.append([main.decorator(), header, *_trimmed(main.lines)])
        code = Code(f"{function}()")
    module.blocks.append(list(code.lines(f"{name} = ")))


def _after_functions(node: Node) -> Node:
    """What is left of a program after the functions that it binds first."""
    while True:
        match node:
            case nodes.With(_, nodes.Lam() | nodes.TLam(), rest):
                node = rest
            case nodes.Letrec(bindings, rest) if all(isinstance(e, Lambda) for _, e in bindings):
                node = rest
            case _:
                return node


def _is_plain_call(root: Node) -> bool:
    pending = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, _PLAIN_DATA):
            pending += [child for child, _ in node.scopes()]
        elif not isinstance(node, Lambda):
            return False
    return isinstance(root, nodes.Apply)


def _trimmed(lines: list[str]) -> list[str]:
    return lines[1:] if lines[0] == "" else lines


class Body:
    """The statements of one `def`."""

    def __init__(
        self,
        writer: Writer,
        names: Names,
        annotations: Annotations,
        indent: str,
        is_main: bool = False,
    ) -> None:
        self.writer = writer
        self.names = names
        self.annotations = annotations
        self.indent = indent
        self.is_main = is_main
        self.lines: list[str] = []
        self.divides = False

    def decorator(self) -> str:
        """Python's `//` rounds down, so a function that means NUMEX's `div` has to say so."""
        return '@numex.lam(division="truncate")' if self.divides else "@numex.lam"

    def shape_of(self, node: Node) -> Term:
        return self.writer.types[id(node)].shape

    def returning(self, node: Node) -> None:
        with self.writer.deeper():
            node = self.bind_all(node)
            while isinstance(node, Branch) and not is_only_a_test(node):
                then, otherwise = node.operands()[-2:]
                self._add(condition(self, node), "if ", ":")
                self.indent += INDENT
                self.returning(then)
                self.indent = self.indent.removesuffix(INDENT)
                node = self.bind_all(otherwise)
            if isinstance(node, Lambda):
                self._add(Code(self.define_anonymous(node, 0, f"given_{_formal(node)}")), "return ")
            else:
                self._add(expression(self, node), "return ")

    def bind_all(self, node: Node) -> Node:
        """Writes the bindings that `node` starts with, and gives what is left."""
        while isinstance(node, nodes.With | nodes.Letrec):
            if isinstance(node, nodes.With):
                self._bind(node.s, node.e1)
                node = node.e2
                continue
            uses = self.writer.letrec_uses[id(node)]
            for group in recursive_groups(uses):
                members = [node.bindings[position] for position in group]
                functions = [(name, e) for name, e in members if isinstance(e, Lambda)]
                if len(functions) == len(members):
                    self._define_together(functions)
                elif len(group) > 1 or group[0] in uses[group[0]]:
                    raise NotExpressible("a letrec has a recursive value that is not a function")
                else:
                    self._bind(*members[0])
            node = node.body
        return node

    def _bind(self, binder: str, value: Node) -> None:
        with self.writer.deeper():
            if isinstance(value, Lambda):
                self._define_together([(binder, value)])
                return
            code = expression(self, self.bind_all(value))
        target = self.writer.python_names[binder] = self.names.fresh(original_name(binder))
        if isinstance(value, nodes.Munit):
            target += f": {self.annotations.of(self.writer.types[id(value)])}"
        self._add(code, f"{target} = ")

    def _add(self, code: Code, before: str, after: str = "") -> None:
        self.lines += code.lines(before, after, self.indent)

    def _define_together(self, functions: Sequence[tuple[str, Lambda]]) -> None:
        is_global = self._may_be_global([f for _, f in functions], {name for name, _ in functions})
        names = [self._declare(f, binder, f.size, "", is_global) for binder, f in functions]
        for name, (_, function) in zip(names, functions, strict=True):
            self._define(name, function, is_global)

    def define_anonymous(self, function: Lambda, arguments: int, suggestion: str) -> str:
        is_global = self._may_be_global([function], set())
        name = self._declare(function, None, arguments, suggestion, is_global)
        self._define(name, function, is_global)
        return name

    def _may_be_global(self, functions: list[Lambda], binders: set[str]) -> bool:
        return self.is_main and all(
            name in binders or name in self.writer.globals
            for function in functions
            for name in free_variables(function)
        )

    def _declare(
        self, function: Lambda, binder: str | None, arguments: int, suggestion: str, is_global: bool
    ) -> str:
        """Chooses the function's name, and how many parameters it takes at once."""
        writer = self.writer
        binders = [name for name in (binder, function.nameopt) if name is not None]
        most = min([arguments, *(writer.fewest_arguments.get(b, arguments) for b in binders)])
        given, result = writer.types[id(function)].shape.parts
        parameters, inner = [Parameter(_formal(function), given)], function.body
        while len(parameters) < most and isinstance(inner, Lambda) and inner.nameopt is None:
            given, result = result.shape.parts
            parameters.append(Parameter(_formal(inner), given))
            inner = inner.body
        wanted = original_name(binders[0]) if binders else suggestion
        name = self.names.fresh(wanted, is_global=is_global)
        writer.parameters[id(function)] = parameters
        for each in binders:
            writer.python_names[each], writer.parameters[each] = name, parameters
        if is_global:
            writer.globals.update(binders)
        return name

    def _define(self, name: str, function: Lambda, is_global: bool) -> None:
        writer = self.writer
        if is_global:
            inner = Body(writer, Names(writer.module.names), writer.annotations(), INDENT)
        else:
            inner = self._nested()
        node: Node = function
        type_ = writer.types[id(function)]
        parameters = []
        for _ in writer.parameters[id(function)]:
            assert isinstance(node, Lambda)
            parameter = writer.python_names[node.formal] = inner.names.fresh(_formal(node))
            given, type_ = type_.shape.parts
            parameters.append(Code(f"{parameter}: {inner.annotations.of(given)}"))
            node = node.body
        writer.types.setdefault(id(node), type_)  # Inference reads curried `lam`s as one.
        self._finish(name, parameters, type_, inner, node, is_global)

    def define_block(self, node: Node) -> str:
        """Bindings inside an expression become a function, so that they run when they did."""
        name = self.names.fresh("block")
        self._finish(name, [], self.writer.types[id(node)], self._nested(), node, is_global=False)
        return name

    def _nested(self) -> Body:
        return Body(self.writer, Names(self.names), self.annotations, self.indent + INDENT)

    def _finish(
        self,
        name: str,
        parameters: list[Code],
        result: Term,
        inner: Body,
        node: Node,
        is_global: bool,
    ) -> None:
        indent = inner.indent.removesuffix(INDENT)
        arrow = f" -> {inner.annotations.of_result(result)}:"
        header = bracketed(f"{name}(", parameters, ")").lines("def ", arrow, indent)
        inner.returning(node)
        lines = [*header, *_trimmed(inner.lines)]
        if is_global:
            self.writer.module.blocks.append([inner.decorator(), *lines])
        else:
            self.divides |= inner.divides  # A nested function divides as the one around it does.
            self.lines += [""] * (self.lines[-1:] != [""]) + [f"{indent}@numex.lam", *lines, ""]


def _formal(function: Lambda) -> str:
    return original_name(function.formal)
