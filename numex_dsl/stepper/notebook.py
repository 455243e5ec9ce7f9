"""Rich displays for Jupyter.

Trees and single steps are plain HTML with inline styles, which a notebook shows even when it does
not trust its file. Colours are see-through or mid-toned, to suit light and dark themes alike.
"""

from html import escape

from numex_dsl.convert.to_dot import outline
from numex_dsl.core.tree import Node
from numex_dsl.stepper.expression_sketch import Sketch, Sketcher, flat
from numex_dsl.stepper.page import page_html
from numex_dsl.stepper.telling import Change
from numex_dsl.stepper.terminal_text import Excerpt, environment_text, excerpts

_FORMS = 150  # Shown of a tree.
_PICTURED = 40  # The largest tree that is also drawn.
_STEPS = 1000
_WIDTH = 88

_CHAINS = ("apair", "queue", "record", "with")  # Not indented inside themselves.
_COLOURS = {"name": "#2f7de1", "constant": "#1f9550", "cut": "#888"}
_CODE = "font-family:monospace;white-space:pre-wrap;text-align:left"
_QUIET = "opacity:.7"
_EDGE = "1px solid #888"


def tree_html(node: Node) -> str:
    """The tree in the course's notation, with a picture if it is small, cut short if large."""
    sketch = Sketcher().sketch(node, _FORMS)
    html = _tag("pre", f"{_CODE};margin:0;line-height:1.35", _code(sketch, 0))
    if _is_cut(sketch):
        size = f"{node.size:,}" if node.size < 10**15 else "over 10<sup>15</sup>"
        html += _tag("div", _QUIET, f"Cut short: the whole tree has {size} nodes.")
    elif 1 < node.size <= _PICTURED:
        picture = _tag("div", "display:flex;overflow-x:auto;padding:.3em 0", _picture(node, ""))
        html += f"<details>{_tag('summary', f'{_QUIET};cursor:pointer', 'tree')}{picture}</details>"
    return _display(html)


def step_html(number: int, change: Change) -> str:
    return _display(f"<table>{_row(Sketcher(), number, change)}</table>")


def steps_html(program: Node) -> str:
    """The live page. Its sandbox keeps it and the notebook out of each other's reach."""
    page = escape(page_html(program, "steps", _STEPS, None))
    style = "width:100%;height:620px;border:1px solid #888;border-radius:.5em"
    frame = (
        f'<iframe title="Steps" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'
    )
    return _display(frame + _tag("div", _QUIET, "If no page shows here, run the cell again."))


def _display(html: str) -> str:
    """The classes keep MathJax from reading two dollar signs in names as a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def _tag(name: str, style: str, inner: str) -> str:
    return f'<{name} style="{style}">{inner}</{name}>'


def _is_cut(sketch: Sketch) -> bool:
    return sketch.kind == "cut" or any(map(_is_cut, sketch.parts))


def _code(sketch: Sketch, indent: int) -> str:
    if sketch.kind != "form":
        return _tag("span", f"color:{_COLOURS[sketch.kind]}", escape(sketch.text))
    is_flat = indent + len(flat(sketch)) <= _WIDTH
    html, is_header = f"({sketch.text}", sketch.text != "letrec"
    for index, part in enumerate(sketch.parts):
        is_last = index == len(sketch.parts) - 1
        is_header &= not part.parts or not is_last and len(flat(part)) < (_WIDTH - indent) // 3
        follows_name = sketch.text == "letrec" and sketch.parts[index - 1].kind == "name"
        is_chain = is_last and part.text == sketch.text and part.text in _CHAINS
        inner = indent if is_chain else min(indent + 2, _WIDTH // 2)
        html += " " if is_flat or is_header or follows_name else "\n" + " " * inner
        html += _code(part, inner)
    return html + ")"


def _picture(item: object, edge: str) -> str:
    """A box above a row of subtrees. The borders of empty cells draw the lines between them."""
    label, branches = outline(item)
    box = f"border:{_EDGE};border-radius:.4em;padding:0 .4em;margin:0 .2em;white-space:pre"
    html = _tag("div", f"font-family:monospace;{box}", escape(f"{edge}: " * bool(edge) + label))
    columns = []
    for index, (name, branch) in enumerate(branches):
        left = f"border-top:{_EDGE};" * (index > 0) + f"border-right:{_EDGE}"
        right = f"border-top:{_EDGE}" * (index < len(branches) - 1)
        fork = "".join(_tag("div", f"flex:1;height:.6em;{side}", "") for side in (left, right))
        columns.append(_tag("div", "flex:none", _flex("row", fork) + _picture(branch, name)))
    if columns:
        html += _tag("div", f"height:.6em;border-left:{_EDGE}", "") + _flex("row", "".join(columns))
    return _flex("column;align-items:center", html)


def _flex(direction: str, inner: str) -> str:
    return _tag("div", f"display:flex;flex-direction:{direction}", inner)


def _row(sketcher: Sketcher, number: int, change: Change) -> str:
    before, after = excerpts(sketcher, change, _WIDTH)
    lines = ["  " + _marked(before, "255,70,70" if change.error else "255,200,0")]
    if after:
        lines.append("&rarr; " + _marked(after, "40,190,100"))
    if change.environment:
        visible = environment_text(change.environment, change.before.time)
        lines.append(_tag("span", _QUIET, f"  where {escape(visible)}"))
    cell = "text-align:left;vertical-align:top"
    cells = [
        _tag("td", f"{cell};{_QUIET}", str(number)),
        _tag("td", f"{cell};max-width:20em", escape(change.rule)),
        _tag("td", _CODE, "\n".join(lines)),
    ]
    return f"<tr>{''.join(cells)}</tr>"


def _marked(excerpt: Excerpt, colour: str) -> str:
    left, focus, right = map(escape, excerpt)
    return left + _tag("span", f"background:rgba({colour},.3)", focus) + right
