"""Partitions"""

import math
import sqlite3
import time

import families
import maps
from measure import digits, patiently, report, report_cost, require, timed, value

FEW, MANY = 10000, 100000
# For the auto-partition: each family, as a function of its edges.
FAMILIES = {
    name: getattr(families, name)
    for name in ["sticks", "snake", "lens", "disc", "spiral", "slats", "planks", "contours", "fan", "floor"]
}
FAMILIES |= {
    "houses": lambda n: families.houses(n // 4),
    "blocks": lambda n: families.blocks(math.isqrt(n // 4), 0),
}
CASES = ["convex", "bsp"]
CONVEX = (
    "INSERT INTO m(x1, y1, dx, dy) SELECT c.x, c.y, c.dx, c.dy FROM geodesic_corners('m') c ORDER BY c.x, c.y"
)
FREE_AREA = "SELECT sum(area) FROM geodesic_faces('m') WHERE free"


def built(rows: list[str]) -> sqlite3.Connection:
    db = maps.create(rows, "free=inside")
    value(db, "SELECT geodesic_locate('m', 0, 0)")
    return db


def sticks(count: int) -> sqlite3.Connection:
    return built(families.sticks(count))


def time_convex(count: int) -> float:
    db = sticks(count)
    area = value(db, FREE_AREA)
    seconds, _ = timed(db, CONVEX)
    require(value(db, "SELECT count(*) FROM geodesic_corners('m')") == 0, "reflex corners are left")
    require(math.isclose(value(db, FREE_AREA), area), "the area changed")
    return seconds


def time_bsp(db: sqlite3.Connection) -> tuple[float, float]:
    """The mean seconds and fragments over three seeds. They are the processor's seconds, because on a busy
    machine a short run is seldom made to wait, and one ten times as long always is."""
    edges, spent, fragments = value(db, "SELECT count(*) FROM geodesic_edges('m')"), 0.0, 0
    for seed in 1, 2, 3:
        start = time.thread_time()
        _, rows = patiently(db, "SELECT count(*) FROM geodesic_bsp('m', ?)", seed)
        if rows is None:
            return math.inf, math.inf
        require(rows[0][0] >= edges, "a wall has no fragment")
        spent, fragments = spent + time.thread_time() - start, fragments + rows[0][0]
    return spent / 3, fragments / 3


def run(case: str) -> None:
    if case == "convex":
        few = min(time_convex(FEW) for _ in range(2))
        report_cost(f"convex partition of {MANY:,} segments", time_convex(MANY), f"{FEW:,}", few, 20)
        return
    for name, family in FAMILIES.items():
        small, large = built(family(4000)), built(family(40000))
        (few, few_fragments), (many, fragments) = (
            min(time_bsp(db) for _ in range(5)) for db in (small, large)
        )
        report_cost(
            f"auto-partition of {name}, 40,000 edges in {digits(fragments)} fragments",
            many,
            f"4,000 in {digits(few_fragments)},",
            few,
            20,
        )
        if name == "sticks":
            expected = 40000 + 2 * 40000 * math.log(40000)
            report(
                "its fragments",
                digits(fragments),
                f"n + 2n ln n = {digits(expected)}",
                fragments / expected,
                at_most=1,
            )
