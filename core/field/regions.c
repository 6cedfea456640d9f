// The borders become the rows of a map of their own, one polygon for each owner, and are snap-rounded
// together. Each face of that map goes to one owner. So the polygons are valid, and neighbours share their
// vertices.
#include "core/field/regions.h"

#include "core/base/sort.h"
#include "core/field/borders.h"
#include "core/ground/ground.h"
#include "core/listing/faces.h"
#include "core/listing/sphere_faces.h"

typedef struct {
  const Host *host;
  BorderArray borders;
  ARRAY(Keyed) by_owner; // of borders, and later of faces
  Shape shape;
  Counters counters; // its build is none of the reader's map
  Ground ground;
  Reader rows, walls;
  IndexArray owners; // by whole face
  FaceRecordArray faces;
  Shape face_rings;
} RegionMap;

// ---- The map

static Status add_border_run(RegionMap *map, RunKind kind, const Border *border) {
  TRY(shape_begin_run(map->host, &map->shape, kind));
  return shape_add_points(map->host, &map->shape, (Point[]){border->from, border->to}, 2);
}

// A sphere's map is dissolved, which joins a polygon across the seams. Its other borders are lines too, and
// so stay.
static Status stage_owner(RegionMap *map, const Keyed *own, Index count) {
  shape_clear(&map->shape);
  TRY(shape_begin_run(map->host, &map->shape, RUN_SHELL));
  for (Index i = 0; i < count; i++)
    TRY(add_border_run(map, RUN_PIECE, &map->borders.at[own[i].item]));
  for (Index i = 0, lines = 0; i < count && is_sphere(map->ground.rows.tri.surface); i++)
    if (!map->borders.at[own[i].item].is_chart_edge)
      TRY(add_border_run(map, lines++ ? RUN_PIECE : RUN_LINE, &map->borders.at[own[i].item]));
  return rows_stage(&map->ground.rows.rows, own->key, &map->shape);
}

static Index end_of_owner(const RegionMap *map, Index first) {
  Index end = first;
  while (end < map->by_owner.count && map->by_owner.at[end].key == map->by_owner.at[first].key)
    end++;
  return end;
}

// Needs free_region_map after a failure too.
static Status build_region_map(RegionMap *map, const Reader *reader) {
  Surface surface = reader->tri.surface;
  SceneOptions options = {.grid = reader->subdivision->grid,
                          .free_mode = FREE_INSIDE,
                          .dissolve = is_sphere(surface),
                          .surface = surface};
  reader_init(&map->rows, map->host, &map->counters);
  reader_init(&map->walls, map->host, &map->counters);
  TRY(ground_init(&map->ground, map->host, &options, &map->counters));
  map->by_owner.count = 0;
  map->ground.rows.segments.without_welds = map->ground.walls->segments.without_welds = true;
  for (Index i = 0; i < 2 * map->borders.count; i++) {
    Index owner = i & 1 ? map->borders.at[i / 2].right : map->borders.at[i / 2].left;
    if (owner != NONE)
      TRY(ARRAY_PUSH(map->host, &map->by_owner, (Keyed){owner, i / 2}));
  }
  TRY(sort_keyed(map->host, map->by_owner.at, map->by_owner.count));
  for (Index first = 0, end; first < map->by_owner.count; first = end) {
    end = end_of_owner(map, first);
    TRY(stage_owner(map, map->by_owner.at + first, end - first));
  }
  TRY(ground_commit(&map->ground));
  reader_open(&map->rows, &map->ground.rows);
  reader_open(&map->walls, map->ground.walls);
  return STATUS_OK;
}

// ---- Its faces

// Where rounding has made borders cross, several polygons may cover a face.
static Status name_owner_left_of(RegionMap *map, Index h, Index *owner) {
  const PlanarMap *walls = map->walls.tri.map;
  Index list = NONE;
  if (map->ground.walls != &map->ground.rows)
    h = map_find_wall(map->rows.tri.map, map_from(walls, h), map_to(walls, h));
  if (h != NONE)
    TRY(cover_of(&map->rows.cover, face_of(&map->rows.tri, h), &list));
  for (; list != NONE; list = map->rows.cover.cells.at[list].rest)
    *owner = (Index)lesser(*owner, cover_id(&map->rows.cover, list));
  return STATUS_OK;
}

