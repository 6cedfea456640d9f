// The map's edges, deltoids and reflex corners, written out.
#include "core/layers.h"

Status scene_edges(Scene *scene, EdgeRecordArray *edges) {
  const PlanarMap *map = &scene->map;
  edges->count = 0;
  TRY(ARRAY_RESERVE(&scene->host, edges, map->edges.live));
  for (Index edge = 0; edge < map->edges.count; edge++) {
    TRY(host_poll_at(&scene->host, edge));
    if (!map_is_wall(map, 2 * edge))
      continue;
    Index h = 2 * edge + point_less(map_to(map, 2 * edge), map_from(map, 2 * edge));
    edges->at[edges->count++] = (EdgeRecord){map_from(map, h), map_to(map, h), scene_wall_id(scene, h),
                                             scene_face_number(scene, face_of(&scene->tri, h)),
                                             scene_face_number(scene, face_of(&scene->tri, h ^ 1))};
  }
  return STATUS_OK;
}

static Status list_deltoids(Scene *scene, Index node, DeltoidRecord record, DeltoidRecordArray *deltoids,
                            Shape *rings) {
  const Triangulation *tri = &scene->tri;
  const Node *n = node_at(tri, node);
  TRY(host_poll_at(&scene->host, node));
  if (!node_is_empty(n)) {
    TRY(ARRAY_PUSH(&scene->host, deltoids, record));
    TRY(shape_begin_run(&scene->host, rings, RUN_SHELL));
    Index side = n->chain[0];
    TRY(shape_add_point(&scene->host, rings, side_from(tri, side)));
    do
      TRY(shape_add_point(&scene->host, rings, side_to(tri, side)));
    while ((side = side_at(tri, side)->next) != n->chain[0]);
  }
  record.depth++;
  for (int i = 0; i < 2; i++)
    if (!(n->child[i] & LEAF))
      TRY(list_deltoids(scene, n->child[i], record, deltoids, rings));
  return STATUS_OK;
}

Status scene_deltoids(Scene *scene, DeltoidRecordArray *deltoids, Shape *rings) {
  deltoids->count = 0;
  shape_clear(rings);
  for (Index face = 0; face < scene->tri.faces.count; face++)
    if (scene->tri.faces.at[face].root != NONE)
      TRY(list_deltoids(scene, scene->tri.faces.at[face].root,
                        (DeltoidRecord){scene_face_number(scene, face), 0}, deltoids, rings));
  return STATUS_OK;
}

// The direction halfway round from `out` to `in`, which is more than half a turn.
static ReflexCorner bisect(Point point, Point out, Point in) {
  double out_length = vector_length(out), in_length = vector_length(in);
  double out_x = (double)out.x / out_length, out_y = (double)out.y / out_length;
  double in_x = (double)in.x / in_length, in_y = (double)in.y / in_length;
  // Near a straight angle the two directions cancel, and their normals are the better guide.
  bool is_sharp = dot(out, in) > 0;
  double dx = is_sharp ? -(out_x + in_x) : in_y - out_y, dy = is_sharp ? -(out_y + in_y) : out_x - in_x;
  double length = sqrt(dx * dx + dy * dy);
  return (ReflexCorner){point, dx / length + 0.0, dy / length + 0.0}; // adding zero turns -0 into 0
}

Status scene_corners(Scene *scene, ReflexCornerArray *corners) {
  const PlanarMap *map = &scene->map;
  corners->count = 0;
  for (Index h = 0; h < 2 * map->edges.count; h++) {
    TRY(host_poll_at(&scene->host, h));
    if (!map_is_wall(map, h))
      continue;
    Index last = map_next_wall_around(map, h);
    Point point = map_from(map, h), next = map_to(map, h), previous = map_to(map, last);
    bool counts = last == h || (orient(point, next, previous) < 0 && !near_segment(previous, next, point));
    if (counts)
      TRY(scene_left_is_free(scene, h, &counts));
    if (counts)
      TRY(ARRAY_PUSH(&scene->host, corners,
                     bisect(point, point_minus(next, point), point_minus(previous, point))));
  }
  return STATUS_OK;
}
