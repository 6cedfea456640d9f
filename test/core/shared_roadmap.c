// Two scenes on one index, and a search that holds the roadmap while one of them works on it.
//
//   1. What one prepares or pays for serves the other.
//   2. A roadmap that is being searched does not change, and is freed by the last to leave it.
//   3. A copy of the index has the roadmap, finished or not, and goes on with it.
#include "core/scene/state.h"
#include "test/core/judge/sound.h"
#include "test/core/support/maps.h"

#define TRIPS 40

typedef struct {
  Watch watch;
  Host host;
  Script map;
  Counters counters[3];
  Scene *scenes[3]; // the last has an index of its own, and never prepares
  Random random;
} Pair;

static Status lend_in_place(void *context, IndexPurpose purpose, IndexAccess *access) {
  (void)context;
  (void)purpose;
  *access = ACCESS_IN_PLACE;
  return STATUS_OK;
}

static void pair_begin(Pair *pair, bool autoprepare) {
  *pair = (Pair){.map = islands_map(1500), .random = {.state = first_seed()}};
  pair->host = watched_host(&pair->watch);
  SceneOptions options = pair->map.options;
  options.autoprepare = false;
  must(scene_create(&pair->host, &options, &pair->counters[2], &pair->scenes[2]));
  must(stage_and_commit(pair->scenes[2], &pair->map));
  options.autoprepare = autoprepare;
  must(scene_create(&pair->host, &options, &pair->counters[0], &pair->scenes[0]));
  must(stage_and_commit(pair->scenes[0], &pair->map));
  must(scene_create_borrower(&pair->host, &options, &pair->counters[1],
                             &(IndexLender){.acquire = lend_in_place}, &pair->scenes[1]));
  scene_use_index(pair->scenes[1], pair->scenes[0]->index);
}

static bool pair_end(Pair *pair) {
  for (int i = 0; i < 3; i++)
    scene_destroy(pair->scenes[i]);
  script_free(&pair->map);
  REQUIRE(pair->watch.blocks == 0, "%d blocks leaked", (int)pair->watch.blocks);
  return true;
}

static SharedRoadmap *roadmap_of(const Pair *pair) { return &pair->scenes[0]->index->roadmap; }

// Across the map, on the lines between the islands.
static bool trip_agrees(Pair *pair, int who) {
  Point from = point_in_units(0, (double)random_between(&pair->random, 0, 20000) / 100);
  Point to = point_in_units(210, (double)random_between(&pair->random, 0, 20000) / 100);
  double distance, right;
  REQUIRE_OK(scene_distance(pair->scenes[who], from, to, &distance));
  REQUIRE_OK(scene_distance(pair->scenes[2], from, to, &right));
  REQUIRE(fabs(distance - right) <= 1e-12 * right, "%.17g for %.17g", distance, right);
  return true;
}

static bool is_quick_for(Pair *pair, int who) {
  uint64_t own = pair->counters[who].steps, plain = pair->counters[2].steps;
  for (int i = 0; i < TRIPS; i++)
    REQUIRE(trip_agrees(pair, who), "trip %d", i);
  own = pair->counters[who].steps - own;
  plain = pair->counters[2].steps - plain;
  REQUIRE(own < plain / 2, "%d steps, and %d without a roadmap", (int)own, (int)plain);
  return scene_is_sound(pair->scenes[who]);
}

static bool add_island(Pair *pair, int64_t id) {
  Step wall = wall_row(id, point_in_units(100.1, (double)-id + 0.3), point_in_units(99.8, (double)-id + 6));
  for (int i = 0; i < 3; i += 2) {
    REQUIRE_OK(scene_stage_row(pair->scenes[i], id, &wall.shape));
    REQUIRE_OK(scene_commit(pair->scenes[i]));
  }
  scene_use_index(pair->scenes[1], pair->scenes[0]->index);
  shape_free(&plain_host, &wall.shape);
  return true;
}

static bool prepared_once(Pair *pair) {
  REQUIRE_OK(scene_prepare(pair->scenes[0]));
  REQUIRE_OK(scene_prepare(pair->scenes[1]));
  REQUIRE(pair->counters[1].steps == 0, "the second has worked too");
  return is_quick_for(pair, 1) && add_island(pair, -100) && trip_agrees(pair, 1) && is_quick_for(pair, 0);
}

static bool paid_together(Pair *pair) {
  uint64_t cost = roadmap_cost(&pair->scenes[0]->reader.tri) / 2;
  for (int i = 0; !shared_roadmap_summary(roadmap_of(pair)).has_begun; i++)
    REQUIRE(trip_agrees(pair, i % 2), "trip %d", i);
  REQUIRE(pair->counters[1].steps < cost * 3 / 4 + 20000, "one has paid %d of %d",
          (int)pair->counters[1].steps, (int)cost);
  for (int i = 0; !shared_roadmap_summary(roadmap_of(pair)).has_been_whole; i++)
    REQUIRE(i < 1000 && trip_agrees(pair, i % 2), "trip %d", i);
  return is_quick_for(pair, 0) && is_quick_for(pair, 1);
}