// Replaces the borders with the edges that part two owners. Says whether any other edge parts two faces of
// one owner, as it does where rounding has closed up what lay between them.
static Status name_face_owners(RegionMap *map, bool *has_parted_owner) {
  const Triangulation *tri = &map->walls.tri;
  *has_parted_owner = false;
  map->borders.count = map->owners.count = 0;
  while (map->owners.count < tri->faces.count)
    TRY(ARRAY_PUSH(map->host, &map->owners, NONE));
  Index *owners = map->owners.at;
  for (Index h = 0; h < 2 * tri->map->edges.count; h += 2) {
    TRY(host_poll_at(map->host, h / 2));
    if (!map_is_wall(tri->map, h))
      continue;
    Index faces[2];
    for (Index i = 0; i < 2; i++) {
      TRY(reader_whole_face(&map->walls, face_of(tri, h + i), &faces[i]));
      if (owners[faces[i]] == NONE)
        TRY(name_owner_left_of(map, h + i, &owners[faces[i]]));
    }
    Border border = {map_from(tri->map, h), map_to(tri->map, h), owners[faces[0]], owners[faces[1]], false};
    if (border.left != border.right)
      TRY(ARRAY_PUSH(map->host, &map->borders, border));
    else
      *has_parted_owner |= faces[0] != faces[1] && border.left != NONE;
  }
  return STATUS_OK;
}

static void free_region_map(RegionMap *map) {
  reader_free(&map->rows);
  reader_free(&map->walls);
  ground_free(&map->ground);
}

// Two polygons of one owner may not share an edge, so the map is built again without it. That ends, since
// each round can only bend edges through vertices that are there. On a sphere the drawing in degrees sees to
// it.
static Status settle_region_map(RegionMap *map, const Reader *reader) {
  for (;;) {
    bool has_parted_owner;
    TRY(build_region_map(map, reader));
    TRY(name_face_owners(map, &has_parted_owner));
    if (!has_parted_owner || is_sphere(reader->tri.surface))
      return STATUS_OK;
    free_region_map(map);
  }
}

static Status add_owner_region(RegionMap *map, const Keyed *own, Index count, RegionRecordArray *regions,
                               Shape *rings) {
  RegionRecord region = {.id = own->key, .first_run = rings->runs.count};
  for (Index i = 0; i < count; i++) {
    const FaceRecord *face = &map->faces.at[own[i].item];
    region.area += face->area;
    region.run_count += face->run_count;
    for (Index run = 0; run < face->run_count; run++)
      TRY(shape_copy_run(map->host, rings, &map->face_rings, face->first_run + run));
  }
  return region.run_count > 0 ? ARRAY_PUSH(map->host, regions, region) : STATUS_OK;
}

static Status list_regions(RegionMap *map, RegionRecordArray *regions, Shape *rings) {
  TRY((is_sphere(map->walls.tri.surface) ? list_sphere_faces : list_faces)(&map->walls, &map->faces,
                                                                           &map->face_rings));
  map->by_owner.count = 0;
  for (Index i = 0; i < map->faces.count; i++) {
    int64_t number = map->faces.at[i].face;
    if (number != 0 && map->owners.at[number - 1] != NONE)
      TRY(ARRAY_PUSH(map->host, &map->by_owner, (Keyed){map->owners.at[number - 1], i}));
  }
  TRY(sort_keyed(map->host, map->by_owner.at, map->by_owner.count));
  for (Index first = 0, end; first < map->by_owner.count; first = end) {
    end = end_of_owner(map, first);
    TRY(add_owner_region(map, map->by_owner.at + first, end - first, regions, rings));
    TRY(host_poll_at(map->host, regions->count));
  }
  return STATUS_OK;
}

static Status draw_regions(RegionMap *map, Reader *reader, RegionRecordArray *regions, Shape *rings) {
  Status status = settle_region_map(map, reader);
  if (status == STATUS_OK)
    status = list_regions(map, regions, rings);
  ARRAY_FREE(map->host, &map->by_owner);
  ARRAY_FREE(map->host, &map->owners);
  ARRAY_FREE(map->host, &map->faces);
  shape_free(map->host, &map->shape);
  shape_free(map->host, &map->face_rings);
  free_region_map(map);
  return status;
}

Status regions_of_sources(Reader *reader, Search *search, const SourceArray *sources, double limit,
                          RegionRecordArray *regions, Shape *rings) {
  Field field = {0};
  RegionMap map = {.host = &reader->host};
  regions->count = 0;
  shape_clear(rings);
  Status status = field_begin(&field, &reader->tri, search, reader, sources);
  if (status == STATUS_OK)
    status = field_spread(&field, limit, UINT64_MAX);
  if (status == STATUS_OK)
    status = field_borders(&field, limit, &map.borders);
  field_free(map.host, &field);
  if (status == STATUS_OK && map.borders.count > 0)
    status = draw_regions(&map, reader, regions, rings);
  ARRAY_FREE(map.host, &map.borders);
  return status;
}
