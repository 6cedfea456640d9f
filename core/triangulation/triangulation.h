// triangulation/ holds the balanced geodesic triangulation of every face, after Goodrich and Tamassia: the
// data here, lines through it in walk.h, and the changes to it in update.h. To go once round a deltoid:
//
//   Index side = first;
//   do
//     visit(side_from(tri, side), side_at(tri, side)->twin);
//   while ((side = side_at(tri, side)->next) != first);
//
// A node of a face's dual tree is a triangle of three corners (low, middle, high, in boundary order) joined
// by shortest paths. Where those paths part they enclose a deltoid, bounded by three chains of sides.
//
// T1. A face's half-edges are its root edge and then the leaves of its tree, from left to right.
// T2. Ranks are red-black: a leaf has rank 0 and its parent 1, a parent's rank is its child's or one more,
//     and no rank is held three times on a path. So the height is at most 2 log2 n.
// T3. A path includes every vertex that it touches. So no side passes over a vertex, a chain turns right or
//     goes straight at each inner vertex, and a deltoid turns strictly left at its three apexes.
// T4. Chain 0 lies on the path from low to middle, chain 1 on middle to high, and chain 2 on high to low.
//     A node without a deltoid keeps the vertex where its three paths meet.
// T5. A node's length is that of the path between low and high, as an exact sum of side lengths. So the tails
//     that lead from a deltoid to its corners follow from the lengths of a node and its children.
// T6. Each side is in one chain, and knows its corner and its twin. A half-edge of the map is one side.
// T7. A chain of more than SHORT_CHAIN sides has an AVL tree, with counts and lengths.
// T8. A node counts the bridges among its leaves.
#ifndef GEODESIC_TRIANGULATION_H
#define GEODESIC_TRIANGULATION_H

#include "core/base/counters.h"
#include "core/geometry/metric.h"
#include "core/map/planar.h"

// Up to here a scan is quicker than a search. Real coasts have hardly a longer chain.
#define SHORT_CHAIN 20
// Twice log2 of the most half-edges, with room for the few nodes that an edit holds out of balance.
#define MOST_DEPTH 64

enum {
  SIDE_APEX = 1, // the first of its chain
  SIDE_WALL = 2, // or the frame
  SIDE_BRIDGE = 4,
  SIDE_LONG = 8,      // its chain has a tree
  SIDE_TRIANGLE = 16, // its deltoid has three sides
  SIDE_POCKET = 32,   // on the short chain 2 of a node with no bridge below it
  SIDE_SMALL = 64,    // all three chains of its deltoid are short
  SIDE_BOUNDARY = SIDE_WALL | SIDE_BRIDGE,
  // It ends a walk as a wall does. But paths may pass it, so a pocket has none, as it has no bridge.
  SIDE_SEAM = SIDE_WALL | SIDE_BRIDGE,
  SIDE_FLAG_BITS = 7
};

// Its deltoid is on its left. The frame's outer sides have no deltoid, and no next.
typedef struct {
  Point from;
  Index next;
  Index twin;   // NONE in a released slot
  Index corner; // at `from`; for a side on the boundary this is its own half-edge
  uint32_t tag; // flags, and above them its node, or in a long chain its chain node
} Side;

// A child is a node, or LEAF and a half-edge. A parent is a node, or ROOT and a face.
#define LEAF 0x80000000U
#define ROOT 0x80000000U

typedef struct {
  Length length;
  Index parent, child[2];
  Index chain[3]; // the first sides; or NONE, and then the vertex where the paths meet
  Index bridges;
  uint32_t rank; // 0 in a released slot
} Node;

typedef struct {
  Index side, parent; // a root edge's parent is its face
} Leaf;

// A node of a chain's tree.
typedef struct {
  Length own, total;
  Index side, parent, child[2]; // the root's parent is ROOT and the dual node
  Index count, height;
} ChainNode;

typedef struct {
  Index root;          // NONE in a released slot
  Index edge;          // the root edge
  uint64_t changed_in; // the last commit that made it, or that changed both its region and a polygon
} Face;

// Two nodes have exchanged their deltoids; or with NONE, the node's has changed shape, or gone.
typedef struct {
  Index node, exchanged_with;
} NodeChange;

// A list this long is cut short.
#define MOST_NODE_CHANGES (1 << 17)

typedef struct Seams Seams;

typedef struct {
  // Whom work is charged to. A query has a view with its own, from triangulation_view.
  const Host *host;
  Counters *counters;
  PlanarMap *map;
  Surface surface;
  const Seams *seams; // on a sphere
  POOL(Side) sides;
  POOL(Node) nodes;
  POOL(ChainNode) chain_nodes;
  POOL(Face) faces;
  ARRAY(Leaf) leaves;             // by half-edge
  ARRAY(NodeChange) node_changes; // of the last commit, in order, unless that was a build
  Index bridges;
  uint64_t commit; // the number of the one in progress, or else of the last
  Status failure;  // latched by a rotation; from then on only the tree's shape is kept
} Triangulation;

// The same arrays, to be read only, with another's host and counters. It holds until the next change.
static inline Triangulation triangulation_view(const Triangulation *tri, const Host *host,
                                               Counters *counters) {
  Triangulation view = *tri;
  view.host = host;
  view.counters = counters;
  return view;
}

