// Each update reshapes the tree until the change is at one node, and makes it there. The paper makes that
// node the root. Edges are inserted, removed, attached and detached as low in the tree as they can be, which
// takes several times fewer rotations.
//
// A corner is named by the half-edge that leaves it. Inserting an edge splits two corners:
//
//     <------ to -------+<-- before_to --
//                      ^ |
//                    h | | h ^ 1
//                      | v
//     -- before_from -->+------ from --->
#include "core/triangulation/update.h"

#include "core/triangulation/diagonal.h"
#include "core/triangulation/dual.h"
#include "core/triangulation/funnel.h"

// The most that reshaping adds to a height within one update: an evert, a span and four splits.
#define HEIGHT_OF_AN_UPDATE 10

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
  dual_unbalance(tri, node);
}

static Index new_node(Triangulation *tri, Index left, Index right, const Deltoid *deltoid, Length length) {
  Index node = POOL_TAKE(&tri->nodes, parent);
  *node_at(tri, node) = (Node){.length = length, .rank = 1};
  set_children(tri, node, left, right);
  deltoid_store(tri, node, deltoid, 0);
  return node;
}

static void release_node(Triangulation *tri, Index node) {
  note_node_change(tri, node, NONE);
  node_at(tri, node)->rank = 0;
  POOL_RELEASE(&tri->nodes, parent, node);
}

static void release_side_pair(Triangulation *tri, Index side) {
  side_release(tri, side_at(tri, side)->twin);
  side_release(tri, side);
}

// Ends an update's work on a face, whose lowest changed node is given. Balancing waits only while the tree is
// low.
static Status finish_update(UpdateBatch *batch, Index node) {
  Triangulation *tri = batch->tri;
  dual_mend(tri, node);
  Index face = face_above(tri, node);
  int64_t most_height =
      lesser(MOST_DEPTH - HEIGHT_OF_AN_UPDATE, 4 * (int64_t)highest_bit(tri->nodes.live) + 8);
  if (dual_height(tri, tri->faces.at[face].root) >= most_height)
    dual_balance(tri, face);
  else if (batch->faces.count == 0 || batch->faces.at[batch->faces.count - 1] != face)
    TRY(ARRAY_PUSH(tri->host, &batch->faces, face));
  return tri->failure;
}

Status update_batch_end(UpdateBatch *batch, Status status) {
  Triangulation *tri = batch->tri;
  for (Index i = 0; status == STATUS_OK && i < batch->faces.count; i++) {
    if (tri->faces.at[batch->faces.at[i]].root != NONE)
      dual_balance(tri, batch->faces.at[i]);
    status = tri->failure != STATUS_OK ? tri->failure : host_poll_at(tri->host, i);
  }
  ARRAY_FREE(tri->host, &batch->faces);
  return status;
}

// Puts the child in another's place, which changes the face's region.
static Status replace_child(UpdateBatch *batch, Index parent, int place, Index child) {
  Triangulation *tri = batch->tri;
  if (batch->moves_cover)
    tri->faces.at[face_above(tri, parent)].changed_in = tri->commit;
  dual_attach(tri, parent, place, child);
  return finish_update(batch, parent);
}

Status update_insert_edge(UpdateBatch *batch, Index from, Index to, Index *h) {
  Triangulation *tri = batch->tri;
  PlanarMap *map = tri->map;
  ASSERT(from != to && face_of(tri, from) == face_of(tri, to));
  Index before_from = map_prev(map, from), before_to = map_prev(map, to);
  bool is_backward = dual_order(tri, to) < dual_order(tri, from);
  Index cut = is_backward ? dual_span(tri, to, from) : dual_span(tri, from, to);
  TRY(add_bridge(tri, map_origin(map, from), map_origin(map, to), h));
  TRY(POOL_RESERVE(tri->host, &tri->faces, 1));
  Index side = corner_side_toward(tri, from, map_direction(map, *h)), parent = *parent_of(tri, cut);
  if (!point_equal(side_to(tri, side), map_to(map, *h)) || (cut & LEAF) || (parent & ROOT))
    return STATUS_BROKEN;
  bind_side(tri, *h, side);
  bind_side(tri, *h ^ 1, side_at(tri, side)->twin);
  map_link(map, before_from, *h);
  map_link(map, *h, to);
  map_link(map, before_to, *h ^ 1);
  map_link(map, *h ^ 1, from);
  label_corner(tri, *h);
  label_corner(tri, *h ^ 1);
  int place = dual_place(tri, cut);
  Index face = POOL_TAKE(&tri->faces, edge), kept = *h ^ is_backward;
  tri->faces.at[face].changed_in = tri->commit;
  set_root(tri, face, cut, kept ^ 1);
  TRY(finish_update(batch, cut));
  return replace_child(batch, parent, place, LEAF | kept);
}

