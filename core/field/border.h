// The borders between the owners of a field, on the grid.
#ifndef GEODESIC_BORDER_H
#define GEODESIC_BORDER_H

#include "core/geometry/grid.h"

// A drawn border is this near to the true one, as a share of the distance to the source.
#define BORDER_TOLERANCE 1e-4

// The two owners differ. NONE owns what is not reached, and what lies outside a sphere's chart.
typedef struct {
  Point from, to;
  Index left, right;
  bool is_chart_edge; // it only closes its owner's ground in one chart
} Border;

typedef ARRAY(Border) BorderArray;

#endif
