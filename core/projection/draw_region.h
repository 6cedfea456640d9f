// Draws a region of the sphere as polygons in degrees.
//
// A region comes as closed rings of points, joined by arcs as in draw_line.h, with the region on their left.
// A ring is a shell if its left side is the smaller part of the sphere, and else a hole; near a hemisphere
// either will do. A shell with no points is the whole sphere. So an ocean is an empty shell, and then a hole
// for each island.
//
// The region is what an odd number of the rings enclose. So rings may touch, and cross by rounding, and an
// arc that two of them share is no border.
#ifndef GEODESIC_DRAW_REGION_H
#define GEODESIC_DRAW_REGION_H

#include "core/geometry/shape.h"

// Replaces `polygons`, which may be left empty if the region has no width.
//
// They are valid in the plane of degrees: they follow the arcs, are cut at 180, and are closed along the
// poles' latitudes. With `has_arcs` they are the rings as they are, unless those would not say which side is
// meant. That takes the whole sphere or a pole, and then they are cut and closed, but get no other points.
Status draw_region(const Host *host, bool has_arcs, const Shape *rings, Index first_run, Index run_count,
                   Shape *polygons);

#endif
