"""Maps that defeat simple methods, each as a list of WKT rows. Those that take n have about n edges."""

import math
import random
from collections.abc import Sequence

Point = tuple[float, float]
# Two points, or a point and a direction.
Quad = tuple[float, ...]


def text(points: Sequence[Point]) -> str:
    return ",".join(f"{x:.8f} {y:.8f}" for x, y in points)


def line(points: Sequence[Point]) -> str:
    return f"LINESTRING({text(points)})"


def polygon(points: Sequence[Point]) -> str:
    return f"POLYGON(({text([*points, points[0]])}))"


def polar(radius: float, turns: float) -> Point:
    return radius * math.cos(2 * math.pi * turns), radius * math.sin(2 * math.pi * turns)


def island(x: float, y: float, radius: float) -> str:
    return polygon([(x + dx, y + dy) for dx, dy in (polar(radius, i / 5) for i in range(5))])


def snake(n: int) -> list[str]:
    """A zigzag corridor: the path from (0.5, 1.5) to the far end turns at every tooth."""
    floor = [(i, 2 * (i % 2)) for i in range(n // 2)]
    return [polygon(floor + [(x, y + 1) for x, y in reversed(floor)])]


def lens(n: int) -> list[str]:
    """Two arcs that bulge at each other: a ray or a new wall along y = 0 passes every vertex."""
    top = [(1e6 * t, 100 + 1e5 * t * t) for t in (4 * i / n - 1 for i in range(n // 2 + 1))]
    return [polygon([(x, -y) for x, y in top] + top[::-1])]


def disc(n: int) -> list[str]:
    """A convex polygon: a chord between two vertices splits a face of n edges."""
    return [polygon([polar(1e6, i / n) for i in range(n)])]


def slats(n: int) -> list[str]:
    """Long staggered diagonal walls: boxes all overlap, and no vertex is near the middle."""
    rng = random.Random(1)
    ends = ((1e6 * i / n, rng.randrange(10**5), rng.randrange(9 * 10**5, 10**6)) for i in range(n))
    return [line([(x + a, a), (x + b, b)]) for x, a, b in ends]


def planks(n: int) -> list[str]:
    """The slats as polygons: plank i lies where x - y is from i to i + 1/2 times the pitch, 4e6 / n."""
    rng, pitch = random.Random(1), 4e6 / n
    ends = ((pitch * i, rng.randrange(10**5), rng.randrange(9 * 10**5, 10**6)) for i in range(n // 4))
    return [
        polygon([(x + a, a), (x + a + pitch / 2, a), (x + b + pitch / 2, b), (x + b, b)]) for x, a, b in ends
    ]


def contours(n: int) -> list[str]:
    """Concentric rings of 32 edges, which never cross, though the boxes of many rings' edges meet."""
    return [polygon([polar(10 + ring, i / 32) for i in range(32)]) for ring in range(n // 32)]


def fan(n: int) -> list[str]:
    """Spokes from one hub, which lies in every wall's box."""
    return [line([(0, 0), polar(1e6, i / n)]) for i in range(n)]


def floor(n: int) -> list[str]:
    """A room whose straight floor, along y = 0, has a vertex at every whole x up to n."""
    return [polygon([(x, 0) for x in range(n + 1)] + [(n, 10), (0, 10)])]


def square(x: float, y: float, side: float) -> str:
    return polygon([(x, y), (x + side, y), (x + side, y + side), (x, y + side)])


def houses(count: int) -> list[str]:
    """A straight row of like squares: a path along their fronts touches two corners of each."""
    return [square(0, 10 * i, 3) for i in range(count)]


def blocks(side: int, shift: float) -> list[str]:
    """A city of side by side blocks, each moved at random by up to `shift`. With none, many paths tie."""
    rng = random.Random(1)
    return [
        square(10 * i + rng.uniform(0, shift), 10 * j + rng.uniform(0, shift), 7)
        for i in range(side)
        for j in range(side)
    ]


def spiral(n: int) -> list[str]:
    """A coiled corridor: what is near in a straight line is mostly a lap or more away."""
    laps = [1 + i / 128 for i in range(n // 2)]
    return [polygon([polar(100 * t + 90, t) for t in laps] + [polar(100 * t, t) for t in reversed(laps)])]


def sticks(n: int) -> list[str]:
    """A frame, and n disjoint random segments: one in each cell of a random cutting of the square."""
    rng = random.Random(1)
    rows = [polygon([(-10, -10), (1e6 + 10, -10), (1e6 + 10, 1e6 + 10), (-10, 1e6 + 10)])]
    cells = [(n, 0.0, 0.0, 1e6, 1e6)]
    while cells:
        count, x, y, width, height = cells.pop()
        if count == 1:
            rows.append(
                line(
                    [
                        (x + width * rng.uniform(0.01, 0.99), y + height * rng.uniform(0.01, 0.99))
                        for _ in "ab"
                    ]
                )
            )
            continue
        half, share = count // 2, rng.uniform(0.35, 0.65)
        if width > height:
            cells += [
                (half, x, y, width * share, height),
                (count - half, x + width * share, y, width * (1 - share), height),
            ]
        else:
            cells += [
                (half, x, y, width, height * share),
                (count - half, x, y + height * share, width, height * (1 - share)),
            ]
    return rows
