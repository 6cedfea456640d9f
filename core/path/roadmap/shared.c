// Two slots, each with a count of its readers, and a flag for whose turn it is. There is no lock.
#include "core/path/roadmap/shared.h"

#include <string.h>

#define SLOT_CLOSED 0x80000000U

_Static_assert(sizeof(RoadmapSummary) <= sizeof(uint64_t), "a summary is read at once");

static RoadmapSlot *current_slot(SharedRoadmap *shared) {
  return &shared->slots[atomic_load(&shared->current)];
}

static RoadmapSlot *other_slot(SharedRoadmap *shared) {
  return &shared->slots[!atomic_load(&shared->current)];
}

static Roadmap *newest_roadmap(SharedRoadmap *shared) {
  return &(shared->has_draft ? other_slot(shared) : current_slot(shared))->roadmap;
}

// ---- Summaries

static uint8_t goals_reached(const Roadmap *roadmap) {
  uint8_t goals = 0;
  while (goals <= ROADMAP_WHOLE && roadmap_has_reached(roadmap, (RoadmapGoal)goals))
    goals++;
  return goals;
}

static void summarise_roadmap(SharedRoadmap *shared) {
  const Roadmap *newest = newest_roadmap(shared), *current = &current_slot(shared)->roadmap;
  RoadmapSummary summary = {.vertices = newest->graph.vertices.count,
                            .goals = goals_reached(newest),
                            .has_begun = newest->version != 0,
                            .has_had_graph = newest->has_had_graph,
                            .has_been_whole = newest->has_been_whole,
                            .is_worn = newest->is_worn,
                            .is_too_dense = newest->is_too_dense,
                            .is_draft = shared->has_draft,
                            .can_search = roadmap_has_reached(current, ROADMAP_GRAPH)};
  uint64_t word = 0;
  memcpy(&word, &summary, sizeof summary);
  atomic_store(&shared->summary, word);
  atomic_store(&shared->bytes, roadmap_bytes(current) + (shared->has_draft ? roadmap_bytes(newest) : 0));
}

RoadmapSummary shared_roadmap_summary(const SharedRoadmap *shared) {
  uint64_t word = shared ? atomic_load(&shared->summary) : 0;
  RoadmapSummary summary;
  memcpy(&summary, &word, sizeof summary);
  return summary;
}

// ---- Reading

const Roadmap *shared_roadmap_read(SharedRoadmap *shared) {
  if (!shared)
    return NULL;
  for (RoadmapSlot *slot = NULL; slot != current_slot(shared);) {
    slot = current_slot(shared);
    for (unsigned readers = atomic_load(&slot->readers); !(readers & SLOT_CLOSED);)
      if (atomic_compare_exchange_weak(&slot->readers, &readers, readers + 1))
        return &slot->roadmap;
  }
  atomic_store(&shared->was_missed, true);
  return NULL;
}

// A slot that is closed with readers in it has been replaced.
void shared_roadmap_release(SharedRoadmap *shared, const Host *host, const Roadmap *roadmap) {
  if (!roadmap)
    return;
  RoadmapSlot *slot = &shared->slots[roadmap == &shared->slots[1].roadmap];
  if (atomic_fetch_sub(&slot->readers, 1) != SLOT_CLOSED + 1)
    return;
  roadmap_free(host, &slot->roadmap);
  atomic_store(&shared->is_retiring, false);
}

// ---- Turns

static bool claim_turn(SharedRoadmap *shared) {
  return !atomic_load(&shared->is_taken) && !atomic_exchange(&shared->is_taken, true);
}

static Status wait_for_turn(SharedRoadmap *shared, const Host *host, Wait *wait) {
  return wait_a_moment(wait, shared->sleep, atomic_load(&shared->turns), host);
}

