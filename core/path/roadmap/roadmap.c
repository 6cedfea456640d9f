// Building is mending from nothing: every piece of work is taken from some list, the most pressing first, and
// is small enough that the work can stop, or an edit can come, between any two.
#include "core/path/roadmap/roadmap.h"

#include "core/path/roadmap/arc_finder.h"
#include "core/path/roadmap/offshore.h"

// Coasts and game maps have under 50 arcs for each edge, but there can be quadratically many.
#define MOST_ARCS_PER_EDGE 512
#define MOST_ARCS (1 << 27)
#define STEPS_BETWEEN_POLLS 4096
// Measured on coasts, for each edge: finding the arcs, and the landmark distances of one group, in steps of a
// search.
#define STEPS_FOR_ARCS 50
#define STEPS_FOR_GROUP 10

void roadmap_free(const Host *host, Roadmap *roadmap) {
  graph_free(host, &roadmap->graph);
  backlog_free(host, &roadmap->backlog);
  landmarks_free(host, &roadmap->landmarks);
  landmark_builder_free(host, &roadmap->builder);
  ARRAY_FREE(host, &roadmap->passed);
  *roadmap = (Roadmap){0};
}

Status roadmap_copy(const Host *host, const Roadmap *roadmap, Roadmap *copy) {
  Host patient = *host;
  patient.interrupted = NULL;
  Copier copier = {.host = &patient};
  *copy = *roadmap;
  copy_graph(&copier, &copy->graph);
  copy_backlog(&copier, &copy->backlog);
  copy_landmarks(&copier, &copy->landmarks);
  copy_landmark_builder(&copier, &copy->builder);
  COPY_ARRAY(&copier, &copy->passed);
  if (copier.status != STATUS_OK)
    roadmap_free(host, copy);
  return copier.status;
}

size_t roadmap_bytes(const Roadmap *roadmap) {
  return graph_bytes(&roadmap->graph) + backlog_bytes(&roadmap->backlog) +
         landmarks_bytes(&roadmap->landmarks) + landmark_builder_bytes(&roadmap->builder) +
         ARRAY_BYTES(&roadmap->passed);
}

uint64_t roadmap_cost(const Triangulation *tri) {
  Index edges = tri->map->edges.live;
  return (uint64_t)edges * (STEPS_FOR_ARCS + STEPS_FOR_GROUP * landmark_groups_for(edges));
}

uint64_t roadmap_graph_cost(const Triangulation *tri) {
  return (uint64_t)tri->map->edges.live * STEPS_FOR_ARCS;
}

Index roadmap_most_arcs(const Triangulation *tri) {
  return (Index)lesser((int64_t)tri->map->edges.live * MOST_ARCS_PER_EDGE, MOST_ARCS);
}

// ---- What there is to do

bool roadmap_has_reached(const Roadmap *roadmap, RoadmapGoal goal) {
  if (roadmap->version == 0 || roadmap->is_too_dense || roadmap->unpassed > 0 || roadmap->passed.count > 0 ||
      roadmap->backlog.corners.count > 0 || roadmap->graph.unviewed.count > 0 ||
      roadmap->backlog.areas.count > 0)
    return false;
  return goal == ROADMAP_GRAPH ||
         (landmarks_unmended(&roadmap->landmarks) == NONE &&
          (goal == ROADMAP_MENDED || (!roadmap->keeps_dead_ends && !roadmap->is_packing)));
}

// P3 held on the dead ends too, so no distance is over the true one. Each is the length of some path, less
// what shortening took off, and less a unit for each arc.
double roadmap_landmark_error(const Roadmap *roadmap) {
  return roadmap->is_worn || !roadmap_has_reached(roadmap, ROADMAP_WHOLE)
             ? INFINITY
             : (2 * (1 - SHORTENED) * MOST_UNITS + roadmap->graph.vertices.count) * roadmap->landmarks.unit;
}

void roadmap_want_new_faces(Roadmap *roadmap) {
  roadmap->is_worn = true;
  roadmap->unpassed = roadmap->graph.vertex_at.count;
  roadmap->passed.count = 0;
}

void roadmap_want_new_landmarks(Roadmap *roadmap) {
  if (roadmap->keeps_dead_ends)
    return;
  roadmap_want_new_faces(roadmap);
  roadmap->keeps_dead_ends = true;
  roadmap->is_packing = roadmap->is_worn = false;
  roadmap->graph.packed = roadmap->graph.unpacked = 0;
  roadmap->unreviewed = roadmap->graph.vertices.count;
  roadmap->builder.stage = LANDMARKS_WANTED;
}

void roadmap_follow(Roadmap *roadmap, Reader *reader) {
  const Changes *changes = &reader->subdivision->changes;
  if (roadmap->version == 0 || roadmap->version == reader->version)
    return;
  if (roadmap->is_too_dense || changes->is_whole || changes->since != roadmap->version ||
      backlog_add(&roadmap->backlog, &roadmap->graph, &reader->tri, changes) != STATUS_OK) {
    roadmap_free(&reader->host, roadmap);
    return;
  }
  roadmap->version = reader->version;
  roadmap->is_worn = true;
  // Edits without end, and no path between, must not take memory without end.
  if (roadmap->backlog.corners.count > reader->tri.leaves.count) {
    roadmap->backlog.corners.count = 0;
    roadmap_want_new_faces(roadmap);
  }
}

