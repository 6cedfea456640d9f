// Windows are followed breadth first, so that the memory behind each is fetched while others are at work.
#include "core/path/survey.h"

#include "core/path/estimate.h"

void survey_free(Survey *survey) {
  if (!survey->sight.tri)
    return;
  ARRAY_FREE(survey->sight.tri->host, &survey->sightings);
  ARRAY_FREE(survey->sight.tri->host, &survey->put_off);
  sight_free(&survey->sight);
}

size_t survey_bytes(const Survey *survey) {
  return ARRAY_BYTES(&survey->sightings) + ARRAY_BYTES(&survey->put_off) + sight_bytes(&survey->sight);
}

static Status note_seen(Survey *survey, Index viewpoint) {
  const Triangulation *tri = survey->sight.tri;
  const Viewpoint *from = &survey->viewpoints[viewpoint];
  const Survey *other = survey->other;
  IndexArray *seen = &survey->sight.seen;
  TRY(ARRAY_RESERVE(tri->host, &survey->sightings, seen->count));
  for (Index i = 0; i < seen->count; i++) {
    const Side *side = side_at(tri, seen->at[i]);
    Index corner = side->tag & SIDE_WALL ? side->corner : map_wall_corner(tri->map, side->corner);
    Point direction = point_minus(side->from, from->point);
    double distance = from->distance + vector_length(direction);
    for (Index hinge = 1; hinge < other->viewpoint_count; hinge++)
      if (other->viewpoints[hinge].corner == corner &&
          distance + other->viewpoints[hinge].distance < survey->direct) {
        survey->direct = distance + other->viewpoints[hinge].distance;
        survey->direct_by[0] = viewpoint;
        survey->direct_by[1] = hinge;
      }
    Index stop = survey->stop_at[corner];
    Turn turn = stop == NONE ? TURN_NONE : sight_turn_at(tri->map, corner, direction);
    if (turn != TURN_NONE)
      survey->sightings.at[survey->sightings.count++] =
          (Sighting){distance, stop, (uint16_t)viewpoint, (uint16_t)turn};
  }
  seen->count = 0;
  return STATUS_OK;
}

// Of the windows from `first` on, drops those on walls and puts off those past the limit.
static inline Status sift_windows(Survey *survey, Index viewpoint, Index first, double limit) {
  Sight *sight = &survey->sight;
  const Triangulation *tri = sight->tri;
  Index kept = first;
  for (Index i = first; i < sight->windows.count; i++) {
    const Window *window = &sight->windows.at[i];
    const Side *side = side_at(tri, window->side);
    if (side->tag & SIDE_WALL)
      continue;
    double estimate = survey->viewpoints[viewpoint].distance +
                      estimate_through(tri, sight->root, window, survey->other->viewpoints[0].point);
    if (estimate > limit) {
      TRY(ARRAY_PUSH(tri->host, &survey->put_off, (Vista){*window, estimate, viewpoint}));
      continue;
    }
    __builtin_prefetch(side_at(tri, side->twin));
    deltoid_prefetch(tri, side->twin);
    sight->windows.at[kept++] = *window;
  }
  sight->windows.count = kept;
  return STATUS_OK;
}

static Status follow_windows(Survey *survey, Index viewpoint, double limit) {
  Sight *sight = &survey->sight;
  const Triangulation *tri = sight->tri;
  for (Index i = 0; i < sight->windows.count; i++) {
    Window window = sight->windows.at[i];
    Index first = sight->windows.count;
    window.side = side_at(tri, window.side)->twin;
    if (pockets_bar(&survey->pockets, side_at(tri, window.side)))
      continue;
    TRY(sight_cross(sight, window));
    TRY(sift_windows(survey, viewpoint, first, limit));
    TRY(host_poll_at(tri->host, tri->counters->steps++));
  }
  sight->windows.count = 0;
  return note_seen(survey, viewpoint);
}

Status survey_widen(Survey *survey, double limit) {
  if (survey->horizon > limit)
    return STATUS_OK;
  Sight *sight = &survey->sight;
  for (Index viewpoint = 0; viewpoint < survey->viewpoint_count; viewpoint++) {
    Index kept = 0;
    for (Index i = 0; i < survey->put_off.count; i++) {
      const Vista *vista = &survey->put_off.at[i];
      if (vista->viewpoint == viewpoint && vista->estimate <= limit)
        TRY(ARRAY_PUSH(sight->tri->host, &sight->windows, vista->window));
      else
        survey->put_off.at[kept++] = *vista;
    }
    survey->put_off.count = kept;
    sight->root = survey->viewpoints[viewpoint].point;
    TRY(follow_windows(survey, viewpoint, limit));
  }
  survey->horizon = INFINITY;
  for (Index i = 0; i < survey->put_off.count; i++)
    if (survey->put_off.at[i].estimate < survey->horizon)
      survey->horizon = survey->put_off.at[i].estimate;
  return STATUS_OK;
}

static bool is_wanted(const Triangulation *tri, const End *end, const EndArray *others) {
  return ends_have_face(others, end->face) && face_has_islands(tri, end->face);
}

static void add_hinge(Survey *survey, Index corner) {
  Point point = map_from(survey->sight.tri->map, corner);
  survey->viewpoints[survey->viewpoint_count++] =
      (Viewpoint){point, point_distance(survey->viewpoints[0].point, point), corner};
}

static void reset(Survey *survey, const Triangulation *tri, const EndArray *own, const EndArray *others) {
  survey->sight.tri = tri;
  survey->sight.windows.count = survey->sight.seen.count = survey->sightings.count = survey->put_off.count =
      0;
  survey->pockets = (Pockets){{0}};
  pockets_open(&survey->pockets, tri, others);
  survey->viewpoints[0] = (Viewpoint){own->at[0].point, 0, NONE};
  survey->viewpoint_count = 1;
  survey->horizon = 0;
  survey->direct = INFINITY;
  const End *last = &own->at[own->count - 1]; // a flap comes last
  if (last->kind == END_FLAP && is_wanted(tri, last, others)) {
    add_hinge(survey, last->at);
    add_hinge(survey, map_wall_corner(tri->map, map_next(tri->map, last->at)));
  }
}

// Puts off every window of the end's own deltoids.
static Status look_from(Survey *survey, Index viewpoint, const End *end) {
  TRY(sight_from_end(&survey->sight, end));
  TRY(sift_windows(survey, viewpoint, 0, -1));
  return note_seen(survey, viewpoint);
}

static Status set_out(Survey *survey, const EndArray *own, const EndArray *others) {
  for (Index i = 0; i < own->count; i++)
    if (is_wanted(survey->sight.tri, &own->at[i], others))
      TRY(look_from(survey, 0, &own->at[i]));
  for (Index i = 1; i < survey->viewpoint_count; i++) {
    const Viewpoint *hinge = &survey->viewpoints[i];
    TRY(look_from(survey, i, &(End){hinge->point, END_CORNER, hinge->corner, NONE}));
  }
  return STATUS_OK;
}

Status surveys_begin(Survey surveys[2], const Triangulation *tri, const Index *stop_at,
                     const EndArray ends[2]) {
  for (int i = 0; i < 2; i++) {
    reset(&surveys[i], tri, &ends[i], &ends[!i]);
    surveys[i].other = &surveys[!i];
    surveys[i].stop_at = stop_at;
  }
  TRY(set_out(&surveys[0], &ends[0], &ends[1]));
  return set_out(&surveys[1], &ends[1], &ends[0]);
}
