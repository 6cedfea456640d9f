// Each turn of a stage reads all of its runs before it changes anything, so an interrupt loses nothing.
// STATUS_BROKEN stands for any refusal.
#include "core/path/roadmap/loader.h"

#include "core/path/roadmap/arc_finder.h"

// Past this power of two either way, no map has its landmarks' unit.
#define MOST_UNIT_EXPONENT 48
// Passing this many arcs, corners or walls takes as long as one step.
#define ITEMS_PER_STEP 8

typedef struct {
  RoadmapLoader *loader;
  Reader *reader;
  const Triangulation *tri;
  const Host *host;
  Graph *graph;
  Landmarks *landmarks;
  WorkProgress *progress;
  const int64_t *header;
} LoadWork;

void roadmap_loader_free(const Host *host, RoadmapLoader *loader) {
  roadmap_free(host, &loader->roadmap);
  ARRAY_FREE(host, &loader->in.bytes);
  ARRAY_FREE(host, &loader->run);
  *loader = (RoadmapLoader){0};
}

static Status refuse_unless(bool holds) { return holds ? STATUS_OK : STATUS_BROKEN; }

static bool is_up_to(int64_t number, int64_t most) { return (uint64_t)number <= (uint64_t)most; }

static Status next_record(const LoadWork *work) {
  chunks_mark(&work->loader->in);
  work->tri->counters->steps++;
  return progress_next_turn(work->progress);
}

// ---- The header

static Status load_header(const LoadWork *work) {
  RoadmapLoader *loader = work->loader;
  const int64_t *header = work->header;
  int64_t kind[2];
  TRY(chunks_read_run(&loader->in, kind, 2));
  TRY(refuse_unless(kind[0] == SAVED_MAGIC));
  loader->version = kind[1];
  if (loader->version < 1 || loader->version > SAVED_VERSION) {
    loader->refusal = SAVED_BY_OTHER_RELEASE;
    return STATUS_BROKEN;
  }
  TRY(chunks_read_run(&loader->in, loader->header, HEADER_SIZE));
  chunks_mark(&loader->in);
  return refuse_unless(is_up_to(header[HEADER_IS_TOO_DENSE], header[HEADER_VERTICES] == 0) &&
                       is_up_to(header[HEADER_GROUPS], MOST_GROUPS) &&
                       is_up_to(header[HEADER_UNIT] + MOST_UNIT_EXPONENT, (int64_t)2 * MOST_UNIT_EXPONENT));
}

static Status compare_walls(const LoadWork *work) {
  RoadmapLoader *loader = work->loader;
  for (Index terms = walls_hash_terms(work->tri); work->progress->turn < terms;) {
    loader->hash += walls_hash_term(work->tri, work->progress->turn);
    work->tri->counters->steps += work->progress->turn % ITEMS_PER_STEP == 0;
    TRY(progress_next_turn(work->progress));
  }
  if (work->header[HEADER_HASH_LOW] == (uint32_t)loader->hash &&
      work->header[HEADER_HASH_HIGH] == (uint32_t)(loader->hash >> 32))
    return STATUS_OK;
  loader->refusal = SAVED_STALE;
  return STATUS_BROKEN;
}

// With some to spare, so that the first edit does not move it all.
static Status reserve_roadmap(const LoadWork *work) {
  Graph *graph = work->graph;
  TRY(refuse_unless(is_up_to(work->header[HEADER_VERTICES], work->tri->leaves.count) &&
                    is_up_to(work->header[HEADER_ARCS], roadmap_most_arcs(work->tri))));
  size_t vertices = (size_t)work->header[HEADER_VERTICES],
         slots = vertices + (size_t)work->header[HEADER_ARCS];
  TRY(graph_cover_map(graph, work->tri));
  TRY(ARRAY_RESERVE(work->host, &graph->vertices, vertices + vertices / 64));
  TRY(ARRAY_RESERVE(work->host, &graph->wedges, vertices + vertices / 64));
  TRY(ARRAY_RESERVE(work->host, &graph->horizons, vertices + vertices / 64));
  TRY(ARRAY_RESERVE(work->host, &graph->corners, vertices + vertices / 64));
  TRY(ARRAY_RESERVE(work->host, &graph->arcs, slots + slots / 64));
  work->landmarks->unit = ldexp(1, (int)work->header[HEADER_UNIT]);
  return landmarks_cover(work->host, work->landmarks, (Index)vertices);
}

// ---- The graph

