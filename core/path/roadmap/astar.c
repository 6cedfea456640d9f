// Most arcs lead away from the shortest path. They are weighed by landmark distances alone, without a branch,
// and put off unless they are within a threshold, which rises as the search goes.
#include "core/path/roadmap/astar.h"

// The scans first allow for a path this much longer than the straight line, and the excess then doubles.
#define FIRST_DETOUR 0x1p-9
// The threshold starts this share above the least estimate, and the excess then doubles.
#define FIRST_EXCESS 0x1p-12
// Scans that have taken this many steps are worth pruning. A window's vertex must then stand for it to within
// this share of the straight line.
#define STEPS_BEFORE_PRUNING 1000
#define WINDOW_TOLERANCE 0x1p-6

typedef struct {
  const Graph *graph;
  const Landmarks *landmarks;
  RoadmapSearch *search;
  const Triangulation *tri;
  Target targets[2];  // the two ends, once both have visible corners
  Index counted[2];   // the visible corners that those allow for
  Target complete[2]; // the same for all paths, once the scans are pruned
  int goal;           // the end that the search heads for
  double threshold;   // every arc put off is past it
  double cutoff;      // only shorter paths are of interest
  Index last_vertex;  // of the best path that the last search found, or NONE
} RoadmapQuery;

// A lower bound on the paths between the visible corners of one end, from `first` on, and all those of the
// other.
static double least_by_way_of(const RoadmapQuery *query, int end, Index first) {
  const EndpointScan *scan = &query->search->scans[end];
  double least = INFINITY;
  for (Index i = first; i < query->counted[end]; i++) {
    const VisibleCorner *visible = &scan->visible_corners.at[i];
    double bound = visible->distance + target_estimate(&query->targets[!end], query->graph, visible->vertex);
    least = bound < least ? bound : least;
  }
  return least;
}

static inline Status reach_vertex(RoadmapQuery *query, Index before, double distance, Arc by) {
  const Graph *graph = query->graph;
  GraphLabels *labels = &query->search->labels;
  Index vertex = arc_end(by);
  GraphLabel *label = label_touch(labels, vertex);
  if (!label_improve(label, before, distance, by))
    return STATUS_OK;
  if (label->estimate < 0)
    label->estimate = target_estimate(&query->targets[query->goal], graph, vertex);
  if (label->distance + label->estimate >= query->cutoff)
    return STATUS_OK;
  lines_prefetch(&graph->arcs.at[graph->vertices.at[vertex].arcs[label->turn == TURN_LEFT]], 3);
  return heap_push(query->tri->host, &labels->queue, label->distance + label->estimate, vertex, label->turn);
}

// Writes to both lists and keeps it in one, which takes no branch.
static inline void sort_out(HeapEntry **due, HeapEntry **deferred, HeapEntry arc, double threshold) {
  bool is_due = arc.key <= threshold;
  **due = **deferred = arc;
  *due += is_due;
  *deferred += !is_due;
}

static Status take_due_arcs(RoadmapQuery *query, const HeapEntry *end) {
  const GraphVertex *vertices = query->graph->vertices.at;
  const GraphLabel *labels = query->search->labels.by_vertex.at;
  const Arc *arcs = query->graph->arcs.at;
  for (const HeapEntry *due = query->search->due.at; due < end; due++) {
    prefetch(&vertices[arc_end(arcs[due->tag])]);
    prefetch(&labels[arc_end(arcs[due->tag])]);
  }
  for (const HeapEntry *due = query->search->due.at; due < end; due++) {
    Arc arc = arcs[due->tag];
    const GraphLabel *known = &labels[arc_end(arc)];
    if (known->stamp == query->search->labels.stamp &&
        labels[due->item].distance + arc.length > known->distance * LENGTH_TIE)
      continue;
    double length =
        surface_distance(query->tri->surface, vertices[due->item].point, vertices[arc_end(arc)].point);
    TRY(reach_vertex(query, due->item, labels[due->item].distance + length, arc));
  }
  return STATUS_OK;
}

static Status raise_threshold(RoadmapQuery *query, double threshold) {
  RoadmapSearch *search = query->search;
  query->threshold = threshold;
  if (search->deferred.count == 0)
    return STATUS_OK;
  TRY(ARRAY_RESERVE(query->tri->host, &search->due, search->deferred.count));
  HeapEntry *due = search->due.at, *deferred = search->deferred.at;
  for (Index i = 0; i < search->deferred.count; i++)
    sort_out(&due, &deferred, search->deferred.at[i], threshold);
  search->deferred.count = (Index)(deferred - search->deferred.at);
  return take_due_arcs(query, due);
}

static const Point *seen_from(const EndpointScan *scan, Index visible) {
  return &scan->viewpoints[scan->visible_corners.at[visible].viewpoint].point;
}

