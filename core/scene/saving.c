// Saving what was prepared, and checking what is saved.
#include "core/path/roadmap/check.h"
#include "core/scene/state.h"

void scene_use_saved(Scene *scene, const ChunkSource *source) { scene->paths.saved = *source; }

// Another thread's turn may keep the roadmap from this one, but turns are short, and once it is prepared
// rare. One that is worn is never saved: a loaded one's landmark distances are taken to be true.
Status scene_save(Scene *scene, const ChunkSink *sink) {
  SharedRoadmap *shared = scene->paths.roadmap;
  const Host *host = &scene->reader.host;
  for (Wait wait = {0};;) {
    TRY(scene_prepare(scene));
    const Roadmap *roadmap = shared_roadmap_read(shared);
    bool is_ready = roadmap && (roadmap->is_too_dense ||
                                (!roadmap->is_worn && roadmap_has_reached(roadmap, ROADMAP_WHOLE)));
    Status status = is_ready ? roadmap_save(roadmap, &scene->reader.tri, sink) : STATUS_OK;
    shared_roadmap_release(shared, host, roadmap);
    if (is_ready)
      return status;
    TRY(wait_a_moment(&wait, shared->sleep, atomic_load(&shared->turns), host));
    if (wait.is_hopeless)
      return STATUS_INTERRUPTED;
  }
}

static void ignore_fault(void *context, const char *fault) {
  (void)context;
  (void)fault;
}

Status scene_check_saved(Scene *scene, const ChunkSource *source, SavedState *state) {
  RoadmapLoader loader = {0};
  Faults faults = {.report = ignore_fault};
  Status status = roadmap_load(&loader, &scene->reader, source, state);
  if (status == STATUS_OK && *state == SAVED_USABLE)
    status = roadmap_check(&loader.roadmap, &scene->reader, &faults);
  if (faults.count > 0)
    *state = SAVED_DAMAGED;
  roadmap_loader_free(&scene->reader.host, &loader);
  return status;
}
