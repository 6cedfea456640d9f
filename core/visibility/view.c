// Every cone of sight is followed to its wall, and the pieces of wall are put in order of direction. Those
// that follow on from each other make a ring.
#include "core/visibility/view.h"

#include "core/base/sort.h"
#include "core/geometry/proximity.h"
#include "core/reader/ends.h"
#include "core/visibility/repair.h"
#include "core/visibility/view_ring.h"

typedef struct {
  Reader *reader;
  Point eye;
  double radius;        // in steps
  const Sector *sector; // or NULL
  Sight sight;
  ARRAY(Window) ends; // windows that a wall, the radius or the antipode ends
  Shape *view;
} Viewer;

// ---- A sector

static Status split_windows_at(Sight *sight, Point bound) {
  for (Index i = 0; i < sight->windows.count; i++) {
    Window rest = sight->windows.at[i];
    if (cross(rest.right, bound) <= 0 || cross(bound, rest.left) <= 0)
      continue;
    sight->windows.at[i].left = rest.right = bound;
    sight->windows.at[i].left_vertex = rest.right_vertex = NONE;
    TRY(ARRAY_PUSH(sight->tri->host, &sight->windows, rest));
  }
  return STATUS_OK;
}

static Status narrow_to_sector(Sight *sight, const Sector *sector) {
  TRY(split_windows_at(sight, sector->right));
  TRY(split_windows_at(sight, sector->left));
  Index kept = 0;
  for (Index i = 0; i < sight->windows.count; i++)
    if (direction_within(sector->right, sector->left, sight->windows.at[i].right))
      sight->windows.at[kept++] = sight->windows.at[i];
  sight->windows.count = kept;
  return STATUS_OK;
}

// For a place on a wall or vertex. A direction along a wall faces both its sides.
static bool end_faces(const Triangulation *tri, const Place *place, const End *end, Point ahead) {
  if (end->kind == END_CORNER) {
    Wedge wedge = wedge_at(tri->map, end->at);
    return direction_within(wedge.out, wedge.in, ahead) || same_direction(wedge.in, ahead);
  }
  bool is_behind = end->kind == END_FLAP || end->at != place->side;
  return cross(map_direction(tri->map, place->edge ^ is_behind), ahead) >= 0;
}

// If the direction faces no free ground, all ends stay.
static void keep_faced_ends(const Triangulation *tri, const Place *place, Point ahead, EndArray *ends) {
  Index kept = 0;
  for (Index i = 0; i < ends->count; i++)
    if (end_faces(tri, place, &ends->at[i], ahead))
      ends->at[kept++] = ends->at[i];
  if (kept > 0)
    ends->count = kept;
}

// ---- Windows

static Status gather_windows(Viewer *viewer, const End *end) {
  Sight *sight = &viewer->sight;
  const Triangulation *tri = sight->tri;
  TRY(sight_from_end(sight, end));
  if (viewer->sector && !same_direction(viewer->sector->right, viewer->sector->left))
    TRY(narrow_to_sector(sight, viewer->sector));
  while (sight->windows.count > 0) {
    Window window = sight->windows.at[--sight->windows.count];
    const Side *side = side_at(tri, window.side);
    sight->seen.count = 0;
    TRY(host_poll_at(tri->host, tri->counters->steps++));
    bool is_beyond = surface_segment_distance(tri->surface, side->from, side_to(tri, window.side),
                                              viewer->eye) > viewer->radius;
    if (!is_beyond && side_is_frame(tri, window.side))
      return STATUS_UNBOUNDED;
    if (is_beyond || (side->tag & SIDE_WALL)) {
      TRY(ARRAY_PUSH(tri->host, &viewer->ends, window));
    } else {
      window.side = side->twin;
      TRY(sight_cross(sight, window));
    }
  }
  while (sight->at_antipode.count > 0) {
    Window window = sight->at_antipode.at[--sight->at_antipode.count];
    window.side = NONE;
    TRY(ARRAY_PUSH(tri->host, &viewer->ends, window));
  }
  return STATUS_OK;
}

// The context is the direction to start from.
static bool window_precedes(const void *a, const void *b, const void *context) {
  Point first = ((const Window *)a)->right, second = ((const Window *)b)->right,
        start = *(const Point *)context;
  return !same_direction(start, second) && direction_within(start, second, first);
}

// Whether the view goes straight on from the window before this one.
static bool follows_on(const Viewer *viewer, Index i) {
  return same_direction(viewer->ends.at[(i ? i : viewer->ends.count) - 1].left, viewer->ends.at[i].right);
}

static Status draw_rings(Viewer *viewer) {
  const Triangulation *tri = &viewer->reader->tri;
  Index count = viewer->ends.count, gap = 0;
  Point start = {1, 0};
  sort_items(viewer->ends.at, count, sizeof(Window), window_precedes, &start);
  while (gap < count && follows_on(viewer, gap))
    gap++;
  if (gap > 0 && gap < count) {
    start = viewer->ends.at[gap].right;
    sort_items(viewer->ends.at, count, sizeof(Window), window_precedes, &start);
  }
  for (Index first = 0, end; first < count; first = end) {
    for (end = first + 1; end < count && follows_on(viewer, end);)
      end++;
    ViewRing ring = {tri,
                     &viewer->reader->subdivision->rows,
                     viewer->eye,
                     viewer->radius,
                     viewer->ends.at + first,
                     end - first,
                     gap == count};
    TRY((is_sphere(tri->surface) ? add_sphere_view_ring : add_plane_view_ring)(&ring, viewer->view));
  }
  return STATUS_OK;
}

static Status look(Viewer *viewer, const Place *place, const EndArray *ends) {
  // From a hair in front of a wall, the wall hides just what is seen from behind it. If that side is free its
  // view takes the wall's place.
  bool sees_through = ends->count == 2 && ends->at[1].kind == END_FLAP;
  for (Index i = 0; i < ends->count; i++) {
    TRY(gather_windows(viewer, &ends->at[i]));
    Index kept = 0;
    for (Index j = 0; j < viewer->ends.count; j++)
      if (!sees_through || viewer->ends.at[j].side != side_of(&viewer->reader->tri, place->edge))
        viewer->ends.at[kept++] = viewer->ends.at[j];
    viewer->ends.count = kept;
  }
  TRY(draw_rings(viewer));
  return is_sphere(viewer->reader->tri.surface)
             ? STATUS_OK
             : view_repair(&viewer->reader->host, viewer->eye, viewer->view);
}

Status view_from(Reader *reader, Point point, double radius, const Sector *sector, Shape *view) {
  const Place *place;
  ASSERT(radius > 0);
  shape_clear(view);
  TRY(reader_place(reader, point, &place));
  TRY(ends_of_place(reader, place, &reader->ends[0]));
  if (sector && reader->ends[0].count > 1)
    keep_faced_ends(&reader->tri, place, sector->ahead, &reader->ends[0]);
  double steps = reader_steps(reader, radius);
  Viewer viewer = {.reader = reader,
                   .eye = place->point,
                   .radius = steps,
                   .sector = sector,
                   .sight = {.tri = &reader->tri, .keeps_antipode = true},
                   .view = view};
  Status status = look(&viewer, place, &reader->ends[0]);
  sight_free(&viewer.sight);
  ARRAY_FREE(&reader->host, &viewer.ends);
  return status;
}
