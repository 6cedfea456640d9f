// Turns what a commit changed into a few zones that hold all that may follow from it.
#ifndef GEODESIC_CHANGED_ZONES_H
#define GEODESIC_CHANGED_ZONES_H

#include "core/ground/zone.h"
#include "core/subdivision/changes.h"

// Set the first two fields, and zero the rest. On a sphere each is a box in one chart.
typedef struct {
  const Host *host;
  Surface surface;
  ARRAY(Zone) list;
} ChangedZones;

// Adds zones that hold all within `reach` of a changed wall, along either axis or by an arc. Walls that are
// near each other, by that measure, share a zone.
Status zones_add_walls(ChangedZones *zones, const Changes *changes, int64_t reach);
// Adds zones that hold each point whose cover changed. Changes that are far apart get a zone each, even if
// they are of one polygon.
Status zones_add_cover(ChangedZones *zones, const Changes *changes, int64_t reach);

#endif