static Status leave_vertex(RoadmapQuery *query, Index vertex) {
  RoadmapSearch *search = query->search;
  const Graph *graph = query->graph;
  const GraphLabel *label = &search->labels.by_vertex.at[vertex];
  const VisibleCorner *last_legs = search->scans[query->goal].visible_corners.at;
  double distance = label->distance, threshold = query->threshold;
  if (label->to_goal != NONE && distance + last_legs[label->to_goal].distance < query->cutoff) {
    query->cutoff = distance + last_legs[label->to_goal].distance;
    query->last_vertex = vertex;
  }
  ArcRange arcs = arcs_onward(graph, vertex, (Turn)label->turn, label->arrives);
  if (arcs.first == arcs.end)
    return STATUS_OK;
  TRY(ARRAY_RESERVE(query->tri->host, &search->due, (Index)(arcs.end - arcs.first)));
  TRY(ARRAY_RESERVE(query->tri->host, &search->deferred, (Index)(arcs.end - arcs.first)));
  HeapEntry *due = search->due.at, *deferred = search->deferred.at + search->deferred.count;
  const Target goal = query->targets[query->goal];
  for (const Arc *arc = arcs.first; arc < arcs.end; arc++)
    target_prefetch(&goal, arc_end(*arc));
  for (const Arc *arc = arcs.first; arc < arcs.end; arc++)
    sort_out(&due, &deferred,
             (HeapEntry){distance + arc->length + target_bound(&goal, arc_end(*arc)), vertex,
                         (Index)(arc - graph->arcs.at)},
             threshold);
  search->deferred.count = (Index)(deferred - search->deferred.at);
  return take_due_arcs(query, due);
}

static Status label_visible_corners(RoadmapQuery *query) {
  RoadmapSearch *search = query->search;
  query->goal = targets_better_goal(query->targets);
  const EndpointScan *from = &search->scans[!query->goal], *to = &search->scans[query->goal];
  TRY(labels_begin(query->tri->host, &search->labels, query->graph));
  search->deferred.count = 0;
  query->last_vertex = NONE;
  for (Index i = 0; i < to->visible_corners.count; i++) {
    GraphLabel *label = label_touch(&search->labels, to->visible_corners.at[i].vertex);
    if (label->to_goal == NONE ||
        to->visible_corners.at[i].distance < to->visible_corners.at[label->to_goal].distance)
      label->to_goal = i;
  }
  for (Index i = 0; i < from->visible_corners.count; i++) {
    const VisibleCorner *visible = &from->visible_corners.at[i];
    TRY(reach_vertex(query, FROM_START | i, visible->distance,
                     (Arc){4 * visible->vertex + visible->turn, 0, 0, visible->arrives}));
  }
  return STATUS_OK;
}

// Lowers the cutoff to the length of any path that it finds.
static Status search_vertices(RoadmapQuery *query) {
  RoadmapSearch *search = query->search;
  Heap *queue = &search->labels.queue;
  TRY(label_visible_corners(query));
  double least = queue->count ? queue->at[0].key : 0, excess = FIRST_EXCESS * least + 1;
  while (queue->count + search->deferred.count > 0) {
    TRY(raise_threshold(query, fmin(least + excess, query->cutoff)));
    excess *= 2;
    while (queue->count > 0 && queue->at[0].key <= query->threshold && queue->at[0].key < query->cutoff) {
      HeapEntry entry = heap_pop(queue);
      const GraphLabel *label = &search->labels.by_vertex.at[entry.item];
      if (entry.key <= label->distance + label->estimate && entry.tag == label->turn)
        TRY(leave_vertex(query, entry.item));
      TRY(host_poll_at(query->tri->host, query->tri->counters->steps++));
    }
    if (query->threshold >= query->cutoff)
      break;
  }
  return STATUS_OK;
}

// The list is of the path that the last search found. A viewpoint that is no hinge repeats an end.
static Status list_vertices(const RoadmapQuery *query, PointArray *points) {
  const RoadmapSearch *search = query->search;
  const GraphLabel *labels = search->labels.by_vertex.at;
  const Host *host = query->tri->host;
  Index vertex = query->last_vertex;
  points->count = 0;
  TRY(ARRAY_PUSH(host, points, *seen_from(&search->scans[query->goal], labels[vertex].to_goal)));
  for (; !(vertex & FROM_START); vertex = labels[vertex].before)
    TRY(ARRAY_PUSH(host, points, query->graph->vertices.at[vertex].point));
  TRY(ARRAY_PUSH(host, points, *seen_from(&search->scans[!query->goal], vertex ^ FROM_START)));
  if (query->goal == 1)
    points_reverse(points, 0);
  return STATUS_OK;
}

static Status list_hinges(const RoadmapQuery *query, int end, PointArray *points) {
  const EndpointScan *scans = query->search->scans;
  points->count = 0;
  for (int i = 0; i < 2; i++)
    TRY(ARRAY_PUSH(query->tri->host, points, scans[i].viewpoints[scans[end].direct_by[i != end]].point));
  return STATUS_OK;
}

static Index nearest_visible(const EndpointScan *scan) {
  const VisibleCorner *nearest = scan->visible_corners.at;
  for (Index i = 0; i < scan->visible_corners.count; i++)
    nearest =
        scan->visible_corners.at[i].distance < nearest->distance ? &scan->visible_corners.at[i] : nearest;
  return nearest->vertex;
}

