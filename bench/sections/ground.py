"""Dissolved tiles and triangles, and doors"""

import sqlite3
import statistics
from types import ModuleType

import families
import maps
from measure import (
    Unavailable,
    agree,
    answers,
    best_of_three,
    digits,
    edit_and_query,
    per_query,
    report,
    report_cost,
    require,
    settings,
    stat,
    timed,
    value,
)
from sections import edit, opening, path, ray

CASES = ["tiles", "triangles", "door"]
TILE = 20000
DISTANCE = "geodesic_distance('m', x1, y1, x2, y2)"
DISSOLVED = "free=inside, dissolve=1, autoprepare=0"


def cutting() -> ModuleType:
    try:
        import cutting

        return cutting
    except ImportError as missing:
        raise Unavailable(f"install python3-shapely ({missing})") from missing


def compare_opening(what: str, pieces: list[str], whole: list[str], free: str) -> None:
    file = settings.output / "ground.db"
    openings = []
    for rows, options in (pieces, DISSOLVED), (whole, f"free={free}"):
        maps.create(rows, options, file).close()
        openings.append(min(opening.first_query(file) for _ in range(3)))
    file.unlink()
    ours, theirs = openings
    report_cost(f"the first query, {what}", ours.seconds, "the whole map", theirs.seconds)
    for name, size, other in ("memory held", ours.held, theirs.held), ("peak memory", ours.peak, theirs.peak):
        report(
            f"{name}, {what}",
            f"{digits(size / 1e6)} MB",
            f"the whole map {digits(other / 1e6)} MB",
            size / other,
        )


def compare_queries(work: str, both: list[sqlite3.Connection], call: str, limit: float | None) -> None:
    """The two maps take turns, so that a busy moment falls on both."""
    agree(f"the whole map, {work}", answers(both[0], call), answers(both[1], call), 1e-5)
    ours, theirs = best_of_three(lambda: [per_query(db, call, 1) for db in both])
    report_cost(work, ours, "the whole map", theirs, limit)


def compare(name: str, what: str, pieces: list[str], whole: list[str], limit: float | None) -> None:
    compare_opening(what, pieces, whole, maps.FREE[name])
    both = [maps.create(pieces, DISSOLVED), maps.create(whole, f"free={maps.FREE[name]}, autoprepare=0")]
    rays, pairs = ray.scattered(both[1], name, 100000), path.pairs_for(both[1], name)
    for db in both:
        maps.fill(db, ray.COLUMNS, rays)
    compare_queries(f"a ray, {what}", both, ray.CALL, limit)
    for db in both:
        maps.fill(db, "x1, y1, x2, y2", pairs)
    compare_queries(f"a distance, nothing prepared, {what}", both, DISTANCE, limit)
    ours, theirs = (timed(db, "SELECT geodesic_prepare('m')")[0] for db in both)
    report_cost(f"geodesic_prepare, {what}", ours, "the whole map", theirs)
    compare_queries(f"a distance, prepared, {what}", both, DISTANCE, limit)


def tiles() -> None:
    """The whole map gets the tiles' outline as a wall, so that the same rays end on both."""
    islands = maps.rows("archipelago")
    west, south, east, north = frame = cutting().frame_of_tiles(maps.bounds("archipelago"), TILE)
    outline = families.line([(west, south), (east, south), (east, north), (west, north), (west, south)])
    pieces = list(cutting().water_tiles(islands, frame, TILE))
    compare("archipelago", f"archipelago in {digits(len(pieces))} tiles", pieces, [*islands, outline], 1.5)


def triangles() -> None:
    pieces = list(cutting().triangles(maps.rows("aurora")))
    compare("aurora", f"aurora in {len(pieces):,} triangles", pieces, maps.rows("aurora"), None)


def time_toggles(db: sqlite3.Connection, spots: list[tuple[float, float]], is_canal: bool) -> float:
    """The mean seconds to open or shut a door in a wall 20 m long, or a canal through an island 20 m across,
    each with a ray from 20 m west of it."""
    times = []
    for x, y in spots:
        query = edit.RAY, x - 20, y
        clear = db.execute(edit.RAY, query[1:]).fetchone()[0]
        barrier = families.island(x, y, 10) if is_canal else families.line([(x, y - 10), (x, y + 10)])
        way = families.line([(x - 15, y), (x + 15, y)] if is_canal else [(x, y - 1), (x, y + 1)])
        db.executemany(edit.INSERT, [(-1, barrier), (-2, way)])
        db.execute(edit.RAY, query[1:])
        for role, expected in ("open", clear), ("closed", 5 if is_canal else 20):
            seconds, distance = edit_and_query(db, ("UPDATE m SET kind = ? WHERE id = -2", role), query)
            agree(f"the ray when the row at {x} {y} is {role}", [distance], [expected], 1e-6)
            times.append(seconds)
        db.execute("DELETE FROM m WHERE id < 0")
    return statistics.mean(times)


def door() -> None:
    plain, with_roles = maps.load("archipelago"), maps.load("archipelago", "role=kind")
    spots = [
        (x, y)
        for x, y in maps.free_points(plain, "archipelago", 500)
        if value(plain, "SELECT ray_distance('m', ? - 40, ?, 1, 0, 80) IS NULL", x, y)
    ]
    builds = stat(with_roles, "builds")
    for db in plain, with_roles:
        db.execute("BEGIN")
    island, doors, canals, island_with_roles = best_of_three(
        lambda: (
            edit.time_islands(plain, spots)[0],
            time_toggles(with_roles, spots, False),
            time_toggles(with_roles, spots, True),
            edit.time_islands(with_roles, spots)[0],
        )
    )
    require(stat(with_roles, "builds") == builds, "an edit rebuilt the map")
    report_cost("opening or shutting a door, then a ray", doors, "inserting an island", island_with_roles, 3)
    report_cost(
        "opening or shutting a canal, then a ray", canals, "inserting an island", island_with_roles, 3
    )
    report_cost("the same canal, against a map without roles", canals, "inserting an island", island)
    report_cost(
        "inserting an island in a map with roles, then a ray", island_with_roles, "in one without", island
    )


def run(case: str) -> None:
    {"tiles": tiles, "triangles": triangles, "door": door}[case]()
