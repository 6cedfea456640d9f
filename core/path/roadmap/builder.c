// Each stage takes one corner or vertex at a time, so the build can stop between any two.
#include "core/path/roadmap/builder.h"

// Coasts and game maps have under 50 arcs for each edge, but there can be quadratically many.
#define MOST_ARCS_PER_EDGE 512
#define MOST_ARCS (1 << 27)
#define STEPS_BETWEEN_POLLS 4096
// Measured on coasts, for each edge: finding the arcs, and the landmark distances of one group, in steps of a
// search.
#define STEPS_FOR_ARCS 50
#define STEPS_FOR_GROUP 15

uint64_t roadmap_cost(const Triangulation *tri) {
  Index edges = tri->map->edges.live;
  return (uint64_t)edges * (STEPS_FOR_ARCS + STEPS_FOR_GROUP * landmarks_groups(edges));
}

static Region *region_at_hand(const RoadmapBuilder *builder) {
  return &builder->roadmap->regions.at[builder->roadmap->regions.count - 1];
}

static GraphVertex *vertex_at_cursor(const RoadmapBuilder *builder) {
  return &builder->roadmap->vertices.at[region_at_hand(builder)->first + builder->cursor];
}

static void enter_stage(RoadmapBuilder *builder, RoadmapStage stage) {
  builder->stage = stage;
  builder->cursor = 0;
}

// After the region's last vertex comes that stage.
static void pass_vertex_or_enter(RoadmapBuilder *builder, RoadmapStage stage) {
  if (++builder->cursor == region_at_hand(builder)->count)
    enter_stage(builder, stage);
}

static Status take_next_face(RoadmapBuilder *builder) {
  Roadmap *roadmap = builder->roadmap;
  const Triangulation *tri = &builder->reader->tri;
  Index face = builder->next_face;
  if (face == tri->faces.count) {
    ARRAY_SHRINK(tri->host, &roadmap->arcs, 1);
    builder->stage = ROADMAP_BUILT;
    return STATUS_OK;
  }
  Index whole;
  TRY(reader_whole_face(builder->reader, face, &whole));
  bool is_wanted = whole == face && tri->faces.at[face].root != NONE && face_has_islands(tri, face);
  if (is_wanted)
    TRY(reader_face_is_free(builder->reader, face, &is_wanted));
  builder->next_face++;
  if (!is_wanted)
    return STATUS_OK;
  while (roadmap->vertex_at.count < tri->leaves.count)
    TRY(ARRAY_PUSH(tri->host, &roadmap->vertex_at, NONE));
  while (roadmap->region_at.count <= face)
    TRY(ARRAY_PUSH(tri->host, &roadmap->region_at, NONE));
  roadmap->region_at.at[face] = roadmap->regions.count;
  builder->stage = ROADMAP_VERTICES;
  builder->part = face;
  builder->joined = 0;
  builder->cursor = tri->faces.at[face].edge;
  builder->corners.count = 0;
  return ARRAY_PUSH(tri->host, &roadmap->regions, (Region){.first = roadmap->vertices.count, .unit = 1});
}

static Status add_vertex_if_reflex(RoadmapBuilder *builder, Index h) {
  Roadmap *roadmap = builder->roadmap;
  const Triangulation *tri = &builder->reader->tri;
  const PlanarMap *map = tri->map;
  if (!corner_is_graph_vertex(tri, h))
    return STATUS_OK;
  Index corner = h;
  do
    roadmap->vertex_at.at[corner] = roadmap->vertices.count;
  while (!map_is_wall(map, corner = map_around(map, corner)));
  region_at_hand(builder)->count++;
  TRY(ARRAY_PUSH(tri->host, &roadmap->wedges, wedge_for_paths(tri, h)));
  TRY(ARRAY_PUSH(tri->host, &builder->corners, h));
  return ARRAY_PUSH(tri->host, &roadmap->vertices, (GraphVertex){.point = map_from(map, h)});
}

// Moves on to the whole face's next part, if it has one.
static bool take_next_part(RoadmapBuilder *builder) {
  const WholeFaces *faces = &builder->reader->whole_faces;
  while (builder->joined < faces->joined.count) {
    builder->part = faces->joined.at[builder->joined++];
    if (whole_face_of(faces, builder->part) == builder->next_face - 1) {
      builder->cursor = builder->reader->tri.faces.at[builder->part].edge;
      return true;
    }
  }
  return false;
}

static Status take_next_corner(RoadmapBuilder *builder) {
  const Triangulation *tri = &builder->reader->tri;
  if (map_is_wall(tri->map, builder->cursor))
    TRY(add_vertex_if_reflex(builder, builder->cursor));
  builder->cursor = map_next(tri->map, builder->cursor);
  if (builder->cursor == tri->faces.at[builder->part].edge && !take_next_part(builder))
    enter_stage(builder, builder->corners.count > 0 ? ROADMAP_ARCS : ROADMAP_NEXT_FACE);
  return STATUS_OK;
}