// ---- The pieces of work

typedef struct {
  Roadmap *roadmap;
  Reader *reader;
  Host host; // which never interrupts, so that no piece is left half done
  Triangulation tri;
  ArcFinder finder;
} RoadmapWork;

static Status is_wanted_corner(const RoadmapWork *work, Index corner, bool *is_wanted) {
  *is_wanted =
      map_is_wall(work->tri.map, corner) && work->roadmap->graph.vertex_at.at[corner] == UNKNOWN_CORNER;
  if (!*is_wanted)
    return STATUS_OK;
  Index face = face_of(&work->tri, corner);
  *is_wanted = face_has_islands(&work->tri, face);
  return *is_wanted ? reader_face_is_free(work->reader, face, is_wanted) : STATUS_OK;
}

static Box corner_box(const void *context, Index corner) { return box_at(map_from(context, corner)); }

// Vertices are numbered along a Hilbert curve, so that a search finds neighbours in the same cache lines.
static Status sort_passed(const RoadmapWork *work) {
  Roadmap *roadmap = work->roadmap;
  const PlanarMap *map = work->tri.map;
  Index kept = 0;
  Box bounds = BOX_EMPTY;
  for (Index i = 0; i < roadmap->passed.count; i++)
    if (map_is_wall(map, roadmap->passed.at[i].item)) {
      bounds = box_union(bounds, corner_box(map, roadmap->passed.at[i].item));
      roadmap->passed.at[kept++] = roadmap->passed.at[i];
    }
  roadmap->passed.count = kept;
  work->tri.counters->steps += kept / 4;
  return box_tree_sort(&work->host, &(BoxForest){.item_box = corner_box, .context = map}, roadmap->passed.at,
                       kept, bounds);
}

static Status pass_corner_of_map(const RoadmapWork *work) {
  Roadmap *roadmap = work->roadmap;
  bool is_wanted;
  TRY(is_wanted_corner(work, roadmap->unpassed - 1, &is_wanted));
  roadmap->unpassed--;
  if (is_wanted)
    TRY(ARRAY_PUSH(&work->host, &roadmap->passed, (Keyed){0, roadmap->unpassed}));
  return roadmap->unpassed == 0 ? sort_passed(work) : STATUS_OK;
}

static Status admit_if_wanted(const RoadmapWork *work, Index corner) {
  bool is_wanted;
  TRY(is_wanted_corner(work, corner, &is_wanted));
  return is_wanted ? graph_admit(&work->roadmap->graph, &work->tri, corner) : STATUS_OK;
}

// `may_be_new` unless the landmarks know the arcs already.
static Status look_again(RoadmapWork *work, Look look, bool may_be_new) {
  Roadmap *roadmap = work->roadmap;
  Index vertex = look.vertex;
  HeadingRange headings = look.headings;
  Graph *graph = &roadmap->graph;
  ArcFinder *finder = &work->finder;
  Index corner = graph->corners.at[vertex];
  if (corner == NONE)
    return STATUS_OK;
  if (seams_first_corner(&work->tri, corner) != corner) // an edit in the next chart has done that
    return graph_forget(&work->host, graph, corner);
  do {
    for (Index i = 0; i < finder->unknown.count; i++)
      TRY(graph_admit(graph, &work->tri, finder->unknown.at[i]));
    TRY(arcs_find(finder, graph, vertex, headings));
  } while (finder->unknown.count > 0);
  TRY(arcs_merge(finder, graph, vertex, headings, roadmap->keeps_dead_ends));
  TRY(graph_set_arcs(&work->host, graph, vertex, &finder->merged, finder->to_right));
  uint8_t *levels = graph->horizons.at[vertex].levels, *farthest = &graph->vertices.at[vertex].farthest;
  *farthest = 0;
  for (int i = 0; i < HORIZON_SECTORS; i++) {
    if (headings.width == UINT16_MAX || finder->horizon.levels[i] > levels[i])
      levels[i] = finder->horizon.levels[i];
    *farthest = levels[i] > *farthest ? levels[i] : *farthest;
  }
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT && may_be_new; turn++)
    TRY(landmarks_note_arcs(&work->host, &roadmap->landmarks, vertex, &finder->arcs[turn], look.to_edit));
  roadmap->is_too_dense = graph->arcs.count - graph->unused_arcs > roadmap_most_arcs(&work->tri);
  return STATUS_OK;
}

