// Finds the roadmap's stops, arcs and landmarks, face by face.
#include "core/path/roadmap.h"

#include "core/base/sort.h"

// A face with fewer stops is searched quickly enough without landmarks.
#define FEWEST_FOR_LANDMARKS 64
// Measured on coasts: one whole search takes about this many steps for each edge.
#define STEPS_PER_EDGE 4

uint64_t roadmap_cost(const Triangulation *tri) {
  return (uint64_t)tri->map->edges.live * STEPS_PER_EDGE * (LANDMARKS + 4);
}

void roadmap_free(const Host *host, Roadmap *roadmap) {
  ARRAY_FREE(host, &roadmap->stops);
  ARRAY_FREE(host, &roadmap->bearings);
  ARRAY_FREE(host, &roadmap->stop_at);
  ARRAY_FREE(host, &roadmap->arcs);
  ARRAY_FREE(host, &roadmap->queue);
  survey_free(&roadmap->surveys[0]);
  survey_free(&roadmap->surveys[1]);
  *roadmap = (Roadmap){0};
}

size_t roadmap_bytes(const Roadmap *roadmap) {
  return ARRAY_BYTES(&roadmap->stops) + ARRAY_BYTES(&roadmap->bearings) + ARRAY_BYTES(&roadmap->stop_at) +
         ARRAY_BYTES(&roadmap->arcs) + ARRAY_BYTES(&roadmap->queue) + survey_bytes(&roadmap->surveys[0]) +
         survey_bytes(&roadmap->surveys[1]);
}

