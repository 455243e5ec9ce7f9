"""Expressions cut down to what fits on a screen, at a cost that does not depend on their size."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import Literal, NamedTuple

from numex_dsl.core import nodes
from numex_dsl.core.short_text import CUT, atom_text, oldest_elements, value_text
from numex_dsl.core.spelling import as_written, current_edition, is_written_as_test, spell, written
from numex_dsl.core.tree import Node
from numex_dsl.core.values import ClosureValue, KeyValue, QueueValue, RecordValue, RuntimeValue
from numex_dsl.stepper.snapshots import Defining, Evaluated, Moment, Partial

_BINDINGS = 12  # Of a letrec or a written closure.
_LEAVES = nodes.Num | nodes.Bool | nodes.Munit | nodes.Var


class Sketch(NamedTuple):
    """A `form` is `(text parts...)`. A `focus` or a `call` marks its one part. Others are text."""

    kind: Literal["form", "name", "constant", "closure", "cut", "focus", "call"]
    text: str
    parts: Sequence[Sketch] = ()
    size: int = 1


_CUT = Sketch("cut", CUT, size=0)


def _form(head: str, parts: Sequence[Sketch]) -> Sketch:
    return Sketch("form", head, parts, 1 + sum([part.size for part in parts]))


def _atom(atom: object) -> Sketch:
    return Sketch("name" if isinstance(atom, str) else "constant", atom_text(atom), size=0)


class Sketcher:
    """Remembers its sketches of the program's own nodes, which most steps share."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, int], tuple[Node, Sketch]] = {}

    def moment(self, moment: Moment, levels: int, budget: int) -> Sketch:
        """The focus, marked, inside that many frames. A caller's frames get less room."""
        sketch = self.sketch(moment.focus, budget)
        sketch = Sketch("focus", "", [sketch], sketch.size)
        budget //= 2
        for context in islice(moment.contexts(), levels):
            if context.label:
                sketch = Sketch("call", context.label, [sketch], sketch.size)
                budget = min(budget, 8)
            else:
                sketch = self.sketch(context.around(sketch, moment.time), budget)
        return sketch

    def sketch(self, item: object, budget: int) -> Sketch:
        """About `budget` forms of a node, or of what stands for one in a moment."""
        match item:
            case Sketch():
                return item
            case Node():
                key = id(item), min(budget, item.size)
                if key not in self._known:
                    self._known[key] = item, self._node(item, key[1])
                return self._known[key][1]
            case Evaluated():
                return self._value(item.value, budget)
            case Partial() if is_written_as_test(item.node):
                return self.sketch(item.operands[0], budget)
            case Partial():
                operands = as_written(current_edition(), item.node.form, item.operands)
                return _form(spell(item.node.form), self._share(operands, budget))
            case Defining():
                return self._defining(item, budget)
        return _atom(item)

    def _share(self, operands: Sequence[object], budget: int) -> list[Sketch]:
        """Small operands go first, and leave what they do not need to the large ones."""
        sizes = [_size(operand) for operand in operands]
        waiting = sum(size > 0 for size in sizes)
        budget -= 1
        parts = [_CUT] * len(operands)
        for index in sorted(range(len(operands)), key=sizes.__getitem__):
            parts[index] = self.sketch(operands[index], budget // max(waiting, 1))
            if sizes[index]:
                budget, waiting = budget - parts[index].size, waiting - 1
        return parts

    def _node(self, node: Node, budget: int) -> Sketch:
        if budget < 1 and not (isinstance(node, _LEAVES) and node.size == 1):
            return _CUT
        if isinstance(node, nodes.Letrec):
            return self._letrec(node.bindings[:_BINDINGS], 0, node, budget)
        if isinstance(node, nodes.Closure):
            shown = node.env[:_BINDINGS]
            *values, function = self._share([*(value for _, value in shown), node.f], budget)
            pairs = [_form("cons", [_atom(s), v]) for (s, _), v in zip(shown, values, strict=True)]
            pairs += [_CUT] * (len(node.env) > len(shown))
            return _form("closure", [_form("list", pairs) if pairs else _atom(None), function])
        head, operands = written(current_edition(), node)
        return _form(head, self._share(operands, budget))

    def _defining(self, letrec: Defining, budget: int) -> Sketch:
        start = max(0, min(letrec.position - 2, len(letrec.cells) - _BINDINGS))
        cells = enumerate(letrec.cells[start : start + _BINDINGS], start)
        shown = [(cell.name, letrec.binding(position)) for position, cell in cells]
        return self._letrec(shown, start, letrec.node, budget)

    def _letrec(
        self, shown: Sequence[tuple[str, object]], start: int, node: nodes.Letrec, budget: int
    ) -> Sketch:
        *bound, body = self._share([*(part for pair in shown for part in pair), node.body], budget)
        more = start + len(shown) < len(node.bindings)
        return _form("letrec", [*[_CUT] * (start > 0), *bound, *[_CUT] * more, body])

    def _value(self, value: RuntimeValue, budget: int) -> Sketch:
        match value:
            case None:
                return _form(spell("munit"), ())
            case int():
                return _form("bool" if isinstance(value, bool) else spell("num"), [_atom(value)])
            case ClosureValue():
                return Sketch("closure", value_text(value))
            case _ if budget < 1:
                return _CUT
            case KeyValue():
                return _form("key", self._share([value.name, Evaluated(value.value)], budget))
            case RecordValue():
                halves = [Evaluated(value.key), Evaluated(value.rest)]
                return _form("record", self._share(halves, budget))
            case QueueValue():
                return self._queue(value, budget)
        return _form("apair", self._share([*map(Evaluated, value)], budget))

    def _queue(self, queue: QueueValue, budget: int) -> Sketch:
        """The newest elements are the ones cut, since only the oldest are quick to reach."""
        most = max(budget // 2, 1)
        oldest = oldest_elements(queue, most + 1)
        sketch = _form("munit", ())
        for element in oldest[:most]:
            sketch = _form("queue", [self._value(element, (budget - 1) // len(oldest)), sketch])
        return _form("queue", [_CUT, sketch]) if len(oldest) > most else sketch


def _size(item: object) -> int:
    """What it asks of the budget. Counting a run-time value could take long, so that is a guess."""
    if isinstance(item, Evaluated):
        return 1 if item.value is None or isinstance(item.value, int | ClosureValue) else 20
    return item.size if isinstance(item, Node) else 0


def flat(sketch: Sketch, marker: str = "") -> str:
    """On one line, with `marker` on both sides of the focus."""
    inner = [flat(part, marker) for part in sketch.parts]
    match sketch.kind:
        case "form":
            return f"({' '.join([sketch.text, *inner])})"
        case "focus":
            return marker + inner[0] + marker
        case "call":
            return inner[0]
    return sketch.text
