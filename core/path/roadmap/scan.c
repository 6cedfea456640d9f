// Windows are followed breadth first, so that the memory behind each is fetched while others are at work.
#include "core/path/roadmap/scan.h"

#include "core/visibility/estimate.h"

void scan_free(EndpointScan *scan) {
  if (!scan->sight.tri)
    return;
  ARRAY_FREE(scan->sight.tri->host, &scan->visible_corners);
  ARRAY_FREE(scan->sight.tri->host, &scan->deferred);
  ARRAY_FREE(scan->sight.tri->host, &scan->stand_ins);
  sight_free(&scan->sight);
}

size_t scan_bytes(const EndpointScan *scan) {
  return ARRAY_BYTES(&scan->visible_corners) + ARRAY_BYTES(&scan->deferred) + ARRAY_BYTES(&scan->stand_ins) +
         sight_bytes(&scan->sight);
}

static void note_if_hinge(EndpointScan *scan, Index viewpoint, const Side *seen) {
  const EndpointScan *other = scan->other;
  const Viewpoint *from = &scan->viewpoints[viewpoint];
  Index corner = map_wall_corner(scan->sight.tri->map, seen->corner);
  for (Index hinge = 1; hinge < other->viewpoint_count; hinge++) {
    double length = from->distance + surface_distance(scan->sight.tri->surface, from->point, seen->from) +
                    other->viewpoints[hinge].distance;
    if (other->viewpoints[hinge].corner == corner && length < scan->direct) {
      scan->direct = length;
      scan->direct_by[0] = viewpoint;
      scan->direct_by[1] = hinge;
    }
  }
}

static Status note_seen(EndpointScan *scan, Index viewpoint) {
  const Triangulation *tri = scan->sight.tri;
  const Viewpoint *from = &scan->viewpoints[viewpoint];
  const Graph *graph = scan->graph;
  IndexArray *seen = &scan->sight.seen;
  TRY(ARRAY_RESERVE(tri->host, &scan->visible_corners, seen->count));
  for (Index i = 0; i < seen->count && scan->other->viewpoint_count > 1; i++)
    note_if_hinge(scan, viewpoint, side_at(tri, seen->at[i]));
  for (Index i = 0; i < seen->count; i++) {
    const Side *side = side_at(tri, seen->at[i]);
    Index vertex = vertex_in_sight(graph, tri, side);
    scan->meets_unknown |= vertex == UNKNOWN_CORNER;
    if (vertex >= UNKNOWN_CORNER)
      continue;
    Point direction = surface_arrival(tri->surface, from->point, side->from);
    Turn turn = wedge_turn(&graph->wedges.at[vertex], direction);
    if (turn == TURN_NONE)
      continue;
    prefetch(&graph->vertices.at[vertex]);
    scan->visible_corners.at[scan->visible_corners.count++] =
        (VisibleCorner){from->distance + surface_distance(tri->surface, from->point, side->from), vertex,
                        (uint8_t)viewpoint, (uint8_t)turn, heading_of(direction)};
  }
  seen->count = 0;
  return STATUS_OK;
}

// ---- A vertex that one bound has passed sees the whole window, and can stand for it. No path through the
// window is shorter than one from that vertex, plus the lead that the vertex has at the window's other end.
//
//                  vertex
//           _ . - '  ` .   |
//    root - - - - - - - -`-+ far        lead = |root far| - |vertex far|

static PassedVertex passed_vertex(const EndpointScan *scan, const Window *window, bool on_left) {
  const Triangulation *tri = scan->sight.tri;
  Index side = on_left ? window->left_vertex : window->right_vertex;
  Index vertex = side == NONE ? NONE : vertex_in_sight(scan->graph, tri, side_at(tri, side));
  if (vertex >= UNKNOWN_CORNER)
    return (PassedVertex){NONE, -INFINITY};
  return (PassedVertex){vertex, lead_at_bound(tri, scan->sight.root, on_left ? window->right : window->left,
                                              window->side, side_from(tri, side))};
}

static double estimate_by_landmarks(const EndpointScan *scan, const Window *window) {
  double estimate = 0;
  for (int on_left = 0; on_left < 2; on_left++) {
    PassedVertex passed = passed_vertex(scan, window, on_left);
    double bound = passed.vertex == NONE ? 0 : passed.lead + target_bound(scan->goal, passed.vertex);
    estimate = bound > estimate ? bound : estimate;
  }
  return estimate - scan->goal_error;
}

// Whichever vertex stands for the window, if one does so well enough.
static PassedVertex stand_in_for(const EndpointScan *scan, const Window *window, double tolerance) {
  for (int on_left = 0; on_left < 2; on_left++) {
    PassedVertex passed = passed_vertex(scan, window, on_left);
    if (passed.lead >= 0 && passed.lead + tolerance >=
                                surface_distance(scan->graph->surface, scan->sight.root,
                                                 side_from(scan->sight.tri, on_left ? window->left_vertex
                                                                                    : window->right_vertex)))
      return passed;
  }
  return (PassedVertex){NONE, -INFINITY};
}

