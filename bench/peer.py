"""Builds and runs the programs in peers/."""

import os
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import maps
from measure import Unavailable, settings

SOURCES = Path(__file__).parent / "peers"
LIBRARIES = {
    "rays": ["-lembree3", "-lgeos_c"],
    "paths": ["-lgmp", "-lmpfr"],
    "locate": ["-lgeos_c"],
    "s2": ["-DNDEBUG", "-ls2"],
}
PACKAGES = {
    "rays": "g++, libembree-dev and libgeos-dev",
    "paths": "g++ and libcgal-dev",
    "locate": "g++ and libgeos-dev",
    "s2": "g++ and libs2-dev",
}


class Run(NamedTuple):
    build: float
    each: float
    answers: list[float | None]


def program(name: str) -> Path:
    binary: Path = settings.output / name
    if not binary.exists() or binary.stat().st_mtime < max(
        file.stat().st_mtime for file in SOURCES.iterdir()
    ):
        command: list[str | Path] = [
            os.environ.get("CXX", "g++"),
            "-O2",
            "-std=c++17",
            "-o",
            binary,
            SOURCES / f"{name}.cpp",
        ]
        try:
            subprocess.run([*command, *LIBRARIES[name]], check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            raise Unavailable(f"install {PACKAGES[name]}") from error
    return binary


def run(name: str, map_name: str, queries: Iterable[Sequence[float]], *mode: str) -> Run:
    file = settings.output / "queries.txt"
    file.write_text("".join("%r %r %r %r\n" % tuple(query) for query in queries))
    build, each, *answers = map(
        float, subprocess.check_output([program(name), maps.path(map_name), file, *mode]).split()
    )
    return Run(build, each, [None if answer < 0 else answer for answer in answers])


def embree_build(map_name: str) -> float:
    return min(run("rays", map_name, [(0, 0, 1, 0)], "embree").build for _ in range(3))
