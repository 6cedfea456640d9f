"""Maps of about n edges that defeat simple methods, each as a list of WKT rows."""
import math
import random


def text(points):
    return ",".join(f"{x:.8f} {y:.8f}" for x, y in points)


def line(points):
    return f"LINESTRING({text(points)})"


def polygon(points):
    return f"POLYGON(({text(points + points[:1])}))"


def polar(radius, turns):
    return radius * math.cos(2 * math.pi * turns), radius * math.sin(2 * math.pi * turns)


def island(x, y, radius):
    return polygon([(x + dx, y + dy) for dx, dy in (polar(radius, i / 5) for i in range(5))])


def snake(n):
    """A zigzag corridor: the path from (0.5, 1.5) to the far end turns at every tooth."""
    floor = [(i, 2 * (i % 2)) for i in range(n // 2)]
    return [polygon(floor + [(x, y + 1) for x, y in reversed(floor)])]


def lens(n):
    """Two arcs that bulge at each other: a ray or a new wall along y = 0 passes every vertex."""
    top = [(1e6 * t, 100 + 1e5 * t * t) for t in (4 * i / n - 1 for i in range(n // 2 + 1))]
    return [polygon([(x, -y) for x, y in top] + top[::-1])]


def disc(n):
    """A convex polygon: a chord between two vertices splits a face of n edges."""
    return [polygon([polar(1e6, i / n) for i in range(n)])]


def slats(n):
    """Long staggered diagonal walls: boxes all overlap, and no vertex is near the middle."""
    rng = random.Random(1)
    ends = ((1e6 * i / n, rng.randrange(10**5), rng.randrange(9 * 10**5, 10**6)) for i in range(n))
    return [line([(x + a, a), (x + b, b)]) for x, a, b in ends]


def spiral(n):
    """A coiled corridor: what is near in a straight line is mostly a lap or more away."""
    laps = [1 + i / 128 for i in range(n // 2)]
    return [polygon([polar(100 * t + 90, t) for t in laps] + [polar(100 * t, t) for t in reversed(laps)])]


def sticks(n):
    """A frame, and n disjoint random segments: one in each cell of a random cutting of the square."""
    rng = random.Random(1)
    rows = [polygon([(-10, -10), (1e6 + 10, -10), (1e6 + 10, 1e6 + 10), (-10, 1e6 + 10)])]
    cells = [(n, 0, 0, 1e6, 1e6)]
    while cells:
        count, x, y, width, height = cells.pop()
        if count == 1:
            rows.append(line([(x + width * rng.uniform(.01, .99), y + height * rng.uniform(.01, .99)) for _ in "ab"]))
            continue
        half, share = count // 2, rng.uniform(.35, .65)
        if width > height:
            cells += [(half, x, y, width * share, height),
                      (count - half, x + width * share, y, width * (1 - share), height)]
        else:
            cells += [(half, x, y, width, height * share),
                      (count - half, x, y + height * share, width, height * (1 - share))]
    return rows
