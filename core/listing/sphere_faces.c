// A whole face's area is the sum of its parts', each of which lies in one chart. Its rings come from
// following its walls across the seams.
#include "core/listing/sphere_faces.h"

#include "core/base/sort.h"
#include "core/listing/next_wall.h"
#include "core/listing/trail.h"

typedef struct {
  Reader *reader;
  Shape *rings;
  ARRAY(Keyed) parts;    // the key is the whole face
  ARRAY(bool) is_traced; // by half-edge
  Trail trail;
  FaceRecord record;
} SphereTracer;

// ---- The trail's vertices are the map's, but for those on a seam. Each of these has its least stretch's
// number, after the map's, which is the same from every chart.

static Index trail_vertex(const Triangulation *tri, Index vertex) {
  Point point = map_point(tri->map, vertex);
  if (atlas_depth(tri->surface, point) > 0)
    return vertex;
  Index own = seams_find(tri, point), least = own;
  for (Index other = own; (other = stretch_at(tri, stretch_at(tri, other)->previous)->twin) != own;)
    least = other < least ? other : least;
  return tri->map->leaving.count + least;
}

static Point trail_point(const Triangulation *tri, Index vertex) {
  Index count = tri->map->leaving.count;
  return vertex < count ? map_point(tri->map, vertex) : stretch_at(tri, vertex - count)->from;
}

// ---- Rings

// To the left, in radians.
static double turn_between_arcs(Point3 a, Point3 b, Point3 c) {
  Point3 before = cross3(a, b), after = cross3(b, c);
  return atan2(wide_to_double(dot3(before, c)) * vector3_norm(vector3_of(b)),
               wide_to_double(dot3(before, after)));
}

// A ring turns by a full turn, less the area on its left. Rounding may leave a great circle a little short.
static bool is_hole_ring(const Triangulation *tri, const Index *ring, Index count) {
  Point3 a, b = atlas_lift(tri->surface, trail_point(tri, ring[count - 2]));
  Point3 c = atlas_lift(tri->surface, trail_point(tri, ring[count - 1]));
  double turning = 0;
  for (Index i = 0; i < count; i++) {
    a = b;
    b = c;
    c = atlas_lift(tri->surface, trail_point(tri, ring[i]));
    turning += turn_between_arcs(a, b, c);
  }
  return turning < -FULL_TURN * REACH / (double)tri->surface.half_side;
}

// A shell takes the place of the empty one that the face begins with.
static Status take_sphere_ring(void *context, const Index *ring, Index count) {
  SphereTracer *tracer = context;
  const Triangulation *tri = &tracer->reader->tri;
  Shape *rings = tracer->rings;
  Index shell = tracer->record.first_run;
  bool is_hole = rings->runs.at[shell].count > 0 || is_hole_ring(tri, ring, count);
  TRY(shape_begin_run(tri->host, rings, is_hole ? RUN_HOLE : RUN_SHELL));
  for (Index i = 0; i <= count; i++)
    TRY(shape_add_point(tri->host, rings, trail_point(tri, ring[i % count])));
  if (!is_hole)
    rings->runs.at[shell] = rings->runs.at[--rings->runs.count];
  tracer->record.holes += is_hole;
  return STATUS_OK;
}

static Status trace_walls(SphereTracer *tracer, Index first) {
  const Triangulation *tri = &tracer->reader->tri;
  const Rows *rows = &tracer->reader->subdivision->rows;
  Index h = first;
  do {
    Index next = next_inner_wall(tri, h);
    tracer->is_traced.at[h] = true;
    if (seams_continuation(tri, rows, h) == NONE || seams_continuation(tri, rows, next ^ 1) == NONE) {
      TRY(trail_visit(&tracer->trail, trail_vertex(tri, map_origin(tri->map, h ^ 1))));
      TRY(trail_visit(&tracer->trail, trail_vertex(tri, map_origin(tri->map, next))));
    }
    TRY(host_poll_at(tri->host, h));
    h = next;
  } while (h != first);
  return trail_close(&tracer->trail);
}

