"""Preparing, and keeping it through edits"""

import collections
import contextlib
import random
import sqlite3
import statistics
from pathlib import Path

import families
import maps
from measure import agree, digits, edit_and_query, report, report_cost, report_gain, stat, timed
from sections import path, release

CASES = ["aurora", "archipelago", "norway"]
GAIN = {"aurora": 1, "archipelago": 1.3, "norway": 2.5}
EDITS = 1000
TOLERANCE = 1e-4
DISTANCES = "SELECT geodesic_distance('m', x1, y1, x2, y2) FROM q"

Pair = tuple[float, ...]


def opened(name: str, pairs: list[Pair]) -> sqlite3.Connection:
    db: sqlite3.Connection = maps.load(name, "autoprepare=0")
    maps.fill(db, "x1, y1, x2, y2", pairs)
    stat(db, "edges")
    return db


def prepare(db: sqlite3.Connection) -> tuple[float, int]:
    """The seconds, and the bytes that it adds."""
    before = stat(db, "bytes")
    seconds, _ = timed(db, "SELECT geodesic_prepare('m')")
    return seconds, stat(db, "bytes") - before


def in_turns(
    ours: sqlite3.Connection, theirs: sqlite3.Connection, runs: int, limit: int = -1
) -> tuple[float, float]:
    """Seconds a distance on each, at best. They take turns, so that a busy moment slows both."""
    times = []
    for _ in range(runs):
        results = [timed(db, DISTANCES + " LIMIT ?", limit) for db in (ours, theirs)]
        one, other = ([length for (length,) in lengths] for _, lengths in results)
        agree("the other map", one, other, TOLERANCE)
        times.append([seconds / len(lengths) for seconds, lengths in results])
    return min(first for first, _ in times), min(second for _, second in times)


def busiest_strait(db: sqlite3.Connection) -> str:
    """A wall to the next shore, along the bisector of the corner at which most paths turn."""
    turns = collections.Counter(db.execute("SELECT p.x, p.y FROM q, geodesic_path('m', x1, y1, x2, y2) p"))
    bisectors = {
        (x, y): (dx, dy) for x, y, dx, dy in db.execute("SELECT x, y, dx, dy FROM geodesic_corners('m')")
    }
    for corner, _ in turns.most_common():
        if corner in bisectors:
            for x, y in db.execute("SELECT x, y FROM ray_shoot('m', ?, ?, ?, ?)", corner + bisectors[corner]):
                return f"LINESTRING({corner[0]} {corner[1]}, {x} {y})"
    raise AssertionError("no path passes a strait")


def time_barrier(
    db: sqlite3.Connection, plain: sqlite3.Connection, what: str, wall: str, at_most: float | None
) -> None:
    for each in db, plain:
        each.execute("INSERT INTO m(id, geom) VALUES (-1, ?)", (wall,))
    ours, theirs = in_turns(db, plain, 1, 100)
    report_cost(
        f"the first 100 distances after {what}", 100 * ours, "nothing prepared", 100 * theirs, at_most
    )
    for each in db, plain:
        each.execute("DELETE FROM m WHERE id = -1")
    prepare(db)


def time_edits(name: str, db: sqlite3.Connection, pairs: list[Pair]) -> None:
    """Islands 200 m across come, and the map's own go."""
    plain = opened(name, pairs)
    bare = in_turns(db, plain, 2)[1]
    time_barrier(db, plain, "shutting the busiest strait", busiest_strait(db), 1)
    left, bottom, right, top = db.execute(
        "SELECT min(x1), min(y1), max(x1), max(y1) FROM geodesic_edges('m')"
    ).fetchone()
    middle = (left + right) / 2
    time_barrier(
        db,
        plain,
        "a wall across nine tenths of the sea",
        f"LINESTRING({middle} {top}, {middle} {bottom + (top - bottom) / 10})",
        None,
    )

    ids = random.Random(1).sample([row for (row,) in db.execute("SELECT id FROM m")], EDITS // 2)
    seconds: dict[str, list[float]] = {"inserting": [], "deleting": []}
    for i, spot in enumerate(maps.free_points(plain, name, EDITS // 2, seed=3)):
        for verb, edit in (
            ("inserting", ("INSERT INTO m(id, geom) VALUES (?, ?)", -2 - i, families.island(*spot, 100))),
            ("deleting", ("DELETE FROM m WHERE id = ?", ids[i])),
        ):
            seconds[verb].append(edit_and_query(db, edit, (path.DISTANCE, *pairs[i % len(pairs)]))[0])
            plain.execute(edit[0], edit[1:])
    for verb, times in seconds.items():
        report_cost(
            f"{verb} an island, then a prepared distance", statistics.mean(times), "one unprepared", bare, 3
        )
    prepare(plain)
    worn, fresh = in_turns(db, plain, 5)
    report_cost(f"a distance after {EDITS:,} such edits", worn, "freshly prepared", fresh, 1.5)


def against_release(name: str, library: Path) -> tuple[sqlite3.Connection, list[Pair]]:
    pairs: list[Pair] = path.pairs_for(maps.load(name), name)
    with release.using(library):
        old = opened(name, pairs)
    # Ours runs before and after, so that a machine that grows busier or quieter favours neither.
    with contextlib.closing(opened(name, pairs)) as first:
        seconds_before, _ = prepare(first)
    old_seconds, old_size = prepare(old)
    new = opened(name, pairs)
    seconds_after, size = prepare(new)
    seconds = (seconds_before + seconds_after) / 2
    is_coast = name != "aurora"
    report_gain(f"preparing {name}", seconds, release.COMMIT, old_seconds, 2 if is_coast else None)
    report(
        f"the memory that it adds, {name}",
        f"{digits(size / 1e6)} MB",
        f"{release.COMMIT} {digits(old_size / 1e6)} MB",
        size / old_size,
        at_most=1.5 if is_coast else None,
    )
    ours, theirs = in_turns(new, old, 7)
    report_gain(f"a prepared distance, {name}", ours, release.COMMIT, theirs, GAIN[name])
    return new, pairs


def run(name: str) -> None:
    db, pairs = against_release(name, release.build_release())
    if name == "archipelago":
        time_edits(name, db, pairs)