static Status widen_scans(RoadmapQuery *query, double limit, double *best, PointArray *points) {
  EndpointScan *scans = query->search->scans;
  for (int end = 0; end < 2; end++) {
    TRY(scan_widen(&scans[end], limit));
    if (scans[end].direct < *best) {
      *best = scans[end].direct;
      TRY(points ? list_hinges(query, end, points) : STATUS_OK);
    }
  }
  if (scans[0].visible_corners.count == 0 || scans[1].visible_corners.count == 0)
    return STATUS_OK;
  if (query->counted[0] == 0)
    targets_begin(query->targets, query->landmarks,
                  (Point[]){scans[0].viewpoints[0].point, scans[1].viewpoints[0].point},
                  (Index[]){nearest_visible(&scans[0]), nearest_visible(&scans[1])});
  for (int end = 0; end < 2; end++) {
    const VisibleCorner *visible = scans[end].visible_corners.at;
    for (Index i = query->counted[end]; i < scans[end].visible_corners.count; i++)
      target_prefetch(&query->targets[end], visible[i].vertex);
    for (Index *i = &query->counted[end]; *i < scans[end].visible_corners.count; ++*i)
      target_add(&query->targets[end], visible[*i].vertex, visible[*i].distance);
  }
  return STATUS_OK;
}

static bool may_prune(const RoadmapQuery *query) {
  const EndpointScan *scans = query->search->scans;
  return !scans[0].goal && query->counted[0] > 0 && scans[0].viewpoint_count + scans[1].viewpoint_count == 2;
}

static Status prune_scans(RoadmapQuery *query, double straight, double error) {
  EndpointScan *scans = query->search->scans;
  for (int end = 0; end < 2; end++) {
    query->complete[end] = query->targets[end];
    TRY(scan_complete_target(&scans[end], straight * WINDOW_TOLERANCE, &query->complete[end]));
  }
  for (int end = 0; end < 2; end++)
    scan_prune_by(&scans[end], &query->complete[!end], error);
  return STATUS_OK;
}

// The scans widen until the landmarks allow a path within their horizon. The search may then find one that
// is somewhat longer. It stands if the visible corners that this brings within reach cannot improve on it.
Status roadmap_path(const Roadmap *roadmap, RoadmapSearch *search, const Triangulation *tri, Index face,
                    const EndArray ends[2], double *length, PointArray *points) {
  const EndpointScan *scans = search->scans;
  RoadmapQuery query = {
      .graph = &roadmap->graph, .landmarks = &roadmap->landmarks, .search = search, .tri = tri};
  TRY(scans_begin(search->scans, tri, face, query.graph, ends));
  double straight = surface_distance(tri->surface, ends[0].at[0].point, ends[1].at[0].point), best = INFINITY;
  Index searched[2] = {0, 0}; // no path between these first visible corners is shorter than `best`
  double error = roadmap_landmark_error(roadmap);
  uint64_t start = tri->counters->steps;
  for (double limit = straight * (1 + FIRST_DETOUR);;) {
    if (tri->counters->steps - start > STEPS_BEFORE_PRUNING && isfinite(error) && may_prune(&query))
      TRY(prune_scans(&query, straight, error));
    TRY(widen_scans(&query, limit, &best, points));
    if (scans[0].meets_unknown || scans[1].meets_unknown) {
      *length = NAN;
      return STATUS_OK;
    }
    double horizon = fmin(scans[0].horizon, scans[1].horizon), wider = 2 * horizon - straight;
    double least = least_by_way_of(&query, 0, searched[0]);
    if (searched[0] > 0)
      least = fmin(least, least_by_way_of(&query, 1, searched[1]));
    if (least < best && least <= horizon) {
      query.cutoff = fmin(best, wider);
      TRY(search_vertices(&query));
      if (query.last_vertex != NONE) {
        best = query.cutoff;
        TRY(points ? list_vertices(&query, points) : STATUS_OK);
      }
      for (int end = 0; end < 2 && best <= wider; end++)
        searched[end] = scans[end].visible_corners.count;
      least = INFINITY;
    }
    if (best <= horizon)
      break;
    limit = fmin(fmin(best, least), wider);
  }
  *length = best;
  return isinf(best) ? STATUS_BROKEN : STATUS_OK;
}

void roadmap_search_free(const Host *host, RoadmapSearch *search) {
  labels_free(host, &search->labels);
  scan_free(&search->scans[0]);
  scan_free(&search->scans[1]);
  ARRAY_FREE(host, &search->due);
  ARRAY_FREE(host, &search->deferred);
}

size_t roadmap_search_bytes(const RoadmapSearch *search) {
  return ARRAY_BYTES(&search->labels.by_vertex) + ARRAY_BYTES(&search->labels.queue) +
         scan_bytes(&search->scans[0]) + scan_bytes(&search->scans[1]) + ARRAY_BYTES(&search->due) +
         ARRAY_BYTES(&search->deferred);
}
