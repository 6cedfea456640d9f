// Saving the roadmap, and loading it.
//
//   1. On degenerate maps, what is saved after edits serves a scene that has numbered everything otherwise.
//   2. A loaded one is as quick as a prepared one, is mended, and is read only by a path.
//   3. Loading keeps its progress after an interrupt, and survives every failed allocation.
//   4. Every damaged byte and every truncation is refused; forgeries do no harm.
#include "test/core/judge/saved.h"
#include "test/core/judge/sound.h"
#include "test/core/support/generate.h"
#include "test/core/support/maps.h"
#include "test/core/support/sphere_maps.h"

#define EDGES 900
#define TRIPS 30

enum { SAVER, LOADER, PLAIN, SCENES };

typedef struct {
  Watch watch;
  Host host;
  Script map;
  Counters counters[SCENES];
  Scene *scenes[SCENES];
  SavedChunks saved;
  ChunkSource source;
  Random random;
} Saving;

static void saving_begin(Saving *saving, Script map) {
  *saving = (Saving){.map = map, .random = {.state = first_seed()}};
  saving->host = watched_host(&saving->watch);
  saving->map.options.autoprepare = false;
  saving->source = source_in_memory(&saving->saved);
  for (int i = 0; i < SCENES; i++)
    must(scene_create(&saving->host, &saving->map.options, &saving->counters[i], &saving->scenes[i]));
  scene_use_saved(saving->scenes[LOADER], &saving->source);
}

static bool saving_end(Saving *saving) {
  for (int i = 0; i < SCENES; i++)
    scene_destroy(saving->scenes[i]);
  script_free(&saving->map);
  RELEASE(&saving->saved.bytes);
  REQUIRE(saving->watch.blocks == 0, "%d blocks leaked", (int)saving->watch.blocks);
  return true;
}

static bool state_is(Saving *saving, SavedState expected) {
  SavedState state;
  REQUIRE_OK(scene_check_saved(saving->scenes[PLAIN], &saving->source, &state));
  REQUIRE(state == expected, "state %d, and not %d", (int)state, (int)expected);
  return true;
}

// ---- 1. Any numbering

// The saver is prepared early, and edited row by row. The others get each row as it ends up, the last first.
static bool play_rows(Saving *saving) {
  const Step *steps = saving->map.steps.at;
  Index count = saving->map.steps.count;
  for (Index i = 0; i < count; i++)
    if (steps[i].kind == STEP_ROW) {
      REQUIRE_OK(scene_stage_row(saving->scenes[SAVER], steps[i].number, &steps[i].shape));
    } else if (i > 0 && steps[i - 1].kind == STEP_ROW) {
      REQUIRE_OK(scene_commit(saving->scenes[SAVER]));
      REQUIRE_OK(scene_prepare(saving->scenes[SAVER]));
    }
  for (Index i = count; i-- > 0;) {
    bool is_last = steps[i].kind == STEP_ROW;
    for (Index later = i + 1; later < count && is_last; later++)
      is_last = steps[later].kind != STEP_ROW || steps[later].number != steps[i].number;
    for (int who = LOADER; who <= PLAIN && is_last; who++)
      REQUIRE_OK(scene_stage_row(saving->scenes[who], steps[i].number, &steps[i].shape));
  }
  for (int who = 0; who < SCENES; who++)
    REQUIRE_OK(scene_commit(saving->scenes[who]));
  return true;
}

static bool survives_renumbering(Saving *saving) {
  REQUIRE(play_rows(saving), "in the rows");
  REQUIRE_OK(
      save_in_memory(saving->scenes[SAVER], (size_t)random_between(&saving->random, 9, 300), &saving->saved));
  REQUIRE(state_is(saving, SAVED_USABLE), "as saved");
  for (Index i = 0; i < saving->map.steps.count; i++) {
    const Step *step = &saving->map.steps.at[i];
    REQUIRE(step->kind != STEP_PATH ||
                distances_agree(saving->scenes[LOADER], saving->scenes[PLAIN], step->p, step->q),
            "%s", step_text(step));
  }
  return scene_is_sound(saving->scenes[LOADER]);
}

