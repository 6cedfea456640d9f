"""Fans"""

import families
import maps
import peer
from measure import agree, per_query, report_cost, timed
from sections import ray

CASES = ray.CASES
RAYS = 48


def run(name: str) -> None:
    db = maps.load(name)
    origins = maps.free_points(db, name, 192000)[:4000]
    maps.fill(db, "x, y", origins)
    table = f"FROM q, ray_fan('m', q.x, q.y, {RAYS})"
    distances = [distance for (distance,) in db.execute(f"SELECT distance {table}")]
    rays = [(*origin, *families.polar(1, 0.25 - i / RAYS)) for origin in origins for i in range(RAYS)]
    embree = {mode: peer.run("rays", name, rays, mode) for mode in ("embree", "packets", "coherent")}
    for mode, result in embree.items():
        agree(f"Embree ({mode})", distances, result.answers, 2, share=0.99)

    ours = per_query(db, f"ray_fan('m', x, y, {RAYS})", 5) / RAYS
    report_cost(f"a ray within ray_fan of {RAYS}, {name}", ours, "Embree", embree["embree"].each, 1)
    report_cost(
        f"the same against packets, {name}",
        ours,
        "Embree",
        min(embree["packets"].each, embree["coherent"].each),
    )
    report_cost(
        f"the same as a row of its table, {name}",
        min(timed(db, f"SELECT total(distance) {table}")[0] for _ in range(3)) / len(rays),
        "Embree",
        embree["embree"].each,
    )
