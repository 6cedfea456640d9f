// From places to ends.
#include "core/path/ends.h"

static Status add_if_free(Scene *scene, End end, EndArray *ends) {
  bool is_free;
  TRY(scene_face_is_free(scene, end.face, &is_free));
  return is_free ? ARRAY_PUSH(&scene->host, ends, end) : STATUS_OK;
}

Status ends_of_place(Scene *scene, const Place *place, EndArray *ends) {
  const Triangulation *tri = &scene->tri;
  Point point = place->point;
  ends->count = 0;
  if (place->kind == PLACE_VERTEX) {
    MAP_AROUND (h, tri->map, place->edge)
      if (map_is_wall(tri->map, h))
        TRY(add_if_free(scene, (End){point, END_CORNER, h, face_of(tri, h)}, ends));
    return STATUS_OK;
  }
  End own = {point, place->on_side ? END_ON_SIDE : END_INSIDE, place->side, place->face};
  if (place->kind == PLACE_FACE)
    return add_if_free(scene, own, ends);
  Index behind = place->edge ^ 1;
  own.face = face_of(tri, place->edge);
  TRY(add_if_free(scene, own, ends));
  if (place->on_side && place->side == side_of(tri, place->edge))
    return add_if_free(scene, (End){point, END_ON_SIDE, side_of(tri, behind), face_of(tri, behind)}, ends);
  return add_if_free(scene, (End){point, END_FLAP, behind, face_of(tri, behind)}, ends);
}

static bool wall_holds(const PlanarMap *map, const Place *on_wall, const Place *other) {
  if (on_wall->kind != PLACE_EDGE || other->kind == PLACE_FACE)
    return false;
  if (other->kind == PLACE_EDGE)
    return other->edge / 2 == on_wall->edge / 2;
  return point_equal(other->point, map_from(map, on_wall->edge)) ||
         point_equal(other->point, map_to(map, on_wall->edge));
}

bool places_share_wall(const PlanarMap *map, const Place *a, const Place *b) {
  return point_equal(a->point, b->point) || wall_holds(map, a, b) || wall_holds(map, b, a);
}
