// The polygon seen from a point.
#ifndef GEODESIC_VIEW_H
#define GEODESIC_VIEW_H

#include "core/reader/reader.h"

// As scene_visibility.
Status view_from(Reader *reader, Point point, double radius, Shape *view);

#endif
