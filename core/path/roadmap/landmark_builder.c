// A search from one more landmark goes only where that is the nearest, so choosing them all costs a few
// whole searches. Filling takes one for each column, which serves all the parts at once.
#include "core/path/roadmap/landmark_builder.h"

// In a smaller part, the straight line is bound enough.
#define LEAST_PART 32
// Of LandmarkDistances in one part: 448 MB.
#define MOST_DISTANCE_ROWS (7U << 20)
// A plain pass over this many vertices takes as long as one step.
#define VERTICES_PER_STEP 32

void landmark_builder_free(const Host *host, LandmarkBuilder *builder) {
  dijkstra_free(host, &builder->search);
  ARRAY_FREE(host, &builder->part.vertices);
  ARRAY_FREE(host, &builder->chosen);
  *builder = (LandmarkBuilder){0};
}

void copy_landmark_builder(Copier *copier, LandmarkBuilder *builder) {
  copy_dijkstra(copier, &builder->search);
  COPY_ARRAY(copier, &builder->part.vertices);
  COPY_ARRAY(copier, &builder->chosen);
}

size_t landmark_builder_bytes(const LandmarkBuilder *builder) {
  return dijkstra_bytes(&builder->search) + ARRAY_BYTES(&builder->part.vertices) +
         ARRAY_BYTES(&builder->chosen);
}

Index landmark_groups_for(Index vertices) {
  return (Index)greater(
      1, lesser(lesser((int64_t)sqrt(vertices) / 8, MOST_GROUPS), MOST_DISTANCE_ROWS / (vertices + 1)));
}

// What one advance works on.
typedef struct {
  LandmarkBuilder *builder;
  Landmarks *landmarks;
  const Graph *graph;
  Reader *reader;
  Sight *sight;
} LandmarkWork;

static bool is_at_wall(const Graph *graph, Index vertex) {
  return graph_has_vertex(graph, vertex) && !vertex_is_on_seam(graph, vertex);
}

// Does nothing if an edit has taken the landmark's place.
static Status search_from(const LandmarkWork *work, Landmark source) {
  End end = {source.point, END_CORNER, source.vertex == NONE ? NONE : work->graph->corners.at[source.vertex],
             NONE};
  if (source.vertex == NONE) {
    const Place *place;
    TRY(reader_place(work->reader, source.point, &place));
    end = (End){place->point, END_INSIDE, place->kind == PLACE_FACE && !place->on_side ? place->side : NONE,
                NONE};
  }
  return end.at == NONE
             ? STATUS_OK
             : dijkstra_start(&work->builder->search, work->graph, work->sight, &end, source.vertex);
}

static Landmark landmark_at(const Graph *graph, Index vertex) {
  return (Landmark){graph->vertices.at[vertex].point, vertex, 0};
}

// ---- Filling

static Status begin_column(const LandmarkWork *work) {
  LandmarkBuilder *builder = work->builder;
  const Host *host = &work->reader->host;
  builder->stage = LANDMARKS_FILLING;
  builder->next_source = 0;
  builder->offshore = (Offshore){{0, 0}, false};
  if (builder->column < builder->most_groups * GROUP_SIZE)
    return dijkstra_reset(host, &builder->search, work->graph, work->landmarks->unit);
  for (Index group = builder->most_groups; group < MOST_GROUPS; group++)
    landmarks_drop_group(host, work->landmarks, group);
  landmark_builder_free(host, builder);
  return STATUS_OK;
}

static Status fill_column(const LandmarkWork *work) {
  LandmarkBuilder *builder = work->builder;
  Landmarks *landmarks = work->landmarks;
  for (; builder->next_source < builder->chosen.count; builder->next_source++)
    if (builder->chosen.at[builder->next_source].column == builder->column) {
      Landmark source = builder->chosen.at[builder->next_source];
      TRY(search_from(work, source));
      if (source.vertex == NONE && !builder->offshore.exists)
        builder->offshore = (Offshore){source.point, true};
      builder->next_source++;
      return STATUS_OK;
    }
  Index group = builder->column / GROUP_SIZE, lane = builder->column++ % GROUP_SIZE;
  TRY(landmarks_open_group(&work->reader->host, landmarks, group));
  for (Index vertex = 0; vertex < landmarks->count; vertex++)
    landmarks->groups[group].distances[vertex].to[lane] = builder->search.distances.at[vertex];
  landmarks->groups[group].offshore[lane] = builder->offshore;
  work->reader->counters->steps += landmarks->count / (VERTICES_PER_STEP / 2);
  if (lane == GROUP_SIZE - 1)
    landmarks_close_group(landmarks, group);
  return begin_column(work);
}

// ---- Choosing

// Groups in another unit are dropped.
static Status begin_choosing(const LandmarkWork *work, double unit) {
  LandmarkBuilder *builder = work->builder;
  for (Index group = 0; group < MOST_GROUPS && unit != work->landmarks->unit; group++)
    landmarks_drop_group(&work->reader->host, work->landmarks, group);
  work->landmarks->unit = unit;
  builder->stage = LANDMARKS_NEXT_PART;
  builder->next_vertex = builder->most_groups = builder->chosen.count = 0;
  return dijkstra_reset(&work->reader->host, &builder->search, work->graph, unit);
}

// Such that no straight line between walls is over a quarter of MOST_UNITS; or the old one, if that will do.
static double first_unit(const LandmarkWork *work) {
  const Graph *graph = work->graph;
  double radius = 1;
  for (Index vertex = 0, first = NONE; vertex < graph->vertices.count; vertex++)
    if (is_at_wall(graph, vertex)) {
      first = first == NONE ? vertex : first;
      radius = fmax(radius, surface_distance(graph->surface, graph->vertices.at[first].point,
                                             graph->vertices.at[vertex].point));
    }
  work->reader->counters->steps += graph->vertices.count / VERTICES_PER_STEP;
  double unit = ldexp(1, ilogb(8 * radius / MOST_UNITS) + 1), old = work->landmarks->unit;
  return old >= unit && old <= 64 * unit ? old : unit;
}

