// The parts of a shape.
#include "core/geometry/shape.h"

bool part_reader_advance(PartReader *reader) {
  const Shape *shape = reader->shape;
  while (shape && reader->end_run < shape->runs.count) {
    reader->run = reader->end_run++;
    reader->step = 0;
    reader->is_polygon = shape->runs.at[reader->run].kind != RUN_LINE;
    while (reader->is_polygon && reader->end_run < shape->runs.count &&
           shape->runs.at[reader->end_run].kind == RUN_HOLE)
      reader->end_run++;
    PartReader ahead = *reader;
    Point a, b;
    if (part_reader_segment(&ahead, &a, &b))
      return true;
  }
  return false;
}

bool shape_is_too_large(const Shape *shape) {
  if (!shape || shape->points.count <= LIMIT_EDGES)
    return false;
  Index count = 0;
  for (PartReader reader = {.shape = shape}; part_reader_advance(&reader);)
    for (Point a, b; part_reader_segment(&reader, &a, &b);)
      if (++count > LIMIT_EDGES)
        return true;
  return false;
}
