// An index's life.
#include "core/scene/index.h"

static void *resize_for_index(void *context, void *block, size_t size) {
  const Host *host = context;
  return host->resize(host->context, block, size);
}

static void release_for_index(void *context, void *block) { host_release(context, block); }

static bool poll_for_index(void *context) { return host_poll(context) != STATUS_OK; }

Grid index_grid(const SceneOptions *options) {
  double half_side = (double)options->surface.half_side;
  return is_sphere(options->surface) ? (Grid){options->radius / half_side, options->radius, half_side}
                                     : options->grid;
}

// Leaves `*index` only after a success.
static Status keep_if_made(SceneIndex **index, Status status) {
  if (status != STATUS_OK) {
    scene_index_destroy(*index);
    *index = NULL;
  }
  return status;
}

Status scene_index_create(const Host *host, const SceneOptions *options, Sleep sleep, SceneIndex **index) {
  SceneIndex *made = *index = host_allocate_zeroed(host, 1, sizeof *made);
  if (!made)
    return STATUS_NO_MEMORY;
  made->host = *host;
  made->options = *options;
  made->roadmap.sleep = sleep;
  SceneOptions inner = *options;
  inner.grid = index_grid(options);
  Host forwarding = {resize_for_index, release_for_index, poll_for_index, &made->host};
  Status status = ground_init(&made->ground, &forwarding, &inner, &made->counters);
  sphere_rows_init(&made->sphere, &made->ground.rows.host, options->surface, options->has_arcs);
  return keep_if_made(index, status);
}

// A copy begins as a new index does. So only what lasts from one commit to the next needs copying.
Status index_copy_walls(const SceneIndex *index, const Host *host, SceneIndex **copy) {
  ASSERT(index->is_committed);
  TRY(scene_index_create(host, &index->options, index->roadmap.sleep, copy));
  Copier copier = {.host = host};
  drawn_rows_copy(&(*copy)->sphere.drawn, &index->sphere.drawn, &copier);
  ground_copy(&(*copy)->ground, &index->ground, &copier);
  (*copy)->is_committed = true;
  return keep_if_made(copy, copier.status);
}

Status scene_index_copy(SceneIndex *index, const Host *host, SceneIndex **copy) {
  TRY(index_copy_walls(index, host, copy));
  return keep_if_made(copy, shared_roadmap_copy(&index->roadmap, host, &(*copy)->roadmap));
}

void scene_index_destroy(SceneIndex *index) {
  if (!index)
    return;
  Host host = index->host;
  shared_roadmap_clear(&index->roadmap, &host);
  sphere_rows_free(&index->sphere);
  ground_free(&index->ground);
  host_release(&host, index);
}

void scene_index_set_host(SceneIndex *index, const Host *host) { index->host = *host; }

uint64_t scene_index_version(const SceneIndex *index) {
  return index->is_committed ? index->ground.rows.version : 0;
}

bool scene_index_is_editing(const SceneIndex *index) { return index->is_editing; }

void index_charge(SceneIndex *index, Counters *counters) {
  counters->builds += index->counters.builds - index->charged.builds;
  counters->rotations += index->counters.rotations - index->charged.rotations;
  counters->steps += index->counters.steps - index->charged.steps;
  counters->scanned += index->counters.scanned - index->charged.scanned;
  index->charged = index->counters;
}

Status index_check(SceneIndex *index, Faults *faults) {
  TRY(ground_check(&index->ground, faults));
  return faults->count == 0 ? sphere_rows_check(&index->sphere, &index->ground.rows.rows, faults) : STATUS_OK;
}
