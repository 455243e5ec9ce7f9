"""Settings of the whole process that an evaluation raises, and puts back.

Threads share them, so the first evaluation to start notes the user's own, and the last to finish
restores it.
"""

import gc
import os
import sys
import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_HIGHEST = 2**29  # Both settings are C ints, and Python 3.11 triples the recursion limit.


class _Setting:
    def __init__(self, read: Callable[[], int], write: Callable[[int], None]) -> None:
        self._read, self._write = read, write
        self._lock = threading.RLock()
        self._threads: dict[object, int] = {}  # The thread of each evaluation under way.
        self._users = self._ours = 0
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._forget_other_threads)

    def raised_by(self, amount: int, work: Callable[[], T]) -> T:
        """Do the work with the setting at least this much above the user's own."""
        evaluation = object()
        try:
            try:
                with self._lock:
                    self._threads[evaluation] = threading.get_ident()
                    self._update(amount)
                return work()
            finally:
                self._finish(evaluation)
        except BaseException:
            # A deep stack takes a second to unwind, and Python holds back a Ctrl-C from that time
            # until the next call, which is the one above.
            self._finish(evaluation)
            raise

    def _finish(self, evaluation: object) -> None:
        with self._lock:
            self._threads.pop(evaluation, None)
            self._update(0)

    def _update(self, amount: int) -> None:
        found = self._read()
        if found != self._ours:  # The user has set it since we last did.
            self._users = found
        if self._threads and found:  # A threshold of 0 means no collections, which suits us.
            # Never lower: Python 3.11 can abort if the limit drops far below a thread's depth.
            self._ours = max(found, min(self._users + amount, _HIGHEST))
        else:
            self._ours = self._users
        if self._ours != found:
            self._write(self._ours)

    def _forget_other_threads(self) -> None:
        self._lock = threading.RLock()
        me = threading.get_ident()
        self._threads = {key: thread for key, thread in self._threads.items() if thread == me}
        self._update(0)


_recursion_limit = _Setting(sys.getrecursionlimit, sys.setrecursionlimit)
_collector_threshold = _Setting(lambda: gc.get_threshold()[0], gc.set_threshold)


def with_room_for_calls(depth: int, work: Callable[[], T]) -> T:
    """Calls from Python to Python use no C stack, so only the recursion limit holds them back."""
    return _recursion_limit.raised_by(depth, lambda: _on_a_large_block(work))


def _on_a_large_block(work: Callable[[], T]) -> T:
    return work()


# CPython keeps frames in 16 kB blocks and frees a block as soon as it is empty, so a busy call that
# happens to cross into a new one takes a hundred times as long. A frame of just over 1 MB gets a
# block of 2 MB, and the frames after it use the rest.
_on_a_large_block.__code__ = _on_a_large_block.__code__.replace(co_stacksize=2**17)


_LARGE_STACK = 2**23
_stack_size_lock = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_stack_size_lock.acquire,
        after_in_parent=_stack_size_lock.release,
        after_in_child=_stack_size_lock.release,
    )


def on_a_large_stack(work: Callable[[], T]) -> T:
    """For C code. A user's thread may have only 32 kB of stack, and to pass that is a crash."""
    if threading.current_thread() is threading.main_thread():
        return work()
    values: list[T] = []
    failures: list[BaseException] = []

    def attempt() -> None:
        try:
            values.append(work())
        except BaseException as failure:
            failures.append(failure)

    thread = threading.Thread(target=attempt)
    with _stack_size_lock:
        users = threading.stack_size(_LARGE_STACK)
        try:
            thread.start()
        finally:
            threading.stack_size(users)
    thread.join()
    if failures:
        raise failures[0]
    return values[0]


def without_collections(work: Callable[[], T]) -> T:
    """For work that makes millions of objects, and no cycles."""
    return _collector_threshold.raised_by(_HIGHEST, work)


def with_rare_collections(work: Callable[[], T]) -> T:
    """The collector would search long lists again and again. It stays on, since recursive
    functions are cycles and a loop may make any number of them."""
    return _collector_threshold.raised_by(50_000, work)
