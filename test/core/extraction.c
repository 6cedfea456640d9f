// The check notices when derived walls differ from what their rule says.
#include "core/ground/ground.h"
#include "test/core/support/maps.h"

#include <string.h>

static void note_y1(void *seen, const char *fault) { *(bool *)seen |= strncmp(fault, "Y1:", 3) == 0; }

// Row 1 is a wall from the origin to (100, 0). The derived walls are told otherwise of the one that ends
// here.
static bool is_noticed(Point end, DerivedWall wall) {
  SceneOptions options = scene_options(FREE_ALL, 1, false);
  options.has_roles = true;
  Step row = wall_row(1, (Point){0, 0}, (Point){100, 0});
  Counters counters = {0};
  Ground ground;
  bool changed, seen = false;
  must(ground_init(&ground, &plain_host, &options, &counters));
  must(rows_stage(&ground.rows.rows, 1, &row.shape));
  must(ground_commit(&ground));
  must(derived_rows_set(&ground.walls->rows, (Point){0, 0}, end, wall, &changed));
  must(subdivision_commit(ground.walls));
  must(ground_check(&ground, &(Faults){note_y1, &seen, 0}));
  ground_free(&ground);
  shape_free(&plain_host, &row.shape);
  return seen;
}

int main(void) {
  report_case("Y1 holds of the right wall", !is_noticed((Point){100, 0}, (DerivedWall){WALL_LINE, 1, false}));
  report_case("Y1 a wall is missing", is_noticed((Point){100, 0}, (DerivedWall){.kind = WALL_ABSENT}));
  report_case("Y1 a wall is of another row", is_noticed((Point){100, 0}, (DerivedWall){WALL_LINE, 2, false}));
  report_case("Y1 a wall is made up", is_noticed((Point){100, 50}, (DerivedWall){WALL_LINE, 1, false}));
  return exit_status();
}