// ---- Following windows

// Of any path through it, or as much as shows that to be past the limit.
static inline double estimate_window(const EndpointScan *scan, Index viewpoint, const Window *window,
                                     double limit) {
  double estimate =
      scan->viewpoints[viewpoint].distance +
      estimate_through(scan->sight.tri, scan->sight.root, window, scan->other->viewpoints[0].point);
  return scan->goal && estimate <= limit ? fmax(estimate, estimate_by_landmarks(scan, window)) : estimate;
}

// Of the windows from `first` on, drops those on walls and puts off those past the limit: all, if that is
// negative. Otherwise one that has not split goes on, which costs no more than a ray.
static inline Status sift_scan_windows(EndpointScan *scan, Index viewpoint, Index first, double limit) {
  Sight *sight = &scan->sight;
  const Triangulation *tri = sight->tri;
  Index kept = first;
  bool is_weighed = sight->windows.count > first + 1 || limit < 0;
  for (Index i = first; i < sight->windows.count; i++) {
    const Window *window = &sight->windows.at[i];
    if (side_at(tri, window->side)->tag & SIDE_WALL)
      continue;
    double estimate = is_weighed ? estimate_window(scan, viewpoint, window, limit) : 0;
    if (estimate > limit) {
      TRY(ARRAY_PUSH(tri->host, &scan->deferred, (DeferredWindow){*window, estimate, viewpoint}));
      continue;
    }
    prefetch_beyond(tri, window);
    sight->windows.at[kept++] = *window;
  }
  sight->windows.count = kept;
  return STATUS_OK;
}

static inline Status follow_scan_window(EndpointScan *scan, Index viewpoint, Window window, double limit) {
  Sight *sight = &scan->sight;
  const Triangulation *tri = sight->tri;
  Index first = sight->windows.count, first_seen = sight->seen.count;
  window.side = side_at(tri, window.side)->twin;
  if (pockets_bar(&scan->pockets, side_at(tri, window.side)))
    return STATUS_OK;
  TRY(sight_cross(sight, window));
  TRY(sift_scan_windows(scan, viewpoint, first, limit));
  for (Index i = first_seen; i < sight->seen.count; i++)
    prefetch(&scan->graph->vertex_at.at[side_at(tri, sight->seen.at[i])->corner]);
  return host_poll_at(tri->host, tri->counters->steps++);
}

// The two scans take turns, so that each waits for memory while the other works.
static Status follow_scan_windows(EndpointScan scans[2], Index viewpoint, double limit, uint64_t until) {
  const Counters *counters = scans->sight.tri->counters;
  for (Index i = 0; i < scans[0].sight.windows.count || i < scans[1].sight.windows.count; i++)
    for (EndpointScan *scan = scans; scan < scans + 2; scan++)
      if (i < scan->sight.windows.count)
        TRY(follow_scan_window(scan, viewpoint, scan->sight.windows.at[i],
                               counters->steps < until ? limit : -1));
  for (int end = 0; end < 2; end++) {
    scans[end].sight.windows.count = 0;
    prefetch_in_sight(scans[end].graph, &scans[end].sight);
  }
  TRY(note_seen(&scans[0], viewpoint));
  return note_seen(&scans[1], viewpoint);
}

static void find_horizon(EndpointScan *scan) {
  scan->horizon = INFINITY;
  for (Index i = 0; i < scan->deferred.count; i++)
    if (scan->deferred.at[i].estimate < scan->horizon)
      scan->horizon = scan->deferred.at[i].estimate;
}

static Status take_up_windows(EndpointScan *scan, Index viewpoint, double limit) {
  Sight *sight = &scan->sight;
  Index kept = 0;
  if (viewpoint >= scan->viewpoint_count || scan->horizon > limit)
    return STATUS_OK;
  for (Index i = 0; i < scan->deferred.count; i++) {
    const DeferredWindow *deferred = &scan->deferred.at[i];
    if (deferred->viewpoint == viewpoint && deferred->estimate <= limit) {
      prefetch_beyond(sight->tri, &deferred->window);
      TRY(ARRAY_PUSH(sight->tri->host, &sight->windows, deferred->window));
    } else {
      scan->deferred.at[kept++] = *deferred;
    }
  }
  scan->deferred.count = kept;
  sight->root = scan->viewpoints[viewpoint].point;
  return STATUS_OK;
}

Status scans_widen(EndpointScan scans[2], double limit, uint64_t until) {
  for (Index viewpoint = 0; viewpoint < greater(scans[0].viewpoint_count, scans[1].viewpoint_count);
       viewpoint++) {
    TRY(take_up_windows(&scans[0], viewpoint, limit));
    TRY(take_up_windows(&scans[1], viewpoint, limit));
    TRY(follow_scan_windows(scans, viewpoint, limit, until));
  }
  find_horizon(&scans[0]);
  find_horizon(&scans[1]);
  return STATUS_OK;
}

void scan_add_visible(const EndpointScan *scan, Index first, Target *target) {
  Target own = *target; // a copy, which can stay in registers
  for (Index i = first; i < scan->visible_corners.count; i++)
    target_add(&own, scan->visible_corners.at[i].vertex, scan->visible_corners.at[i].distance);
  *target = own;
}