static Status open_for_writing(SharedRoadmap *shared, const Host *host, Roadmap **roadmap) {
  RoadmapSlot *current = current_slot(shared), *other = other_slot(shared);
  unsigned no_readers = 0;
  if (!shared->has_draft && (atomic_load(&shared->was_missed) ||
                             !atomic_compare_exchange_strong(&current->readers, &no_readers, SLOT_CLOSED))) {
    if (atomic_load(&shared->is_retiring))
      return STATUS_OK;
    atomic_store(&shared->was_missed, false);
    TRY(roadmap_copy(host, &current->roadmap, &other->roadmap));
    shared->has_draft = true;
  }
  *roadmap = newest_roadmap(shared);
  return STATUS_OK;
}

// A copier goes first, because edits wait for it.
Status shared_roadmap_begin_turn(SharedRoadmap *shared, const Host *host, bool waits, Roadmap **roadmap) {
  *roadmap = NULL;
  for (Wait wait = {0}; shared && !wait.is_hopeless;) {
    if (atomic_load(&shared->copiers) == 0 && claim_turn(shared)) {
      Status status = open_for_writing(shared, host, roadmap);
      if (*roadmap)
        break;
      atomic_store(&shared->is_taken, false);
      TRY(status);
    }
    if (!waits)
      break;
    TRY(wait_for_turn(shared, host, &wait));
  }
  return STATUS_OK;
}

// The old one is freed by the last to leave it, and this counts as one.
static void adopt_draft(SharedRoadmap *shared, const Host *host) {
  RoadmapSlot *old = current_slot(shared);
  shared->has_draft = false;
  atomic_store(&shared->is_retiring, true);
  atomic_store(&other_slot(shared)->readers, 0);
  atomic_fetch_xor(&shared->current, 1);
  atomic_fetch_add(&old->readers, SLOT_CLOSED + 1);
  shared_roadmap_release(shared, host, &old->roadmap);
}

void shared_roadmap_end_turn(SharedRoadmap *shared, const Host *host) {
  RoadmapSlot *current = current_slot(shared);
  const Roadmap *newest = newest_roadmap(shared);
  if (!shared->has_draft)
    atomic_store(&current->readers, 0);
  else if (newest->version == 0) // its work has failed, and freed it
    shared->has_draft = false;
  else if (newest->is_too_dense || roadmap_has_reached(newest, ROADMAP_WHOLE) ||
           goals_reached(newest) > goals_reached(&current->roadmap))
    adopt_draft(shared, host);
  summarise_roadmap(shared);
  atomic_fetch_add(&shared->turns, 1);
  atomic_store(&shared->is_taken, false);
}

Status shared_roadmap_copy(SharedRoadmap *shared, const Host *host, SharedRoadmap *copy) {
  Status status = STATUS_OK;
  Wait wait = {0};
  atomic_fetch_add(&shared->copiers, 1);
  while (status == STATUS_OK && !wait.is_hopeless && !claim_turn(shared))
    status = wait_for_turn(shared, host, &wait);
  atomic_fetch_sub(&shared->copiers, 1);
  if (status != STATUS_OK || wait.is_hopeless)
    return status;
  status = roadmap_copy(host, newest_roadmap(shared), newest_roadmap(copy));
  atomic_store(&shared->is_taken, false);
  atomic_store(&copy->search_steps, atomic_load(&shared->search_steps));
  atomic_store(&copy->loose_steps, atomic_load(&shared->loose_steps));
  summarise_roadmap(copy);
  return status;
}

// ---- Alone

void shared_roadmap_follow(SharedRoadmap *shared, Reader *reader) {
  if (shared->has_draft)
    adopt_draft(shared, &reader->host);
  roadmap_loader_free(&reader->host, &shared->loader);
  roadmap_follow(newest_roadmap(shared), reader);
  atomic_store(&shared->was_missed, false);
  atomic_store(&shared->search_steps, 0);
  summarise_roadmap(shared);
}

void shared_roadmap_clear(SharedRoadmap *shared, const Host *host) {
  roadmap_free(host, &shared->slots[0].roadmap);
  roadmap_free(host, &shared->slots[1].roadmap);
  roadmap_loader_free(host, &shared->loader);
  *shared = (SharedRoadmap){.sleep = shared->sleep};
}
