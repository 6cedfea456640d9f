"""A clearance on archipelago"""

import random
import sqlite3
import statistics
import time
from typing import Any

import families
import maps
from measure import (
    Unavailable,
    digits,
    edit_and_query,
    report,
    report_cost,
    report_gain,
    require,
    settings,
    stat,
    value,
)
from sections import edit, opening

CLEARANCES = {"narrow": 500, "wide": 5000}
CASES = list(CLEARANCES)
NAME = "archipelago"
# Chords to a quarter turn: the fewest that stay within 1% of the circle, as ours do.
CHORDS = 6
EDITS = 200


def buffer_and_unite(clearance: float) -> tuple[float, Any]:
    """GEOS's seconds, without parsing the rows, and its land."""
    try:
        from shapely import wkt
        from shapely.ops import unary_union
    except ImportError as missing:
        raise Unavailable(f"install python3-shapely ({missing})") from missing
    islands = [wkt.loads(row) for row in maps.rows(NAME)]
    start = time.perf_counter()
    land = unary_union([island.buffer(clearance, CHORDS) for island in islands])
    return time.perf_counter() - start, land


def open_map(clearance: float) -> opening.Opening:
    file = settings.output / "clearance.db"
    maps.load(NAME, f"clearance={clearance}", file).close()
    best = min(opening.first_query(file) for _ in range(3))
    file.unlink()
    return best


def time_islands(db: sqlite3.Connection, clearance: float) -> float:
    """The mean seconds to insert or delete a pentagon at sea, with a ray from just outside its clearance."""
    times = []
    for x, y in maps.free_points(db, NAME, EDITS, seed=int(clearance)):
        query = edit.RAY, x - 1.02 * clearance - 20, y
        before = value(db, *query)
        inserted = edit_and_query(db, (edit.INSERT, -1, families.island(x, y, 10)), query)
        deleted = edit_and_query(db, (edit.DELETE, -1), query)
        require(
            inserted[1] < 0.02 * clearance + 20 and deleted[1] == before, f"the ray at an island at {x} {y}"
        )
        times += [inserted[0], deleted[0]]
    return statistics.mean(times)


def time_real_islands(db: sqlite3.Connection) -> float:
    """The same for the map's own islands, most of which lie among many others."""
    times = []
    for row, wkt in random.Random(1).sample(list(enumerate(maps.rows(NAME), 1)), EDITS):
        query = edit.RAY, *map(float, maps.POINT.findall(wkt)[0])
        times.append(edit_and_query(db, (edit.DELETE, row), query)[0])
        seconds, distance = edit_and_query(db, (edit.INSERT, row, wkt), query)
        require(distance == 0, f"the shore of row {row} is free")
        times.append(seconds)
    return statistics.mean(times)


def run(case: str) -> None:
    clearance = CLEARANCES[case]
    what = f"clearance {digits(clearance)} m"
    plain, grown = open_map(0), open_map(clearance)
    geos, land = min((buffer_and_unite(clearance) for _ in range(2)), key=lambda result: result[0])
    db = maps.load(NAME, f"clearance={clearance}")
    # Our polygon lies outside the circle and GEOS's inside it, each by under 1%.
    excess = value(db, "SELECT sum(area) FROM geodesic_faces('m') WHERE NOT free") - land.area
    require(0 < excess < 0.02 * clearance * land.length, f"our land is {excess} larger than GEOS's")
    report_cost(
        f"the first query, {what} ({digits(grown.edges)} edges)",
        grown.seconds,
        "GEOS's buffer and union",
        geos,
        1,
    )
    for name, ours, theirs, limit in (
        ("memory held", grown.held, plain.held, 4),
        ("peak memory", grown.peak, plain.peak, 4),
    ):
        report(
            f"{name}, {what}",
            f"{digits(ours / 1e6)} MB",
            f"with none {digits(theirs / 1e6)} MB",
            ours / theirs,
            at_most=limit,
        )
    db.execute("BEGIN")
    report_gain(f"a new island and a ray, {what}", time_islands(db, clearance), "opening", grown.seconds, 50)
    report_gain(
        f"a real island out or in and a ray, {what}", time_real_islands(db), "opening", grown.seconds, 50
    )
    require(
        stat(db, "builds") == 1 and stat(db, "edges") == grown.edges, "the edits rebuilt or changed the map"
    )
    require(value(db, "SELECT geodesic_check('m')") == "ok", "the edited map differs from a fresh one")
