"""Writes a run's results into the docs: the tables of benchmarks.md, the README's extract, and the plot of
growth."""

import math
import re
from pathlib import Path

from measure import Curve, Result, duration

HEADER = ["work", "ours", "against", "figure", "target", ""]
# The README's rows, by their work, less any remark in brackets.
HEADLINES = [
    "a route, nothing prepared, world",
    "a route, prepared, world",
    "a ray within ray_fan of 48, archipelago",
    "a ray from scattered origins, archipelago",
    "a distance, britain",
    "a distance, nothing prepared, archipelago",
    "a distance, prepared, archipelago",
    "the polygon at a point, counties",
    "the first query, counties",
    "the first query, norway",
    "inserting an island, then a ray",
]
FIGURES = re.compile(r"(?s)(?<=<!-- figures -->\n).*?(?=<!-- end of figures -->)")
COLOURS = ["#1b6ca8", "#d1495b", "#2e8b57", "#e08e0b", "#6a4c93"]


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(
        f"| {' | '.join(row[: len(header)])} |" for row in [header, ["---"] * len(header), *rows]
    )


def replace_figures(page: Path, text: str) -> None:
    page.write_text(FIGURES.sub(lambda _: f"\n{text}\n\n", page.read_text()))


def published_sections(page: Path) -> dict[str, str]:
    """The text under each heading of the figures."""
    _, *parts = re.split(r"(?m)^### (.*)\n", FIGURES.findall(page.read_text())[0])
    return {title: text.strip() for title, text in zip(parts[::2], parts[1::2])}


def plot(curves: dict[str, Curve]) -> str:
    """Time against edges, both logarithmic, with a line of linear growth for comparison."""
    times = [seconds for curve in curves.values() for _, seconds in curve]
    low = math.floor(math.log10(min(times)))
    high = math.ceil(math.log10(max(*times, 256 * min(times))))

    def place(power: int, seconds: float) -> tuple[int, int]:
        return round(70 + (power - 10) * 55), round(340 - 320 * (math.log10(seconds) - low) / (high - low))

    def line(points: Curve, style: str) -> str:
        return f'<polyline points="{" ".join("%d,%d" % place(*p) for p in points)}" fill="none" {style}/>'

    def label(x: int, y: int, text: str, anchor: str = "start") -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{text}</text>'

    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" width="780" height="390" '
        'font-family="sans-serif" font-size="13">',
        '<rect width="780" height="390" fill="white"/>',
        label(290, 380, "edges", "middle"),
    ]
    for seconds in (10.0**exponent for exponent in range(low, high + 1)):
        parts += [
            line([(10, seconds), (18, seconds)], 'stroke="#ddd"'),
            label(62, place(10, seconds)[1] + 4, duration(seconds), "end"),
        ]
    parts += [label(place(power, 1)[0], 360, f"{2**power:,}", "middle") for power in range(10, 19, 2)]
    series = [
        (name, curve, f'stroke="{colour}" stroke-width="2"')
        for (name, curve), colour in zip(curves.items(), COLOURS)
    ]
    series.append(
        ("linear growth", [(10, min(times)), (18, 256 * min(times))], 'stroke="#888" stroke-dasharray="5 4"')
    )
    for i, (name, curve, style) in enumerate(series):
        parts += [
            line(curve, style),
            f'<path d="M535 {36 + 24 * i}h24" {style}/>',
            label(567, 40 + 24 * i, name),
        ]
    return "\n".join(parts + ["</svg>\n"])


def section_text(cases: list[Result]) -> str:
    machines = " and ".join(sorted({case["machine"] for case in cases}))
    return (
        table(HEADER, [row for case in cases for row in case["rows"]])
        + f"\n\nMeasured on {machines}, in {math.ceil(sum(case['seconds'] for case in cases))} s."
    )


def publish(fresh: dict[str, list[Result]], titles: list[str], root: Path) -> None:
    """`fresh` maps some of the titles to the results of all their cases. Other sections are left."""
    page = root / "docs/benchmarks.md"
    sections = published_sections(page) | {title: section_text(cases) for title, cases in fresh.items()}
    text = "\n\n".join(f"### {title}\n\n{sections[title]}" for title in titles if title in sections)
    replace_figures(page, text)
    rows = [
        [cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines() if line.startswith("|")
    ]
    replace_figures(
        root / "README.md",
        table(HEADER[:3], [row for start in HEADLINES for row in rows if row[0].split(" (")[0] == start]),
    )
    if curves := {
        name: curve for cases in fresh.values() for case in cases for name, curve in case["curves"].items()
    }:
        (root / "docs/pictures/growth.svg").write_text(plot(curves))
