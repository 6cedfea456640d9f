"""Reach, catchments and rasters"""

import maps
from measure import agree, report_cost, require, stat, timed, value
from sections import release

CASES = ["archipelago"]
SITES, COLUMNS, ROWS = 8, 240, 200
Point = tuple[float, float]


def time_search(name: str, points: list[Point]) -> float:
    """Seconds for one random distance in the first release, with nothing prepared."""
    with release.using(release.build_release()):
        db = maps.load(name, "autoprepare=0")
    stat(db, "edges")
    maps.fill(db, "x1, y1, x2, y2", [a + b for a, b in zip(points[::2], points[1::2])])
    seconds = min(
        timed(db, "SELECT total(geodesic_distance('m', x1, y1, x2, y2)) FROM q")[0] for _ in range(2)
    )
    return seconds / (len(points) // 2)


def run(name: str) -> None:
    db = maps.load(name, "format=wkb")
    points = maps.free_points(db, name, 400)
    search = time_search(name, points)

    slowest = max(
        timed(db, "SELECT length(geodesic_reach('m', ?, ?, 20000))", *point)[0] for point in points[:20]
    )
    report_cost(f"the reach within 20 km, the slowest of 20, {name}", slowest, "a search", search, 100)

    db.execute("CREATE VIRTUAL TABLE s USING geodesic_sites(map=m)")
    db.executemany("INSERT INTO s(x, y) VALUES (?, ?)", points[:SITES])
    west, south, east, north = maps.bounds(name)
    maps.fill(
        db,
        "x, y",
        [
            (west + (east - west) * (i + 0.5) / COLUMNS, south + (north - south) * (j + 0.5) / ROWS)
            for j in range(ROWS)
            for i in range(COLUMNS)
        ],
    )
    seconds, cells = timed(db, "SELECT q.x, q.y, n.distance FROM q, geodesic_nearest('s', q.x, q.y) n")
    checked = cells[:: -len(cells) // 20]
    agree(
        "the nearest site",
        [distance for _, _, distance in checked],
        [value(db, "SELECT min(geodesic_distance('m', x, y, ?, ?)) FROM s", x, y) for x, y, _ in checked],
        1e-6,
    )
    report_cost(
        f"the nearest of {SITES} sites for {COLUMNS * ROWS:,} cells, {name}", seconds, "a search", search, 300
    )

    farthest = max(distance for _, _, distance in cells)
    seconds, regions = timed(db, "SELECT length(geom) FROM geodesic_catchments('s', ?)", farthest)
    require(len(regions) == SITES, f"{len(regions)} catchments of {SITES} sites")
    report_cost(f"their catchments, out to the farthest cell, {name}", seconds, "a search", search, 1000)
