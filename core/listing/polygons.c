// Snap rounding is the noder's, and the merging of faces is that of `dissolve`.
#include "core/listing/polygons.h"

#include "core/ground/ground.h"
#include "core/listing/faces.h"

// Up to this many points, trying every pair of a ring's edges is quicker than the noder.
#define FEW_RING_POINTS 24

typedef struct {
  Counters counters;
  Ground ground;
  Reader reader;
  FaceRecordArray faces;
  Shape face_rings;
} RingMap;

// Needs ring_map_free after a failure too.
static Status ring_map_build(RingMap *map, const Host *host, const Shape *rings, bool dissolve) {
  *map = (RingMap){0};
  reader_init(&map->reader, host, &map->counters);
  TRY(ground_init(&map->ground, host,
                  &(SceneOptions){.grid = {1, 1, 1}, .free_mode = FREE_INSIDE, .dissolve = dissolve},
                  &map->counters));
  map->ground.rows.segments.without_welds = true;
  TRY(rows_stage(&map->ground.rows.rows, 1, rings));
  TRY(ground_commit(&map->ground));
  reader_open(&map->reader, map->ground.last);
  return STATUS_OK;
}

static void ring_map_free(RingMap *map) {
  ARRAY_FREE(&map->reader.host, &map->faces);
  shape_free(&map->reader.host, &map->face_rings);
  reader_free(&map->reader);
  ground_free(&map->ground);
}

Status valid_outline(const Host *host, const Shape *rings, Shape *polygons) {
  RingMap map;
  Status status = ring_map_build(&map, host, rings, false);
  if (status == STATUS_OK)
    status = list_outline(&map.reader, polygons);
  ring_map_free(&map);
  return status;
}

// An edge that is drawn twice may part two faces that are both inside.
static Status find_parted_faces(Reader *reader, bool *found) {
  *found = false;
  for (Index h = 0; h < 2 * reader->tri.map->edges.count && !*found; h += 2) {
    TRY(host_poll_at(&reader->host, h / 2));
    if (map_is_wall(reader->tri.map, h) && face_of(&reader->tri, h) != face_of(&reader->tri, h ^ 1))
      TRY(reader_left_is_free(reader, h, found));
    if (*found)
      TRY(reader_left_is_free(reader, h ^ 1, found));
  }
  return STATUS_OK;
}

static Status list_inner_faces(RingMap *map, const Host *host, const Shape *rings, Shape *polygons) {
  bool needs_dissolving;
  TRY(ring_map_build(map, host, rings, false));
  TRY(find_parted_faces(&map->reader, &needs_dissolving));
  if (needs_dissolving) {
    ring_map_free(map);
    TRY(ring_map_build(map, host, rings, true));
  }
  TRY(list_faces(&map->reader, &map->faces, &map->face_rings));
  for (Index i = 0; i < map->faces.count; i++)
    for (Index j = 0; map->faces.at[i].free && j < map->faces.at[i].run_count; j++)
      TRY(shape_copy_run(host, polygons, &map->face_rings, map->faces.at[i].first_run + j));
  return STATUS_OK;
}

// Whether it is one short ring, which keeps clear of itself and runs anticlockwise.
static bool is_plainly_valid(const Shape *rings) {
  if (rings->runs.count != 1 || rings->points.count > FEW_RING_POINTS)
    return false;
  const Point *ring = rings->points.at;
  Index count = rings->points.count - 1;
  Wide area = 0;
  for (Index i = 0; i < count; i++) {
    area += orient(ring[0], ring[i], ring[i + 1]);
    for (Index j = 0; j < count; j++) {
      Point cell;
      if (j != i && j != (i + 1) % count &&
          (near_segment(ring[i], ring[i + 1], ring[j]) ||
           (j > i && segments_cross(ring[i], ring[i + 1], ring[j], ring[j + 1], &cell))))
        return false;
    }
  }
  return area > 0;
}

Status valid_polygons(const Host *host, const Shape *rings, Shape *polygons) {
  shape_clear(polygons);
  if (is_plainly_valid(rings))
    return shape_copy_run(host, polygons, rings, 0);
  RingMap map;
  Status status = list_inner_faces(&map, host, rings, polygons);
  ring_map_free(&map);
  return status;
}
