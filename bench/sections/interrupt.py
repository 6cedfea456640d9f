"""The longest wait after sqlite3_interrupt"""

import functools
import sqlite3
from collections.abc import Callable

import maps
from measure import duration, interrupt_after, report, require, timed, value
from sections import partition

RAY = "SELECT ray_distance('m', 900000, 1000000, 1, 0)"
# The longest that an operation is followed, and how many moments of that time are tried.
HORIZON, MOMENTS = 4, 5


def built(name: str) -> sqlite3.Connection:
    db = maps.load(name, "autoprepare=0")
    value(db, RAY)
    return db


# How to get a fresh connection, and the long statement.
OPERATIONS: dict[str, tuple[Callable[[], sqlite3.Connection], str]] = {
    "build": (lambda: maps.load("norway"), RAY),
    "search": (lambda: built("norway"), "SELECT geodesic_distance('m', 1832576, 544086, 558260, 1504066)"),
    "check": (lambda: built("norway"), "SELECT geodesic_check('m')"),
    "prepare": (lambda: built("archipelago"), "SELECT geodesic_prepare('m')"),
    "convex": (lambda: partition.sticks(10000), partition.CONVEX),
    "bsp": (lambda: partition.sticks(100000), "SELECT count(*) FROM geodesic_bsp('m')"),
}
# These change nothing, so one connection serves every attempt.
REPEATABLE = {"search", "check", "bsp"}
CASES = list(OPERATIONS)


def run(case: str) -> None:
    fresh, sql = OPERATIONS[case]
    if case in REPEATABLE:
        fresh = functools.cache(fresh)
    expected = value(fresh(), RAY)
    db, length = fresh(), float(HORIZON)
    with interrupt_after(db, HORIZON):
        length, _ = timed(db, sql)
    waits = []
    for moment in range(MOMENTS):
        db = fresh()
        with interrupt_after(db, length * (moment + 0.5) / MOMENTS) as outcome:
            timed(db, sql)
        if outcome.latency is not None:
            waits.append(outcome.latency)
        require(
            not outcome.stopped or value(db, RAY) == expected, "the map answers otherwise after an interrupt"
        )
    longest = max(waits, default=length)  # too quick to be caught: no wait can outlast it
    report(
        f"stopping: {case}",
        duration(longest),
        f"it runs for {'over ' * (length == HORIZON)}{duration(length)}",
        longest * 1000,
        " ms",
        at_most=100,
    )
