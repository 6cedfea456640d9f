// Rays that go on through every wall.
#include "core/ray/trace.h"

#include "core/ray/departure.h"

// Notes the contact, and takes the ray on to the next. A wall that it runs along has none at a seam.
static Status pass_contact(Reader *reader, Ray *ray, double distance, Touch *touch, ContactArray *contacts) {
  const Triangulation *tri = &reader->tri;
  const Subdivision *subdivision = reader->subdivision;
  WallMet met = wall_met(reader, ray, *touch);
  Contact contact = {touch_point(tri, ray, *touch), reader_units(reader, distance),
                     met.at_vertex ? subdivision_vertex_id(subdivision, met.h)
                                   : subdivision_wall_id(subdivision, met.h),
                     -1};
  Index h;
  *touch = pass_wall(tri, ray, *touch, &h);
  if (!map_is_wall(tri->map, h) ||
      !same_direction(map_direction(tri->map, h), ray_line(tri, ray, map_from(tri->map, h)).direction))
    TRY(reader_face_number(reader, face_of(tri, h), &contact.face));
  else if (seams_continuation(tri, &subdivision->rows, h ^ 1) != NONE)
    return STATUS_OK;
  TRY(ARRAY_PUSH(&reader->host, contacts, contact));
  return host_poll_at(&reader->host, contacts->count);
}

// The end of a wall that the ray first runs along may be a hair off its line, which then starts anew there.
// Returns whether it did.
static bool restart_if_off_line(const Triangulation *tri, Ray *ray, Point end, double distance) {
  Line line = ray_line(tri, ray, end);
  if (line_side(&line, end) == 0)
    return false;
  if (is_sphere(tri->surface)) {
    ray->direction = direction_past_corners(tri->surface, end, direction_shortened(line.direction));
    ray->max = fmin(ray->max, FULL_TURN * (double)tri->surface.half_side - 2 * SEAM_MARGIN);
  }
  *ray = (Ray){end, ray->direction, ray->max - distance, false};
  return true;
}

Status ray_trace(Reader *reader, Point origin, Point direction, double max, ContactArray *contacts) {
  const Place *place;
  Departure departure;
  contacts->count = 0;
  TRY(reader_place(reader, origin, &place));
  Ray ray = make_ray(reader, place, direction, max);
  if (place->kind != PLACE_FACE)
    TRY(depart(reader, place, &ray, false, &departure));
  Touch touch = place->kind == PLACE_FACE ? leave_point(&reader->tri, place, &ray)
                                          : leave_wall(reader, place, &ray, departure);
  for (double distance, before = 0; follow_to_wall(reader, place, &ray, &touch, &distance);) {
    double travelled = before + distance;
    if (touch.at_vertex &&
        restart_if_off_line(&reader->tri, &ray, side_from(&reader->tri, touch.side), distance))
      before = travelled;
    TRY(pass_contact(reader, &ray, travelled, &touch, contacts));
  }
  return STATUS_OK;
}
