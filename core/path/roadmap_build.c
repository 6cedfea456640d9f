// Finds the roadmap's stops and arcs, face by face.
#include "core/base/sort.h"
#include "core/path/landmarks.h"
#include "core/path/stops.h"

// Coasts and game maps have under 50 arcs for each edge, but there can be quadratically many.
#define MOST_ARCS_PER_EDGE 512
#define MOST_ARCS (1 << 27)
// A view of so many corners is long work, however few deltoids it crosses.
#define WIDE_VIEW 1000
// Measured on coasts, for each edge: finding the arcs, and the bearings of one group, in steps of a search.
#define STEPS_FOR_ARCS 50
#define STEPS_FOR_GROUP 15

uint64_t roadmap_cost(const Triangulation *tri) {
  Index edges = tri->map->edges.live;
  return (uint64_t)edges * (STEPS_FOR_ARCS + STEPS_FOR_GROUP * landmarks_groups(edges));
}

void roadmap_free(const Host *host, Roadmap *roadmap) {
  for (Index i = 0; i < roadmap->regions.count; i++)
    host_release(host, roadmap->regions.at[i].block);
  ARRAY_FREE(host, &roadmap->regions);
  ARRAY_FREE(host, &roadmap->region_at);
  ARRAY_FREE(host, &roadmap->stops);
  ARRAY_FREE(host, &roadmap->corners.stop_at);
  ARRAY_FREE(host, &roadmap->corners.wedges);
  ARRAY_FREE(host, &roadmap->arcs);
  ARRAY_FREE(host, &roadmap->queue);
  ARRAY_FREE(host, &roadmap->due);
  ARRAY_FREE(host, &roadmap->put_off);
  survey_free(&roadmap->surveys[0]);
  survey_free(&roadmap->surveys[1]);
  *roadmap = (Roadmap){0};
}

size_t roadmap_bytes(const Roadmap *roadmap) {
  size_t bytes = ARRAY_BYTES(&roadmap->regions) + ARRAY_BYTES(&roadmap->region_at) +
                 ARRAY_BYTES(&roadmap->stops) + ARRAY_BYTES(&roadmap->corners.stop_at) +
                 ARRAY_BYTES(&roadmap->corners.wedges) + ARRAY_BYTES(&roadmap->arcs) +
                 ARRAY_BYTES(&roadmap->queue) + ARRAY_BYTES(&roadmap->due) + ARRAY_BYTES(&roadmap->put_off) +
                 survey_bytes(&roadmap->surveys[0]) + survey_bytes(&roadmap->surveys[1]);
  for (Index i = 0; i < roadmap->regions.count; i++)
    bytes += sizeof(Bearings) * roadmap->regions.at[i].groups * roadmap->regions.at[i].count;
  return bytes;
}

typedef struct {
  Roadmap *roadmap;
  Scene *scene;
  Sight *sight;
  Region *region;     // the one at hand,
  IndexArray corners; // and those of its stops
  bool is_too_dense;
} Builder;

static Status add_stops(Builder *builder, Index face) {
  Roadmap *roadmap = builder->roadmap;
  const Triangulation *tri = &builder->scene->tri;
  const PlanarMap *map = tri->map;
  Index first = tri->faces.at[face].edge, h = first;
  builder->corners.count = 0;
  do {
    TRY(host_poll_at(tri->host, h));
    if (!map_is_wall(map, h))
      continue;
    Wedge wedge = wedge_at(map, h);
    if (cross(wedge.out, wedge.in) > 0)
      continue;
    Index corner = h;
    do
      roadmap->corners.stop_at.at[corner] = roadmap->stops.count;
    while (!map_is_wall(map, corner = map_around(map, corner)));
    TRY(ARRAY_PUSH(tri->host, &roadmap->corners.wedges, wedge));
    TRY(ARRAY_PUSH(tri->host, &builder->corners, h));
    TRY(ARRAY_PUSH(tri->host, &roadmap->stops, (Stop){.point = map_from(map, h)}));
    builder->region->count++;
  } while ((h = map_next(map, h)) != first);
  return STATUS_OK;
}

typedef struct {
  const Stop *stops;
  Point from, wall; // the direction of the wall that the turn ends at
  Turn turn;
} Fan;

static bool turns_sharper(const void *a, const void *b, const void *context) {
  const Fan *fan = context;
  Point first = point_minus(fan->stops[((const Arc *)a)->to / 4].point, fan->from);
  Point second = point_minus(fan->stops[((const Arc *)b)->to / 4].point, fan->from);
  Wide left = cross(second, first);
  if (left == 0) // they are opposite, at the tip of a wall
    return dot(first, fan->wall) > dot(second, fan->wall);
  return (left > 0) == (fan->turn == TURN_LEFT);
}

