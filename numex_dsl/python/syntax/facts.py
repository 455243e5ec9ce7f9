"""Where a function reads and assigns its variables."""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Iterable, Iterator

Position = tuple[int, int]
Located = ast.expr | ast.stmt
_COMPREHENSIONS = (ast.ListComp, ast.GeneratorExp, ast.SetComp, ast.DictComp)


def start(node: Located) -> Position:
    return node.lineno, node.col_offset


def end(node: Located) -> Position:
    return node.end_lineno or 0, node.end_col_offset or 0


def _assignments(roots: Iterable[ast.AST]) -> Iterator[tuple[str, Position]]:
    """Each name that is bound in this scope, with the place after which it has its new value."""
    pending = [(root, (0, 0)) for root in reversed(list(roots))]
    while pending:
        node, done = pending.pop()
        if isinstance(node, ast.stmt):
            done = end(node)
        match node:
            case ast.FunctionDef(name):
                yield name, done
                continue
            case ast.Lambda():
                continue
            case ast.Name(name, ast.Store()) | ast.MatchAs(_, str(name)) | ast.MatchStar(str(name)):
                yield name, done
            case ast.For():
                done = end(node.iter)
            case ast.Match():
                done = end(node.subject)
            case ast.match_case():
                done = node.pattern.end_lineno, node.pattern.end_col_offset
        if not isinstance(node, _COMPREHENSIONS):
            pending += [(child, done) for child in reversed(list(ast.iter_child_nodes(node)))]


def assigned(*roots: ast.AST) -> list[str]:
    return list(dict.fromkeys(name for name, _ in _assignments(roots)))


def parameters(function: ast.FunctionDef | ast.Lambda) -> list[ast.arg]:
    return [*function.args.posonlyargs, *function.args.args, *function.args.kwonlyargs]


def body_of(function: ast.FunctionDef | ast.Lambda) -> list[ast.stmt]:
    if isinstance(function, ast.Lambda):
        return [ast.copy_location(ast.Return(function.body), function.body)]
    return function.body


def free_names(function: ast.FunctionDef | ast.Lambda) -> set[str]:
    """The names that a nested function reads from outside it when it is called."""
    body = body_of(function)
    return _read(body) - {p.arg for p in parameters(function)} - set(assigned(*body))


def _read(roots: Iterable[ast.AST]) -> set[str]:
    names, pending = set(), list(roots)
    while pending:
        node = pending.pop()
        if isinstance(node, ast.FunctionDef | ast.Lambda):
            names |= free_names(node)
            pending.append(node.args)
        elif isinstance(node, _COMPREHENSIONS):
            own = assigned(*(clause.target for clause in node.generators))
            names |= _read(ast.iter_child_nodes(node)).difference(own)
            pending.append(node.generators[0].iter)
        elif isinstance(node, ast.Name):
            names.add(node.id)
        else:
            pending += ast.iter_child_nodes(node)
    return names


class Facts:
    def __init__(self, function: ast.FunctionDef | ast.Lambda) -> None:
        self._body = body_of(function)
        self._parameters = {parameter.arg for parameter in parameters(function)}
        self.assignments: dict[str, list[Position]] = defaultdict(list)
        for name, position in _assignments(self._body):
            self.assignments[name].append(position)
        self.last_read: dict[str, Position] = defaultdict(lambda: (0, 0))
        for node in self._walk():
            target = node.target if isinstance(node, ast.AugAssign) else None
            is_read = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)
            if isinstance(read := node if is_read else target, ast.Name):
                self.last_read[read.id] = max(self.last_read[read.id], start(read))

    def _walk(self) -> Iterator[ast.AST]:
        for statement in self._body:
            yield from ast.walk(statement)

    def is_only_reference(self, name: str, until: Position) -> bool:
        """Whether, up to there, nothing else can hold the list that this variable holds."""
        if name in self._parameters:
            return False
        harmless: set[int] = set()
        for node in self._walk():  # A node comes before its children.
            match node:
                case ast.Assign([ast.Name() as use], ast.List() | ast.ListComp()):
                    harmless.add(id(use))
                case ast.AnnAssign(use, _, ast.List() | ast.ListComp()) | ast.AugAssign(use):
                    harmless.add(id(use))
                case ast.Return(use) | ast.Subscript(use) | ast.Starred(use, ast.Load()):
                    harmless.add(id(use))
                case ast.Call(ast.Name("len" | "sum" | "min" | "max"), [use]):
                    harmless.add(id(use))
                case ast.If(use) | ast.While(use) | ast.UnaryOp(_, use) | ast.comprehension(_, use):
                    harmless.add(id(use))
                case ast.Compare(left, _, others):
                    harmless.update(map(id, [left, *others]))
                case ast.MatchAs(_, found) | ast.MatchStar(found) if found == name:
                    return False
                case ast.Name(found) if found == name and id(node) not in harmless:
                    if start(node) < until:
                        return False
        return True
