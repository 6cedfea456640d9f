"""Builds every artefact that the installed toolchains allow, with checksums, and names what it skips.

It publishes nothing. `make release` runs it in the build folder; docs/install.md lists what it writes.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path

sys.path.insert(0, str(Path(__file__).with_name("python")))
from geodesic_backend import ROOT, VERSION, build_sdist, write_wheel  # noqa: E402

NAME = f"sqlite-geodesic-{VERSION}"
OLDEST_MANYLINUX_GLIBC = 17


@dataclass(frozen=True)
class Target:
    name: str  # the system and processor, as Node names them
    file: str
    wheel_tag: str
    compilers: tuple[str, ...]  # the first that is installed is used


def macos_compilers(processor: str, oldest: str) -> tuple[str, ...]:
    # Without optimisation zig would add a sanitizer, and export all of the runtime that it needs.
    zig = f"zig cc -target {processor}-macos.{oldest} -fno-sanitize=undefined"
    return f"xcrun clang -target {processor}-apple-macos{oldest}", zig


TARGETS = (
    Target("linux-x64", "geodesic.so", "manylinux_2_{glibc}_x86_64", ("x86_64-linux-gnu-gcc",)),
    Target("linux-arm64", "geodesic.so", "manylinux_2_{glibc}_aarch64", ("aarch64-linux-gnu-gcc",)),
    Target("win32-x64", "geodesic.dll", "win_amd64", ("x86_64-w64-mingw32-gcc",)),
    Target("darwin-arm64", "geodesic.dylib", "macosx_11_0_arm64", macos_compilers("aarch64", "11.0")),
    Target("darwin-x64", "geodesic.dylib", "macosx_10_13_x86_64", macos_compilers("x86_64", "10.13")),
)


class Skipped(Exception):
    """An artefact cannot be built here. The message says what it needs."""


def copy_sqlite_headers(folder: Path) -> None:
    """A cross compiler must see these two, and none of the other headers that lie beside them."""
    compiler = shlex.split(f"{os.environ.get('CC', 'cc')} {os.environ.get('CPPFLAGS', '')}")
    text = subprocess.check_output([*compiler, "-E", "-x", "c", "-"], input=b"#include <sqlite3ext.h>\n")
    folder.mkdir()
    for header in set(re.findall(r'"(.*sqlite3(?:ext)?\.h)"', text.decode())):
        shutil.copy(header, folder)


def find_compiler(target: Target) -> str:
    for compiler in target.compilers:
        if shutil.which(compiler.split()[0]):
            return compiler
    if target.name == {"x86_64": "linux-x64", "aarch64": "linux-arm64"}.get(platform.machine()):
        if platform.libc_ver()[0] == "glibc":  # outside Debian, the system's own compiler has a plain name
            return os.environ.get("CC", "cc")
    raise Skipped(" or ".join(compiler.split()[0] for compiler in target.compilers))


def newest_glibc_needed(library: Path) -> int:
    minors = re.findall(rb"GLIBC_2\.(\d+)", library.read_bytes())
    return max([OLDEST_MANYLINUX_GLIBC, *map(int, minors)])


def build_target(target: Target, output: Path, flags: str, headers: Path) -> None:
    library = output / target.name / target.file
    settings = {
        "CC": find_compiler(target),
        "CPPFLAGS": f"-I{headers.as_posix()}",
        "CFLAGS": f"-Wall -Wextra -Wconversion {flags}",
        "LDFLAGS": "-Wl,-S,-install_name,geodesic.dylib" if target.file == "geodesic.dylib" else "-s",
    }
    script = ROOT / "bindings/build-library"
    subprocess.run(["sh", script.as_posix(), library.as_posix()], env={**os.environ, **settings}, check=True)
    write_wheel(output, library, target.wheel_tag.format(glibc=newest_glibc_needed(library)))


def pack_for_npm(output: Path, staging: Path) -> None:
    """One package with every library that was built, and no script to run."""
    npm = shutil.which("npm")
    built = [target.name for target in TARGETS if (output / target.name).is_dir()]
    if not npm or not built:
        raise Skipped("a library" if npm else "npm")
    shutil.copytree(ROOT / "bindings/node", staging / "bindings/node", ignore=shutil.ignore_patterns("lib"))
    (staging / "bindings/node").chmod(0o755)  # the sources may be read-only
    for name in built:
        shutil.copytree(output / name, staging / "bindings/node/lib" / name)
    shutil.copy(ROOT / "LICENSE", staging)
    shutil.copy(ROOT / "docs/clients/node.md", staging / "README.md")
    manifest = json.loads((ROOT / "package.json").read_bytes())
    del manifest["scripts"]
    (staging / "package.json").write_text(json.dumps(manifest, indent=2) + "\n")
    subprocess.check_output([npm, "pack", "--loglevel=error", "--pack-destination", output], cwd=staging)


def build_wasm(output: Path) -> None:
    for tool in "emcc", "clang-19":
        if not shutil.which(tool):
            raise Skipped(tool)
    make("wasm")
    shutil.copytree("wasm", output / "wasm")


def build_sources(output: Path) -> None:
    generate = ROOT / "bindings/amalgamation/generate"
    subprocess.run(["sh", generate.as_posix(), output.as_posix()], check=True)
    build_sdist(str(output))
    make("dist")
    shutil.move(f"{NAME}.tar.gz", output)


def make(target: str) -> None:
    command = [*shlex.split(os.environ.get("MAKE", "make")), "-s", target]
    subprocess.check_output(command, close_fds=False)  # they include the outer make's job server


def write_checksums(output: Path) -> None:
    lines = [
        f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(output).as_posix()}\n"
        for path in sorted(output.rglob("*"))
        if path.is_file()
    ]
    (output / "SHA256SUMS").write_bytes("".join(lines).encode())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cflags", default="", help="more flags for every compiler, after -O2")
    parser.add_argument("--all", action="store_true", help="fail if anything is skipped")
    options = parser.parse_args()

    output = Path("release").resolve()
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        headers = Path(scratch, "include")
        copy_sqlite_headers(headers)
        build_sources(output)
        jobs = {
            each.name: pool.submit(build_target, each, output, options.cflags, headers) for each in TARGETS
        }
        jobs["wasm"] = pool.submit(build_wasm, output)
        wait(jobs.values())
        jobs["npm"] = pool.submit(pack_for_npm, output, Path(scratch, "npm"))

    skipped = False
    for name, job in jobs.items():
        try:
            job.result()
            print(f"built    {name}")
        except Skipped as need:
            print(f"SKIPPED  {name}: it needs {need}")
            skipped = True
    write_checksums(output)
    print(f"The artefacts and their checksums are in {output}")
    sys.exit(skipped and options.all)


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as failure:
        sys.exit(f"release: {failure}")