// The widest turn is that of a path that arrives along one of the corner's walls, and may leave along the
// other.
static Status add_arcs(const Builder *builder, Index corner, Turn turn) {
  Roadmap *roadmap = builder->roadmap;
  Sight *sight = builder->sight;
  const Triangulation *tri = sight->tri;
  Index stop = roadmap->corners.stop_at.at[corner];
  Stop *s = &roadmap->stops.at[stop];
  Point out = roadmap->corners.wedges.at[stop].out, in = roadmap->corners.wedges.at[stop].in;
  Index first = s->arcs[turn] = roadmap->arcs.count;
  sight->root = s->point;
  sight_clear(sight);
  TRY(sight_from_corner(sight, corner, point_negated(turn == TURN_LEFT ? out : in), turn));
  TRY(sight_follow(sight));
  for (Index i = 0; i < sight->seen.count; i++) {
    Index to = arc_to_seen(roadmap, sight, sight->seen.at[i]);
    if (to != NONE)
      TRY(ARRAY_PUSH(tri->host, &roadmap->arcs, (Arc){to, 0, UNCOUNTED}));
  }
  if (roadmap->arcs.count > first)
    sort_items(roadmap->arcs.at + first, roadmap->arcs.count - first, sizeof(Arc), turns_sharper,
               &(Fan){roadmap->stops.at, s->point, turn == TURN_LEFT ? in : out, turn});
  s->arcs[turn + 1] = roadmap->arcs.count;
  return sight->seen.count > WIDE_VIEW ? host_poll(tri->host)
                                       : host_poll_at(tri->host, tri->counters->steps++);
}

// Only the landmarks need the arcs that end where they cannot turn.
static Status drop_dead_ends(const Builder *builder) {
  Roadmap *roadmap = builder->roadmap;
  Stop *stops = roadmap->stops.at + builder->region->first;
  Arc *arcs = roadmap->arcs.at;
  Index kept = stops[0].arcs[0];
  for (Index stop = 0; stop < builder->region->count; stop++) {
    Index *bounds = stops[stop].arcs;
    for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++) {
      Index i = bounds[turn];
      for (bounds[turn] = kept; i < bounds[turn + 1]; i++)
        if (arcs[i].to % 4 != TURN_NONE)
          arcs[kept++] = arcs[i];
    }
    bounds[2] = kept;
    TRY(host_poll_at(&builder->scene->host, stop));
  }
  roadmap->arcs.count = kept;
  return STATUS_OK;
}

// Sets each arc's `length` and `onward`.
static Status measure_arcs(const Builder *builder) {
  const Roadmap *roadmap = builder->roadmap;
  const Region *region = builder->region;
  for (Index stop = region->first; stop < region->first + region->count; stop++) {
    const Stop *from = &roadmap->stops.at[stop];
    for (Index i = from->arcs[0]; i < from->arcs[2]; i++) {
      Arc *arc = &roadmap->arcs.at[i];
      const Stop *to = &roadmap->stops.at[arc->to / 4];
      Turn turn = (Turn)(arc->to % 4);
      if (turn <= TURN_LEFT)
        arc->onward = (uint16_t)lesser(stop_count_onward(roadmap, to, from->point, turn), UNCOUNTED);
      arc->length = bearing_of(point_distance(from->point, to->point) / region->unit);
      TRY(host_poll_at(&builder->scene->host, i));
    }
  }
  return STATUS_OK;
}

static Status add_region(Builder *builder, Index face) {
  Roadmap *roadmap = builder->roadmap;
  const Triangulation *tri = &builder->scene->tri;
  int64_t most_arcs = lesser((int64_t)tri->map->edges.live * MOST_ARCS_PER_EDGE, MOST_ARCS);
  while (roadmap->corners.stop_at.count < tri->leaves.count)
    TRY(ARRAY_PUSH(tri->host, &roadmap->corners.stop_at, NONE));
  while (roadmap->region_at.count <= face)
    TRY(ARRAY_PUSH(tri->host, &roadmap->region_at, NONE));
  roadmap->region_at.at[face] = roadmap->regions.count;
  TRY(ARRAY_PUSH(tri->host, &roadmap->regions, (Region){.first = roadmap->stops.count, .unit = 1}));
  builder->region = &roadmap->regions.at[roadmap->regions.count - 1];
  TRY(add_stops(builder, face));
  for (Index i = 0; i < builder->corners.count && !builder->is_too_dense; i++) {
    TRY(add_arcs(builder, builder->corners.at[i], TURN_RIGHT));
    TRY(add_arcs(builder, builder->corners.at[i], TURN_LEFT));
    builder->is_too_dense = roadmap->arcs.count > most_arcs;
  }
  if (builder->is_too_dense || builder->corners.count == 0)
    return STATUS_OK;
  TRY(measure_arcs(builder));
  TRY(landmarks_add(roadmap, builder->region, builder->scene, builder->corners.at, builder->sight));
  TRY(drop_dead_ends(builder));
  return measure_arcs(builder);
}

static Status add_regions(Builder *builder) {
  const Triangulation *tri = &builder->scene->tri;
  for (Index face = 0; face < tri->faces.count && !builder->is_too_dense; face++) {
    bool is_wanted = tri->faces.at[face].root != NONE && face_has_islands(tri, face);
    if (is_wanted)
      TRY(scene_face_is_free(builder->scene, face, &is_wanted));
    if (is_wanted)
      TRY(add_region(builder, face));
  }
  ARRAY_SHRINK(tri->host, &builder->roadmap->arcs, 1);
  return STATUS_OK;
}

Status roadmap_build(Roadmap *roadmap, Scene *scene, Sight *scratch) {
  Builder builder = {.roadmap = roadmap, .scene = scene, .sight = scratch};
  scratch->tri = &scene->tri;
  scratch->pockets = NULL;
  Status status = add_regions(&builder);
  ARRAY_FREE(&scene->host, &builder.corners);
  roadmap->is_built = status == STATUS_OK && !builder.is_too_dense;
  if (!roadmap->is_built)
    roadmap_free(&scene->host, roadmap);
  return status;
}
