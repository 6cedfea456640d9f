// A face's boundary that comes to a seam goes through each portal, and along each stretch that is none.
#include "core/listing/next_wall.h"

static Index next_wall_in_chart(const Triangulation *tri, Index h) {
  return map_wall_corner(tri->map, map_next(tri->map, h));
}

Index next_inner_wall(const Triangulation *tri, Index h) {
  Index next = next_wall_in_chart(tri, h);
  if (is_inner_wall(tri, next))
    return next;
  for (Index stretch = seams_find(tri, map_to(tri->map, h));;) {
    const SeamStretch *passed = stretch_at(tri, stretch);
    if (passed->is_portal)
      passed = stretch_at(tri, passed->twin);
    stretch = passed->next;
    next = next_wall_in_chart(tri, passed->edge);
    if (stretch_at(tri, stretch)->edge != passed->edge && is_inner_wall(tri, next))
      return next;
  }
}
