// Copies of an index, on random maps of every kind.
//
//   1. A copy refers to nothing in its original, and numbers everything as that does.
//   2. Both can be edited, and then agree with a scene that was never copied.
//   3. A copy that fails or is interrupted leaks nothing.
#include "core/map/edge_index.h"
#include "core/scene/state.h"
#include "test/core/judge/sound.h"
#include "test/core/support/generate.h"
#include "test/core/support/maps.h"
#include "test/core/support/sphere_maps.h"

#include <stdlib.h>
#include <string.h>

// ---- A host that knows its blocks, and zeroes them so that they hold no stale address

typedef struct {
  char *start;
  size_t size;
} OwnedBlock;

typedef ARRAY(OwnedBlock) Arena;

static OwnedBlock *find_owned_block(const Arena *arena, const void *start) {
  for (Index i = arena->count; i-- > 0;)
    if (arena->at[i].start == start)
      return &arena->at[i];
  must(STATUS_BROKEN); // it is another's
  return NULL;
}

static void arena_release(void *context, void *start) {
  Arena *arena = context;
  OwnedBlock *block = find_owned_block(arena, start);
  *block = arena->at[--arena->count];
  free(start);
}

static void *arena_resize(void *context, void *old, size_t size) {
  Arena *arena = context;
  char *start = calloc(1, size);
  if (start && old) {
    size_t old_size = find_owned_block(arena, old)->size;
    memcpy(start, old, size < old_size ? size : old_size);
    arena_release(arena, old);
  }
  PUSH(arena, (OwnedBlock){start, size});
  return start;
}

static int by_start(const void *a, const void *b) {
  return ORDER((uintptr_t)((const OwnedBlock *)a)->start, (uintptr_t)((const OwnedBlock *)b)->start);
}

static int against_block(const void *address, const void *element) {
  const OwnedBlock *block = element;
  uintptr_t word = *(const uintptr_t *)address, start = (uintptr_t)block->start;
  return word < start ? -1 : word - start >= block->size;
}

// A coordinate or a pair of indices may look like an address, so large blocks count only by their start.
static bool refers_into(const Arena *arena, Arena *other) {
  SORT(other, by_start);
  for (const OwnedBlock *block = arena->at; block < arena->at + arena->count; block++)
    for (size_t at = 0; at + sizeof(uintptr_t) <= block->size; at += sizeof(uintptr_t)) {
      uintptr_t word;
      memcpy(&word, block->start + at, sizeof word);
      const OwnedBlock *met = bsearch(&word, other->at, other->count, sizeof *met, against_block);
      if (met && (word == (uintptr_t)met->start || met->size == sizeof(SceneIndex) ||
                  met->size == sizeof(WallsLink) || met->size == sizeof(Clearance)))
        return !fail("byte %zu of a block of %zu refers to one of %zu", at, block->size, met->size);
    }
  return false;
}

// ---- 1 and 2. The first scene is never copied. The other two take turns to be a copy of each other.

#define TWINS 3

typedef struct {
  Counters counters[TWINS];
  Scene *scenes[TWINS];
  Arena arenas[TWINS];
  EdgeRecordArray edges[TWINS];
} Twins;

static Host arena_host(Arena *arena) { return (Host){arena_resize, arena_release, NULL, arena}; }

static bool replace_with_copy(Twins *twins, int to, int from) {
  Host host = arena_host(&twins->arenas[to]);
  SceneIndex *copy;
  scene_index_destroy(twins->scenes[to]->index);
  REQUIRE(twins->arenas[to].count == 0, "an index leaked");
  REQUIRE_OK(scene_index_copy(twins->scenes[from]->index, &host, &copy));
  scene_use_index(twins->scenes[to], copy);
  return !refers_into(&twins->arenas[to], &twins->arenas[from]);
}

static bool twins_agree(Twins *twins) {
  for (int i = 0; i < TWINS; i++) {
    const EdgeRecordArray *edges = &twins->edges[i], *right = &twins->edges[0];
    REQUIRE(i == 0 || scene_is_sound(twins->scenes[i]), "in scene %d", i);
    REQUIRE_OK(scene_edges(twins->scenes[i], &twins->edges[i]));
    REQUIRE(edges->count == right->count &&
                (!edges->count || memcmp(edges->at, right->at, edges->count * sizeof *edges->at) == 0),
            "scene %d lists other edges", i);
  }
  return true;
}

// Some copies are made in the middle of upkeep.
static bool commit_and_copy(Twins *twins, Random *random) {
  bool compacts = random_chance(random, 30), indexes = random_chance(random, 20);
  for (int i = 0; i < TWINS; i++) {
    REQUIRE_OK(scene_commit(twins->scenes[i]));
    Subdivision *last = twins->scenes[i]->ground->last;
    if (compacts && !subdivision_is_compact(last))
      REQUIRE_OK(subdivision_compact(last, 8));
    if (indexes)
      REQUIRE_OK(edge_index_extend(&last->map, 40));
  }
  int to = 1 + random_chance(random, 50);
  return replace_with_copy(twins, to, TWINS - to) && twins_agree(twins);
}

