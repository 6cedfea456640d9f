// Walls come nearest first, and each is offered to the free faces on its two sides. A face is final once no
// wall is left that could be as near as its own.
#include "core/reader/face_snaps.h"

#include "core/reader/ends.h"

// To take a wall from the index costs about as much as this many steps round a face.
#define BOUNDARY_STEPS_PER_WALL 8

static uint32_t hash_face(Index face) { return hash_pair(face, 0); }

static uint32_t hash_approach(const void *snaps, Index at) {
  return hash_face(((const FaceSnaps *)snaps)->faces.at[at].face);
}

// NULL if there is none. Valid until one is added.
static FaceApproach *find_approach(const FaceSnaps *snaps, Index face) {
  SetProbe probe = index_set_probe(&snaps->by_face, hash_face(face));
  for (Index at; (at = probe_next(&probe)) != NONE;)
    if (snaps->faces.at[at].face == face)
      return &snaps->faces.at[at];
  return NULL;
}

static Status add_approach(FaceSnaps *snaps, Index face, ClosestWall closest) {
  const Host *host = &snaps->reader->host;
  Index at = snaps->faces.count;
  TRY(index_set_reserve(host, &snaps->by_face, 1, hash_approach, snaps));
  TRY(ARRAY_PUSH(host, &snaps->faces, (FaceApproach){.face = face, .closest = closest}));
  index_set_add(&snaps->by_face, at, hash_face(face));
  return heap_push(host, &snaps->order, closest.distance, at, 0);
}

static Status add_own_faces(FaceSnaps *snaps, Point point, EndArray *ends) {
  Reader *reader = snaps->reader;
  const Place *place;
  TRY(reader_place(reader, point, &place));
  TRY(ends_of_place(reader, place, ends));
  snaps->point = place->point;
  snaps->is_free = ends->count > 0;
  Snap own;
  TRY(snaps->is_free ? snap_in_place(reader, point, NONE, &own) : STATUS_OK);
  for (Index i = 0; i < ends->count; i++) {
    if (find_approach(snaps, ends->at[i].face))
      continue;
    TRY(add_approach(snaps, ends->at[i].face, (ClosestWall){NONE, 0, snaps->point}));
    snaps->faces.at[snaps->faces.count - 1].is_final = true;
    snaps->faces.at[snaps->faces.count - 1].to = own;
  }
  return STATUS_OK;
}

Status face_snaps_begin(FaceSnaps *snaps, Reader *reader, Point point, double limit) {
  EndArray ends = {0};
  *snaps = (FaceSnaps){.reader = reader, .limit = limit};
  Status status = add_own_faces(snaps, point, &ends);
  ARRAY_FREE(&reader->host, &ends);
  return status != STATUS_OK || snaps->is_free || limit == 0
             ? status
             : nearest_walls_begin(&snaps->walls, reader, snaps->point);
}

Status face_snaps_begin_anywhere(FaceSnaps *snaps, Reader *reader, Point point, double limit) {
  TRY(face_snaps_begin(snaps, reader, point, limit));
  return snaps->is_free ? nearest_walls_begin(&snaps->walls, reader, snaps->point) : STATUS_OK;
}

void face_snaps_free(FaceSnaps *snaps) {
  if (!snaps->reader)
    return;
  const Host *host = &snaps->reader->host;
  nearest_walls_free(&snaps->walls);
  ARRAY_FREE(host, &snaps->faces);
  index_set_free(host, &snaps->by_face);
  ARRAY_FREE(host, &snaps->order);
}

static Status offer_to_face(FaceSnaps *snaps, Index face, Index wall, double distance) {
  const PlanarMap *map = snaps->reader->tri.map;
  FaceApproach *approach = find_approach(snaps, face);
  ClosestWall first = closest_wall_within(snaps->limit);
  if (!approach)
    return closest_wall_offer(&first, map, wall, snaps->point, distance) ? add_approach(snaps, face, first)
                                                                         : STATUS_OK;
  if (approach->is_final || !closest_wall_offer(&approach->closest, map, wall, snaps->point, distance))
    return STATUS_OK;
  return heap_push(&snaps->reader->host, &snaps->order, distance, (Index)(approach - snaps->faces.at), 0);
}

// Offers one more wall, unless all within that distance have been.
static Status offer_next_wall(FaceSnaps *snaps, double within, bool *is_spent) {
  Reader *reader = snaps->reader;
  double limit = closest_wall_within(snaps->limit).distance;
  Index wall = NONE;
  if (snaps->walls.reader)
    TRY(nearest_walls_next(&snaps->walls, fmin(within, limit), &wall));
  *is_spent = wall == NONE;
  if (*is_spent)
    return STATUS_OK;
  double distance = wall_distance(reader->tri.map, wall, snaps->point);
  for (Index side = 0; side < 2 && distance <= limit; side++) {
    Index face = face_of(&reader->tri, wall ^ side);
    bool is_free;
    TRY(reader_face_is_free(reader, face, &is_free));
    TRY(reader_whole_face(reader, face, &face));
    if (is_free)
      TRY(offer_to_face(snaps, face, wall, distance));
  }
  return STATUS_OK;
}

