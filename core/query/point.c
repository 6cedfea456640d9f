// What is at a point, and the nearest point that is free.
#include "core/layers.h"

#include "core/base/heap.h"
#include "core/base/sort.h"

static Status add_owners(const Scene *scene, Index h, IdArray *ids) {
  const Segments *segments = &scene->segments;
  BAG_EACH (pieces, &scene->map.bags, scene->map.edges.at[h / 2].segments) {
    Index segment = bag_first(&scene->map.bags, pieces);
    if (segments->segments.at[segment].flags & SEGMENT_WELD) {
      TRY(ARRAY_PUSH(&scene->host, ids, rows_lowest_id(&scene->rows, segment)));
      continue;
    }
    BAG_EACH (owners, &segments->bags, segments->segments.at[segment].owners)
      TRY(ARRAY_PUSH(&scene->host, ids, scene->rows.parts.at[bag_first(&segments->bags, owners)].id));
  }
  return STATUS_OK;
}

static Status add_face(Scene *scene, Index face, Location *location, IdArray *ids) {
  Index list;
  bool is_free;
  int64_t number = scene_face_number(scene, face);
  TRY(scene_face_is_free(scene, face, &is_free));
  if (location->face < 0 || is_free > location->free ||
      (is_free == location->free && number < location->face))
    *location = (Location){location->kind, number, is_free};
  TRY(cover_of(&scene->cover, face, &list));
  for (; list != NONE; list = scene->cover.cells.at[list].rest)
    TRY(ARRAY_PUSH(&scene->host, ids, scene->rows.parts.at[scene->cover.cells.at[list].part].id));
  return STATUS_OK;
}

static bool id_precedes(const void *a, const void *b, const void *context) {
  (void)context;
  return *(const int64_t *)a < *(const int64_t *)b;
}

Status scene_locate(Scene *scene, Point point, Location *location, IdArray *ids) {
  const Place *place;
  ids->count = 0;
  TRY(scene_tidy_if_due(scene));
  TRY(scene_place(scene, point, &place));
  *location = (Location){place->kind, -1, false};
  if (place->kind == PLACE_FACE)
    TRY(add_face(scene, place->face, location, ids));
  MAP_AROUND (h, &scene->map, place->edge) {
    TRY(add_owners(scene, h, ids));
    TRY(add_face(scene, face_of(&scene->tri, h), location, ids));
    if (place->kind == PLACE_EDGE) {
      TRY(add_face(scene, face_of(&scene->tri, h ^ 1), location, ids));
      break;
    }
  }
  if (ids->count < 2)
    return STATUS_OK;
  sort_items(ids->at, ids->count, sizeof *ids->at, id_precedes, NULL);
  Index distinct = 1;
  for (Index i = 1; i < ids->count; i++)
    if (ids->at[i] != ids->at[distinct - 1])
      ids->at[distinct++] = ids->at[i];
  ids->count = distinct;
  return STATUS_OK;
}

enum { QUEUED_NODE, QUEUED_SEGMENT };

typedef struct {
  Scene *scene;
  Point point;
  Heap queue;
  IndexArray path;
  double distance; // in steps, to the nearest wall with a free side so far
  Point nearest;
  Index wall;
} Snapper;

