"""The build backend that pip calls (PEP 517). It needs no other package, so it works offline.

A wheel holds the Python package and one library. That is no Python extension, so it suits every Python 3.
"""

from __future__ import annotations

import base64
import hashlib
import io
import platform
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = "sqlite_geodesic"
VERSION = re.findall(r"AC_INIT\(.*\[([\d.]+)\]\)", (ROOT / "configure.ac").read_text(encoding="utf-8"))[0]
STEM = f"{PACKAGE}-{VERSION}"
SDIST_PATTERNS = (
    "pyproject.toml", "configure.ac", "LICENSE", "docs/clients/python.md",
    "core/files.am", "core/**/*.[ch]", "ext/files.am", "ext/**/*.[ch]",
    "bindings/build-library", "bindings/amalgamation/*",
    "bindings/python/**/*.py", "bindings/python/*/py.typed",
)  # fmt: skip


def metadata() -> bytes:
    fields = (
        "Metadata-Version: 2.2\n"
        "Name: sqlite-geodesic\n"
        f"Version: {VERSION}\n"
        "Summary: Shortest paths, rays and point location for SQLite, in the plane and on the sphere\n"
        "License: MIT\n"
        "Requires-Python: >=3.9\n"
        "Description-Content-Type: text/markdown\n\n"
    )
    return fields.encode() + (ROOT / "docs/clients/python.md").read_bytes()


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def write_wheel(folder: Path, library: Path, platform_tag: str) -> Path:
    tag, info = f"py3-none-{platform_tag}", f"{STEM}.dist-info"
    source = Path(__file__).with_name(PACKAGE)
    files = {
        f"{PACKAGE}/{path.name}": path.read_bytes()
        for path in (source / "__init__.py", source / "py.typed", library)
    }
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = metadata()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = "".join(record_line(name, content) for name, content in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    wheel = folder / f"{STEM}-{tag}.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # dated 1980, so that the same files give the same wheel
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def host_platform_tag() -> str:
    if sys.platform == "darwin":  # where Python may be universal, but the compiler builds for one processor
        return f"macosx_{'11_0' if platform.machine() == 'arm64' else '10_13'}_{platform.machine()}"
    return re.sub(r"\W", "_", sysconfig.get_platform())


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None
) -> str:
    suffix = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
    with tempfile.TemporaryDirectory() as scratch:
        library = Path(scratch, "geodesic" + suffix)
        try:
            status = subprocess.call(["sh", (ROOT / "bindings/build-library").as_posix(), library.as_posix()])
        except FileNotFoundError:
            sys.exit(
                "sqlite-geodesic: building from source needs sh, and gcc or clang. A wheel needs neither."
            )
        if status != 0:
            sys.exit(status)
        return write_wheel(Path(wheel_directory), library, host_platform_tag()).name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    paths = sorted(path for pattern in SDIST_PATTERNS for path in ROOT.glob(pattern))
    files = {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in paths}
    files["PKG-INFO"] = metadata()
    sdist = Path(sdist_directory, f"{STEM}.tar.gz")
    with tarfile.open(sdist, "w:gz") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(f"{STEM}/{name}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return sdist.name
