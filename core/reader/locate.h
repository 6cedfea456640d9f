// What is at a point.
#ifndef GEODESIC_LOCATE_H
#define GEODESIC_LOCATE_H

#include "core/reader/reader.h"

// As scene_locate.
Status reader_locate(Reader *reader, Point point, Location *location, IdArray *ids);

#endif
