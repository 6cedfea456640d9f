// Mending is done at once, since it is usually quicker than one search. The rest must be paid for.
#include "core/path/preparing.h"

#include "core/path/loading.h"

#define LEAST_SLICE_STEPS 20000
// With fresh landmarks, few searches take more steps than this many times the root of the vertices' number.
#define USUAL_STEPS_PER_ROOT 16

// `ask` may be NULL. If it is another's turn, nothing is done.
static Status work_unasked(Reader *reader, PathCache *cache, void (*ask)(Roadmap *), RoadmapGoal goal,
                           uint64_t steps) {
  Roadmap *roadmap;
  Status status = shared_roadmap_begin_turn(cache->roadmap, &reader->host, false, &roadmap);
  if (roadmap) {
    if (ask)
      ask(roadmap);
    status = roadmap_work(roadmap, reader, goal, steps);
    shared_roadmap_end_turn(cache->roadmap, &reader->host);
  }
  if (status != STATUS_NO_MEMORY)
    return status;
  atomic_store(&cache->roadmap->search_steps, 0);
  return STATUS_OK;
}

Status mend_if_due(Reader *reader, PathCache *cache) {
  TRY(load_if_due(reader, cache));
  RoadmapSummary summary = shared_roadmap_summary(cache->roadmap);
  return summary.has_had_graph && !summary_has_reached(summary, ROADMAP_MENDED)
             ? work_unasked(reader, cache, NULL, ROADMAP_MENDED, MOST_SLICE_STEPS)
             : STATUS_OK;
}

// A draft may have them already, and to ask again and again would keep it from ever being finished.
Status ask_for_new_faces(Reader *reader, PathCache *cache) {
  return shared_roadmap_summary(cache->roadmap).is_draft
             ? STATUS_OK
             : work_unasked(reader, cache, roadmap_want_new_faces, ROADMAP_GRAPH, 0);
}

// Adds to a count that all readers share, and says whether that now comes to half a roadmap.
static bool pay_towards_roadmap(const Reader *reader, _Atomic uint64_t *paid, uint64_t steps) {
  return (steps ? atomic_fetch_add(paid, steps) + steps : atomic_load(paid)) >=
         roadmap_cost(&reader->tri) / 2;
}

Status prepare_if_due(Reader *reader, PathCache *cache, uint64_t own_steps) {
  SharedRoadmap *shared = cache->roadmap;
  RoadmapSummary summary = shared_roadmap_summary(shared);
  uint64_t search_steps = cache->search_steps;
  cache->search_steps = 0;
  bool is_due = summary.has_been_whole ||
                (shared && cache->autoprepare &&
                 (summary.has_begun || pay_towards_roadmap(reader, &shared->search_steps, search_steps)));
  if (!is_due || summary.is_too_dense ||
      (summary.has_had_graph && !summary_has_reached(summary, ROADMAP_MENDED) && summary.is_worn))
    return STATUS_OK;
  uint64_t usual = summary.is_worn ? (uint64_t)(USUAL_STEPS_PER_ROOT * sqrt(summary.vertices)) : UINT64_MAX;
  bool renews = own_steps > usual && pay_towards_roadmap(reader, &shared->loose_steps, own_steps - usual);
  if (renews)
    atomic_store(&shared->loose_steps, 0);
  else if (summary_has_reached(summary, ROADMAP_WHOLE))
    return STATUS_OK;
  return work_unasked(reader, cache, renews ? roadmap_want_new_landmarks : NULL, ROADMAP_WHOLE,
                      own_steps > LEAST_SLICE_STEPS ? own_steps : LEAST_SLICE_STEPS);
}

// The whole roadmap counts only with fresh landmarks.
static bool is_prepared_to(RoadmapSummary summary, RoadmapGoal goal) {
  return summary.is_too_dense ||
         (summary_has_reached(summary, goal) && !(goal == ROADMAP_WHOLE && summary.is_worn));
}

// It waits for its turns, and gives up if the one who has the turn seems to have stopped.
static Status work_until(Reader *reader, SharedRoadmap *shared, RoadmapGoal goal) {
  while (!is_prepared_to(shared_roadmap_summary(shared), goal)) {
    Roadmap *roadmap;
    TRY(shared_roadmap_begin_turn(shared, &reader->host, true, &roadmap));
    if (!roadmap)
      break;
    // Landmarks that are being chosen may be from before an edit, so they are finished first.
    if (goal == ROADMAP_WHOLE && roadmap->is_worn)
      roadmap_want_new_landmarks(roadmap);
    Status status = roadmap_work(roadmap, reader, goal, MOST_SLICE_STEPS);
    shared_roadmap_end_turn(shared, &reader->host);
    TRY(status);
  }
  return STATUS_OK;
}

Status path_prepare(Reader *reader, PathCache *cache) {
  path_cache_open(cache, reader);
  TRY(load_saved_roadmap(reader, cache));
  return work_until(reader, cache->roadmap, ROADMAP_WHOLE);
}

Status path_prepare_graph(Reader *reader, PathCache *cache) {
  return cache->autoprepare || shared_roadmap_summary(cache->roadmap).has_begun
             ? work_until(reader, cache->roadmap, ROADMAP_GRAPH)
             : STATUS_OK;
}