static inline Side *side_at(const Triangulation *tri, Index side) { return &tri->sides.at[side]; }

static inline Node *node_at(const Triangulation *tri, Index node) { return &tri->nodes.at[node]; }

static inline Point side_from(const Triangulation *tri, Index side) { return side_at(tri, side)->from; }

static inline Point side_to(const Triangulation *tri, Index side) {
  return side_from(tri, side_at(tri, side)->next);
}

static inline Point side_direction(const Triangulation *tri, Index side) {
  return point_minus(side_to(tri, side), side_from(tri, side));
}

// Positive if the point is on the deltoid's side of the side's line.
static inline Wide side_orient(const Triangulation *tri, Index side, Point point) {
  return orient(side_from(tri, side), side_to(tri, side), point);
}

static inline bool side_is_frame(const Triangulation *tri, Index side) {
  return (side_at(tri, side)->tag & SIDE_WALL) && map_is_frame(side_at(tri, side)->corner);
}

static inline Index side_of(const Triangulation *tri, Index h) { return tri->leaves.at[h].side; }

// A deltoid's sides are mostly neighbours in memory. Asking for them together overlaps the waits.
static ALWAYS_INLINE void deltoid_prefetch(const Triangulation *tri, Index side) {
  uintptr_t address = (uintptr_t)side_at(tri, side);
  prefetch((const void *)(address + 64));  // NOLINT(performance-no-int-to-ptr): may be past the end
  prefetch((const void *)(address - 64));  // NOLINT(performance-no-int-to-ptr)
  prefetch((const void *)(address - 128)); // NOLINT(performance-no-int-to-ptr)
}

// The node whose deltoid the side bounds. O(log n) in a long chain.
static inline Index side_node(const Triangulation *tri, Index side) {
  uint32_t tag = side_at(tri, side)->tag;
  Index owner = tag >> SIDE_FLAG_BITS;
  if (!(tag & SIDE_LONG))
    return owner;
  while (!(owner & ROOT))
    owner = tri->chain_nodes.at[owner].parent;
  return owner ^ ROOT;
}

// The sides that leave a corner, clockwise: this one, then side_fan_next until one is on the boundary.
static inline Index side_fan_first(const Triangulation *tri, Index corner) {
  return side_at(tri, side_of(tri, map_prev(tri->map, corner)))->next;
}

static inline Index side_fan_next(const Triangulation *tri, Index side) {
  const Side *s = side_at(tri, side);
  return s->tag & SIDE_BOUNDARY ? NONE : side_at(tri, s->twin)->next;
}

static inline bool node_is_empty(const Node *node) { return node->chain[0] == NONE; }

static inline Index *parent_of(const Triangulation *tri, Index child) {
  return child & LEAF ? &tri->leaves.at[child ^ LEAF].parent : &node_at(tri, child)->parent;
}

static inline Length child_length(const Triangulation *tri, Index child) {
  if (!(child & LEAF))
    return node_at(tri, child)->length;
  Index side = side_of(tri, child ^ LEAF);
  return length_between(side_from(tri, side), side_to(tri, side));
}

static inline bool side_is_seam(const Side *side) { return (side->tag & SIDE_SEAM) == SIDE_SEAM; }

// The flags of a wall's side.
static inline uint32_t wall_flags(const Triangulation *tri, Index h) {
  return is_sphere(tri->surface) && surface_is_seam(tri->surface, map_from(tri->map, h), map_to(tri->map, h))
             ? SIDE_SEAM
             : SIDE_WALL;
}

static inline Index child_bridges(const Triangulation *tri, Index child) {
  return child & LEAF ? (side_at(tri, side_of(tri, child ^ LEAF))->tag & SIDE_BRIDGE) != 0
                      : node_at(tri, child)->bridges;
}

static inline uint32_t child_rank(const Triangulation *tri, Index child) {
  return child & LEAF ? 0 : node_at(tri, child)->rank;
}

// The face that a node or a LEAF is in. O(log n).
static inline Index face_above(const Triangulation *tri, Index child) {
  Index above = *parent_of(tri, child);
  while (!(above & ROOT))
    above = node_at(tri, above)->parent;
  return above ^ ROOT;
}

static inline Index face_of(const Triangulation *tri, Index h) { return face_above(tri, LEAF | h); }

static inline Index side_face(const Triangulation *tri, Index side) {
  return face_above(tri, side_node(tri, side));
}

// Or a seam, past which it may have.
static inline bool face_has_islands(const Triangulation *tri, Index face) {
  const Face *own = &tri->faces.at[face];
  return node_at(tri, own->root)->bridges > 0 ||
         (is_sphere(tri->surface) && side_is_seam(side_at(tri, side_of(tri, own->edge))));
}

void triangulation_free(Triangulation *tri);
// `map` is the copy of its own. The caller sets `counters` and `seams`.
void triangulation_copy(Triangulation *copy, const Triangulation *tri, PlanarMap *map, Copier *copier);
size_t triangulation_bytes(const Triangulation *tri);
// That of the highest dual tree. O(n).
Index triangulation_height(const Triangulation *tri);

#endif
