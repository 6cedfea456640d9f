"""Shortest paths, rays and point location for SQLite, in the plane and on the sphere.

import sqlite3, sqlite_geodesic
db = sqlite3.connect(":memory:")
sqlite_geodesic.load(db)
"""

import sqlite3
import sys
from pathlib import Path

__all__ = ["load", "loadable_path"]

_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")


def loadable_path() -> str:
    """The absolute path of the library, for any other program or driver that loads SQLite extensions."""
    return str(Path(__file__).resolve().with_name("geodesic" + _SUFFIX))


def load(connection: sqlite3.Connection) -> None:
    """Adds the extension to a connection, and leaves the loading of extensions turned off.

    Raises sqlite3.NotSupportedError if this Python cannot load extensions, and sqlite3.OperationalError if
    its SQLite is older than 3.40.
    """
    if not hasattr(connection, "execute"):
        raise TypeError(f"expected a sqlite3.Connection, got {type(connection).__name__}")
    if not hasattr(connection, "enable_load_extension"):
        raise sqlite3.NotSupportedError(
            f"the sqlite3 module of {sys.executable} cannot load extensions. Use a Python that can, such as "
            "Debian's or conda-forge's, or build one with --enable-loadable-sqlite-extensions."
        )
    connection.enable_load_extension(True)
    try:
        connection.load_extension(loadable_path())
    finally:
        connection.enable_load_extension(False)
