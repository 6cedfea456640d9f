"""Nearest sites in a face without islands"""

import random
import sqlite3
import time
from collections.abc import Callable

import families
import maps
from families import Point
from measure import agree, report_cost, sample_queries, value

CASES = ["snake", "britain", "crowd", "circle"]
# Values run from 0 to 9, so the range holds three sites in ten.
PLAIN, RANGED = "geodesic_nearest('s', x, y)", "geodesic_nearest('s', x, y, 1, 0, 2)"
WAYS = ["", ", in a range of values", ", as sites come and go"]
QUERIES = 1000


def check(db: sqlite3.Connection, call: str, condition: str) -> None:
    """A few answers, against the distance to every site that is no further in a straight line."""
    for x, y, found in db.execute(f"SELECT x, y, {call} FROM q LIMIT 2").fetchall():
        distance = value(
            db,
            f"SELECT min(geodesic_distance('m', ?, ?, x, y)) FROM s WHERE id = ? AND {condition}",
            x,
            y,
            found,
        )
        least = value(
            db,
            f"""SELECT min(geodesic_distance('m', ?1, ?2, x, y)) FROM s
                WHERE {condition} AND (x - ?1) * (x - ?1) + (y - ?2) * (y - ?2) <= 1.000001 * ?3 * ?3""",
            x,
            y,
            distance,
        )
        agree(f"the nearest site to {x} {y}", [-1 if distance is None else distance], [least], 1e-6)


def time_with_edits(db: sqlite3.Connection, sites: list[Point], queries: list[Point]) -> float:
    """Seconds a query, each after a site has gone or come back. The edit's statement is not counted."""
    spent, count = 0.0, 0
    db.execute("BEGIN")
    while count < len(queries) and (count % 2 or spent < 0.3):
        row = count // 2 % len(sites)
        if count % 2:
            db.execute("INSERT INTO s(id, x, y, value) VALUES (?, ?, ?, ?)", (row, *sites[row], row % 10))
        else:
            db.execute("DELETE FROM s WHERE id = ?", (row,))
        start = time.perf_counter()
        value(db, "SELECT geodesic_nearest('s', ?, ?)", *queries[count])
        spent, count = spent + time.perf_counter() - start, count + 1
    check(db, PLAIN, "1")
    db.execute("COMMIT")
    return spent / count


def time_ways(db: sqlite3.Connection, sites: list[Point], queries: list[Point]) -> list[float]:
    """Seconds a query, in each of WAYS."""
    db.executescript("DROP TABLE IF EXISTS s; CREATE VIRTUAL TABLE s USING geodesic_sites(map=m); BEGIN")
    db.executemany(
        "INSERT INTO s(id, x, y, value) VALUES (?, ?, ?, ?)",
        ((row, *site, row % 10) for row, site in enumerate(sites)),
    )
    db.execute("COMMIT")
    maps.fill(db, "x, y", queries)
    times = [sample_queries(db, call)[0] for call in (PLAIN, RANGED)]
    check(db, RANGED, "value <= 2")
    return times + [time_with_edits(db, sites, queries)]


def time_in_snake(edges: int, sites: int) -> list[float]:
    rng = random.Random(1)

    def near(tooth: int) -> Point:
        x = rng.uniform(0.1, 0.9)
        return tooth + x, 2 * x + rng.uniform(0.1, 0.9)

    return time_ways(
        maps.create(families.snake(edges), "free=inside, autoprepare=0"),
        [near(edges // 2 - 2) for _ in range(sites)],
        [near(0) for _ in range(QUERIES)],
    )


def time_in_disc(sites: int) -> list[float]:
    rng = random.Random(1)
    return time_ways(
        maps.create(families.disc(2**14), "free=inside, autoprepare=0"),
        [families.polar(9e5, rng.random()) for _ in range(sites)],
        [families.polar(rng.random(), rng.random()) for _ in range(QUERIES)],
    )


def compare_counts(work: str, time_sites: Callable[[int], list[float]]) -> None:
    for way, many, few in zip(WAYS, time_sites(10000), time_sites(100)):
        report_cost(f"10,000 sites {work}{way}", many, "100 sites", few, 20)


def britain() -> None:
    """Each row is for the number of sites that is slowest."""
    db = maps.load("britain", "autoprepare=0")
    places, queries = (
        maps.free_points(db, "britain", 100000),
        maps.free_points(db, "britain", QUERIES, seed=2),
    )
    maps.fill(db, "x1, y1, x2, y2", [a + b for a, b in zip(queries, places)])
    distance, _ = sample_queries(db, "geodesic_distance('m', x1, y1, x2, y2)")
    times = {
        count: time_ways(db, places[:count], queries) for count in (1, 3, 10, 30, 100, 1000, 10000, 100000)
    }
    for i, way in enumerate(WAYS):
        seconds, count = max((each[i], count) for count, each in times.items())
        report_cost(
            f"the worst count of sites ({count:,}), britain{way}", seconds, "a distance", distance, 20
        )


def run(case: str) -> None:
    if case == "snake":
        for way, large, small in zip(WAYS, time_in_snake(2**18, 100), time_in_snake(2**10, 100)):
            report_cost(f"100 sites at the far end of snake, 2^18 edges{way}", large, "2^10 edges", small, 5)
    elif case == "crowd":
        compare_counts("at the far end of snake", lambda sites: time_in_snake(2**14, sites))
    elif case == "circle":
        compare_counts("on a circle around the query", time_in_disc)
    else:
        britain()
