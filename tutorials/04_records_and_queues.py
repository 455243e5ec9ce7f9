"""Records and queues, with a breadth-first search."""

import numex_dsl as numex


class Road(numex.Record):
    start: int
    end: int


class Trip(numex.Record):
    town: int
    route: list[int]


print("A record is a chain of keys. A frozen dataclass or a NamedTuple would do as well:")
print(numex.to_racket(Road(start=1, end=2)))

line = numex.queue(10, 20)
print("\nA queue has its oldest element innermost, and never changes:")
print(line)
print("oldest:", numex.evaluate(numex.extract(line)))
print("after dequeue:", list(numex.evaluate(numex.dequeue(line))))
print("the original:", list(numex.evaluate(line)))


@numex.lam
def shortest_route(roads: list[Road], start: int, goal: int) -> list[int]:
    """The towns on the way, or no towns if there is no way."""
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
print("\nA queue tries short routes before long ones:")
print("from 1 to 6:", numex.evaluate(shortest_route(roads, 1, 6)))
print("from 3 to 2:", numex.evaluate(shortest_route(roads, 3, 2)))
print("from 1 to 9:", numex.evaluate(shortest_route(roads, 1, 9)))
