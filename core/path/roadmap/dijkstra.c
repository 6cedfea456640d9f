// Each length is taken a hair short. So P3 holds with room to spare on all but the shortest arcs, and what
// rounding spoils there is mended without spreading.
#include "core/path/roadmap/dijkstra.h"

#include <string.h>

#define VERTICES_SETTLED_AT_ONCE 64
// Relaxing this many arcs takes as long as one step, and so does passing this many empty buckets.
#define ARCS_RELAXED_PER_STEP 16
#define BUCKETS_PER_STEP 256
// The heap is kept this full, so that each vertex's first so many arcs are asked for in time.
#define LEAST_IN_HEAP 8
#define ARCS_FETCHED 42
// The first entry of the bucket this far ahead is asked for too.
#define BUCKETS_AHEAD 16

void dijkstra_free(const Host *host, Dijkstra *search) {
  ARRAY_FREE(host, &search->distances);
  ARRAY_FREE(host, &search->reached);
  ARRAY_FREE(host, &search->nearest);
  ARRAY_FREE(host, &search->buckets);
  POOL_FREE(host, &search->entries);
  *search = (Dijkstra){0};
}

void copy_dijkstra(Copier *copier, Dijkstra *search) {
  COPY_ARRAY(copier, &search->distances);
  COPY_ARRAY(copier, &search->reached);
  COPY_ARRAY(copier, &search->nearest);
  COPY_ARRAY(copier, &search->buckets);
  COPY_ARRAY(copier, &search->entries);
}

size_t dijkstra_bytes(const Dijkstra *search) {
  return ARRAY_BYTES(&search->distances) + ARRAY_BYTES(&search->reached) + ARRAY_BYTES(&search->nearest) +
         ARRAY_BYTES(&search->buckets) + ARRAY_BYTES(&search->entries);
}

Status dijkstra_cover(const Host *host, Dijkstra *search, const Graph *graph) {
  TRY(ARRAY_RESERVE(host, &search->distances, graph->vertices.count - search->distances.count));
  while (search->distances.count < graph->vertices.count)
    search->distances.at[search->distances.count++] = MOST_UNITS;
  return STATUS_OK;
}

Status dijkstra_reset(const Host *host, Dijkstra *search, const Graph *graph, double unit) {
  search->unit = unit;
  search->distances.count = search->reached.count = search->nearest.count = search->buckets.count = 0;
  POOL_FREE(host, &search->entries);
  search->shift = 31 - highest_bit(2 * (uint64_t)graph->vertices.count + 2);
  Index buckets = (MOST_UNITS >> search->shift) + 1U + BUCKETS_AHEAD;
  TRY(ARRAY_RESERVE(host, &search->buckets, buckets));
  search->buckets.count = buckets;
  memset(search->buckets.at, 0xFF, buckets * sizeof(Index));
  return dijkstra_cover(host, search, graph);
}

// Requires that it is nearer than before.
static inline Status improve(const Host *host, Dijkstra *search, const Graph *graph, Arc by,
                             int32_t distance) {
  Index vertex = arc_end(by), bucket = (Index)distance >> search->shift;
  if (search->distances.at[vertex] == MOST_UNITS)
    TRY(ARRAY_PUSH(host, &search->reached, vertex));
  search->distances.at[vertex] = distance;
  if (arc_turn(by) == TURN_NONE)
    return STATUS_OK;
  prefetch(&graph->vertices.at[vertex].arcs);
  if (bucket <= search->bucket)
    return heap_push(host, &search->nearest, distance, by.to, by.arrives);
  TRY(POOL_RESERVE(host, &search->entries, 1));
  Index entry = POOL_TAKE(&search->entries, next);
  search->entries.at[entry] = (BucketEntry){distance, by.to, search->buckets.at[bucket], by.arrives};
  search->buckets.at[bucket] = entry;
  return STATUS_OK;
}

