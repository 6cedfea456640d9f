// The graph's memory: its vertices, and the slots of their arcs.
#include "core/path/roadmap/graph.h"

#include <string.h>

#define SLOTS_PACKED_AT_ONCE 4096
// Moving this many arcs takes as long as one step.
#define SLOTS_PER_STEP 32

#define EACH_GRAPH_ARRAY(DO)                                                                                 \
  DO(vertices) DO(wedges) DO(horizons) DO(corners) DO(vertex_at) DO(arcs) DO(unviewed) DO(gone) DO(spare)

void graph_free(const Host *host, Graph *graph) {
#define FREE_GRAPH_ARRAY(name) ARRAY_FREE(host, &graph->name);
  EACH_GRAPH_ARRAY(FREE_GRAPH_ARRAY)
  *graph = (Graph){0};
}

void copy_graph(Copier *copier, Graph *graph) {
#define COPY_GRAPH_ARRAY(name) COPY_ARRAY(copier, &graph->name);
  EACH_GRAPH_ARRAY(COPY_GRAPH_ARRAY)
}

size_t graph_bytes(const Graph *graph) {
  size_t bytes = 0;
#define COUNT_GRAPH_ARRAY(name) bytes += ARRAY_BYTES(&graph->name);
  EACH_GRAPH_ARRAY(COUNT_GRAPH_ARRAY)
  return bytes;
}

// ---- Vertices

Status graph_cover_map(Graph *graph, const Triangulation *tri) {
  IndexArray *vertex_at = &graph->vertex_at;
  graph->surface = tri->surface;
  TRY(ARRAY_RESERVE(tri->host, vertex_at, tri->leaves.count - vertex_at->count));
  for (; vertex_at->count < tri->leaves.count; vertex_at->count++)
    vertex_at->at[vertex_at->count] = map_is_frame(vertex_at->count) ? NONE : UNKNOWN_CORNER;
  return STATUS_OK;
}

Status graph_admit(Graph *graph, const Triangulation *tri, Index corner) {
  const Host *host = tri->host;
  if (graph->vertex_at.at[corner] != UNKNOWN_CORNER || seams_first_corner(tri, corner) != corner)
    return STATUS_OK;
  Wedge wedge = wedge_for_paths(tri, corner);
  graph->vertex_at.at[corner] = NONE;
  if (!corner_can_turn(&wedge))
    return STATUS_OK;
  Index vertex = graph->spare.count > 0 ? graph->spare.at[--graph->spare.count] : graph->vertices.count;
  TRY(ARRAY_ZERO_UP_TO(host, &graph->vertices, vertex + 1));
  TRY(ARRAY_ZERO_UP_TO(host, &graph->wedges, vertex + 1));
  TRY(ARRAY_ZERO_UP_TO(host, &graph->horizons, vertex + 1));
  TRY(ARRAY_ZERO_UP_TO(host, &graph->corners, vertex + 1));
  graph->vertices.at[vertex].point = map_from(tri->map, corner);
  graph->wedges.at[vertex] = wedge;
  graph->corners.at[vertex] = corner;
  graph->vertex_at.at[corner] = vertex;
  return ARRAY_PUSH(host, &graph->unviewed, vertex);
}

static void release_arcs(Graph *graph, Index vertex) {
  Index *bounds = graph->vertices.at[vertex].arcs;
  if (bounds[0] == 0)
    return;
  for (Index slot = bounds[0] - 1; slot < bounds[2]; slot++)
    graph->arcs.at[slot].to = NONE;
  graph->unused_arcs += bounds[2] - bounds[0] + 1;
  bounds[0] = bounds[1] = bounds[2] = 0;
}

Status graph_forget(const Host *host, Graph *graph, Index corner) {
  Index vertex = graph->vertex_at.at[corner];
  graph->vertex_at.at[corner] = UNKNOWN_CORNER;
  if (vertex >= UNKNOWN_CORNER)
    return STATUS_OK;
  release_arcs(graph, vertex);
  graph->vertices.at[vertex].farthest = 0;
  graph->horizons.at[vertex] = (Horizon){{0}};
  graph->corners.at[vertex] = NONE;
  return ARRAY_PUSH(host, &graph->gone, vertex);
}

// ---- Arcs

// And not where packing will put others.
static bool are_unused(const Graph *graph, Index first, Index count) {
  if (first < graph->unpacked && first + count > graph->packed)
    return false;
  for (Index slot = first; slot < first + count; slot++)
    if (slot >= graph->arcs.count || graph->arcs.at[slot].to != NONE)
      return false;
  return true;
}

void graph_note_sharpest(Graph *graph, Index vertex) {
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++)
    graph->vertices.at[vertex].sharpest[turn] = sharpest_of(graph, vertex, turn);
}

Status graph_set_arcs(const Host *host, Graph *graph, Index vertex, const ArcArray *arcs, Index to_right) {
  Index *bounds = graph->vertices.at[vertex].arcs, first = bounds[0];
  release_arcs(graph, vertex);
  if (first > 0 && are_unused(graph, first - 1, arcs->count + 1)) {
    graph->unused_arcs -= arcs->count + 1;
  } else {
    TRY(ARRAY_RESERVE(host, &graph->arcs, arcs->count + 1));
    first = graph->arcs.count + 1;
    graph->arcs.count = first + arcs->count;
  }
  graph->arcs.at[first - 1] = (Arc){.to = 4 * vertex};
  if (arcs->count > 0)
    memcpy(graph->arcs.at + first, arcs->at, arcs->count * sizeof(Arc));
  bounds[0] = first;
  bounds[1] = first + to_right;
  bounds[2] = first + arcs->count;
  graph_note_sharpest(graph, vertex);
  return STATUS_OK;
}

static void pack_next_vertex(Graph *graph) {
  Arc *arcs = graph->arcs.at;
  Index vertex = arc_end(arcs[graph->unpacked]), *bounds = graph->vertices.at[vertex].arcs,
        kept = graph->packed;
  Index start = graph->unpacked, end = bounds[2];
  arcs[kept++] = arcs[start];
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++) {
    Index slot = bounds[turn];
    for (bounds[turn] = kept; slot < bounds[turn + 1]; slot++) {
      arcs[kept] = arcs[slot];
      kept += arc_turn(arcs[slot]) != TURN_NONE;
    }
  }
  graph->unused_arcs += (end - start) - (kept - graph->packed);
  for (Index slot = kept > start ? kept + 1 : start; slot < end; slot++)
    arcs[slot].to = NONE;
  if (kept < end)
    arcs[kept].to = NONE;
  bounds[2] = graph->packed = kept;
  graph->unpacked = end;
  graph_note_sharpest(graph, vertex);
}

bool graph_pack_some(const Host *host, Graph *graph, Counters *counters) {
  Index start = graph->unpacked;
  while (graph->unpacked < graph->arcs.count && graph->unpacked - start < SLOTS_PACKED_AT_ONCE)
    if (graph->arcs.at[graph->unpacked].to == NONE)
      graph->unpacked++;
    else
      pack_next_vertex(graph);
  counters->steps += (graph->unpacked - start) / SLOTS_PER_STEP;
  if (graph->unpacked < graph->arcs.count)
    return false;
  graph->unused_arcs -= graph->arcs.count - graph->packed;
  graph->arcs.count = graph->packed;
  graph->packed = graph->unpacked = 0;
  ARRAY_SHRINK(host, &graph->arcs, graph->arcs.count / 64 + 1); // room for some edits
  return true;
}
