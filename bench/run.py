"""Runs the benchmark: every section, or those named. A case's name narrows them, as in `ray path norway`."""

import argparse
import gc
import json
import os
import platform
import re
import sqlite3
import sys
import time
from pathlib import Path

import measure
from publish import publish
from sections import (
    clearance,
    edit,
    fan,
    field,
    ground,
    growth,
    interrupt,
    limit,
    locate,
    matrix,
    nearest,
    noding,
    opening,
    partition,
    path,
    pool,
    prepared,
    ray,
    release,
    saved,
    sight,
    sites,
    sphere,
    wasm,
)

ROOT = Path(__file__).resolve().parent.parent
SECTIONS = {
    "ray": ray,
    "fan": fan,
    "path": path,
    "prepared": prepared,
    "matrix": matrix,
    "locate": locate,
    "open": opening,
    "saved": saved,
    "edit": edit,
    "growth": growth,
    "sight": sight,
    "noding": noding,
    "sites": sites,
    "nearest": nearest,
    "field": field,
    "partition": partition,
    "sphere": sphere,
    "ground": ground,
    "clearance": clearance,
    "release": release,
    "interrupt": interrupt,
    "limit": limit,
    "pool": pool,
    "wasm": wasm,
}


def parse_arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:10} {' '.join(section.CASES)}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="sections and their cases:\n" + listing,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", help="sections and cases")
    parser.add_argument(
        "--extension", type=Path, default=os.environ.get("GEODESIC_EXTENSION", ROOT / "build/geodesic.so")
    )
    parser.add_argument(
        "--output",
        type=Path,
        default=ROOT / "build/bench-output",
        help="the folder for maps, the peers' programs and results.json",
    )
    parser.add_argument(
        "--publish",
        action="store_true",
        help="then write the chosen sections into README.md and docs/, and leave the others there",
    )
    parser.add_argument(
        "--no-run", action="store_true", help="with --publish: use the results kept from earlier runs"
    )
    arguments = parser.parse_args()
    known = set(SECTIONS).union(*(section.CASES for section in SECTIONS.values()))
    if unknown := set(arguments.names) - known:
        parser.error(f"no such section or case: {', '.join(sorted(unknown))}")
    if not selection(arguments.names):
        parser.error("none of those sections has any of those cases")
    return arguments


def selection(names: list[str]) -> list[tuple[str, str]]:
    sections, cases = set(names) & set(SECTIONS), set(names) - set(SECTIONS)
    return [
        (name, case)
        for name, section in SECTIONS.items()
        for case in section.CASES
        if (not sections or name in sections) and (not cases or case in cases)
    ]


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.machine()
    return f"{processor} ({os.cpu_count()} cores), with SQLite {sqlite3.sqlite_version}"


def run_case(name: str, case: str) -> measure.Result:
    measure.rows.clear()
    measure.curves.clear()
    gc.collect()  # closes the last case's connections
    start = time.perf_counter()
    SECTIONS[name].run(case)
    seconds = time.perf_counter() - start
    print(f"{name} {case}: done in {seconds:.0f} s", flush=True)
    return {
        "rows": list(measure.rows),
        "curves": dict(measure.curves),
        "machine": machine(),
        "seconds": seconds,
    }


def publish_sections(names: set[str], results: dict[str, measure.Result]) -> None:
    """A section is published whole or not at all."""
    fresh = {}
    for name in sorted(names):
        section = SECTIONS[name]
        if missing := [case for case in section.CASES if f"{name} {case}" not in results]:
            print(f"{name}: not published: no result for {', '.join(missing)}")
        else:
            fresh[str(section.__doc__)] = [results[f"{name} {case}"] for case in section.CASES]
    publish(fresh, [str(section.__doc__) for section in SECTIONS.values()], ROOT)


def main() -> bool:
    arguments = parse_arguments()
    measure.settings.extension, measure.settings.output = arguments.extension.resolve(), arguments.output
    arguments.output.mkdir(parents=True, exist_ok=True)
    file = arguments.output / "results.json"
    results = json.loads(file.read_text()) if file.exists() else {}
    chosen, failed = selection(arguments.names), False
    for name, case in [] if arguments.no_run else chosen:
        results.pop(f"{name} {case}", None)
        try:
            results[f"{name} {case}"] = run_case(name, case)
        except measure.Unavailable as reason:
            print(f"{name} {case}: skipped: {reason}", flush=True)
        except (measure.Disagreement, sqlite3.Error) as fault:
            print(f"{name} {case}: WRONG: {fault}", flush=True)
            failed = True
        file.write_text(json.dumps(results, indent=1, ensure_ascii=False))
    if arguments.publish:
        publish_sections({name for name, _ in chosen}, results)
    return failed


if __name__ == "__main__":
    sys.exit(main())
