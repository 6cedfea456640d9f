// Each update everts and splits until the change is at the root, makes it there, and splices.
#include "core/triangulation/update.h"

#include "core/triangulation/dual.h"
#include "core/triangulation/funnel.h"
#include "core/triangulation/walk.h"

static Status add_bridge(Triangulation *tri, Index a, Index b, Index *h) {
  TRY(tri->failure);
  TRY(chain_reserve(tri));
  TRY(map_add_edge(tri->map, a, b, h));
  TRY(ARRAY_RESERVE(tri->host, &tri->leaves, 2 * tri->map->edges.count - tri->leaves.count));
  tri->leaves.count = 2 * tri->map->edges.count;
  tri->bridges++;
  return STATUS_OK;
}

static void release_bridge(Triangulation *tri, Index h) {
  map_release_edge(tri->map, h);
  tri->bridges--;
}

static void bind_side(Triangulation *tri, Index h, Index side) {
  tri->leaves.at[h].side = side;
  side_at(tri, side)->tag |= SIDE_BRIDGE;
  side_at(tri, side)->corner = h;
}

static void label_corner(Triangulation *tri, Index corner) {
  for (Index side = side_fan_first(tri, corner); side != NONE; side = side_fan_next(tri, side))
    side_at(tri, side)->corner = corner;
}

static void set_root(Triangulation *tri, Index face, Index node, Index h) {
  dual_attach(tri, ROOT | face, 0, node);
  tri->faces.at[face].edge = h;
  tri->leaves.at[h].parent = ROOT | face;
}

static void set_children(Triangulation *tri, Index node, Index left, Index right) {
  dual_attach(tri, node, 0, left);
  dual_attach(tri, node, 1, right);
  node_at(tri, node)->bridges = child_bridges(tri, left) + child_bridges(tri, right);
}

static Index new_node(Triangulation *tri, Index left, Index right, const Deltoid *deltoid, Length length) {
  Index node = POOL_TAKE(&tri->nodes, parent);
  *node_at(tri, node) = (Node){.length = length, .rank = 1};
  set_children(tri, node, left, right);
  deltoid_store(tri, node, deltoid, 0);
  return node;
}

static void release_node(Triangulation *tri, Index node) {
  node_at(tri, node)->rank = 0;
  POOL_RELEASE(&tri->nodes, parent, node);
}

static void release_side_pair(Triangulation *tri, Index side) {
  side_release(tri, side_at(tri, side)->twin);
  side_release(tri, side);
}

// Returns a root whose left child runs from the corner after `before` to the corner `to`.
static Index isolate(Triangulation *tri, Index before, Index to) {
  return dual_split(tri, dual_evert(tri, before), to);
}

static Status replace_left_child(Triangulation *tri, Index root, Index child) {
  tri->faces.at[node_at(tri, root)->parent ^ ROOT].stamp = 0;
  dual_attach(tri, root, 0, child);
  dual_recount(tri, root);
  (void)dual_splice(tri, root);
  return tri->failure;
}

Status update_insert_edge(Triangulation *tri, Index from, Index to, Index *h) {
  PlanarMap *map = tri->map;
  Index before_from = map_prev(map, from), before_to = map_prev(map, to);
  Index root = isolate(tri, before_from, to);
  TRY(add_bridge(tri, map_origin(map, from), map_origin(map, to), h));
  TRY(POOL_RESERVE(tri->host, &tri->faces, 1));
  Index side = corner_side_toward(tri, from, map_direction(map, *h));
  if (!point_equal(side_to(tri, side), map_to(map, *h)))
    return STATUS_BROKEN;
  bind_side(tri, *h, side);
  bind_side(tri, *h ^ 1, side_at(tri, side)->twin);
  map_link(map, before_from, *h);
  map_link(map, *h, to);
  map_link(map, before_to, *h ^ 1);
  map_link(map, *h ^ 1, from);
  label_corner(tri, *h);
  label_corner(tri, *h ^ 1);
  Index face = POOL_TAKE(&tri->faces, edge);
  tri->faces.at[face].stamp = 0;
  set_root(tri, face, node_at(tri, root)->child[0], *h ^ 1);
  return replace_left_child(tri, root, LEAF | *h);
}

