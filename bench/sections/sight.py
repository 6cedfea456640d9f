"""Long walls and aligned corners"""

import math
import random
import sqlite3
import time

import families
import maps
from measure import agree, patiently, report_cost, require, sample_queries, stat, timed

CASES = ["round", "houses", "slit", "floor", "blocks"]
DISTANCE = "SELECT geodesic_distance('m', ?, ?, ?, ?)"


def built(rows: list[str], free: str) -> sqlite3.Connection:
    db = maps.create(rows, f"free={free}, autoprepare=0")
    stat(db, "edges")
    return db


def time_distance(rows: list[str], ends: tuple[float, ...], expected: float, tolerance: float) -> float:
    """The best of three new maps, since a second search from one end would reuse the first. It is the
    processor's time, because on a busy machine only the longer of two runs is made to wait."""
    best = math.inf
    for _ in range(3):
        db = built(rows, "outside")
        start = time.thread_time()
        _, result = patiently(db, DISTANCE, *ends)
        if result is None:
            break
        best = min(best, time.thread_time() - start)
        agree("the formula", [result[0][0]], [expected], tolerance)
    return best


def round_island(vertices: int) -> float:
    """Two tangents and the arc between them. The island's edges cut that short by under 0.1."""
    expected = 2 * math.sqrt(1.1e6**2 - 1e6**2) + 1e6 * (math.pi - 2 * math.acos(1 / 1.1))
    return time_distance(families.disc(vertices), (-1.1e6, 0, 1.1e6, 0), expected, 0.1)


def houses(count: int) -> float:
    """From the first gap in the row to the last, along the houses' fronts."""
    return time_distance(
        families.houses(count),
        (1, 5, 1, 10 * count - 15),
        math.hypot(1, 5) + 10 * count - 27 + math.hypot(1, 2),
        1e-6,
    )


def slit(edges: int) -> float:
    """From a room at one end of the lens, a thin beam runs down its whole length."""
    room = [(-999000, 0.001), (-999000, 50), (-999100, 50), (-999100, -50), (-999000, -50), (-999000, 0.0009)]
    db = built(families.lens(edges) + [families.line(room)], "inside")
    maps.fill(db, "x, y", [(-999090 + i / 1000, 0.00095) for i in range(1000)])
    seconds, views = sample_queries(db, "geodesic_visibility('m', x, y)")
    require(
        all(max(float(x) for x, _ in maps.POINT.findall(view)) == 1e6 for view in views), "a beam falls short"
    )
    return seconds


def floor(edges: int) -> list[float]:
    """Seconds for a distance, and for geodesic_visible."""
    rng = random.Random(1)
    db = built(families.floor(edges), "inside")
    pairs = [(round(rng.uniform(0, 100), 3), edges - round(rng.uniform(0, 100), 3)) for _ in range(2000)]
    maps.fill(db, "a, b", pairs)
    distance, lengths = sample_queries(db, "geodesic_distance('m', a, 0, b, 0)")
    agree("the formula", lengths, [b - a for a, b in pairs[: len(lengths)]], 1e-6)
    visible, seen = sample_queries(db, "geodesic_visible('m', a, 0, b, 0)")
    require(all(seen), "two points of one straight wall do not see each other")
    return [distance, visible]


def blocks(side: int, shift: float, prepare: bool) -> float:
    """Seconds for a distance across the grid, or for preparing."""
    db = built(families.blocks(side, shift), "outside")
    ends = -1, -1, 10 * side, 5 * side
    seconds, before = patiently(db, DISTANCE, *ends)
    require(
        before is None or math.hypot(10 * side, 5 * side) < before[0][0] < 15 * side + 2,
        f"a distance of {before}",
    )
    if not prepare or before is None:
        return seconds
    seconds, done = patiently(db, "SELECT geodesic_prepare('m')")
    if done:
        agree("the distance before preparing", db.execute(DISTANCE, ends).fetchone(), before[0], 1e-6)
    return seconds


def trips(side: int, shift: float) -> float:
    """Seconds for a distance between two random places in the streets."""
    rng = random.Random(1)
    db = built(families.blocks(side, shift), "outside")
    places = [(10 * rng.randrange(side) + 9.5, rng.uniform(0, 10 * side)) for _ in range(80)]
    maps.fill(db, "x1, y1, x2, y2", [a + b for a, b in zip(places[:40], places[40:])])
    seconds, lengths = min(
        timed(db, "SELECT geodesic_distance('m', x1, y1, x2, y2) FROM q") for _ in range(2)
    )
    require(
        all(length >= math.dist(a, b) - 1e-6 for (length,), a, b in zip(lengths, places, places[40:])),
        "a path is shorter than the straight line",
    )
    return seconds / len(lengths)


def run(case: str) -> None:
    if case == "round":
        report_cost(
            "a distance past a round island of 100,000 vertices",
            round_island(100000),
            "10,000",
            round_island(10000),
            15,
        )
    elif case == "houses":
        report_cost("a distance along a row of 20,000 houses", houses(20000), "2,000", houses(2000), 15)
    elif case == "slit":
        report_cost("a view through a slit along lens, 2^18 edges", slit(2**18), "2^10 edges", slit(2**10), 5)
    elif case == "floor":
        for work, large, small in zip(["a distance", "geodesic_visible"], floor(2**18), floor(2**10)):
            report_cost(f"{work} with both ends on floor, 2^18 edges", large, "2^10 edges", small, 5)
    else:
        for side, prepare in (100, False), (200, False), (50, True):
            report_cost(
                f"{'geodesic_prepare' if prepare else 'a distance'} among {side * side:,} aligned blocks",
                blocks(side, 0, prepare),
                "shifted blocks",
                blocks(side, 2, prepare),
                3,
            )
        report_cost(
            "a distance between random streets of 10,000 aligned blocks",
            trips(100, 0),
            "shifted blocks",
            trips(100, 2),
            3,
        )