// What following a window makes is put off in its turn, and so comes to be asked too.
Status scan_complete_target(EndpointScan *scan, double tolerance, Target *target) {
  Sight *sight = &scan->sight;
  Index counted = scan->visible_corners.count;
  ASSERT(scan->viewpoint_count == 1 && !scan->goal);
  scan->stand_ins.count = 0;
  while (scan->stand_ins.count < scan->deferred.count) {
    for (Index i = scan->stand_ins.count; i < scan->deferred.count; i++) {
      DeferredWindow deferred = scan->deferred.at[i];
      PassedVertex passed = stand_in_for(scan, &deferred.window, tolerance);
      if (passed.vertex == NONE) {
        prefetch_beyond(sight->tri, &deferred.window);
        TRY(ARRAY_PUSH(sight->tri->host, &sight->windows, deferred.window));
        continue;
      }
      target_prefetch(target, passed.vertex);
      scan->deferred.at[scan->stand_ins.count] = deferred;
      TRY(ARRAY_PUSH(sight->tri->host, &scan->stand_ins, passed));
      sight->tri->counters->steps++;
    }
    scan->deferred.count = scan->stand_ins.count;
    for (Index i = 0; i < sight->windows.count; i++)
      TRY(follow_scan_window(scan, 0, sight->windows.at[i], -1));
    sight->windows.count = 0;
  }
  prefetch_in_sight(scan->graph, &scan->sight);
  TRY(note_seen(scan, 0));
  scan_prefetch_visible(scan, counted, target);
  for (Index i = 0; i < scan->stand_ins.count; i++)
    target_add(target, scan->stand_ins.at[i].vertex, scan->stand_ins.at[i].lead);
  scan_add_visible(scan, counted, target);
  return STATUS_OK;
}

void scan_prune_by(EndpointScan *scan, const Target *goal, double error) {
  scan->goal = goal;
  scan->goal_error = error;
  for (Index i = 0; i < scan->deferred.count; i++) {
    DeferredWindow *deferred = &scan->deferred.at[i];
    deferred->estimate = fmax(deferred->estimate, estimate_by_landmarks(scan, &deferred->window));
  }
  find_horizon(scan);
}

// ---- Setting out

static void add_hinge(EndpointScan *scan, Index corner) {
  const Triangulation *tri = scan->sight.tri;
  corner = seams_first_corner(tri, corner);
  Point point = map_from(tri->map, corner);
  scan->viewpoints[scan->viewpoint_count++] =
      (Viewpoint){point, surface_distance(tri->surface, scan->viewpoints[0].point, point), corner};
}

static void scan_reset(EndpointScan *scan, const Triangulation *tri, Index face, const EndArray *own,
                       const EndArray *others) {
  scan->sight.tri = tri;
  scan->sight.windows.count = scan->sight.seen.count = scan->visible_corners.count = scan->deferred.count = 0;
  scan->pockets = (Pockets){{0}};
  pockets_open(&scan->pockets, tri, others);
  scan->viewpoints[0] = (Viewpoint){own->at[0].point, 0, NONE};
  scan->viewpoint_count = 1;
  scan->meets_unknown = false;
  scan->goal = NULL;
  scan->horizon = 0;
  scan->direct = INFINITY;
  ASSERT(ends_have_face(own, face));
  const End *last = &own->at[own->count - 1]; // a flap comes last
  if (last->kind == END_FLAP && last->face == face) {
    add_hinge(scan, last->at);
    add_hinge(scan, map_wall_corner(tri->map, map_next(tri->map, last->at)));
  }
}

// Puts off every window of the end's own deltoids.
static Status scan_from(EndpointScan *scan, Index viewpoint, const End *end) {
  TRY(sight_from_end(&scan->sight, end));
  TRY(sift_scan_windows(scan, viewpoint, 0, -1));
  prefetch_in_sight(scan->graph, &scan->sight);
  return note_seen(scan, viewpoint);
}

static Status scan_set_out(EndpointScan *scan, Index face, const EndArray *own) {
  for (Index i = 0; i < own->count; i++)
    if (own->at[i].face == face)
      TRY(scan_from(scan, 0, &own->at[i]));
  for (Index i = 1; i < scan->viewpoint_count; i++) {
    const Viewpoint *hinge = &scan->viewpoints[i];
    TRY(scan_from(scan, i, &(End){hinge->point, END_CORNER, hinge->corner, NONE}));
  }
  return STATUS_OK;
}

Status scans_begin(EndpointScan scans[2], const Triangulation *tri, Index face, const Graph *graph,
                   const EndArray ends[2]) {
  for (int i = 0; i < 2; i++) {
    scan_reset(&scans[i], tri, face, &ends[i], &ends[!i]);
    scans[i].other = &scans[!i];
    scans[i].graph = graph;
  }
  TRY(scan_set_out(&scans[0], face, &ends[0]));
  return scan_set_out(&scans[1], face, &ends[1]);
}
