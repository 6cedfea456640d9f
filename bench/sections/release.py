"""Against the first release"""

import contextlib
import shutil
import statistics
import subprocess
from collections.abc import Iterator
from pathlib import Path

import families
import maps
from measure import Unavailable, best_of_three, report_cost, report_gain, require, settings, stat
from sections import edit, partition

CASES = ["convex", "island", "bsp"]
COMMIT = "c32cb29"
ROOT = Path(__file__).resolve().parents[2]


def build_release() -> Path:
    """Builds it from the checkout's history, once, with configure's defaults."""
    folder: Path = settings.output / COMMIT
    library = folder / "geodesic.so"
    if library.exists():
        return library.resolve()
    try:
        archive = subprocess.run(
            ["git", "-C", ROOT, "archive", COMMIT], capture_output=True, check=True
        ).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise Unavailable(f"it needs a git checkout whose history has {COMMIT}") from error
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with open(folder / "build.log", "w") as log:
        built = subprocess.run(
            "tar -x && autoreconf --install && ./configure && MAKEFLAGS= make -j2 geodesic.so",
            shell=True,
            cwd=folder,
            input=archive,
            stdout=log,
            stderr=log,
        )
    if built.returncode != 0:
        raise Unavailable(f"{COMMIT} did not build: see {folder / 'build.log'}")
    return library.resolve()


@contextlib.contextmanager
def using(library: Path) -> Iterator[None]:
    """Connections made within the block load this library."""
    ours, settings.extension = settings.extension, library
    try:
        yield
    finally:
        settings.extension = ours


def island(release: Path) -> None:
    """The two take turns, so that a busy moment slows both."""
    with using(release):
        old = maps.load(edit.NAME)
    new = maps.load(edit.NAME)
    for db in old, new:
        stat(db, "edges")
        db.execute("BEGIN")
    spots = maps.free_points(new, edit.NAME, 2000)
    turns = [
        [edit.time_islands(db, spots[first : first + 100])[0] for db in (new, old)]
        for first in range(0, 2000, 100)
    ]
    ours, theirs = (statistics.mean(times) for times in zip(*turns))
    report_gain("an island inserted, then a ray, norway", ours, COMMIT, theirs, 2)


def bsp(release: Path) -> None:
    rows = families.sticks(partition.MANY)
    with using(release):
        old = partition.built(rows)
    new = partition.built(rows)
    cuts = "SELECT * FROM geodesic_bsp('m', 1)"
    require(
        new.execute(cuts).fetchall() == old.execute(cuts).fetchall(), f"the cuts are not those of {COMMIT}"
    )
    ours, theirs = best_of_three(lambda: [partition.time_bsp(db)[0] for db in (new, old)])
    report_cost(f"auto-partition of {partition.MANY:,} sticks", ours, COMMIT, theirs, 1.25)


def run(case: str) -> None:
    release = build_release()
    if case == "convex":
        with using(release):
            theirs = partition.time_convex(partition.MANY)
        report_gain(
            f"convex partition of {partition.MANY:,} sticks",
            partition.time_convex(partition.MANY),
            COMMIT,
            theirs,
            2,
        )
    else:
        {"island": island, "bsp": bsp}[case](release)
