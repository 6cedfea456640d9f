// Changes are named by points, since the numbers of what went are used again.
#include "core/subdivision/changes.h"

static Status list_wall(const Segments *segments, Index a, Index b, SegmentEndsArray *walls) {
  return ARRAY_PUSH(segments->host, walls, (SegmentEnds){segments->points.at[a], segments->points.at[b]});
}

static Status list_walls(const Segments *segments, const PieceArray *pieces, SegmentEndsArray *walls) {
  for (Index i = 0; i < pieces->count; i++)
    TRY(list_wall(segments, pieces->at[i].a, pieces->at[i].b, walls));
  return STATUS_OK;
}

// Noding lists no segment that only changed its owners.
static Status list_touched(Changes *changes, const Rows *rows, IndexArray *path) {
  const Segments *segments = rows->segments;
  for (Index i = 0; i < rows->touched.count; i++) {
    const Segment *segment = &segments->segments.at[rows->touched.at[i]];
    if (segment->owners == NONE || (segment->flags & (SEGMENT_FRESH | SEGMENT_REROUTED)))
      continue;
    TRY(segments_path(segments->host, segments, rows->touched.at[i], path));
    for (Index j = 1; j < path->count; j++)
      TRY(list_wall(segments, path->at[j - 1], path->at[j], &changes->added));
  }
  return STATUS_OK;
}

Status changes_list(Changes *changes, Rows *rows, const PlanarMap *map) {
  const Segments *segments = rows->segments;
  TRY(rows_note_cover(rows));
  changes->covered = rows->covered;
  rows->covered = (BoxArray){0};
  TRY(list_walls(segments, &segments->removed, &changes->removed));
  TRY(list_walls(segments, &segments->added, &changes->added));
  for (Index i = 0; i < segments->removed.count; i++) {
    Index h = map_find(map, segments->removed.at[i].a, segments->removed.at[i].b);
    TRY(h == NONE ? STATUS_BROKEN : ARRAY_PUSH(segments->host, &changes->removed_edges, h));
  }
  IndexArray path = {0};
  Status status = list_touched(changes, rows, &path);
  ARRAY_FREE(segments->host, &path);
  return status;
}

void changes_free(const Host *host, Changes *changes) {
  ARRAY_FREE(host, &changes->removed);
  ARRAY_FREE(host, &changes->added);
  ARRAY_FREE(host, &changes->covered);
  ARRAY_FREE(host, &changes->removed_edges);
  *changes = (Changes){0};
}

size_t changes_bytes(const Changes *changes) {
  return ARRAY_BYTES(&changes->removed) + ARRAY_BYTES(&changes->added) + ARRAY_BYTES(&changes->covered) +
         ARRAY_BYTES(&changes->removed_edges);
}
