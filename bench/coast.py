"""Cuts land polygons out of GSHHG at full resolution.

Needs Debian's gmt, gmt-gshhg-full, python3-shapely and python3-pyproj.
"""

import subprocess
import tempfile
from collections.abc import Iterator
from operator import attrgetter

from pyproj import Transformer
from shapely.geometry import LineString, box
from shapely.ops import polygonize, unary_union


def gmt(*arguments: str, text: str | None = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        return subprocess.run(
            ["gmt", *arguments], input=text, cwd=scratch, text=True, capture_output=True, check=True
        ).stdout


def shorelines(west: float, east: float, south: float, north: float) -> Iterator[LineString]:
    region = f"-R{west - 0.2}/{east + 0.2}/{south - 0.2}/{north + 0.2}"
    for block in gmt("coast", region, "-Df", "-W", "-M", "-A0/1/1").split(">")[1:]:
        points = [tuple(round(float(v), 7) for v in row.split()) for row in block.splitlines()[1:]]
        if len(set(points)) > 1:
            yield LineString(points)


def land(west: float, east: float, south: float, north: float, largest_only: bool = False) -> Iterator[str]:
    """The land within a box of degrees, as WKT in the metres of an equal-area projection."""
    frame = box(west, south, east, north)
    faces = [
        face
        for face in polygonize(unary_union([*shorelines(west, east, south, north), frame.exterior]))
        if frame.contains(face.representative_point())
    ]
    probes = "".join(
        "%.9f %.9f %d\n" % (*face.representative_point().coords[0], i) for i, face in enumerate(faces)
    )
    dry = [
        faces[int(float(row.split()[2]))]
        for row in gmt("select", "-Df", "-Ns/k", "-A0/1/1", text=probes).splitlines()
    ]
    if largest_only:
        dry = [max(dry, key=attrgetter("area"))]
    centred = f"+proj=laea +lat_0={(south + north) / 2} +lon_0={(west + east) / 2} +x_0=1e6 +y_0=1e6"
    projection = Transformer.from_crs("EPSG:4326", centred, always_xy=True)
    for face in dry:
        points = zip(*projection.transform(*face.exterior.xy))
        yield f"POLYGON(({','.join('%.2f %.2f' % p for p in points)}))"
