"""Point location"""
import random

import maps
from measure import agree, answers, per_query, report_gain

CASES = ["counties"]
OURS = "geodesic_locate('m', x, y)"
THEIRS = """(SELECT min(id) FROM boxes CROSS JOIN areas USING (id)
             WHERE x1 <= x AND x2 >= x AND y1 <= y AND y2 >= y AND ST_Intersects(geom, MakePoint(x, y)) = 1)"""


def run(name):
    rng = random.Random(1)
    west, south, east, north = maps.bounds(name)
    db = maps.load(name)
    maps.fill(db, "x, y", [(rng.uniform(west, east), rng.uniform(south, north)) for _ in range(100000)])
    db.execute(f"DELETE FROM q WHERE {OURS} IS NULL")

    other = maps.indexed_by_spatialite(name, "ST_GeomFromText(?)")
    maps.fill(other, "x, y", db.execute("SELECT x, y FROM q").fetchall())
    # GEOS may decide otherwise within an invalid polygon.
    agree("SpatiaLite", answers(db, OURS), answers(other, THEIRS), 0, share=0.999)
    report_gain(f"the polygon at a point, {name}", per_query(db, OURS, 5), "SpatiaLite", per_query(other, THEIRS, 2), 30)
