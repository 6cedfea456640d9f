// Compacting the subdivision, and indexing its edges.
#include "core/scene/upkeep.h"

#include "core/map/edge_index.h"

// What one query may do of the upkeep that nobody asked for. Either takes some milliseconds.
#define SIDES_COMPACTED_AT_ONCE (1 << 16)
#define EDGES_INDEXED_AT_ONCE (1 << 12)

typedef struct {
  IndexPurpose purpose;
  Status (*do_slice)(Subdivision *subdivision);
  bool (*is_done)(const Subdivision *subdivision);
  bool is_for_rows; // and not for the last subdivision
} UpkeepJob;

static Subdivision *subject_of(const Scene *scene, const UpkeepJob *job) {
  return job->is_for_rows ? &scene->ground->rows : scene->ground->last;
}

static Status compact_some(Subdivision *subdivision) {
  return subdivision_compact(subdivision, SIDES_COMPACTED_AT_ONCE);
}

static Status index_some(Subdivision *subdivision) {
  return edge_index_extend(&subdivision->map, EDGES_INDEXED_AT_ONCE);
}

static bool has_edge_index(const Subdivision *subdivision) {
  return edge_index_is_complete(&subdivision->map);
}

static const UpkeepJob COMPACTING = {PURPOSE_COMPACTION, compact_some, subdivision_is_compact, false},
                       INDEXING = {PURPOSE_EDGE_INDEX, index_some, has_edge_index, false},
                       INDEXING_ROWS = {PURPOSE_EDGE_INDEX, index_some, has_edge_index, true};

void schedule_upkeep(Scene *scene) {
  const Subdivision *subdivision = scene->ground->last;
  scene->compact_after = subdivision_is_scattered(subdivision)
                             ? scene->reader.counters->steps + subdivision->map.edges.live
                             : UINT64_MAX;
  scene->index_after = locator_index_cost(&subdivision->map);
  scene->index_rows_after = locator_index_cost(&scene->ground->rows.map);
}

// Does a slice of the job, or all of it. A copy gets all, since the next slice might need another.
static Status work_on(Scene *scene, const UpkeepJob *job, bool does_all) {
  IndexAccess access = ACCESS_NONE;
  Status status = acquire_index(scene, job->purpose, &access);
  if (access == ACCESS_NONE) { // queries pay again before the next attempt
    schedule_upkeep(scene);
    scene->index_after += scene->reader.overrun;
    scene->index_rows_after += scene->rows_reader.overrun;
    return status;
  }
  Subdivision *subdivision = subject_of(scene, job);
  do
    status = job->do_slice(subdivision);
  while (status == STATUS_OK && (does_all || access == ACCESS_COPY) && !job->is_done(subdivision));
  reader_open(&scene->reader, scene->ground->last);
  release_index(scene, status);
  return status;
}

static Status do_due_job(Scene *scene, const UpkeepJob *job, uint64_t *due_after) {
  Status status = job->is_done(subject_of(scene, job)) ? STATUS_OK : work_on(scene, job, false);
  if (job->is_done(subject_of(scene, job)) || status == STATUS_NO_MEMORY)
    *due_after = UINT64_MAX;
  return status;
}

Status do_upkeep(Scene *scene) {
  return scene->reader.counters->steps > scene->compact_after
             ? do_due_job(scene, &COMPACTING, &scene->compact_after)
             : do_due_job(scene, &INDEXING, &scene->index_after);
}

Status index_rows_if_due(Scene *scene) {
  return scene->rows_reader.overrun > scene->index_rows_after
             ? do_due_job(scene, &INDEXING_ROWS, &scene->index_rows_after)
             : STATUS_OK;
}

Status finish_compacting(Scene *scene) {
  return subdivision_is_compact(scene->ground->last) ? STATUS_OK : work_on(scene, &COMPACTING, true);
}