Status dijkstra_start(Dijkstra *search, const Graph *graph, Sight *sight, const End *end, Index vertex) {
  const Triangulation *tri = sight->tri;
  if (dijkstra_is_done(search))
    search->bucket = 0;
  sight_clear(sight);
  TRY(sight_from_end(sight, end));
  TRY(sight_follow(sight));
  for (Index i = 0; i < sight->seen.count; i++) {
    const Side *side = side_at(tri, sight->seen.at[i]);
    Index seen = vertex_in_sight(graph, tri, side);
    if (seen >= UNKNOWN_CORNER)
      continue;
    Arc arc = arc_arriving(graph, end->point, seen, side->from);
    int32_t distance = units_of(arc.length * SHORTENED / search->unit);
    if (distance < search->distances.at[seen])
      TRY(improve(tri->host, search, graph, arc, distance));
  }
  tri->counters->steps += sight->seen.count;
  return vertex == NONE ? STATUS_OK
                        : improve(tri->host, search, graph, (Arc){.to = 4 * vertex + TURN_NONE}, 0);
}

static Status open_next_bucket(const Host *host, Dijkstra *search, const Graph *graph, Counters *counters) {
  Index before = search->bucket;
  do {
    Index ahead = search->buckets.at[search->bucket + BUCKETS_AHEAD];
    prefetch(&search->entries.at[ahead == NONE ? 0 : ahead]);
  } while (search->buckets.at[++search->bucket] == NONE);
  counters->steps += search->bucket / BUCKETS_PER_STEP - before / BUCKETS_PER_STEP;
  for (Index *first = &search->buckets.at[search->bucket]; *first != NONE;) {
    BucketEntry entry = search->entries.at[*first];
    POOL_RELEASE(&search->entries, next, *first);
    *first = entry.next;
    prefetch(&search->entries.at[entry.next == NONE ? 0 : entry.next]);
    Index vertex = entry.to / 4;
    if (entry.distance > search->distances.at[vertex] ||
        !may_have_arcs_onward(graph, vertex, entry.to % 4, entry.arrives))
      continue;
    ArcRange arcs = arcs_by_turn(graph, vertex, entry.to % 4);
    lines_prefetch(arcs.first, (size_t)lesser(arcs.end - arcs.first, ARCS_FETCHED) * sizeof(Arc) / 64 + 2);
    TRY(heap_push(host, &search->nearest, entry.distance, entry.to, entry.arrives));
  }
  return STATUS_OK;
}

static Status relax_onward(const Host *host, Dijkstra *search, const Graph *graph, HeapEntry entry) {
  const int32_t *distances = search->distances.at;
  double per_step = SHORTENED / search->unit;
  ArcRange arcs = arcs_by_turn(graph, entry.item / 4, entry.item % 4);
  HeadingRange taut = headings_onward(entry.item % 4, (Heading)entry.tag);
  const Arc *arc = arcs.first;
  for (; arc < arcs.end && heading_is_within(taut, arc->leaves); arc++) {
    if (arc - arcs.first > USUAL_ARCS_TAKEN)
      prefetch_past(arc, ARCS_FETCHED * sizeof *arc);
    double distance = entry.key + arc->length * per_step;
    if (distance < distances[arc_end(*arc)])
      TRY(improve(host, search, graph, *arc, (int32_t)distance));
  }
  search->arcs_taken += (Index)(arc - arcs.first);
  return STATUS_OK;
}

Status dijkstra_advance(const Host *host, Dijkstra *search, const Graph *graph, Counters *counters) {
  uint64_t before = search->arcs_taken;
  for (int i = 0; i < VERTICES_SETTLED_AT_ONCE && !dijkstra_is_done(search); i++, counters->steps++) {
    while (search->nearest.count <= LEAST_IN_HEAP && search->entries.live > 0)
      TRY(open_next_bucket(host, search, graph, counters));
    HeapEntry entry = search->nearest.count > 0 ? heap_pop(&search->nearest) : (HeapEntry){INFINITY, 0, 0};
    Index vertex = entry.item / 4;
    if (entry.key <= search->distances.at[vertex])
      TRY(relax_onward(host, search, graph, entry));
  }
  counters->steps += (search->arcs_taken - before) / ARCS_RELAXED_PER_STEP;
  return STATUS_OK;
}
