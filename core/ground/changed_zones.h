// Turns what a commit changed into a few zones that hold all that may follow from it.
#ifndef GEODESIC_CHANGED_ZONES_H
#define GEODESIC_CHANGED_ZONES_H

#include "core/ground/zone.h"
#include "core/subdivision/changes.h"

typedef ARRAY(Zone) ZoneArray;

// Adds zones that hold all within `reach` of a changed wall, along either axis. Walls that are near each
// other, by that measure, share a zone.
Status zones_add_walls(const Host *host, ZoneArray *zones, const Changes *changes, int64_t reach);
// Adds zones that hold each point whose cover changed. Changes that are far apart get a zone each, even if
// they are of one polygon.
Status zones_add_cover(const Host *host, ZoneArray *zones, const Changes *changes, int64_t reach);

#endif
