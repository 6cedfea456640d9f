// The rules by which a ray sets out from a wall or a vertex.
#ifndef GEODESIC_DEPARTURE_H
#define GEODESIC_DEPARTURE_H

#include "core/ray/course.h"

typedef struct {
  Index corner;  // on whose left the ray sets out; NONE from within a face
  bool is_along; // it runs along that half-edge, to its end
} Departure;

// With `needs_room`, the ray runs only along a wall that has a free side.
Status depart(Reader *reader, const Place *place, const Ray *ray, bool needs_room, Departure *departure);
Touch leave_wall(const Reader *reader, const Place *place, Ray *ray, Departure departure);

#endif
