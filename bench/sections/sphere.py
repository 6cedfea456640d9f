"""The sphere"""

import math
import random
import sqlite3

import families
import maps
import peer
from families import Quad
from measure import (
    Unavailable,
    agree,
    answers,
    digits,
    duration,
    per_query,
    report,
    report_cost,
    report_gain,
    require,
    stat,
    timed,
    value,
)
from sections import edit, opening, path, ray

CASES = ["routes", "world", "world-high"]
SPHERE = "surface=sphere"
ARCS = SPHERE + ", edges=arcs"
METRES_IN_DEGREE = 6371008.8 * math.pi / 180
TOLERANCE = 0.5
FIRST_RAY = "SELECT ray_distance('m', 0, 0, 1, 0)"
LOCATE = "geodesic_locate('m', x, y)"
DISTANCE = "geodesic_distance('m', x1, y1, x2, y2)"


def published_routes() -> list[tuple[Quad, float | None]]:
    """Each pair of ends, with its length or None."""
    if not (file := maps.data_file("world.paths.tsv")):
        raise Unavailable("GEODESIC_DATA has no world.paths.tsv")
    lines = [line.split("\t") for line in file.read_text().splitlines()]
    return [(tuple(map(float, fields[:4])), float(fields[4]) if fields[4] else None) for fields in lines]


def routes() -> None:
    published = published_routes()
    pairs = [pair for pair, _ in published[::5]]
    baseline = peer.run("paths", "world", pairs, "sphere")
    db = maps.load("world", ARCS + ", autoprepare=0")
    before = stat(db, "bytes")
    maps.fill(db, "x1, y1, x2, y2", pairs)
    report_gain(
        "a route, nothing prepared, world",
        path.time_table(db, baseline.answers, 1, TOLERANCE),
        path.BASELINE,
        baseline.each,
        1,
    )

    preparing, _ = timed(db, "SELECT geodesic_prepare('m')")
    report_cost("geodesic_prepare, world", preparing, "one search by our baseline", baseline.each)
    added = stat(db, "bytes") - before
    report(
        "memory that preparing adds, world",
        f"{digits(added / 1e6)} MB",
        f"the map {digits(before / 1e6)} MB",
        added / before,
    )
    prepared = path.time_table(db, baseline.answers, 3, TOLERANCE)
    report(
        "a route, prepared, world",
        f"{duration(prepared)}, after {duration(preparing)} of preparing",
        f"{path.BASELINE} {duration(baseline.each)}",
        baseline.each / prepared,
        "× faster",
        at_least=100,
    )
    maps.fill(db, "x1, y1, x2, y2", [pair for pair, _ in published])
    agree("the published routes", answers(db, DISTANCE), [length for _, length in published], TOLERANCE)


def against_s2(db: sqlite3.Connection, name: str) -> list[tuple[float, float]]:
    """Points are uniform over the sphere, and rays start from those at sea, which it returns."""
    rng = random.Random(1)
    points = [
        (round(rng.uniform(-180, 180), 6), round(math.degrees(math.asin(rng.uniform(-1, 1))), 6))
        for _ in range(100000)
    ]
    maps.fill(db, "x, y", points)
    ids, s2 = answers(db, LOCATE), peer.run("s2", name, [(x, y, 0, 0) for x, y in points], "locate")
    agree("S2's location", ids, s2.answers, 0)
    report_gain(f"land or sea at a point, {name}", per_query(db, LOCATE), "S2", s2.each, 1)

    at_sea = [point for point, row in zip(points, ids) if row is None]
    rays = [(*point, *families.polar(1, rng.random())) for point in at_sea[:30000]]
    maps.fill(db, ray.COLUMNS, rays)
    s2 = peer.run("s2", name, rays, "rays")
    # Rounding moves a shore by a centimetre, and so moves the hit of a ray that grazes it by far more.
    agree("S2's rays", answers(db, ray.CALL), s2.answers, TOLERANCE, share=0.99)
    report_gain(f"a ray at sea, {name}", per_query(db, ray.CALL), "S2", s2.each, 1)
    return at_sea


def time_edit(db: sqlite3.Connection, spots: list[tuple[float, float]], length_of_degree: float) -> float:
    builds = stat(db, "builds")
    db.execute("BEGIN")
    seconds = sum(edit.time_islands(db, spots, 1e-5, 1e-5 * length_of_degree)) / 2
    require(stat(db, "builds") == builds, "an edit rebuilt the map")
    return seconds


def against_plane(name: str) -> None:
    """The larger map is opened once, and only with arcs for edges."""
    runs = 2 if name == "world" else 1
    plane = opening.measure_opening(maps.rows(name), runs, ray=FIRST_RAY)
    for edges in ["arcs", "lonlat"][:runs]:
        sphere = opening.measure_opening(maps.rows(name), runs, f"{SPHERE}, edges={edges}", FIRST_RAY)
        report_cost(
            f"the first query, {name}, {edges} ({digits(sphere.edges)} edges)",
            sphere.seconds,
            "in the plane",
            plane.seconds,
            2,
        )
        report(
            f"bytes an edge of the rows, {name}, {edges}",
            digits(sphere.held / plane.edges),
            f"in the plane {digits(plane.held / plane.edges)}",
            sphere.held / plane.held,
            at_most=2,
        )


def run(case: str) -> None:
    if case == "routes":
        routes()
        return
    against_plane(case)
    db = maps.load(case, ARCS)
    spots = [(x, y) for x, y in against_s2(db, case)[:1000] if abs(x) < 179 and abs(y) < 85]
    spots = [spot for spot in spots if (value(db, edit.RAY, spot[0] - 0.001, spot[1]) or 0) > 1000]
    report_cost(
        f"an island in or out, then a ray, {case}",
        time_edit(db, spots, METRES_IN_DEGREE),
        "in the plane",
        time_edit(maps.load(case), spots, 1),
        2,
    )
