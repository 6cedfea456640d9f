"""Matrices"""

import csv
import random
import sqlite3

import maps
from families import Point, Quad
from measure import agree, digits, memory_highwater, memory_used, report, report_cost, stat, timed
from sections import release

CASES = ["archipelago", "norway", "world"]
PORTS = release.ROOT / "sql/data/world-ports.csv"
WORLD = "surface=sphere, edges=arcs, snap=50000"


def add_sites(db: sqlite3.Connection, table: str, points: list[Point]) -> None:
    db.execute(f"CREATE VIRTUAL TABLE {table} USING geodesic_sites(map=m)")
    db.executemany(
        f"INSERT INTO {table}(id, x, y) VALUES (?, ?, ?)", [(i, *point) for i, point in enumerate(points)]
    )


def time_searches(db: sqlite3.Connection, pairs: list[Quad]) -> tuple[float, list[float | None]]:
    stat(db, "edges")
    maps.fill(db, "x1, y1, x2, y2", pairs)
    seconds, lengths = timed(db, "SELECT geodesic_distance('m', x1, y1, x2, y2) FROM q")
    return seconds / len(pairs), [length for (length,) in lengths]


def run(name: str) -> None:
    options = WORLD if name == "world" else ""
    db = maps.load(name, options)
    stat(db, "edges")
    if name == "world":
        with open(PORTS, encoding="utf-8") as lines:
            sources = targets = [(float(row[2]), float(row[3])) for row in list(csv.reader(lines))[1:]]
        plain = maps.load(name, options + ", autoprepare=0")
    else:
        sources, targets = (maps.free_points(db, name, 1000, seed) for seed in (6, 7))
        with release.using(release.build_release()):
            plain = maps.load(name, "autoprepare=0")
    rng, count = random.Random(1), 10 if name == "norway" else 50
    sample = list(zip(sorted(rng.sample(range(len(sources)), count)), rng.sample(range(len(targets)), count)))
    search, expected = time_searches(plain, [sources[i] + targets[j] for i, j in sample])
    plain.close()

    add_sites(db, "sources", sources)
    add_sites(db, "targets", targets)
    before = memory_used()
    memory_highwater(1)
    # SQLite tests this condition itself, on every row.
    wanted = ",".join(str(i * len(targets) + j) for i, j in sample)
    seconds, rows = timed(
        db,
        f"SELECT source, distance FROM geodesic_matrix('sources', 'targets') "
        f"WHERE source * {len(targets)} + target IN ({wanted})",
    )
    agree("single distances", [distance for _, distance in sorted(rows)], expected, 1e-4)
    work = (
        f"a matrix of {len(sources):,} by {len(targets):,}, {'the ports of the ' * (name == 'world')}{name}"
    )
    report_cost(work, seconds, "a search", search, 2500 if name == "archipelago" else None)
    peak = memory_highwater(0) - before
    report(f"memory that it takes at most, {name}", f"{digits(peak / 1e6)} MB")
