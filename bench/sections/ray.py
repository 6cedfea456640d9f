"""Rays"""

import random
import sqlite3

import families
import maps
import peer
from families import Quad
from measure import agree, answers, per_query, report_cost, report_gain, timed

CASES = ["britain", "archipelago", "norway"]
CALL = "ray_distance('m', x, y, dx, dy)"
COLUMNS = "x, y, dx, dy"


def scattered(db: sqlite3.Connection, name: str, count: int) -> list[Quad]:
    rng = random.Random(2)
    return [(*point, *families.polar(1, rng.random())) for point in maps.free_points(db, name, count)]


def against_spatialite(db: sqlite3.Connection, name: str, rays: list[Quad], reach: float = 50000) -> float:
    """Each ray is a line, intersected with the rings whose boxes it meets."""
    other = maps.indexed_by_spatialite(name, "ST_Boundary(ST_GeomFromText(?))")
    maps.fill(other, "x, y, ex, ey", [(x, y, x + reach * dx, y + reach * dy) for x, y, dx, dy in rays])
    seconds, theirs = timed(
        other,
        """
        SELECT (SELECT min(ST_Distance(MakePoint(x, y),
                                       ST_Intersection(geom, MakeLine(MakePoint(x, y), MakePoint(ex, ey)))))
                FROM boxes CROSS JOIN areas USING (id)
                WHERE x1 <= max(x, ex) AND x2 >= min(x, ex) AND y1 <= max(y, ey) AND y2 >= min(y, ey))
        FROM q""",
    )
    maps.fill(db, COLUMNS, rays)
    agree(
        "SpatiaLite", answers(db, f"ray_distance('m', x, y, dx, dy, {reach})"), [d for (d,) in theirs], 1e-4
    )
    return seconds / len(rays)


def run(name: str) -> None:
    db = maps.load(name)
    rays = scattered(db, name, 192000)
    fans: list[Quad] = [
        (x, y, *families.polar(1, (i + 0.37) / 48)) for x, y, _, _ in rays[:4000] for i in range(48)
    ]
    for pattern, queries, limit in ("in fans of 48", fans, 1.5), ("from scattered origins", rays, 2):
        maps.fill(db, COLUMNS, queries)
        ours, distances = per_query(db, CALL), answers(db, CALL)
        embree = peer.run("rays", name, queries, "embree")
        # 32-bit floats place a wall to about 10 cm here, so a few grazing rays meet another wall.
        agree("Embree", distances, embree.answers, 2, share=0.99)
        report_cost(f"a ray {pattern}, {name}", ours, "Embree", embree.each, limit)

    geos = peer.run("rays", name, rays[:2000], "geos")
    agree("GEOS", distances[:2000], geos.answers, 1e-4)
    report_gain(f"the same against GEOS, {name}", ours, "STRtree", geos.each)
    if name == "archipelago":
        report_gain(
            f"the same against SpatiaLite within 50 km, {name}",
            ours,
            "SQL with an R-tree",
            against_spatialite(db, name, rays[:100]),
        )
