// What concerns the triangulation as a whole.
#include "core/triangulation/triangulation.h"

void triangulation_free(Triangulation *tri) {
  POOL_FREE(tri->host, &tri->sides);
  POOL_FREE(tri->host, &tri->nodes);
  POOL_FREE(tri->host, &tri->chain_nodes);
  POOL_FREE(tri->host, &tri->faces);
  ARRAY_FREE(tri->host, &tri->leaves);
  ARRAY_FREE(tri->host, &tri->node_changes);
}

void triangulation_copy(Triangulation *copy, const Triangulation *tri, PlanarMap *map, Copier *copier) {
  *copy = triangulation_view(tri, map->host, NULL);
  copy->map = map;
  COPY_ARRAY(copier, &copy->sides);
  COPY_ARRAY(copier, &copy->nodes);
  COPY_ARRAY(copier, &copy->chain_nodes);
  COPY_ARRAY(copier, &copy->faces);
  COPY_ARRAY(copier, &copy->leaves);
  COPY_ARRAY(copier, &copy->node_changes);
}

size_t triangulation_bytes(const Triangulation *tri) {
  return ARRAY_BYTES(&tri->sides) + ARRAY_BYTES(&tri->nodes) + ARRAY_BYTES(&tri->chain_nodes) +
         ARRAY_BYTES(&tri->faces) + ARRAY_BYTES(&tri->leaves) + ARRAY_BYTES(&tri->node_changes);
}

static Index tree_height(const Triangulation *tri, Index child) {
  if (child & LEAF)
    return 0;
  const Node *node = node_at(tri, child);
  return 1 + (Index)greater(tree_height(tri, node->child[0]), tree_height(tri, node->child[1]));
}

Index triangulation_height(const Triangulation *tri) {
  Index height = 0;
  for (Index face = 0; face < tri->faces.count; face++)
    if (tri->faces.at[face].root != NONE)
      height = (Index)greater(height, tree_height(tri, tri->faces.at[face].root));
  return height;
}
