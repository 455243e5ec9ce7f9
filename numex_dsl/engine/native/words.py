"""How a value is held in 64 bits, and how data is copied into and out of the memory.

An even *word* is a number, doubled. In an odd word, the low half is a kind, and the high half is
the address of the value's parts. A variable that always holds a number is no word: it is *bare*,
and has all 64 bits.

The memory holds the registers, then the stack, then the constants, and then the heap.
"""

import struct
from collections.abc import Sequence
from enum import IntEnum

from numex_dsl.core.unwinding import Recursion, unwind
from numex_dsl.core.values import Chain, KeyValue, QueueValue, RecordValue, RuntimeValue
from numex_dsl.engine.native.giving_up import EXITS, GaveUp

# runtime.wat has the same numbers.
MUNIT, FALSE, TRUE, PAIR, KEY, RECORD, QUEUE = range(1, 15, 2)
ROTATION, FUNCTION, LIST, TABLE, ITEMS = range(15, 25, 2)
UNSET, STARTED, FAILED, HEADER = 25, 27, 29, 33
STACK, CONSTANTS = 64, 2**28
SLACK = 2**22  # The code takes fewer bytes than this between two of its checks.
_SLOTS = 2**29 - 1  # A mask for an address divided by 8.
# Noting every pair of a list would take most of the time. So only one in each run of this many is
# noted, and a shared tail is found at the next of those.
_STRIDE = range(16)
_LONG_RUN = 256


class Register(IntEnum):
    """The address of each. The first four have 64 bits, and the others have 32."""

    VALUE = 0
    STEPS = 8
    ROOM = 16  # For calls that wait.
    KEPT = 24  # The function that Python may call.
    LABEL = 32
    STACK_TOP = 36
    HEAP_TOP = 40
    PAUSE_AT = 44
    FRAME_SHAPES = 48


def header(size: int, bare_bytes: int) -> int:
    """The first word of a value that has more than two. Its bare numbers come next."""
    return size << 32 | bare_bytes << 16 | HEADER


class Image:
    """Words that are to be copied to the memory, at `start`."""

    def __init__(self, start: int, names: dict[str, int]) -> None:
        self.start = start
        self.names = names  # The word for each name of a key.
        self._bytes = bytearray()
        self._words: list[int] = []  # Those that come after the bytes, and are not finished.
        self._known: dict[int, int] = {}  # By `id`, so that what is shared stays shared.
        self._held: list[RuntimeValue] = []  # Which keeps each id its own.

    @property
    def end(self) -> int:
        return self.start + len(self._bytes) + 8 * len(self._words)

    def name(self, name: str) -> int:
        return self.names.setdefault(name, 2 * len(self.names))

    def place(self, kind: int, words: Sequence[int]) -> int:
        word = self.end << 32 | kind
        self._words += words
        return word

    def finished(self) -> bytearray:
        words, self._words = self._words, []
        try:
            self._bytes += struct.Struct(f"<{len(words)}q").pack(*words)
        except struct.error:
            self._known.clear()
            raise GaveUp(EXITS["overflow"]) from None
        return self._bytes

    def add(self, value: RuntimeValue) -> int:
        """The word for the value."""
        self._held.append(value)
        self.finished()
        self._words.append(0)
        words, pending = self._words, [(0, value)]
        while pending:
            slot, value = pending.pop()
            words[slot] = self._word(value, pending)
        self.finished()
        return words[0]

    def _word(self, value: RuntimeValue, pending: list[tuple[int, RuntimeValue]]) -> int:
        if type(value) is int:
            return 2 * value
        if value is None or type(value) is bool:
            return MUNIT if value is None else TRUE if value else FALSE
        if type(value) is tuple and type(value[0]) is type(value[1]) is int:
            return self.place(PAIR, (2 * value[0], 2 * value[1]))  # Too small to be worth sharing.
        if id(value) in self._known:
            return self._known[id(value)]
        slot = len(self._words)
        if type(value) is tuple:
            return self._pairs(value, pending)
        if type(value) is KeyValue:
            pending.append((slot + 1, value.value))
            word = self.place(KEY, [self.name(value.name), 0])
        elif type(value) is RecordValue:
            pending += (slot, value.key), (slot + 1, value.rest)
            word = self.place(RECORD, [0, 0])
        elif type(value) is QueueValue:
            front: Chain = None
            for element in reversed(value.oldest_first()):
                front = element, front
            self._held.append(rest := (None, front))
            pending += (slot, front), (slot + 1, rest)
            word = self.place(QUEUE, [0, 0])
        else:
            raise GaveUp("an argument holds a function")
        self._known[id(value)] = word
        return word

    def _pairs(self, value: RuntimeValue, pending: list[tuple[int, RuntimeValue]]) -> int:
        """A tight loop, since a list may have a million elements."""
        known, words = self._known, self._words
        append = words.append
        first = word = self.end << 32 | PAIR
        while type(value) is tuple and id(value) not in known:
            known[id(value)] = word
            for _ in _STRIDE:
                head, value = value
                if type(head) is int:
                    append(2 * head)
                else:
                    pending.append((len(words), head))
                    append(0)
                append(word := word + (16 << 32))
                if type(value) is not tuple or id(value) in known:
                    break
        if type(value) is int:
            words[-1] = 2 * value
        else:
            pending.append((len(words) - 1, value))
        return first


