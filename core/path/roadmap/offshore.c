// Any answer keeps the bounds true, so a line that grazes a vertex or leaves its chart just counts as
// blocked.
#include "core/path/roadmap/offshore.h"

#include "core/path/roadmap/dijkstra.h"
#include "core/triangulation/walk.h"

static bool corner_sees(const Triangulation *tri, Index corner, Point point) {
  Point from = map_from(tri->map, corner), direction = point_minus(point, from);
  if (point_equal(from, point) || !surface_in_one_chart(tri->surface, from, point))
    return false;
  Index toward = map_corner_toward(tri->map, map_origin(tri->map, corner), direction);
  if (map_wall_corner(tri->map, toward) != corner)
    return false;
  Touch touch = walk_from_corner(tri, toward, direction, SIDE_WALL);
  return !touch.at_vertex && side_orient(tri, touch.side, point) > 0;
}

void lower_to_offshore(Landmarks *landmarks, const Graph *graph, const Triangulation *tri, Index vertex) {
  if (!graph_has_vertex(graph, vertex) || vertex_is_on_seam(graph, vertex))
    return;
  for (LandmarkGroup *group = landmarks->groups; group < landmarks->groups + MOST_GROUPS; group++)
    for (int lane = 0; lane < GROUP_SIZE && group->is_filled; lane++) {
      const Offshore *offshore = &group->offshore[lane];
      if (!offshore->exists || !corner_sees(tri, graph->corners.at[vertex], offshore->point))
        continue;
      double length = surface_distance(graph->surface, offshore->point, graph->vertices.at[vertex].point);
      int32_t *distance = &group->distances[vertex].to[lane];
      *distance = (int32_t)lesser(*distance, units_of(length * SHORTENED / landmarks->unit));
    }
}
