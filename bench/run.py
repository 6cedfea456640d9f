"""Runs the benchmark: every section, or those named. A case's name narrows them, as in `ray path norway`."""
import argparse
import gc
import json
import os
import platform
import re
import sqlite3
import sys
from pathlib import Path

import measure
from publish import publish
from sections import edit, growth, interrupt, locate, opening, partition, path, ray, sites

ROOT = Path(__file__).resolve().parent.parent
SECTIONS = {"ray": ray, "path": path, "locate": locate, "open": opening, "edit": edit, "growth": growth,
            "sites": sites, "partition": partition, "interrupt": interrupt}


def parse_arguments():
    listing = "\n".join(f"  {name:10} {' '.join(section.CASES)}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog="sections and their cases:\n" + listing,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="sections and cases")
    parser.add_argument("--extension", type=Path, default=os.environ.get("GEODESIC_EXTENSION", ROOT / "build/geodesic.so"))
    parser.add_argument("--output", type=Path, default=ROOT / "build/bench-output",
                        help="the folder for maps, the peers' programs and results.json")
    parser.add_argument("--publish", action="store_true",
                        help="write the latest result of every case into README.md and docs/")
    arguments = parser.parse_args()
    known = set(SECTIONS).union(*(section.CASES for section in SECTIONS.values()))
    if unknown := set(arguments.names) - known:
        parser.error(f"no such section or case: {', '.join(sorted(unknown))}")
    return arguments


def selection(names):
    sections, cases = set(names) & set(SECTIONS), set(names) - set(SECTIONS)
    return [(name, case) for name, section in SECTIONS.items() for case in section.CASES
            if (not sections or name in sections) and (not cases or case in cases)]


def machine():
    info = Path("/proc/cpuinfo")
    model = info.exists() and re.search(r"model name\s*: (.*)", info.read_text())
    return f"{model[1] if model else platform.machine()} ({os.cpu_count()} cores), with SQLite {sqlite3.sqlite_version}"


def main():
    arguments = parse_arguments()
    measure.settings.extension, measure.settings.output = arguments.extension.resolve(), arguments.output
    arguments.output.mkdir(parents=True, exist_ok=True)
    file = arguments.output / "results.json"
    cases = json.loads(file.read_text())["cases"] if file.exists() else {}
    failed = False
    for name, case in selection(arguments.names):
        measure.rows.clear()
        measure.curves.clear()
        gc.collect()  # closes the last case's connections
        try:
            SECTIONS[name].run(case)
        except measure.Unavailable as reason:
            print(f"{name} {case}: skipped: {reason}", flush=True)
        except (measure.Disagreement, sqlite3.Error) as fault:
            print(f"{name} {case}: WRONG: {fault}", flush=True)
            measure.rows.clear()
            failed = True
        cases[f"{name} {case}"] = {"rows": list(measure.rows), "curves": dict(measure.curves)}

    keys = (f"{name} {case}" for name, case in selection([]))
    results = {"machine": machine(), "cases": {key: cases[key] for key in keys if key in cases}}
    file.write_text(json.dumps(results, indent=1, ensure_ascii=False))
    if arguments.publish and not failed:
        publish(results, {name: section.__doc__ for name, section in SECTIONS.items()}, ROOT)
    return failed


if __name__ == "__main__":
    sys.exit(main())
