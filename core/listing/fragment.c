// Where a fragment ends.
#include "core/listing/fragment.h"

// A place along a wall. The denominator is positive.
typedef struct {
  Wide numerator, denominator;
} PlaceOnWall;

static PlaceOnWall place_of_cut_end(const Bsp *bsp, const Fragment *fragment, int end) {
  ASSERT(fragment->bound[end] != NONE);
  const BspWall *bound = &bsp->walls[fragment->bound[end]];
  Wide at_from = orient(bound->from, bound->to, fragment->from),
       at_to = orient(bound->from, bound->to, fragment->to);
  return (PlaceOnWall){wide_abs(at_from), wide_abs(at_from - at_to)};
}

Point fragment_end(const Bsp *bsp, const Fragment *fragment, int end) {
  if (fragment->bound[end] == NONE)
    return end ? fragment->to : fragment->from;
  PlaceOnWall place = place_of_cut_end(bsp, fragment, end);
  return point_along(fragment->from, point_minus(fragment->to, fragment->from), place.numerator,
                     place.denominator);
}

int fragment_end_side(const Bsp *bsp, const Fragment *fragment, int end, Wide at_from, Wide at_to) {
  PlaceOnWall place = place_of_cut_end(bsp, fragment, end);
  return products_compare(at_from, place.denominator, at_from - at_to, place.numerator);
}

Status fragment_record_cut(Bsp *bsp, const Fragment *fragment, int64_t parent, int side) {
  Cut cut = {parent, side, bsp->walls[fragment->wall].id, fragment_end(bsp, fragment, 0),
             fragment_end(bsp, fragment, 1)};
  return ARRAY_PUSH(bsp->host, bsp->cuts, cut);
}
