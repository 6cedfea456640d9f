// Writes a roadmap. The vertices that are gone are left out, and the rest keep their order.
#include "core/path/roadmap/saved.h"

// ---- The hash of the walls

static uint64_t hash_of_points(uint64_t seed, Point a, Point b) {
  const int64_t words[] = {a.x, a.y, b.x, b.y};
  for (int i = 0; i < 4; i++)
    seed = hash_step(hash_step(seed, (uint64_t)words[i]), 0);
  return seed;
}

Index walls_hash_terms(const Triangulation *tri) {
  return tri->map->edges.count + (is_sphere(tri->surface) ? tri->seams->stretches.count : 0);
}

uint64_t walls_hash_term(const Triangulation *tri, Index term) {
  const PlanarMap *map = tri->map;
  if (term >= map->edges.count) {
    const SeamStretch *stretch = stretch_at(tri, term - map->edges.count);
    return hash_of_points(UINT64_MAX, stretch->from, (Point){stretch->is_portal, tri->surface.half_side});
  }
  if (!map_is_wall(map, 2 * term))
    return 0;
  Point a = map_from(map, 2 * term), b = map_to(map, 2 * term);
  return point_less(a, b) ? hash_of_points(SAVED_MAGIC, a, b) : hash_of_points(SAVED_MAGIC, b, a);
}

// ---- Writing

typedef struct {
  const Roadmap *roadmap;
  const Triangulation *tri;
  ChunkWriter out;
  IndexArray kept;    // the vertices that are not gone
  IndexArray numbers; // by vertex, its place among those
  ARRAY(int64_t) run;
} RoadmapSaver;

static const Index *saved_arc_bounds(const Graph *graph, Index vertex) {
  static const Index no_arcs[3];
  return vertex_is_on_seam(graph, vertex) ? no_arcs : graph->vertices.at[vertex].arcs;
}

static Status save_header(RoadmapSaver *saver) {
  const Graph *graph = &saver->roadmap->graph;
  const Landmarks *landmarks = &saver->roadmap->landmarks;
  const Host *host = saver->tri->host;
  int64_t header[HEADER_SIZE] = {[HEADER_IS_TOO_DENSE] = saver->roadmap->is_too_dense};
  uint64_t hash = 0;
  for (Index term = 0; term < walls_hash_terms(saver->tri); term++) {
    hash += walls_hash_term(saver->tri, term);
    TRY(host_poll_at(host, term));
  }
  header[HEADER_HASH_LOW] = (uint32_t)hash;
  header[HEADER_HASH_HIGH] = (uint32_t)(hash >> 32);
  for (Index vertex = 0; vertex < graph->vertices.count; vertex++) {
    TRY(ARRAY_PUSH(host, &saver->numbers, saver->kept.count));
    TRY(graph_has_vertex(graph, vertex) ? ARRAY_PUSH(host, &saver->kept, vertex) : STATUS_OK);
    header[HEADER_ARCS] += saved_arc_bounds(graph, vertex)[2] - saved_arc_bounds(graph, vertex)[0];
  }
  header[HEADER_VERTICES] = saver->kept.count;
  for (Index group = 0; group < MOST_GROUPS; group++)
    header[HEADER_GROUPS] += group_is_ready(landmarks, group);
  header[HEADER_UNIT] = landmarks->unit > 0 ? ilogb(landmarks->unit) : 0;
  TRY(chunks_write_run(&saver->out, (int64_t[]){SAVED_MAGIC, SAVED_VERSION}, 2));
  return chunks_write_run(&saver->out, header, HEADER_SIZE);
}

static Status save_vertex(RoadmapSaver *saver, Index number) {
  const Graph *graph = &saver->roadmap->graph;
  Index vertex = saver->kept.at[number];
  Point before = number > 0 ? graph->vertices.at[saver->kept.at[number - 1]].point : (Point){0, 0};
  Point move = point_minus(graph->vertices.at[vertex].point, before),
        wall = map_direction(saver->tri->map, graph->corners.at[vertex]);
  int64_t levels[HORIZON_SECTORS] = {0};
  for (int i = 0; i < HORIZON_SECTORS && !vertex_is_on_seam(graph, vertex); i++)
    levels[i] = graph->horizons.at[vertex].levels[i] - SAVED_MIDDLE_LEVEL;
  TRY(chunks_write_run(&saver->out, (int64_t[]){move.x, move.y, wall.x, wall.y}, 4));
  return chunks_write_run(&saver->out, levels, HORIZON_SECTORS);
}

static Status save_arcs(RoadmapSaver *saver, Index number) {
  const Graph *graph = &saver->roadmap->graph;
  const Index *bounds = saved_arc_bounds(graph, saver->kept.at[number]);
  TRY(ARRAY_RESERVE(saver->tri->host, &saver->run, bounds[2] - bounds[0]));
  int64_t before = number;
  for (Index i = bounds[0]; i < bounds[2]; i++) {
    ASSERT(arc_turn(graph->arcs.at[i]) != TURN_NONE && graph_has_vertex(graph, arc_end(graph->arcs.at[i])));
    int64_t end = saver->numbers.at[arc_end(graph->arcs.at[i])];
    saver->run.at[i - bounds[0]] = end - before;
    before = end;
  }
  TRY(chunks_write_run(&saver->out, (int64_t[]){bounds[1] - bounds[0], bounds[2] - bounds[1]}, 2));
  return chunks_write_run(&saver->out, saver->run.at, bounds[2] - bounds[0]);
}

static Status save_group(RoadmapSaver *saver, const LandmarkGroup *group) {
  const LandmarkDistances *distances = group->distances;
  LandmarkDistances before = {{0}};
  for (Index number = 0; number < saver->kept.count; number++) {
    int64_t changes[GROUP_SIZE];
    for (int i = 0; i < GROUP_SIZE; i++)
      changes[i] = (int64_t)distances[saver->kept.at[number]].to[i] - before.to[i];
    before = distances[saver->kept.at[number]];
    TRY(chunks_write_run(&saver->out, changes, GROUP_SIZE));
  }
  for (const Offshore *at = group->offshore; at < group->offshore + GROUP_SIZE; at++)
    TRY(chunks_write_run(&saver->out, (int64_t[]){at->point.x, at->point.y, at->exists}, 3));
  return STATUS_OK;
}

static Status save_all(RoadmapSaver *saver) {
  const Landmarks *landmarks = &saver->roadmap->landmarks;
  TRY(save_header(saver));
  for (Index number = 0; number < saver->kept.count; number++)
    TRY(save_vertex(saver, number));
  for (Index number = 0; number < saver->kept.count; number++)
    TRY(save_arcs(saver, number));
  for (Index group = 0; group < MOST_GROUPS; group++)
    TRY(group_is_ready(landmarks, group) ? save_group(saver, &landmarks->groups[group]) : STATUS_OK);
  return chunks_flush(&saver->out);
}

Status roadmap_save(const Roadmap *roadmap, const Triangulation *tri, const ChunkSink *sink) {
  ASSERT(roadmap->is_too_dense || roadmap_has_reached(roadmap, ROADMAP_WHOLE));
  RoadmapSaver saver = {.roadmap = roadmap, .tri = tri, .out = {.host = tri->host, .sink = sink}};
  Status status = save_all(&saver);
  ARRAY_FREE(tri->host, &saver.out.bytes);
  ARRAY_FREE(tri->host, &saver.kept);
  ARRAY_FREE(tri->host, &saver.numbers);
  ARRAY_FREE(tri->host, &saver.run);
  return status;
}