static bool drafted_beside_a_search(Pair *pair) {
  SharedRoadmap *shared = roadmap_of(pair);
  REQUIRE_OK(scene_prepare(pair->scenes[0]));
  for (int64_t id = -100; id > -130; id -= 10) {
    REQUIRE(add_island(pair, id) && trip_agrees(pair, 0), "after an edit");
    const Roadmap *held = shared_roadmap_read(shared);
    REQUIRE_OK(scene_prepare(pair->scenes[0]));
    scene_use_index(pair->scenes[1], pair->scenes[0]->index); // it has been compacted
    REQUIRE(held->is_worn && !shared_roadmap_summary(shared).is_worn,
            "the one that is held has been renewed");
    REQUIRE(is_quick_for(pair, 1), "beside the search");
    int64_t blocks = pair->watch.blocks;
    shared_roadmap_release(shared, &pair->host, held);
    REQUIRE(pair->watch.blocks < blocks, "the old one is kept");
  }
  return true;
}

static bool searched_during_a_turn(Pair *pair) {
  SharedRoadmap *shared = roadmap_of(pair);
  REQUIRE_OK(scene_prepare(pair->scenes[0]));
  for (int turn = 0; turn < 2; turn++) {
    Roadmap *own, *another;
    REQUIRE_OK(shared_roadmap_begin_turn(shared, &pair->host, false, &own));
    REQUIRE_OK(shared_roadmap_begin_turn(shared, &pair->host, true, &another));
    REQUIRE(own && !another, "not one turn");
    // The first is in place. Since a search has missed the roadmap, the second is not.
    REQUIRE(turn == 0 ? trip_agrees(pair, 1) : is_quick_for(pair, 1), "in turn %d", turn);
    shared_roadmap_end_turn(shared, &pair->host);
  }
  return true;
}

static Status count_chunk(void *chunks, const uint8_t *chunk, size_t size) {
  (void)chunk;
  (void)size;
  ++*(int *)chunks;
  return STATUS_OK;
}

// The other's turn keeps it from renewing the landmarks, and what is loaded is trusted to have fresh ones.
static bool saved_only_when_fresh(Pair *pair) {
  SharedRoadmap *shared = roadmap_of(pair);
  int chunks = 0;
  ChunkSink sink = {.write = count_chunk, .chunk_size = 4096, .context = &chunks};
  REQUIRE_OK(scene_prepare(pair->scenes[0]));
  REQUIRE(add_island(pair, -100) && trip_agrees(pair, 0), "after an edit");
  const Roadmap *held = shared_roadmap_read(shared);
  Roadmap *draft;
  REQUIRE_OK(shared_roadmap_begin_turn(shared, &pair->host, false, &draft));
  shared_roadmap_release(shared, &pair->host, held);
  Status status = scene_save(pair->scenes[0], &sink);
  shared_roadmap_end_turn(shared, &pair->host);
  REQUIRE(status == STATUS_INTERRUPTED && chunks == 0, "status %d, and %d chunks", (int)status, chunks);
  REQUIRE_OK(scene_save(pair->scenes[0], &sink));
  REQUIRE(chunks > 0, "nothing is saved");
  return true;
}

static bool copied_halfway(Pair *pair) {
  Status status;
  int copies = 0;
  do {
    pair->watch.interrupt_from = pair->watch.polls + 20;
    status = scene_prepare(pair->scenes[0]);
    pair->watch.interrupt_from = 0;
    SceneIndex *original = pair->scenes[0]->index, *copy;
    REQUIRE_OK(scene_index_copy(original, &pair->host, &copy));
    scene_index_destroy(original);
    scene_use_index(pair->scenes[0], copy);
    scene_use_index(pair->scenes[1], copy);
  } while (status == STATUS_INTERRUPTED && ++copies < 100);
  REQUIRE(status == STATUS_OK && copies > 2, "status %d after %d copies", (int)status, copies);
  return add_island(pair, -100) && trip_agrees(pair, 0) && is_quick_for(pair, 1);
}

static void try_pair(const char *name, bool (*play)(Pair *), bool autoprepare) {
  if (!case_wanted(name))
    return;
  Pair pair;
  pair_begin(&pair, autoprepare);
  bool passed = play(&pair);
  report_case(name, pair_end(&pair) && passed);
}

int main(void) {
  try_pair("a roadmap is prepared once", prepared_once, false);
  try_pair("a roadmap is paid for together", paid_together, true);
  try_pair("a roadmap is drafted beside a search", drafted_beside_a_search, false);
  try_pair("a roadmap is searched during a turn", searched_during_a_turn, false);
  try_pair("a roadmap is saved only when fresh", saved_only_when_fresh, false);
  try_pair("a roadmap is copied halfway", copied_halfway, false);
  return exit_status();
}