// Every wall of the face that is as near as its closest must have been offered.
static Status finish_approach(FaceSnaps *snaps, FaceApproach *approach, FaceSnap *snap) {
  if (!approach->is_final)
    TRY(snap_to_wall(snaps->reader, snaps->point, &approach->closest, approach->face, snaps->limit,
                     &approach->to));
  approach->is_final = true;
  if (approach->to.found)
    *snap = (FaceSnap){approach->face, approach->closest.distance, approach->to};
  return STATUS_OK;
}

Status face_snaps_next(FaceSnaps *snaps, double most, FaceSnap *snap) {
  Heap *order = &snaps->order;
  snap->face = NONE;
  while (snap->face == NONE) {
    if (order->count > 0 && snaps->faces.at[order->at[0].item].is_given) {
      (void)heap_pop(order);
      continue;
    }
    for (bool is_spent = false; !is_spent;)
      TRY(offer_next_wall(snaps, fmin(most, heap_least(order)), &is_spent));
    if (order->count == 0 || heap_least(order) > most)
      break;
    FaceApproach *approach = &snaps->faces.at[heap_pop(order).item];
    approach->is_given = true;
    TRY(finish_approach(snaps, approach, snap));
  }
  return STATUS_OK;
}

// A walk round each part of a whole face.
typedef struct {
  Index face, parts_passed;
  Index first, at; // half-edges of the part; NONE when all are done
} BoundaryWalk;

static void walk_round_part(BoundaryWalk *walk, const Reader *reader, Index part) {
  walk->first = walk->at = part == NONE ? NONE : reader->tri.faces.at[part].edge;
}

// Offers the next few walls.
static Status walk_boundary(FaceSnaps *snaps, BoundaryWalk *walk) {
  const Reader *reader = snaps->reader;
  const Triangulation *tri = &reader->tri;
  for (int step = 0; step < BOUNDARY_STEPS_PER_WALL && walk->at != NONE; step++) {
    if (edge_blocks(tri, walk->at))
      TRY(offer_to_face(snaps, walk->face, walk->at, wall_distance(tri->map, walk->at, snaps->point)));
    walk->at = map_next(tri->map, walk->at);
    if (walk->at == walk->first)
      walk_round_part(walk, reader,
                      whole_face_next_part(&reader->whole_faces, walk->face, &walk->parts_passed));
    tri->counters->scanned++;
  }
  return STATUS_OK;
}

// The index is quick for a face near by, and the face's own boundary for a small one far off. They take
// turns.
Status face_snaps_find(FaceSnaps *snaps, Index face, double most, FaceSnap *snap) {
  TRY(reader_whole_face(snaps->reader, face, &face));
  FaceApproach *approach = find_approach(snaps, face);
  BoundaryWalk walk = {.face = face};
  walk_round_part(&walk, snaps->reader, face);
  bool is_spent = approach && approach->is_final;
  snap->face = NONE;
  while (!is_spent && walk.at != NONE) {
    TRY(offer_next_wall(snaps, approach ? fmin(most, approach->closest.distance) : most, &is_spent));
    if (!is_spent)
      TRY(walk_boundary(snaps, &walk));
    approach = find_approach(snaps, face);
  }
  return approach && approach->closest.distance <= most ? finish_approach(snaps, approach, snap) : STATUS_OK;
}

static Status find_indexed_faces(FaceSnaps *snaps, FreeFaces *index) {
  TRY(free_faces_find(index, snaps->reader, snaps->point, closest_wall_within(snaps->limit).distance));
  for (Index i = 0; i < index->found.count; i++) {
    FaceSnap snap;
    TRY(face_snaps_find(snaps, index->found.at[i], INFINITY, &snap));
    TRY(host_poll_at(&snaps->reader->host, i));
  }
  return STATUS_OK;
}

Status face_snaps_complete(FaceSnaps *snaps, FreeFaces *index) {
  const Counters *counters = snaps->reader->counters;
  if (!snaps->walls.reader)
    return STATUS_OK;
  TRY(free_faces_open(index, snaps->reader));
  if (index->is_built)
    TRY(find_indexed_faces(snaps, index));
  uint64_t before = counters_work(counters);
  for (bool is_spent = index->is_built; !is_spent;)
    TRY(offer_next_wall(snaps, INFINITY, &is_spent));
  index->missed += counters_work(counters) - before;
  nearest_walls_free(&snaps->walls);
  snaps->walls = (NearestWalls){0};
  return STATUS_OK;
}
