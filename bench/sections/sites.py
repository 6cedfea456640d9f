"""Nearest sites"""

import sqlite3
import statistics

import families
import maps
from families import Point
from measure import edit_and_query, per_query, report_cost, require
from sections import nearest

CASES = ["britain", "archipelago", "spiral"]
FEW, MANY = 1000, 100000


def time_site_edits(db: sqlite3.Connection, points: list[Point]) -> list[float]:
    """Seconds to add a site and to remove it, each followed by a query at its place."""
    adding, removing = [], []
    db.execute("BEGIN")
    for point in points:
        query = "SELECT geodesic_nearest('s', ?, ?)", *point
        adding.append(edit_and_query(db, ("INSERT INTO s(id, x, y) VALUES (-1, ?, ?)", *point), query))
        removing.append(edit_and_query(db, ("DELETE FROM s WHERE id = -1",), query))
        require(adding[-1][1] == -1 != removing[-1][1], f"the site at {point}")
    db.execute("COMMIT")
    return [statistics.mean(seconds for seconds, _ in results) for results in (adding, removing)]


def time_wall_edits(db: sqlite3.Connection, points: list[Point], query: str) -> float:
    """The mean seconds to add a short wall beside a point or to remove it, with a query from that point."""
    seconds = []
    db.execute("BEGIN")
    for x, y in points:
        wall = families.line([(x + 0.01, y - 0.01), (x + 0.01, y + 0.01)])
        for edit in ("INSERT INTO m(id, geom) VALUES (-1, ?)", wall), ("DELETE FROM m WHERE id = -1",):
            seconds.append(edit_and_query(db, edit, (query, x, y))[0])
    db.execute("COMMIT")
    return statistics.mean(seconds)


def run(name: str) -> None:
    db = maps.load(name)
    maps.fill(db, "x, y", maps.free_points(db, name, MANY), "places")
    points = maps.free_points(db, name, 2000, seed=2)
    maps.fill(db, "x, y", points)
    db.execute("CREATE VIRTUAL TABLE s USING geodesic_sites(map=m)")
    times = {}
    for count in FEW, MANY:
        db.execute(
            "INSERT OR IGNORE INTO s(id, x, y) SELECT rowid, x, y FROM places WHERE rowid <= ?", (count,)
        )
        times[count] = [per_query(db, nearest.PLAIN), *time_site_edits(db, points[:500])]
        nearest.check(db, nearest.PLAIN, "1")

    for work, many, few in zip(
        [f"the nearest of {MANY:,} sites", "adding a site, then a query", "removing a site, then a query"],
        times[MANY],
        times[FEW],
    ):
        report_cost(f"{work}, {name}", many, f"among {FEW:,}", few, 10)

    with_nearest = time_wall_edits(db, points[:200], "SELECT geodesic_nearest('s', ?, ?)")
    nearest.check(db, nearest.PLAIN, "1")
    with_ray = time_wall_edits(db, points[:200], "SELECT ray_distance('m', ?, ?, 1, 0)")
    report_cost(
        f"a wall's edit, then the nearest of {MANY:,} sites, {name}", with_nearest, "then a ray", with_ray, 5
    )
