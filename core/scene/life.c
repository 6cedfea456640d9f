// A scene's life: its making, its edits, and its inspection.
#include "core/path/roadmap/check.h"
#include "core/scene/state.h"

Status scene_create(const Host *host, const SceneOptions *options, Counters *counters, Scene **scene) {
  Scene *made = host_allocate_zeroed(host, 1, sizeof *made);
  *scene = NULL;
  if (!made)
    return STATUS_NO_MEMORY;
  reader_init(&made->reader, host, counters);
  reader_init(&made->rows_reader, host, counters);
  reader_init(&made->walls_reader, host, counters);
  sphere_rows_init(&made->sphere, &made->reader.host, options->surface, options->has_arcs);
  made->options = *options;
  SceneOptions inner = *options;
  if (is_sphere(options->surface))
    inner.grid = (Grid){options->radius / (double)options->surface.half_side, options->radius,
                        (double)options->surface.half_side};
  made->snap = grid_steps(&inner.grid, options->snap);
  made->moves_points = made->snap > 0 || is_sphere(options->surface);
  made->paths.autoprepare = options->autoprepare;
  Status status = ground_init(&made->ground, host, &inner, counters);
  if (status == STATUS_OK)
    *scene = made;
  else
    scene_destroy(made);
  return status;
}

void scene_destroy(Scene *scene) {
  if (!scene)
    return;
  Host host = scene->reader.host;
  ray_cache_free(&host, &scene->rays);
  path_cache_free(&host, &scene->paths);
  ray_cache_free(&host, &scene->walls_rays);
  reader_free(&scene->reader);
  reader_free(&scene->rows_reader);
  reader_free(&scene->walls_reader);
  sphere_rows_free(&scene->sphere);
  ground_free(&scene->ground);
  host_release(&host, scene);
}

// ---- Edits

Status scene_stage_row(Scene *scene, int64_t id, const Shape *shape) {
  ASSERT(!scene_can_resume(scene));
  if (!is_sphere(scene->options.surface))
    return rows_stage(&scene->ground.rows.rows, id, shape);
  return shape_is_too_large(shape) ? STATUS_TOO_MANY_EDGES : drawn_rows_set(&scene->sphere.drawn, id, shape);
}

Status scene_commit(Scene *scene) {
  Subdivision *subdivision = scene->ground.last;
  Reader *reader = &scene->reader;
  if (is_sphere(scene->options.surface))
    TRY(sphere_rows_stage(&scene->sphere, &scene->ground.rows.rows, &reader->counters->steps));
  if (!ground_has_staged(&scene->ground))
    return STATUS_OK;
  // The caches would notice the new version by themselves, but their memory is better given back now.
  ray_cache_free(&reader->host, &scene->rays);
  if (subdivision_will_build(&scene->ground.rows))
    path_cache_free(&reader->host, &scene->paths);
  TRY(ground_commit(&scene->ground));
  reader_open(reader, subdivision);
  path_cache_open(&scene->paths, reader);
  scene->compact_after = subdivision_is_scattered(subdivision)
                             ? reader->counters->steps + subdivision->map.edges.live
                             : UINT64_MAX;
  scene->index_after = locator_index_cost(&subdivision->map);
  return STATUS_OK;
}

bool scene_can_resume(const Scene *scene) { return scene->ground.can_resume || scene->sphere.is_interrupted; }

Status scene_row_ids(const Scene *scene, IdArray *ids) {
  const Rows *rows = &scene->ground.rows.rows;
  ids->count = 0;
  if (is_sphere(scene->options.surface))
    return drawn_rows_ids(&scene->sphere.drawn, ids);
  for (Index part = 0; part < rows->parts.count; part++)
    if (rows->parts.at[part].is_first)
      TRY(ARRAY_PUSH(&scene->reader.host, ids, rows->parts.at[part].id));
  return STATUS_OK;
}

bool scene_row_matches(const Scene *scene, int64_t id, const Shape *shape) {
  return is_sphere(scene->options.surface) ? drawn_rows_match(&scene->sphere.drawn, id, shape)
                                           : rows_match(&scene->ground.rows.rows, id, shape);
}

// ---- Inspection

void scene_stats(const Scene *scene, SceneStats *stats) {
  ground_stats(&scene->ground, stats);
  stats->bytes += sizeof *scene + reader_bytes(&scene->reader) + ray_cache_bytes(&scene->rays) +
                  path_cache_bytes(&scene->paths) + reader_bytes(&scene->rows_reader) +
                  reader_bytes(&scene->walls_reader) + ray_cache_bytes(&scene->walls_rays) +
                  drawn_rows_bytes(&scene->sphere.drawn);
}

Status scene_check(Scene *scene, FaultReport report, void *context) {
  Faults faults = {report, context, 0};
  TRY(ground_check(&scene->ground, &faults));
  if (faults.count == 0)
    TRY(sphere_rows_check(&scene->sphere, &scene->ground.rows.rows, &faults));
  if (faults.count == 0)
    TRY(cover_check(&scene->reader.cover, &faults));
  if (faults.count == 0 && path_cache_has_roadmap(&scene->paths))
    TRY(roadmap_check(&scene->paths.roadmap, &scene->reader, &faults));
  return STATUS_OK;
}
