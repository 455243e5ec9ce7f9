"""A program's steps as the data that page.js draws.

Steps repeat most of one another, so each distinct row is stored once and named by its index.
"""

from collections import defaultdict
from collections.abc import Hashable

from numex_dsl.core import nodes
from numex_dsl.core.free_variables import compute_free_vars, free_in_functions
from numex_dsl.core.notes import LineStarts, notes_of
from numex_dsl.core.spans import Source, Span
from numex_dsl.core.tree import MAX_NODES, Node, code_nodes
from numex_dsl.stepper import source_listing
from numex_dsl.stepper.changes import Stopped, until_stopped
from numex_dsl.stepper.expression_sketch import Sketch, Sketcher
from numex_dsl.stepper.lines import Lines, LineStep
from numex_dsl.stepper.memory import Memory
from numex_dsl.stepper.telling import Change
from numex_dsl.stepper.terminal_text import file_name, value_line

_LEVELS = 10  # Frames drawn around the part that reduces.
_FORMS = 40  # Drawn of that part.
_WHOLE_PROGRAM = 20_000  # Up to this many nodes, the source of parts that never run is shown too.
_SHORT_RUN = 300  # Steps.
_HIDDEN_IN_A_ROW, _HIDDEN_IN_ALL = 200, 1000  # Kept for the reader to open.


def record(program: Node, stop_after: int, small_closures: bool) -> dict[str, object]:
    recorder = _Recorder()
    first, *others = _versions(program)[:: -1 if small_closures else 1]
    runs = [recorder.run(*first, stop_after)]
    # Python's frames are the same under both evaluators, so a long run is not worth doing twice.
    if not runs[0]["lines"] or recorder.count <= _SHORT_RUN:
        runs += [recorder.run(*other, stop_after) for other in others]
    runs.sort(key=lambda run: str(run["name"]))
    if program.size <= _WHOLE_PROGRAM:
        for node in code_nodes(program):
            notes = notes_of(node)
            lines = [x.span for x in notes.before + notes.after if isinstance(x, LineStarts)]
            for span in filter(None, [node.span, *lines]):
                recorder.list_source(span)
    sources = [
        {"name": file_name(source), "rows": source_listing.rows(source, spans)}
        for source, spans in recorder.spans.items()
    ]
    boxes = recorder.memory.boxes
    return {"runs": runs, "rows": list(recorder.rows), "boxes": boxes, "sources": sources}


def _versions(program: Node) -> list[tuple[str, Node]]:
    """The program for each evaluator. They take the same steps, and differ in their closures."""
    forms = set(map(type, code_nodes(program)))
    if nodes.FunChallenge in forms:
        return [("eval-exp-c", program)]
    if program.size > MAX_NODES or not forms & {nodes.Lam, nodes.TLam}:
        return [("eval-exp", program)]
    return [("eval-exp", program), ("eval-exp-c", compute_free_vars(program))]


class _Recorder:
    def __init__(self) -> None:
        self.rows: dict[Hashable, int] = {}
        self.spans: dict[Source, set[Span]] = defaultdict(set)
        self.memory = Memory(self._row)
        self._source_numbers: dict[Source, int] = {}
        self._sketcher = Sketcher()
        self.count = 0  # Of the steps so far, hidden ones too.

    def run(self, name: str, program: Node, stop_after: int) -> dict[str, object]:
        self.memory.free_names = free_in_functions(program) if program.size <= MAX_NODES else {}
        steps: list[list[object]] = []
        lines: list[list[object]] = []
        gathered, hidden, room = Lines(), 0, _HIDDEN_IN_ALL
        for number, change in until_stopped(program, stop_after):
            if isinstance(change, Stopped):
                break
            self.count += 1
            lines += map(self._line, gathered.add(number, change))
            if not change.is_hidden:
                steps.append(self._step(change, hidden))
                hidden = 0
                continue
            hidden += 1
            if hidden <= _HIDDEN_IN_A_ROW and room:
                steps.append(self._step(change, None))
                room -= 1
        is_stopped = isinstance(change, Stopped)
        value = None if isinstance(change, Stopped) or change.error else value_line(change)
        return {"name": name, "steps": steps, "lines": lines, "stopped": is_stopped, "value": value}

    def _row(self, *row: Hashable) -> int:
        return self.rows.setdefault(row, len(self.rows))

    def _step(self, change: Change, hidden_before: int | None) -> list[object]:
        before, after = change.before, change.after
        return [
            change.shown_kind,
            change.rule,
            self._place(change.place),
            self.memory.python_frames(change.stack) if change.stack.depth else None,
            change.stack.depth,
            self.memory.numex_frames(change),
            before.depth,
            self._sketch(self._sketcher.moment(before, _LEVELS, _FORMS)),
            max(before.context.height - _LEVELS, 0) if before.context else 0,
            self._sketch(self._sketcher.sketch(after.focus, _FORMS)) if after else None,
            hidden_before,
        ]

    def _line(self, line: LineStep) -> list[object]:
        frames = self.memory.python_frames(line.stack)
        return [
            line.kind,
            line.sentence,
            self._place(line.span),
            frames,
            line.stack.depth,
            line.number,
        ]

    def _sketch(self, sketch: Sketch) -> int:
        return self._row(sketch.kind, sketch.text, *map(self._sketch, sketch.parts))

    def list_source(self, span: Span) -> None:
        if span.source.text:
            self.spans[span.source].add(span)
            self._source_numbers.setdefault(span.source, len(self._source_numbers))

    def _place(self, span: Span | None) -> int | None:
        if span is None or not span.source.text:
            return None
        self.list_source(span)
        return self._row(self._source_numbers[span.source], span.start, span.end)