static Status take_next_view(RoadmapBuilder *builder) {
  Roadmap *roadmap = builder->roadmap;
  Index vertex = region_at_hand(builder)->first + builder->cursor,
        *bounds = roadmap->vertices.at[vertex].arcs;
  bounds[0] = roadmap->arcs.count;
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++) {
    Status status = roadmap_find_arcs(roadmap, &builder->sight, vertex, builder->corners.at[builder->cursor],
                                      turn, &roadmap->arcs);
    if (status != STATUS_OK) {
      roadmap->arcs.count = bounds[0];
      return status;
    }
    bounds[turn + 1] = roadmap->arcs.count;
  }
  if (roadmap->arcs.count >
      lesser((int64_t)builder->reader->tri.map->edges.live * MOST_ARCS_PER_EDGE, MOST_ARCS))
    builder->stage = ROADMAP_TOO_DENSE;
  else
    pass_vertex_or_enter(builder, ROADMAP_MEASURE);
  return STATUS_OK;
}

// Sets each arc's `length` and `onward`.
static void measure_arcs(const RoadmapBuilder *builder) {
  const Roadmap *roadmap = builder->roadmap;
  const GraphVertex *from = vertex_at_cursor(builder);
  double unit = region_at_hand(builder)->unit;
  for (Index i = from->arcs[0]; i < from->arcs[2]; i++)
    roadmap->arcs.at[i] = arc_measured(roadmap, from->point, roadmap->arcs.at[i].to, unit);
  builder->reader->counters->steps += from->arcs[2] - from->arcs[0];
}

// Only the landmarks need the arcs that end where they cannot turn.
static void drop_dead_ends(RoadmapBuilder *builder) {
  Arc *arcs = builder->roadmap->arcs.at;
  Index *bounds = vertex_at_cursor(builder)->arcs,
        kept = builder->cursor == 0 ? bounds[0] : builder->kept_arcs;
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++) {
    Index i = bounds[turn];
    for (bounds[turn] = kept; i < bounds[turn + 1]; i++)
      if (arcs[i].to % 4 != TURN_NONE)
        arcs[kept++] = arcs[i];
  }
  bounds[2] = builder->kept_arcs = kept;
}

static Status advance_build(RoadmapBuilder *builder) {
  switch (builder->stage) {
  case ROADMAP_NEXT_FACE:
    return take_next_face(builder);
  case ROADMAP_VERTICES:
    return take_next_corner(builder);
  case ROADMAP_ARCS:
    return take_next_view(builder);
  case ROADMAP_MEASURE:
    measure_arcs(builder);
    pass_vertex_or_enter(builder, ROADMAP_LANDMARKS);
    return builder->stage == ROADMAP_LANDMARKS
               ? landmarks_begin(&builder->landmarks, builder->reader, builder->roadmap, builder->corners.at)
               : STATUS_OK;
  case ROADMAP_LANDMARKS:
    if (builder->landmarks.stage != LANDMARKS_DONE)
      return landmarks_advance(&builder->landmarks);
    enter_stage(builder, ROADMAP_DEAD_ENDS);
    return STATUS_OK;
  case ROADMAP_DEAD_ENDS:
    drop_dead_ends(builder);
    pass_vertex_or_enter(builder, ROADMAP_MEASURE_AGAIN);
    return STATUS_OK;
  default:
    ASSERT(builder->stage == ROADMAP_MEASURE_AGAIN);
    builder->roadmap->arcs.count = builder->kept_arcs;
    measure_arcs(builder);
    pass_vertex_or_enter(builder, ROADMAP_NEXT_FACE);
    return STATUS_OK;
  }
}

static Status build_slice(RoadmapBuilder *builder, uint64_t steps) {
  Counters *counters = builder->reader->counters;
  for (uint64_t start = counters->steps, polled = start;
       !roadmap_is_finished(builder) && counters->steps - start < steps;) {
    TRY(advance_build(builder));
    if (++counters->steps - polled >= STEPS_BETWEEN_POLLS) {
      polled = counters->steps;
      TRY(host_poll(&builder->reader->host));
    }
  }
  return STATUS_OK;
}

Status roadmap_build(RoadmapBuilder *builder, Roadmap *roadmap, Reader *reader, uint64_t steps) {
  ASSERT(!builder->reader || (builder->reader == reader && builder->roadmap == roadmap));
  builder->reader = reader;
  builder->roadmap = roadmap;
  builder->sight.tri = &reader->tri;
  roadmap->surface = reader->tri.surface;
  Status status = build_slice(builder, steps);
  bool has_failed = status != STATUS_OK && status != STATUS_INTERRUPTED;
  if (has_failed || roadmap_is_finished(builder)) {
    RoadmapStage stage = has_failed ? ROADMAP_NEXT_FACE : builder->stage;
    roadmap_builder_free(&reader->host, builder);
    builder->stage = stage;
    if (stage != ROADMAP_BUILT)
      roadmap_free(&reader->host, roadmap);
  }
  return status;
}

void roadmap_builder_free(const Host *host, RoadmapBuilder *builder) {
  ARRAY_FREE(host, &builder->corners);
  sight_free(&builder->sight);
  landmarks_free(host, &builder->landmarks);
  *builder = (RoadmapBuilder){0};
}