static bool random_maps_survive(bool on_sphere) {
  for (uint64_t seed = first_seed(); seed < first_seed() + (uint64_t)rounds() * (is_brief() ? 8 : 60);
       seed++) {
    Random random = {.state = seed};
    Saving saving;
    Plan plan = seed % 8 ? PLAN_EDITS : PLAN_ISLAND_EDITS;
    Scale scale = (Scale)random_index(&random, SCALE_COUNT);
    saving_begin(&saving, on_sphere  ? generate_sphere_script(&random, MOST_HALF_SIDE, 4)
                          : seed % 3 ? generate_script(&random, plan, scale, 4)
                                     : generate_ground_script(&random, plan, scale, 4));
    bool passed = survives_renumbering(&saving);
    REQUIRE(saving_end(&saving) && passed, "seed %llu", (unsigned long long)seed);
  }
  return true;
}

// ---- 2. Use

static bool trips_agree(Saving *saving, int who, int trips) {
  for (int i = 0; i < trips; i++) {
    Point from = point_among_islands(&saving->random, &saving->map.options, EDGES);
    Point to = point_among_islands(&saving->random, &saving->map.options, EDGES);
    REQUIRE(distances_agree(saving->scenes[who], saving->scenes[PLAIN], from, to), "trip %d", i);
  }
  return true;
}

static bool loader_is_quick(Saving *saving) {
  uint64_t own = saving->counters[LOADER].steps, plain = saving->counters[PLAIN].steps;
  REQUIRE(trips_agree(saving, LOADER, TRIPS), "when loaded");
  own = saving->counters[LOADER].steps - own;
  plain = saving->counters[PLAIN].steps - plain;
  REQUIRE(own < plain / 2, "%d steps, and %d without a roadmap", (int)own, (int)plain);
  return scene_is_sound(saving->scenes[LOADER]);
}

static bool remove_row(Saving *saving, int64_t id) {
  for (int who = LOADER; who <= PLAIN; who++) {
    REQUIRE_OK(scene_stage_row(saving->scenes[who], id, NULL));
    REQUIRE_OK(scene_commit(saving->scenes[who]));
  }
  return true;
}

static bool is_loaded_and_mended(Saving *saving) {
  double distance;
  REQUIRE_OK(scene_ray_distance(saving->scenes[LOADER], (Point){0, 0}, (Point){1, 1}, INFINITY, &distance));
  REQUIRE(saving->saved.reads == 0, "a ray has read it");
  uint64_t before = saving->counters[LOADER].steps;
  REQUIRE_OK(scene_prepare(saving->scenes[LOADER]));
  REQUIRE(saving->counters[LOADER].steps - before < saving->counters[SAVER].steps / 4,
          "%d steps to load, %d to prepare", (int)(saving->counters[LOADER].steps - before),
          (int)saving->counters[SAVER].steps);
  return loader_is_quick(saving) && remove_row(saving, 150) && trips_agree(saving, LOADER, 5) &&
         loader_is_quick(saving) && state_is(saving, SAVED_STALE);
}

static bool is_ignored_when_stale(Saving *saving) {
  REQUIRE(remove_row(saving, 150) && trips_agree(saving, LOADER, TRIPS), "after an edit");
  REQUIRE(saving->saved.reads > 0 && saving->saved.reads < 5, "%d chunks were read",
          (int)saving->saved.reads);
  return scene_is_sound(saving->scenes[LOADER]);
}

// ---- 3. Failures

static bool resumes_loading(Saving *saving) {
  int64_t chunks = (saving->saved.bytes.count - 1) / (int64_t)saving->saved.chunk_size + 1, interrupts = 0;
  Status status;
  do {
    saving->watch.interrupt_from = saving->watch.polls + 1;
    status = scene_prepare(saving->scenes[LOADER]);
  } while (status == STATUS_INTERRUPTED && ++interrupts < 2 * chunks);
  saving->watch.interrupt_from = 0;
  REQUIRE(status == STATUS_OK && interrupts >= chunks && saving->saved.reads == chunks,
          "status %d after %d interrupts and %d reads of %d chunks", (int)status, (int)interrupts,
          (int)saving->saved.reads, (int)chunks);
  return loader_is_quick(saving);
}

