"""The API reference. `stubs/` says what is public, and the package gives the docstrings."""

import ast
import inspect
import re
from collections.abc import Callable
from importlib import import_module

from tutorial_pages import ROOT, fenced, toctree

from numex_dsl.nodes import Node

STUBS = {"numex_dsl": "__init__", "numex_dsl.nodes": "nodes", "numex_dsl.strategies": "strategies"}
_MOST_OVERLOADS = 6  # More would hide the description.

_INDEX = """\
# API reference

These three modules are public. The examples start from `import numex_dsl as numex`.

"""


def pages() -> dict[str, str]:
    made = {f"api/{module}.md": _page(module) for module in STUBS}
    return {"api/index.md": _INDEX + toctree(STUBS, ":titlesonly:"), **made}


def _page(name: str) -> str:
    module = import_module(name)
    stub = ast.parse((ROOT / "stubs" / "numex_dsl" / f"{STUBS[name]}.pyi").read_text("utf-8"))
    parts = [f"# {name}", f"```{{py:module}} {name}\n```", _markdown(module.__doc__)]
    for public in module.__all__:
        value = getattr(module, public)  # Some names load only now.
        if not inspect.ismodule(value):
            parts.append(_entry(public, value, _declarations(stub.body, public)))
    return "\n\n".join(parts)


def _declarations(body: list[ast.stmt], name: str) -> list[ast.stmt]:
    return [node for node in body if _declared_name(node) == name]


def _declared_name(node: ast.stmt) -> str | None:
    match node:
        case ast.FunctionDef(name) | ast.ClassDef(name) | ast.AnnAssign(ast.Name(name)):
            return name
    return None


def _entry(name: str, value: object, declarations: list[ast.stmt]) -> str:
    match declarations:
        case [ast.ClassDef() as cls]:
            return _class_entry(cls, value)
        case [ast.AnnAssign(annotation=ast.Name("TypeAlias"), value=ast.expr() as meaning)]:
            return _directive("data", name, f"Another name for the type `{_text(meaning)}`.")
        case [ast.AnnAssign(annotation=annotation)]:
            return _directive("data", name, f"Its type is `{_text(annotation)}`.")
    signatures = [_signature(d) for d in declarations if isinstance(d, ast.FunctionDef)]
    if not signatures or not value.__doc__:
        raise SystemExit(f"The public name {name} needs a docstring, and an entry in stubs/.")
    if len(signatures) > _MOST_OVERLOADS:
        signatures = [name + _bare_signature(value)]
    # MyST takes one signature, so the others follow the description.
    first, *others = signatures
    more = "It may also be called in these ways:\n\n" + fenced("python", "\n".join(others))
    return _directive("function", first, _markdown(value.__doc__), more if others else "")


def _class_entry(stub: ast.ClassDef, cls: type) -> str:
    members = []
    for node in stub.body:
        if (name := _declared_name(node)) and not name.startswith("_"):
            member = inspect.getattr_static(cls, name, None)
            text = member.__doc__ if isinstance(member, property) else None
            kind = node.annotation if isinstance(node, ast.AnnAssign) else node.returns
            # With no index, since Sphinx would link each `int` to the field `num.int`.
            head = f"{name}\n:type: {_text(kind)}\n:no-index:"
            members.append(_directive("attribute", head, _markdown(text)))
    has_constructor = _declarations(stub.body, "__init__") or stub.decorator_list
    signature = stub.name + (_bare_signature(cls) if has_constructor else "")
    return _directive("class", signature, *_description(cls), *members)


def _description(cls: type) -> list[str]:
    written = cls.__doc__ or ""
    if written.startswith(f"{cls.__name__}("):  # `dataclass` made it up.
        written = ""
    if issubclass(cls, Node) and hasattr(cls, "form"):
        form = " ".join([cls.form, *cls.__match_args__])
        return [f"The form `({form})`.", _markdown(written)]
    return [_markdown(written)]


def _signature(function: ast.FunctionDef) -> str:
    return f"{function.name}({_text(function.args)}) -> {_text(function.returns)}"


def _bare_signature(function: Callable[..., object]) -> str:
    """With no annotations, and with `...` for a default that has no short text."""
    parameters = [
        each.replace(annotation=each.empty, default=_shown_default(each.default))
        for each in inspect.signature(function).parameters.values()
        if (each.name, each.kind) != ("span", each.KEYWORD_ONLY)  # A node finds its own.
    ]
    return str(inspect.Signature(parameters)).replace("Ellipsis", "...")


def _shown_default(value: object) -> object:
    is_plain = value in (None, (), inspect.Parameter.empty) or isinstance(value, int | str)
    return value if is_plain else ...


def _text(node: ast.AST) -> str:
    """The stubs hide their type variables and aliases with an underscore."""
    return re.sub(r"\b_(?=[A-Z])", "", ast.unparse(node))


def _directive(kind: str, head: str, *paragraphs: str) -> str:
    return fenced(f"{{py:{kind}}} {head}", "\n" + "\n\n".join(filter(None, paragraphs)))


def _markdown(docstring: str | None) -> str:
    """A docstring is Markdown already, but for its examples."""
    example = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)
    return example.sub(lambda found: fenced("pycon", found[0]), inspect.cleandoc(docstring or ""))
