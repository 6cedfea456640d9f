// A later pass relies on what the earlier ones found sound.
#include "core/triangulation/check.h"

#include "core/triangulation/diagonal.h"

typedef struct {
  const Triangulation *tri;
  Faults *faults;
  Index nodes, sides, chain_nodes, leaves, bridges;
  Index expected_leaf;
  bool interrupted;
} TreeChecker;

static bool side_is_bridge(const Triangulation *tri, Index h) {
  return (side_at(tri, side_of(tri, h))->tag & SIDE_BOUNDARY) == SIDE_BRIDGE;
}

static bool is_live_side(const Triangulation *tri, Index side) {
  return side < tri->sides.count && side_at(tri, side)->twin != NONE;
}

static bool side_is_sound(TreeChecker *checker, Index side) {
  const Triangulation *tri = checker->tri;
  const PlanarMap *map = tri->map;
  const Side *s = side_at(tri, side);
  Faults *faults = checker->faults;
  if (!expect(faults, is_live_side(tri, s->twin) && side_at(tri, s->twin)->twin == side,
              "T6: side # is not its twin's twin", side) ||
      !expect(faults,
              s->corner < tri->leaves.count && map_is_live(map, s->corner) &&
                  point_equal(s->from, map_from(map, s->corner)),
              "T6: side # does not start at its corner", side))
    return false;
  uint32_t kind =
      map_is_frame(s->corner) || map_is_wall(map, s->corner) ? wall_flags(tri, s->corner) : SIDE_BRIDGE;
  bool on_boundary = side_of(tri, s->corner) == side;
  if (!expect(faults,
              (s->tag & SIDE_BOUNDARY) == (on_boundary ? kind : 0) &&
                  (!on_boundary || s->twin == side_of(tri, s->corner ^ 1)),
              "T6: side # and its half-edge disagree", side))
    return false;
  if (map_is_outside(s->corner))
    return true;
  Index arrival = on_boundary ? map_next(map, s->corner) : side_at(tri, s->twin)->corner;
  return expect(faults, is_live_side(tri, s->next) && side_at(tri, s->next)->corner == arrival,
                "T6: the side after side # starts at another corner", side);
}

// `side` is the next one in the list, which the tree must hold in the same order.
static bool chain_node_is_sound(TreeChecker *checker, Index chain_node, Index parent, Index *side,
                                Index depth) {
  const Triangulation *tri = checker->tri;
  if (chain_node == NONE)
    return true;
  if (chain_node >= tri->chain_nodes.count || depth > MOST_DEPTH)
    return false;
  const ChainNode *l = &tri->chain_nodes.at[chain_node];
  if (l->parent != parent || !chain_node_is_sound(checker, l->child[0], chain_node, side, depth + 1) ||
      l->side != *side || side_at(tri, *side)->tag >> SIDE_FLAG_BITS != chain_node ||
      !(side_at(tri, *side)->tag & SIDE_LONG) ||
      l->own != length_between(side_from(tri, *side), side_to(tri, *side)))
    return false;
  *side = side_at(tri, *side)->next;
  checker->chain_nodes++;
  if (!chain_node_is_sound(checker, l->child[1], chain_node, side, depth + 1))
    return false;
  int64_t left = chain_node_height(tri, l->child[0]), right = chain_node_height(tri, l->child[1]);
  return l->height == 1 + greater(left, right) && left - right <= 1 && right - left <= 1 &&
         l->count == 1 + chain_node_count(tri, l->child[0]) + chain_node_count(tri, l->child[1]) &&
         l->total == l->own + chain_node_total(tri, l->child[0]) + chain_node_total(tri, l->child[1]);
}

static bool long_chain_is_sound(TreeChecker *checker, Index node, Index first, Index end) {
  const Triangulation *tri = checker->tri;
  Index root = side_at(tri, first)->tag >> SIDE_FLAG_BITS;
  for (int depth = 0;
       root < tri->chain_nodes.count && !(tri->chain_nodes.at[root].parent & ROOT) && depth < MOST_DEPTH;
       depth++)
    root = tri->chain_nodes.at[root].parent;
  return chain_node_is_sound(checker, root, ROOT | node, &first, 0) && first == end;
}

