"""Lays Racket text out again. Only the space between its tokens changes."""

from dataclasses import dataclass, field

from numex_dsl.core.editions import Edition
from numex_dsl.core.spans import Source
from numex_dsl.core.spelling import current_edition, spelled_as
from numex_dsl.racket.reader import read
from numex_dsl.racket.recognition import recognise
from numex_dsl.racket.tokens import tokens

WIDTH = 80
_DEEPEST_INDENT = WIDTH // 2  # Without a cap, deep text would grow quadratically.
_NEVER_FITS = WIDTH + 1
# Their first operand stays beside them, however long it is.
_BINDERS = ("define", "lambda", "λ", "let", "let*")
# One of these as the last operand of another is not indented further.
_CHAINS = ("with", "apair", "record", "queue")


@dataclass(slots=True, eq=False, repr=False)
class _Item:
    """A token, or a pair of brackets with what is between them."""

    text: str  # The token or the opening bracket, after any prefix such as `'`.
    kind: str
    newlines_before: int
    width: int = 0  # On one line.
    items: list["_Item"] = field(default_factory=list)
    closer: str = ""

    @property
    def is_comment(self) -> bool:
        return self.kind in ("comment", "block")

    @property
    def head(self) -> str | None:
        return self.items[0].text if self.items and self.items[0].kind == "atom" else None

    @property
    def form(self) -> str | None:
        """Our name for its head, if the edition has that name."""
        return current_edition().meanings.get(self.head or "")


@dataclass(slots=True, eq=False, repr=False)
class _Place:
    """How far the writing of an item that takes several lines has come."""

    group: _Item
    indent: int  # Of the line that it starts on.
    inner: int  # Of its other lines.
    next: int = 0
    on_first_line: bool = True


def format_source(source: Source, edition: Edition | None = None) -> str:
    forms = read(source)  # For its errors too.
    with spelled_as(edition or recognise(forms)):
        return _laid_out(source)


def _laid_out(source: Source) -> str:
    page = _Page()
    for position, item in enumerate(_items(source)):
        if position and item.is_comment and not item.newlines_before:
            page.write(" ")
        elif position:
            page.start_line(0, item)
        _write(page, item)
    return "".join(page.pieces) + "\n" if page.pieces else ""


def _items(source: Source) -> list[_Item]:
    text = source.text
    stack = [_Item("", "open", 0)]
    previous_end = header_end = 0
    for kind, start, end in tokens(source):
        if start < header_end:
            continue
        if text.startswith("#reader", start) and len(stack) == 1:
            end = header_end = _header_end(source, start, end)
            kind = "comment" if end > start + len("#reader") else "atom"
        token = text[start:end]
        token = " ".join(token.split()) if kind == "language" else token
        item = _Item(token, kind, text.count("\n", previous_end, start))
        previous_end, siblings = end, stack[-1].items
        if kind == "close":
            item = stack.pop()
            item.closer = token
            item.width += sum(inner.width + 1 for inner in item.items) + (not item.items)
            continue
        if siblings and siblings[-1].kind == "prefix" and not item.is_comment:
            prefix = siblings.pop()
            item.text = prefix.text + " " * token.startswith("@") + token
            item.newlines_before = prefix.newlines_before
        item.width = _NEVER_FITS if kind == "comment" or "\n" in token else len(item.text)
        siblings.append(item)
        if kind == "open":
            stack.append(item)
    return stack[0].items


def _header_end(source: Source, start: int, end: int) -> int:
    """DrRacket knows its header only if the line stays exactly as it was."""
    line = source.text[start : start + 2000].partition("\n")[0]
    is_header = line.startswith('#reader(lib "') and line.count("(") == line.count(")")
    return start + len(line) if is_header and ";" not in line else end


class _Page:
    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.indent = self.column = 0

    def write(self, text: str) -> None:
        self.pieces.append(text)
        self.column = len(text.rpartition("\n")[2]) + ("\n" not in text) * self.column

    def start_line(self, indent: int, item: _Item | None = None) -> None:
        keeps_blank_line = item is not None and item.newlines_before > 1
        self.write("\n" * (1 + keeps_blank_line) + " " * indent)
        self.indent = indent

    def has_room(self, item: _Item, gap: int = 0) -> bool:
        return self.column + gap + item.width <= WIDTH


def _write(page: _Page, root: _Item) -> None:
    stack: list[_Place] = []
    item: _Item | None = root
    while item or stack:
        if item is None:
            item = _advance(page, stack)
            continue
        if not item.items or page.has_room(item, gap=min(_closers_after(stack), 4)):
            page.write(_one_line(item))
        else:
            page.write(item.text)
            is_call = item.head is not None and not item.text.startswith(("'", "`"))
            inner = page.indent + 2 if is_call else page.column
            if is_call and stack and stack[-1].group.head != "letrec":
                inner = page.column + 1
            stack.append(_Place(item, page.indent, min(inner, _DEEPEST_INDENT)))
        item = None


def _closers_after(stack: list[_Place]) -> int:
    count = 0
    for place in reversed(stack[-4:]):
        if place.next < len(place.group.items):
            break
        count += 1
    return count


def _advance(page: _Page, stack: list[_Place]) -> _Item | None:
    """Move to where the next item starts and return it, or else close the innermost bracket."""
    place = stack[-1]
    group, position = place.group, place.next
    if position == len(group.items):
        if group.items[-1].kind == "comment":
            page.start_line(place.inner)
        page.write(group.closer)
        stack.pop()
        return None
    item = group.items[position]
    place.next += 1
    if position and _stays_on_line(page, place, group.items[position - 1], item):
        page.write(" ")
    elif position:
        is_chain = group.form in _CHAINS and item.head == group.head and item is group.items[-1]
        page.start_line(place.indent if is_chain else place.inner, item)
        place.on_first_line = False
    return item


def _stays_on_line(page: _Page, place: _Place, before: _Item, item: _Item) -> bool:
    group, position = place.group, place.next - 1
    if before.kind == "comment" or item.newlines_before > 1:
        return False
    if item.is_comment:
        return not item.newlines_before
    if group.head == "letrec":
        return before.kind == "string"
    if position == 1 and (group.head in _BINDERS or item.kind == "string"):
        return True
    if not page.has_room(item, gap=1) or before.closer or before.is_comment:
        return False
    if not item.closer:
        return place.on_first_line or item.kind == before.kind == "atom"
    keeps_operand = position == 1 or group.form == "with" and position == 2
    return keeps_operand and place.on_first_line and item is not group.items[-1]


def _one_line(item: _Item) -> str:
    # It fits on a line, so this recursion is shallow.
    return item.text + " ".join(map(_one_line, item.items)) + item.closer
