// Most arcs lead away from the shortest path. They are weighed by one group of landmarks, without a branch,
// and put off unless they are within a threshold, which rises as the search goes.
//
// Much of its time would go in waiting for memory. So a few vertices are left at once, in four stages, and
// each stage asks for what the next will read. A vertex that is left too soon is only left again.
#include "core/path/roadmap/astar.h"

// The threshold starts this share above the least estimate, and the excess then doubles.
#define FIRST_EXCESS 0x1p-15
#define LEFT_AT_ONCE 4
// The lines of a vertex's arcs that are asked for.
#define LINES_OF_ONWARD_ARCS 3
// A search that has chosen this many labels has strayed where its two groups of landmarks say little. From
// then on it holds each label to all the groups.
#define CHOSEN_BEFORE_ALL_GROUPS 1000
// Covers the rounding of an arc's bound.
#define BOUND_ERROR (1 + 0x1p-20)

typedef struct {
  Astar *astar;
  const Host *host;
  const Graph *graph;
  const EndpointScan *to;
  const Target *target;
  double threshold;                         // every arc put off is past it
  double cutoff;                            // only shorter paths are of interest
  Index weighed;                            // the first so many of the listed arcs
  Index taken;                              // how many of those
  Index chosen[LEFT_AT_ONCE], chosen_count; // labels about to be left
  const Target *by_group;                   // one for each ready group, or none
  Index groups;
} AstarWork;

// ---- Stage 1: the arcs that are due improve labels

static inline Status reach_label(const AstarWork *work, GraphLabel *label, Index before, double distance,
                                 Arc by) {
  Astar *astar = work->astar;
  if (!label_improve(label, before, distance, by) ||
      (label->to_goal == NONE && !may_have_arcs_onward(work->graph, label->vertex, label->turn, by.arrives)))
    return STATUS_OK;
  if (label->estimate < 0)
    label->estimate = target_estimate(work->target, work->graph, label->vertex);
  return label->distance + label->estimate < work->cutoff
             ? heap_push(work->host, &astar->queue, label->distance + label->estimate,
                         (Index)(label - astar->labels.all.at), 0)
             : STATUS_OK;
}

static Status take_due_arcs(AstarWork *work) {
  Astar *astar = work->astar;
  const Graph *graph = work->graph;
  TRY(ARRAY_RESERVE(work->host, &astar->labels.all, astar->due.count));
  for (Index i = 0; i < astar->due.count; i++) {
    ListedArc due = astar->listed.at[astar->due.at[i]];
    Arc arc = graph->arcs.at[due.slot];
    const GraphLabel *before = &astar->labels.all.at[due.before];
    GraphLabel *label = label_of(&astar->labels, due.vertex);
    if (before->distance + arc.length > label->distance * LENGTH_TIE)
      continue;
    double length = surface_distance(graph->surface, graph->vertices.at[before->vertex].point,
                                     graph->vertices.at[due.vertex].point);
    TRY(reach_label(work, label, due.before, before->distance + length, arc));
  }
  work->taken += astar->due.count;
  astar->due.count = 0;
  return STATUS_OK;
}

// ---- Stage 2: the most promising labels are chosen

static bool has_label_due(const AstarWork *work) {
  double least = heap_least(&work->astar->queue);
  return least <= work->threshold && least < work->cutoff;
}

static Status choose_labels(AstarWork *work) {
  Astar *astar = work->astar;
  for (work->chosen_count = 0; work->chosen_count < LEFT_AT_ONCE && has_label_due(work);) {
    HeapEntry entry = heap_pop(&astar->queue);
    GraphLabel *label = &astar->labels.all.at[entry.item];
    TRY(host_poll_at(work->host, work->to->sight.tri->counters->steps++));
    if (!label->is_open || entry.key < label->distance + label->estimate)
      continue;
    label->is_open = false;
    work->chosen[work->chosen_count++] = entry.item;
    lines_prefetch(arcs_by_turn(work->graph, label->vertex, label->turn).first, LINES_OF_ONWARD_ARCS);
    for (Index i = 0; i < work->groups; i++)
      prefetch(&work->by_group[i].beyond[label->vertex]);
  }
  return STATUS_OK;
}

// ---- Stage 3: their arcs are listed