static bool chain_is_sound(TreeChecker *checker, Index node, int i) {
  const Triangulation *tri = checker->tri;
  const Node *n = node_at(tri, node);
  Index first = n->chain[i], end = n->chain[(i + 1) % 3], count = 0;
  if (!expect(checker->faults,
              is_live_side(tri, first) && is_live_side(tri, end) && side_at(tri, first)->next != NONE,
              "T4: node # has a chain that is missing", node))
    return false;
  bool is_triangle = side_at(tri, side_at(tri, side_at(tri, first)->next)->next)->next == first;
  bool is_small = true;
  for (int j = 0; j < 3; j++)
    is_small &= is_live_side(tri, n->chain[j]) && !(side_at(tri, n->chain[j])->tag & SIDE_LONG);
  uint32_t tag = node << SIDE_FLAG_BITS | (is_triangle ? SIDE_TRIANGLE : 0U) | (is_small ? SIDE_SMALL : 0U) |
                 (i == 2 && n->bridges == 0 ? SIDE_POCKET : 0U);
  bool labelled = true, bent = true;
  for (Index side = first; side != end && bent && count++ < tri->sides.count;
       side = side_at(tri, side)->next) {
    Index next = side_at(tri, side)->next;
    Point along = side_direction(tri, side), onward = side_direction(tri, next);
    Wide turn = cross(along, onward), from_first = cross(side_direction(tri, first), along);
    bent = (next == end ? turn > 0 : turn < 0 || same_direction(along, onward)) && from_first <= 0;
    uint32_t kept = side_at(tri, side)->tag & ~(uint32_t)SIDE_BOUNDARY;
    labelled &=
        (kept & SIDE_APEX) == (side == first) && ((kept & SIDE_LONG) || (kept & ~(uint32_t)SIDE_APEX) == tag);
  }
  checker->sides += count;
  bool is_long = side_at(tri, first)->tag & SIDE_LONG;
  return expect(checker->faults, bent && count > 0 && count < tri->sides.count,
                "T3: node # has a chain that turns the wrong way", node) &&
         expect(checker->faults, labelled, "T6: node # has a side with the wrong label", node) &&
         expect(checker->faults,
                is_long == (count > SHORT_CHAIN) &&
                    (!is_long || long_chain_is_sound(checker, node, first, end)),
                "T7: node # has a chain with a faulty tree", node);
}

static bool subtree_is_sound(TreeChecker *checker, Index child, Index parent, Index depth) {
  const Triangulation *tri = checker->tri;
  Faults *faults = checker->faults;
  if (child & LEAF) {
    if (!expect(faults, (child ^ LEAF) == checker->expected_leaf && *parent_of(tri, child) == parent,
                "T1: node # has a leaf out of order", parent))
      return false;
    checker->expected_leaf = map_next(tri->map, checker->expected_leaf);
    checker->leaves++;
    checker->bridges += side_is_bridge(tri, child ^ LEAF);
    return true;
  }
  if (!expect(faults, child < tri->nodes.count && depth < MOST_DEPTH && node_at(tri, child)->parent == parent,
              "T1: node # is not its parent's child", child))
    return false;
  const Node *n = node_at(tri, child);
  if (host_poll_at(tri->host, checker->nodes++) != STATUS_OK)
    checker->interrupted = true;
  if (checker->interrupted)
    return false;
  bool sound = true;
  for (int i = 0; i < 2 && sound; i++) {
    if (!subtree_is_sound(checker, n->child[i], child, depth + 1))
      return false;
    uint32_t rank = child_rank(tri, n->child[i]);
    bool red = n->rank == rank && rank > 0 && ((parent & ROOT) || node_at(tri, parent)->rank > rank);
    sound = expect(faults, n->rank == rank + 1 || red, "T2: node # has the wrong rank", child);
  }
  sound =
      sound && expect(faults, n->bridges == child_bridges(tri, n->child[0]) + child_bridges(tri, n->child[1]),
                      "T8: node # has the wrong count of bridges", child);
  for (int i = 0; i < 3 && sound && !node_is_empty(n); i++)
    sound = chain_is_sound(checker, child, i);
  return sound;
}

