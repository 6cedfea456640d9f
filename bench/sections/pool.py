"""A pool of connections"""

import contextlib
import math
import random
import shutil
import sqlite3
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import families
import maps
from families import Quad
from measure import (
    Rows,
    agree,
    digits,
    duration,
    memory_used,
    report,
    report_cost,
    report_gain,
    require,
    settings,
    stat,
    timed,
    value,
)
from sections import opening, path

CASES = ["norway", "archipelago"]
RAYS, RAY_PASSES, DISTANCE_PASSES, EDITS = 20000, 50, 25, 20


def second_connection(file: Path) -> None:
    """Both count from before the connection is opened."""

    def first_ray(pool: contextlib.ExitStack) -> tuple[float, int, Rows]:
        before, start = memory_used(), time.perf_counter()
        answer = timed(pool.enter_context(contextlib.closing(maps.connect(file))), opening.RAY)[1]
        return time.perf_counter() - start, memory_used() - before, answer

    with contextlib.ExitStack() as pool:
        first, second = first_ray(pool), min(first_ray(pool) for _ in range(3))
    require(first[2] == second[2], "a second connection's ray differs")
    report(
        "a second connection's first ray, norway",
        duration(second[0]),
        f"the first's {duration(first[0])}",
        100 * second[0] / first[0],
        "%",
        at_most=1,
    )
    report(
        "the memory that it adds, norway",
        f"{digits(second[1] / 1e3)} kB",
        f"the first's {digits(first[1] / 1e6)} MB",
        100 * second[1] / first[1],
        "%",
        at_most=2,
    )


def run_threads(files: list[Path], records: list[Quad], call: str, passes: int) -> tuple[float, float, float]:
    """A thread for each file makes the call for every record, once to fill its caches and then so many times.
    Seconds a query for all together, the processor's seconds a query, and the sum of one pass's answers."""
    count = len(files)
    together = threading.Barrier(count)

    def work(file: Path) -> tuple[float, float, float, float]:
        with contextlib.closing(maps.connect(file)) as db:
            maps.fill(db, "a, b, c, d", records)
            value(db, f"SELECT total({call}) FROM q")
            together.wait(60)
            start, processor = time.perf_counter(), time.thread_time()
            totals = [value(db, f"SELECT total({call}) FROM q") for _ in range(passes)]
            return start, time.perf_counter(), time.thread_time() - processor, totals[-1]

    with ThreadPoolExecutor(count) as threads:
        starts, ends, processor, totals = zip(*threads.map(work, files))
    require(math.isclose(min(totals), max(totals)), "two threads' answers differ")
    queries = count * passes * len(records)
    return (max(ends) - min(starts)) / queries, sum(processor) / queries, totals[0]


def two_threads(
    file: Path, what: str, records: list[Quad], call: str, passes: int, copy: Path | None = None
) -> None:
    """With a copy of the file, two threads that share nothing show what the machine allows."""
    kinds = [[file], [file, file]] + ([[file, copy]] if copy else [])
    runs = [[run_threads(files, records, call, passes) for files in kinds] for _ in range(3)]
    one, two, *apart = ([min(figures) for figures in zip(*results)] for results in zip(*runs))
    require(math.isclose(one[2], two[2]), "two threads' answers differ from one's")
    report(
        f"{what} on two threads, archipelago",
        duration(two[0]),
        f"on one {duration(one[0])}",
        one[0] / two[0],
        "× faster",
        at_least=1.8,
    )
    report_cost("the processor's time for each", two[1], "on one", one[1])
    for unshared in apart:
        report_gain("the same with a map for each thread", unshared[0], "on one", one[0])


def edits_and_distances(
    writer: sqlite3.Connection,
    reader: sqlite3.Connection,
    pairs: list[Quad],
    expected: list[float],
    pinner: sqlite3.Connection | None = None,
) -> float:
    """Before each distance an island appears or vanishes, too small to change it. The median seconds for
    both."""
    spots, times, lengths = maps.free_points(reader, "archipelago", EDITS, seed=3), [], []
    for i, pair in enumerate(pairs[:EDITS]):
        pinning = pinner and pinner.execute(
            "SELECT ray_distance('m', 0, column1, 1, 0) FROM (VALUES (1), (2))"
        )
        edit = (
            ("DELETE FROM m WHERE id = -1",)
            if i % 2
            else ("INSERT INTO m(id, geom) VALUES (-1, ?)", families.island(*spots[i], 1e-4))
        )
        editing = timed(writer, *edit)[0]
        asking, [(length,)] = timed(reader, path.DISTANCE, *pair)
        times.append(editing + asking)
        lengths.append(length)
        if pinning:
            pinning.close()
    agree("the distances before the edits", lengths, expected, path.TOLERANCE)
    return statistics.median(times)


def prepared_pool(file: Path, db: sqlite3.Connection) -> None:
    db.execute("PRAGMA journal_mode = wal")
    db.execute("PRAGMA synchronous = off")
    pairs = path.pairs_for(db, "archipelago")
    value(db, opening.RAY)  # so that no distance pays for the build
    unprepared, results = zip(*(timed(db, path.DISTANCE, *pair) for pair in pairs[:EDITS]))
    expected = [length for [(length,)] in results]
    value(db, "SELECT geodesic_prepare('m')")

    rng = random.Random(1)
    rays: list[Quad] = [
        point + families.polar(1, rng.random()) for point in maps.free_points(db, "archipelago", RAYS)
    ]
    copy = Path(shutil.copy(file, file.with_name("pool-copy.db")))
    two_threads(file, "a ray", rays, "ray_distance('m', a, b, c, d)", RAY_PASSES, copy)
    copy.unlink()
    two_threads(file, "a prepared distance", pairs, "geodesic_distance('m', a, b, c, d)", DISTANCE_PASSES)

    label, bare = "an unprepared distance", statistics.mean(unprepared)
    report_cost(
        "an edit and a distance, alone, archipelago",
        edits_and_distances(db, db, pairs, expected),
        label,
        bare,
    )
    with contextlib.closing(maps.connect(file)) as reader, contextlib.closing(maps.connect(file)) as third:
        value(third, opening.RAY)
        report_cost(
            "the same by two connections of an idle pool",
            edits_and_distances(db, reader, pairs, expected),
            label,
            bare,
            3,
        )
        report_cost(
            "the same while a third is in a statement",
            edits_and_distances(db, reader, pairs, expected, third),
            label,
            bare,
        )
        require(
            sum(stat(each, "builds") for each in (db, reader, third)) == 1, "the pool has built the map again"
        )


def run(name: str) -> None:
    file = settings.output / "pool.db"
    with contextlib.closing(maps.load(name, "autoprepare=0", file)) as db:
        if name == "norway":
            second_connection(file)
        else:
            prepared_pool(file, db)
    file.unlink()
