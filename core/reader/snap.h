// The nearest point that is free.
#ifndef GEODESIC_SNAP_H
#define GEODESIC_SNAP_H

#include "core/reader/reader.h"

Status reader_snap(Reader *reader, Point point, Snap *snap);

#endif