// Returns whether the estimate rose.
static bool hold_to_all_groups(const AstarWork *work, GraphLabel *label) {
  double before = label->estimate;
  for (Index i = 0; i < work->groups; i++) {
    double bound = target_bound(&work->by_group[i], label->vertex);
    label->estimate = bound > label->estimate ? bound : label->estimate;
  }
  return label->estimate > before;
}

static Status leave_label(AstarWork *work, Index number) {
  Astar *astar = work->astar;
  GraphLabel *label = &astar->labels.all.at[number];
  if (hold_to_all_groups(work, label) && label->distance + label->estimate > heap_least(&astar->queue)) {
    label->is_open = true;
    return heap_push(work->host, &astar->queue, label->distance + label->estimate, number, 0);
  }
  const VisibleCorner *last_legs = work->to->visible_corners.at;
  if (label->to_goal != NONE && label->distance + last_legs[label->to_goal].distance < work->cutoff) {
    work->cutoff = label->distance + last_legs[label->to_goal].distance;
    work->threshold = fmin(work->threshold, work->cutoff);
    astar->last = number;
  }
  ArcRange arcs = arcs_by_turn(work->graph, label->vertex, label->turn);
  HeadingRange taut = headings_onward(label->turn, label->arrives);
  TRY(ARRAY_RESERVE(work->host, &astar->listed, (size_t)(arcs.end - arcs.first) + 1));
  ListedArc *listed = astar->listed.at + astar->listed.count;
  const LandmarkDistances *beyond = work->target->beyond;
  Index mask = work->target->mask, slot = (Index)(arcs.first - work->graph->arcs.at);
  float distance = (float)label->distance;
  for (const Arc *arc = arcs.first; arc < arcs.end && heading_is_within(taut, arc->leaves); arc++) {
    prefetch(&beyond[arc_end(*arc) & mask]);
    *listed++ = (ListedArc){distance + arc->length, arc_end(*arc), number, slot++};
  }
  astar->listed.count = (Index)(listed - astar->listed.at);
  return STATUS_OK;
}

// ---- Stage 4: the arcs are weighed, and some fall due

static float most_bound_due(const AstarWork *work) { return (float)(work->threshold * BOUND_ERROR); }

static ALWAYS_INLINE void end_due_arcs(const AstarWork *work, const Index *end) {
  Astar *astar = work->astar;
  astar->due.count = (Index)(end - astar->due.at);
  for (const Index *due = astar->due.at; due < end; due++) {
    Index vertex = astar->listed.at[*due].vertex;
    prefetch(&work->graph->vertices.at[vertex]);
    prefetch(&astar->labels.by_vertex.at[vertex]);
    prefetch(&work->target->behind[vertex & work->target->mask]);
  }
}

static Status weigh_arcs(AstarWork *work) {
  Astar *astar = work->astar;
  Index count = astar->listed.count;
  if (work->weighed == count)
    return STATUS_OK;
  TRY(ARRAY_RESERVE(work->host, &astar->due, count - work->weighed));
  ListedArc *listed = astar->listed.at;
  Index *due = astar->due.at, mask = work->target->mask;
  const LandmarkDistances *beyond = work->target->beyond, at_goal = work->target->most_difference;
  float most = most_bound_due(work), unit = (float)work->target->unit;
  for (Index i = work->weighed; i < count; i++) {
    listed[i].bound += unit * greatest_lane(greatest_differences(&beyond[listed[i].vertex & mask], &at_goal));
    *due = i;
    due += listed[i].bound <= most;
  }
  work->weighed = count;
  end_due_arcs(work, due);
  return STATUS_OK;
}

static Status raise_threshold(AstarWork *work, double threshold) {
  Astar *astar = work->astar;
  float before = most_bound_due(work);
  work->threshold = threshold;
  if (work->weighed == 0)
    return STATUS_OK;
  TRY(ARRAY_RESERVE(work->host, &astar->due, work->weighed));
  const ListedArc *listed = astar->listed.at;
  Index *due = astar->due.at;
  float most = most_bound_due(work);
  for (Index i = 0, count = work->weighed; i < count; i++) {
    *due = i;
    due += (listed[i].bound > before) & (listed[i].bound <= most);
  }
  end_due_arcs(work, due);
  return STATUS_OK;
}

// ---- The whole

