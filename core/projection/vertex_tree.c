// Repeats are left out, since thousands of rows may end at one vertex.
#include "core/projection/vertex_tree.h"

#include "core/noding/segments.h"

static Box listed_vertex_box(const void *tree, Index vertex) {
  return box_at(((const VertexTree *)tree)->vertices.at[vertex]);
}

static uint32_t hash_listed_vertex(const void *tree, Index vertex) {
  return hash_point(((const VertexTree *)tree)->vertices.at[vertex]);
}

static Status list_vertex(const Host *host, VertexTree *tree, IndexSet *listed, Point vertex) {
  SetProbe probe = index_set_probe(listed, hash_point(vertex));
  for (Index held; (held = probe_next(&probe)) != NONE;)
    if (point_equal(tree->vertices.at[held], vertex))
      return STATUS_OK;
  TRY(index_set_reserve(host, listed, 1, hash_listed_vertex, tree));
  index_set_add(listed, tree->vertices.count, hash_point(vertex));
  return ARRAY_PUSH(host, &tree->vertices, vertex);
}

static Status list_and_pack(VertexTree *tree, const DrawnRows *drawn, IndexSet *listed, IndexArray *items) {
  for (Index row = 0; row < drawn->rows.count; row++) {
    const PointArray *points = &drawn->rows.at[row].shape.points;
    for (Index i = 0; i < points->count; i++)
      TRY(list_vertex(drawn->host, tree, listed,
                      (Point){longitude_eastward(points->at[i].x), points->at[i].y}));
  }
  for (Index vertex = 0; vertex < tree->vertices.count; vertex++)
    TRY(ARRAY_PUSH(drawn->host, items, vertex));
  return box_tree_build(drawn->host, &tree->forest, items->at, items->count, &tree->root);
}

Status vertex_tree_build(VertexTree *tree, const DrawnRows *drawn) {
  IndexSet listed = {0};
  IndexArray items = {0};
  tree->forest = (BoxForest){.item_box = listed_vertex_box, .context = tree};
  Status status = list_and_pack(tree, drawn, &listed, &items);
  tree->is_built = status == STATUS_OK;
  index_set_free(drawn->host, &listed);
  ARRAY_FREE(drawn->host, &items);
  return status;
}

void vertex_tree_free(const Host *host, VertexTree *tree) {
  ARRAY_FREE(host, &tree->vertices);
  POOL_FREE(host, &tree->forest.nodes);
  tree->is_built = false;
}
