"""Partitions of random disjoint segments"""
import math

import families
import maps
from measure import digits, report, report_cost, require, timed, value

CASES = ["convex", "bsp"]
FEW, MANY = 10000, 100000
CONVEX = "INSERT INTO m(x1, y1, dx, dy) SELECT c.x, c.y, c.dx, c.dy FROM geodesic_corners('m') c ORDER BY c.x, c.y"
FREE_AREA = "SELECT sum(area) FROM geodesic_faces('m') WHERE free"


def sticks(count):
    db = maps.create(families.sticks(count), "free=inside")
    value(db, "SELECT geodesic_locate('m', 0, 0)")
    return db


def time_convex(count):
    db = sticks(count)
    area = value(db, FREE_AREA)
    seconds, _ = timed(db, CONVEX)
    require(value(db, "SELECT count(*) FROM geodesic_corners('m')") == 0, "reflex corners are left")
    require(math.isclose(value(db, FREE_AREA), area), "the area changed")
    return seconds


def time_bsp(count):
    """The mean seconds and fragments over three seeds."""
    db = sticks(count)
    runs = [timed(db, "SELECT count(*) FROM geodesic_bsp('m', ?)", seed) for seed in (1, 2, 3)]
    require(all(fragments >= count for _, [(fragments,)] in runs), "a segment has no fragment")
    return sum(seconds for seconds, _ in runs) / 3, sum(fragments for _, [(fragments,)] in runs) / 3


def run(case):
    if case == "convex":
        few = min(time_convex(FEW) for _ in range(2))
        report_cost(f"convex partition of {MANY:,} segments", time_convex(MANY), f"{FEW:,}", few, 20)
        return
    (few, _), (many, fragments) = time_bsp(FEW), time_bsp(MANY)
    report_cost(f"auto-partition of {MANY:,} segments", many, f"{FEW:,}", few, 20)
    expected = MANY + 2 * MANY * math.log(MANY)
    report("its fragments", digits(fragments), f"n + 2n ln n = {digits(expected)}", fragments / expected, at_most=1)
