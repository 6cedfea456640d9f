// Each face in the plane has one boundary cycle, which trail.h cuts into its rings.
#include "core/listing/faces.h"

#include "core/listing/trail.h"

typedef struct {
  Reader *reader;
  Shape *rings;
  Trail trail;
  FaceRecord record;
  Wide doubled_area;
  bool outlines; // it writes only the outer face's holes, as shells
} Tracer;

// Writes the ring, starting at its least point. The shell goes before the holes.
static Status emit_ring(void *context, const Index *ring, Index count) {
  Tracer *tracer = context;
  const PlanarMap *map = tracer->reader->tri.map;
  Index least = 0;
  Wide area = 0; // each partial sum is within a few times the frame's area
  for (Index i = 1; i < count; i++) {
    least = point_less(map_point(map, ring[i]), map_point(map, ring[least])) ? i : least;
    area += orient(map_point(map, ring[0]), map_point(map, ring[i - 1]), map_point(map, ring[i]));
  }
  tracer->doubled_area += area;
  tracer->record.holes += area < 0;
  if (tracer->outlines ? area >= 0 : area == 0 || tracer->record.face == 0)
    return STATUS_OK;
  Shape *rings = tracer->rings;
  TRY(shape_begin_run(&tracer->reader->host, rings, area > 0 || tracer->outlines ? RUN_SHELL : RUN_HOLE));
  for (Index i = 0; i <= count; i++)
    TRY(shape_add_point(&tracer->reader->host, rings,
                        map_point(map, ring[(least + (tracer->outlines ? count - i : i)) % count])));
  if (area > 0) {
    Run held = rings->runs.at[tracer->record.first_run];
    rings->runs.at[tracer->record.first_run] = rings->runs.at[rings->runs.count - 1];
    rings->runs.at[rings->runs.count - 1] = held;
  }
  return STATUS_OK;
}

// On a decimal grid the division is done in integers, so that a whole area comes out whole.
static double area_in_units(const Grid *grid, Wide doubled) {
  if (grid->numerator != 1 || grid->denominator > 1e18)
    return grid_length(grid, grid_length(grid, (double)doubled / 2));
  Wide unit = 2 * (Wide)grid->denominator * (Wide)grid->denominator, whole = doubled / unit;
  return (double)whole + (double)(doubled % unit) / (double)unit;
}

static Status trace_face(Tracer *tracer, Index face, FaceRecordArray *faces) {
  Reader *reader = tracer->reader;
  Index first = reader->tri.faces.at[face].edge, h = first;
  tracer->record = (FaceRecord){.face = subdivision_face_number(reader->subdivision, face),
                                .first_run = tracer->rings->runs.count};
  tracer->doubled_area = 0;
  do {
    TRY(trail_visit(&tracer->trail, map_origin(reader->tri.map, h)));
    TRY(host_poll_at(&reader->host, h));
  } while ((h = map_next(reader->tri.map, h)) != first);
  TRY(trail_close(&tracer->trail));
  tracer->record.run_count = tracer->rings->runs.count - tracer->record.first_run;
  if (face != reader->subdivision->outer_face)
    tracer->record.area = area_in_units(&reader->subdivision->grid, tracer->doubled_area);
  TRY(reader_face_is_free(reader, face, &tracer->record.free));
  return ARRAY_PUSH(&reader->host, faces, tracer->record);
}

static Status trace_faces(Tracer *tracer, FaceRecordArray *faces) {
  const Reader *reader = tracer->reader;
  TRY(trail_init(&tracer->trail, reader->tri.map->leaving.count));
  TRY(trace_face(tracer, reader->subdivision->outer_face, faces));
  for (Index face = 0; face < reader->tri.faces.count && !tracer->outlines; face++)
    if (reader->tri.faces.at[face].root != NONE && face != reader->subdivision->outer_face)
      TRY(trace_face(tracer, face, faces));
  return STATUS_OK;
}

static Status trace_map(Reader *reader, bool outlines, FaceRecordArray *faces, Shape *rings) {
  faces->count = 0;
  shape_clear(rings);
  Tracer tracer = {.reader = reader,
                   .rings = rings,
                   .outlines = outlines,
                   .trail = {.host = &reader->host, .take_ring = emit_ring, .context = &tracer}};
  Status status = trace_faces(&tracer, faces);
  trail_free(&tracer.trail);
  return status;
}

Status list_faces(Reader *reader, FaceRecordArray *faces, Shape *rings) {
  return trace_map(reader, false, faces, rings);
}

Status list_outline(Reader *reader, Shape *rings) {
  FaceRecordArray outer = {0};
  Status status = trace_map(reader, true, &outer, rings);
  ARRAY_FREE(&reader->host, &outer);
  return status;
}
