// Matrices of distances.
#include "core/matrix/matrix.h"
#include "core/scene/upkeep.h"

Status scene_matrix_begin(Scene *scene, const SiteArray *sources, const SiteArray *targets, double max,
                          Matrix **matrix) {
  return matrix_create(&scene->reader, sources, targets, scene->snap, max, matrix);
}

Status scene_matrix_next(Scene *scene, Matrix *matrix, MatrixEntryArray *entries) {
  return end_query(scene, matrix_next(matrix, &scene->reader, &scene->paths, entries));
}
