// The check of the sites' index sees each kind of damage to their moved copies (S5).
#include "core/nearest/site_index.h"
#include "test/core/support/maps.h"

#include <string.h>

static SiteSnap *first_snap(Sites *sites) { return &sites->snaps.at[sites->placed.at[0].snap]; }

static void change_move(Sites *sites) { first_snap(sites)->move++; }

static void change_face(Sites *sites) {
  first_snap(sites)->face = sites->snaps.at[first_snap(sites)->next].face;
}

static void change_site(Sites *sites) { first_snap(sites)->site = first_snap(sites)->slot; }

static void lose_copy(Sites *sites) { first_snap(sites)->next = NONE; }

static void loop_copies(Sites *sites) { first_snap(sites)->next = sites->placed.at[0].snap; }

static void count_faults(void *count, const char *fault) { *(int *)count += strncmp(fault, "S5", 2) == 0; }

// The site lies between a pond and the sea, and has a copy in each.
static bool damage_is_seen(Scene *scene, void (*damage)(Sites *)) {
  Sites *sites;
  int before = 0, after = 0;
  must(sites_create(&plain_host, &sites));
  must(sites_put(sites, &(Site){1, point_in_units(9, 6), NAN}));
  must(sites_check(sites, scene, count_faults, &before));
  damage(sites);
  must(sites_check(sites, scene, count_faults, &after));
  sites_destroy(sites);
  REQUIRE(before == 0 && after > 0, "%d faults before, and %d after", before, after);
  return true;
}

int main(void) {
  SceneOptions options = scene_options(FREE_OUTSIDE, 1e-8, false);
  Counters counters = {0};
  Shape island = {0};
  Scene *scene;
  options.snap = 7;
  read_wkt("POLYGON((0 0,40 0,40 20,0 20),(4 4,8 4,8 8,4 8))", &island);
  must(scene_create(&plain_host, &options, &counters, &scene));
  must(scene_stage_row(scene, 1, &island));
  must(scene_commit(scene));
  report_case("move", damage_is_seen(scene, change_move));
  report_case("face", damage_is_seen(scene, change_face));
  report_case("site", damage_is_seen(scene, change_site));
  report_case("lost", damage_is_seen(scene, lose_copy));
  report_case("loop", damage_is_seen(scene, loop_copies));
  scene_destroy(scene);
  shape_free(&plain_host, &island);
  return exit_status();
}