static bool survives_refusals(Saving *saving) {
  for (int saves = 0; saves < 2; saves++) {
    SavedState state = SAVED_USABLE;
    Status status = STATUS_NO_MEMORY;
    int64_t allowed = 0;
    for (; status == STATUS_NO_MEMORY; allowed++) {
      saving->watch.refuse_from = saving->watch.refuse_to = saving->watch.allocations + allowed + 1;
      status = saves ? save_in_memory(saving->scenes[SAVER], 500, &saving->saved)
                     : scene_check_saved(saving->scenes[PLAIN], &saving->source, &state);
    }
    saving->watch.refuse_from = saving->watch.refuse_to = 0;
    REQUIRE(status == STATUS_OK && state == SAVED_USABLE && allowed > 4, "status %d and state %d after %d",
            (int)status, (int)state, (int)allowed);
  }
  return state_is(saving, SAVED_USABLE);
}

// ---- 4. Damage

static bool refuses_damage(Saving *saving) {
  ChunkBytes *bytes = &saving->saved.bytes;
  for (Index size = bytes->count, at = 0; at < size; at++) {
    bytes->at[at] ^= (uint8_t)(1 << at % 8);
    REQUIRE(state_is(saving, SAVED_DAMAGED), "with byte %u altered", at);
    bytes->at[at] ^= (uint8_t)(1 << at % 8);
    bytes->count = at;
    REQUIRE(state_is(saving, at ? SAVED_DAMAGED : SAVED_NOTHING), "with %u bytes", at);
    bytes->count = size;
  }
  return state_is(saving, SAVED_USABLE);
}

static bool forgeries_do_no_harm(void) {
  int seen[SAVED_DAMAGED + 1] = {0};
  for (uint64_t seed = first_seed(); seed < first_seed() + (uint64_t)rounds() * (is_brief() ? 100 : 600);
       seed++) {
    SavedState state;
    REQUIRE(judge_forgery(&(Random){.state = seed}, &state), "seed %llu", (unsigned long long)seed);
    seen[state]++;
  }
  REQUIRE(seen[SAVED_USABLE] > 0 && seen[SAVED_DAMAGED] > 0, "the forgeries are all of one kind");
  return true;
}

static bool save_and_play(Saving *saving, bool (*play)(Saving *)) {
  for (int who = 0; who < SCENES; who++)
    REQUIRE_OK(stage_and_commit(saving->scenes[who], &saving->map));
  REQUIRE_OK(save_in_memory(saving->scenes[SAVER], 1000, &saving->saved));
  return play(saving);
}

static void try_saving(const char *name, bool (*play)(Saving *), Script (*make)(int), int edges) {
  if (!case_wanted(name))
    return;
  Saving saving;
  saving_begin(&saving, make(edges));
  bool passed = save_and_play(&saving, play);
  report_case(name, saving_end(&saving) && passed);
}

int main(void) {
  if (case_wanted("saved random planes"))
    report_case("saved random planes", random_maps_survive(false));
  if (case_wanted("saved random spheres"))
    report_case("saved random spheres", random_maps_survive(true));
  try_saving("a saved plane is loaded and mended", is_loaded_and_mended, islands_map, EDGES);
  try_saving("a saved sphere is loaded and mended", is_loaded_and_mended, sphere_islands_map, EDGES);
  try_saving("a stale roadmap is ignored", is_ignored_when_stale, islands_map, EDGES);
  try_saving("loading a plane resumes", resumes_loading, islands_map, EDGES);
  try_saving("loading a sphere resumes", resumes_loading, sphere_islands_map, EDGES);
  try_saving("saving and loading without memory", survives_refusals, sphere_islands_map, 48);
  try_saving("damaged chunks are refused", refuses_damage, islands_map, 48);
  if (case_wanted("forged chunks"))
    report_case("forged chunks", forgeries_do_no_harm());
  return exit_status();
}
