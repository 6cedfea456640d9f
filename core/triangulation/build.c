// The bulk build. A plain triangulation is already a geodesic one, only with an unbalanced dual tree. The
// method of Day, Stout and Warren balances any tree in fewer than 2 n rotations.
#include "core/triangulation/dual.h"
#include "core/triangulation/plain.h"

static Index node_for_triangle(Triangulation *tri, Index top) {
  Index node = POOL_TAKE(&tri->nodes, parent), first = side_at(tri, top)->next,
        second = side_at(tri, first)->next;
  *node_at(tri, node) = (Node){.length = length_between(side_from(tri, top), side_from(tri, first)),
                               .chain = {first, second, top},
                               .rank = 1};
  for (int i = 0; i < 3; i++) {
    Side *side = side_at(tri, node_at(tri, node)->chain[i]);
    side->tag = (side->tag & SIDE_BOUNDARY) | SIDE_APEX | SIDE_TRIANGLE | node << SIDE_FLAG_BITS;
  }
  return node;
}

// Grows the dual tree of the triangles behind a root edge, depth first.
static Status grow_tree(Triangulation *tri, Index face, IndexArray *stack) {
  Index root = node_for_triangle(tri, side_of(tri, tri->faces.at[face].edge));
  dual_attach(tri, ROOT | face, 0, root);
  TRY(ARRAY_PUSH(tri->host, stack, root));
  while (stack->count > 0) {
    Index node = stack->at[--stack->count];
    TRY(host_poll_at(tri->host, node));
    for (int i = 0; i < 2; i++) {
      const Side *side = side_at(tri, node_at(tri, node)->chain[i]);
      Index child = side->tag & SIDE_BOUNDARY ? LEAF | side->corner : node_for_triangle(tri, side->twin);
      dual_attach(tri, node, i, child);
      if (!(child & LEAF))
        TRY(ARRAY_PUSH(tri->host, stack, child));
    }
  }
  return STATUS_OK;
}

static Status rotate(Triangulation *tri, Index node) {
  dual_rotate(tri, node);
  TRY(tri->failure);
  return host_poll_at(tri->host, tri->counters->rotations);
}

// Lifts every second node of the right spine, `count` times.
static Status compress(Triangulation *tri, Index face, Index count) {
  for (Index node = tri->faces.at[face].root; count-- > 0;) {
    Index lifted = node_at(tri, node)->child[1];
    TRY(rotate(tri, lifted));
    node = node_at(tri, lifted)->child[1];
  }
  return STATUS_OK;
}

static Status balance(Triangulation *tri, Index face, Index size) {
  for (Index node = tri->faces.at[face].root; !(node & LEAF);) {
    Index left = node_at(tri, node)->child[0];
    if (!(left & LEAF))
      TRY(rotate(tri, left));
    node = left & LEAF ? node_at(tri, node)->child[1] : left;
  }
  Index perfect = 1;
  while (2 * perfect + 1 <= size)
    perfect = 2 * perfect + 1;
  TRY(compress(tri, face, size - perfect));
  while ((perfect /= 2) > 0)
    TRY(compress(tri, face, perfect));
  return STATUS_OK;
}

// In a complete tree the distance to the nearest leaf is a red-black rank.
static Status rank_and_count(Triangulation *tri, Index node) {
  Node *n = node_at(tri, node);
  for (int i = 0; i < 2; i++)
    if (!(n->child[i] & LEAF))
      TRY(rank_and_count(tri, n->child[i]));
  n->rank = 1 + (uint32_t)lesser(child_rank(tri, n->child[0]), child_rank(tri, n->child[1]));
  n->bridges = child_bridges(tri, n->child[0]) + child_bridges(tri, n->child[1]);
  Deltoid deltoid = deltoid_load(tri, node, 0);
  deltoid_store(tri, node, &deltoid, 0);
  return host_poll_at(tri->host, node);
}

static Status build_faces(Triangulation *tri, IndexArray *stack) {
  TRY(POOL_RESERVE(tri->host, &tri->nodes, tri->sides.live / 3 + 2));
  for (Index h = 0; h < tri->leaves.count; h++)
    tri->leaves.at[h].parent = NONE;
  for (Index h = 0; h < tri->leaves.count; h++) {
    if (map_is_outside(h) || tri->leaves.at[h].parent != NONE)
      continue;
    TRY(POOL_RESERVE(tri->host, &tri->faces, 1));
    Index face = POOL_TAKE(&tri->faces, edge), nodes_before = tri->nodes.live;
    tri->faces.at[face] = (Face){.edge = h};
    tri->leaves.at[h].parent = ROOT | face;
    TRY(grow_tree(tri, face, stack));
    TRY(balance(tri, face, tri->nodes.live - nodes_before));
    TRY(rank_and_count(tri, tri->faces.at[face].root));
  }
  return STATUS_OK;
}

Status triangulation_build(Triangulation *tri, PlanarMap *map, Counters *counters) {
  Counters own = {0}; // the caller's rotations count edits alone
  *tri = (Triangulation){.host = map->host, .map = map, .counters = &own};
  IndexArray stack = {0};
  Status status = plain_sweep(tri);
  if (status == STATUS_OK)
    status = plain_connect(tri);
  if (status == STATUS_OK)
    status = build_faces(tri, &stack);
  ARRAY_FREE(tri->host, &stack);
  tri->counters = counters;
  return status == STATUS_OK ? triangulation_pack(tri) : status;
}

void triangulation_free(Triangulation *tri) {
  POOL_FREE(tri->host, &tri->sides);
  POOL_FREE(tri->host, &tri->nodes);
  POOL_FREE(tri->host, &tri->links);
  POOL_FREE(tri->host, &tri->faces);
  ARRAY_FREE(tri->host, &tri->leaves);
}

size_t triangulation_bytes(const Triangulation *tri) {
  return ARRAY_BYTES(&tri->sides) + ARRAY_BYTES(&tri->nodes) + ARRAY_BYTES(&tri->links) +
         ARRAY_BYTES(&tri->faces) + ARRAY_BYTES(&tri->leaves);
}
