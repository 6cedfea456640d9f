// A face's ground from its cover, and a sliver's from its neighbours'.
#include "core/ground/faces.h"

// A vertex on one side of a sliver is welded to the other, which ends it. So it has few edges.
#define SLIVER_EDGES 12
// Slivers side by side that a search goes through.
#define SLIVER_DEPTH 4

void ground_faces_free(GroundFaces *faces) {
  if (!faces->reader)
    return;
  ARRAY_FREE(&faces->reader->host, &faces->known);
  ARRAY_FREE(&faces->reader->host, &faces->reached);
}

size_t ground_faces_bytes(const GroundFaces *faces) {
  return ARRAY_BYTES(&faces->known) + ARRAY_BYTES(&faces->reached);
}

static Status kinds_left_of(GroundFaces *faces, Index h, unsigned *kinds) {
  Index list;
  TRY(cover_of(&faces->reader->cover, face_of(&faces->reader->tri, h), &list));
  *kinds = cover_kinds(&faces->reader->cover, list);
  return STATUS_OK;
}

static FaceGround ground_under(const GroundFaces *faces, unsigned kinds) {
  FreeMode mode = faces->reader->subdivision->free_mode;
  bool was_free = mode == FREE_ALL || ((kinds & COVER_ORDINARY) != 0) == (mode == FREE_INSIDE);
  if ((kinds & COVER_CLOSED) || !(was_free || (kinds & (COVER_OPEN | COVER_STRIP))))
    return (FaceGround){.is_free = false};
  return (FaceGround){true, !was_free, kinds & COVER_OPEN, kinds & COVER_STRIP};
}

// ---- Slivers

typedef struct {
  Index edges[SLIVER_EDGES], count;
} Sliver;

static bool is_thin_along(const PlanarMap *map, const Sliver *sliver, Index h) {
  Point origin = map_from(map, h), along = map_direction(map, h);
  Wide least = 0, most = 0;
  for (Index i = 0; i < sliver->count; i++) {
    Wide offset = cross(along, point_minus(map_from(map, sliver->edges[i]), origin));
    least = offset < least ? offset : least;
    most = offset > most ? offset : most;
  }
  return !clearly_off_line((most - least) / 2, along) &&
         products_compare(most - least, most - least, SLIVER_WIDTH_SQUARED, dot(along, along)) <= 0;
}

// Whether the face on the half-edge's left is one. A face with a hole is not, so bridges decide nothing.
static bool find_sliver(const Reader *reader, Index first, Sliver *sliver) {
  const PlanarMap *map = reader->tri.map;
  Index h = first;
  sliver->count = 0;
  reader->counters->steps++;
  do {
    if (sliver->count == SLIVER_EDGES || !map_is_wall(map, h))
      return false;
    sliver->edges[sliver->count++] = h;
  } while ((h = map_next(map, h)) != first);
  for (Index i = 0; i < sliver->count; i++)
    if (is_thin_along(map, sliver, sliver->edges[i]))
      return true;
  return false;
}

// Leaves the long edges, if it has any.
static void drop_short_edges(const PlanarMap *map, Sliver *sliver) {
  Index kept = 0;
  for (Index i = 0; i < sliver->count; i++)
    if (distance_squared(map_from(map, sliver->edges[i]), map_to(map, sliver->edges[i])) >
        SLIVER_WIDTH_SQUARED)
      sliver->edges[kept++] = sliver->edges[i];
  sliver->count = kept > 0 ? kept : sliver->count;
}

// Adds the sliver on the half-edge's left to those reached, unless it is there.
static Status reach_sliver(GroundFaces *faces, Index h) {
  const Triangulation *tri = &faces->reader->tri;
  for (Index i = 0, face = face_of(tri, h); i < faces->reached.count; i++)
    if (face_of(tri, faces->reached.at[i]) == face)
      return STATUS_OK;
  return ARRAY_PUSH(&faces->reader->host, &faces->reached, h);
}

// What a search has found around a sliver.
typedef struct {
  Index face, polygon; // the last of each, or NONE
  bool several_faces, several_polygons;
  bool any_free, any_blocked, any_opened, all_open, all_under_open_rows;
} Surroundings;

static void note_polygons(const Reader *reader, Index h, Surroundings *around) {
  const PlanarMap *map = reader->tri.map;
  const Segments *segments = map->segments;
  BAG_EACH (pieces, &map->bags, map->edges.at[h / 2].segments) {
    const Segment *segment = &segments->segments.at[bag_first(&map->bags, pieces)];
    BAG_EACH (owners, &segments->bags, segment->flags & SEGMENT_WELD ? NONE : segment->owners) {
      Index part = bag_first(&segments->bags, owners);
      if (!reader->subdivision->rows.parts.at[part].kind.is_polygon)
        continue;
      around->several_polygons |= around->polygon != NONE && around->polygon != part;
      around->polygon = part;
    }
  }
}

