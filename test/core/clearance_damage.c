// The check of the clearance sees each kind of damage, and names the invariant.
#include "core/ground/ground.h"
#include "test/core/support/maps.h"

#include <string.h>

static void move_a_wall(Clearance *clearance) { clearance->set.slots.at[0].wall.offset.a.x--; }

static void change_an_id(Clearance *clearance) { clearance->set.slots.at[0].wall.id++; }

static void lose_a_wall(Clearance *clearance) { must(grown_walls_remove(&clearance->set, 0)); }

static void hold_another_wall(Clearance *clearance) {
  must(grown_walls_add(&clearance->set, &(GrownWall){{{0, 0}, {9, 0}}, {{0, 0}, {9, 0}}, 1}));
}

static void lose_the_tree(Clearance *clearance) { clearance->set.tree = NONE; }

static void restage(Clearance *clearance, SegmentEnds ends, DerivedWall wall) {
  bool changed;
  must(derived_rows_set(&clearance->grown.rows, ends.a, ends.b, wall, &changed));
  must(subdivision_commit(&clearance->grown));
}

static void stage_a_wrong_id(Clearance *clearance) {
  restage(clearance, clearance->set.slots.at[0].wall.ends, (DerivedWall){WALL_BOUNDARY, -1, false});
}

static void stage_another_wall(Clearance *clearance) {
  restage(clearance, (SegmentEnds){{0, 0}, {9, 0}}, (DerivedWall){WALL_LINE, 1, false});
}

static void turn_inside_out(Clearance *clearance) { clearance->grown.free_mode = FREE_INSIDE; }

static void note_first_fault(void *context, const char *fault) {
  char *first = context;
  if (!first[0])
    memcpy(first, fault, 2);
}

// With no damage, there must be no fault.
static bool is_reported(void (*damage)(Clearance *), const char *invariant) {
  Script rows = blocks_map(2, 1);
  Counters counters = {0};
  Ground ground;
  char first[3] = "";
  rows.options.clearance = 2;
  must(ground_init(&ground, &plain_host, &rows.options, &counters));
  for (Index i = 0; i < rows.steps.count; i++)
    must(rows_stage(&ground.rows.rows, rows.steps.at[i].number, &rows.steps.at[i].shape));
  must(ground_commit(&ground));
  if (damage)
    damage(ground.clearance);
  must(ground_check(&ground, &(Faults){note_first_fault, first, 0}));
  ground_free(&ground);
  script_free(&rows);
  REQUIRE(strcmp(first, invariant) == 0, "the check gives '%s', not '%s'", first, invariant);
  return true;
}

int main(void) {
  static const struct {
    const char *name, *invariant;
    void (*damage)(Clearance *);
  } CASES[] = {{"no damage", "", NULL},
               {"a moved offset", "W1", move_a_wall},
               {"a wrong id", "W1", change_an_id},
               {"a lost wall", "W1", lose_a_wall},
               {"a wall too many", "W1", hold_another_wall},
               {"a lost tree", "W1", lose_the_tree},
               {"a wrong id that is staged", "W2", stage_a_wrong_id},
               {"a segment too many", "W2", stage_another_wall},
               {"the wrong side free", "W3", turn_inside_out}};

  for (size_t i = 0; i < COUNT_OF(CASES); i++)
    if (case_wanted(CASES[i].name))
      report_case(CASES[i].name, is_reported(CASES[i].damage, CASES[i].invariant));
  return exit_status();
}
