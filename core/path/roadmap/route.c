// The scans widen until the landmarks allow a path within their horizon. The search may then find one that
// is somewhat longer. It stands if the visible corners that this brings within reach cannot improve on it.
#include "core/path/roadmap/route.h"

// The scans first allow for a path this much longer than the straight line, and the excess then grows. While
// they have taken few steps, as indoors, another round would cost more than going too far.
#define FIRST_DETOUR 0x1p-10
#define DETOUR_GROWTH 4
#define EARLY_DETOUR_GROWTH 1024
#define FEW_SCAN_STEPS 128
// Scans that have taken this many steps are worth pruning, if the path seems to be this much longer than the
// straight line. A window's vertex must then stand for it to within a smaller share of that line.
#define STEPS_BEFORE_PRUNING 400
#define DETOUR_FOR_PRUNING 0x1p-4
#define WINDOW_TOLERANCE 0x1p-6

typedef struct {
  const Graph *graph;
  const Landmarks *landmarks;
  Astar *astar;
  EndpointScan *scans;
  Target targets[2];  // the two ends, once both have visible corners
  Index counted[2];   // the visible corners that those allow for
  Target complete[2]; // the same for all paths, once the scans are pruned
  double straight;    // the distance between the ends
  double error;       // roadmap_landmark_error
  uint64_t start;     // the count of steps
  double best;        // the length of the shortest path so far
  PointArray *points; // and its turns, if they are wanted; a viewpoint that is no hinge repeats an end
} RoadmapQuery;

// A lower bound on the paths between the visible corners of one end, from `first` on, and all those of the
// other.
static double least_by_way_of(const RoadmapQuery *query, int end, Index first) {
  double least = INFINITY;
  for (Index i = first; i < query->counted[end]; i++) {
    const VisibleCorner *visible = &query->scans[end].visible_corners.at[i];
    double bound = visible->distance + target_estimate(&query->targets[!end], query->graph, visible->vertex);
    least = bound < least ? bound : least;
  }
  return least;
}

static Status search_between_scans(RoadmapQuery *query, double cutoff) {
  int goal = targets_better_goal(query->targets);
  const EndpointScan *from = &query->scans[!goal], *to = &query->scans[goal];
  TRY(astar_search(query->astar, query->landmarks, from, to, &query->targets[goal], &cutoff));
  if (query->astar->last == NONE)
    return STATUS_OK;
  query->best = cutoff;
  TRY(query->points ? astar_list_points(query->astar, from, to, query->points) : STATUS_OK);
  if (query->points && goal == 1)
    points_reverse(query->points, 0);
  return STATUS_OK;
}

// If that end's scan has found a shorter way that turns only at hinges.
static Status take_direct_way(RoadmapQuery *query, int end) {
  const EndpointScan *scans = query->scans;
  if (scans[end].direct >= query->best)
    return STATUS_OK;
  query->best = scans[end].direct;
  if (!query->points)
    return STATUS_OK;
  query->points->count = 0;
  for (int i = 0; i < 2; i++)
    TRY(ARRAY_PUSH(scans->sight.tri->host, query->points,
                   scans[i].viewpoints[scans[end].direct_by[i != end]].point));
  return STATUS_OK;
}

static Index nearest_visible(const EndpointScan *scan) {
  const VisibleCorner *nearest = scan->visible_corners.at;
  for (Index i = 0; i < scan->visible_corners.count; i++)
    nearest =
        scan->visible_corners.at[i].distance < nearest->distance ? &scan->visible_corners.at[i] : nearest;
  return nearest->vertex;
}

static void count_visible_corners(RoadmapQuery *query) {
  const EndpointScan *scans = query->scans;
  if (scans[0].visible_corners.count == 0 || scans[1].visible_corners.count == 0)
    return;
  if (query->counted[0] == 0)
    targets_begin(query->targets, query->landmarks,
                  (Point[]){scans[0].viewpoints[0].point, scans[1].viewpoints[0].point},
                  (Index[]){nearest_visible(&scans[0]), nearest_visible(&scans[1])});
  for (int end = 0; end < 2; end++)
    scan_prefetch_visible(&scans[end], query->counted[end], &query->targets[end]);
  for (int end = 0; end < 2; end++) {
    scan_add_visible(&scans[end], query->counted[end], &query->targets[end]);
    query->counted[end] = scans[end].visible_corners.count;
  }
}