static Status add_stops(Roadmap *roadmap, const Triangulation *tri, Index face) {
  const PlanarMap *map = tri->map;
  Index first = tri->faces.at[face].edge, h = first;
  do {
    TRY(host_poll_at(tri->host, h));
    if (!map_is_wall(map, h) ||
        cross(map_direction(map, h), map_direction(map, map_next_wall_around(map, h))) > 0)
      continue;
    roadmap->stop_at.at[h] = roadmap->stops.count;
    TRY(ARRAY_PUSH(tri->host, &roadmap->stops, (Stop){.point = map_from(map, h), .corner = h}));
    TRY(ARRAY_PUSH(tri->host, &roadmap->bearings, (Bearings){{0}}));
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
  Point first = point_minus(fan->stops[*(const Index *)a / 4].point, fan->from);
  Point second = point_minus(fan->stops[*(const Index *)b / 4].point, fan->from);
  Wide left = cross(second, first);
  if (left == 0) // they are opposite, at the tip of a wall
    return dot(first, fan->wall) > dot(second, fan->wall);
  return (left > 0) == (fan->turn == TURN_LEFT);
}

// The widest turn is that of a path that arrives along one of the corner's walls, and may leave along the
// other.
static Status add_arcs(Roadmap *roadmap, Sight *sight, Index stop, Turn turn) {
  const Triangulation *tri = sight->tri;
  const PlanarMap *map = tri->map;
  Index corner = roadmap->stops.at[stop].corner, first = roadmap->arcs.count;
  Point out = map_direction(map, corner), in = map_direction(map, map_next_wall_around(map, corner));
  sight->root = roadmap->stops.at[stop].point;
  sight->windows.count = sight->seen.count = 0;
  TRY(sight_from_corner(sight, corner, point_negated(turn == TURN_LEFT ? out : in), turn));
  while (sight->windows.count > 0) {
    Window window = sight->windows.at[--sight->windows.count];
    const Side *side = side_at(tri, window.side);
    window.side = side->twin;
    if (!(side->tag & SIDE_WALL))
      TRY(sight_cross(sight, window));
    TRY(host_poll_at(tri->host, tri->counters->steps++));
  }
  for (Index i = 0; i < sight->seen.count; i++) {
    const Side *side = side_at(tri, sight->seen.at[i]);
    Index seen = map_wall_corner(map, side->corner);
    Turn onward = roadmap->stop_at.at[seen] == NONE
                      ? TURN_NONE
                      : sight_turn_at(map, seen, point_minus(side->from, sight->root));
    if (onward != TURN_NONE)
      TRY(ARRAY_PUSH(tri->host, &roadmap->arcs, 4 * roadmap->stop_at.at[seen] + onward));
  }
  if (roadmap->arcs.count > first)
    sort_items(roadmap->arcs.at + first, roadmap->arcs.count - first, sizeof(Index), turns_sharper,
               &(Fan){roadmap->stops.at, sight->root, turn == TURN_LEFT ? in : out, turn});
  roadmap->stops.at[stop].arcs[turn] = first;
  roadmap->stops.at[stop].arcs[turn + 1] = roadmap->arcs.count;
  return host_poll_at(tri->host, stop);
}

static Status search_from_stop(const Roadmap *roadmap, Search *search, Index face, Index stop) {
  const Stop *s = &roadmap->stops.at[stop];
  TRY(search_begin(search, search->sight.tri, &(SearchPlan){0}, s->point));
  TRY(search_start(search, &(End){s->point, END_CORNER, s->corner, face}));
  return search_finish(search);
}

// A landmark helps paths that point at it, so they belong on the outskirts: each is the stop farthest from
// the middle within its own sector.
static Status choose_landmarks(Roadmap *roadmap, Search *search, Index face, Index first,
                               Index landmarks[LANDMARKS]) {
  const Stop *stops = roadmap->stops.at;
  Box box = BOX_EMPTY;
  Index middle = first;
  for (Index stop = first; stop < roadmap->stops.count; stop++)
    box = box_union(box, box_at(stops[stop].point));
  Point centre = box_centre(box);
  for (Index stop = first; stop < roadmap->stops.count; stop++)
    middle = distance_squared(stops[stop].point, centre) < distance_squared(stops[middle].point, centre)
                 ? stop
                 : middle;
  TRY(search_from_stop(roadmap, search, face, middle));
  double farthest[LANDMARKS] = {0}, width = (double)(box.max.x - box.min.x + 1),
         height = (double)(box.max.y - box.min.y + 1);
  for (int i = 0; i < LANDMARKS; i++)
    landmarks[i] = NONE;
  for (Index stop = first; stop < roadmap->stops.count; stop++) {
    const Label *label = search_label(search, stops[stop].corner);
    Point offset = point_minus(stops[stop].point, centre);
    int sector =
        (int)((atan2((double)offset.y / height, (double)offset.x / width) / FULL_TURN + 1) * LANDMARKS) %
        LANDMARKS;
    if (label && label->distance > farthest[sector]) {
      farthest[sector] = label->distance;
      landmarks[sector] = stop;
    }
  }
  return STATUS_OK;
}

static Status add_landmarks(Roadmap *roadmap, Search *search, Index face, Index first) {
  Index landmarks[LANDMARKS];
  TRY(choose_landmarks(roadmap, search, face, first, landmarks));
  for (int i = 0; i < LANDMARKS; i++) {
    if (landmarks[i] == NONE)
      continue;
    TRY(search_from_stop(roadmap, search, face, landmarks[i]));
    for (Index stop = first; stop < roadmap->stops.count; stop++) {
      const Label *label = search_label(search, roadmap->stops.at[stop].corner);
      if (!label)
        return STATUS_BROKEN;
      roadmap->bearings.at[stop].to[i] = (float)label->distance;
    }
  }
  return STATUS_OK;
}

static Status build(Roadmap *roadmap, Scene *scene, Search *search) {
  const Triangulation *tri = &scene->tri;
  search->sight.tri = tri;
  for (Index face = 0; face < tri->faces.count; face++) {
    bool is_wanted = tri->faces.at[face].root != NONE && face_has_islands(tri, face);
    if (is_wanted)
      TRY(scene_face_is_free(scene, face, &is_wanted));
    if (!is_wanted)
      continue;
    while (roadmap->stop_at.count < tri->leaves.count)
      TRY(ARRAY_PUSH(tri->host, &roadmap->stop_at, NONE));
    Index first = roadmap->stops.count;
    TRY(add_stops(roadmap, tri, face));
    for (Index stop = first; stop < roadmap->stops.count; stop++) {
      TRY(add_arcs(roadmap, &search->sight, stop, TURN_RIGHT));
      TRY(add_arcs(roadmap, &search->sight, stop, TURN_LEFT));
    }
    if (roadmap->stops.count - first >= FEWEST_FOR_LANDMARKS)
      TRY(add_landmarks(roadmap, search, face, first));
  }
  return STATUS_OK;
}

Status roadmap_build(Roadmap *roadmap, Scene *scene, Search *search) {
  Status status = build(roadmap, scene, search);
  if (status != STATUS_OK)
    roadmap_free(&scene->host, roadmap);
  roadmap->is_built = status == STATUS_OK;
  return status;
}