class Reader:
    """Turns words into values. `memory` has one signed item for each 8 bytes."""

    def __init__(self, memory: memoryview, names: dict[str, int]) -> None:
        self._memory = memory
        self._names = {word: name for name, word in names.items()}
        self._known: dict[int, RuntimeValue] = {MUNIT: None, FALSE: False, TRUE: True}

    def read(self, word: int) -> RuntimeValue:
        return unwind(self._value(word))

    def _halves(self, word: int) -> tuple[int, int]:
        slot = word >> 35 & _SLOTS
        return self._memory[slot], self._memory[slot + 1]

    def _value(self, word: int) -> Recursion[RuntimeValue]:
        if not word & 1:
            return word >> 1
        if word in self._known:
            return self._known[word]
        kind, (first, second) = word & 255, self._halves(word)
        value: RuntimeValue
        if kind == PAIR:
            return (yield from self._pairs(word))
        if kind == KEY:
            value = KeyValue(self._names[first], (yield self._value(second)))
        elif kind == RECORD:
            value = RecordValue((yield self._value(first)), (yield self._value(second)))
        elif kind == QUEUE:
            oldest, *others = self._stream(first) + self._stream(self._halves(second)[0])[::-1]
            value = QueueValue.of((yield self._value(oldest)))
            for element in others:
                value = value.with_newest((yield self._value(element)))
        elif kind == FUNCTION:
            raise GaveUp("the value holds a function")
        else:
            raise GaveUp("the value holds the tree of an indexed list or a table")
        self._known[word] = value
        return value

    def _pairs(self, word: int) -> Recursion[RuntimeValue]:
        memory, known = self._memory, self._known
        runs: list[tuple[int, list[int]]] = []
        next_try = len(_STRIDE)
        while word & 255 == PAIR and word not in known:
            if len(runs) == next_try:
                heads, following = self._long_run(word)
                next_try += 1 if heads else len(_STRIDE)
                if heads:
                    runs.append((word, heads))
                    word = following
                    continue
            runs.append((word, heads := []))
            for _ in _STRIDE:
                slot = word >> 35 & _SLOTS
                heads.append(memory[slot])
                word = memory[slot + 1]
                if word & 255 != PAIR or word in known:
                    break
        value = (yield self._value(word)) if word & 1 else word >> 1
        for word, heads in reversed(runs):
            for head in reversed(heads):
                if not head & 1:
                    value = head >> 1, value
                    continue
                first, second = self._halves(head)
                if head & 255 == PAIR and not (first | second) & 1:
                    value = (first >> 1, second >> 1), value
                else:
                    value = (known[head] if head in known else (yield self._value(head))), value
            known[word] = value
        return value

    def _long_run(self, word: int) -> tuple[list[int], int]:
        """Pairs are often evenly spaced. If so, this gives many heads and what follows them."""
        slot = word >> 35 & _SLOTS
        step = self._memory[slot + 1] - word
        stop = slot + _LONG_RUN * (gap := step >> 35)
        if step & 255 or not gap or stop < 0:
            return [], word
        links = self._memory[slot + 1 : stop + 1 : gap].tolist()
        is_even = links == [*range(word + step, word + step * (_LONG_RUN + 1), step)]
        if not is_even or not self._known.keys().isdisjoint(links):
            return [], word
        return self._memory[slot:stop:gap].tolist(), links[-1]

    def _stream(self, word: int) -> list[int]:
        """The words in a part of a queue. runtime.wat explains rotations."""
        found = []
        while word & 255 == PAIR:
            head, word = self._halves(word)
            found.append(head)
        if word == MUNIT:
            return found
        front, rest = self._halves(word)
        back, done = self._halves(rest)
        return found + self._stream(front)[1:] + self._stream(back)[::-1] + self._stream(done)
