"""The label of a running call in the tree. It is short, but keeps the arguments that change."""

from numex_dsl.core.short_text import CUT, name_text, value_text
from numex_dsl.stepper.rule_text import callee_text
from numex_dsl.stepper.shapes import python_text
from numex_dsl.stepper.snapshots import Context
from numex_dsl.stepper.telling import Change, running_function

_LONGEST_LABEL = 34
_LONGEST_CHANGED, _LONGEST_OTHER = 26, 14
_CALLERS = 8  # How far back the same function is looked for.


def label_call(change: Change, call: Context) -> None:
    """A loop, or anything else that only the translation calls, gets no label of its own."""
    replaced = change.before.context if call.depth == change.before.depth else None
    call.called_from = replaced.called_from if replaced else change.environment
    defines = running_function(change.after)
    entered = [fact.stack.frames[-1] for fact in change.facts if fact.kind == "call"]
    if entered:
        call.name = entered[-1].name
        call.arguments = tuple((name, python_text(x)) for name, x in entered[-1].variables)
    elif change.stack.depth or defines:
        if replaced and replaced.label:
            call.name, call.arguments, call.label = (
                replaced.name,
                replaced.arguments,
                replaced.label,
            )
        elif defines and defines.is_library:
            call.label = "library"
        return
    else:
        call.name = callee_text(call)
        call.arguments = tuple(
            (name_text(each.closure.function.formal), value_text(each.argument))
            for each in (*call.earlier, call.call)
        )
    call.label = _label(call, _earlier_arguments(call.name, replaced or call.caller))


def _earlier_arguments(name: str, call: Context | None) -> tuple[tuple[str, str], ...]:
    for _ in range(_CALLERS):
        if call is None or call.name == name:
            break
        call = call.caller
    return call.arguments if call and call.name == name else ()


def _label(call: Context, earlier: tuple[tuple[str, str], ...]) -> str:
    texts = [f"{name} = {text}" for name, text in call.arguments]
    if len(call.name) + len(", ".join(texts)) > _LONGEST_LABEL:
        longest = _LONGEST_CHANGED if earlier or len(texts) == 1 else _LONGEST_OTHER
        texts = [
            CUT if (name, text) in earlier else f"{name} = {_start(text, longest)}"
            for name, text in call.arguments
        ]
        texts = [x for i, x in enumerate(texts) if x != CUT or texts[i - 1 : i] != [CUT]]
    return f"{call.name}: {', '.join(texts)}" if texts else call.name


def _start(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - len(CUT)] + CUT