static Status work_on_graph(RoadmapWork *work) {
  Roadmap *roadmap = work->roadmap;
  Graph *graph = &roadmap->graph;
  Backlog *backlog = &roadmap->backlog;
  if (roadmap->unpassed > 0)
    return pass_corner_of_map(work);
  if (roadmap->passed.count > 0) {
    TRY(admit_if_wanted(work, roadmap->passed.at[roadmap->passed.count - 1].item));
    if (--roadmap->passed.count == 0)
      ARRAY_FREE(&work->host, &roadmap->passed);
    return STATUS_OK;
  }
  if (backlog->corners.count > 0) {
    TRY(admit_if_wanted(work, backlog->corners.at[backlog->corners.count - 1]));
    backlog->corners.count--;
    return STATUS_OK;
  }
  // The areas come before the new vertices, which have no horizon yet, and so are passed over.
  if (backlog->areas.count > 0) {
    Look look = backlog_advance(backlog, graph, work->tri.counters);
    return look.vertex == NONE ? STATUS_OK : look_again(work, look, true);
  }
  // Every new vertex comes this way, so the landmarks cover them all by the time that the graph is true.
  Index vertex = graph->unviewed.at[roadmap->next_unviewed++];
  TRY(landmarks_cover(&work->host, &roadmap->landmarks, graph->vertices.count));
  lower_to_offshore(&roadmap->landmarks, graph, &work->tri, vertex);
  TRY(look_again(work, (Look){vertex, ALL_HEADINGS, 0}, true));
  if (roadmap->next_unviewed == graph->unviewed.count) {
    ARRAY_FREE(&work->host, &graph->unviewed);
    roadmap->next_unviewed = 0;
  }
  return STATUS_OK;
}

static Status work_on_landmarks(RoadmapWork *work) {
  Roadmap *roadmap = work->roadmap;
  if (landmarks_unmended(&roadmap->landmarks) != NONE)
    return landmarks_mend_some(&work->host, &roadmap->landmarks, &roadmap->graph, work->tri.counters);
  if (roadmap->unreviewed > 0)
    return look_again(work, (Look){--roadmap->unreviewed, ALL_HEADINGS, 0}, false);
  if (roadmap->builder.stage != LANDMARKS_DONE)
    return landmark_builder_advance(&roadmap->builder, &roadmap->landmarks, &roadmap->graph, work->reader,
                                    &work->finder.sight);
  roadmap->keeps_dead_ends = false;
  roadmap->is_packing = !graph_pack_some(&work->host, &roadmap->graph, work->tri.counters);
  return STATUS_OK;
}

// Once nothing names the vertices that are gone, their numbers may be used again.
static Status recycle(const RoadmapWork *work) {
  Roadmap *roadmap = work->roadmap;
  Graph *graph = &roadmap->graph;
  if (!roadmap_has_reached(roadmap, ROADMAP_MENDED) || roadmap->keeps_dead_ends)
    return STATUS_OK;
  for (; graph->gone.count > 0; graph->gone.count--) {
    landmarks_forget(&roadmap->landmarks, graph->gone.at[graph->gone.count - 1]);
    TRY(ARRAY_PUSH(&work->host, &graph->spare, graph->gone.at[graph->gone.count - 1]));
  }
  roadmap->is_packing |= graph->unused_arcs > graph->arcs.count / 4;
  return STATUS_OK;
}

static Status work_in_slice(RoadmapWork *work, RoadmapGoal goal, uint64_t steps) {
  Roadmap *roadmap = work->roadmap;
  Counters *counters = work->tri.counters;
  if (roadmap->version == 0) {
    roadmap->version = work->reader->version;
    TRY(graph_cover_map(&roadmap->graph, &work->tri));
    roadmap_want_new_landmarks(roadmap);
  }
  for (uint64_t start = counters->steps, polled = start;
       !roadmap->is_too_dense && !roadmap_has_reached(roadmap, goal) && counters->steps - start < steps;) {
    TRY(roadmap_has_reached(roadmap, ROADMAP_GRAPH) ? work_on_landmarks(work) : work_on_graph(work));
    roadmap->has_had_graph |= roadmap_has_reached(roadmap, ROADMAP_GRAPH);
    if (++counters->steps - polled >= STEPS_BETWEEN_POLLS) {
      polled = counters->steps;
      TRY(host_poll(&work->reader->host));
    }
  }
  roadmap->has_been_whole |= roadmap_has_reached(roadmap, ROADMAP_WHOLE);
  return recycle(work);
}

Status roadmap_work(Roadmap *roadmap, Reader *reader, RoadmapGoal goal, uint64_t steps) {
  ASSERT(roadmap->version == 0 || roadmap->version == reader->version);
  RoadmapWork work = {.roadmap = roadmap, .reader = reader, .host = reader->host};
  work.host.interrupted = NULL;
  work.tri = triangulation_view(&reader->tri, &work.host, reader->counters);
  work.finder.sight.tri = &work.tri;
  Status status = work_in_slice(&work, goal, steps);
  arc_finder_free(&work.finder);
  bool is_too_dense = roadmap->is_too_dense;
  if (is_too_dense || (status != STATUS_OK && status != STATUS_INTERRUPTED))
    roadmap_free(&reader->host, roadmap);
  if (is_too_dense)
    *roadmap = (Roadmap){.version = reader->version, .is_too_dense = true};
  return status;
}
