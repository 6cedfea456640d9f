// What is at a point.
#ifndef GEODESIC_LOCATE_H
#define GEODESIC_LOCATE_H

#include "core/reader/reader.h"

// As scene_locate.
Status reader_locate(Reader *reader, Point point, Location *location, IdArray *ids);
// For a point that is not free: the lowest of the closed rows that cover it, or else of those that are not
// open.
Status reader_blocking_row(Reader *reader, Point point, bool *found, int64_t *id);

#endif