// Of the corner whose own wall that is, or the one that stands for it.
static Status admit_saved_vertex(const LoadWork *work, Point point, Point wall) {
  const Triangulation *tri = work->tri;
  Index vertex = work->graph->vertices.count;
  Index corner = map_find_wall(tri->map, point, (Point){point.x + wall.x, point.y + wall.y});
  TRY(refuse_unless(corner != NONE));
  bool is_on_seam = point_is_on_seam(tri, point);
  TRY(refuse_unless(!is_on_seam || face_of(tri, corner) != work->reader->subdivision->outer_face));
  TRY(graph_admit(work->graph, tri, seams_first_corner(tri, corner)));
  TRY(refuse_unless(work->graph->vertices.count > vertex));
  work->graph->unviewed.count -= !is_on_seam;
  return STATUS_OK;
}

static Status load_vertices(const LoadWork *work) {
  RoadmapLoader *loader = work->loader;
  Graph *graph = work->graph;
  for (Index vertex; (vertex = work->progress->turn) < work->header[HEADER_VERTICES];) {
    int64_t place[4], levels[HORIZON_SECTORS];
    TRY(chunks_read_run(&loader->in, place, 4));
    TRY(chunks_read_run(&loader->in, levels, HORIZON_SECTORS));
    loader->last_point = (Point){loader->last_point.x + place[0], loader->last_point.y + place[1]};
    TRY(admit_saved_vertex(work, loader->last_point, (Point){place[2], place[3]}));
    uint8_t *farthest = &graph->vertices.at[vertex].farthest;
    for (int i = 0; i < HORIZON_SECTORS; i++) {
      int64_t level = levels[i] + SAVED_MIDDLE_LEVEL;
      TRY(refuse_unless(is_up_to(level, horizon_level(INFINITY))));
      graph->horizons.at[vertex].levels[i] = (uint8_t)level;
      *farthest = (uint8_t)greater(*farthest, level);
    }
    TRY(next_record(work));
  }
  return STATUS_OK;
}

static Status know_other_corners(const LoadWork *work) {
  Index *vertex_at = work->graph->vertex_at.at;
  for (Index corner; (corner = work->progress->turn) < work->graph->vertex_at.count;) {
    if (vertex_at[corner] == UNKNOWN_CORNER && map_is_wall(work->tri->map, corner)) {
      Wedge wedge = wedge_for_paths(work->tri, corner);
      vertex_at[corner] = corner_can_turn(&wedge) ? UNKNOWN_CORNER : NONE;
    }
    work->tri->counters->steps += corner % ITEMS_PER_STEP == 0;
    TRY(progress_next_turn(work->progress));
  }
  return STATUS_OK;
}

// Appends those of one Turn. A path must be able to leave by each, and turn at its end; and they must be in
// order, but for rounding.
static Status append_arcs(Graph *graph, Index vertex, Turn turn, const int64_t *ends, Index count) {
  Point from = graph->vertices.at[vertex].point;
  HeadingRange taut = taut_headings(&graph->wedges.at[vertex], turn);
  int last_rank = 0;
  for (Index i = 0; i < count; i++) {
    Point to = graph->vertices.at[ends[i]].point, direction = surface_direction(graph->surface, from, to);
    TRY(refuse_unless(direction.x != 0 || direction.y != 0));
    Arc arc = arc_arriving(graph, from, (Index)ends[i], to);
    arc.leaves = heading_of(direction);
    int rank = (Heading)(turn == TURN_LEFT ? taut.first + taut.width - arc.leaves : arc.leaves - taut.first);
    TRY(refuse_unless(arc_turn(arc) != TURN_NONE && rank <= taut.width && rank + 1 >= last_rank));
    last_rank = rank > last_rank ? rank : last_rank;
    graph->arcs.at[graph->arcs.count++] = arc;
  }
  return STATUS_OK;
}

static Status load_arcs_of(const LoadWork *work, Index vertex) {
  RoadmapLoader *loader = work->loader;
  Graph *graph = work->graph;
  int64_t counts[2], left = vertex_is_on_seam(graph, vertex) ? 0 : loader->header[HEADER_ARCS];
  TRY(chunks_read_run(&loader->in, counts, 2));
  TRY(refuse_unless(is_up_to(counts[0], left) && is_up_to(counts[1], left - counts[0])));
  Index count = (Index)(counts[0] + counts[1]), *bounds = graph->vertices.at[vertex].arcs;
  TRY(ARRAY_RESERVE(work->host, &loader->run, count + 1));
  int64_t *ends = loader->run.at;
  TRY(chunks_read_run(&loader->in, ends, count));
  for (Index i = 0; i < count; i++) {
    ends[i] += i > 0 ? ends[i - 1] : vertex;
    TRY(refuse_unless(is_up_to(ends[i], graph->vertices.count - 1)));
    prefetch(&graph->vertices.at[ends[i]]);
    prefetch(&graph->wedges.at[ends[i]]);
  }
  loader->header[HEADER_ARCS] -= count;
  work->tri->counters->steps += count / ITEMS_PER_STEP;
  graph->arcs.at[graph->arcs.count++] = (Arc){.to = 4 * vertex};
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; ends += counts[turn++]) {
    bounds[turn] = graph->arcs.count;
    TRY(counts[turn] > 0 ? append_arcs(graph, vertex, turn, ends, (Index)counts[turn]) : STATUS_OK);
  }
  bounds[2] = graph->arcs.count;
  graph_note_sharpest(graph, vertex);
  return STATUS_OK;
}

