// The check of a sphere's seams sees each kind of damage to any stretch, and names the invariant.
#include "core/scene/state.h"
#include "test/core/support/maps.h"
#include "test/core/support/sphere_maps.h"

#include <string.h>

#define WILD 0x3ffffff0U // an index far beyond every array

static void move_start(Seams *seams, Index i) { seams->stretches.at[i].from.x++; }

static void take_other_side(Seams *seams, Index i) { seams->stretches.at[i].edge ^= 1; }

static void twin_itself(Seams *seams, Index i) { seams->stretches.at[i].twin = i; }

static void lead_nowhere(Seams *seams, Index i) { seams->stretches.at[i].next = WILD; }

static void follow_itself(Seams *seams, Index i) { seams->stretches.at[i].previous = i; }

static void move_first(Seams *seams, Index i) { seams->first[i % (CHARTS + 1)]++; }

static void lose_stretches(Seams *seams, Index i) { seams->stretches.count = i; }

static void toggle_portal(Seams *seams, Index i) { seams->stretches.at[i].is_portal ^= true; }

static void note_first_fault(void *context, const char *fault) {
  char *first = context;
  if (!first[0])
    memcpy(first, fault, 2);
}

// With no damage, there must be no fault.
static bool is_reported(Scene *scene, void (*damage)(Seams *, Index), const char *invariant) {
  Seams *seams = &scene->ground->walls->seams;
  const Seams sound = *seams;
  for (Index i = 0; i < sound.stretches.count; i++) {
    const SeamStretch stretch = sound.stretches.at[i];
    char first[3] = "";
    if (damage)
      damage(seams, i);
    must(scene_check(scene, note_first_fault, first));
    *seams = sound;
    seams->stretches.at[i] = stretch;
    REQUIRE(strcmp(first, invariant) == 0, "at stretch %u the check gives '%s', not '%s'", i, first,
            invariant);
  }
  return true;
}

int main(void) {
  static const struct {
    const char *name, *invariant;
    void (*damage)(Seams *, Index);
  } CASES[] = {{"no damage", "", NULL},
               {"a moved start", "E1", move_start},
               {"the wrong side of an edge", "E1", take_other_side},
               {"a wrong twin", "E1", twin_itself},
               {"a wrong next stretch", "E1", lead_nowhere},
               {"a wrong previous stretch", "E1", follow_itself},
               {"a wrong first stretch", "E1", move_first},
               {"lost stretches", "E1", lose_stretches},
               {"a portal wrongly open or shut", "E2", toggle_portal}};

  Script map = sphere_islands_map(30);
  Counters counters = {0};
  Scene *scene;
  must(scene_create(&plain_host, &map.options, &counters, &scene));
  must(stage_and_commit(scene, &map));
  for (size_t i = 0; i < COUNT_OF(CASES); i++)
    if (case_wanted(CASES[i].name))
      report_case(CASES[i].name, is_reported(scene, CASES[i].damage, CASES[i].invariant));
  scene_destroy(scene);
  script_free(&map);
  return exit_status();
}
