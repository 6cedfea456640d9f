// The map's edges, deltoids and reflex corners, written out.
#include "core/listing/listing.h"

#include "core/geometry/degrees.h"
#include "core/geometry/proximity.h"
#include "core/listing/next_wall.h"

// Beside a wall along a seam, that is in the other chart.
static Status number_left_face(Reader *reader, Index h, int64_t *number) {
  const Triangulation *tri = &reader->tri;
  Index face = face_of(tri, h);
  if (is_sphere(tri->surface) && face == reader->subdivision->outer_face)
    face = face_of(tri, stretch_beyond(tri, seams_find(tri, map_to(tri->map, h))));
  return reader_face_number(reader, face, number);
}

// As seams_last_piece, but only by joins that hold both ways. So a piece of a few steps, at a corner on a
// seam, is part of just one edge.
static Index last_listed_piece(const Triangulation *tri, const Rows *rows, Index h) {
  Index last = h;
  for (Index next; (next = seams_continuation(tri, rows, last)) != NONE &&
                   seams_continuation(tri, rows, next ^ 1) == (last ^ 1);
       last = next)
    if (next == h)
      return h;
  return last;
}

// Rounding may leave a stretch of a seam free on just one side, between the ends of two walls. It joins them.
static Status list_shut_stretches(Reader *reader, EdgeRecordArray *edges) {
  const Triangulation *tri = &reader->tri;
  const Rows *rows = &reader->subdivision->rows;
  for (Index i = 0; i < tri->seams->stretches.count; i++) {
    const SeamStretch *stretch = stretch_at(tri, i);
    Index beyond = stretch_beyond(tri, i);
    if (stretch->is_portal || stretch->twin < i || edge_has_row(tri->map, rows, stretch->edge) ||
        edge_has_row(tri->map, rows, beyond))
      continue;
    Index wall = seams_wall_met(tri, rows, (SeamCrossing){i, false});
    if (wall == NONE)
      continue;
    EdgeRecord record = {.from = stretch->from,
                         .to = stretch_end(tri, i),
                         .id = subdivision_wall_id(reader->subdivision, wall)};
    TRY(number_left_face(reader, stretch->edge, &record.left_face));
    TRY(number_left_face(reader, beyond, &record.right_face));
    TRY(ARRAY_PUSH(&reader->host, edges, record));
  }
  return STATUS_OK;
}

Status list_edges(Reader *reader, EdgeRecordArray *edges) {
  const Triangulation *tri = &reader->tri;
  const PlanarMap *map = tri->map;
  const Rows *rows = &reader->subdivision->rows;
  edges->count = 0;
  TRY(ARRAY_RESERVE(&reader->host, edges, map->edges.live));
  for (Index edge = 0; edge < map->edges.count; edge++) {
    TRY(host_poll_at(&reader->host, edge));
    if (!is_inner_wall(tri, 2 * edge) && !(map_is_wall(map, 2 * edge) && edge_has_row(map, rows, 2 * edge)))
      continue;
    // A wall that crosses seams is listed at the piece with its lesser end.
    Index h = 2 * edge, first = last_listed_piece(tri, rows, h ^ 1) ^ 1,
          last = last_listed_piece(tri, rows, h);
    if (point_less(map_to(map, last), map_from(map, first))) {
      h = first ^ 1;
      first = last ^ 1;
      last = h;
    }
    if (first / 2 != edge)
      continue;
    EdgeRecord *record = &edges->at[edges->count++];
    *record = (EdgeRecord){.from = map_from(map, first),
                           .to = map_to(map, last),
                           .id = subdivision_wall_id(reader->subdivision, first)};
    TRY(number_left_face(reader, first, &record->left_face));
    TRY(number_left_face(reader, first ^ 1, &record->right_face));
  }
  return is_sphere(tri->surface) ? list_shut_stretches(reader, edges) : STATUS_OK;
}