Status update_remove_edge(Triangulation *tri, Index h) {
  PlanarMap *map = tri->map;
  Index from = map_next(map, h ^ 1), to = map_next(map, h);
  Index other = dual_evert(tri, h ^ 1), root = isolate(tri, map_prev(map, h), to);
  TRY(tri->failure);
  Index face = node_at(tri, other)->parent ^ ROOT;
  tri->faces.at[face].root = NONE;
  POOL_RELEASE(&tri->faces, edge, face);
  for (Index i = 0; i < 2; i++)
    side_at(tri, side_of(tri, h ^ i))->tag &= ~(uint32_t)SIDE_BOUNDARY;
  map_link(map, map_prev(map, h), from);
  map_link(map, map_prev(map, h ^ 1), to);
  label_corner(tri, from);
  label_corner(tri, to);
  map_unindex_edge(map, h);
  release_bridge(tri, h);
  return replace_left_child(tri, root, other);
}

// Replaces `count` sides of the root edge's path, from `side` on, by a chain, and corrects the lengths above.
static void replace_sides(Triangulation *tri, Index side, Index count, Chain replacement) {
  Index node = side_node(tri, side);
  Deltoid deltoid = deltoid_load(tri, node, 0);
  Chain *top = &deltoid.chain[2];
  Length growth = chain_length(tri, &replacement);
  Chain before = chain_take(tri, top, chain_position(tri, top, side)), old = chain_take(tri, top, count);
  growth -= chain_length(tri, &old);
  *top = chain_join(tri, chain_join(tri, before, replacement), *top);
  deltoid_store(tri, node, &deltoid, 0);
  for (; !(node & ROOT); node = node_at(tri, node)->parent)
    node_at(tri, node)->length += growth;
}

// Gives a new bridge its two sides, in no chain yet.
static void make_sides(Triangulation *tri, Index h) {
  Index side = side_pair(tri, map_from(tri->map, h), h, map_to(tri->map, h), h ^ 1);
  bind_side(tri, h, side);
  bind_side(tri, h ^ 1, side_at(tri, side)->twin);
}

static Chain bridge_chain(const Triangulation *tri, Index h) {
  return chain_single(side_of(tri, h), map_to(tri->map, h));
}

static Status split_half_edge(Triangulation *tri, Index old, Index first, Index second) {
  PlanarMap *map = tri->map;
  Index root = dual_evert(tri, old), face = node_at(tri, root)->parent ^ ROOT;
  TRY(tri->failure);
  TRY(chain_reserve(tri));
  replace_sides(tri, side_of(tri, old), 1,
                chain_join(tri, bridge_chain(tri, first), bridge_chain(tri, second)));
  side_release(tri, side_of(tri, old));
  map_link(map, map_prev(map, old), first);
  map_link(map, first, second);
  map_link(map, second, map_next(map, old));
  label_corner(tri, first);
  Deltoid flat = {{CHAIN_EMPTY, CHAIN_EMPTY, CHAIN_EMPTY}, map_origin(map, second)};
  root = new_node(tri, LEAF | second, root, &flat, child_length(tri, LEAF | first));
  set_root(tri, face, root, first);
  (void)dual_splice(tri, root);
  return tri->failure;
}

Status update_insert_vertex(Triangulation *tri, Index h, Index vertex, Index *onward) {
  Index first;
  map_unindex_edge(tri->map, h);
  TRY(add_bridge(tri, map_origin(tri->map, h), vertex, &first));
  TRY(add_bridge(tri, vertex, map_origin(tri->map, h ^ 1), onward));
  make_sides(tri, first);
  make_sides(tri, *onward);
  TRY(split_half_edge(tri, h, first, *onward));
  TRY(split_half_edge(tri, h ^ 1, *onward ^ 1, first ^ 1));
  release_bridge(tri, h);
  return STATUS_OK;
}

