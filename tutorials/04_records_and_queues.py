"""Tutorial 4: records and queues, and a search that uses both."""

import numex_dsl as numex


class Road(numex.Record):
    start: int
    end: int


class Trip(numex.Record):
    town: int
    route: list[int]


print("""A record is a value with named fields. A field never changes.
To describe a record, write a subclass of numex.Record. A dataclass or a NamedTuple works too.
To make a record, give each field by name, as in Road(start=1, end=2).
In NUMEX, a field's name with its value is called a key. A record is a chain of keys:""")
print(" ", numex.tree(Road(start=1, end=2)))

line = numex.queue(10, 20)
print("""
A queue is like a line of people in a shop. The element that came first leaves first.
In the tree, the oldest element is the deepest one. Here 10 came before 20:""")
print(" ", line)
print("  extract gives the oldest element:  ", numex.evaluate(numex.extract(line)))
print("  dequeue removes the oldest element:", list(numex.evaluate(numex.dequeue(line))))
print("  enqueue adds a new element:        ", list(numex.evaluate(numex.enqueue(30, line))))
print("dequeue and enqueue give a new queue. The old one is still", list(numex.evaluate(line)))


@numex.lam
def shortest_route(roads: list[Road], start: int, goal: int) -> list[int]:
    """The towns from start to goal. The list is empty if there is no route."""
    waiting = numex.queue(Trip(town=start, route=[start]))
    seen = {start}
    while waiting:
        trip = numex.extract(waiting)
        waiting = numex.dequeue(waiting)
        if trip.town == goal:
            return trip.route
        for road in roads:
            if road.start == trip.town and road.end not in seen:
                seen.add(road.end)
                waiting = numex.enqueue(Trip(town=road.end, route=[*trip.route, road.end]), waiting)
    return []


roads = [Road(start=a, end=b) for a, b in [(1, 2), (2, 3), (3, 4), (4, 6), (1, 5), (5, 6), (6, 1)]]
print("""
shortest_route looks for a route between two towns. Each road goes in one direction.
It keeps the unfinished trips in a queue. So it tries short routes before long ones.
This method is called breadth-first search:""")
print("  from 1 to 6:", numex.evaluate(shortest_route(roads, 1, 6)))
print("  from 3 to 2:", numex.evaluate(shortest_route(roads, 3, 2)))
print("  from 1 to 9:", numex.evaluate(shortest_route(roads, 1, 9)))
print()

# Exercises. Replace each `raise NotImplementedError` with your answer, and run the file again.


@numex.lam
def opposite(road: Road) -> Road:
    """Exercise 1. Return the road that goes in the other direction."""
    raise NotImplementedError


numex.check_exercise(
    1,
    {
        "opposite(Road(start=1, end=2))": Road(start=2, end=1),
        "opposite(Road(start=7, end=3))": Road(start=3, end=7),
    },
)


@numex.lam
def next_towns(roads: list[Road], town: int) -> list[int]:
    """Exercise 2. Return the end of each road that starts at this town."""
    raise NotImplementedError


numex.check_exercise(2, {"next_towns(roads, 1)": [2, 5], "next_towns(roads, 9)": []})


@numex.lam
def to_the_back(people: numex.Queue[int]) -> numex.Queue[int]:
    """Exercise 3. Remove the oldest element, and add it again as the newest one."""
    raise NotImplementedError


numex.check_exercise(
    3,
    {
        "numex.to_list(to_the_back(numex.queue(1, 2, 3)))": [2, 3, 1],
        "numex.to_list(to_the_back(numex.queue(5)))": [5],
    },
)

program = numex.extract(numex.dequeue(numex.enqueue(30, line)))
