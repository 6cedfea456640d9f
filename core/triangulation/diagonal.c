// Descents along a diagonal. Recursion follows the tree's height.
#include "core/triangulation/diagonal.h"

void geodesic_triangle_load(const Triangulation *tri, Index node, GeodesicTriangle *triangle) {
  const Node *n = node_at(tri, node);
  deltoid_load_measured(tri, node, 0, &triangle->deltoid, triangle->chain);
  for (int i = 0; i < 3; i++)
    triangle->path[i] = i < 2 ? child_length(tri, n->child[i]) : n->length;
  triangle->tail[0] = tail_length(triangle->path, triangle->chain);
  for (int i = 1; i < 3; i++)
    triangle->tail[i] = triangle->path[i - 1] - triangle->tail[i - 1] - triangle->chain[i - 1];
}

bool diagonal_point(const Triangulation *tri, Index child, Length position, Point *point) {
  while (!(child & LEAF)) {
    GeodesicTriangle at;
    geodesic_triangle_load(tri, child, &at);
    Length from_high = at.path[2] - position, along = from_high - at.tail[2];
    const Chain *top = &at.deltoid.chain[2];
    if (top->count > 0 && along >= 0 && along <= at.chain[2]) {
      Index count = chain_count_within(tri, top, along);
      *point = chain_point(tri, top, count);
      return chain_prefix(tri, top, count) == along;
    }
    child = node_at(tri, child)->child[along < 0];
    position = along < 0 ? at.path[1] - from_high : position;
  }
  *point = position == 0 ? map_from(tri->map, child ^ LEAF) : map_to(tri->map, child ^ LEAF);
  return position == 0 || position == child_length(tri, child);
}

static Length wide_lesser(Length a, Length b) { return a < b ? a : b; }

static Length wide_greater(Length a, Length b) { return a > b ? a : b; }

// Appends one end of each edge between two positions, from the highest down: its low end, or its high end.
static Status append_downward(const Triangulation *tri, Index child, Length low, Length high, bool low_ends,
                              PointArray *points) {
  if (low >= high)
    return STATUS_OK;
  if (child & LEAF)
    return ARRAY_PUSH(tri->host, points, map_from(tri->map, (child ^ LEAF) ^ !low_ends));
  const Node *n = node_at(tri, child);
  GeodesicTriangle at;
  geodesic_triangle_load(tri, child, &at);
  TRY(host_poll_at(tri->host, tri->counters->steps++));
  Length start = at.tail[0], end = start + at.chain[2], shift = at.path[1] - at.path[2];
  TRY(append_downward(tri, n->child[1], wide_greater(low, end) + shift, high + shift, low_ends, points));
  if (low < end && high > start && start < end) {
    const Chain *top = &at.deltoid.chain[2];
    Index first = chain_count_within(tri, top, end - high), last = chain_count_within(tri, top, end - low);
    for (Index side = chain_side(tri, top, first); first++ < last; side = side_at(tri, side)->next)
      TRY(ARRAY_PUSH(tri->host, points, low_ends ? side_to(tri, side) : side_from(tri, side)));
  }
  return append_downward(tri, n->child[0], low, wide_lesser(high, start), low_ends, points);
}

Status diagonal_append(const Triangulation *tri, Index child, Length from, Length to, PointArray *points) {
  Index first = points->count;
  if (from >= to)
    return append_downward(tri, child, to, from, true, points);
  TRY(append_downward(tri, child, from, to, false, points));
  points_reverse(points, first);
  return STATUS_OK;
}
