"""A program's steps as the data that page.js draws.

Steps repeat most of one another, so each distinct row is stored once and named by its index.
"""

from collections import defaultdict
from collections.abc import Hashable
from itertools import islice

from numex_dsl.core import nodes
from numex_dsl.core.free_variables import compute_free_vars, free_in_functions
from numex_dsl.core.short_text import bound_text, has_value, name_text, value_text
from numex_dsl.core.spans import Source, Span
from numex_dsl.core.tree import MAX_NODES, Node, distinct_nodes
from numex_dsl.core.values import Cell, ClosureValue, Environment, bindings, visible
from numex_dsl.stepper import source_listing
from numex_dsl.stepper.changes import DISPLAY_LIMITS, Change, changes
from numex_dsl.stepper.expression_sketch import Sketch, Sketcher
from numex_dsl.stepper.rule_text import arguments_text, callee_text
from numex_dsl.stepper.snapshots import Context, Evaluated, innermost_call
from numex_dsl.stepper.terminal_text import file_name, line_number, value_line

_LEVELS = 10  # Frames drawn around the part that reduces.
_FORMS = 40  # Drawn of that part.
_BINDINGS = 12  # Listed of an environment.
_CAPTURED = 8  # Listed of a closure's.
_WHOLE_PROGRAM = 2000  # Up to this many nodes, the source of parts that never run is shown too.


def record(program: Node, stop_after: int) -> dict[str, object]:
    recorder = _Recorder()
    runs = [recorder.run(name, tree, stop_after) for name, tree in _versions(program)]
    if program.size <= _WHOLE_PROGRAM:
        for node in distinct_nodes(program):
            recorder.place(node.span)
    sources = [
        {"name": file_name(source), "rows": source_listing.rows(source, spans)}
        for source, spans in recorder.spans.items()
    ]
    return {"runs": runs, "rows": list(recorder.rows), "sources": sources}


def _versions(program: Node) -> list[tuple[str, Node]]:
    """The program for each evaluator. They take the same steps, and differ in their closures."""
    forms = set(map(type, distinct_nodes(program)))
    if nodes.FunChallenge in forms:
        return [("eval-exp-c", program)]
    if program.size > MAX_NODES or not forms & {nodes.Lam, nodes.TLam}:
        return [("eval-exp", program)]
    return [("eval-exp", program), ("eval-exp-c", compute_free_vars(program))]


class _Recorder:
    def __init__(self) -> None:
        self.rows: dict[Hashable, int] = {}
        self.spans: dict[Source, set[Span]] = defaultdict(set)
        self._source_numbers: dict[Source, int] = {}
        self._sketcher = Sketcher()
        self._free: dict[int, frozenset[str]] = {}
        self._calls: dict[Context | None, int | None] = {None: None}
        # These go by `id`, so each entry holds its object to keep that id from being used again.
        self._lengths: dict[int, tuple[Environment, int]] = {id(None): (None, 0)}
        self._closures: dict[tuple[int, int], tuple[ClosureValue, int]] = {}

    def run(self, name: str, program: Node, stop_after: int) -> dict[str, object]:
        self._free = free_in_functions(program) if program.size <= MAX_NODES else {}
        remaining = changes(program, DISPLAY_LIMITS)
        steps = []
        for change in islice(remaining, stop_after):
            steps.append(self._step(change))
        is_stopped = next(remaining, None) is not None
        value = None if is_stopped or change.error else value_line(change)
        return {"name": name, "steps": steps, "stopped": is_stopped, "value": value}

    def _row(self, *row: Hashable) -> int:
        return self.rows.setdefault(row, len(self.rows))

    def _step(self, change: Change) -> list[object]:
        before, after = change.before, change.after
        result = after.focus if after else None
        closure = result.value if isinstance(result, Evaluated) else None
        wanted = before.focus.s if isinstance(before.focus, nodes.Var) else None
        if change.kind == "call" and after and after.context:
            self._add_call(after.context)
            closure = after.context.call.closure
        return [
            change.kind,
            change.rule,
            self._sketch(self._sketcher.moment(before, _LEVELS, _FORMS)),
            max(before.context.height - _LEVELS, 0) if before.context else 0,
            self._sketch(self._sketcher.sketch(result, _FORMS)) if after else None,
            self.place(change.span),
            self._environment(change.environment, before.time, wanted),
            self._closure(closure, before.time) if change.kind in ("closure", "call") else None,
            self._calls[innermost_call(before.context)],
            before.depth,
        ]

    def _sketch(self, sketch: Sketch) -> int:
        return self._row(sketch.kind, sketch.text, *map(self._sketch, sketch.parts))

    def place(self, span: Span | None) -> int | None:
        if span is None or not span.source.text:
            return None
        self.spans[span.source].add(span)
        source = self._source_numbers.setdefault(span.source, len(self._source_numbers))
        return self._row(source, span.start, span.end)

    def _add_call(self, call: Context) -> None:
        span = call.frame.node.span
        line = line_number(span.source, span.start) if span else None
        caller = self._calls[call.caller]
        self._calls[call] = self._row(callee_text(call), arguments_text(call), line, caller)

    def _environment(self, environment: Environment, time: int, wanted: object) -> int:
        """How many bindings are left out, then the newest ones and the one that is `wanted`."""
        shown = list(islice(bindings(environment), _BINDINGS))
        if isinstance(wanted, str) and all(name != wanted for name, _ in shown):
            shown += visible(environment, frozenset([wanted]))
        seen, rows = set(), []
        for name, bound in shown:
            state = "hidden" if name in seen else "wanted" if name == wanted else ""
            seen.add(name)
            value = bound.value if isinstance(bound, Cell) and has_value(bound, time) else bound
            closure = self._closure(value, time)
            rows.append(self._row(name_text(name), bound_text(bound, time), state, closure))
        return self._row(self._length(environment) - len(shown), *rows)

    def _closure(self, closure: object, time: int) -> int | None:
        """Its text, how many bindings it captured, and the newest of those."""
        if not isinstance(closure, ClosureValue):
            return None
        if (id(closure), time) not in self._closures:
            free = self._free.get(id(closure.function))
            seen, rows = set(), []
            for name, bound in islice(bindings(closure.environment), _CAPTURED):
                is_used = name not in seen and (free is None or name in free)
                seen.add(name)
                rows.append(self._row(name_text(name), bound_text(bound, time), is_used))
            row = self._row(value_text(closure), self._length(closure.environment), *rows)
            self._closures[id(closure), time] = closure, row
        return self._closures[id(closure), time][1]

    def _length(self, environment: Environment) -> int:
        uncounted = []
        while environment and id(environment) not in self._lengths:
            uncounted.append(environment)
            environment = environment[2]
        length = self._lengths[id(environment)][1]
        for link in reversed(uncounted):
            length += 1
            self._lengths[id(link)] = link, length
        return length
