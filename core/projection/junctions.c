// Distances are measured in the plane of degrees, with longitudes shrunk as they are at the vertex.
#include "core/projection/junctions.h"

// A shorter segment is as good as its chord, and welds serve it.
#define SHORTEST_IN_REACHES 4
// Placed segments lie between -180 and 540 degrees.
#define MOST_TURNS_APART 2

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

// The answer, and `order` but for its sign, are the same whichever way the segment runs.
static bool is_junction(double reach, DrawnSegment segment, Point vertex, double *order) {
  bool is_reversed = segment_runs_backward(segment);
  Point start = is_reversed ? segment.to : segment.from, end = is_reversed ? segment.from : segment.to;
  double scale = longitude_scale(reach, vertex.y);
  Vector along = {(double)(end.x - start.x) * scale, (double)(end.y - start.y)};
  Vector offset = {(double)(vertex.x - start.x) * scale, (double)(vertex.y - start.y)};
  double length = vector_norm(along), ahead = vector_dot(along, offset);
  if (length < SHORTEST_IN_REACHES * reach || ahead <= 0 || ahead >= vector_dot(along, along) ||
      fabs(along.x * offset.y - along.y * offset.x) > reach * length)
    return false;
  *order = (is_reversed ? -ahead : ahead) / (length * length);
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
  double reach;
  DrawnSegment segments[BLOCK_SEGMENTS]; // as drawn
  int64_t shifts[BLOCK_SEGMENTS];        // from where they are placed
  Box boxes[BLOCK_SEGMENTS], all;        // as placed, and with the margin
} OpenBlock;

static void open_block(const DrawnRows *drawn, Index block, OpenBlock *open) {
  open->block = &drawn->blocks.at[block];
  open->reach = reach_in_degrees(drawn);
  Point margin = junction_margin(open->reach, open->block->box);
  open->all = box_with_margin(open->block->box, margin);
  drawn_block_read(drawn, open->block, open->segments);
  for (Index i = 0; i < open->block->count; i++) {
    DrawnSegment placed = segment_within_turn(open->segments[i]);
    open->shifts[i] = open->segments[i].from.x - placed.from.x;
    open->boxes[i] = box_with_margin(box_of(placed.from, placed.to), margin);
  }
}

// Gives the next junction at the vertex, from segment `*next` on.
static inline bool next_junction_at(const OpenBlock *open, Point vertex, Index *next, Junction *junction) {
  while (*next < open->block->count) {
    Index i = (*next)++;
    if (!boxes_meet(open->boxes[i], box_at(vertex)))
      continue;
    *junction = (Junction){open->block->first + i, {vertex.x + open->shifts[i], vertex.y}, 0};
    const DrawnSegment *segment = &open->segments[i];
    if (!point_equal(junction->vertex, segment->from) && !point_equal(junction->vertex, segment->to) &&
        is_junction(open->reach, *segment, junction->vertex, &junction->order))
      return true;
  }
  return false;
}

static Status add_junctions_from(const DrawnRows *drawn, const OpenBlock *open, const DrawnBlock *other,
                                 JunctionArray *junctions) {
  const Point *points = drawn->rows.at[other->row].shape.points.at + other->first;
  for (Index i = 0; i < other->count; i++) {
    Point vertex = {open->all.min.x + longitude_eastward(points[i].x - open->all.min.x), points[i].y};
    for (Junction junction; boxes_meet(open->all, box_at(vertex)); vertex.x += FULL_TURN_STEPS)
      for (Index next = 0; next_junction_at(open, vertex, &next, &junction);)
        TRY(ARRAY_PUSH(drawn->host, junctions, junction));
  }
  return STATUS_OK;
}

Status junctions_of_block(JunctionSearch *search, Index block, JunctionArray *junctions) {
  const DrawnRows *drawn = search->drawn;
  Index first = junctions->count;
  OpenBlock open;
  open_block(drawn, block, &open);
  for (int turns = -MOST_TURNS_APART; turns <= MOST_TURNS_APART; turns++) {
    TRY(find_blocks(search, open.all, turns));
    for (Index i = 0; i < search->nearby.count; i++)
      TRY(add_junctions_from(drawn, &open, &drawn->blocks.at[search->nearby.at[i]], junctions));
  }
  if (junctions->count > first)
    sort_items(junctions->at + first, junctions->count - first, sizeof(Junction), junction_precedes, NULL);
  search->steps += junctions->count - first;
  return junctions->count > LIMIT_PASSAGES ? STATUS_TOO_MUCH_OVERLAP : STATUS_OK;
}

Status junctions_mark_at(JunctionSearch *search, Point vertex) {
  DrawnRows *drawn = search->drawn;
  vertex = segment_within_turn((DrawnSegment){vertex, vertex}).from;
  Box box = box_with_margin(box_at(vertex), junction_margin(reach_in_degrees(drawn), box_at(vertex)));
  for (int turns = -1; turns <= MOST_TURNS_APART; turns++) {
    TRY(find_blocks(search, box, turns));
    for (Index i = 0; i < search->nearby.count; i++) {
      DrawnBlock *block = &drawn->blocks.at[search->nearby.at[i]];
      if (block->may_have_junctions && drawn->rows.at[block->row].is_due)
        continue;
      OpenBlock open;
      Junction junction;
      Index next = 0;
      open_block(drawn, search->nearby.at[i], &open);
      if (!next_junction_at(&open, (Point){vertex.x + turns * FULL_TURN_STEPS, vertex.y}, &next, &junction))
        continue;
      block->may_have_junctions = true;
      TRY(drawn_rows_make_due(drawn, block->row));
    }
  }
  return STATUS_OK;
}
