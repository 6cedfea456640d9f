"""Shortest paths"""

import sqlite3

import families
import maps
import peer
from families import Quad
from measure import (
    agree,
    duration,
    edit_and_query,
    interrupt_after,
    report,
    report_cost,
    report_gain,
    timed,
    value,
)

CASES = ["britain", "aurora", "archipelago", "norway"]
PAIRS = {"britain": 10000, "aurora": 2990, "archipelago": 200, "norway": 20}
PREPARED_GAIN = {"aurora": 8, "archipelago": 30}
BASELINE = "our baseline"
TOLERANCE = 2e-3
PREPARE_PATIENCE = 300
DISTANCE = "SELECT geodesic_distance('m', ?, ?, ?, ?)"


def pairs_for(db: sqlite3.Connection, name: str) -> list[Quad]:
    """The data set's own pairs if it has enough, else random ones."""
    count, file = PAIRS[name], maps.data_file(f"{name}.paths.tsv")
    published = (
        [tuple(map(float, line.split()[:4])) for line in file.read_text().splitlines()] if file else []
    )
    if len(published) >= count:
        return published[:count]
    points = maps.free_points(db, name, 2 * count)
    return [a + b for a, b in zip(points[:count], points[count:])]


def time_table(
    db: sqlite3.Connection, expected: list[float | None], runs: int, tolerance: float = TOLERANCE
) -> float:
    best = float("inf")
    for _ in range(runs):
        seconds, lengths = timed(db, "SELECT geodesic_distance('m', x1, y1, x2, y2) FROM q")
        agree("the path baseline", [length for (length,) in lengths], expected, tolerance)
        best = min(best, seconds)
    return best / len(expected)


def time_after_edits(
    db: sqlite3.Connection, name: str, pairs: list[Quad], expected: list[float | None]
) -> tuple[float, float]:
    """Before each query an island appears or vanishes, too small to change the length. The seconds for the
    edit, with a ray of no length that brings the map up to date, and those for the distance."""
    spots = maps.free_points(db, name, len(pairs), seed=3)
    editing, asking, lengths = 0.0, 0.0, []
    db.execute("BEGIN")
    for i, pair in enumerate(pairs):
        edit = (
            ("DELETE FROM m WHERE id = -1",)
            if i % 2
            else ("INSERT INTO m(id, geom) VALUES (-1, ?)", families.island(*spots[i], 1e-4))
        )
        editing += edit_and_query(db, edit, ("SELECT ray_distance('m', ?, ?, 1, 0, 0)", *spots[i]))[0]
        seconds, [(length,)] = timed(db, DISTANCE, *pair)
        asking += seconds
        lengths.append(length)
    db.execute("ROLLBACK")
    agree("the path baseline, after edits", lengths, expected, TOLERANCE)
    return editing / len(pairs), asking / len(pairs)


def time_one_to_many(db: sqlite3.Connection, name: str) -> float:
    sources, targets = maps.free_points(db, name, 5, seed=4), maps.free_points(db, name, 1000, seed=5)
    maps.fill(db, "x, y", sources, "sources")
    maps.fill(db, "x, y", targets, "targets")
    seconds, lengths = timed(
        db, "SELECT geodesic_distance('m', s.x, s.y, t.x, t.y) FROM sources s CROSS JOIN targets t"
    )
    sample = [s + t for s in sources for t in targets][::100]
    agree(
        "the path baseline, one to many",
        [length for (length,) in lengths[::100]],
        peer.run("paths", name, sample, maps.FREE[name]).answers,
        TOLERANCE,
    )
    return seconds / len(sources)


def run(name: str) -> None:
    db = maps.load(name, "autoprepare=0")
    value(db, "SELECT geodesic_locate('m', 0, 0)")
    pairs = pairs_for(db, name)
    maps.fill(db, "x1, y1, x2, y2", pairs)
    runs = 1 if name == "norway" else 2
    baseline = min(
        (peer.run("paths", name, pairs, maps.FREE[name]) for _ in range(runs)), key=lambda r: r.each
    )
    bare = time_table(db, baseline.answers, runs)
    if name == "britain":
        report_gain(f"a distance, {name}", bare, BASELINE, baseline.each, 3)
        return

    has_targets = name in PREPARED_GAIN
    report_gain(
        f"a distance, nothing prepared, {name}", bare, BASELINE, baseline.each, 1 if has_targets else None
    )
    if has_targets:
        editing, asking = time_after_edits(db, name, pairs, baseline.answers)
        report_gain(f"a distance straight after an edit, {name}", asking, BASELINE, baseline.each, 1)
        report_gain(
            f"the same with the edit's own time, {name}", editing + asking, BASELINE, baseline.each, 1
        )
    if name == "archipelago":
        report_cost(
            f"one source to 1,000 targets, {name}", time_one_to_many(db, name), "one distance", bare, 20
        )

    with interrupt_after(db, PREPARE_PATIENCE) as outcome:
        preparing, _ = timed(db, "SELECT geodesic_prepare('m')")
    if outcome.stopped:
        report(f"geodesic_prepare, {name}", f"over {duration(PREPARE_PATIENCE)}", "stopped")
        return
    report_cost(f"geodesic_prepare, {name}", preparing, "one search by our baseline", baseline.each, 5000)
    prepared = time_table(db, baseline.answers, runs)
    report(
        f"a distance, prepared, {name}",
        f"{duration(prepared)}, after {duration(preparing)} of preparing",
        f"{BASELINE} {duration(baseline.each)}",
        baseline.each / prepared,
        "× faster",
        at_least=PREPARED_GAIN.get(name),
    )
