"""Cuts a map's free ground into pieces, as users' data often comes. Needs Debian's python3-shapely."""

import itertools
import math
from collections.abc import Iterator

from shapely import wkt
from shapely.geometry import MultiPoint, MultiPolygon, Polygon, box
from shapely.ops import polygonize, triangulate, unary_union
from shapely.prepared import prep

Bounds = tuple[float, float, float, float]


def frame_of_tiles(bounds: Bounds, size: float) -> Bounds:
    """The least box of whole tiles that has the bounds strictly inside."""
    west, south, east, north = (bound / size for bound in bounds)
    return (
        (math.ceil(west) - 1) * size,
        (math.ceil(south) - 1) * size,
        (math.floor(east) + 1) * size,
        (math.floor(north) + 1) * size,
    )


def water_tiles(islands: list[str], frame: Bounds, size: float) -> Iterator[str]:
    """Each square of the frame, less the islands."""
    boxed = [(island, island.bounds) for island in map(wkt.loads, islands)]
    west, south, east, north = map(int, frame)
    for x, y in itertools.product(range(west, east, int(size)), range(south, north, int(size))):
        near = [
            island
            for island, (x1, y1, x2, y2) in boxed
            if x1 <= x + size and x2 >= x and y1 <= y + size and y2 >= y
        ]
        water = box(x, y, x + size, y + size).difference(unary_union(near))
        if not water.is_empty:
            yield water.wkt


def triangles(polygons: list[str]) -> Iterator[str]:
    """A Delaunay triangulation of each polygon's vertices, cut where its rings cross that. The pieces are
    convex."""
    for polygon in map(wkt.loads, polygons):
        parts = polygon.geoms if isinstance(polygon, MultiPolygon) else [polygon]
        rings = [ring for part in parts for ring in (part.exterior, *part.interiors)]
        diagonals = triangulate(MultiPoint([point for ring in rings for point in ring.coords]), edges=True)
        ground = prep(polygon)
        for piece in polygonize(unary_union(rings + diagonals)):
            if ground.contains(piece.representative_point()):
                apex, *rest = piece.exterior.coords[:-1]
                yield from (Polygon([apex, a, b]).wkt for a, b in itertools.pairwise(rest))
