"""Growth on hard families"""

import math
import random
from collections.abc import Sequence

import families
import maps
from families import Point, Quad
from measure import agree, answers, curves, edit_and_query, per_query, report_cost, require, stat

QUERIES = 5000


def time_queries(
    geometries: list[str], call: str, queries: Sequence[Sequence[float]], expected: Sequence[float | None]
) -> float:
    db = maps.create(geometries, "free=inside")
    maps.fill(db, ", ".join("abcd"[: len(queries[0])]), queries)
    agree("the formula", answers(db, call), expected, 1e-6)
    return per_query(db, call, 5)


def time_walls(geometries: list[str], trials: Sequence[tuple[Sequence[Point], Quad, float, float]]) -> float:
    """A trial is a wall, a ray, and its distances with and without the wall. The time of an edit and its
    ray."""
    db = maps.create(geometries, "free=inside")
    builds = stat(db, "builds")
    db.execute("BEGIN")
    best = math.inf
    for _ in range(3):
        spent = 0.0
        for wall, ray, with_wall, without in trials:
            for edit, expected in (
                (("INSERT INTO m(id, geom) VALUES (-1, ?)", families.line(wall)), with_wall),
                (("DELETE FROM m WHERE id = -1",), without),
            ):
                seconds, distance = edit_and_query(db, edit, ("SELECT ray_distance('m', ?, ?, ?, ?)", *ray))
                require(
                    abs(distance - expected) < 1e-5 * expected,
                    f"the ray {ray} gave {distance}, not {expected}",
                )
                spent += seconds
        best = min(best, spent / (2 * len(trials)))
    require(stat(db, "builds") == builds, "an edit rebuilt the map")
    return best


def snake(n: int, rng: random.Random) -> float:
    """Both ends lie on the line of the taut path, which climbs and falls at 45 degrees."""
    shifts = [(round(rng.uniform(0, 0.4), 6), round(rng.uniform(0, 0.4), 6)) for _ in range(QUERIES)]
    pairs = [(0.5 + u, 1.5 + u, n / 2 - 1.5 + v, 1.5 + v) for u, v in shifts]
    return time_queries(
        families.snake(n),
        "geodesic_distance('m', a, b, c, d)",
        pairs,
        [math.sqrt(2) * (c - a) for a, _, c, _ in pairs],
    )


def lens(n: int, rng: random.Random) -> float:
    origins = [(rng.uniform(-999999, -990000), rng.uniform(-90, 90)) for _ in range(QUERIES)]
    return time_queries(
        families.lens(n), "ray_distance('m', a, b, 1, 0)", origins, [1e6 - x for x, _ in origins]
    )


def wall(n: int, rng: random.Random) -> float:
    heights = [rng.uniform(-40, 40) for _ in range(50)]
    return time_walls(
        families.lens(n), [([(-1e6, y), (1e6, y)], (0, 50, 0, -1), 50 - y, 150) for y in heights]
    )


def chord(n: int, rng: random.Random) -> float:
    """The ray goes from the centre through the chord's middle."""
    trials = []
    for _ in range(50):
        start, span = rng.randrange(n), rng.randrange(n // 4, 2 * n // 5)
        ends = [families.polar(1e6, i % n / n) for i in (start, start + span)]
        trials.append(
            (
                ends,
                (0, 0, *families.polar(1, (start + span / 2) / n)),
                1e6 * math.cos(math.pi * span / n),
                1e6,
            )
        )
    return time_walls(families.disc(n), trials)


def planks(n: int, rng: random.Random) -> float:
    """Each point is well within a plank or a gap, far from the ends."""
    pitch = 4e6 / n
    places = [(rng.randrange(n // 4), rng.randrange(2), rng.uniform(2e5, 8e5)) for _ in range(QUERIES)]
    points = [(y + pitch * (i + (is_gap + rng.uniform(0.1, 0.9)) / 2), y) for i, is_gap, y in places]
    return time_queries(
        families.planks(n),
        "geodesic_locate('m', a, b)",
        points,
        [None if is_gap else i + 1 for i, is_gap, _ in places],
    )


# What is timed, the powers of two that the edges run through, and the most that the time may grow.
FAMILIES = {
    snake: ("a distance in snake", range(10, 19, 2), 16),
    lens: ("a ray along lens", range(10, 19, 2), 16),
    wall: ("a wall in or out along lens", range(10, 19, 2), 16),
    chord: ("a chord in or out of disc", range(10, 19, 2), 16),
    planks: ("location among planks", range(10, 15), 3),
}
CASES = [family.__name__ for family in FAMILIES]


def run(case: str) -> None:
    family = next(family for family in FAMILIES if family.__name__ == case)
    work, powers, limit = FAMILIES[family]
    curve = curves[work] = [(power, family(2**power, random.Random(1))) for power in powers]
    report_cost(f"{work}, 2^{powers[-1]} edges", curve[-1][1], f"2^{powers[0]} edges", curve[0][1], limit)
