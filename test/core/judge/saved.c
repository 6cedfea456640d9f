// The maps to forge for are made once, and kept.
#include "test/core/judge/saved.h"

#include "core/base/copier.h"
#include "core/geometry/box.h"
#include "test/core/support/maps.h"
#include "test/core/support/sphere_maps.h"

#include <math.h>

#define FORGED_EDGES 48

static Status append_chunk(void *context, const uint8_t *chunk, size_t size) {
  SavedChunks *saved = context;
  for (size_t i = 0; i < size; i++)
    PUSH(&saved->bytes, chunk[i]);
  return STATUS_OK;
}

Status save_in_memory(Scene *scene, size_t chunk_size, SavedChunks *saved) {
  saved->bytes.count = 0;
  saved->chunk_size = chunk_size;
  return scene_save(scene, &(ChunkSink){append_chunk, chunk_size, saved});
}

static Status find_chunk(void *context, Index number, const uint8_t **chunk, size_t *size) {
  SavedChunks *saved = context;
  size_t start = number * saved->chunk_size;
  *chunk = start < saved->bytes.count ? saved->bytes.at + start : NULL;
  *size = *chunk ? (size_t)lesser((int64_t)saved->chunk_size, (int64_t)(saved->bytes.count - start)) : 0;
  saved->reads += *chunk != NULL;
  return STATUS_OK;
}

static void finish_nothing(void *context) { (void)context; }

ChunkSource source_in_memory(SavedChunks *saved) { return (ChunkSource){find_chunk, finish_nothing, saved}; }

bool distances_agree(Scene *scene, Scene *plain, Point from, Point to) {
  double distance, right;
  REQUIRE_OK(scene_distance(scene, from, to, &distance));
  REQUIRE_OK(scene_distance(plain, from, to, &right));
  REQUIRE(fabs(distance - right) <= 1e-12 * fabs(right), "%.17g for %.17g", distance, right);
  return true;
}

Point point_among_islands(Random *random, const SceneOptions *options, int edges) {
  double x = (double)random_between(random, 0, 9999) / 1e4, y = (double)random_between(random, 0, 9999) / 1e4;
  double side = 10 * sqrt(edges / 3.0);
  return is_sphere(options->surface) ? point_in_degrees(360 * x - 180, 180 * y - 90)
                                     : point_in_units(side * x, side * y);
}

// ---- Forgeries

typedef struct {
  Script map;
  Counters counters;
  Scene *plain;
  SavedChunks saved;
} Original;

static Scene *scene_of(Original *original) {
  Scene *scene;
  must(scene_create(&plain_host, &original->map.options, &original->counters, &scene));
  must(stage_and_commit(scene, &original->map));
  return scene;
}

static Original *original_map(bool on_sphere) {
  static Original originals[2];
  Original *original = &originals[on_sphere];
  if (original->plain)
    return original;
  original->map = on_sphere ? sphere_islands_map(FORGED_EDGES) : islands_map(FORGED_EDGES);
  original->map.options.autoprepare = false;
  original->plain = scene_of(original);
  Scene *prepared = scene_of(original);
  must(save_in_memory(prepared, MOST_CHUNK_BYTES, &original->saved));
  must(original->saved.bytes.count < MOST_CHUNK_BYTES ? STATUS_OK : STATUS_BROKEN);
  scene_destroy(prepared);
  return original;
}

static void forge(Random *random, ChunkBytes *bytes) {
  Index size = bytes->count - CHECKSUM_BYTES;
  do {
    Index at = random_index(random, random_chance(random, 15) ? 64 : size) % size;
    if (random_chance(random, 5))
      size = at + 1;
    else if (random_chance(random, 70))
      bytes->at[at] ^= (uint8_t)(1 << random_index(random, 8));
    else
      bytes->at[at] = (uint8_t)random_index(random, 256);
  } while (random_between(random, 0, 2) == 2);
  (void)chunk_seal(bytes->at, size, 0);
  bytes->count = size + CHECKSUM_BYTES;
}

static bool survives_paths(Random *random, Scene *scene, const SceneOptions *options) {
  for (int i = 0; i < 4; i++) {
    WaypointArray path = {0};
    Point from = point_among_islands(random, options, FORGED_EDGES);
    Status status = scene_path(scene, from, point_among_islands(random, options, FORGED_EDGES), &path);
    RELEASE(&path);
    REQUIRE(status == STATUS_OK || status == STATUS_BROKEN, "status %d from a path", (int)status);
  }
  return true;
}

static bool use_forgery(Random *random, const Original *original, Scene *scene, SavedChunks *forged,
                        SavedState *state) {
  const SceneOptions *options = &original->map.options;
  ChunkSource source = source_in_memory(forged);
  REQUIRE_OK(scene_check_saved(scene, &source, state));
  scene_use_saved(scene, &source);
  for (int i = 0; i < 4 && *state != SAVED_DAMAGED; i++) {
    Point from = point_among_islands(random, options, FORGED_EDGES);
    REQUIRE(distances_agree(scene, original->plain, from, point_among_islands(random, options, FORGED_EDGES)),
            "in state %d", (int)*state);
  }
  REQUIRE(survives_paths(random, scene, options), "as loaded");
  REQUIRE_OK(scene_stage_row(scene, 1 + random_index(random, FORGED_EDGES / 3), NULL));
  REQUIRE_OK(scene_commit(scene));
  return survives_paths(random, scene, options);
}

bool judge_forgery(Random *random, SavedState *state) {
  Original *original = original_map(random_chance(random, 25));
  SavedChunks forged = {.chunk_size = MOST_CHUNK_BYTES};
  Copier copier = {.host = &plain_host};
  forged.bytes = original->saved.bytes;
  COPY_ARRAY(&copier, &forged.bytes);
  must(copier.status);
  forge(random, &forged.bytes);
  Scene *scene = scene_of(original);
  bool passed = use_forgery(random, original, scene, &forged, state);
  scene_destroy(scene);
  RELEASE(&forged.bytes);
  return passed;
}
