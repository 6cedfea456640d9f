"""Runs a recipe with Python's sqlite3 module in place of the shell, and prints what it selects.

From the top folder: python3 sql/run.py build/geodesic sql/wind-fetch.sql
"""

import csv
import sqlite3
import sys
from pathlib import Path


def import_csv(db: sqlite3.Connection, file: str, table: str) -> None:
    header, *rows = csv.reader(Path(file).read_text(encoding="utf-8").splitlines())
    db.executemany(f"INSERT INTO {table} VALUES ({','.join('?' * len(header))})", rows)


def run(db: sqlite3.Connection, recipe: str) -> None:
    """A statement must end at the end of a line."""
    statement = ""
    for line in Path(recipe).read_text(encoding="utf-8").splitlines():
        if line.startswith(".read "):
            run(db, line.split()[1])
        elif line.startswith(".import --csv --skip 1 "):
            import_csv(db, *line.split()[-2:])
        elif line.startswith((".mode", ".nullvalue", ".print")):
            continue
        elif line.startswith("."):
            sys.exit(f"{recipe} needs the sqlite3 shell for: {line}")
        elif sqlite3.complete_statement(statement := f"{statement}{line}\n"):
            for row in db.execute(statement):
                print(*row, sep="\t")
            statement = ""


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    csv.field_size_limit(2**31 - 1)
    connection = sqlite3.connect(":memory:", isolation_level=None)
    connection.enable_load_extension(True)
    connection.load_extension(sys.argv[1])
    for name in sys.argv[2:]:
        run(connection, name)
