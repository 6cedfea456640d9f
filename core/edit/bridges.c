// Choosing, moving and dropping bridges.
#include "core/edit/bridges.h"

#include "core/triangulation/dual.h"
#include "core/triangulation/funnel.h"
#include "core/triangulation/update.h"
#include "core/triangulation/walk.h"

// How many sides are looked at in search of a near vertex. It bounds the time, and no answer depends on it.
#define SIDES_SEARCHED 96

// The nearest vertex of the deltoid and those around it.
static Point near_vertex(const Triangulation *tri, Index first, Point point) {
  Index queue[SIDES_SEARCHED + 1] = {first}, queued = 1, seen = 0;
  Point best = side_from(tri, first);
  double least = point_distance(best, point);
  for (Index i = 0; i < queued && seen < SIDES_SEARCHED; i++) {
    if (segment_distance(side_from(tri, queue[i]), side_to(tri, queue[i]), point) >= least && i > 0)
      continue;
    Index side = queue[i];
    do {
      const Side *s = side_at(tri, side);
      double distance = point_distance(s->from, point);
      best = distance < least ? s->from : best;
      least = fmin(least, distance);
      if (!(s->tag & SIDE_BOUNDARY) && (i == 0 || side != queue[i]))
        queue[queued++] = s->twin;
      side = s->next;
    } while (++seen < SIDES_SEARCHED && side != queue[i]);
  }
  return best;
}

// The nearest of the vertices where the paths from the point to the deltoid's apexes first turn.
static Point seen_vertex(const Triangulation *tri, Index side, Point point) {
  Deltoid deltoid = deltoid_load(tri, side_node(tri, side), 0);
  Point best = point;
  for (int apex = 0; apex < 3; apex++) {
    DeltoidFunnel funnel;
    funnel_of_deltoid(tri, &deltoid, apex, &funnel);
    Point vertex = funnel_tangent_inside(tri, &funnel.funnel, point).vertex;
    best = apex == 0 || distance_squared(vertex, point) < distance_squared(best, point) ? vertex : best;
  }
  return best;
}

Status bridges_plant(UpdateBatch *batch, Locator *locator, Index vertex) {
  Triangulation *tri = locator->tri;
  Point point = map_point(tri->map, vertex);
  Index side, h;
  ASSERT(tri->map->leaving.at[vertex] == NONE);
  TRY(locator_find(locator, point, &side));
  Index under = deltoid_side_under(tri, side, point);
  if (under != NONE && (side_at(tri, under)->tag & SIDE_BOUNDARY))
    return side_at(tri, under)->tag & SIDE_WALL
               ? STATUS_BROKEN
               : update_insert_vertex(batch, side_at(tri, under)->corner, vertex, &h);
  const Point choices[2] = {near_vertex(tri, side, point), seen_vertex(tri, side, point)};
  for (int i = 0; i < 2; i++) {
    Point direction = point_minus(choices[i], point);
    Touch touch = under == NONE ? walk_from_inside(tri, side, point, direction, SIDE_BOUNDARY)
                                : walk_from_side(tri, under, point, direction, SIDE_BOUNDARY);
    if (touch.at_vertex)
      return update_attach(batch, side_at(tri, touch.side)->corner, vertex, &h);
  }
  return STATUS_BROKEN;
}

// Makes a node of the triangle that the bridge's two ends form with the corner, as low in the tree as it can
// be. `first_chain` is its chain from the bridge's end to the corner.
static Index triangle_on_bridge(Triangulation *tri, Index bridge, Index corner, int *first_chain) {
  Index after = map_next(tri->map, bridge);
  uint64_t order = dual_order(tri, bridge);
  *first_chain = 0;
  if (order > dual_order(tri, after)) // the root edge
    return dual_split(tri, tri->faces.at[face_of(tri, bridge)].root, corner);
  if (dual_order(tri, corner) < order) {
    *first_chain = 2;
    return dual_split(tri, dual_span(tri, corner, after), bridge);
  }
  *first_chain = 1;
  return dual_split(tri, dual_span(tri, bridge, corner), after);
}

