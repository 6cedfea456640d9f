// The links are counted first, so that they are allocated once, and each can be told how far to go on.
#include "core/matrix/network.h"

#include "core/base/progress.h"

// Copying this many arcs takes as long as one step.
#define LINKS_PER_STEP 4

typedef struct {
  Network *network;
  const Graph *graph;
  ARRAY(Heading) leaves; // by link
  WorkProgress progress;
} NetworkCopy;

static bool is_through_arc(const Graph *graph, Arc arc) {
  return arc_turn(arc) != TURN_NONE && graph_has_vertex(graph, arc_end(arc));
}

static Status list_headings(NetworkCopy *copy) {
  const Graph *graph = copy->graph;
  const Host *host = copy->progress.host;
  for (Index vertex = 0; vertex < graph->vertices.count; vertex++) {
    const Index *bounds = graph->vertices.at[vertex].arcs;
    for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++) {
      TRY(ARRAY_PUSH(host, &copy->network->first_links, copy->leaves.count));
      for (Index slot = bounds[turn]; slot < bounds[turn + 1]; slot++)
        if (is_through_arc(graph, graph->arcs.at[slot]))
          TRY(ARRAY_PUSH(host, &copy->leaves, graph->arcs.at[slot].leaves));
    }
    TRY(progress_count(&copy->progress, 1 + (bounds[2] - bounds[0]) / LINKS_PER_STEP));
  }
  return ARRAY_PUSH(host, &copy->network->first_links, copy->leaves.count);
}

static Index count_taut_links(const NetworkCopy *copy, Arc arc) {
  if (arc_turn(arc) == TURN_ANY)
    return NONE;
  const Index *bounds = &copy->network->first_links.at[2 * arc_end(arc) + arc_turn(arc)];
  HeadingRange taut = headings_onward(arc_turn(arc), arc.arrives);
  Index low = bounds[0], high = bounds[1];
  while (low < high) {
    Index middle = low + (high - low) / 2;
    if (heading_is_within(taut, copy->leaves.at[middle]))
      low = middle + 1;
    else
      high = middle;
  }
  return low - bounds[0];
}

static Status copy_links(NetworkCopy *copy) {
  const Graph *graph = copy->graph;
  LinkArray *links = &copy->network->links;
  TRY(ARRAY_RESERVE(copy->progress.host, links, copy->leaves.count + 1));
  for (Index vertex = 0; vertex < graph->vertices.count; vertex++) {
    const GraphVertex *from = &graph->vertices.at[vertex];
    for (Index slot = from->arcs[0]; slot < from->arcs[2]; slot++) {
      Arc arc = graph->arcs.at[slot];
      if (is_through_arc(graph, arc))
        links->at[links->count++] =
            (Link){surface_distance(graph->surface, from->point, graph->vertices.at[arc_end(arc)].point),
                   arc.to, count_taut_links(copy, arc)};
    }
    TRY(progress_count(&copy->progress, 1 + (from->arcs[2] - from->arcs[0]) / LINKS_PER_STEP));
  }
  return STATUS_OK;
}

Status network_copy(Network *network, const Graph *graph, const Triangulation *tri) {
  Copier copier = {.host = tri->host};
  network->node_at = graph->vertex_at;
  COPY_ARRAY(&copier, &network->node_at);
  TRY(copier.status);
  TRY(ARRAY_ZERO_UP_TO(tri->host, &network->is_hinge, graph->vertices.count));
  NetworkCopy copy = {network, graph, .progress = {.host = tri->host}};
  Status status = list_headings(&copy);
  if (status == STATUS_OK)
    status = copy_links(&copy);
  tri->counters->steps += copy.progress.steps;
  ARRAY_FREE(tri->host, &copy.leaves);
  return status;
}

Status network_add_hinge(const Host *host, Network *network, Index corner) {
  Index *node = &network->node_at.at[corner];
  if (*node == NONE) {
    *node = network_nodes(network);
    for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++)
      TRY(ARRAY_PUSH(host, &network->first_links, network->links.count));
    TRY(ARRAY_PUSH(host, &network->is_hinge, true));
  }
  network->is_hinge.at[*node] = true;
  return STATUS_OK;
}

void network_free(const Host *host, Network *network) {
  ARRAY_FREE(host, &network->first_links);
  ARRAY_FREE(host, &network->links);
  ARRAY_FREE(host, &network->node_at);
  ARRAY_FREE(host, &network->is_hinge);
}
