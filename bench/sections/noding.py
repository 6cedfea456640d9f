"""Building where the walls' boxes overlap"""

import math
import sqlite3
import time

import families
import maps
from measure import duration, edit_and_query, patiently, report, report_cost, require, stat

# The edges of the smaller map, and a place among the walls that is on none of them.
FAMILIES = {"contours": (32000, (500.3, 0)), "slats": (4000, (1e6 + 12, 5e5)), "fan": (4000, (5e5, 30))}
CASES = [*FAMILIES, "pairs"]
EDGES = "SELECT geodesic_stats('m') ->> 'edges'"


def time_edit(db: sqlite3.Connection, x: float, y: float) -> float:
    """Seconds to add or delete a short wall, with a ray at it."""
    wall, ray = (
        families.line([(x + 0.1, y - 0.1), (x + 0.1, y + 0.1)]),
        ("SELECT ray_distance('m', ?, ?, 1, 0, .15)", x, y),
    )
    builds, times = stat(db, "builds"), []
    db.execute("BEGIN")
    for _ in range(10):
        adding, near = edit_and_query(db, ("INSERT INTO m(id, geom) VALUES (-1, ?)", wall), ray)
        deleting, far = edit_and_query(db, ("DELETE FROM m WHERE id = -1",), ray)
        require(
            near is not None and math.isclose(near, 0.1, rel_tol=1e-6) and far is None,
            f"the ray from {x} {y}",
        )
        times.append((adding + deleting) / 2)
    require(stat(db, "builds") == builds, "an edit rebuilt the map")
    return min(times)


def time_family(name: str, edges: int) -> tuple[float, float]:
    """Seconds for the build and for an edit."""
    rows, best = getattr(families, name)(edges), math.inf
    for _ in range(3):
        db = maps.create(rows, "free=all")
        seconds, result = patiently(db, EDGES)
        if result is None:
            return math.inf, math.inf
        require(result == [(edges,)], f"{name} has {result} edges, not {edges}")
        best = min(best, seconds)
        if seconds > 2:
            break
    return best, time_edit(db, *FAMILIES[name][1])


def pairs(edges: int = 100000) -> None:
    """Nearly every two of these walls have boxes that meet. The map must answer, or be refused, quickly."""
    db, start = maps.create(families.slats(edges), "free=all"), time.perf_counter()
    try:
        seconds, result = patiently(db, EDGES)
        require(result in (None, [(edges,)]), f"slats has {result} edges, not {edges}")
        outcome = "answered" if result else "stopped"
    except sqlite3.DataError:  # SQLITE_TOOBIG
        seconds, outcome = time.perf_counter() - start, "refused"
    report(f"the first query among {edges:,} slats", duration(seconds), outcome, seconds, " s", at_most=2.5)


def run(case: str) -> None:
    if case == "pairs":
        pairs()
        return
    few = FAMILIES[case][0]
    small, large = time_family(case, few), time_family(case, 10 * few)
    report_cost(f"building {case}, {10 * few:,} edges", large[0], f"{few:,}", small[0], 15)
    report_cost(f"a short wall in or out, {case}", large[1], f"{few:,}", small[1])
