// Each landmark takes one run of Dijkstra's search over the arcs.
#include "core/path/roadmap/landmarks.h"

// Of LandmarkDistances in one region: 256 MB.
#define MOST_DISTANCE_ROWS (1U << 23)
// Vertices that one advance takes from the queue.
#define VERTICES_SETTLED_AT_ONCE 64
// A plain pass over this many vertices takes as long as one step.
#define VERTICES_PER_STEP 8
// On coasts one search takes about this many arcs for each vertex, and on the oceans under three times as
// many.
#define USUAL_ARCS_TAKEN 12

Index landmarks_groups(Index vertices) {
  return (Index)greater(
      1, lesser(lesser((int64_t)sqrt(vertices) / 5, MOST_GROUPS), MOST_DISTANCE_ROWS / (vertices + 1)));
}

static inline Point vertex_point(const LandmarkBuilder *builder, Index vertex) {
  return builder->roadmap->vertices.at[builder->region->first + vertex].point;
}

// By the last search.
static inline const GraphLabel *region_labels(const LandmarkBuilder *builder) {
  return builder->labels.by_vertex.at + builder->region->first;
}

// The cube's corners are vertices of an ocean, however small its islands. They must not set its scale.
static inline bool sets_scale(const LandmarkBuilder *builder, Index vertex) {
  return !builder->has_walls ||
         !wedge_is_on_seam(&builder->roadmap->wedges.at[builder->region->first + vertex]);
}

static Landmark landmark_at(const LandmarkBuilder *builder, Index vertex) {
  return (Landmark){vertex_point(builder, vertex), vertex, true};
}

// ---- One search

static inline Status relax_arc(LandmarkBuilder *builder, Index before, double distance, Arc by) {
  GraphLabel *label = label_touch(&builder->labels, by.to / 4);
  if (!label_improve(label, before, distance, by))
    return STATUS_OK;
  prefetch(&builder->roadmap->arcs.at[first_arc(arc_end(builder->roadmap, by), label)]);
  return heap_push(&builder->reader->host, &builder->labels.queue, label->distance, by.to / 4, label->turn);
}

static Status leave_source(LandmarkBuilder *builder) {
  const Roadmap *roadmap = builder->roadmap;
  const Landmark *source = &builder->source;
  Sight *sight = &builder->sight;
  End end = {source->point, END_CORNER, NONE, NONE};
  TRY(labels_begin(&builder->reader->host, &builder->labels, roadmap));
  if (source->vertex == NONE) {
    const Place *place;
    TRY(reader_place(builder->reader, source->point, &place));
    end = (End){place->point, END_INSIDE, place->side, place->face};
  } else {
    end.at = builder->corners[source->vertex];
    label_touch(&builder->labels, builder->region->first + source->vertex)->distance = 0;
  }
  sight_clear(sight);
  TRY(sight_from_end(sight, &end));
  TRY(sight_follow(sight));
  for (Index i = 0; i < sight->seen.count; i++) {
    Arc arc = {arc_to_seen(roadmap, sight, sight->seen.at[i]), 0, UNCOUNTED};
    if (arc.to != NONE)
      TRY(relax_arc(builder, FROM_START,
                    surface_distance(roadmap->surface, source->point, arc_end(roadmap, arc)->point), arc));
  }
  builder->is_searching = true;
  return STATUS_OK;
}

static Status settle_vertices(LandmarkBuilder *builder) {
  const Roadmap *roadmap = builder->roadmap;
  const GraphVertex *vertices = roadmap->vertices.at;
  const GraphLabel *labels = builder->labels.by_vertex.at;
  const Arc *arcs = roadmap->arcs.at;
  Heap *queue = &builder->labels.queue;
  Index steps = 0;
  for (int i = 0; i < VERTICES_SETTLED_AT_ONCE && queue->count > 0; i++) {
    HeapEntry entry = heap_pop(queue);
    const GraphVertex *vertex = &vertices[entry.item];
    const GraphLabel *label = &labels[entry.item];
    if (entry.key > label->distance || entry.tag != label->turn)
      continue;
    const Point *from = label->before == FROM_START ? &builder->source.point : &vertices[label->before].point;
    const Arc *first = arcs + first_arc(vertex, label), *end = arcs + arcs_end(roadmap, vertex, label, from);
    for (const Arc *arc = first; arc < end; arc++) {
      prefetch(&vertices[arc->to / 4]);
      prefetch(&labels[arc->to / 4]);
    }
    for (const Arc *arc = first; arc < end; arc++)
      TRY(relax_arc(builder, entry.item,
                    label->distance +
                        surface_distance(roadmap->surface, vertex->point, vertices[arc->to / 4].point),
                    *arc));
    steps += (Index)(end - first);
  }
  builder->arcs_taken += steps;
  builder->reader->counters->steps += VERTICES_SETTLED_AT_ONCE + steps;
  return STATUS_OK;
}

