// Distances are measured in the plane of degrees, with longitudes shrunk as they are at the vertex. Those
// from an arc are measured on the sphere.
#include "core/projection/junctions.h"

#include "core/projection/track.h"

// A shorter segment is as good as its chord, and welds serve it.
#define SHORTEST_IN_REACHES 4
// Placed segments lie between -180 and 540 degrees.
#define MOST_TURNS_APART 2
// For each block. A coast takes about a sixth of this.
#define AFFORDABLE_STEPS 1024

void junction_search_end(JunctionSearch *search) {
  ARRAY_FREE(search->drawn->host, &search->nearby);
  vertex_tree_free(search->drawn->host, &search->vertices);
  search->steps = 0;
}

static bool blocks_cost_too_much(const JunctionSearch *search) {
  return search->steps > AFFORDABLE_STEPS * (uint64_t)search->drawn->blocks.live;
}

// REACH, in steps of latitude.
static double reach_in_degrees(const DrawnRows *drawn) {
  return REACH / (double)drawn->surface.half_side / RADIANS_PER_STEP;
}

// A step of longitude, in those of latitude. It does not vanish at a pole.
static double longitude_scale(double reach, int64_t latitude) {
  return fmax(cos((double)lesser(llabs(latitude), POLE_STEPS) * RADIANS_PER_STEP),
              2 * reach * RADIANS_PER_STEP);
}

// How far beyond a box a junction may be, each way.
static Point junction_margin(double reach, Box box) {
  int64_t north = (int64_t)reach + 1;
  double scale = longitude_scale(reach, greater(-box.min.y, box.max.y) + north);
  return (Point){(int64_t)(reach / scale) + 1, north};
}

static Box box_with_margin(Box box, Point margin) {
  return (Box){point_minus(box.min, margin), {box.max.x + margin.x, box.max.y + margin.y}};
}

// Where a vertex lies beside a segment, in steps of latitude.
typedef struct {
  double length, ahead, aside;
} SegmentOffset;

static SegmentOffset offset_in_degrees(double reach, Point start, Point end, Point vertex) {
  double scale = longitude_scale(reach, vertex.y);
  Vector along = {(double)(end.x - start.x) * scale, (double)(end.y - start.y)};
  Vector offset = {(double)(vertex.x - start.x) * scale, (double)(vertex.y - start.y)};
  double length = vector_norm(along);
  return length == 0 ? (SegmentOffset){0}
                     : (SegmentOffset){vector_dot(along, along) / length, vector_dot(along, offset) / length,
                                       (along.x * offset.y - along.y * offset.x) / length};
}

static SegmentOffset offset_from_arc(Point start, Point end, Point vertex) {
  Vector3 a = vector_at_degrees(start), b = vector_at_degrees(end), v = vector_at_degrees(vertex);
  Vector3 along = vector3_sum(1, b, -1, a), offset = vector3_sum(1, v, -1, a);
  Vector3 normal = vector3_cross(a, along);
  if (vector3_norm(normal) == 0)
    return (SegmentOffset){0};
  normal = vector3_unit(normal);
  Vector3 forward = vector3_cross(normal, a);
  return (SegmentOffset){atan2(vector3_dot(forward, along), vector3_dot(a, b)) / RADIANS_PER_STEP,
                         atan2(vector3_dot(forward, offset), vector3_dot(a, v)) / RADIANS_PER_STEP,
                         vector3_dot(normal, offset) / RADIANS_PER_STEP};
}

// The answer, and `order` but for its sign, are the same whichever way the segment runs.
static bool is_junction(bool is_arc, double reach, DrawnSegment segment, Point vertex, double *order) {
  bool is_reversed = segment_runs_backward(segment);
  Point start = is_reversed ? segment.to : segment.from, end = is_reversed ? segment.from : segment.to;
  SegmentOffset at =
      is_arc ? offset_from_arc(start, end, vertex) : offset_in_degrees(reach, start, end, vertex);
  if (at.length < SHORTEST_IN_REACHES * reach || at.ahead <= 0 || at.ahead >= at.length ||
      fabs(at.aside) > reach)
    return false;
  *order = (is_reversed ? -at.ahead : at.ahead) / at.length;
  return true;
}

// Ties are broken the other way on a segment that runs backward, whose order is negative.
static bool junction_precedes(const void *a, const void *b, const void *context) {
  const Junction *p = a, *q = b;
  (void)context;
  if (p->segment != q->segment)
    return p->segment < q->segment;
  if (p->order != q->order)
    return p->order < q->order;
  return segment_runs_backward(p->order < 0 ? (DrawnSegment){p->vertex, q->vertex}
                                            : (DrawnSegment){q->vertex, p->vertex});
}