static Status note_neighbour(GroundFaces *faces, Index h, Surroundings *around) {
  Index face = face_of(&faces->reader->tri, h);
  unsigned kinds;
  TRY(kinds_left_of(faces, h, &kinds));
  FaceGround ground = ground_under(faces, kinds);
  around->several_faces |= around->face != NONE && around->face != face;
  around->face = face;
  around->any_free |= ground.is_free;
  around->any_blocked |= !ground.is_free;
  around->any_opened |= ground.is_opened;
  around->all_open &= ground.is_open;
  around->all_under_open_rows &= ground.is_open || ground.has_strip;
  return STATUS_OK;
}

static Status look_across(GroundFaces *faces, Index h, Surroundings *around) {
  Sliver sliver, beyond;
  (void)find_sliver(faces->reader, h, &sliver);
  drop_short_edges(faces->reader->tri.map, &sliver);
  for (Index i = 0; i < sliver.count; i++) {
    Index across = sliver.edges[i] ^ 1;
    note_polygons(faces->reader, across, around);
    TRY(find_sliver(faces->reader, across, &beyond) ? reach_sliver(faces, across)
                                                    : note_neighbour(faces, across, around));
  }
  return STATUS_OK;
}

// Breadth first, and a whole layer at a time, so that the order of the edges decides nothing.
static Status find_surroundings(GroundFaces *faces, Index h, Surroundings *around) {
  *around = (Surroundings){.face = NONE, .polygon = NONE, .all_open = true, .all_under_open_rows = true};
  faces->reached.count = 0;
  TRY(reach_sliver(faces, h));
  for (Index depth = 0, next = 0; depth < SLIVER_DEPTH && !around->several_faces; depth++)
    for (Index end = faces->reached.count; next < end; next++)
      TRY(look_across(faces, faces->reached.at[next], around));
  return STATUS_OK;
}

static Status take_after_neighbours(GroundFaces *faces, Index h, unsigned kinds, FaceGround *ground) {
  Surroundings around;
  TRY(find_surroundings(faces, h, &around));
  // A thin polygon, or a thin hole in one, is no gap.
  bool is_gap = faces->dissolve && kinds == 0 && around.several_polygons;
  if (around.any_free == around.any_blocked)
    return STATUS_OK;
  if (around.any_blocked && is_gap)
    *ground = (FaceGround){.is_free = false};
  else if (around.any_free && (ground->is_free || is_gap || around.any_opened || around.all_under_open_rows))
    *ground = (FaceGround){true, around.any_opened, ground->is_open || around.all_open, ground->has_strip};
  return STATUS_OK;
}

// Walls mostly come in order along a shore, and then the face is that of one of the last two half-edges.
static Index face_left_of(GroundFaces *faces, Index h) {
  const Reader *reader = faces->reader;
  const HalfEdge *half = map_half(reader->tri.map, h);
  for (RecentFace *recent = faces->recent; recent < faces->recent + 2; recent++)
    if (recent->version == reader->version && (recent->h == half->prev || recent->h == half->next)) {
      recent->h = h;
      return recent->face;
    }
  faces->recent[1] = faces->recent[0];
  faces->recent[0] = (RecentFace){reader->version, h, face_of(&reader->tri, h)};
  return faces->recent[0].face;
}

Status ground_left_of(GroundFaces *faces, Index h, FaceGround *ground) {
  Reader *reader = faces->reader;
  Index face = face_left_of(faces, h);
  while (faces->known.count <= face)
    TRY(ARRAY_PUSH(&reader->host, &faces->known, (KnownGround){0}));
  KnownGround *known = &faces->known.at[face];
  if (known->version != reader->version) {
    unsigned kinds;
    Sliver sliver;
    TRY(kinds_left_of(faces, h, &kinds));
    known->ground = ground_under(faces, kinds);
    if (!(kinds & COVER_CLOSED) && find_sliver(reader, h, &sliver))
      TRY(take_after_neighbours(faces, h, kinds, &known->ground));
    known->version = reader->version;
  }
  *ground = known->ground;
  return STATUS_OK;
}

Status ground_queue_slivers(GroundFaces *faces, Index h, Extraction *extraction) {
  Sliver sliver, beyond;
  faces->reached.count = 0;
  if (find_sliver(faces->reader, h, &sliver))
    TRY(reach_sliver(faces, h));
  for (Index depth = 0, next = 0; depth <= SLIVER_DEPTH; depth++)
    for (Index end = faces->reached.count; next < end; next++) {
      (void)find_sliver(faces->reader, faces->reached.at[next], &sliver);
      for (Index i = 0; i < sliver.count; i++) {
        TRY(extraction_queue(extraction, sliver.edges[i]));
        if (depth < SLIVER_DEPTH && find_sliver(faces->reader, sliver.edges[i] ^ 1, &beyond))
          TRY(reach_sliver(faces, sliver.edges[i] ^ 1));
      }
    }
  return STATUS_OK;
}
