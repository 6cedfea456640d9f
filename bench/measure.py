"""Clocks, memory, and the rows that a run reports."""

import contextlib
import ctypes
import ctypes.util
import math
import sqlite3
import threading
import time
import types
from collections.abc import Callable, Iterator, Sequence
from typing import Any

# What a statement returns, and its SQL followed by its parameters.
Rows = list[tuple[Any, ...]]
Statement = tuple[Any, ...]
# Seconds at each power of two of the edges.
Curve = list[tuple[int, float]]
# One case, as results.json keeps it.
Result = dict[str, Any]

# `extension` and `output` are set from the command line. Sections add to `rows` and `curves`.
settings = types.SimpleNamespace(extension=None, output=None)
rows: list[list[str]] = []
curves: dict[str, Curve] = {}
# Seconds after which `patiently` gives up, so that a lost bound cannot hold up the run.
PATIENCE = 15


class Unavailable(Exception):
    """A map or a peer is not on this machine. The message says how to get it."""


class Disagreement(Exception):
    """An answer differs from its reference, so its time means nothing."""


def require(condition: object, what: str) -> None:
    if not condition:
        raise Disagreement(what)


def agree(
    what: str,
    ours: Sequence[float | None],
    theirs: Sequence[float | None],
    tolerance: float,
    share: float = 1.0,
) -> None:
    """At least `share` of the answers are within the tolerance. None is no answer."""
    wrong = [
        (i, a, b)
        for i, (a, b) in enumerate(zip(ours, theirs, strict=True))
        if (a is None) != (b is None) or a is not None and b is not None and abs(a - b) > tolerance
    ]
    require(
        len(wrong) <= (1 - share) * len(ours),
        f"{what}: {len(wrong)} of {len(ours)} answers differ; (query, ours, theirs): {wrong[:3]}",
    )


def value(db: sqlite3.Connection, sql: str, *parameters: object) -> Any:
    return db.execute(sql, parameters).fetchone()[0]


def stat(db: sqlite3.Connection, key: str) -> int:
    return int(value(db, "SELECT geodesic_stats('m') ->> ?", key))


def timed(db: sqlite3.Connection, sql: str, *parameters: object) -> tuple[float, Rows]:
    """The seconds that a statement takes, and its rows."""
    start = time.perf_counter()
    result = db.execute(sql, parameters).fetchall()
    return time.perf_counter() - start, result


def answers(db: sqlite3.Connection, call: str) -> list[Any]:
    return [answer for (answer,) in db.execute(f"SELECT {call} FROM q")]


def per_query(db: sqlite3.Connection, call: str, runs: int = 3) -> float:
    """Seconds a row of the table q, SQLite's own work included: the best of several runs."""
    count: int = value(db, "SELECT count(*) FROM q")
    return min(timed(db, f"SELECT total({call}) FROM q")[0] for _ in range(runs)) / count


def best_of_three(run: Callable[[], Sequence[float]]) -> list[float]:
    """The least of each time that a run returns."""
    return [min(times) for times in zip(run(), run(), run())]


def edit_and_query(db: sqlite3.Connection, edit: Statement, query: Statement) -> tuple[float, Any]:
    """Each is (sql, parameters...). The seconds for both, as only the query brings the map up to date, and
    its answer."""
    start = time.perf_counter()
    db.execute(edit[0], edit[1:])
    answer = db.execute(query[0], query[1:]).fetchone()[0]
    return time.perf_counter() - start, answer


@contextlib.contextmanager
def interrupt_after(db: sqlite3.Connection, seconds: float) -> Iterator[types.SimpleNamespace]:
    """Stops what the block runs. Yields an object whose `latency` is then the time from request to return, or
    None."""
    outcome = types.SimpleNamespace(asked=None, latency=None, stopped=False)

    def interrupt() -> None:
        outcome.asked = time.perf_counter()
        db.interrupt()

    timer = threading.Timer(seconds, interrupt)
    timer.start()
    try:
        yield outcome
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_INTERRUPT:
            raise
        outcome.stopped = True
    finally:
        if outcome.asked:
            outcome.latency = time.perf_counter() - outcome.asked
        timer.cancel()
        timer.join()


def patiently(db: sqlite3.Connection, sql: str, *parameters: float) -> tuple[float, Rows | None]:
    """As `timed`, or infinity and None if it takes too long."""
    with interrupt_after(db, PATIENCE):
        return timed(db, sql, *parameters)
    return math.inf, None


def sample_queries(db: sqlite3.Connection, call: str, budget: float = 0.2) -> tuple[float, list[Any]]:
    """Seconds a row of the table q, and the answers, for as many of its first rows as fit the budget: the
    best of three runs, after one query that builds what it needs."""

    def first(count: int) -> tuple[float, Rows]:
        return timed(db, f"SELECT {call} FROM q LIMIT ?", count)

    first(1)
    count = max(3, int(3 * budget / first(3)[0]))
    seconds = min(
        timed(db, f"SELECT count({call}) FROM (SELECT * FROM q LIMIT ?)", count)[0] for _ in range(3)
    )
    results = [answer for (answer,) in first(count)[1]]
    return seconds / len(results), results


# The same library that Python's sqlite3 module has loaded.
library = ctypes.CDLL(ctypes.util.find_library("sqlite3"))
memory_used, memory_highwater = library.sqlite3_memory_used, library.sqlite3_memory_highwater
memory_used.restype = memory_highwater.restype = ctypes.c_int64


def rounded(number: float) -> float:
    """Three significant digits."""
    return float(f"{number:.3g}")


def digits(number: float) -> str:
    return f"{rounded(number):,.0f}" if rounded(number) >= 100 else f"{number:.3g}"


def duration(seconds: float) -> str:
    if math.isinf(seconds):
        return f"over {PATIENCE} s"
    for unit, size in ("s", 1), ("ms", 1e-3), ("µs", 1e-6):
        if rounded(seconds) >= size:
            return f"{digits(seconds / size)} {unit}"
    return f"{digits(seconds / 1e-9)} ns"


def report(
    work: str,
    ours: str,
    against: str = "",
    figure: float = math.nan,
    unit: str = "×",
    at_most: float | None = None,
    at_least: float | None = None,
) -> None:
    """Records and prints one row. `ours` and `against` are text; the figure, as printed, is held to the
    target."""
    target = verdict = ""
    if at_most is not None:
        target, verdict = f"≤ {digits(at_most)}{unit}", "met" if rounded(figure) <= at_most else "missed"
    if at_least is not None:
        target, verdict = f"≥ {digits(at_least)}{unit}", "met" if rounded(figure) >= at_least else "missed"
    row = [work, ours, against, digits(figure) + unit if math.isfinite(figure) else "", target, verdict]
    rows.append(row)
    print("{:54} {:>11}  {:29} {:>15} {:>17} {}".format(*row).rstrip(), flush=True)


def report_cost(work: str, ours: float, label: str, theirs: float, at_most: float | None = None) -> None:
    """A row whose figure is our time over another."""
    report(
        work,
        duration(ours),
        f"{label} {duration(theirs)}",
        ours / theirs if math.isfinite(theirs) else math.nan,
        at_most=at_most,
    )


def report_gain(work: str, ours: float, label: str, theirs: float, at_least: float | None = None) -> None:
    """A row whose figure is another time over ours."""
    report(work, duration(ours), f"{label} {duration(theirs)}", theirs / ours, "× faster", at_least=at_least)
