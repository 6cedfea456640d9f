"""Saved maps"""

import math
from pathlib import Path

import maps
from families import Quad
from measure import agree, digits, duration, report, report_cost, require, settings, stat, timed, value
from sections import opening, path

CASES = ["archipelago", "norway"]
RUNS = 3


def first_distance(file: Path, pairs: list[Quad]) -> tuple[float, list[float], int]:
    """The seconds for a new connection's first distance; all the distances; and the bytes it holds."""
    db = maps.connect(file)
    seconds = timed(db, path.DISTANCE, *pairs[0])[0]
    held = stat(db, "bytes")
    lengths = [value(db, path.DISTANCE, *pair) for pair in pairs]
    db.close()
    return seconds, lengths, held


def run(name: str) -> None:
    file = settings.output / "saved.db"
    db = maps.load(name, "autoprepare=0", file)
    # The farthest apart come first, since a straight path loads nothing.
    pairs = sorted(path.pairs_for(db, name)[:20], key=lambda pair: -math.dist(pair[:2], pair[2:]))
    expected = [value(db, path.DISTANCE, *pair) for pair in pairs]
    plain_size, plain_bytes = file.stat().st_size, stat(db, "bytes")
    preparing = timed(db, "SELECT geodesic_prepare('m')")[0]
    saving = timed(db, "INSERT INTO m(m) VALUES ('save')")[0]
    prepared_bytes = stat(db, "bytes")
    db.close()

    opened = min(opening.first_query(file).seconds for _ in range(RUNS))
    seconds, lengths, held = min(first_distance(file, pairs) for _ in range(RUNS))
    agree("the distances before saving", lengths, expected, 1e-6)
    require(held > (plain_bytes + prepared_bytes) / 2, "the first distance has loaded nothing")
    report_cost(
        f"a new process's first prepared distance, saved {name}",
        seconds,
        "a plain opening",
        opened,
        3 if name == "norway" else None,
    )
    report(f"saving what is prepared, {name}", duration(saving), f"preparing {duration(preparing)}")
    report(
        f"what saving adds to the file, {name}",
        f"{digits((file.stat().st_size - plain_size) / 1e6)} MB",
        f"to memory {digits((prepared_bytes - plain_bytes) / 1e6)} MB",
    )
    file.unlink()
