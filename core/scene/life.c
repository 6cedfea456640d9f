// A scene's life: its making, its edits, and its inspection.
#include "core/path/roadmap/check.h"
#include "core/scene/upkeep.h"

Status scene_create_borrower(const Host *host, const SceneOptions *options, Counters *counters,
                             const IndexLender *lender, Scene **scene) {
  Scene *made = *scene = host_allocate_zeroed(host, 1, sizeof *made);
  if (!made)
    return STATUS_NO_MEMORY;
  reader_init(&made->reader, host, counters);
  reader_init(&made->rows_reader, host, counters);
  reader_init(&made->walls_reader, host, counters);
  made->lender = *lender;
  made->options = *options;
  Grid grid = index_grid(options);
  made->snap = grid_steps(&grid, options->snap);
  made->moves_points = made->snap > 0 || is_sphere(options->surface);
  made->paths.autoprepare = options->autoprepare;
  return STATUS_OK;
}

Status scene_create(const Host *host, const SceneOptions *options, Counters *counters, Scene **scene) {
  SceneIndex *index;
  *scene = NULL;
  TRY(scene_index_create(host, options, NULL, &index));
  Status status = scene_create_borrower(host, options, counters, &(IndexLender){0}, scene);
  if (status == STATUS_OK)
    scene_use_index(*scene, index);
  else
    scene_index_destroy(index);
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
  if (!scene->lender.acquire)
    scene_index_destroy(scene->index);
  host_release(&host, scene);
}

// After this no reader refers to another index.
static void open_readers(Scene *scene) {
  Reader *reader = &scene->reader;
  const Subdivision *last = scene->ground->last;
  bool has_moved = reader->version != last->version || reader->layout != last->layout;
  reader_open(reader, last);
  if (scene->rows_reader.subdivision)
    reader_open(&scene->rows_reader, &scene->ground->rows);
  if (scene->walls_reader.subdivision)
    reader_open(&scene->walls_reader, scene->ground->walls);
  path_cache_open(&scene->paths, reader);
  if (has_moved)
    schedule_upkeep(scene);
}

void scene_use_index(Scene *scene, SceneIndex *index) {
  scene->index = index;
  scene->ground = &index->ground;
  scene->paths.roadmap = &index->roadmap;
  if (index->is_committed)
    open_readers(scene);
}

// ---- Edits

Status scene_stage_row(Scene *scene, int64_t id, const Shape *shape) {
  ASSERT(!scene_can_resume(scene));
  scene->index->is_committed = false;
  if (!is_sphere(scene->options.surface))
    return rows_stage(&scene->ground->rows.rows, id, shape);
  return shape_is_too_large(shape) ? STATUS_TOO_MANY_EDGES
                                   : drawn_rows_set(&scene->index->sphere.drawn, id, shape);
}

static Status commit_index(Scene *scene) {
  SceneIndex *index = scene->index;
  const Host *host = &scene->reader.host;
  if (is_sphere(scene->options.surface))
    TRY(sphere_rows_stage(&index->sphere, &index->ground.rows.rows, &index->counters.steps));
  if (!ground_has_staged(&index->ground))
    return STATUS_OK;
  bool builds = subdivision_will_build(&index->ground.rows);
  // The caches would notice the new version by themselves, but their memory is better given back now.
  ray_cache_free(host, &scene->rays);
  if (builds) {
    path_cache_free(host, &scene->paths);
    shared_roadmap_clear(&index->roadmap, host);
  }
  index->is_editing = !builds && !index->ground.can_resume;
  Status status = ground_commit(&index->ground);
  index->is_editing = false;
  return status;
}

Status scene_commit(Scene *scene) {
  Status status = commit_index(scene);
  index_charge(scene->index, scene->reader.counters);
  TRY(status);
  scene->index->is_committed = true;
  bool has_changed = scene->reader.version != scene->ground->last->version;
  open_readers(scene);
  if (has_changed)
    shared_roadmap_follow(&scene->index->roadmap, &scene->reader);
  return STATUS_OK;
}

bool scene_can_resume(const Scene *scene) {
  return scene->ground->can_resume || scene->index->sphere.is_interrupted;
}

Status scene_row_ids(const Scene *scene, IdArray *ids) {
  const Rows *rows = &scene->ground->rows.rows;
  ids->count = 0;
  if (is_sphere(scene->options.surface))
    return drawn_rows_ids(&scene->index->sphere.drawn, ids);
  for (Index part = 0; part < rows->parts.count; part++)
    if (rows->parts.at[part].is_first)
      TRY(ARRAY_PUSH(&scene->reader.host, ids, rows->parts.at[part].id));
  return STATUS_OK;
}

bool scene_row_matches(const Scene *scene, int64_t id, const Shape *shape) {
  return is_sphere(scene->options.surface) ? drawn_rows_match(&scene->index->sphere.drawn, id, shape)
                                           : rows_match(&scene->ground->rows.rows, id, shape);
}

// ---- Inspection

void scene_stats(const Scene *scene, SceneStats *stats) {
  ground_stats(scene->ground, stats);
  stats->bytes += sizeof *scene + reader_bytes(&scene->reader) + ray_cache_bytes(&scene->rays) +
                  path_cache_bytes(&scene->paths) + reader_bytes(&scene->rows_reader) +
                  reader_bytes(&scene->walls_reader) + ray_cache_bytes(&scene->walls_rays) +
                  drawn_rows_bytes(&scene->index->sphere.drawn) + atomic_load(&scene->index->roadmap.bytes);
}

// Others may be reading the index, so unless the scene is alone with it, a copy is checked.
static Status check_index_or_copy(Scene *scene, Faults *faults) {
  IndexAccess access = ACCESS_NONE;
  TRY(acquire_index(scene, PURPOSE_CHECK, &access));
  SceneIndex *checked = scene->index;
  if (access == ACCESS_NONE)
    TRY(index_copy_walls(scene->index, &scene->reader.host, &checked));
  Status status = index_check(checked, faults);
  if (access == ACCESS_NONE)
    scene_index_destroy(checked);
  else
    release_index(scene, status);
  return status;
}

Status scene_check(Scene *scene, FaultReport report, void *context) {
  Faults faults = {report, context, 0};
  TRY(check_index_or_copy(scene, &faults));
  if (faults.count == 0)
    TRY(cover_check(&scene->reader.cover, &faults));
  const Roadmap *roadmap = faults.count == 0 ? shared_roadmap_read(scene->paths.roadmap) : NULL;
  Status status = roadmap ? roadmap_check(roadmap, &scene->reader, &faults) : STATUS_OK;
  shared_roadmap_release(scene->paths.roadmap, &scene->reader.host, roadmap);
  return status;
}