// Lists the blocks that meet a box, once that is moved east by so many turns.
static Status find_blocks(JunctionSearch *search, Box box, int turns) {
  const DrawnRows *drawn = search->drawn;
  box.min.x += turns * FULL_TURN_STEPS;
  box.max.x += turns * FULL_TURN_STEPS;
  NearSearch near = box_search(drawn->host, box, &search->nearby);
  if (drawn->tree != NONE && boxes_meet(box, drawn->forest.nodes.at[drawn->tree].box))
    TRY(box_tree_find(&drawn->forest, drawn->tree, &near));
  search->steps += near.steps + BLOCK_SEGMENTS * (uint64_t)search->nearby.count;
  return STATUS_OK;
}

// A block's segments, made ready for many vertices.
typedef struct {
  const DrawnBlock *block;
  bool has_arcs;
  double reach;
  DrawnSegment segments[BLOCK_SEGMENTS]; // as drawn
  int64_t shifts[BLOCK_SEGMENTS];        // from where they are placed
  Box boxes[BLOCK_SEGMENTS], all;        // as placed, and with the margin
} OpenBlock;

static void open_block(const DrawnRows *drawn, Index block, OpenBlock *open) {
  open->block = &drawn->blocks.at[block];
  open->has_arcs = drawn->has_arcs;
  open->reach = reach_in_degrees(drawn);
  Point margin = junction_margin(open->reach, open->block->box);
  open->all = box_with_margin(open->block->box, margin);
  drawn_block_read(drawn, open->block, open->segments);
  for (Index i = 0; i < open->block->count; i++) {
    DrawnSegment placed = segment_within_turn(open->segments[i]);
    open->shifts[i] = open->segments[i].from.x - placed.from.x;
    open->boxes[i] = box_with_margin(drawn_segment_box(drawn, placed), margin);
  }
}

// Whether a vertex, placed as the segments are, makes a junction on one of them.
static inline bool makes_junction(const OpenBlock *open, Index i, Point vertex, Junction *junction) {
  if (!boxes_meet(open->boxes[i], box_at(vertex)))
    return false;
  const DrawnSegment *segment = &open->segments[i];
  *junction = (Junction){open->block->first + i, {vertex.x + open->shifts[i], vertex.y}, 0};
  return !point_equal(junction->vertex, segment->from) && !point_equal(junction->vertex, segment->to) &&
         is_junction(open->has_arcs, open->reach, *segment, junction->vertex, &junction->order);
}

static Status add_junctions_from(const DrawnRows *drawn, const OpenBlock *open, const DrawnBlock *other,
                                 JunctionArray *junctions) {
  const Point *points = drawn->rows.at[other->row].shape.points.at + other->first;
  for (Index i = 0; i < other->count; i++) {
    Point vertex = {open->all.min.x + longitude_eastward(points[i].x - open->all.min.x), points[i].y};
    for (Junction junction; boxes_meet(open->all, box_at(vertex)); vertex.x += FULL_TURN_STEPS)
      for (Index segment = 0; segment < open->block->count; segment++)
        if (makes_junction(open, segment, vertex, &junction))
          TRY(ARRAY_PUSH(drawn->host, junctions, junction));
  }
  return STATUS_OK;
}

static Status search_by_blocks(JunctionSearch *search, const OpenBlock *open, JunctionArray *junctions) {
  const DrawnRows *drawn = search->drawn;
  for (int turns = -MOST_TURNS_APART; turns <= MOST_TURNS_APART; turns++) {
    TRY(find_blocks(search, open->all, turns));
    for (Index i = 0; i < search->nearby.count; i++)
      TRY(add_junctions_from(drawn, open, &drawn->blocks.at[search->nearby.at[i]], junctions));
  }
  return STATUS_OK;
}

// Near one segment, once that is moved east by `shift`.
static Status search_near_segment(JunctionSearch *search, const OpenBlock *open, Index i, int64_t shift,
                                  JunctionArray *junctions) {
  const VertexTree *tree = &search->vertices;
  DrawnSegment placed = segment_within_turn(open->segments[i]);
  Point from = {placed.from.x + shift, placed.from.y}, to = {placed.to.x + shift, placed.to.y};
  Point margin = junction_margin(open->reach, box_of(from, to));
  Box box = open->boxes[i];
  box.min.x += shift;
  box.max.x += shift;
  const Host *host = search->drawn->host;
  NearSearch near = open->has_arcs
                        ? box_search(host, box, &search->nearby)
                        : near_search(host, from, to, greater(margin.x, margin.y), &search->nearby);
  TRY(box_tree_find(&tree->forest, tree->root, &near));
  search->steps += near.steps;
  for (Index k = 0; k < search->nearby.count; k++) {
    Point vertex = tree->vertices.at[search->nearby.at[k]];
    Junction junction;
    if (makes_junction(open, i, (Point){vertex.x - shift, vertex.y}, &junction))
      TRY(ARRAY_PUSH(search->drawn->host, junctions, junction));
  }
  return STATUS_OK;
}

