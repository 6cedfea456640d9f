// A whole face's area is the sum of its parts', each of which lies in one chart. Its rings come from
// following its walls across the seams.
#include "core/listing/sphere_faces.h"

#include "core/base/sort.h"
#include "core/listing/next_wall.h"
#include "core/listing/trail.h"

// Areas on the unit sphere.
typedef struct {
  double of_parts, of_rings, of_largest;
  Index largest; // the run of the ring with the greatest area above 0, or NONE
} FaceExcess;

typedef struct {
  Reader *reader;
  Shape *rings;
  ARRAY(Keyed) parts;    // the key is the whole face
  ARRAY(bool) is_traced; // by half-edge
  Trail trail;
  FaceRecord record;
  FaceExcess sums;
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

// Signed, on the unit sphere. Neither b nor c may be near the antipode of a.
static double triangle_excess(Point3 a, Point3 b, Point3 c) {
  Vector3 p = vector3_of(a), q = vector3_of(b), r = vector3_of(c);
  double lengths[3] = {vector3_norm(p), vector3_norm(q), vector3_norm(r)};
  return 2 * atan2(wide_to_double(dot3(cross3(a, b), c)),
                   lengths[0] * lengths[1] * lengths[2] + vector3_dot(p, q) * lengths[2] +
                       vector3_dot(q, r) * lengths[0] + vector3_dot(r, p) * lengths[1]);
}

// The area on the left; or if that is clearly over a hemisphere, minus the area on the right. A ring's own
// vertex is the most precise apex for its triangles. A ring that reaches far takes one that no map favours.
static double ring_excess(Surface surface, const Point *ring, Index count) {
  Point3 apex = atlas_lift(surface, ring[0]);
  bool reaches_far = false;
  for (Index i = 1; i < count; i++)
    reaches_far |= dot3(apex, atlas_lift(surface, ring[i])) < 0;
  if (reaches_far)
    apex = (Point3){271828183, 314159265, 161803399};
  double excess = 0, rounding = FULL_TURN * REACH / (double)surface.half_side;
  for (Index i = 0; i < count; i++)
    excess += triangle_excess(apex, atlas_lift(surface, ring[i]), atlas_lift(surface, ring[i + 1]));
  return reaches_far ? remainder(excess - rounding, 2 * FULL_TURN) + rounding : excess;
}

// It is a hole until choose_shell says otherwise.
static Status take_sphere_ring(void *context, const Index *ring, Index count) {
  SphereTracer *tracer = context;
  const Triangulation *tri = &tracer->reader->tri;
  Shape *rings = tracer->rings;
  TRY(shape_begin_run(tri->host, rings, RUN_HOLE));
  for (Index i = 0; i <= count; i++)
    TRY(shape_add_point(tri->host, rings, trail_point(tri, ring[i % count])));
  double excess = ring_excess(tri->surface, rings->points.at + rings->points.count - count - 1, count);
  tracer->sums.of_rings += excess;
  if (excess > tracer->sums.of_largest) {
    tracer->sums.of_largest = excess;
    tracer->sums.largest = rings->runs.count - 1;
  }
  return STATUS_OK;
}

// The face begins with an empty shell, and keeps it if the rings leave a whole sphere of its area unaccounted
// for. That holds even where rounding at a seam has twisted a ring of a few steps, or left nothing of it.
static void choose_shell(SphereTracer *tracer) {
  Shape *rings = tracer->rings;
  Index first = tracer->record.first_run, largest = tracer->sums.largest;
  if (tracer->sums.of_parts - tracer->sums.of_rings > FULL_TURN)
    return;
  if (largest == NONE) {
    rings->runs.count = first;
    return;
  }
  rings->runs.at[first] = (Run){rings->runs.at[largest].first, rings->runs.at[largest].count, RUN_SHELL};
  rings->runs.at[largest] = rings->runs.at[--rings->runs.count];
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

static Status trace_part(SphereTracer *tracer, Index face) {
  const Triangulation *tri = &tracer->reader->tri;
  Index first = tri->faces.at[face].edge, h = first;
  Point3 apex = atlas_lift(tri->surface, map_from(tri->map, first));
  do {
    tracer->sums.of_parts += triangle_excess(apex, atlas_lift(tri->surface, map_from(tri->map, h)),
                                             atlas_lift(tri->surface, map_to(tri->map, h)));
    if (!tracer->is_traced.at[h] && is_inner_wall(tri, h))
      TRY(trace_walls(tracer, h));
  } while ((h = map_next(tri->map, h)) != first);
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
  double radius = reader_units(reader, (double)reader->tri.surface.half_side);
  TRY(list_parts(tracer));
  TRY(ARRAY_ZERO_UP_TO(&reader->host, &tracer->is_traced, 2 * map->edges.count));
  TRY(trail_init(&tracer->trail, map->leaving.count + reader->tri.seams->stretches.count));
  for (Index i = 0; i < tracer->parts.count;) {
    Index whole = tracer->parts.at[i].key;
    tracer->record = (FaceRecord){.face = subdivision_face_number(reader->subdivision, whole),
                                  .first_run = tracer->rings->runs.count};
    tracer->sums = (FaceExcess){.largest = NONE};
    TRY(shape_begin_run(&reader->host, tracer->rings, RUN_SHELL));
    for (; i < tracer->parts.count && tracer->parts.at[i].key == whole; i++)
      TRY(trace_part(tracer, tracer->parts.at[i].item));
    choose_shell(tracer);
    tracer->record.run_count = tracer->rings->runs.count - tracer->record.first_run;
    tracer->record.holes = greater(tracer->record.run_count, 1) - 1;
    tracer->record.area = tracer->sums.of_parts * radius * radius;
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