// ---- Choosing

// About the middle of the region, as if that were square. From 0 to 1.
static double heading_of(const LandmarkBuilder *builder, Point point) {
  Point offset = point_minus(point, box_centre(builder->box));
  Point size = point_minus(builder->box.max, builder->box.min);
  return atan2((double)offset.y / (double)(size.y + 1), (double)offset.x / (double)(size.x + 1)) / FULL_TURN +
         0.5;
}

static Index middle_vertex(const LandmarkBuilder *builder) {
  Point centre = box_centre(builder->box);
  Index middle = NONE;
  for (Index vertex = 0; vertex < builder->region->count; vertex++)
    if (sets_scale(builder, vertex) &&
        (middle == NONE || distance_squared(vertex_point(builder, vertex), centre) <
                               distance_squared(vertex_point(builder, middle), centre)))
      middle = vertex;
  return middle;
}

static Index farthest_vertex(const LandmarkBuilder *builder) {
  const GraphLabel *labels = region_labels(builder);
  Index farthest = builder->source.vertex;
  for (Index vertex = 0; vertex < builder->region->count; vertex++)
    if (labels[vertex].distance > labels[farthest].distance && sets_scale(builder, vertex))
      farthest = vertex;
  return farthest;
}

// Moves the landmark out to sea at that heading, if the face goes on so far past its vertices.
static Status move_offshore(const LandmarkBuilder *builder, double heading, Landmark *landmark) {
  Point centre = box_centre(builder->box), size = point_minus(builder->box.max, builder->box.min);
  Point point = {centre.x - (int64_t)((double)size.x * cos(heading * FULL_TURN)),
                 centre.y - (int64_t)((double)size.y * sin(heading * FULL_TURN))};
  const Place *place;
  if (!point_in_range(point))
    return STATUS_OK;
  TRY(reader_place(builder->reader, point, &place));
  if (place->kind == PLACE_FACE && !place->on_side &&
      place->face == face_of(&builder->reader->tri, builder->corners[0]))
    *landmark = (Landmark){point, NONE, true};
  return STATUS_OK;
}

// A landmark helps paths that point at it, so some belong on the outskirts: in each sector, out at sea, or
// else at the vertex farthest from the middle.
static Status choose_outskirts(LandmarkBuilder *builder) {
  const GraphLabel *labels = region_labels(builder);
  Index sectors = builder->landmarks.count * 3 / 8;
  double farthest[MOST_LANDMARKS] = {0};
  for (Index vertex = 0; vertex < builder->region->count; vertex++) {
    Index sector = (Index)(heading_of(builder, vertex_point(builder, vertex)) * sectors) % sectors;
    if (labels[vertex].distance > farthest[sector]) {
      farthest[sector] = labels[vertex].distance;
      builder->landmarks.at[sector] = landmark_at(builder, vertex);
    }
  }
  for (Index sector = 0; sector < sectors; sector++)
    TRY(move_offshore(builder, (sector + 0.5) / sectors, &builder->landmarks.at[sector]));
  return STATUS_OK;
}

// ---- Keeping the distances

static inline int16_t *distance_at(const Region *region, Index vertex, Index landmark) {
  return &group_distances(region, landmark / GROUP_SIZE)[vertex].to[landmark % GROUP_SIZE];
}