// The root that holds the vertex between the two half-edges is flat, and simply goes.
static Status join_half_edges(Triangulation *tri, Index first, Index second, Index merged) {
  PlanarMap *map = tri->map;
  Index flat = isolate(tri, first, map_next(map, second));
  TRY(tri->failure);
  TRY(chain_reserve(tri));
  set_root(tri, node_at(tri, flat)->parent ^ ROOT, node_at(tri, flat)->child[1], merged);
  release_node(tri, flat);
  replace_sides(tri, side_of(tri, first), 2, bridge_chain(tri, merged));
  side_release(tri, side_of(tri, first));
  side_release(tri, side_of(tri, second));
  map_link(map, map_prev(map, first), merged);
  map_link(map, merged, map_next(map, second));
  label_corner(tri, merged);
  return STATUS_OK;
}

Status update_remove_vertex(Triangulation *tri, Index h, Index *merged) {
  PlanarMap *map = tri->map;
  Index first = map_prev(map, h);
  map_unindex_edge(map, first);
  map_unindex_edge(map, h);
  TRY(add_bridge(tri, map_origin(map, first), map_origin(map, h ^ 1), merged));
  make_sides(tri, *merged);
  TRY(join_half_edges(tri, first, h, *merged));
  TRY(join_half_edges(tri, h ^ 1, first ^ 1, *merged ^ 1));
  map->leaving.at[map_origin(map, h)] = NONE;
  release_bridge(tri, first);
  release_bridge(tri, h);
  return STATUS_OK;
}

// With the edge that lies beyond the vertex as the root edge, and the corner as the root's middle, the root's
// deltoid holds the vertex. It is cut into three by the new edge and the tangents to the root edge's ends.
static Status attach_in_root(Triangulation *tri, Index root, Index corner, Index h) {
  PlanarMap *map = tri->map;
  Point tip = map_to(map, h);
  Deltoid old = deltoid_load(tri, root, 0);
  DeltoidFunnel funnel;
  funnel_of_deltoid(tri, &old, 0, &funnel);
  Index low_edges = funnel_tangent_inside(tri, &funnel.funnel, tip).edges;
  funnel_of_deltoid(tri, &old, 2, &funnel);
  Index high_edges = funnel_tangent_inside(tri, &funnel.funnel, tip).edges;
  Chain to_low = chain_take(tri, &old.chain[0], low_edges),
        to_high = chain_take_last(tri, &old.chain[1], high_edges);
  const Side *low = side_at(tri, old.chain[0].first);
  const Side *high = side_at(tri, high_edges ? to_high.first : old.chain[2].first);
  Index from_low = side_pair(tri, low->from, low->corner, tip, h ^ 1);
  Index from_high = side_pair(tri, high->from, high->corner, tip, h ^ 1);
  make_sides(tri, h);
  Deltoid left = {{old.chain[0], bridge_chain(tri, h), chain_single(side_at(tri, from_low)->twin, low->from)},
                  NONE};
  Deltoid right = {{bridge_chain(tri, h ^ 1), old.chain[1], chain_single(from_high, tip)}, NONE};
  old.chain[0] = chain_join(tri, to_low, chain_single(from_low, tip));
  old.chain[1] = chain_join(tri, chain_single(side_at(tri, from_high)->twin, high->from), to_high);
  Index before =
      new_node(tri, node_at(tri, root)->child[0], LEAF | h, &left, chain_length(tri, &old.chain[0]));
  Index after =
      new_node(tri, LEAF | (h ^ 1), node_at(tri, root)->child[1], &right, chain_length(tri, &old.chain[1]));
  set_children(tri, root, before, after);
  deltoid_store(tri, root, &old, 0);
  map_link(map, map_prev(map, corner), h);
  map_link(map, h, h ^ 1);
  map_link(map, h ^ 1, corner);
  label_corner(tri, h);
  (void)dual_splice(tri, before);
  (void)dual_splice(tri, after);
  (void)dual_splice(tri, root);
  return tri->failure;
}