static Status find_next_part(const LandmarkWork *work) {
  LandmarkBuilder *builder = work->builder;
  Index *vertex = &builder->next_vertex;
  while (*vertex < work->graph->vertices.count &&
         (builder->search.distances.at[*vertex] < MOST_UNITS || !is_at_wall(work->graph, *vertex)))
    work->reader->counters->steps += ++*vertex % VERTICES_PER_STEP == 0;
  if (*vertex == work->graph->vertices.count) {
    builder->column = 0;
    return begin_column(work);
  }
  builder->stage = LANDMARKS_FROM_ANY;
  builder->search.reached.count = 0;
  builder->search.arcs_taken = 0;
  return search_from(work, landmark_at(work->graph, *vertex));
}

static void forget_reached(Dijkstra *search) {
  while (search->reached.count > 0)
    search->distances.at[search->reached.at[--search->reached.count]] = MOST_UNITS;
}

// Where the search took several times the usual arcs, as among aligned blocks, there are fewer landmarks. A
// sphere has no such blocks, and its oceans need them all.
static Status take_reached_part(const LandmarkWork *work) {
  LandmarkBuilder *builder = work->builder;
  GraphPart *part = &builder->part;
  Dijkstra *search = &builder->search;
  part->vertices.count = 0;
  part->box = BOX_EMPTY;
  for (Index i = 0; i < search->reached.count; i++)
    if (is_at_wall(work->graph, search->reached.at[i])) {
      TRY(ARRAY_PUSH(&work->reader->host, &part->vertices, search->reached.at[i]));
      part->box = box_union(part->box, box_at(work->graph->vertices.at[search->reached.at[i]].point));
    }
  work->reader->counters->steps += search->reached.count / (VERTICES_PER_STEP / 4);
  builder->stage = LANDMARKS_NEXT_PART;
  if (part->vertices.count < LEAST_PART)
    return STATUS_OK;
  if (search->distances.at[part_farthest(part, work->graph, search)] > MOST_UNITS / 2) // as in a maze
    return begin_choosing(work, 8 * search->unit);
  int64_t times_usual = (int64_t)(search->arcs_taken / part->vertices.count / USUAL_ARCS_TAKEN);
  int64_t share = is_sphere(work->graph->surface) ? 1 : greater(1, times_usual);
  builder->part_groups = (Index)greater(1, landmark_groups_for(part->vertices.count) / share);
  builder->stage = LANDMARKS_FROM_MIDDLE;
  forget_reached(search);
  return search_from(work, landmark_at(work->graph, part_middle(part, work->graph)));
}

static Status choose_first(const LandmarkWork *work) {
  LandmarkBuilder *builder = work->builder;
  builder->first_of_part = builder->next_source = builder->chosen.count;
  TRY(part_choose_outskirts(&builder->part, work->graph, work->reader, &builder->search,
                            builder->part_groups * GROUP_SIZE / 2, &builder->chosen));
  Index farthest = part_farthest(&builder->part, work->graph, &builder->search);
  work->reader->counters->steps += builder->part.vertices.count / 2;
  builder->stage = LANDMARKS_FROM_CHOSEN;
  forget_reached(&builder->search);
  return ARRAY_PUSH(&work->reader->host, &builder->chosen, landmark_at(work->graph, farthest));
}

static Status choose_next(const LandmarkWork *work) {
  LandmarkBuilder *builder = work->builder;
  LandmarkArray *chosen = &builder->chosen;
  if (builder->next_source < chosen->count) {
    Landmark source = chosen->at[builder->next_source++];
    return source.vertex == NONE ? STATUS_OK : search_from(work, source);
  }
  work->reader->counters->steps += builder->part.vertices.count / VERTICES_PER_STEP;
  if (chosen->count - builder->first_of_part < builder->part_groups * GROUP_SIZE)
    return ARRAY_PUSH(&work->reader->host, chosen,
                      landmark_at(work->graph, part_farthest(&builder->part, work->graph, &builder->search)));
  part_group_landmarks(&builder->part, work->graph->surface, chosen->at + builder->first_of_part,
                       builder->part_groups);
  builder->most_groups = (Index)greater(builder->most_groups, builder->part_groups);
  builder->stage = LANDMARKS_NEXT_PART;
  builder->next_vertex++;
  return STATUS_OK;
}

Status landmark_builder_advance(LandmarkBuilder *builder, Landmarks *landmarks, const Graph *graph,
                                Reader *reader, Sight *sight) {
  const LandmarkWork work = {builder, landmarks, graph, reader, sight};
  ASSERT(builder->stage != LANDMARKS_DONE && landmarks->count == graph->vertices.count);
  if (builder->stage == LANDMARKS_WANTED)
    return begin_choosing(&work, first_unit(&work));
  TRY(dijkstra_cover(&reader->host, &builder->search, graph));
  if (!dijkstra_is_done(&builder->search))
    return dijkstra_advance(&reader->host, &builder->search, graph, reader->counters);
  switch (builder->stage) {
  case LANDMARKS_NEXT_PART:
    return find_next_part(&work);
  case LANDMARKS_FROM_ANY:
    return take_reached_part(&work);
  case LANDMARKS_FROM_MIDDLE:
    return choose_first(&work);
  case LANDMARKS_FROM_CHOSEN:
    return choose_next(&work);
  default:
    return fill_column(&work);
  }
}
