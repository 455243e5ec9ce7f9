"""Plain Python that becomes NUMEX when only the function that is called is decorated."""

from __future__ import annotations

import bisect
import enum
import functools
import heapq
import itertools
import math
from collections import Counter, defaultdict, deque
from dataclasses import dataclass
from typing import NamedTuple

# Inference and helpers.


def runs(xs):
    if not xs:
        return 0
    return 1 + sum(1 for a, b in zip(xs, xs[1:]) if a != b)  # noqa: B905


def doubled(v):
    return v + v


def doubles(n, xs):
    return doubled(n), doubled(xs)


def has(item, items):
    return any(item == other for other in items)


def has_both(p, ps):
    return has(p, ps) and has(p[0], [q[0] for q in ps])


def digit_total(n):
    total = 0
    while n > 0:
        total, n = total + n % 10, n // 10
    return total


def lucky_ones(limit):
    return [n for n in range(limit) if digit_total(n) == 7]


def first_negative(xs):
    for x in xs:
        if x < 0:
            return x


# Lists that change.


def gaps(xs):
    found = []
    for i in range(1, len(xs)):
        found.append(xs[i] - xs[i - 1])
    return found


def ways_to_pay(coins, amount):
    ways = [1] + [0] * amount
    for coin in coins:
        for price in range(coin, amount + 1):
            ways[price] += ways[price - coin]
    return ways[-1]


def paths(rows, columns):
    table = [[1] * columns for _ in range(rows)]
    for r in range(1, rows):
        for c in range(1, columns):
            table[r][c] = table[r - 1][c] + table[r][c - 1]
    return table


def swap(xs, i, j):
    xs[i], xs[j] = xs[j], xs[i]


def evens_first(xs):
    edge = 0
    for i in range(len(xs)):
        if xs[i] & 1 == 0:
            swap(xs, i, edge)
            edge += 1
    return xs


def cancel_pairs(xs):
    stack = []
    for x in xs:
        if stack and stack[-1] == -x:
            stack.pop()
        else:
            stack.append(x)
    return stack


def tidy(xs):
    ys = xs.copy()
    ys.sort(reverse=True)
    ys.remove(ys[1])
    ys.insert(1, ys.count(3))
    ys.extend(xs[::2])
    del ys[0]
    ys[1:3] = [0]
    ys.reverse()
    return ys, ys.index(0), ys.pop(0)


def subsets(xs):
    found, chosen = [], []

    def visit(i):
        if i == len(xs):
            found.append(chosen[:])
            return
        visit(i + 1)
        chosen.append(xs[i])
        visit(i + 1)
        chosen.pop()

    visit(0)
    return found


# Numbers.


def mix(a, b):
    return (a & b, a | b, a ^ b, ~a, a << 3, a >> 1, a**3, pow(a, 20, 97), b.bit_length())


def from_math(n):
    return [math.gcd(n, 12), math.lcm(n, 4), math.isqrt(n), math.comb(n, 2), math.prod([n, 2])]


def count_rises(xs):
    rises = 0
    for a, b in itertools.pairwise(xs):
        rises += b > a
    return rises


# Tuples, sets, dicts and friends.


def by_weight(rows):
    return sorted(rows, key=lambda row: (-row[2], row[0])), min(rows), tuple(r[0] for r in rows)


def shared(xs, ys):
    seen = set(xs)
    return sorted(seen & set(ys)), len(seen - {1}), 9 in seen


def tally(xs):
    counts = {}
    for x in xs:
        counts[x] = counts.get(x, 0) + 1
    return list(counts.items()), Counter(xs).most_common(1)


def distances(edges, start):
    neighbours = defaultdict(list)
    for a, b in edges:
        neighbours[a].append(b)
    far, waiting = {start: 0}, deque([start])
    while waiting:
        here = waiting.popleft()
        for there in neighbours[here]:
            if there not in far:
                far[there] = far[here] + 1
                waiting.append(there)
    return far


