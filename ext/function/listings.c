// The tables that list a whole map: geodesic_edges, _faces, _triangles, _corners, _gaps and _bsp.
#include "ext/function/function.h"

static Status edges_fill(const Call *call, Answer *answer) {
  TRY(scene_edges(call->map->scene, &answer->edges));
  answer->count = answer->edges.count;
  return STATUS_OK;
}

static void edges_describe(const Answer *answer, Index row, AnswerCell *cells) {
  const EdgeRecord *edge = &answer->edges.at[row];
  cells_set_point(&cells[0], edge->from);
  cells_set_point(&cells[2], edge->to);
  cells[4] = cell_integer(edge->id);
  cells[5] = cell_integer(edge->left_face);
  cells[6] = cell_integer(edge->right_face);
}

const Function edges_function = {
    .name = "geodesic_edges",
    .columns = "x1 REAL, y1 REAL, x2 REAL, y2 REAL, id INTEGER, left_face INTEGER, right_face INTEGER",
    .fill = edges_fill,
    .describe = edges_describe,
};

static Status faces_fill(const Call *call, Answer *answer) {
  TRY(scene_faces(call->map->scene, &answer->faces, &answer->rings));
  answer->count = answer->faces.count;
  return STATUS_OK;
}

// Face 0, which the core gives first in the plane, goes last: it has no geometry, and GDAL takes a column's
// type from the first row.
static void faces_describe(const Answer *answer, Index row, AnswerCell *cells) {
  const FaceRecord *face = &answer->faces.at[(row + (answer->faces.at[0].face == 0)) % answer->count];
  cells[0] = cell_integer(face->face);
  cells[1] = cell_if(face->face != 0, cell_real(face->area));
  cells[2] = cell_integer(face->holes);
  cells[3] = cell_integer(face->free);
  cells[4] = cell_polygon(face->first_run, face->run_count);
}

const Function faces_function = {
    .name = "geodesic_faces",
    .columns = "face INTEGER, area REAL, holes INTEGER, free INTEGER, geom",
    .fill = faces_fill,
    .describe = faces_describe,
    .is_keyed = true,
};

static Status triangles_fill(const Call *call, Answer *answer) {
  TRY(scene_deltoids(call->map->scene, &answer->deltoids, &answer->rings));
  answer->count = answer->deltoids.count;
  return STATUS_OK;
}

static void triangles_describe(const Answer *answer, Index row, AnswerCell *cells) {
  cells[0] = cell_integer(answer->deltoids.at[row].face);
  cells[1] = cell_integer(answer->deltoids.at[row].depth);
  cells[2] = cell_polygon(row, 1);
}

const Function triangles_function = {
    .name = "geodesic_triangles",
    .columns = "face INTEGER, depth INTEGER, geom",
    .fill = triangles_fill,
    .describe = triangles_describe,
};

static Status corners_fill(const Call *call, Answer *answer) {
  TRY(scene_corners(call->map->scene, &answer->corners));
  answer->count = answer->corners.count;
  return STATUS_OK;
}

static void corners_describe(const Answer *answer, Index row, AnswerCell *cells) {
  const ReflexCorner *corner = &answer->corners.at[row];
  cells_set_point(&cells[0], corner->point);
  cells[2] = cell_real(corner->dx);
  cells[3] = cell_real(corner->dy);
}

const Function corners_function = {
    .name = "geodesic_corners",
    .columns = "x REAL, y REAL, dx REAL, dy REAL",
    .fill = corners_fill,
    .describe = corners_describe,
};

static Status gaps_fill(const Call *call, Answer *answer) {
  TRY(scene_gaps(call->map->scene, call->limit, &answer->gaps));
  answer->count = answer->gaps.count;
  return STATUS_OK;
}

static void gaps_describe(const Answer *answer, Index row, AnswerCell *cells) {
  const GapRecord *gap = &answer->gaps.at[row];
  cells_set_point(&cells[0], gap->from);
  cells_set_point(&cells[2], gap->to);
  cells[4] = cell_real(gap->width);
  cells[5] = cell_integer(gap->from_id);
  cells[6] = cell_integer(gap->to_id);
}

const Function gaps_function = {
    .name = "geodesic_gaps",
    .parameters = {PARAMETER_WIDTH},
    .required = 1,
    .columns = "x1 REAL, y1 REAL, x2 REAL, y2 REAL, width REAL, id1 INTEGER, id2 INTEGER",
    .fill = gaps_fill,
    .describe = gaps_describe,
};

static Status bsp_fill(const Call *call, Answer *answer) {
  TRY(scene_bsp(call->map->scene, (uint64_t)call->seed, &answer->cuts));
  answer->count = answer->cuts.count;
  return STATUS_OK;
}

static void bsp_describe(const Answer *answer, Index row, AnswerCell *cells) {
  const Cut *cut = &answer->cuts.at[row];
  cells[0] = cell_integer(row);
  cells[1] = cell_if(cut->parent >= 0, cell_integer(cut->parent));
  cells[2] = cell_if(cut->parent >= 0, cell_integer(cut->side));
  cells[3] = cell_integer(cut->id);
  cells_set_point(&cells[4], cut->from);
  cells_set_point(&cells[6], cut->to);
}

const Function bsp_function = {
    .name = "geodesic_bsp",
    .parameters = {PARAMETER_SEED},
    .columns = "seq INTEGER, parent INTEGER, side INTEGER, id INTEGER, x1 REAL, y1 REAL, x2 REAL, y2 REAL",
    .fill = bsp_fill,
    .describe = bsp_describe,
};
