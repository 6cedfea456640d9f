// Says whose clearance a point is in.
#ifndef GEODESIC_BAND_H
#define GEODESIC_BAND_H

#include "core/reader/reader.h"

// For a point that the clearance leaves not free: the lowest row of the nearest walls, or on an open line the
// nearest closed row. Not found if the point was not free before the walls grew. The readers may be the same.
Status band_row(Reader *rows, Reader *walls, Point point, bool *found, int64_t *id);

#endif
