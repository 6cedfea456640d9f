// All of this is a matter of speed. No answer depends on where a landmark is.
#include "core/path/roadmap/placement.h"

#include "core/base/sort.h"

static bool has_outskirts(const GraphPart *part, Surface surface) {
  return surface_in_one_chart(surface, part->box.min, part->box.max);
}

// About the middle of the box, as if that were square. From 0 to 1.
static double turn_about_middle(const GraphPart *part, Point point) {
  Point offset = point_minus(point, box_centre(part->box)), size = point_minus(part->box.max, part->box.min);
  return atan2((double)offset.y / (double)(size.y + 1), (double)offset.x / (double)(size.x + 1)) / FULL_TURN +
         0.5;
}

Index part_middle(const GraphPart *part, const Graph *graph) {
  Point centre = box_centre(part->box);
  Index middle = part->vertices.at[0];
  for (Index i = 0; i < part->vertices.count; i++)
    if (distance_squared(graph->vertices.at[part->vertices.at[i]].point, centre) <
        distance_squared(graph->vertices.at[middle].point, centre))
      middle = part->vertices.at[i];
  return middle;
}

Index part_farthest(const GraphPart *part, const Graph *graph, const Dijkstra *search) {
  Index farthest = part->vertices.at[0];
  int32_t most = -1;
  for (Index i = 0; i < part->vertices.count; i++) {
    int32_t distance = search->distances.at[part->vertices.at[i]];
    if (distance > most && distance < MOST_UNITS && graph_has_vertex(graph, part->vertices.at[i])) {
      most = distance;
      farthest = part->vertices.at[i];
    }
  }
  return farthest;
}

// Moves the landmark out to sea at that turn about the middle, if that face goes on so far past its vertices.
static Status move_offshore(const GraphPart *part, Reader *reader, Index face, double turn,
                            Landmark *landmark) {
  Surface surface = reader->tri.surface;
  Point centre = box_centre(part->box), size = point_minus(part->box.max, part->box.min);
  Point point = {centre.x - (int64_t)((double)size.x * cos(turn * FULL_TURN)),
                 centre.y - (int64_t)((double)size.y * sin(turn * FULL_TURN))};
  const Place *place;
  if (!point_in_range(point) || !surface_in_one_chart(surface, centre, point) ||
      (is_sphere(surface) && atlas_depth(surface, point) < SEAM_MARGIN))
    return STATUS_OK;
  TRY(reader_place(reader, point, &place));
  if (place->kind == PLACE_FACE && !place->on_side && place->face == face)
    *landmark = (Landmark){point, NONE, 0};
  return STATUS_OK;
}

Status part_choose_outskirts(const GraphPart *part, const Graph *graph, Reader *reader,
                             const Dijkstra *search, Index sectors, LandmarkArray *chosen) {
  Landmark outskirts[MOST_GROUPS * GROUP_SIZE];
  int32_t farthest[MOST_GROUPS * GROUP_SIZE] = {0};
  Index face = NONE;
  if (sectors == 0 || !has_outskirts(part, graph->surface))
    return STATUS_OK;
  for (Index sector = 0; sector < sectors; sector++)
    outskirts[sector].column = NONE;
  for (Index i = 0; i < part->vertices.count; i++) {
    Index vertex = part->vertices.at[i];
    Point point = graph->vertices.at[vertex].point;
    Index sector = (Index)(turn_about_middle(part, point) * sectors) % sectors;
    if (search->distances.at[vertex] <= farthest[sector] || !graph_has_vertex(graph, vertex))
      continue;
    farthest[sector] = search->distances.at[vertex];
    outskirts[sector] = (Landmark){point, vertex, 0};
    face = face == NONE ? face_of(&reader->tri, graph->corners.at[vertex]) : face;
  }
  for (Index sector = 0; sector < sectors; sector++)
    TRY(move_offshore(part, reader, face, (sector + 0.5) / sectors, &outskirts[sector]));
  for (Index sector = 0; sector < sectors; sector++)
    if (outskirts[sector].column != NONE)
      TRY(ARRAY_PUSH(&reader->host, chosen, outskirts[sector]));
  return STATUS_OK;
}

// ---- Grouping. While landmarks are sorted, their columns hold the keys.

static bool column_precedes(const void *a, const void *b, const void *context) {
  (void)context;
  return ((const Landmark *)a)->column < ((const Landmark *)b)->column;
}

static double axis_coordinate(Surface surface, const Landmark *landmark, int axis) {
  Vector3 v = vector3_unit(vector3_of(atlas_lift(surface, landmark->point)));
  return axis == 0 ? v.x : axis == 1 ? v.y : v.z;
}

// Across the axis along which the landmarks vary most, as in a k-d tree.
static void halve_groups(Surface surface, Landmark *landmarks, Index groups) {
  Index count = groups * GROUP_SIZE;
  int widest = 0;
  double most = 0;
  if (groups == 1)
    return;
  for (int axis = 0; axis < 3; axis++) {
    double sum = 0, squares = 0;
    for (Index i = 0; i < count; i++) {
      double coordinate = axis_coordinate(surface, &landmarks[i], axis);
      sum += coordinate;
      squares += coordinate * coordinate;
    }
    widest = squares - sum * sum / count > most ? axis : widest;
    most = fmax(most, squares - sum * sum / count);
  }
  for (Index i = 0; i < count; i++)
    landmarks[i].column = (Index)((axis_coordinate(surface, &landmarks[i], widest) + 1) * INT32_MAX);
  sort_items(landmarks, count, sizeof *landmarks, column_precedes, NULL);
  halve_groups(surface, landmarks, groups / 2);
  halve_groups(surface, landmarks + (size_t)groups / 2 * GROUP_SIZE, groups - groups / 2);
}

void part_group_landmarks(const GraphPart *part, Surface surface, Landmark *landmarks, Index groups) {
  Index count = groups * GROUP_SIZE;
  if (has_outskirts(part, surface)) {
    for (Index i = 0; i < count; i++)
      landmarks[i].column = (Index)(turn_about_middle(part, landmarks[i].point) * INT32_MAX);
    sort_items(landmarks, count, sizeof *landmarks, column_precedes, NULL);
  } else {
    halve_groups(surface, landmarks, groups);
  }
  for (Index i = 0; i < count; i++)
    landmarks[i].column = i;
}
