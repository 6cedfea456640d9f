"""Under a host's time limit"""

import contextlib
import sqlite3
import time
from pathlib import Path

import maps
from measure import Rows, agree, duration, report, require, settings, timed
from sections.opening import RAY
from sections.path import DISTANCE

CASES = ["archipelago", "norway"]
LIMIT, ROUTES = 1, 2500
# Past these counts a connection is taken to be stuck.
MOST_FAILURES, MOST_REQUESTS = 10, 20


def request(db: sqlite3.Connection, limit: float, sql: str, *parameters: float) -> tuple[float, Rows | None]:
    """Runs a statement as Datasette does. The seconds that it took, and its rows, or None if it was
    stopped."""
    start = time.perf_counter()
    db.set_progress_handler(lambda: time.perf_counter() - start > limit, 1000)
    try:
        rows = db.execute(sql, parameters).fetchall()
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_INTERRUPT:
            raise
        rows = None
    finally:
        db.set_progress_handler(None, 0)
    return time.perf_counter() - start, rows


def repeat_until_answered(
    db: sqlite3.Connection, work: str, limit: float, sql: str, expected: Rows, at_most: int | None = None
) -> None:
    spent = 0.0
    for count in range(1, MOST_REQUESTS + 1):
        seconds, rows = request(db, limit, sql)
        spent += seconds
        if rows is not None:
            require(rows == expected, f"{work}: {rows}, not {expected}")
            report(
                work, duration(spent), f"stopped every {duration(limit)}", count, " requests", at_most=at_most
            )
            return
    report(
        work,
        f"over {duration(spent)}",
        f"stopped every {duration(limit)}",
        float("inf"),
        " requests",
        at_most=at_most,
    )


def routes(name: str) -> None:
    """Enough random routes for the automatic preparing to start."""
    plain, db = maps.load(name, "autoprepare=0"), maps.load(name)
    points = maps.free_points(plain, name, 2 * ROUTES, seed=6)
    pairs = [a + b for a, b in zip(points[:ROUTES], points[ROUTES:])]
    timed(db, RAY)
    times, lengths = [], {}
    for pair in pairs:
        seconds, rows = request(db, LIMIT, DISTANCE, *pair)
        times.append(seconds)
        if rows is not None:
            lengths[pair] = rows[0][0]
        if len(times) - len(lengths) == MOST_FAILURES:
            break
    sample = list(lengths)[::25]
    agree(
        "a map that is never prepared",
        [lengths[pair] for pair in sample],
        [plain.execute(DISTANCE, pair).fetchone()[0] for pair in sample],
        1e-6,
    )
    report(
        f"{len(times):,} routes on a new connection, {name}",
        f"the slowest {duration(max(times))}",
        f"a limit of {duration(LIMIT)}",
        len(times) - len(lengths),
        " stopped",
        at_most=0,
    )
    repeat_until_answered(
        plain, f"geodesic_prepare, {name}", LIMIT, "SELECT geodesic_prepare('m')", [("ok",)]
    )


def first_ray(file: Path) -> tuple[float, Rows]:
    """The connection is closed, or the next would share its map."""
    with contextlib.closing(maps.connect(file)) as db:
        return timed(db, RAY)


def opening(name: str) -> None:
    file = settings.output / "limit.db"
    maps.load(name, file=file).close()
    build, expected = min(first_ray(file) for _ in range(2))
    repeat_until_answered(
        maps.connect(file),
        f"the first answer, with a third of the build's time, {name}",
        build / 3,
        RAY,
        expected,
        6,
    )
    file.unlink()


def run(case: str) -> None:
    (routes if case == "archipelago" else opening)(case)
