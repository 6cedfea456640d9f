// What the last commit changed, for a subdivision that is derived from this one, or a roadmap.
#ifndef GEODESIC_CHANGES_H
#define GEODESIC_CHANGES_H

#include "core/map/planar.h"
#include "core/noding/rows.h"

typedef ARRAY(SegmentEnds) SegmentEndsArray;

typedef struct {
  uint64_t since; // the version before
  bool is_whole;  // anything may have changed, as in a bulk build, and nothing is listed
  // Every wall that went, and every wall that came or has other rows over it now. One may be in both.
  SegmentEndsArray removed, added;
  IndexArray removed_edges; // a half-edge that each of the first had
  BoxArray covered; // each point whose cover changed is in one of these, or within a step of a listed wall
} Changes;

// Comes after noding_edit, before the map is edited, and takes the rows' own list. Requires empty changes.
Status changes_list(Changes *changes, Rows *rows, const PlanarMap *map);
// Leaves them empty.
void changes_free(const Host *host, Changes *changes);
size_t changes_bytes(const Changes *changes);

#endif