Status update_attach(Triangulation *tri, Index corner, Index vertex, Index *h) {
  PlanarMap *map = tri->map;
  Touch beyond = walk_from_corner(tri, corner, point_minus(map_point(map, vertex), map_from(map, corner)),
                                  SIDE_BOUNDARY);
  Index far = side_at(tri, beyond.side)->corner, onward;
  if (beyond.at_vertex) { // no edge lies beyond, so go to that vertex, and cut the surplus off
    TRY(update_insert_edge(tri, corner, far, h));
    TRY(update_insert_vertex(tri, *h, vertex, &onward));
    *h = map_prev(map, onward);
    return update_remove_edge(tri, onward);
  }
  Index root = isolate(tri, far, corner);
  TRY(add_bridge(tri, map_origin(map, corner), vertex, h));
  return attach_in_root(tri, root, corner, *h);
}

// The reverse of attach_in_root.
static Status detach_in_root(Triangulation *tri, Index root, Index h) {
  PlanarMap *map = tri->map;
  Index corner = map_next(map, h ^ 1);
  Index before = dual_split(tri, node_at(tri, root)->child[0], h);
  Index after = dual_split(tri, node_at(tri, root)->child[1], corner);
  TRY(tri->failure);
  TRY(chain_reserve(tri));
  Deltoid merged = deltoid_load(tri, root, 0);
  Chain left = deltoid_load(tri, before, 0).chain[0], right = deltoid_load(tri, after, 0).chain[1];
  release_side_pair(tri, chain_take_last(tri, &merged.chain[0], 1).first);
  release_side_pair(tri, chain_take(tri, &merged.chain[1], 1).first);
  release_side_pair(tri, side_of(tri, h));
  merged.chain[0] = chain_join(tri, merged.chain[0], left);
  merged.chain[1] = chain_join(tri, right, merged.chain[1]);
  set_children(tri, root, node_at(tri, before)->child[0], node_at(tri, after)->child[1]);
  deltoid_store(tri, root, &merged, 0);
  release_node(tri, before);
  release_node(tri, after);
  map_link(map, map_prev(map, h), corner);
  map->leaving.at[map_origin(map, h ^ 1)] = NONE;
  label_corner(tri, corner);
  map_unindex_edge(map, h);
  release_bridge(tri, h);
  (void)dual_splice(tri, root);
  return tri->failure;
}

Status update_detach(Triangulation *tri, Index h) {
  Touch beyond = walk_from_corner(tri, h ^ 1, map_direction(tri->map, h), SIDE_BOUNDARY);
  Index far = side_at(tri, beyond.side)->corner, onward;
  if (!beyond.at_vertex)
    return detach_in_root(tri, isolate(tri, far, h ^ 1), h);
  TRY(update_insert_edge(tri, h ^ 1, far, &onward));
  TRY(update_remove_vertex(tri, onward, &h));
  return update_remove_edge(tri, h);
}

void update_set_wall(Triangulation *tri, Index h, bool is_wall) {
  tri->bridges = is_wall ? tri->bridges - 1 : tri->bridges + 1;
  for (Index i = 0; i < 2; i++) {
    Side *side = side_at(tri, side_of(tri, h ^ i));
    side->tag = (side->tag & ~(uint32_t)SIDE_BOUNDARY) | (is_wall ? SIDE_WALL : SIDE_BRIDGE);
    dual_recount(tri, tri->leaves.at[h ^ i].parent);
  }
}
