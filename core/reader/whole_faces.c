// Union and find, over the few faces that touch a seam.
#include "core/reader/whole_faces.h"

static Index root_face(const WholeFaces *faces, Index face) {
  Index *parent = faces->parent.at;
  while (parent[face] != face) {
    parent[face] = parent[parent[face]];
    face = parent[face];
  }
  return face;
}

Status whole_faces_update(WholeFaces *faces, const Triangulation *tri, uint64_t version) {
  if (faces->version == version)
    return STATUS_OK;
  for (; faces->joined.count > 0; faces->joined.count--)
    faces->parent.at[faces->joined.at[faces->joined.count - 1]] = faces->joined.at[faces->joined.count - 1];
  TRY(ARRAY_RESERVE(tri->host, &faces->joined, tri->seams->stretches.count));
  TRY(ARRAY_RESERVE(tri->host, &faces->parent,
                    tri->faces.count - (Index)lesser(tri->faces.count, faces->parent.count)));
  for (; faces->parent.count < tri->faces.count; faces->parent.count++)
    faces->parent.at[faces->parent.count] = faces->parent.count;
  for (Index i = 0; i < tri->seams->stretches.count; i++) {
    const SeamStretch *stretch = stretch_at(tri, i);
    if (!stretch->is_portal || stretch->twin < i)
      continue;
    Index a = root_face(faces, face_of(tri, stretch->edge)),
          b = root_face(faces, face_of(tri, stretch_beyond(tri, i)));
    if (a != b)
      faces->parent.at[faces->joined.at[faces->joined.count++] = a > b ? a : b] = a < b ? a : b;
  }
  for (Index i = 0; i < faces->joined.count; i++)
    faces->parent.at[faces->joined.at[i]] = root_face(faces, faces->joined.at[i]);
  tri->counters->steps += tri->seams->stretches.count;
  faces->version = version;
  return STATUS_OK;
}