def cheapest_joins(sizes):
    heap, cost = list(sizes), 0
    heapq.heapify(heap)
    while len(heap) > 1:
        joined = heapq.heappop(heap) + heapq.heappop(heap)
        cost += joined
        heapq.heappush(heap, joined)
    return cost, bisect.bisect_left(sorted(sizes), 4)


def pipeline(xs):
    odd_squares = map(lambda x: x * x, filter(lambda x: x & 1, xs))
    pairs = list(itertools.combinations(xs, 2))
    return functools.reduce(lambda a, b: a * 10 + b, odd_squares, 0), pairs


# Errors.


def checked_half(n):
    if not isinstance(n, int):
        raise TypeError("a whole number is needed")
    if n < 0:
        raise ValueError(f"{n} is negative")
    assert n != 13, "unlucky"
    return n >> 1


def at(xs, i):
    return xs[i]


# Data types.


class Op(enum.Enum):
    PLUS = enum.auto()
    TIMES = enum.auto()


@dataclass(frozen=True)
class Literal:
    n: int


@dataclass(frozen=True)
class Negated:
    operand: Expression


@dataclass(frozen=True)
class Binary:
    op: Op
    left: Expression
    right: Expression


Expression = Literal | Negated | Binary


def worth(e: Expression) -> int:
    match e:
        case Literal(n):
            return n
        case Negated(operand):
            return -worth(operand)
        case Binary(Op.PLUS, left, right):
            return worth(left) + worth(right)
        case Binary(Op.TIMES, left, right):
            return worth(left) * worth(right)


def simplified(e: Expression) -> Expression:
    if isinstance(e, Negated) and isinstance(e.operand, Negated):
        return simplified(e.operand.operand)
    if isinstance(e, Binary):
        left, right = simplified(e.left), simplified(e.right)
        return right if e.op is Op.PLUS and left == Literal(0) else Binary(e.op, left, right)
    return e


class Span(NamedTuple):
    low: int
    high: int


def widened(spans: list[Span], extra: list[int] | None = None) -> Span:
    low, high = spans[0]
    more = [1000] if extra is None else extra
    return Span(min(low, *(s.low for s in spans)), max([high, *more]))


SAMPLE = Binary(Op.PLUS, Literal(0), Binary(Op.TIMES, Negated(Negated(Literal(6))), Literal(7)))

CASES = [
    (runs, [1, 1, 2, 2, 1]),
    (runs, []),
    (doubles, 4, [1, 2]),
    (has_both, (1, 2), [(0, 2), (1, 2)]),
    (lucky_ones, 60),
    (first_negative, [3, -2, -5]),
    (first_negative, [3]),
    (gaps, [1, 4, 9, 16]),
    (ways_to_pay, [1, 2, 5], 40),
    (paths, 3, 4),
    (evens_first, [1, 2, 3, 4, 6]),
    (cancel_pairs, [1, 2, -2, 3, -3, -1, 5]),
    (tidy, [3, 1, 4, 3, 5]),
    (subsets, [1, 2, 3]),
    (mix, -45, 2**70 + 11),
    (from_math, 18),
    (count_rises, [1, 3, 2, 4]),
    (by_weight, [(2, 0, 5), (1, 9, 5), (3, 1, 7)]),
    (shared, [5, 1, 3, 5], [3, 5, 8]),
    (tally, [7, 2, 7, 1, 2, 7]),
    (distances, [(1, 2), (2, 3), (1, 4), (4, 3), (3, 5)], 1),
    (cheapest_joins, [8, 4, 6, 12]),
    (pipeline, [1, 2, 3]),
    (checked_half, 10),
    (checked_half, -4),
    (checked_half, 13),
    (at, [1, 2], 2),
    (worth, SAMPLE),
    (simplified, SAMPLE),
    (widened, [Span(3, 9), Span(1, 2)]),
    (widened, [Span(3, 9), Span(1, 2)], []),
]
