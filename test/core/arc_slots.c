// The slots of a roadmap's arcs, against a plain list for each vertex. Arcs are set while others are packed.
#include "core/path/roadmap/graph.h"
#include "test/core/support/maps.h"

#include <string.h>

#define VERTICES 1500
#define MOST_ARCS 40

static ArcArray lists[VERTICES];

// Mostly one more or fewer than before, so that some fit where they are, or where a neighbour was.
static void set_some_arcs(Graph *graph, Index vertex, Random *random) {
  ArcArray *list = &lists[vertex];
  int64_t count = random_chance(random, 30) ? random_between(random, 0, MOST_ARCS)
                                            : (int64_t)list->count + random_between(random, -2, 2);
  for (list->count = 0; list->count < count;) {
    Arc arc = {4 * random_index(random, VERTICES), 1, (Heading)random_index(random, UINT16_MAX), 0};
    must(ARRAY_PUSH(&plain_host, list, arc));
  }
  must(graph_set_arcs(&plain_host, graph, vertex, list, list->count / 2));
}

static bool holds_lists(const Graph *graph) {
  Index used = 0;
  for (Index vertex = 0; vertex < VERTICES; vertex++) {
    ArcRange arcs = arcs_by_turn(graph, vertex, TURN_ANY);
    Index count = lists[vertex].count;
    REQUIRE(arcs.end - arcs.first == count && arc_end(arcs.first[-1]) == vertex &&
                (count == 0 || memcmp(arcs.first, lists[vertex].at, count * sizeof(Arc)) == 0),
            "vertex %u has other arcs", vertex);
    used += count + 1;
  }
  REQUIRE(graph->arcs.count - graph->unused_arcs == used, "the count of unused slots is wrong");
  return true;
}

static bool packs_through_edits(Graph *graph, Random *random) {
  Counters counters = {0};
  must(ARRAY_ZERO_UP_TO(&plain_host, &graph->vertices, VERTICES));
  for (Index vertex = 0; vertex < VERTICES; vertex++)
    set_some_arcs(graph, vertex, random);
  int packings = 0;
  for (int slice = 0; slice < 600; slice++) {
    for (int i = 0; i < 40; i++)
      set_some_arcs(graph, random_index(random, VERTICES), random);
    for (Index vertex = 0; vertex < VERTICES; vertex++)
      if (graph->vertices.at[vertex].arcs[2] == graph->packed) // it has the gap behind it
        set_some_arcs(graph, vertex, random);
    packings += graph_pack_some(&plain_host, graph, &counters);
    if (!holds_lists(graph))
      return false;
  }
  REQUIRE(packings > 20, "edits let only %d packings end", packings);
  return true;
}

int main(void) {
  Graph graph = {0};
  Random random = {.state = first_seed()};
  report_case("packing goes on through edits", packs_through_edits(&graph, &random));
  graph_free(&plain_host, &graph);
  for (Index vertex = 0; vertex < VERTICES; vertex++)
    ARRAY_FREE(&plain_host, &lists[vertex]);
  return exit_status();
}