static Status search_by_vertices(JunctionSearch *search, const OpenBlock *open, JunctionArray *junctions) {
  if (!search->vertices.is_built)
    TRY(vertex_tree_build(&search->vertices, search->drawn));
  for (Index i = 0; i < open->block->count; i++)
    for (int turns = -1; turns <= 1; turns++)
      TRY(search_near_segment(search, open, i, turns * FULL_TURN_STEPS, junctions));
  return STATUS_OK;
}

// Of the block's junctions, which are those from `first` on.
static void keep_those_of_bent_arcs(Surface surface, const OpenBlock *open, JunctionArray *junctions,
                                    Index first) {
  bool is_bent[BLOCK_SEGMENTS] = {false};
  for (Index i = first; i < junctions->count; i++) {
    Index arc = junctions->at[i].segment - open->block->first;
    const Point points[] = {junctions->at[i].vertex, open->segments[arc].from, open->segments[arc].to};
    for (int k = 0; k < 3 && !is_bent[arc]; k++)
      is_bent[arc] = is_moved_off_seam(surface, vector_at_degrees(points[k]));
  }
  Index kept = first;
  for (Index i = first; i < junctions->count; i++)
    if (is_bent[junctions->at[i].segment - open->block->first])
      junctions->at[kept++] = junctions->at[i];
  junctions->count = kept;
}

Status junctions_of_block(JunctionSearch *search, Index block, JunctionArray *junctions) {
  if (!search->drawn->needs_junctions)
    return STATUS_OK;
  Index first = junctions->count;
  OpenBlock open;
  open_block(search->drawn, block, &open);
  TRY((blocks_cost_too_much(search) ? search_by_vertices : search_by_blocks)(search, &open, junctions));
  if (open.has_arcs)
    keep_those_of_bent_arcs(search->drawn->surface, &open, junctions, first);
  if (junctions->count > first)
    sort_items(junctions->at + first, junctions->count - first, sizeof(Junction), junction_precedes, NULL);
  search->steps += junctions->count - first;
  return junctions->count > LIMIT_PASSAGES ? STATUS_TOO_MUCH_OVERLAP : STATUS_OK;
}

// ---- Marks

static Status mark_block(DrawnRows *drawn, Index block) {
  drawn->blocks.at[block].may_have_junctions = true;
  return drawn_rows_make_due(drawn, drawn->blocks.at[block].row);
}

static Status mark_if_passing(DrawnRows *drawn, Index block, Point vertex) {
  if (drawn->blocks.at[block].may_have_junctions && drawn->rows.at[drawn->blocks.at[block].row].is_due)
    return STATUS_OK;
  OpenBlock open;
  Junction junction;
  open_block(drawn, block, &open);
  for (Index i = 0; i < open.block->count; i++)
    if (makes_junction(&open, i, vertex, &junction))
      return mark_block(drawn, block);
  return STATUS_OK;
}

static Status mark_every_block(DrawnRows *drawn) {
  drawn->moved.count = 0;
  for (Index block = 0; block < drawn->blocks.count; block++)
    if (drawn->blocks.at[block].count > 0)
      TRY(mark_block(drawn, block));
  return STATUS_OK;
}

Status junctions_mark_next(JunctionSearch *search) {
  DrawnRows *drawn = search->drawn;
  if (blocks_cost_too_much(search))
    return mark_every_block(drawn);
  Point vertex = drawn->moved.at[--drawn->moved.count];
  vertex = segment_within_turn((DrawnSegment){vertex, vertex}).from;
  Box box = box_with_margin(box_at(vertex), junction_margin(reach_in_degrees(drawn), box_at(vertex)));
  for (int turns = -1; turns <= MOST_TURNS_APART; turns++) {
    TRY(find_blocks(search, box, turns));
    for (Index i = 0; i < search->nearby.count; i++)
      TRY(mark_if_passing(drawn, search->nearby.at[i],
                          (Point){vertex.x + turns * FULL_TURN_STEPS, vertex.y}));
  }
  return STATUS_OK;
}