static Status load_arcs(const LoadWork *work) {
  while (work->progress->turn < work->graph->vertices.count) {
    TRY(load_arcs_of(work, work->progress->turn));
    TRY(next_record(work));
  }
  return refuse_unless(work->header[HEADER_ARCS] == 0);
}

// ---- The landmarks

static Status load_distances(const LoadWork *work, LandmarkDistances *distances, Index vertex) {
  int64_t changes[GROUP_SIZE], all = 0;
  TRY(chunks_read_run(&work->loader->in, changes, GROUP_SIZE));
  LandmarkDistances own = vertex > 0 ? distances[vertex - 1] : (LandmarkDistances){{0}};
  for (int i = 0; i < GROUP_SIZE; i++) {
    all |= own.to[i] + changes[i];
    own.to[i] = (int32_t)((own.to[i] + changes[i]) & MOST_UNITS);
  }
  distances[vertex] = own;
  return refuse_unless(is_up_to(all, MOST_UNITS));
}

static Status load_offshore(const LoadWork *work, LandmarkGroup *group) {
  for (Offshore *at = group->offshore; at < group->offshore + GROUP_SIZE; at++) {
    int64_t run[3];
    TRY(chunks_read_run(&work->loader->in, run, 3));
    *at = (Offshore){{run[0], run[1]}, run[2] == 1};
    TRY(refuse_unless(point_in_range(at->point) && is_up_to(run[2], 1)));
  }
  chunks_mark(&work->loader->in);
  return STATUS_OK;
}

static Status load_groups(const LoadWork *work) {
  Landmarks *landmarks = work->landmarks;
  for (Index group = 0; group < work->header[HEADER_GROUPS]; group++) {
    LandmarkGroup *own = &landmarks->groups[group];
    if (own->is_filled)
      continue;
    TRY(landmarks_open_group(work->host, landmarks, group));
    while (work->progress->turn < landmarks->count) {
      TRY(load_distances(work, own->distances, work->progress->turn));
      TRY(next_record(work));
    }
    TRY(work->loader->version > 1 ? load_offshore(work, own) : STATUS_OK);
    own->is_filled = true;
    work->progress->turn = 0;
  }
  return chunks_expect_end(&work->loader->in);
}

// ---- The whole

// What is left is to look from the vertices on seams.
static Status finish_roadmap(const LoadWork *work) {
  Roadmap *roadmap = &work->loader->roadmap;
  if (work->header[HEADER_IS_TOO_DENSE]) {
    roadmap_free(work->host, roadmap);
    roadmap->is_too_dense = true;
  }
  if (roadmap->graph.unviewed.count == 0)
    ARRAY_FREE(work->host, &roadmap->graph.unviewed);
  roadmap->version = work->reader->version;
  roadmap->has_had_graph = !roadmap->is_too_dense;
  return roadmap_work(roadmap, work->reader, ROADMAP_WHOLE, UINT64_MAX);
}

static Status run_load_stages(const LoadWork *work) {
  static Status (*const stages[])(const LoadWork *) = {load_header,   compare_walls,      reserve_roadmap,
                                                       load_vertices, know_other_corners, load_arcs,
                                                       load_groups,   finish_roadmap};
  RUN_STAGES(work->progress, stages, work);
  return STATUS_OK;
}

Status roadmap_load(RoadmapLoader *loader, Reader *reader, const ChunkSource *source, SavedState *state) {
  loader->progress.host = loader->in.host = &reader->host;
  loader->in.source = source;
  loader->refusal = SAVED_DAMAGED;
  Status status =
      run_load_stages(&(LoadWork){loader, reader, &reader->tri, &reader->host, &loader->roadmap.graph,
                                  &loader->roadmap.landmarks, &loader->progress, loader->header});
  source->finish(source->context);
  *state = status == STATUS_OK ? SAVED_USABLE : loader->in.chunks == 0 ? SAVED_NOTHING : loader->refusal;
  return status == STATUS_BROKEN ? STATUS_OK : status;
}
