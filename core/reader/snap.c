// The segments are searched nearest box first, for a wall with a free side.
#include "core/reader/snap.h"

#include "core/base/heap.h"

enum { QUEUED_NODE, QUEUED_SEGMENT };

typedef struct {
  Reader *reader;
  Point point;
  Heap queue;
  IndexArray path;
  double distance; // in steps, to the nearest wall with a free side so far
  Point nearest;
  Index wall;
} Snapper;

// Of points equally near, the least by coordinates is taken, so that the answer does not depend on history.
static Status try_segment(Snapper *snapper, Index segment) {
  const PlanarMap *map = snapper->reader->tri.map;
  TRY(segments_path(&snapper->reader->host, map->segments, segment, &snapper->path));
  for (Index i = 1; i < snapper->path.count; i++) {
    Point a = map_point(map, snapper->path.at[i - 1]), b = map_point(map, snapper->path.at[i]);
    double distance = segment_distance(a, b, snapper->point);
    if (distance > snapper->distance)
      continue;
    Index wall = map_find(map, snapper->path.at[i - 1], snapper->path.at[i]);
    Point nearest = segment_nearest(a, b, snapper->point);
    bool is_free;
    TRY(reader_either_is_free(snapper->reader, wall, &is_free));
    if (is_free && (distance < snapper->distance || point_less(nearest, snapper->nearest))) {
      snapper->distance = distance;
      snapper->nearest = nearest;
      snapper->wall = wall;
    }
  }
  return STATUS_OK;
}

// A segment's pieces stay within its box.
static Status find_free_wall(Snapper *snapper) {
  const Segments *segments = &snapper->reader->subdivision->segments;
  const Host *host = &snapper->reader->host;
  const BoxNode *nodes = segments->forest.nodes.at;
  if (segments->tree != NONE)
    TRY(heap_push(host, &snapper->queue, 0, segments->tree, QUEUED_NODE));
  for (uint64_t pops = 0;
       snapper->queue.count > 0 && snapper->queue.at[0].key <= snapper->distance * (1 + 1e-15); pops++) {
    HeapEntry entry = heap_pop(&snapper->queue);
    TRY(host_poll_at(host, pops));
    if (entry.tag == QUEUED_SEGMENT) {
      TRY(try_segment(snapper, entry.item));
      continue;
    }
    const BoxNode *node = &nodes[entry.item];
    for (Index i = 0; i < node->count; i++) {
      Box box = node->level ? nodes[node->child[i]].box : segment_box(segments, node->child[i]);
      TRY(heap_push(host, &snapper->queue, box_distance(box, snapper->point), node->child[i],
                    node->level ? QUEUED_NODE : QUEUED_SEGMENT));
    }
  }
  return STATUS_OK;
}

static Status place_is_free(Reader *reader, const Place *place, bool *is_free) {
  if (place->kind != PLACE_VERTEX)
    return place->kind == PLACE_FACE ? reader_face_is_free(reader, place->face, is_free)
                                     : reader_either_is_free(reader, place->edge, is_free);
  *is_free = false;
  MAP_AROUND (h, reader->tri.map, place->edge)
    if (!*is_free)
      TRY(reader_left_is_free(reader, h, is_free));
  return STATUS_OK;
}

// Takes the point as the answer if it is free.
static Status try_point(Reader *reader, Point point, Snap *snap) {
  const Place *place;
  TRY(reader_place(reader, point, &place));
  TRY(place_is_free(reader, place, &snap->found));
  snap->point = place->point;
  snap->has_id = place->kind != PLACE_FACE;
  if (snap->has_id)
    snap->id = place->kind == PLACE_EDGE ? subdivision_wall_id(reader->subdivision, place->edge)
                                         : subdivision_vertex_id(reader->subdivision, place->edge);
  return STATUS_OK;
}

// Rounded, the wall's nearest point may count as on another wall or vertex, with no free side. Then the grid
// points around it are tried, nearest first, and last the wall's nearer end, which is sure to be free.
static Status settle_on_wall(const Snapper *snapper, Snap *snap) {
  Reader *reader = snapper->reader;
  for (int i = 0; i < NEARBY_POINTS && !snap->found; i++)
    if (point_in_range(nearby_point(snapper->nearest, i)))
      TRY(try_point(reader, nearby_point(snapper->nearest, i), snap));
  Point a = map_from(reader->tri.map, snapper->wall), b = map_to(reader->tri.map, snapper->wall);
  if (!snap->found)
    TRY(try_point(reader, distance_squared(a, snapper->point) <= distance_squared(b, snapper->point) ? a : b,
                  snap));
  bool is_nearest = point_equal(snap->point, snapper->nearest);
  snap->distance =
      reader_units(reader, is_nearest ? snapper->distance : point_distance(snap->point, snapper->point));
  if (!snap->has_id)
    snap->id = subdivision_wall_id(reader->subdivision, snapper->wall);
  snap->has_id = true;
  return STATUS_OK;
}

Status reader_snap(Reader *reader, Point point, Snap *snap) {
  *snap = (Snap){.found = false};
  TRY(try_point(reader, point, snap));
  if (snap->found)
    return STATUS_OK;
  Snapper snapper = {.reader = reader, .point = snap->point, .distance = INFINITY, .wall = NONE};
  Status status = find_free_wall(&snapper);
  ARRAY_FREE(&reader->host, &snapper.queue);
  ARRAY_FREE(&reader->host, &snapper.path);
  return status != STATUS_OK || snapper.wall == NONE ? status : settle_on_wall(&snapper, snap);
}
