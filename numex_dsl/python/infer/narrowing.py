"""What a test shows about a variable, or about one of its fields."""

from collections.abc import Iterator

from numex_dsl.python import ir

Path = tuple[ir.Variable, tuple[str, ...]]  # A variable, and a chain of its fields.


def path_of(node: ir.Expr) -> Path | None:
    match node:
        case ir.Get(variable):
            return variable, ()
        case ir.Seq([*_, last]):
            return path_of(last)
        case ir.Attribute(owner, name) if inner := path_of(owner):
            return inner[0], (*inner[1], name)
    return None


def shown_by(test: ir.Expr, outcome: bool) -> Iterator[tuple[Path, tuple[type, ...]]]:
    """What cannot be None, given how the test came out, and its classes if the test says."""
    match test, outcome:
        case ir.Op("not", [inner]), _:
            yield from shown_by(inner, not outcome)
        case ((ir.Seq([*_, inner]) | ir.Op("truth", [inner])), _) if not path_of(inner):
            yield from shown_by(inner, outcome)
        case (ir.If(a, b, ir.Const(False)), True) | (ir.If(a, ir.Const(True), b), False):
            yield from shown_by(a, outcome)
            yield from shown_by(b, outcome)
        case (ir.IsNone(value), False) | (ir.Op("truth", [value]), True) if path := path_of(value):
            yield path, ()
        case ir.IsInstance(value, classes), True if path := path_of(value):
            if not any(isinstance(None, cls) for cls in classes):
                yield path, classes