static Status prune_scans(RoadmapQuery *query) {
  for (int end = 0; end < 2; end++) {
    query->complete[end] = query->targets[end];
    TRY(scan_complete_target(&query->scans[end], query->straight * WINDOW_TOLERANCE, &query->complete[end]));
  }
  for (int end = 0; end < 2; end++)
    scan_prune_by(&query->scans[end], &query->complete[!end], query->error);
  return STATUS_OK;
}

// `likely` is the length that the path seems to have.
static Status widen_scans(RoadmapQuery *query, double limit, double likely) {
  EndpointScan *scans = query->scans;
  bool may_prune = isfinite(query->error) && !scans[0].goal && query->counted[0] > 0 &&
                   scans[0].viewpoint_count + scans[1].viewpoint_count == 2 &&
                   likely > query->straight * (1 + DETOUR_FOR_PRUNING);
  uint64_t until = may_prune ? query->start + STEPS_BEFORE_PRUNING : UINT64_MAX;
  TRY(scans_widen(scans, limit, until));
  if (scans->sight.tri->counters->steps >= until) {
    count_visible_corners(query);
    TRY(prune_scans(query));
    TRY(scans_widen(scans, limit, UINT64_MAX));
  }
  count_visible_corners(query);
  TRY(take_direct_way(query, 0));
  return take_direct_way(query, 1);
}

Status roadmap_path(const Roadmap *roadmap, RoadmapSearch *search, const Triangulation *tri, Index face,
                    const EndArray ends[2], double *length, PointArray *points) {
  const EndpointScan *scans = search->scans;
  double straight = surface_distance(tri->surface, ends[0].at[0].point, ends[1].at[0].point);
  RoadmapQuery query = {.graph = &roadmap->graph,
                        .landmarks = &roadmap->landmarks,
                        .astar = &search->astar,
                        .scans = search->scans,
                        .straight = straight,
                        .error = roadmap_landmark_error(roadmap),
                        .start = tri->counters->steps,
                        .best = INFINITY,
                        .points = points};
  TRY(scans_begin(search->scans, tri, face, query.graph, ends));
  Index searched[2] = {0, 0}; // no path between these first visible corners is shorter than the best
  for (double limit = straight * (1 + FIRST_DETOUR), least = INFINITY;;) {
    TRY(widen_scans(&query, limit, fmin(least, query.best)));
    if (scans[0].meets_unknown || scans[1].meets_unknown) {
      *length = NAN;
      return STATUS_OK;
    }
    double growth = tri->counters->steps - query.start < FEW_SCAN_STEPS ? EARLY_DETOUR_GROWTH : DETOUR_GROWTH;
    double horizon = fmin(scans[0].horizon, scans[1].horizon),
           wider = straight + growth * (horizon - straight);
    least = least_by_way_of(&query, 0, searched[0]);
    if (searched[0] > 0)
      least = fmin(least, least_by_way_of(&query, 1, searched[1]));
    if (least < query.best && least <= horizon) {
      TRY(search_between_scans(&query, fmin(query.best, wider)));
      for (int end = 0; end < 2 && query.best <= wider; end++)
        searched[end] = scans[end].visible_corners.count;
      least = INFINITY;
    }
    if (query.best <= horizon)
      break;
    limit = fmin(fmin(query.best, least), wider);
  }
  *length = query.best;
  return isinf(query.best) ? STATUS_BROKEN : STATUS_OK;
}

void roadmap_search_free(const Host *host, RoadmapSearch *search) {
  scan_free(&search->scans[0]);
  scan_free(&search->scans[1]);
  astar_free(host, &search->astar);
}

size_t roadmap_search_bytes(const RoadmapSearch *search) {
  return scan_bytes(&search->scans[0]) + scan_bytes(&search->scans[1]) + astar_bytes(&search->astar);
}
