// The map's edges, deltoids and reflex corners, written out.
#include "core/listing/listing.h"

Status list_edges(Reader *reader, EdgeRecordArray *edges) {
  const PlanarMap *map = reader->tri.map;
  edges->count = 0;
  TRY(ARRAY_RESERVE(&reader->host, edges, map->edges.live));
  for (Index edge = 0; edge < map->edges.count; edge++) {
    TRY(host_poll_at(&reader->host, edge));
    if (!map_is_wall(map, 2 * edge))
      continue;
    Index h = 2 * edge + point_less(map_to(map, 2 * edge), map_from(map, 2 * edge));
    edges->at[edges->count++] =
        (EdgeRecord){map_from(map, h), map_to(map, h), subdivision_wall_id(reader->subdivision, h),
                     subdivision_face_number(reader->subdivision, face_of(&reader->tri, h)),
                     subdivision_face_number(reader->subdivision, face_of(&reader->tri, h ^ 1))};
  }
  return STATUS_OK;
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
  for (Index face = 0; face < reader->tri.faces.count; face++)
    if (reader->tri.faces.at[face].root != NONE)
      TRY(list_subtree(reader, reader->tri.faces.at[face].root,
                       (DeltoidRecord){subdivision_face_number(reader->subdivision, face), 0}, deltoids,
                       rings));
  return STATUS_OK;
}

// The direction halfway round from `out` to `in`, which is more than half a turn.
static ReflexCorner bisect(Point point, Point out, Point in) {
  Vector a = vector_unit(vector_of(out)), b = vector_unit(vector_of(in));
  // Near a straight angle the two directions cancel, and their normals are the better guide.
  bool is_sharp = dot(out, in) > 0;
  Vector bisector =
      vector_unit(is_sharp ? (Vector){-(a.x + b.x), -(a.y + b.y)} : (Vector){b.y - a.y, a.x - b.x});
  return (ReflexCorner){point, bisector.x + 0.0, bisector.y + 0.0}; // adding zero turns -0 into 0
}

Status list_corners(Reader *reader, ReflexCornerArray *corners) {
  const PlanarMap *map = reader->tri.map;
  corners->count = 0;
  for (Index h = 0; h < 2 * map->edges.count; h++) {
    TRY(host_poll_at(&reader->host, h));
    if (!map_is_wall(map, h))
      continue;
    Index last = map_next_wall_around(map, h);
    Point point = map_from(map, h), next = map_to(map, h), previous = map_to(map, last);
    bool counts = last == h || (orient(point, next, previous) < 0 && !near_segment(previous, next, point));
    if (counts)
      TRY(reader_left_is_free(reader, h, &counts));
    if (counts)
      TRY(ARRAY_PUSH(&reader->host, corners,
                     bisect(point, point_minus(next, point), point_minus(previous, point))));
  }
  return STATUS_OK;
}
