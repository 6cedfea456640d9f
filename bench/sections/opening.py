"""Opening a map"""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import maps
import peer
from measure import (
    Rows,
    digits,
    duration,
    memory_highwater,
    memory_used,
    report,
    report_cost,
    require,
    settings,
    stat,
    timed,
)

CASES = ["norway", "tiled"]
RAY = "SELECT ray_distance('m', 0, 1000000, 1, 0)"


class Opening(NamedTuple):
    seconds: float
    edges: int
    held: int
    peak: int
    answer: Rows


def first_query(file: Path, ray: str = RAY) -> Opening:
    """A new connection reads the rows, builds the map and shoots a ray."""
    db = maps.connect(file)
    before = memory_used()
    memory_highwater(1)
    seconds, answer = timed(db, ray)
    held, peak = memory_used() - before, memory_highwater(0) - before
    opening = Opening(seconds, stat(db, "edges"), held, peak, answer)
    db.close()
    return opening


def measure_opening(geometries: Iterable[str], runs: int, options: str = "", ray: str = RAY) -> Opening:
    file = settings.output / "opening.db"
    maps.create(geometries, f"free=outside{options and ','}{options}", file).close()
    best = min(first_query(file, ray) for _ in range(runs))
    file.unlink()
    return best


def tiles(name: str, columns: int, lines: int, pitch: float = 2e6) -> Iterator[str]:
    """Copies of a map side by side."""
    for wkt in maps.rows(name):
        points = [(float(x), float(y)) for x, y in maps.POINT.findall(wkt)]
        for dx, dy in ((i * pitch, j * pitch) for i in range(columns) for j in range(lines)):
            yield f"POLYGON(({','.join(['%.2f %.2f' % (x + dx, y + dy) for x, y in points])}))"


def run(case: str) -> None:
    one = measure_opening(maps.rows("norway"), 3)
    if case == "norway":
        report_cost(
            f"the first query, norway ({digits(one.edges)} edges)",
            one.seconds,
            "Embree's build",
            peer.embree_build("norway"),
            2.5,
        )
        for what, size, limit in ("memory held", one.held, 400), ("peak memory", one.peak, 800):
            report(
                f"{what}, norway",
                f"{digits(size / 1e6)} MB",
                "",
                size / one.edges,
                " B an edge",
                at_most=limit,
            )
        return

    ten = measure_opening(tiles("norway", 5, 2), 2)
    require(ten.edges == 10 * one.edges and ten.answer == one.answer, "ten copies differ from one")
    n_log_n = round(10 * math.log(ten.edges) / math.log(one.edges), 1)
    report(
        f"the first query, ten norways ({digits(ten.edges)} edges)",
        duration(ten.seconds),
        f"one {duration(one.seconds)}",
        ten.seconds / one.seconds,
        at_most=n_log_n,
    )
    for what, large, small in ("memory held", ten.held, one.held), ("peak memory", ten.peak, one.peak):
        report(
            f"{what}, ten norways",
            f"{digits(large / 1e6)} MB",
            f"one {digits(small / 1e6)} MB",
            large / small,
            at_most=10,
        )