Status bridges_reroute(UpdateBatch *batch, Index bridge, Index corner) {
  Triangulation *tri = batch->tri;
  ASSERT(child_bridges(tri, LEAF | bridge));
  int first_chain;
  Index node = triangle_on_bridge(tri, bridge, corner, &first_chain), replacement;
  TRY(tri->failure);
  if (node_is_empty(node_at(tri, node)))
    return STATUS_BROKEN;
  // One side of the deltoid has the bridge's twin behind it, so it joins what the bridge joins. Corners are
  // compared going round from the bridge's end.
  uint64_t start = dual_order(tri, map_next(tri->map, bridge)), twin = dual_order(tri, bridge ^ 1) - start;
  bool is_past_corner = twin >= dual_order(tri, corner) - start;
  Chain chain = chain_load(tri, node_at(tri, node)->chain[next_of_three(first_chain, is_past_corner)]);
  Index low = 0, high = chain.count;
  while (high - low > 1) {
    Index middle = (low + high) / 2;
    bool is_before = dual_order(tri, side_at(tri, chain_side(tri, &chain, middle))->corner) - start <= twin;
    *(is_before ? &low : &high) = middle;
  }
  const Side *side = side_at(tri, chain_side(tri, &chain, low));
  if (side->tag & SIDE_BOUNDARY)
    return STATUS_BROKEN;
  Index from = side->corner, to = side_at(tri, side->next)->corner;
  TRY(update_insert_edge(batch, from, to, &replacement));
  return update_remove_edge(batch, bridge);
}

Status bridges_uproot(UpdateBatch *batch, Index vertex, Index *anchor) {
  Triangulation *tri = batch->tri;
  const PlanarMap *map = tri->map;
  *anchor = NONE;
  for (;;) {
    Index first = map->leaving.at[vertex], convex = NONE;
    if (map_around(map, first) == first) {
      *anchor = map_origin(map, first ^ 1);
      return update_detach(batch, first ^ 1);
    }
    MAP_AROUND (h, map, first)
      if (convex == NONE && cross(map_direction(map, h), map_direction(map, map_around(map, h))) > 0)
        convex = h;
    if (convex == NONE)
      return update_remove_vertex(batch, first, &convex);
    TRY(bridges_reroute(batch, map_prev(map, convex), map_next(map, convex)));
  }
}

static Index first_bridge(const Triangulation *tri, Index child) {
  while (!(child & LEAF))
    child = node_at(tri, child)->child[child_bridges(tri, node_at(tri, child)->child[0]) == 0];
  return child ^ LEAF;
}

// The next bridge round the face, which may be h again; NONE if it has none.
static Index next_bridge(const Triangulation *tri, Index h) {
  Index child = LEAF | h, parent;
  for (; !((parent = *parent_of(tri, child)) & ROOT); child = parent) {
    Index right = node_at(tri, parent)->child[1];
    if (right != child && child_bridges(tri, right) > 0)
      return first_bridge(tri, right);
  }
  const Face *face = &tri->faces.at[parent ^ ROOT];
  bool at_root_edge = child_bridges(tri, LEAF | face->edge) > 0;
  if (child_bridges(tri, face->root) > 0 && (h == face->edge || !at_root_edge))
    return first_bridge(tri, face->root);
  return at_root_edge ? face->edge : NONE;
}

// The first bridge after `from` on the way round to `end`, or NONE.
static Index bridge_between(const Triangulation *tri, Index from, Index end) {
  Index bridge = next_bridge(tri, from);
  uint64_t start = dual_order(tri, end);
  return bridge != NONE && dual_order(tri, bridge) - start > dual_order(tri, from) - start ? bridge : NONE;
}

// From the new wall on, a cycle's bridges pair up like brackets, and a spare one has no partner. Both cycles
// are searched in step, skipping what lies within a pair, so the one with fewer bridges bounds the work.
Status bridges_drop_spare(UpdateBatch *batch, Index h) {
  Triangulation *tri = batch->tri;
  Index bridges[2] = {bridge_between(tri, h, h), bridge_between(tri, h ^ 1, h ^ 1)};
  for (Index turn = 0; bridges[0] != NONE && bridges[1] != NONE; turn++) {
    Index *bridge = &bridges[turn % 2];
    bool is_seam = side_is_seam(side_at(tri, side_of(tri, *bridge))); // the tree counts it as a bridge
    if (!is_seam && face_of(tri, *bridge ^ 1) != face_of(tri, *bridge))
      return update_remove_edge(batch, *bridge);
    *bridge = bridge_between(tri, *bridge ^ !is_seam, h ^ turn % 2);
    TRY(host_poll_at(tri->host, tri->counters->steps++));
  }
  return STATUS_OK;
}
