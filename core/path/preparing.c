// Mending is done at once, since it is usually quicker than one search. The rest must be paid for.
#include "core/path/preparing.h"

#define LEAST_SLICE_STEPS 20000
// With fresh landmarks, few searches take more steps than this many times the root of the vertices' number.
#define USUAL_STEPS_PER_ROOT 16

static Status work_unasked(Reader *reader, PathCache *cache, RoadmapGoal goal, uint64_t steps) {
  if (roadmap_has_reached(&cache->roadmap, goal))
    return STATUS_OK;
  Status status = roadmap_work(&cache->roadmap, reader, goal, steps);
  if (status != STATUS_NO_MEMORY)
    return status;
  cache->search_steps = 0;
  return STATUS_OK;
}

Status mend_if_due(Reader *reader, PathCache *cache) {
  return cache->roadmap.has_had_graph ? work_unasked(reader, cache, ROADMAP_MENDED, MOST_SLICE_STEPS)
                                      : STATUS_OK;
}

Status prepare_if_due(Reader *reader, PathCache *cache, uint64_t own_steps) {
  Roadmap *roadmap = &cache->roadmap;
  bool is_due = roadmap->has_been_whole ||
                (cache->autoprepare &&
                 (roadmap->version != 0 || cache->search_steps >= roadmap_cost(&reader->tri) / 2));
  if (!is_due ||
      (roadmap->has_had_graph && !roadmap_has_reached(roadmap, ROADMAP_MENDED) && roadmap->is_worn))
    return STATUS_OK;
  if (roadmap->is_worn) {
    uint64_t usual = (uint64_t)(USUAL_STEPS_PER_ROOT * sqrt(roadmap->graph.vertices.count));
    cache->loose_steps += own_steps > usual ? own_steps - usual : 0;
    if (cache->loose_steps >= roadmap_cost(&reader->tri) / 2) {
      roadmap_want_new_landmarks(roadmap);
      cache->loose_steps = 0;
    }
  }
  return work_unasked(reader, cache, ROADMAP_WHOLE,
                      own_steps > LEAST_SLICE_STEPS ? own_steps : LEAST_SLICE_STEPS);
}

Status path_prepare(Reader *reader, PathCache *cache) {
  Roadmap *roadmap = &cache->roadmap;
  path_cache_open(cache, reader);
  // Landmarks that are being chosen may be from before an edit, so they are finished first.
  while (!roadmap->is_too_dense && (roadmap->is_worn || !roadmap_has_reached(roadmap, ROADMAP_WHOLE))) {
    if (roadmap->is_worn && !roadmap->keeps_dead_ends) {
      roadmap_want_new_faces(roadmap);
      roadmap_want_new_landmarks(roadmap);
    }
    TRY(roadmap_work(roadmap, reader, ROADMAP_WHOLE, UINT64_MAX));
  }
  return STATUS_OK;
}