static bool play_on_twins(Twins *twins, const Script *script, Random *random) {
  bool is_staged = true;
  for (const Step *step = script->steps.at; step < script->steps.at + script->steps.count; step++) {
    for (int i = 0; step->kind == STEP_ROW && i < TWINS; i++)
      REQUIRE_OK(scene_stage_row(twins->scenes[i], step->number, &step->shape));
    if (step->kind != STEP_ROW && is_staged)
      REQUIRE(commit_and_copy(twins, random), "at step %d", (int)(step - script->steps.at));
    is_staged = step->kind == STEP_ROW;
  }
  return true;
}

static bool try_script(const Script *script, Random *random) {
  Twins twins = {0};
  for (int i = 0; i < TWINS; i++) {
    Host host = arena_host(&twins.arenas[i]);
    SceneIndex *index;
    must(scene_index_create(&host, &script->options, NULL, &index));
    must(scene_create_borrower(&plain_host, &script->options, &twins.counters[i], &(IndexLender){0},
                               &twins.scenes[i]));
    scene_use_index(twins.scenes[i], index);
  }
  bool passed = play_on_twins(&twins, script, random);
  for (int i = 0; passed && i < TWINS; i++) { // a faulty copy could not be freed
    scene_destroy(twins.scenes[i]);
    RELEASE(&twins.arenas[i]);
    RELEASE(&twins.edges[i]);
  }
  return passed;
}

typedef enum { KIND_PLAIN, KIND_GROUND, KIND_CLEARANCE, KIND_SPHERE, KIND_LONLAT, KIND_COUNT } MapKind;

// A sphere keeps more for a row of many points.
static void add_large_row(Script *script) {
  for (int count = 301; count >= 300; count--) {
    Step row = {.kind = STEP_ROW, .number = 99};
    begin_run(&row.shape, RUN_LINE);
    for (int i = 0; i < count; i++)
      add_point(&row.shape, point_in_degrees(i / 10.0, 20 + i % 2 / 10.0));
    PUSH(&script->steps, row);
    PUSH(&script->steps, (Step){.kind = STEP_COMMIT});
  }
}

static Script random_map(Random *random, MapKind kind, int commits) {
  if (kind >= KIND_SPHERE) {
    Script script = generate_sphere_script(random, 1 << 12, commits);
    script.options.has_arcs = kind == KIND_SPHERE;
    script.options.clearance =
        script.options.has_arcs && random_chance(random, 20) ? script.options.radius / 100 : 0;
    add_large_row(&script);
    return script;
  }
  static const Plan PLANS[] = {PLAN_EDITS, PLAN_ISLAND_EDITS, PLAN_CHAIN_EDITS, PLAN_SLAT_EDITS};
  Plan plan = PLANS[random_index(random, COUNT_OF(PLANS))];
  Scale scale = (Scale)random_index(random, SCALE_CORNER);
  Script script = kind == KIND_PLAIN || (kind == KIND_CLEARANCE && random_chance(random, 50))
                      ? generate_script(random, plan, scale, commits)
                      : generate_ground_script(random, plan, scale, commits);
  if (kind == KIND_CLEARANCE)
    script.options.clearance = script.options.grid.step * (scale <= SCALE_SHAKEN ? 2e7 : 3);
  return script;
}

static bool try_kind(MapKind kind) {
  for (uint64_t seed = first_seed(); seed < first_seed() + (uint64_t)rounds() * (is_brief() ? 1 : 3);
       seed++) {
    Random random = {.state = seed * KIND_COUNT + kind};
    Script script = random_map(&random, kind, 6);
    bool passed = try_script(&script, &random);
    script_free(&script);
    REQUIRE(passed, "seed %d", (int)seed);
  }
  return true;
}

// ---- 3. Failures

static bool copy_fails_cleanly(const Script *map, bool by_interrupt) {
  Counters counters = {0};
  Scene *scene;
  must(scene_create(&plain_host, &map->options, &counters, &scene));
  must(stage_and_commit(scene, map));
  Status status, expected = by_interrupt ? STATUS_INTERRUPTED : STATUS_NO_MEMORY;
  int64_t turn = 0;
  do {
    turn++;
    Watch watch =
        by_interrupt ? (Watch){.interrupt_from = turn} : (Watch){.refuse_from = turn, .refuse_to = turn};
    Host host = watched_host(&watch);
    SceneIndex *copy;
    status = scene_index_copy(scene->index, &host, &copy);
    scene_index_destroy(copy);
    REQUIRE(watch.blocks == 0, "turn %d: %d blocks leaked", (int)turn, (int)watch.blocks);
  } while (status == expected);
  REQUIRE(status == STATUS_OK && turn > 1, "status %d at turn %d", (int)status, (int)turn);
  bool passed = scene_is_sound(scene);
  scene_destroy(scene);
  return passed;
}

static void try_failures(const char *name, Script map, bool by_interrupt) {
  if (case_wanted(name))
    report_case(name, copy_fails_cleanly(&map, by_interrupt));
  script_free(&map);
}

int main(void) {
  static const char *const NAMES[KIND_COUNT] = {"copies of plain maps", "copies with dissolve and roles",
                                                "copies with clearance", "copies of a sphere",
                                                "copies of a sphere with lonlat edges"};
  for (MapKind kind = 0; kind < KIND_COUNT; kind++)
    if (case_wanted(NAMES[kind]))
      report_case(NAMES[kind], try_kind(kind));
  Script globe = sphere_islands_map(30);
  globe.options.has_arcs = false;
  globe.options.clearance = 1e4;
  try_failures("a copy runs out of memory", globe, false);
  try_failures("a copy is interrupted", islands_map(9000), true);
  return exit_status();
}