static bool lies_at(const Triangulation *tri, Index child, Length position, Point point) {
  Point found;
  return diagonal_point(tri, child, position, &found) && point_equal(found, point);
}

// The tails that the lengths imply must lead to the deltoid, along the children's paths.
static void check_paths(TreeChecker *checker, Index node) {
  const Triangulation *tri = checker->tri;
  const Node *n = node_at(tri, node);
  GeodesicTriangle triangle;
  geodesic_triangle_load(tri, node, &triangle);
  bool sound = true;
  for (int i = 0; i < 3; i++)
    sound &= triangle.tail[i] >= 0 &&
             triangle.path[i] == triangle.tail[i] + triangle.chain[i] + triangle.tail[(i + 1) % 3];
  for (int i = 0; i < 2 && sound; i++) {
    const Chain *chain = &triangle.deltoid.chain[i];
    bool empty = node_is_empty(n);
    Length position = triangle.tail[i];
    sound = !empty || n->chain[1] < tri->map->leaving.count;
    sound = sound && lies_at(tri, n->child[i], position,
                             empty ? map_point(tri->map, n->chain[1]) : side_from(tri, chain->first));
    for (Index j = 0, side = chain->first; j < chain->count && sound; j++, side = side_at(tri, side)->next) {
      position += length_between(side_from(tri, side), side_to(tri, side));
      sound = lies_at(tri, n->child[i], position, side_to(tri, side));
    }
  }
  if (n->parent & ROOT)
    sound &= n->length == child_length(tri, LEAF | tri->faces.at[n->parent ^ ROOT].edge);
  expect(checker->faults, sound, "T5: node # has a length that does not fit its paths", node);
}

static Status check_faces(TreeChecker *checker) {
  const Triangulation *tri = checker->tri;
  Index faces = 0;
  for (Index face = 0; face < tri->faces.count; face++) {
    const Face *f = &tri->faces.at[face];
    TRY(host_poll_at(tri->host, face));
    if (f->root == NONE)
      continue;
    faces++;
    if (!expect(checker->faults,
                f->edge < tri->leaves.count && tri->leaves.at[f->edge].parent == (ROOT | face),
                "T1: face # has the wrong root edge", face))
      continue;
    checker->expected_leaf = map_next(tri->map, f->edge);
    checker->leaves++;
    checker->bridges += side_is_bridge(tri, f->edge);
    if (subtree_is_sound(checker, f->root, ROOT | face, 0))
      expect(checker->faults, checker->expected_leaf == f->edge, "T1: face # has half-edges outside its tree",
             face);
    if (checker->interrupted)
      return STATUS_INTERRUPTED;
  }
  if (checker->faults->count == 0)
    expect(checker->faults,
           faces == tri->faces.live && checker->nodes == tri->nodes.live &&
               checker->chain_nodes == tri->chain_nodes.live &&
               checker->sides + FRAME_CORNERS == tri->sides.live && checker->bridges == 2 * tri->bridges &&
               checker->leaves + FRAME_CORNERS == 2 * tri->map->edges.live,
           "T6: the trees of # faces do not account for every slot", faces);
  return STATUS_OK;
}

Status triangulation_check(const Triangulation *tri, Faults *faults) {
  TreeChecker checker = {.tri = tri, .faults = faults};
  for (Index side = 0; side < tri->sides.count; side++) {
    if (is_live_side(tri, side))
      (void)side_is_sound(&checker, side);
    TRY(host_poll_at(tri->host, side));
  }
  if (faults->count == 0)
    TRY(check_faces(&checker));
  bool trees_sound = faults->count == 0;
  for (Index node = 0; node < tri->nodes.count && trees_sound; node++) {
    if (node_at(tri, node)->rank > 0)
      check_paths(&checker, node);
    TRY(host_poll_at(tri->host, node));
  }
  for (Index h = 0; h < tri->leaves.count && trees_sound; h += 2)
    if (map_is_live(tri->map, h) && side_is_bridge(tri, h))
      expect(faults, face_of(tri, h) == face_of(tri, h ^ 1), "M5: bridge # parts two faces", h / 2);
  return STATUS_OK;
}
