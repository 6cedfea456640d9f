// The ground that is nearest to each of some sources, as polygons.
#ifndef GEODESIC_REGIONS_H
#define GEODESIC_REGIONS_H

#include "core/field/field.h"
#include "core/geometry/shape.h"

// One region for each owner that has any ground within `limit` steps, in order, with the owner as its id. The
// rings are as list_faces or list_sphere_faces gives them, face after face. The search is scratch.
Status regions_of_sources(Reader *reader, Search *search, const SourceArray *sources, double limit,
                          RegionRecordArray *regions, Shape *rings);

#endif