// Also finds the vertex that is now farthest from all landmarks.
static Status keep_distances(const LandmarkBuilder *builder, Index landmark, Index *remotest) {
  const Region *region = builder->region;
  const GraphLabel *labels = region_labels(builder);
  double *remoteness = builder->remoteness.at;
  double least = INFINITY; // only differences count, and these fit even for a landmark far offshore
  for (Index vertex = 0; vertex < region->count; vertex++)
    least = labels[vertex].distance < least && sets_scale(builder, vertex) ? labels[vertex].distance : least;
  *remotest = 0;
  for (Index vertex = 0; vertex < region->count; vertex++) {
    double distance = labels[vertex].distance;
    if (labels[vertex].stamp != builder->labels.stamp)
      return STATUS_BROKEN;
    *distance_at(region, vertex, landmark) =
        units_of(distance > least ? (distance - least) / region->unit : 0);
    remoteness[vertex] = landmark == 0 || distance < remoteness[vertex] ? distance : remoteness[vertex];
    *remotest = remoteness[vertex] > remoteness[*remotest] ? vertex : *remotest;
  }
  return STATUS_OK;
}

static bool key_precedes(const void *a, const void *b, const void *context) {
  const Keyed *first = a, *second = b;
  (void)context;
  return first->key != second->key ? first->key < second->key : first->item < second->item;
}

static double axis_coordinate(const LandmarkBuilder *builder, Index landmark, int axis) {
  Vector3 v =
      vector3_unit(vector3_of(atlas_lift(builder->roadmap->surface, builder->landmarks.at[landmark].point)));
  return axis == 0 ? v.x : axis == 1 ? v.y : v.z;
}

// A sphere has no middle to take headings from. So these groups are halved across the axis along which
// their landmarks vary most, as in a k-d tree.
static void halve_groups(const LandmarkBuilder *builder, Keyed *order, Index groups) {
  Index count = groups * GROUP_SIZE;
  int widest = 0;
  double most = 0;
  for (int axis = 0; axis < 3; axis++) {
    double sum = 0, squares = 0;
    for (Index i = 0; i < count; i++) {
      double coordinate = axis_coordinate(builder, order[i].item, axis);
      sum += coordinate;
      squares += coordinate * coordinate;
    }
    widest = squares - sum * sum / count > most ? axis : widest;
    most = fmax(most, squares - sum * sum / count);
  }
  for (Index i = 0; i < count; i++)
    order[i].key = (uint32_t)((axis_coordinate(builder, order[i].item, widest) + 1) * INT32_MAX);
  sort_items(order, count, sizeof(Keyed), key_precedes, NULL);
  if (groups > 2) {
    halve_groups(builder, order, groups / 2);
    halve_groups(builder, order + (size_t)groups / 2 * GROUP_SIZE, groups - groups / 2);
  }
}

// Landmarks are renumbered by heading, so that those of a group serve the same paths.
static void begin_grouping(LandmarkBuilder *builder) {
  for (Index i = 0; i < builder->landmarks.count; i++)
    builder->order.at[i] =
        (Keyed){(uint32_t)(heading_of(builder, builder->landmarks.at[i].point) * UINT16_MAX), i};
  if (is_sphere(builder->roadmap->surface))
    halve_groups(builder, builder->order.at, builder->region->groups);
  else
    sort_items(builder->order.at, builder->order.count, sizeof(Keyed), key_precedes, NULL);
  builder->stage = LANDMARKS_GROUPING;
  builder->next = 0;
}

static void group_next_vertex(LandmarkBuilder *builder) {
  int16_t distances[MOST_LANDMARKS];
  for (Index i = 0; i < builder->order.count; i++)
    distances[i] = *distance_at(builder->region, builder->next, builder->order.at[i].item);
  for (Index i = 0; i < builder->order.count; i++)
    *distance_at(builder->region, builder->next, i) = distances[i];
  builder->reader->counters->steps += builder->region->groups;
  if (++builder->next == builder->region->count)
    builder->stage = LANDMARKS_DONE;
}