// ---- Faces

// Signed, on the unit sphere. The points are in one chart.
static double triangle_excess(Point3 a, Point3 b, Point3 c) {
  Vector3 p = vector3_of(a), q = vector3_of(b), r = vector3_of(c);
  double lengths[3] = {vector3_norm(p), vector3_norm(q), vector3_norm(r)};
  return 2 * atan2(wide_to_double(dot3(cross3(a, b), c)),
                   lengths[0] * lengths[1] * lengths[2] + vector3_dot(p, q) * lengths[2] +
                       vector3_dot(q, r) * lengths[0] + vector3_dot(r, p) * lengths[1]);
}

static Status trace_part(SphereTracer *tracer, Index face) {
  const Triangulation *tri = &tracer->reader->tri;
  Index first = tri->faces.at[face].edge, h = first;
  Point3 apex = atlas_lift(tri->surface, map_from(tri->map, first));
  double excess = 0, radius = reader_units(tracer->reader, (double)tri->surface.half_side);
  do {
    excess += triangle_excess(apex, atlas_lift(tri->surface, map_from(tri->map, h)),
                              atlas_lift(tri->surface, map_to(tri->map, h)));
    if (!tracer->is_traced.at[h] && is_inner_wall(tri, h))
      TRY(trace_walls(tracer, h));
  } while ((h = map_next(tri->map, h)) != first);
  tracer->record.area += excess * radius * radius;
  return STATUS_OK;
}

static Status list_parts(SphereTracer *tracer) {
  Reader *reader = tracer->reader;
  for (Index face = 0, whole; face < reader->tri.faces.count; face++) {
    if (reader->tri.faces.at[face].root == NONE || face == reader->subdivision->outer_face)
      continue;
    TRY(reader_whole_face(reader, face, &whole));
    TRY(ARRAY_PUSH(&reader->host, &tracer->parts, (Keyed){whole, face}));
  }
  return sort_keyed(&reader->host, tracer->parts.at, tracer->parts.count);
}

static Status trace_whole_faces(SphereTracer *tracer, FaceRecordArray *faces) {
  Reader *reader = tracer->reader;
  const PlanarMap *map = reader->tri.map;
  TRY(list_parts(tracer));
  TRY(ARRAY_ZERO_UP_TO(&reader->host, &tracer->is_traced, 2 * map->edges.count));
  TRY(trail_init(&tracer->trail, map->leaving.count + reader->tri.seams->stretches.count));
  for (Index i = 0; i < tracer->parts.count;) {
    Index whole = tracer->parts.at[i].key;
    tracer->record = (FaceRecord){.face = subdivision_face_number(reader->subdivision, whole),
                                  .first_run = tracer->rings->runs.count};
    TRY(shape_begin_run(&reader->host, tracer->rings, RUN_SHELL));
    for (; i < tracer->parts.count && tracer->parts.at[i].key == whole; i++)
      TRY(trace_part(tracer, tracer->parts.at[i].item));
    tracer->record.run_count = tracer->rings->runs.count - tracer->record.first_run;
    TRY(reader_face_is_free(reader, whole, &tracer->record.free));
    TRY(ARRAY_PUSH(&reader->host, faces, tracer->record));
  }
  return STATUS_OK;
}

Status list_sphere_faces(Reader *reader, FaceRecordArray *faces, Shape *rings) {
  faces->count = 0;
  shape_clear(rings);
  SphereTracer tracer = {.reader = reader,
                         .rings = rings,
                         .trail = {.host = &reader->host, .take_ring = take_sphere_ring, .context = &tracer}};
  Status status = trace_whole_faces(&tracer, faces);
  ARRAY_FREE(&reader->host, &tracer.parts);
  ARRAY_FREE(&reader->host, &tracer.is_traced);
  trail_free(&tracer.trail);
  return status;
}
