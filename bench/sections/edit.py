"""Edits on norway"""

import collections
import random
import sqlite3
import statistics
from collections.abc import Iterator

import families
import maps
import peer
from families import Point
from measure import (
    Statement,
    agree,
    answers,
    digits,
    duration,
    edit_and_query,
    memory_used,
    per_query,
    report,
    report_cost,
    require,
    settings,
    stat,
)
from sections import ray

CASES = ["island", "vertex", "churn"]
NAME = "norway"
INSERT = "INSERT INTO m(id, geom) VALUES (?, ?)"
DELETE = "DELETE FROM m WHERE id = ?"
RAY = "SELECT ray_distance('m', ?, ?, 1, 0)"


def time_islands(
    db: sqlite3.Connection, spots: list[tuple[float, float]], unit: float = 1, length: float = 1
) -> tuple[float, float]:
    """The mean seconds to insert a pentagon 20 units across, and to delete it, each with a ray from 20 units
    west of it. A unit is so much in coordinates, and at most `length` as the map measures it."""
    inserts, deletes = [], []
    for x, y in spots:
        query = RAY, x - 20 * unit, y
        before = db.execute(RAY, query[1:]).fetchone()[0]
        inserts.append(edit_and_query(db, (INSERT, -1, families.island(x, y, 10 * unit)), query))
        deletes.append(edit_and_query(db, (DELETE, -1), query))
        require(inserts[-1][1] < 12 * length and deletes[-1][1] == before, f"the ray at an island at {x} {y}")
    return statistics.mean(seconds for seconds, _ in inserts), statistics.mean(
        seconds for seconds, _ in deletes
    )


def island(db: sqlite3.Connection) -> None:
    build = peer.embree_build(NAME)
    for what, seconds in zip(["inserting", "deleting"], time_islands(db, maps.free_points(db, NAME, 2000))):
        report(
            f"{what} an island, then a ray",
            duration(seconds),
            f"building Embree's index again {duration(build)}",
        )


def vertex(db: sqlite3.Connection) -> None:
    """The row is read and compared whole, but only two of its segments are edited."""
    row, wkt = max(enumerate(maps.rows(NAME), 1), key=lambda row: len(row[1]))
    points = list(maps.POINT.finditer(wkt))
    times = []
    for point in random.Random(1).sample(points[1:-1], 10):
        x, y = float(point[1]) + 1, float(point[2])
        moved = f"{wkt[: point.start()]}{x:.2f} {y:.2f}{wkt[point.end() :]}"
        seconds, kind = edit_and_query(
            db,
            ("UPDATE m SET geom = ? WHERE id = ?", moved, row),
            ("SELECT kind FROM geodesic_locate('m', ?, ?)", x, y),
        )
        require(kind == "vertex", f"no vertex at {x} {y}")
        times.append(seconds)
    report(
        f"moving a vertex in a row of {digits(len(points))}, then a query", duration(statistics.mean(times))
    )


def random_edits(spots: list[Point]) -> Iterator[Statement]:
    """Adds islands and walls and takes real islands away, undoing each 2,000 edits later: the size holds
    steady."""
    rng = random.Random(1)
    islands = [row for row in enumerate(maps.rows(NAME), 1) if len(row[1]) < 1000]
    rng.shuffle(islands)
    undo: collections.deque[Statement] = collections.deque()
    for i, (x, y) in enumerate(spots):
        row, wkt = islands[i % len(islands)]
        if i % 3 == 0:
            yield DELETE, row
            undo.append((INSERT, row, wkt))
        else:
            if i % 3 == 1:
                added = families.island(x, y, rng.uniform(10, 200))
            else:  # a wall from a real island's shore, which may cross others
                x, y = map(float, maps.POINT.findall(wkt)[0])
                added = families.line([(x, y), (x + rng.uniform(-500, 500), y + rng.uniform(-500, 500))])
            yield INSERT, -1 - i, added
            undo.append((DELETE, -1 - i))
        if len(undo) > 1000:
            yield undo.popleft()


def churn(db: sqlite3.Connection) -> None:
    count = 100000
    rays = ray.scattered(db, NAME, 100000)
    maps.fill(db, ray.COLUMNS, rays)
    per_query(db, ray.CALL, 1)
    spent = 0.0
    for i, edit in zip(range(count), random_edits(maps.free_points(db, NAME, count, seed=2))):
        spent += edit_and_query(db, edit, (RAY, *rays[i][:2]))[0]
        if i == count // 5:
            early = memory_used()
    late = memory_used()
    report(f"each of {count:,} random edits, then a ray", duration(spent / count))

    fresh = maps.create((wkt for (wkt,) in db.execute("SELECT geom FROM m")), "free=outside")
    maps.fill(fresh, ray.COLUMNS, rays)
    agree("a fresh build", answers(db, ray.CALL), answers(fresh, ray.CALL), 1e-7)
    report_cost(
        "a ray after those edits", per_query(db, ray.CALL), "fresh build", per_query(fresh, ray.CALL), 1.5
    )
    report(
        "memory after those edits",
        f"{digits(late / 1e6)} MB",
        f"after a fifth of them {digits(early / 1e6)} MB",
        late / early,
        at_most=1.05,
    )
    edited, built = stat(db, "bytes"), stat(fresh, "bytes")
    report(
        "the map's bytes after those edits",
        f"{digits(edited / 1e6)} MB",
        f"fresh build {digits(built / 1e6)} MB",
        edited / built,
    )


def run(case: str) -> None:
    # In a file, so that the rows and the log do not count as memory.
    file = settings.output / "edit.db"
    db = maps.load(NAME, file=file)
    builds = stat(db, "builds")
    db.execute("BEGIN")
    {"island": island, "vertex": vertex, "churn": churn}[case](db)
    require(stat(db, "builds") == builds, "an edit rebuilt the map")
    db.close()
    file.unlink()
