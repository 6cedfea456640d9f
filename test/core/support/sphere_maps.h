// Scripts on a sphere of the Earth's size, whose edges are arcs. Their points are in degrees.
#ifndef GEODESIC_TEST_SPHERE_MAPS_H
#define GEODESIC_TEST_SPHERE_MAPS_H

#include "test/core/oracle/arcs.h"
#include "test/core/support/script.h"

Point point_in_degrees(double longitude, double latitude);
// Uniform over the sphere.
Triple random_triple(Random *random);

// Triangles spread evenly over the sphere, but for the poles.
Script sphere_islands_map(int edges);

// A few rows, and `commits` times some queries and an edit. Walls and points keep falling on the cube's seams
// and corners, on the poles, on 180 degrees, on each other, and on each other's antipodes.
Script generate_sphere_script(Random *random, int64_t half_side, int commits);

#endif