static Status list_subtree(Reader *reader, Index node, DeltoidRecord record, DeltoidRecordArray *deltoids,
                           Shape *rings) {
  const Triangulation *tri = &reader->tri;
  const Node *n = node_at(tri, node);
  TRY(host_poll_at(&reader->host, node));
  if (!node_is_empty(n)) {
    TRY(ARRAY_PUSH(&reader->host, deltoids, record));
    TRY(shape_begin_run(&reader->host, rings, RUN_SHELL));
    Index side = n->chain[0];
    TRY(shape_add_point(&reader->host, rings, side_from(tri, side)));
    do
      TRY(shape_add_point(&reader->host, rings, side_to(tri, side)));
    while ((side = side_at(tri, side)->next) != n->chain[0]);
  }
  record.depth++;
  for (int i = 0; i < 2; i++)
    if (!(n->child[i] & LEAF))
      TRY(list_subtree(reader, n->child[i], record, deltoids, rings));
  return STATUS_OK;
}

Status list_deltoids(Reader *reader, DeltoidRecordArray *deltoids, Shape *rings) {
  deltoids->count = 0;
  shape_clear(rings);
  Index between_squares = is_sphere(reader->tri.surface) ? reader->subdivision->outer_face : NONE;
  for (Index face = 0; face < reader->tri.faces.count; face++) {
    DeltoidRecord record = {0, 0};
    if (reader->tri.faces.at[face].root == NONE || face == between_squares)
      continue;
    TRY(reader_face_number(reader, face, &record.face));
    TRY(list_subtree(reader, reader->tri.faces.at[face].root, record, deltoids, rings));
  }
  return STATUS_OK;
}

// The direction halfway round from `out` to `in`, which is more than half a turn.
static ReflexCorner bisect(Point point, Vector out, Vector in) {
  Vector a = vector_unit(out), b = vector_unit(in);
  // Near a straight angle the two directions cancel, and their normals are the better guide.
  bool is_sharp = vector_dot(a, b) > 0;
  Vector bisector =
      vector_unit(is_sharp ? (Vector){-(a.x + b.x), -(a.y + b.y)} : (Vector){b.y - a.y, a.x - b.x});
  return (ReflexCorner){point, bisector.x + 0.0, bisector.y + 0.0}; // adding zero turns -0 into 0
}

static bool is_reflex_in_plane(const PlanarMap *map, Index h, ReflexCorner *corner) {
  Index last = map_next_wall_around(map, h);
  Point point = map_from(map, h), next = map_to(map, h), previous = map_to(map, last);
  if (last != h && (orient(point, next, previous) >= 0 || near_segment(previous, next, point)))
    return false;
  *corner = bisect(point, vector_of(point_minus(next, point)), vector_of(point_minus(previous, point)));
  return true;
}

static Vector compass_toward(Surface surface, Point from, Point to) {
  return direction_to_compass(surface, from, vector_of(surface_direction(surface, from, to)));
}

// The corner is that at the end of the wall. Its neighbours are the far ends of whole walls.
static bool is_reflex_on_sphere(const Triangulation *tri, const Rows *rows, Index h, ReflexCorner *corner) {
  if (seams_continuation(tri, rows, h) != NONE)
    return false;
  Surface surface = tri->surface;
  Index after = next_inner_wall(tri, h);
  Point point = map_to(tri->map, h), next = map_to(tri->map, seams_last_piece(tri, rows, after));
  Point previous = map_to(tri->map, seams_last_piece(tri, rows, h ^ 1));
  Point out = surface_direction(surface, point, next), in = surface_direction(surface, point, previous);
  if (after != (h ^ 1) && (cross(out, in) >= 0 || arcs_are_nearly_straight(surface, previous, point, next)))
    return false;
  *corner = bisect(point, compass_toward(surface, point, next), compass_toward(surface, point, previous));
  return true;
}

Status list_corners(Reader *reader, ReflexCornerArray *corners) {
  const Triangulation *tri = &reader->tri;
  corners->count = 0;
  for (Index h = 0; h < 2 * tri->map->edges.count; h++) {
    TRY(host_poll_at(&reader->host, h));
    ReflexCorner corner;
    bool counts = is_inner_wall(tri, h) &&
                  (is_sphere(tri->surface) ? is_reflex_on_sphere(tri, &reader->subdivision->rows, h, &corner)
                                           : is_reflex_in_plane(tri->map, h, &corner));
    if (counts)
      TRY(reader_left_is_free(reader, h, &counts));
    if (counts)
      TRY(ARRAY_PUSH(&reader->host, corners, corner));
  }
  return STATUS_OK;
}
