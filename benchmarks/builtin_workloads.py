"""Functions whose work is mostly in Python's built-ins, or in taking and giving long lists.

Python runs those in C, so these are harder to keep up with than `everyday_workloads.py`.
"""

from collections import deque
from heapq import heappop, heappush

from everyday_workloads import noise


def sort_pairs(n):
    pairs = [(x % 100, x) for x in noise(n)]
    return sorted(pairs)[0][1] + sorted(pairs, key=lambda pair: -pair[1])[0][0]


def whole_lists(n):
    xs = list(range(n))
    ys = xs[::-1] + xs[: n // 2]
    return len(ys) + min(ys) + max(ys) + sum(ys) + ys.count(7) + len(list(zip(xs, ys)))  # noqa: B905


def distinct(n):
    xs = noise(n)
    evens, small = {x for x in xs if x % 2 == 0}, {x // 2 for x in xs}
    return len(evens & small) + len(evens | small)


def breadth_first(n):
    distance, waiting = {(0, 0): 0}, deque([(0, 0)])
    while waiting:
        row, column = waiting.popleft()
        for place in [(row + 1, column), (row, column + 1)]:
            if place[0] < n // 100 and place[1] < 100 and place not in distance:
                distance[place] = distance[row, column] + 1
                waiting.append(place)
    return sum(distance.values())


def heap_sort(n):
    heap, total = [], 0
    for x in noise(n):
        heappush(heap, x)
    while heap:
        total = (total * 3 + heappop(heap)) % 1000003
    return total


def numbers_in_and_out(xs):
    return [x + 1 for x in xs]


def pairs_in_and_out(pairs):
    return [(b, a) for a, b in pairs]


WORKLOADS = [
    (sort_pairs, 100_000),
    (whole_lists, 200_000),
    (distinct, 100_000),
    (breadth_first, 100_000),
    (heap_sort, 100_000),
    (numbers_in_and_out, 200_000),
    (pairs_in_and_out, 50_000),
]
# What makes the argument from the size, for those that do not take the size itself.
ARGUMENTS = {numbers_in_and_out: noise, pairs_in_and_out: lambda n: list(enumerate(noise(n)))}