static bool is_root_edge(const Triangulation *tri, Index h) { return tri->leaves.at[h].parent & ROOT; }

// About the rotations that it takes to make the half-edge a root edge.
static uint32_t evert_cost(const Triangulation *tri, Index h) {
  return is_root_edge(tri, h) ? 0 : dual_highest_rank(tri, tri->faces.at[face_of(tri, h)].root);
}

// One face's tree takes the place of the edge's leaf in the other's.
Status update_remove_edge(UpdateBatch *batch, Index h) {
  Triangulation *tri = batch->tri;
  ASSERT(child_bridges(tri, LEAF | h) && face_of(tri, h) != face_of(tri, h ^ 1));
  PlanarMap *map = tri->map;
  h ^= evert_cost(tri, h) < evert_cost(tri, h ^ 1);
  Index from = map_next(map, h ^ 1), to = map_next(map, h), other = dual_evert(tri, h ^ 1);
  if (is_root_edge(tri, h))
    (void)dual_evert(tri, to);
  TRY(tri->failure);
  Index face = node_at(tri, other)->parent ^ ROOT, parent = tri->leaves.at[h].parent;
  int place = dual_place(tri, LEAF | h);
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
  return replace_child(batch, parent, place, other);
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
  note_node_change(tri, node, NONE);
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

static Status split_half_edge(UpdateBatch *batch, Index old, Index first, Index second) {
  Triangulation *tri = batch->tri;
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
  return finish_update(batch, root);
}

Status update_insert_vertex(UpdateBatch *batch, Index h, Index vertex, Index *onward) {
  Triangulation *tri = batch->tri;
  ASSERT(child_bridges(tri, LEAF | h) && tri->map->leaving.at[vertex] == NONE);
  ASSERT(strictly_between(map_from(tri->map, h), map_to(tri->map, h), map_point(tri->map, vertex)));
  Index first;
  map_unindex_edge(tri->map, h);
  TRY(add_bridge(tri, map_origin(tri->map, h), vertex, &first));
  TRY(add_bridge(tri, vertex, map_origin(tri->map, h ^ 1), onward));
  make_sides(tri, first);
  make_sides(tri, *onward);
  TRY(split_half_edge(batch, h, first, *onward));
  TRY(split_half_edge(batch, h ^ 1, *onward ^ 1, first ^ 1));
  release_bridge(tri, h);
  return STATUS_OK;
}

// The root that holds the vertex between the two half-edges is flat, and simply goes.
static Status join_half_edges(UpdateBatch *batch, Index first, Index second, Index merged) {
  Triangulation *tri = batch->tri;
  PlanarMap *map = tri->map;
  Index flat = dual_split(tri, dual_evert(tri, first), map_next(map, second));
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
  return finish_update(batch, tri->faces.at[face_of(tri, merged)].root);
}

Status update_remove_vertex(UpdateBatch *batch, Index h, Index *merged) {
  Triangulation *tri = batch->tri;
  PlanarMap *map = tri->map;
  Index first = map_prev(map, h);
  ASSERT(map_next(map, h ^ 1) == (first ^ 1) &&
         same_direction(map_direction(map, first), map_direction(map, h)));
  map_unindex_edge(map, first);
  map_unindex_edge(map, h);
  TRY(add_bridge(tri, map_origin(map, first), map_origin(map, h ^ 1), merged));
  make_sides(tri, *merged);
  TRY(join_half_edges(batch, first, h, *merged));
  TRY(join_half_edges(batch, h ^ 1, first ^ 1, *merged ^ 1));
  map->leaving.at[map_origin(map, h)] = NONE;
  release_bridge(tri, first);
  release_bridge(tri, h);
  return STATUS_OK;
}

// ---- Spikes: a bridge from a corner to a tip that has no other edge
//
// Some diagonal, from Q to P, passes beyond the tip. Without the spike, the tip is in the deltoid of the
// triangle (P, corner, Q). With it there are three: (P, corner, tip), (tip, corner, Q) and (P, tip, Q).
//
//     P ------------ 2 ------------ Q        P ------------ 2 ------------ Q
//       `.                       .'            `. `-.    CENTRE    .-' .'
//          0        tip        1        ==>       0   `--  tip  --'  1
//            `.             .'                      `. BEFORE | AFTER .'
//               `- corner -'                           `-  corner  -'
//
// Below, paths and chains are numbered as here, wherever the root is; `up` is the path that faces it.

enum { BEFORE, AFTER, CENTRE }; // the three triangles; each has path i of the single one as its own path i

typedef struct {
  Index p, q;
  int up;
} FarDiagonal;

Touch update_touch_beyond(const Triangulation *tri, Index corner, Point direction, Point tip) {
  Line line = line_through(tip, direction);
  Touch touch = walk_from_corner(tri, corner, direction, STOP_SOON);
  while (!touch.at_vertex && !(side_at(tri, touch.side)->tag & SIDE_BOUNDARY) &&
         side_orient(tri, touch.side, tip) <= 0)
    touch = walk_through(tri, side_at(tri, touch.side)->twin, &line, STOP_SOON);
  return touch;
}

// Finds a diagonal that runs along the side, and where the corner lies from it.
static FarDiagonal far_diagonal_along(const Triangulation *tri, Index corner, Index side) {
  Index node = side_node(tri, side), following = side_at(tri, chain_load(tri, side).last)->next;
  const Node *n = node_at(tri, node);
  Index child = following == n->chain[0] ? node : n->child[following == n->chain[2]];
  Index low = dual_end(tri, child, 0), high = map_next(tri->map, dual_end(tri, child, 1));
  if (child == node)
    return (FarDiagonal){low, high, CENTRE};
  return (FarDiagonal){high, low, dual_order(tri, corner) < dual_order(tri, low) ? BEFORE : AFTER};
}

// The path of one of the three that faces the root.
static int own_up(int triangle, int up) { return triangle == up || triangle == CENTRE ? up : CENTRE; }

// The node's own number for a path.
static int own_path(int path, int up) { return next_of_three(path, 2 - up); }

// One of the triangles, about to be stored. What lies across path `up` is not read.
typedef struct {
  Deltoid deltoid;
  Index across[3];
  Length length[3];
} SpikeTriangle;

static void store_triangle(Triangulation *tri, Index node, const SpikeTriangle *triangle, int up) {
  node_at(tri, node)->length = triangle->length[up];
  set_children(tri, node, triangle->across[next_of_three(up, 1)], triangle->across[next_of_three(up, 2)]);
  deltoid_store(tri, node, &triangle->deltoid, next_of_three(up, 1));
  note_node_change(tri, node, NONE);
}

// Takes what the path from an apex to the tip follows off the chains that leave and enter that apex.
static void take_towards(Triangulation *tri, Tangent tangent, Chain *leaving, Chain *entering, Chain *left,
                         Chain *entered) {
  *left = chain_take(tri, leaving, tangent.arm == ARM_RIGHT ? tangent.edges : 0);
  *entered = chain_take_last(tri, entering, tangent.arm == ARM_LEFT ? tangent.edges : 0);
}

// Cuts the deltoid into three, by the spike and the tangents from its tip towards P and Q.
static void cut_deltoid(Triangulation *tri, Deltoid old, Index h, SpikeTriangle triangles[3]) {
  Point tip = map_to(tri->map, h);
  Tangent tangents[2];
  for (int i = 0; i < 2; i++) {
    DeltoidFunnel funnel;
    funnel_of_deltoid(tri, &old, 2 * i, &funnel);
    tangents[i] = funnel_tangent_inside(tri, &funnel.funnel, tip);
  }
  Chain from_p, to_p, from_q, to_q;
  take_towards(tri, tangents[0], &old.chain[0], &old.chain[2], &from_p, &to_p);
  take_towards(tri, tangents[1], &old.chain[2], &old.chain[1], &from_q, &to_q);
  const Side *p = side_at(tri, to_p.count ? to_p.first : old.chain[0].first);
  const Side *q = side_at(tri, to_q.count ? to_q.first : old.chain[2].first);
  Index p_tip = side_pair(tri, p->from, p->corner, tip, h ^ 1), tip_p = side_at(tri, p_tip)->twin;
  Index q_tip = side_pair(tri, q->from, q->corner, tip, h ^ 1), tip_q = side_at(tri, q_tip)->twin;
  make_sides(tri, h);
  triangles[BEFORE].deltoid = (Deltoid){
      {old.chain[0], bridge_chain(tri, h), chain_join(tri, chain_single(tip_p, p->from), to_p)}, NONE};
  triangles[AFTER].deltoid = (Deltoid){
      {bridge_chain(tri, h ^ 1), old.chain[1], chain_join(tri, from_q, chain_single(q_tip, tip))}, NONE};
  triangles[CENTRE].deltoid = (Deltoid){{chain_join(tri, from_p, chain_single(p_tip, tip)),
                                         chain_join(tri, chain_single(tip_q, q->from), to_q), old.chain[2]},
                                        NONE};
  // Without the tails at P and Q.
  triangles[CENTRE].length[0] = chain_length(tri, &triangles[CENTRE].deltoid.chain[0]) +
                                chain_length(tri, &triangles[BEFORE].deltoid.chain[2]) -
                                length_between(p->from, tip);
  triangles[CENTRE].length[1] = chain_length(tri, &triangles[CENTRE].deltoid.chain[1]) +
                                chain_length(tri, &triangles[AFTER].deltoid.chain[2]) -
                                length_between(q->from, tip);
}

static Status attach_in(UpdateBatch *batch, Index top, int up, Index corner, Index h) {
  Triangulation *tri = batch->tri;
  PlanarMap *map = tri->map;
  GeodesicTriangle old;
  SpikeTriangle triangles[3];
  geodesic_triangle_load(tri, top, &old);
  cut_deltoid(tri, deltoid_load(tri, top, own_path(0, up)), h, triangles);
  Index nodes[3];
  for (int i = 0; i < 3; i++) {
    nodes[i] = i == up ? top : POOL_TAKE(&tri->nodes, parent);
    if (i != up)
      node_at(tri, nodes[i])->rank = 1;
    triangles[i].length[i] = old.path[own_path(i, up)];
    triangles[i].across[i] = i == up ? NONE : node_at(tri, top)->child[own_path(i, up)];
  }
  for (int i = BEFORE; i <= AFTER; i++) {
    triangles[i].across[!i] = LEAF | (h ^ (Index)i);
    triangles[i].across[CENTRE] = nodes[CENTRE];
    triangles[CENTRE].across[i] = nodes[i];
    triangles[i].length[CENTRE] = triangles[CENTRE].length[i] += old.tail[own_path(2 * i, up)];
  }
  const int upward[3] = {up == BEFORE, up == CENTRE ? AFTER : CENTRE, up}; // children before parents
  for (int i = 0; i < 3; i++)
    store_triangle(tri, nodes[upward[i]], &triangles[upward[i]], own_up(upward[i], up));
  map_link(map, map_prev(map, corner), h);
  map_link(map, h, h ^ 1);
  map_link(map, h ^ 1, corner);
  label_corner(tri, h);
  return finish_update(batch, top);
}

Status update_attach(UpdateBatch *batch, Index corner, Index vertex, Index *h) {
  Triangulation *tri = batch->tri;
  PlanarMap *map = tri->map;
  ASSERT(map->leaving.at[vertex] == NONE);
  Point tip = map_point(map, vertex);
  Touch beyond = update_touch_beyond(tri, corner, point_minus(tip, map_from(map, corner)), tip);
  if (beyond.at_vertex) { // no diagonal lies beyond, so go to that vertex, and cut the surplus off
    Index onward;
    TRY(update_insert_edge(batch, corner, side_at(tri, beyond.side)->corner, h));
    TRY(update_insert_vertex(batch, *h, vertex, &onward));
    *h = map_prev(map, onward);
    return update_remove_edge(batch, onward);
  }
  FarDiagonal far = far_diagonal_along(tri, corner, beyond.side);
  const Index corners[3] = {far.p, corner, far.q};
  Index top = dual_span(tri, corners[next_of_three(far.up, 1)], corners[far.up]);
  top = dual_split(tri, top, corners[next_of_three(far.up, 2)]);
  TRY(add_bridge(tri, map_origin(map, corner), vertex, h));
  return attach_in(batch, top, far.up, corner, *h);
}

static Index across_path(const Triangulation *tri, Index node, int path, int up) {
  return node_at(tri, node)->child[own_path(path, up)];
}

// Makes nodes of the three triangles, from the top one down.
static void gather_triangles(Triangulation *tri, FarDiagonal far, Index h, Index nodes[3]) {
  const Index bases[2] = {h, map_next(tri->map, h ^ 1)};
  const Index lows[3] = {bases[BEFORE], far.q, far.p}, highs[3] = {far.p, bases[AFTER], far.q};
  int up = far.up;
  nodes[up] = dual_split(tri, dual_span(tri, lows[up], highs[up]), h ^ 1);
  if (up != CENTRE)
    nodes[CENTRE] = dual_split(tri, across_path(tri, nodes[up], CENTRE, up), up == BEFORE ? far.q : far.p);
  for (int i = BEFORE; i <= AFTER; i++)
    if (i != up)
      nodes[i] = dual_split(tri, across_path(tri, nodes[CENTRE], i, up), bases[i]);
}

// The reverse of attach_in.
static Status detach_in(UpdateBatch *batch, const Index nodes[3], int up, Index h) {
  Triangulation *tri = batch->tri;
  PlanarMap *map = tri->map;
  SpikeTriangle merged = {0};
  Deltoid parts[3];
  for (int i = 0; i < 3; i++) {
    int own = own_up(i, up);
    parts[i] = deltoid_load(tri, nodes[i], own_path(0, own));
    merged.across[i] = i == up ? NONE : across_path(tri, nodes[i], i, own);
  }
  merged.length[up] = node_at(tri, nodes[up])->length;
  Chain *before = parts[BEFORE].chain, *after = parts[AFTER].chain, *centre = parts[CENTRE].chain;
  Index p_tip = chain_take_last(tri, &centre[0], 1).first, tip_q = chain_take(tri, &centre[1], 1).first;
  (void)chain_take(tri, &before[2], 1);
  (void)chain_take_last(tri, &after[2], 1);
  release_side_pair(tri, p_tip);
  release_side_pair(tri, tip_q);
  release_side_pair(tri, side_of(tri, h));
  merged.deltoid.chain[0] = chain_join(tri, centre[0], before[0]);
  merged.deltoid.chain[1] = chain_join(tri, after[1], centre[1]);
  merged.deltoid.chain[2] = chain_join(tri, chain_join(tri, after[2], centre[2]), before[2]);
  store_triangle(tri, nodes[up], &merged, up);
  release_node(tri, nodes[next_of_three(up, 1)]);
  release_node(tri, nodes[next_of_three(up, 2)]);
  Index corner = map_next(map, h ^ 1);
  map_link(map, map_prev(map, h), corner);
  map->leaving.at[map_origin(map, h ^ 1)] = NONE;
  label_corner(tri, corner);
  map_unindex_edge(map, h);
  release_bridge(tri, h);
  return finish_update(batch, nodes[up]);
}

Status update_detach(UpdateBatch *batch, Index h) {
  Triangulation *tri = batch->tri;
  ASSERT(child_bridges(tri, LEAF | h) && map_next(tri->map, h) == (h ^ 1));
  if (is_root_edge(tri, h) || is_root_edge(tri, h ^ 1))
    (void)dual_evert(tri, map_next(tri->map, h ^ 1));
  TRY(tri->failure);
  Touch beyond = update_touch_beyond(tri, h ^ 1, map_direction(tri->map, h), map_to(tri->map, h));
  if (beyond.at_vertex) {
    Index onward;
    TRY(update_insert_edge(batch, h ^ 1, side_at(tri, beyond.side)->corner, &onward));
    TRY(update_remove_vertex(batch, onward, &h));
    return update_remove_edge(batch, h);
  }
  FarDiagonal far = far_diagonal_along(tri, h ^ 1, beyond.side);
  Index nodes[3];
  gather_triangles(tri, far, h, nodes);
  TRY(tri->failure);
  TRY(chain_reserve(tri));
  return detach_in(batch, nodes, far.up, h);
}

void update_set_wall(Triangulation *tri, Index h, bool is_wall) {
  ASSERT(!(side_at(tri, side_of(tri, h))->tag & SIDE_WALL) == is_wall);
  tri->bridges = is_wall ? tri->bridges - 1 : tri->bridges + 1;
  for (Index i = 0; i < 2; i++) {
    Side *side = side_at(tri, side_of(tri, h ^ i));
    side->tag = (side->tag & ~(uint32_t)SIDE_BOUNDARY) | (is_wall ? wall_flags(tri, h) : SIDE_BRIDGE);
    dual_recount(tri, tri->leaves.at[h ^ i].parent);
  }
}
