// A roadmap is loaded on the side, and takes a turn only to be put in place.
#include "core/path/loading.h"

// Finding that nothing is saved is worth about so many.
#define STEPS_TO_LOOK 500
// Searches do this many times the work of a look in vain before the next.
#define SEARCHING_PER_LOOK 32

static Status install_loaded(Reader *reader, SharedRoadmap *shared) {
  Roadmap *roadmap;
  TRY(shared_roadmap_begin_turn(shared, &reader->host, true, &roadmap));
  if (!roadmap)
    return STATUS_OK;
  roadmap_free(&reader->host, roadmap);
  *roadmap = shared->loader.roadmap;
  shared->loader.roadmap = (Roadmap){0};
  shared_roadmap_end_turn(shared, &reader->host);
  return STATUS_OK;
}

static Status load_unless_whole(Reader *reader, PathCache *cache) {
  RoadmapSummary summary = shared_roadmap_summary(cache->roadmap);
  if (summary.has_been_whole || summary.is_too_dense)
    return STATUS_OK;
  SavedState state;
  TRY(roadmap_load(&cache->roadmap->loader, reader, &cache->saved, &state));
  return state == SAVED_USABLE ? install_loaded(reader, cache->roadmap) : STATUS_OK;
}

Status load_saved_roadmap(Reader *reader, PathCache *cache) {
  SharedRoadmap *shared = cache->roadmap;
  if (!cache->saved.read || atomic_exchange(&shared->is_loading, true))
    return STATUS_OK;
  uint64_t before = reader->counters->steps;
  Status status = load_unless_whole(reader, cache);
  if (status != STATUS_INTERRUPTED) {
    roadmap_loader_free(&reader->host, &shared->loader);
    cache->load_after = 2 * before + SEARCHING_PER_LOOK * (reader->counters->steps - before + STEPS_TO_LOOK);
  }
  atomic_store(&shared->is_loading, false);
  return status == STATUS_NO_MEMORY ? STATUS_OK : status;
}
