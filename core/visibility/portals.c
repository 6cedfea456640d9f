// A window on a seam is cut where the stretches part. Those points are vertices of the chart beyond.
#include "core/visibility/portals.h"

#include "core/subdivision/seams.h"

// The stretch starts within a side. Each portal that ends there shows a corner of the other chart.
static Status see_stretch_start(Sight *sight, Index stretch) {
  const Triangulation *tri = sight->tri;
  Index previous = stretch_at(tri, stretch)->previous;
  if (stretch_at(tri, previous)->is_portal)
    TRY(ARRAY_PUSH(tri->host, &sight->seen, side_of(tri, stretch_beyond(tri, previous))));
  if (stretch_at(tri, stretch)->is_portal)
    TRY(ARRAY_PUSH(tri->host, &sight->seen, side_at(tri, side_of(tri, stretch_beyond(tri, stretch)))->next));
  return STATUS_OK;
}

Status portals_see_along(Sight *sight, const End *part) {
  const Triangulation *tri = sight->tri;
  const SeamStretch *leaving = stretch_at(tri, seams_find(tri, part->point));
  bool is_on_side = part->kind == END_ON_SIDE, looks_ahead = is_on_side || part->at == leaving->edge;
  bool looks_back = is_on_side || map_next_wall_around(tri->map, part->at) ==
                                      (stretch_at(tri, leaving->previous)->edge ^ 1);
  for (Index i = leaving->next; looks_ahead && !stretch_starts_edge(tri, i); i = stretch_at(tri, i)->next)
    TRY(see_stretch_start(sight, i));
  for (Index i = leaving->previous; looks_back && !stretch_starts_edge(tri, i);
       i = stretch_at(tri, i)->previous)
    TRY(see_stretch_start(sight, i));
  return STATUS_OK;
}

static Status fall_on_stretch(Sight *sight, Index stretch, Window window) {
  const Triangulation *tri = sight->tri;
  tri->counters->steps++;
  if (!stretch_at(tri, stretch)->is_portal) {
    window.closed = CLOSED_AHEAD;
    return ARRAY_PUSH(tri->host, &sight->windows, window);
  }
  window.side = side_of(tri, stretch_beyond(tri, stretch));
  return cone_cross(sight, &window);
}

static Status fall_on_seam(Sight *sight, Window rest) {
  const Triangulation *tri = sight->tri;
  Line right = surface_line(tri->surface, sight->root, rest.right, side_from(tri, rest.side));
  SeamCrossing crossing = seams_crossing(tri, (Touch){rest.side, false}, &right);
  if (crossing.at_start && (rest.closed & CLOSED_RIGHT)) {
    TRY(see_stretch_start(sight, crossing.stretch));
    rest.closed &= CLOSED_LEFT;
  }
  for (Index stretch = crossing.stretch;; stretch = stretch_at(tri, stretch)->next) {
    Point end = sight_offset(sight, stretch_end(tri, stretch));
    Wide room = cross(end, rest.left);
    if (room > 0 || (room == 0 && (rest.closed & CLOSED_LEFT))) {
      TRY(see_stretch_start(sight, stretch_at(tri, stretch)->next));
      rest.closed &= room > 0 ? CLOSED_RIGHT | CLOSED_LEFT : CLOSED_RIGHT;
    }
    if (room <= 0)
      return fall_on_stretch(sight, stretch, rest);
    TRY(fall_on_stretch(
        sight, stretch,
        (Window){rest.right, end, rest.side, rest.closed & CLOSED_RIGHT, rest.right_vertex, NONE}));
    rest = (Window){end, rest.left, rest.side, rest.closed & CLOSED_LEFT, NONE, rest.left_vertex};
  }
}

Status portals_pass(Sight *sight, Index first_window, Index first_seen) {
  const Triangulation *tri = sight->tri;
  for (Index i = first_window; i < sight->windows.count;) {
    Window window = sight->windows.at[i];
    if (!side_is_seam(side_at(tri, window.side)) || window.closed == CLOSED_AHEAD) {
      i++;
      continue;
    }
    sight->windows.at[i] = sight->windows.at[--sight->windows.count];
    TRY(sight->keeps_portals ? ARRAY_PUSH(tri->host, &sight->at_portals, window) : STATUS_OK);
    TRY(fall_on_seam(sight, window));
  }
  for (Index i = first_seen; i < sight->seen.count; i++) {
    const Side *side = side_at(tri, sight->seen.at[i]);
    if (point_is_on_seam(tri, side->from))
      sight->seen.at[i] = side_of(tri, seams_corner(tri, map_wall_corner(tri->map, side->corner)).first);
  }
  return STATUS_OK;
}

Status portals_cross(Sight *sight, const Window *cone) {
  Index first_window = sight->windows.count, first_seen = sight->seen.count;
  TRY(cone_cross(sight, cone));
  return portals_pass(sight, first_window, first_seen);
}
