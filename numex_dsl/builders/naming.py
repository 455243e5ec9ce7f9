"""Gives each binder its text: the user's own name, with a suffix only where two would clash."""

from collections import Counter, defaultdict
from typing import Any

from numex_dsl.builders.places import unsupported
from numex_dsl.builders.terms import Name
from numex_dsl.core.errors import NumexError
from numex_dsl.core.nodes import Lam, Letrec, Var, With
from numex_dsl.core.notes import notes_of, with_notes
from numex_dsl.core.tree import MAX_NODES, Node, code_nodes, rewrite_code


def with_final_names(root: Node, allow_open: bool, homes: dict[Name, Name]) -> Node:
    """`homes` has, for a function that captures variables, the innermost of them."""
    names = {x: None for node in code_nodes(root) for x in node.operands() if isinstance(x, str)}
    mentioned = [name for name in names if isinstance(name, Name)]
    taken = set(map(_text, names))
    clashing: list[Name] = []
    if mentioned:
        # A tree that is huge only through sharing cannot be walked, so assume the worst of it.
        clashing = _Scopes(allow_open, homes).clashes(root) if root.size <= MAX_NODES else mentioned
    texts = {name: name.text for name in mentioned}
    suffixes: Counter[str] = Counter()
    for name in clashing:
        while texts[name] in taken:
            suffixes[name.text] += 1
            texts[name] = f"{name.text}_{suffixes[name.text] + 1}"
        taken.add(texts[name])

    def rename(node: Node, parts: list[Any]) -> Node:
        parts = [texts[part] if type(part) is Name else part for part in parts]
        is_unchanged = all(a is b for a, b in zip(parts, node.operands(), strict=True))
        renamed = node if is_unchanged else node.rebuilt(parts)
        binder = node.s if type(node) is With else node.formal if type(node) is Lam else None
        if type(binder) is Name and binder.is_in_notes:
            return with_notes(renamed, notes_of(node)._replace(binder=binder))
        return renamed

    return rewrite_code(root, rename)


def _text(name: str) -> str:
    return name.text if isinstance(name, Name) else name


class _Scopes:
    """Walks the tree with, for each text, the binders in scope that still hope to have it."""

    def __init__(self, allow_open: bool, homes: dict[Name, Name]) -> None:
        self.homes = homes
        self.allow_open = allow_open
        self.hopeful: dict[str, list[str]] = defaultdict(list)
        self.in_scope: Counter[str] = Counter()
        self.clashing: dict[Name, None] = {}

    def clashes(self, root: Node) -> list[Name]:
        pending: list[tuple[str, Any]] = [("visit", root)]
        while pending:
            action, item = pending.pop()
            if action == "enter":
                self._enter(item)
            elif action == "leave":
                self._leave(item)
            elif isinstance(item, Var):
                self._use(item.s)
            elif isinstance(item, Letrec):
                self._keep_distinct(item.names)
                pending.append(("leave", item.names))
                pending += [("visit", child) for child, _ in reversed(item.scopes())]
                pending.append(("enter", item.names))
            elif isinstance(item, Node) and not item.packed:
                for child, names in reversed(item.scopes()):
                    if names:
                        pending += [("leave", names), ("visit", child), ("enter", names)]
                    else:
                        pending.append(("visit", child))
        return list(self.clashing)

    def _enter(self, names: tuple[object, ...]) -> None:
        for name in names:
            if isinstance(name, str):
                self.in_scope[name] += 1
                self.hopeful[_text(name)].append(name)

    def _leave(self, names: tuple[object, ...]) -> None:
        for name in reversed(names):
            if isinstance(name, str):
                self.in_scope[name] -= 1
                hopeful = self.hopeful[_text(name)]
                if hopeful and hopeful[-1] is name:
                    hopeful.pop()

    def _keep_distinct(self, names: tuple[str, ...]) -> None:
        seen = set()
        for name in names:
            if isinstance(name, Name):
                if name.text in seen:
                    self.clashing[name] = None
                seen.add(name.text)

    def _use(self, name: object) -> None:
        """Every binder that would hide this one from here must take another text."""
        if isinstance(name, Name) and not self.in_scope[name]:
            if self.allow_open:
                return
            raise _escaped(self.homes.get(name, name))
        if not isinstance(name, str) or name in self.clashing:
            return
        hopeful = self.hopeful[_text(name)]
        while hopeful and hopeful[-1] is not name:
            if isinstance(name, Name) and _gives_way(name, hopeful[-1]):
                self.clashing[name] = None
                hopeful[:] = [other for other in hopeful if other is not name]
                break
            if isinstance(hopeful[-1], Name):
                self.clashing[hopeful[-1]] = None
                hopeful.pop()
                continue
            if isinstance(name, Name):  # A name in a teacher's node stays as it was written.
                self.clashing[name] = None
            break


def _gives_way(outer: Name, inner: str) -> bool:
    """A name that the user wrote keeps its text, even against an outer one of ours."""
    return not _is_the_users(outer) and _is_the_users(inner)


def _is_the_users(name: str) -> bool:
    return not isinstance(name, Name) or name.owner is not None or name.origin is not None


def _escaped(name: Name) -> NumexError:
    owner = f"the function {name.owner}" if name.owner else "the function that defines it"
    return unsupported(
        f"{name.text} belongs to {owner}, and is used outside it",
        "a variable has a value only inside its function; return it instead of storing it",
    )