// Of points equally near, the least by coordinates is taken, so that the answer does not depend on history.
static Status try_segment(Snapper *snapper, Index segment) {
  const PlanarMap *map = &snapper->scene->map;
  TRY(segments_path(map->segments, segment, &snapper->path));
  for (Index i = 1; i < snapper->path.count; i++) {
    Point a = map_point(map, snapper->path.at[i - 1]), b = map_point(map, snapper->path.at[i]);
    double distance = segment_distance(a, b, snapper->point);
    if (distance > snapper->distance)
      continue;
    Index wall = map_find(map, snapper->path.at[i - 1], snapper->path.at[i]);
    Point nearest = segment_nearest(a, b, snapper->point);
    bool is_free;
    TRY(scene_either_is_free(snapper->scene, wall, &is_free));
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
  const Segments *segments = &snapper->scene->segments;
  const BoxNode *nodes = segments->forest.nodes.at;
  if (segments->tree != NONE)
    TRY(heap_push(segments->host, &snapper->queue, 0, segments->tree, QUEUED_NODE));
  for (uint64_t pops = 0;
       snapper->queue.count > 0 && snapper->queue.at[0].key <= snapper->distance * (1 + 1e-15); pops++) {
    HeapEntry entry = heap_pop(&snapper->queue);
    TRY(host_poll_at(segments->host, pops));
    if (entry.tag == QUEUED_SEGMENT) {
      TRY(try_segment(snapper, entry.item));
      continue;
    }
    const BoxNode *node = &nodes[entry.item];
    for (Index i = 0; i < node->count; i++) {
      Box box = node->level ? nodes[node->child[i]].box : segment_box(segments, node->child[i]);
      TRY(heap_push(segments->host, &snapper->queue, box_distance(box, snapper->point), node->child[i],
                    node->level ? QUEUED_NODE : QUEUED_SEGMENT));
    }
  }
  return STATUS_OK;
}

static Status place_is_free(Scene *scene, const Place *place, bool *is_free) {
  if (place->kind != PLACE_VERTEX)
    return place->kind == PLACE_FACE ? scene_face_is_free(scene, place->face, is_free)
                                     : scene_either_is_free(scene, place->edge, is_free);
  *is_free = false;
  MAP_AROUND (h, &scene->map, place->edge)
    if (!*is_free)
      TRY(scene_left_is_free(scene, h, is_free));
  return STATUS_OK;
}

// Takes the point as the answer if it is free.
static Status try_point(Scene *scene, Point point, Snap *snap) {
  const Place *place;
  TRY(scene_place(scene, point, &place));
  TRY(place_is_free(scene, place, &snap->found));
  snap->point = place->point;
  snap->has_id = place->kind != PLACE_FACE;
  if (snap->has_id)
    snap->id =
        place->kind == PLACE_EDGE ? scene_wall_id(scene, place->edge) : scene_vertex_id(scene, place->edge);
  return STATUS_OK;
}

// Rounded, the wall's nearest point may count as on another wall or vertex, with no free side. Then the grid
// points around it are tried, nearest first, and last the wall's nearer end, which is sure to be free.
static Status settle_on_wall(const Snapper *snapper, Snap *snap) {
  Scene *scene = snapper->scene;
  for (int i = 0; i < NEARBY_POINTS && !snap->found; i++)
    if (point_in_range(nearby_point(snapper->nearest, i)))
      TRY(try_point(scene, nearby_point(snapper->nearest, i), snap));
  Point a = map_from(&scene->map, snapper->wall), b = map_to(&scene->map, snapper->wall);
  if (!snap->found)
    TRY(try_point(scene, distance_squared(a, snapper->point) <= distance_squared(b, snapper->point) ? a : b,
                  snap));
  bool is_nearest = point_equal(snap->point, snapper->nearest);
  snap->distance =
      scene_length(scene, is_nearest ? snapper->distance : point_distance(snap->point, snapper->point));
  if (!snap->has_id)
    snap->id = scene_wall_id(scene, snapper->wall);
  snap->has_id = true;
  return STATUS_OK;
}

Status scene_snap(Scene *scene, Point point, Snap *snap) {
  *snap = (Snap){.found = false};
  TRY(try_point(scene, point, snap));
  if (snap->found)
    return STATUS_OK;
  Snapper snapper = {.scene = scene, .point = snap->point, .distance = INFINITY, .wall = NONE};
  Status status = find_free_wall(&snapper);
  ARRAY_FREE(&scene->host, &snapper.queue);
  ARRAY_FREE(&scene->host, &snapper.path);
  return status != STATUS_OK || snapper.wall == NONE ? status : settle_on_wall(&snapper, snap);
}
