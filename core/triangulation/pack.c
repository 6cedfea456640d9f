// Lays out the sides deltoid by deltoid, in the order of the dual trees.
#include "core/triangulation/triangulation.h"

typedef struct {
  Triangulation *tri;
  Side *packed;
  Index *moved_to;
  Index count;
} Packer;

static void move_side(Packer *packer, Index side) {
  packer->packed[packer->count] = *side_at(packer->tri, side);
  packer->moved_to[side] = packer->count++;
}

static Status move_subtree(Packer *packer, Index node) {
  const Node *n = node_at(packer->tri, node);
  if (!node_is_empty(n)) {
    Index side = n->chain[2];
    do
      move_side(packer, side);
    while ((side = side_at(packer->tri, side)->next) != n->chain[2]);
  }
  for (int i = 0; i < 2; i++)
    if (!(n->child[i] & LEAF))
      TRY(move_subtree(packer, n->child[i]));
  return host_poll_at(packer->tri->host, node);
}

static Status copy_sides(Packer *packer) {
  Triangulation *tri = packer->tri;
  for (Index h = 1; map_is_frame(h); h += 2)
    move_side(packer, side_of(tri, h));
  for (Index face = 0; face < tri->faces.count; face++)
    if (tri->faces.at[face].root != NONE)
      TRY(move_subtree(packer, tri->faces.at[face].root));
  for (Index i = 0; i < packer->count; i++) {
    Side *side = &packer->packed[i];
    side->next = side->next == NONE ? NONE : packer->moved_to[side->next];
    side->twin = packer->moved_to[side->twin];
    TRY(host_poll_at(tri->host, i));
  }
  return STATUS_OK;
}

static void adopt_sides(Packer *packer, Index capacity) {
  Triangulation *tri = packer->tri;
  for (Index i = 0; i < packer->count; i++) {
    const Side *side = &packer->packed[i];
    if (side->tag & SIDE_BOUNDARY)
      tri->leaves.at[side->corner].side = i;
    if (side->tag & SIDE_LONG)
      tri->links.at[side->tag >> SIDE_FLAG_BITS].side = i;
  }
  for (Index node = 0; node < tri->nodes.count; node++) {
    Node *n = node_at(tri, node);
    for (int i = 0; i < 3 && n->rank > 0 && !node_is_empty(n); i++)
      n->chain[i] = packer->moved_to[n->chain[i]];
  }
  Side *old = tri->sides.at;
  tri->sides.at = packer->packed;
  tri->sides.count = packer->count;
  tri->sides.capacity = capacity;
  tri->sides.spare = 0;
  packer->packed = old;
}

Status triangulation_pack(Triangulation *tri) {
  Index capacity = tri->sides.live + tri->sides.live / 256 + 16; // so that the first edits need not move it
  Packer packer = {tri, host_allocate(tri->host, capacity, sizeof(Side)),
                   host_allocate(tri->host, tri->sides.count, sizeof(Index)), 0};
  Status status = packer.packed && packer.moved_to ? copy_sides(&packer) : STATUS_NO_MEMORY;
  if (status == STATUS_OK)
    adopt_sides(&packer, capacity);
  host_release(tri->host, packer.packed);
  host_release(tri->host, packer.moved_to);
  return status;
}
