// The vertices are checked first, since the arcs are found by way of them. A graph that has edits to follow
// is not checked at all.
#include "core/path/roadmap/check.h"

#include "core/path/roadmap/arc_finder.h"

#include <string.h>

static void check_corner(const Graph *graph, const Triangulation *tri, Index corner, Faults *faults) {
  Index vertex = graph->vertex_at.at[corner];
  if (vertex == UNKNOWN_CORNER || map_is_frame(corner))
    return;
  bool is_sound = map_is_wall(tri->map, corner);
  if (is_sound) {
    Wedge wedge = wedge_for_paths(tri, corner);
    is_sound = corner_can_turn(&wedge)
                   ? vertex < graph->vertices.count && graph->corners.at[vertex] == corner &&
                         point_equal(graph->vertices.at[vertex].point, map_from(tri->map, corner)) &&
                         memcmp(&graph->wedges.at[vertex], &wedge, sizeof wedge) == 0
                   : vertex == NONE;
  }
  expect(faults, is_sound, "P1: corner # has the wrong vertex in the roadmap", corner);
}

static void check_slots(const Graph *graph, Index vertex, Faults *faults) {
  const Index *bounds = graph->vertices.at[vertex].arcs;
  Index corner = graph->corners.at[vertex];
  expect(faults, corner == NONE || (corner < graph->vertex_at.count && graph->vertex_at.at[corner] == vertex),
         "P1: corner # has the wrong vertex in the roadmap", corner);
  if (!expect(faults, bounds[0] <= bounds[1] && bounds[1] <= bounds[2] && bounds[2] <= graph->arcs.count,
              "P2: vertex # of the roadmap has the wrong arcs", vertex))
    return;
  for (Index i = bounds[0]; i < bounds[2]; i++)
    expect(faults, arc_end(graph->arcs.at[i]) < graph->vertices.count,
           "P2: arc # of the roadmap leads nowhere", i);
}

// Dead ends aside. An arc may arrive at a seam in either chart, and nothing reads that heading.
static bool arcs_match(const Graph *graph, Index vertex, const ArcFinder *finder) {
  const Index *bounds = graph->vertices.at[vertex].arcs;
  Index found = 0;
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++) {
    Index end = turn == TURN_RIGHT ? finder->to_right : finder->merged.count;
    for (Index i = bounds[turn]; i < bounds[turn + 1]; i++) {
      const Arc *held = &graph->arcs.at[i], *right = &finder->merged.at[found];
      if (arc_turn(*held) != TURN_NONE &&
          (found++ == end || held->to != right->to || held->length != right->length ||
           held->leaves != right->leaves ||
           (held->arrives != right->arrives && !vertex_is_on_seam(graph, arc_end(*held)))))
        return false;
    }
    if (found != end || graph->vertices.at[vertex].sharpest[turn] != sharpest_of(graph, vertex, turn))
      return false;
  }
  return finder->unknown.count == 0;
}

// Both ways, which also shows that each arc has its reverse.
static bool fits_landmarks(const Landmarks *landmarks, Index from, Arc arc) {
  bool fits = true;
  for (Index group = 0; group < MOST_GROUPS; group++)
    if (group_is_ready(landmarks, group)) {
      const LandmarkDistances *here = &landmarks->groups[group].distances[from],
                              *there = &landmarks->groups[group].distances[arc_end(arc)];
      int32_t length = units_of(arc.length / landmarks->unit);
      fits &= !distances_exceed(here, there, length) && !distances_exceed(there, here, length);
    }
  return fits;
}

static Status check_view(const Roadmap *roadmap, ArcFinder *finder, Index vertex, Faults *faults) {
  const Graph *graph = &roadmap->graph;
  if (!graph_has_vertex(graph, vertex))
    return STATUS_OK;
  TRY(arcs_find(finder, graph, vertex, ALL_HEADINGS));
  TRY(arcs_merge(finder, graph, vertex, ALL_HEADINGS, false));
  bool fits = true, is_within = true;
  for (Index i = 0; i < finder->merged.count; i++)
    fits &= fits_landmarks(&roadmap->landmarks, vertex, finder->merged.at[i]);
  for (int i = 0; i < HORIZON_SECTORS; i++)
    is_within &= finder->horizon.levels[i] <= graph->horizons.at[vertex].levels[i] &&
                 finder->horizon.levels[i] <= graph->vertices.at[vertex].farthest;
  expect(faults, arcs_match(graph, vertex, finder), "P2: vertex # of the roadmap has the wrong arcs", vertex);
  expect(faults, fits, "P3: vertex # of the roadmap has the wrong distance to a landmark", vertex);
  expect(faults, is_within, "P4: vertex # of the roadmap sees beyond its horizon", vertex);
  return vertex % 64 == 0 ? host_poll(finder->sight.tri->host) : STATUS_OK;
}

Status roadmap_check(const Roadmap *roadmap, Reader *reader, Faults *faults) {
  const Graph *graph = &roadmap->graph;
  if (!roadmap_has_reached(roadmap, ROADMAP_GRAPH))
    return STATUS_OK;
  for (Index corner = 0; corner < reader->tri.leaves.count; corner++) {
    check_corner(graph, &reader->tri, corner, faults);
    TRY(host_poll_at(&reader->host, corner));
  }
  for (Index vertex = 0; vertex < graph->vertices.count; vertex++)
    check_slots(graph, vertex, faults);
  ArcFinder finder = {.sight = {.tri = &reader->tri}};
  Status status = STATUS_OK;
  for (Index vertex = 0, end = faults->count ? 0 : graph->vertices.count; vertex < end && status == STATUS_OK;
       vertex++)
    status = check_view(roadmap, &finder, vertex, faults);
  arc_finder_free(&finder);
  return status;
}
