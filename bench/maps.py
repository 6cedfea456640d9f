"""The real maps, and connections that hold them."""

import functools
import gzip
import json
import os
import random
import re
import sqlite3
from collections.abc import Iterable, Sequence
from pathlib import Path

import families
from families import Point
from measure import Unavailable, settings

FREE = {
    "britain": "inside",
    "archipelago": "outside",
    "norway": "outside",
    "aurora": "inside",
    "counties": "all",
    "spiral": "inside",
    "world": "outside",
    "world-high": "outside",
}
# West, east, south, north, and whether only the largest polygon is kept.
COASTS = {
    "britain": (-7, 2.2, 49.7, 59, True),
    "archipelago": (19, 23.5, 59.6, 61, False),
    "norway": (4, 32, 57.5, 71.5, False),
}
POINT = re.compile(r"(-?[\d.]+) (-?[\d.]+)")


def data_file(name: str) -> Path | None:
    """A file of $GEODESIC_DATA, or None."""
    folder = os.environ.get("GEODESIC_DATA")
    return Path(folder, name) if folder and Path(folder, name).exists() else None


def make_rows(name: str) -> list[str]:
    if name == "spiral":
        return families.spiral(51200)
    if published := data_file(f"{name}.tsv.gz"):
        with gzip.open(published, "rt") as lines:
            return [line.rstrip("\n").split("\t")[1] for line in lines]
    if name not in COASTS:
        raise Unavailable(f"GEODESIC_DATA has no {name}.tsv.gz")
    try:
        import coast

        return list(coast.land(*COASTS[name]))
    except (ImportError, FileNotFoundError) as missing:
        raise Unavailable(
            "set GEODESIC_DATA, or install gmt, gmt-gshhg-full, python3-shapely and python3-pyproj "
            f"({missing})"
        ) from missing


def path(name: str) -> Path:
    """The map as a file of 'id<TAB>WKT' lines, made on first use."""
    file: Path = settings.output / f"{name}.tsv"
    if not file.exists():
        file.write_text("".join(f"{i}\t{wkt}\n" for i, wkt in enumerate(make_rows(name), 1)))
    return file


@functools.cache
def rows(name: str) -> list[str]:
    return [line.split("\t")[1] for line in path(name).read_text().splitlines()]


@functools.cache
def bounds(name: str) -> tuple[float, float, float, float]:
    xs, ys = zip(*((float(x), float(y)) for wkt in rows(name) for x, y in POINT.findall(wkt)))
    return min(xs), min(ys), max(xs), max(ys)


def connect(file: str | Path = ":memory:", library: str | None = None) -> sqlite3.Connection:
    db = sqlite3.connect(file, isolation_level=None)
    db.execute("PRAGMA temp_store = MEMORY")
    db.enable_load_extension(True)
    db.load_extension(library or str(settings.extension))
    return db


def indexed_by_spatialite(name: str, geometry: str) -> sqlite3.Connection:
    """A connection to SpatiaLite alone, with an expression of each row in `areas` and an R-tree `boxes`."""
    try:
        db = connect(library="mod_spatialite")
    except sqlite3.OperationalError as missing:
        raise Unavailable("install libsqlite3-mod-spatialite") from missing
    db.execute("CREATE TABLE areas(id INTEGER PRIMARY KEY, geom)")
    db.executemany(f"INSERT INTO areas(geom) VALUES ({geometry})", zip(rows(name)))
    db.execute("CREATE VIRTUAL TABLE boxes USING rtree(id, x1, x2, y1, y2)")
    db.execute(
        "INSERT INTO boxes SELECT id, MbrMinX(geom), MbrMaxX(geom), MbrMinY(geom), MbrMaxY(geom) FROM areas"
    )
    return db


def create(geometries: Iterable[str], options: str, file: str | Path = ":memory:") -> sqlite3.Connection:
    """A connection with these rows in the map `m`. Nothing is built until its first query."""
    if file != ":memory:":
        Path(file).unlink(missing_ok=True)
    db = connect(file)
    db.execute(f"CREATE VIRTUAL TABLE m USING geodesic({options})")
    db.execute("BEGIN")
    db.executemany("INSERT INTO m(geom) VALUES (?)", zip(geometries))
    db.execute("COMMIT")
    return db


def load(name: str, options: str = "", file: str | Path = ":memory:") -> sqlite3.Connection:
    return create(rows(name), f"free={FREE[name]}{options and ','}{options}", file)


def free_points(db: sqlite3.Connection, name: str, count: int, seed: int = 1) -> list[Point]:
    """Uniform random points of the free space within the map's bounding box, kept between runs."""
    file = settings.output / f"{name}-{count}-{seed}.json"
    if file.exists():
        return [(x, y) for x, y in json.loads(file.read_text())]
    rng = random.Random(seed)
    west, south, east, north = bounds(name)
    points: list[Point] = []
    while len(points) < count:
        point = round(rng.uniform(west, east), 4), round(rng.uniform(south, north), 4)
        if db.execute("SELECT free FROM geodesic_locate('m', ?, ?)", point).fetchone()[0]:
            points.append(point)
    file.write_text(json.dumps(points))
    return points


def fill(db: sqlite3.Connection, columns: str, records: Sequence[Sequence[float]], table: str = "q") -> None:
    """Replaces a table of queries, whose columns are numbers."""
    db.execute(f"DROP TABLE IF EXISTS temp.{table}")
    db.execute(f"CREATE TEMP TABLE {table}({columns})")
    db.execute("SAVEPOINT fill")
    db.executemany(f"INSERT INTO {table} VALUES ({','.join('?' * len(records[0]))})", records)
    db.execute("RELEASE fill")
