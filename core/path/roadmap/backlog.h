// The edits that the graph has yet to follow.
//
// Any direction in which a vertex's view has changed leads to a changed wall, within its horizon as that was.
// So each changed area is held against every vertex, and the few that may see it look again, at it alone.
// Those looks are at the map as it now is, so their order does not matter.
#ifndef GEODESIC_BACKLOG_H
#define GEODESIC_BACKLOG_H

#include "core/path/roadmap/graph.h"
#include "core/subdivision/changes.h"

// The hull of two boxes in one chart: those at the ends of one wall, or the same box twice.
typedef struct {
  Box ends[2];
} ChangedArea;

typedef struct {
  Index vertex; // or NONE
  HeadingRange headings;
  double to_edit; // the distance to the middle of the area
} Look;

// A zeroed one is empty.
typedef struct {
  IndexArray corners; // half-edges at the ends of changed walls; some may have gone since
  ARRAY(ChangedArea) areas;
  Index next_vertex; // to be held against the first area
} Backlog;

void backlog_free(const Host *host, Backlog *backlog);
void copy_backlog(Copier *copier, Backlog *backlog);
size_t backlog_bytes(const Backlog *backlog);

// Takes a commit's changes, and has the graph forget the corners that they touch.
Status backlog_add(Backlog *backlog, Graph *graph, const Triangulation *tri, const Changes *changes);
// Goes on through some vertices, and gives the next that must look again.
Look backlog_advance(Backlog *backlog, const Graph *graph, Counters *counters);

#endif
