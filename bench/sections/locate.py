"""Point location"""

import random

import maps
import peer
from measure import agree, answers, per_query, report_cost, report_gain, timed

CASES = ["counties"]
OURS = "geodesic_locate('m', x, y)"
THEIRS = """(SELECT min(id) FROM boxes CROSS JOIN areas USING (id)
             WHERE x1 <= x AND x2 >= x AND y1 <= y AND y2 >= y
               AND ST_Intersects(geom, MakePoint(x, y)) = 1)"""


def run(name: str) -> None:
    rng = random.Random(1)
    west, south, east, north = maps.bounds(name)
    db = maps.load(name)
    maps.fill(db, "x, y", [(rng.uniform(west, east), rng.uniform(south, north)) for _ in range(100000)])
    db.execute(f"DELETE FROM q WHERE {OURS} IS NULL")
    points, ids, ours = db.execute("SELECT x, y FROM q").fetchall(), answers(db, OURS), per_query(db, OURS, 5)

    # GEOS, which SpatiaLite also uses, may decide otherwise within an invalid polygon.
    runs = [peer.run("locate", name, [(x, y, 0, 0) for x, y in points]) for _ in range(2)]
    agree("GEOS", ids, runs[0].answers, 0, share=0.999)
    report_cost(f"the polygon at a point, {name}", ours, "prepared GEOS", min(run.each for run in runs))
    first = min(timed(maps.load(name), "SELECT geodesic_locate('m', ?, ?)", *points[0])[0] for _ in range(3))
    report_cost(f"the first query, {name}", first, "preparing GEOS", min(run.build for run in runs))

    other = maps.indexed_by_spatialite(name, "ST_GeomFromText(?)")
    maps.fill(other, "x, y", points)
    agree("SpatiaLite", ids, answers(other, THEIRS), 0, share=0.999)
    report_gain(
        f"the polygon at a point, against SQL, {name}", ours, "SpatiaLite", per_query(other, THEIRS, 2), 30
    )
