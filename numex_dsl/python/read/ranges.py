"""NUMEX holds a range as a list. This warns where Python would tell the two apart."""

from numex_dsl.core.remarks import warn_once
from numex_dsl.python import ir


def warn_where_a_range_is_no_list(function: ir.Function) -> None:
    forms = [*ir.walk(function.body)]
    stores = [form for form in forms if isinstance(form, ir.Set)]
    variables = {store.variable for store in stores if _makes_a_range(store.value)}
    variables -= {store.variable for store in stores if not _makes_a_range(store.value)}

    def is_range(form: ir.Expr) -> bool:
        return _makes_a_range(form) or isinstance(form, ir.Get) and form.variable in variables

    for form in forms:
        match form:
            case ir.Op("==" | "!=", [left, right]):
                is_told_apart = is_range(left) != is_range(right)
            case ir.IsInstance(value):
                is_told_apart = is_range(value)
            case ir.Call(ir.Attribute(owner, name)):
                is_told_apart = is_range(owner) and not hasattr(range, name)
            case _:
                continue
        if is_told_apart and form.span:
            message = "A range is a list in NUMEX, but not in Python. Write list(range(...))."
            warn_once(message, form.span)


def _makes_a_range(form: ir.Expr) -> bool:
    callee = form.callee if isinstance(form, ir.Call) else None
    return isinstance(callee, ir.Static) and callee.value is range
