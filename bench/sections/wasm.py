"""WebAssembly"""

import gzip
import json
import math
import os
import random
import re
import sqlite3
import subprocess
from pathlib import Path

import maps
from measure import Unavailable, digits, duration, report, report_cost, require, settings, timed
from sections import ray

CASES = ["page", "archipelago"]
ROOT = Path(__file__).resolve().parents[2]
RUNS = 4
RAYS = 50000
ROUTES = 40


def built(product: str) -> Path:
    """The folder of a file that make has brought up to date, beside the extension."""
    build: Path = settings.extension.parent
    if subprocess.run(["make", "-q", "-C", build, product], capture_output=True).returncode:
        raise Unavailable("run `make site` first")
    return (build / product).parent


def run_natively(file: Path, statements: list[str]) -> list[tuple[float, float]]:
    db = maps.connect(str(file))
    results = [timed(db, sql) for sql in statements]
    db.close()
    return [(seconds, rows[0][0]) for seconds, rows in results]


def compare(name: str, db: sqlite3.Connection, file: Path, rays: list[tuple[float, ...]]) -> None:
    """`db` has the map in `file`, and is closed so that no connection shares its index."""
    db.execute("CREATE TABLE q(x, y, dx, dy)")
    db.execute("BEGIN")
    db.executemany("INSERT INTO q VALUES (?, ?, ?, ?)", rays)
    db.execute("COMMIT")
    db.close()
    works = {
        "the first query": (f"SELECT total({ray.CALL}) FROM q WHERE rowid = 1", 1),
        "a ray from scattered origins": (f"SELECT total({ray.CALL}) FROM q", len(rays)),
        "a route, nothing prepared": (
            "SELECT total(geodesic_distance('m', a.x, a.y, b.x, b.y)) FROM q a, q b "
            f"WHERE a.rowid <= {ROUTES} AND b.rowid = a.rowid + {ROUTES}",
            ROUTES,
        ),
    }
    statements = [sql for sql, _ in works.values()]
    native = [run_natively(file, statements) for _ in range(RUNS)]
    folder = built("wasm/sqlite3.wasm")
    lines = subprocess.check_output(["node", ROOT / "bench/wasm.mjs", folder, file, str(RUNS), *statements])
    wasm = [json.loads(line) for line in lines.splitlines()]
    for i, (work, (_, count)) in enumerate(works.items()):
        (ours, total), (theirs, expected) = min(run[i] for run in wasm), min(run[i] for run in native)
        require(math.isclose(total, expected, rel_tol=1e-9), f"{work}: {total} in wasm, {expected} natively")
        report_cost(f"wasm: {work}, {name}", ours / count, "native", theirs / count, 2.5)


def page(file: Path) -> None:
    """The download, the playground, and its map."""
    folder, site = built("wasm/sqlite3.wasm"), built("site/index.html")
    size = sum(
        len(gzip.compress(part.read_bytes())) for part in [*folder.glob("*.mjs"), *folder.glob("*.wasm")]
    )
    report(
        "SQLite, its API and the extension, gzipped",
        f"{digits(size / 1e3)} KB",
        "",
        size / 1e3,
        " KB",
        at_most=700,
    )
    seconds = subprocess.check_output(
        ["node", ROOT / "playground/test/first-route.js"], env={**os.environ, "GEODESIC_SITE": str(site)}
    )
    report("from loading the playground to its first route", duration(float(seconds)))

    rows = re.findall('"(.*)"', (ROOT / "sql/data/world-land.csv").read_text())
    db = maps.create(rows, "surface=sphere, free=outside, autoprepare=0", file)
    rng = random.Random(1)
    points = [(rng.uniform(-180, 180), math.degrees(math.asin(rng.uniform(-1, 1)))) for _ in range(RAYS)]
    at_sea = [p for p in points if db.execute("SELECT free FROM geodesic_locate('m', ?, ?)", p).fetchone()[0]]
    compare(
        "the playground's world", db, file, [(*point, rng.gauss(0, 1), rng.gauss(0, 1)) for point in at_sea]
    )


def run(case: str) -> None:
    file = settings.output / "wasm.db"
    if case == "page":
        page(file)
    else:
        db = maps.load(case, "autoprepare=0", file)
        compare(case, db, file, ray.scattered(db, case, RAYS))
    file.unlink()
