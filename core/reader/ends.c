// A place on a wall has an end on each side, and one at a vertex an end in each corner.
#include "core/reader/ends.h"

static Status add_if_free(Reader *reader, End end, EndArray *ends) {
  bool is_free;
  TRY(reader_face_is_free(reader, end.face, &is_free));
  TRY(reader_whole_face(reader, end.face, &end.face));
  return is_free ? ARRAY_PUSH(&reader->host, ends, end) : STATUS_OK;
}

Status ends_of_place(Reader *reader, const Place *place, EndArray *ends) {
  const Triangulation *tri = &reader->tri;
  Point point = place->point;
  ends->count = 0;
  if (place->kind == PLACE_VERTEX) {
    MAP_AROUND (h, tri->map, place->edge)
      if (map_is_wall(tri->map, h))
        TRY(add_if_free(reader, (End){point, END_CORNER, h, face_of(tri, h)}, ends));
    return STATUS_OK;
  }
  End own = {point, place->on_side ? END_ON_SIDE : END_INSIDE, place->side, place->face};
  if (place->kind == PLACE_FACE)
    return add_if_free(reader, own, ends);
  Index behind = place->edge ^ 1;
  own.face = face_of(tri, place->edge);
  TRY(add_if_free(reader, own, ends));
  if (place->on_side && place->side == side_of(tri, place->edge))
    return add_if_free(reader, (End){point, END_ON_SIDE, side_of(tri, behind), face_of(tri, behind)}, ends);
  return add_if_free(reader, (End){point, END_FLAP, behind, face_of(tri, behind)}, ends);
}
