// A box tree, from a walk round each free face.
#include "core/reader/free_faces.h"

#include "core/geometry/proximity.h"

void free_faces_clear(const Host *host, FreeFaces *faces) {
  ARRAY_FREE(host, &faces->boxes);
  POOL_FREE(host, &faces->forest.nodes);
  ARRAY_FREE(host, &faces->found);
  *faces = (FreeFaces){0};
}

static Box free_face_box(const void *faces, Index face) { return ((const FreeFaces *)faces)->boxes.at[face]; }

static Status add_free_face(FreeFaces *faces, Reader *reader, Index face) {
  const Triangulation *tri = &reader->tri;
  Index first = tri->faces.at[face].edge, h = first;
  Box box = BOX_EMPTY;
  do {
    box = box_union(box, box_at(map_from(tri->map, h)));
    TRY(host_poll_at(&reader->host, reader->counters->scanned++));
  } while ((h = map_next(tri->map, h)) != first);
  faces->boxes.at[face] = box;
  return ARRAY_PUSH(&reader->host, &faces->found, face);
}

static Status build_free_faces(FreeFaces *faces, Reader *reader) {
  const Triangulation *tri = &reader->tri;
  TRY(ARRAY_ZERO_UP_TO(&reader->host, &faces->boxes, tri->faces.count));
  POOL_FREE(&reader->host, &faces->forest.nodes);
  faces->found.count = 0;
  for (Index face = 0; face < tri->faces.count; face++) {
    bool is_free = tri->faces.at[face].root != NONE;
    if (is_free)
      TRY(reader_face_is_free(reader, face, &is_free));
    if (is_free)
      TRY(add_free_face(faces, reader, face));
    TRY(host_poll_at(&reader->host, face));
  }
  faces->forest.item_box = free_face_box;
  faces->forest.context = faces;
  TRY(box_tree_build(&reader->host, &faces->forest, faces->found.at, faces->found.count, &faces->root));
  faces->is_built = true;
  return STATUS_OK;
}

Status free_faces_open(FreeFaces *faces, Reader *reader) {
  if (faces->version != reader->version)
    free_faces_clear(&reader->host, faces);
  faces->version = reader->version;
  bool is_due = !faces->is_built && faces->missed > reader->tri.map->edges.live;
  return is_due ? build_free_faces(faces, reader) : STATUS_OK;
}

static Status find_faces_below(FreeFaces *faces, Reader *reader, Index tree, Point point, double distance) {
  const BoxNode *node = &faces->forest.nodes.at[tree];
  reader->counters->steps += node->count;
  for (Index i = 0; i < node->count; i++) {
    Index child = node->child[i];
    Box box = node->level > 0 ? faces->forest.nodes.at[child].box : faces->boxes.at[child];
    if (surface_box_distance(reader->tri.surface, box, point) <= distance)
      TRY(node->level > 0 ? find_faces_below(faces, reader, child, point, distance)
                          : ARRAY_PUSH(&reader->host, &faces->found, child));
  }
  return STATUS_OK;
}

Status free_faces_find(FreeFaces *faces, Reader *reader, Point point, double distance) {
  ASSERT(faces->is_built && faces->version == reader->version);
  faces->found.count = 0;
  return faces->root == NONE ? STATUS_OK
                             : find_faces_below(faces, reader, faces->root, point, distance * LENGTH_TIE);
}
