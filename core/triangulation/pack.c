// Sides are copied deltoid by deltoid, in the order of the dual trees.
#include "core/triangulation/pack.h"

#include <string.h>

static void copy_side(Packer *packer, const Triangulation *tri, Index side) {
  packer->packed[packer->copied] = *side_at(tri, side);
  packer->moved_to[side] = packer->copied++;
}

static Status begin_packing(Packer *packer, const Triangulation *tri) {
  packer->capacity = tri->sides.live + tri->sides.live / 256 + 16; // so that the first edits need not move it
  packer->packed = host_allocate(tri->host, packer->capacity, sizeof(Side));
  packer->moved_to = host_allocate(tri->host, tri->sides.count, sizeof(Index));
  if (!packer->packed || !packer->moved_to) {
    packer_free(tri->host, packer);
    return STATUS_NO_MEMORY;
  }
  memset(packer->moved_to, 0xFF, tri->sides.count * sizeof(Index));
  for (Index h = 1; map_is_frame(h); h += 2)
    copy_side(packer, tri, side_of(tri, h));
  return STATUS_OK;
}

static void copy_next_deltoid(Packer *packer, const Triangulation *tri) {
  while (packer->pending_count == 0) {
    packer->pending[0] = tri->faces.at[packer->face++].root;
    packer->pending_count = packer->pending[0] != NONE;
  }
  const Node *node = node_at(tri, packer->pending[--packer->pending_count]);
  if (!node_is_empty(node)) {
    Index side = node->chain[2];
    do
      copy_side(packer, tri, side);
    while ((side = side_at(tri, side)->next) != node->chain[2]);
  }
  for (int i = 2; i-- > 0;)
    if (!(node->child[i] & LEAF))
      packer->pending[packer->pending_count++] = node->child[i];
}

static void link_next_side(Packer *packer) {
  Side *side = &packer->packed[packer->linked++];
  side->next = side->next == NONE ? NONE : packer->moved_to[side->next];
  side->twin = packer->moved_to[side->twin];
}

Status packer_advance(Packer *packer, const Triangulation *tri, Index most) {
  if (!packer->packed)
    TRY(begin_packing(packer, tri));
  uint64_t goal = (uint64_t)packer->copied + packer->linked + most;
  for (Index turn = 0; !packer_is_ready(packer, tri) && packer->copied + packer->linked < goal; turn++) {
    if (packer->copied < tri->sides.live)
      copy_next_deltoid(packer, tri);
    else
      link_next_side(packer);
    TRY(host_poll_at(tri->host, turn));
  }
  return STATUS_OK;
}

void packer_adopt(Packer *packer, Triangulation *tri) {
  ASSERT(packer_is_ready(packer, tri));
  for (Index i = 0; i < packer->copied; i++) {
    const Side *side = &packer->packed[i];
    if (side->tag & SIDE_BOUNDARY)
      tri->leaves.at[side->corner].side = i;
    if (side->tag & SIDE_LONG)
      tri->chain_nodes.at[side->tag >> SIDE_FLAG_BITS].side = i;
  }
  for (Index node = 0; node < tri->nodes.count; node++) {
    Node *n = node_at(tri, node);
    for (int i = 0; i < 3 && n->rank > 0 && !node_is_empty(n); i++)
      n->chain[i] = packer->moved_to[n->chain[i]];
  }
  Side *old = tri->sides.at;
  tri->sides.at = packer->packed;
  tri->sides.count = packer->copied;
  tri->sides.capacity = packer->capacity;
  tri->sides.spare = 0;
  packer->packed = old;
  packer_free(tri->host, packer);
}

void packer_free(const Host *host, Packer *packer) {
  host_release(host, packer->packed);
  host_release(host, packer->moved_to);
  *packer = (Packer){0};
}
