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

static void note_if_hinge(Survey *survey, Index viewpoint, const Side *seen) {
  const Survey *other = survey->other;
  const Viewpoint *from = &survey->viewpoints[viewpoint];
  Index corner = map_wall_corner(survey->sight.tri->map, seen->corner);
  for (Index hinge = 1; hinge < other->viewpoint_count; hinge++) {
    double length =
        from->distance + point_distance(from->point, seen->from) + other->viewpoints[hinge].distance;
    if (other->viewpoints[hinge].corner == corner && length < survey->direct) {
      survey->direct = length;
      survey->direct_by[0] = viewpoint;
      survey->direct_by[1] = hinge;
    }
  }
}

static Status note_seen(Survey *survey, Index viewpoint) {
  const Triangulation *tri = survey->sight.tri;
  const Viewpoint *from = &survey->viewpoints[viewpoint];
  const Corners *corners = survey->corners;
  IndexArray *seen = &survey->sight.seen;
  TRY(ARRAY_RESERVE(tri->host, &survey->sightings, seen->count));
  for (Index i = 0; i < seen->count && survey->other->viewpoint_count > 1; i++)
    note_if_hinge(survey, viewpoint, side_at(tri, seen->at[i]));
  for (Index i = 0; i < seen->count; i++) {
    Index stop = corners->stop_at.at[side_at(tri, seen->at[i])->corner];
    if (stop != NONE)
      prefetch(&corners->wedges.at[stop].out.y);
  }
  for (Index i = 0; i < seen->count; i++) {
    const Side *side = side_at(tri, seen->at[i]);
    Point direction = point_minus(side->from, from->point);
    Index stop = corners->stop_at.at[side->corner];
    Turn turn = stop == NONE ? TURN_NONE : wedge_turn(&corners->wedges.at[stop], direction);
    if (turn != TURN_NONE)
      survey->sightings.at[survey->sightings.count++] =
          (Sighting){from->distance + vector_length(direction), stop, (uint16_t)viewpoint, (uint16_t)turn};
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
    prefetch(side_at(tri, side->twin));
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

static void add_hinge(Survey *survey, Index corner) {
  Point point = map_from(survey->sight.tri->map, corner);
  survey->viewpoints[survey->viewpoint_count++] =
      (Viewpoint){point, point_distance(survey->viewpoints[0].point, point), corner};
}

static void reset(Survey *survey, const Triangulation *tri, Index face, const EndArray *own,
                  const EndArray *others) {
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
  if (last->kind == END_FLAP && last->face == face) {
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

static Status set_out(Survey *survey, Index face, const EndArray *own) {
  for (Index i = 0; i < own->count; i++)
    if (own->at[i].face == face)
      TRY(look_from(survey, 0, &own->at[i]));
  for (Index i = 1; i < survey->viewpoint_count; i++) {
    const Viewpoint *hinge = &survey->viewpoints[i];
    TRY(look_from(survey, i, &(End){hinge->point, END_CORNER, hinge->corner, NONE}));
  }
  return STATUS_OK;
}

Status surveys_begin(Survey surveys[2], const Triangulation *tri, Index face, const Corners *corners,
                     const EndArray ends[2]) {
  for (int i = 0; i < 2; i++) {
    reset(&surveys[i], tri, face, &ends[i], &ends[!i]);
    surveys[i].other = &surveys[!i];
    surveys[i].corners = corners;
  }
  TRY(set_out(&surveys[0], face, &ends[0]));
  return set_out(&surveys[1], face, &ends[1]);
}
