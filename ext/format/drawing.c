// Collects a drawing from a scene's listings, and from figures.
#include "ext/format/drawing.h"

#include <string.h>

typedef struct {
  EdgeRecordArray edges;
  FaceRecordArray faces;
  Shape rings, drawn;
} MapListings;

static Status copy_runs(const Host *host, Shape *shape, const Shape *source, Index first, Index count) {
  for (Index run = first; run < first + count; run++)
    TRY(shape_copy_run(host, shape, source, run));
  return STATUS_OK;
}

static Status copy_walls(const Host *host, Drawing *drawing, MapListings *map) {
  for (Index i = 0; i < map->edges.count; i++) {
    const Point ends[2] = {map->edges.at[i].from, map->edges.at[i].to};
    if (drawing->output.on_sphere) {
      TRY(sphere_draw_line(host, false, ends, 2, &map->drawn));
      TRY(copy_runs(host, &drawing->walls, &map->drawn, 0, map->drawn.runs.count));
    } else {
      TRY(shape_begin_run(host, &drawing->walls, RUN_LINE));
      TRY(shape_add_points(host, &drawing->walls, ends, 2));
    }
    TRY(host_poll_at(host, i));
  }
  return STATUS_OK;
}

// The background is face 0, or on a sphere the largest.
static Status copy_ground(const Host *host, Drawing *drawing, MapListings *map) {
  const FaceRecord *background = &map->faces.at[0];
  for (Index i = 1; i < map->faces.count && drawing->output.on_sphere; i++)
    if (map->faces.at[i].area > background->area)
      background = &map->faces.at[i];
  drawing->background_is_free = background->free;
  for (Index i = 0; i < map->faces.count; i++) {
    const FaceRecord *face = &map->faces.at[i];
    TRY(host_poll_at(host, i));
    if (face->free == background->free)
      continue;
    if (drawing->output.on_sphere) {
      TRY(sphere_draw_region(host, false, &map->rings, face->first_run, face->run_count, &map->drawn));
      TRY(copy_runs(host, &drawing->ground, &map->drawn, 0, map->drawn.runs.count));
    } else {
      TRY(copy_runs(host, &drawing->ground, &map->rings, face->first_run, face->run_count));
    }
  }
  return STATUS_OK;
}

static Status copy_listings(const Host *host, Drawing *drawing, Scene *scene, MapListings *map) {
  TRY(scene_edges(scene, &map->edges));
  TRY(copy_walls(host, drawing, map));
  ARRAY_FREE(host, &map->edges);
  TRY(scene_faces(scene, &map->faces, &map->rings));
  return copy_ground(host, drawing, map);
}

Status drawing_set_map(const Host *host, Drawing *drawing, Scene *scene, const Output *output) {
  MapListings map = {0};
  drawing->output = *output;
  Status status = copy_listings(host, drawing, scene, &map);
  ARRAY_FREE(host, &map.edges);
  ARRAY_FREE(host, &map.faces);
  shape_free(host, &map.rings);
  shape_free(host, &map.drawn);
  return status;
}

Status drawing_add(const Host *host, Drawing *drawing, const Shape *figure, Text colour) {
  if (figure->runs.count == 0)
    return STATUS_OK;
  ColourSpan span = {drawing->colours.count, (Index)text_length(colour)};
  TRY(ARRAY_RESERVE(host, &drawing->colours, span.length + 1));
  memcpy(drawing->colours.at + span.first, colour.at, span.length);
  drawing->colours.count += span.length;
  for (Index i = 0; i < figure->runs.count; i++) {
    TRY(ARRAY_PUSH(host, &drawing->run_colours, span));
    TRY(drawing->output.on_sphere
            ? sphere_unwrap_run(host, drawing->output.has_arcs, figure, i, &drawing->figures)
            : shape_copy_run(host, &drawing->figures, figure, i));
  }
  return STATUS_OK;
}

void drawing_add_to_view(Drawing *drawing, const Shape *shape) {
  for (Index i = 0; i < shape->points.count; i++) {
    Box box = box_at(shape->points.at[i]);
    drawing->view = drawing->has_view ? box_union(drawing->view, box) : box;
    drawing->has_view = true;
  }
}

void drawing_free(const Host *host, Drawing *drawing) {
  shape_free(host, &drawing->walls);
  shape_free(host, &drawing->ground);
  shape_free(host, &drawing->figures);
  ARRAY_FREE(host, &drawing->run_colours);
  ARRAY_FREE(host, &drawing->colours);
}