// Where the first search took several times the usual arcs, as among aligned blocks, there are as many times
// fewer landmarks.
static Status make_groups(LandmarkBuilder *builder) {
  const Host *host = &builder->reader->host;
  Region *region = builder->region;
  int64_t times_usual = (int64_t)(builder->arcs_taken / region->count / USUAL_ARCS_TAKEN);
  region->groups = (Index)greater(1, landmarks_groups(region->count) / (times_usual < 3 ? 1 : times_usual));
  region->block = host_allocate(host, (size_t)region->groups * region->count + 1, sizeof(LandmarkDistances));
  if (!region->block)
    return STATUS_NO_MEMORY;
  region->distances =
      (LandmarkDistances *)((char *)region->block + -(uintptr_t)region->block % sizeof(LandmarkDistances));
  TRY(ARRAY_ZERO_UP_TO(host, &builder->landmarks, region->groups * GROUP_SIZE));
  return ARRAY_ZERO_UP_TO(host, &builder->order, region->groups * GROUP_SIZE);
}

// Takes what a finished search has found, and chooses the next source.
static Status end_search(LandmarkBuilder *builder) {
  Index remotest;
  builder->reader->counters->steps += builder->region->count / VERTICES_PER_STEP;
  if (builder->stage == LANDMARKS_FROM_MIDDLE) {
    TRY(builder->region->block ? STATUS_OK : make_groups(builder));
    TRY(is_sphere(builder->roadmap->surface) ? STATUS_OK : choose_outskirts(builder));
    builder->stage = LANDMARKS_FROM_FARTHEST;
    builder->source = landmark_at(builder, farthest_vertex(builder));
    return STATUS_OK;
  }
  if (builder->stage == LANDMARKS_FROM_FARTHEST) {
    remotest = farthest_vertex(builder); // about a diameter away
    builder->region->unit = fmax(region_labels(builder)[remotest].distance, 1) / MOST_UNITS;
    builder->stage = LANDMARKS_FROM_EACH;
  } else {
    TRY(keep_distances(builder, builder->next++, &remotest));
  }
  if (builder->next == builder->landmarks.count) {
    begin_grouping(builder);
    return STATUS_OK;
  }
  Landmark *landmark = &builder->landmarks.at[builder->next];
  builder->source = *landmark = landmark->is_chosen ? *landmark : landmark_at(builder, remotest);
  return STATUS_OK;
}

Status landmarks_begin(LandmarkBuilder *builder, Reader *reader, Roadmap *roadmap, const Index *corners) {
  const Host *host = &reader->host;
  Region *region = &roadmap->regions.at[roadmap->regions.count - 1];
  ASSERT(region->count > 0 && !region->block);
  builder->reader = reader;
  builder->sight.tri = &reader->tri;
  builder->roadmap = roadmap;
  builder->region = region;
  builder->corners = corners;
  builder->box = BOX_EMPTY;
  builder->has_walls = false;
  for (Index vertex = 0; vertex < region->count; vertex++) {
    builder->box = box_union(builder->box, box_at(vertex_point(builder, vertex)));
    builder->has_walls |= !wedge_is_on_seam(&roadmap->wedges.at[region->first + vertex]);
  }
  builder->stage = LANDMARKS_FROM_MIDDLE;
  builder->source = landmark_at(builder, middle_vertex(builder));
  builder->next = builder->landmarks.count = builder->order.count = 0;
  builder->arcs_taken = 0;
  return ARRAY_ZERO_UP_TO(host, &builder->remoteness, region->count);
}

Status landmarks_advance(LandmarkBuilder *builder) {
  ASSERT(builder->stage != LANDMARKS_DONE);
  if (builder->stage == LANDMARKS_GROUPING) {
    group_next_vertex(builder);
    return STATUS_OK;
  }
  if (!builder->is_searching)
    return leave_source(builder);
  if (builder->labels.queue.count > 0)
    return settle_vertices(builder);
  TRY(end_search(builder));
  builder->is_searching = false;
  return STATUS_OK;
}

void landmarks_free(const Host *host, LandmarkBuilder *builder) {
  labels_free(host, &builder->labels);
  sight_free(&builder->sight);
  ARRAY_FREE(host, &builder->landmarks);
  ARRAY_FREE(host, &builder->remoteness);
  ARRAY_FREE(host, &builder->order);
  *builder = (LandmarkBuilder){0};
}