static Status label_visible_corners(const AstarWork *work, const EndpointScan *from) {
  GraphLabels *labels = &work->astar->labels;
  const EndpointScan *to = work->to;
  TRY(labels_begin(work->host, labels, work->graph));
  TRY(ARRAY_RESERVE(work->host, &labels->all,
                    (size_t)from->visible_corners.count + to->visible_corners.count));
  for (Index i = 0; i < to->visible_corners.count; i++) {
    GraphLabel *label = label_of(labels, to->visible_corners.at[i].vertex);
    if (label->to_goal == NONE ||
        to->visible_corners.at[i].distance < to->visible_corners.at[label->to_goal].distance)
      label->to_goal = i;
  }
  for (Index i = 0; i < from->visible_corners.count; i++) {
    const VisibleCorner *visible = &from->visible_corners.at[i];
    TRY(reach_label(work, label_of(labels, visible->vertex), FROM_START | i, visible->distance,
                    (Arc){4 * visible->vertex + visible->turn, 0, 0, visible->arrives}));
  }
  return STATUS_OK;
}

// Each serves as the group beyond and as the group behind. Returns how many there are.
static Index make_target_by_group(const Landmarks *landmarks, const EndpointScan *to, Target *targets) {
  Index count = 0;
  for (Index group = 0; group < MOST_GROUPS; group++) {
    if (!group_is_ready(landmarks, group))
      continue;
    const LandmarkDistances *distances = landmarks->groups[group].distances;
    targets[count] = target_begin(landmarks, distances, distances, to->viewpoints[0].point);
    scan_prefetch_visible(to, 0, &targets[count]);
    scan_add_visible(to, 0, &targets[count++]);
  }
  return count;
}

Status astar_search(Astar *astar, const Landmarks *landmarks, const EndpointScan *from,
                    const EndpointScan *to, const Target *target, double *cutoff) {
  const Counters *counters = to->sight.tri->counters;
  Target by_group[MOST_GROUPS];
  AstarWork work = {astar,  to->sight.tri->host, to->graph,           to,
                    target, .cutoff = *cutoff,   .by_group = by_group};
  astar->queue.count = astar->listed.count = astar->due.count = 0;
  astar->last = NONE;
  TRY(label_visible_corners(&work, from));
  uint64_t strays_at = counters->steps + CHOSEN_BEFORE_ALL_GROUPS + to->visible_corners.count;
  double least = heap_least(&astar->queue), excess = FIRST_EXCESS * least + 1;
  while (work.threshold < work.cutoff && (astar->queue.count > 0 || work.taken < work.weighed)) {
    TRY(raise_threshold(&work, fmin(least + excess, work.cutoff)));
    excess *= 2;
    while (astar->due.count > 0 || work.weighed < astar->listed.count || has_label_due(&work)) {
      if (counters->steps > strays_at) {
        work.groups = make_target_by_group(landmarks, to, by_group);
        strays_at = UINT64_MAX;
      }
      TRY(take_due_arcs(&work)); // in this order, one stage works while the next one's memory comes
      TRY(choose_labels(&work));
      TRY(weigh_arcs(&work));
      for (Index i = 0; i < work.chosen_count; i++)
        TRY(leave_label(&work, work.chosen[i]));
    }
  }
  *cutoff = work.cutoff;
  return STATUS_OK;
}

static Point seen_from(const EndpointScan *scan, Index visible) {
  return scan->viewpoints[scan->visible_corners.at[visible].viewpoint].point;
}

Status astar_list_points(const Astar *astar, const EndpointScan *from, const EndpointScan *to,
                         PointArray *points) {
  const GraphLabel *labels = astar->labels.all.at;
  const Host *host = to->sight.tri->host;
  Index label = astar->last;
  points->count = 0;
  TRY(ARRAY_PUSH(host, points, seen_from(to, labels[label].to_goal)));
  for (; !(label & FROM_START); label = labels[label].before)
    TRY(ARRAY_PUSH(host, points, to->graph->vertices.at[labels[label].vertex].point));
  return ARRAY_PUSH(host, points, seen_from(from, label ^ FROM_START));
}

void astar_free(const Host *host, Astar *astar) {
  labels_free(host, &astar->labels);
  ARRAY_FREE(host, &astar->queue);
  ARRAY_FREE(host, &astar->listed);
  ARRAY_FREE(host, &astar->due);
}

size_t astar_bytes(const Astar *astar) {
  return ARRAY_BYTES(&astar->labels.all) + ARRAY_BYTES(&astar->labels.by_vertex) +
         ARRAY_BYTES(&astar->queue) + ARRAY_BYTES(&astar->listed) + ARRAY_BYTES(&astar->due);
}
