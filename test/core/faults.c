// Fails the 1st, 2nd, 3rd... allocation of every core call, and interrupts it at the 1st, 2nd, 3rd... poll.
//
// The call must give the matching status or the right answer. After a query fails, the same scene must be
// sound and answer rightly; after an edit fails, it must only be freed. Nothing may leak.
#include "test/core/judge/drawn_rows.h"
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"
#include "test/core/support/sphere_maps.h"

#include <stdio.h>
#include <string.h>

#define SITE_COUNT 24
#define MATRIX_SITES 40
#define WARM_QUERIES 8

typedef struct {
  Trial trial; // for its scene, sites and room for answers
  const Script *map;
  Point near, far; // free points on the map's diagonal
  double answer;   // a number that sums up the last call's result
} Subject;

static Status count_edges(Subject *subject, Scene *scene) {
  SceneStats stats;
  scene_stats(scene, &stats);
  subject->answer = (double)stats.edges;
  return STATUS_OK;
}

static Status build(Subject *subject) {
  Trial *trial = &subject->trial;
  TRY(scene_create(&trial->host, &trial->options, &trial->counters, &trial->fresh));
  TRY(stage_and_commit(trial->fresh, subject->map));
  return count_edges(subject, trial->fresh);
}

// Moves every `stride`th row a little, across its old place, and lays a wall over the whole map.
static Status move_rows(Subject *subject, Index stride) {
  Scene *scene = subject->trial.scene;
  Status status = STATUS_OK;
  for (Index i = 0; status == STATUS_OK && i < subject->map->steps.count; i += stride) {
    Shape shape = copy_shape(&subject->map->steps.at[i].shape);
    for (Index k = 0; k < shape.points.count; k++)
      shape.points.at[k] = plus(shape.points.at[k], point_in_units(k % 2 ? 3 : 0, 1e-8));
    status = scene_stage_row(scene, subject->map->steps.at[i].number, i % 3 == 2 ? NULL : &shape);
    shape_free(&plain_host, &shape);
  }
  // No arc joins antipodes, which the two ends are where edges are arcs.
  Step wall =
      wall_row(-1, subject->near, subject->map->options.has_arcs ? point_in_degrees(0, 80) : subject->far);
  status = status == STATUS_OK ? scene_stage_row(scene, wall.number, &wall.shape) : status;
  shape_free(&plain_host, &wall.shape);
  TRY(status);
  TRY(scene_commit(scene));
  return count_edges(subject, scene);
}

static Status edit(Subject *subject) { return move_rows(subject, 1 + subject->map->steps.count / 40); }

static Status edit_all(Subject *subject) { return move_rows(subject, 1); }

static Point along_diagonal(const Subject *subject, int share, int shares) {
  Spot spot = {subject->near, minus(subject->far, subject->near), share, shares};
  return spot_round(&spot);
}

static Status put_sites(Subject *subject, Sites *sites) {
  for (int i = 0; i < SITE_COUNT; i++)
    TRY(sites_put(sites, &(Site){i, along_diagonal(subject, i + 1, SITE_COUNT), i}));
  return STATUS_OK;
}

static Status make_sites(Subject *subject) {
  Sites *sites = NULL;
  TRY(sites_create(&subject->trial.host, &sites));
  Status status = put_sites(subject, sites);
  status = status == STATUS_OK ? sites_ids(sites, &subject->trial.ids) : status;
  subject->answer = subject->trial.ids.count;
  sites_destroy(sites);
  return status;
}

static Status find_nearest(Subject *subject) {
  Trial *trial = &subject->trial;
  TRY(sites_nearest(trial->sites, trial->scene,
                    &(NearestQuery){subject->near, SITE_COUNT / 2, INFINITY, false, 0, 0},
                    &trial->neighbours));
  subject->answer = 0;
  for (Index i = 0; i < trial->neighbours.count; i++)
    subject->answer += trial->neighbours.at[i].distance;
  return STATUS_OK;
}

static Status sum_matrix(Subject *subject, const SiteArray *sites, Matrix **matrix,
                         MatrixEntryArray *entries) {
  TRY(scene_matrix_begin(subject->trial.scene, sites, sites, INFINITY, matrix));
  subject->answer = 0;
  do {
    TRY(scene_matrix_next(subject->trial.scene, *matrix, entries));
    for (Index i = 0; i < entries->count; i++)
      subject->answer += entries->at[i].distance;
  } while (entries->count > 0);
  return STATUS_OK;
}

// So many sites that it changes to the graph.
static Status read_matrix(Subject *subject) {
  Site sites[MATRIX_SITES];
  for (int i = 0; i < MATRIX_SITES; i++)
    sites[i] = (Site){i, along_diagonal(subject, i, MATRIX_SITES), 0};
  Matrix *matrix;
  MatrixEntryArray entries = {0};
  Status status = sum_matrix(subject, &(SiteArray){sites, MATRIX_SITES, 0}, &matrix, &entries);
  matrix_destroy(matrix);
  ARRAY_FREE(&subject->trial.host, &entries);
  return status;
}

static Status find_route(Subject *subject) {
  Point stops[] = {subject->near, subject->far, subject->near};
  Route route = {0};
  Status status = scene_route(subject->trial.scene, &(PointArray){stops, COUNT_OF(stops), 0}, &route);
  subject->answer = route.path.count ? route.path.at[route.path.count - 1].distance : -1;
  ARRAY_FREE(&subject->trial.host, &route.path);
  ARRAY_FREE(&subject->trial.host, &route.legs);
  return status;
}

static Status shoot_fans(Subject *subject) {
  RayEndArray ends = {0};
  Status status = scene_ray_fan(subject->trial.scene, subject->far, 70, INFINITY, &ends);
  ARRAY_FREE(&subject->trial.host, &ends);
  TRY(status);
  return scene_ray_fan_mean(subject->trial.scene, subject->near, 4100, 1e7, &subject->answer);
}

// Several from one source, because a repeated source is searched in another way.
static Status measure_distances(Subject *subject) {
  subject->answer = 0;
  for (int i = 1; i <= WARM_QUERIES; i++) {
    double distance;
    TRY(scene_distance(subject->trial.scene, subject->near, along_diagonal(subject, i, WARM_QUERIES),
                       &distance));
    subject->answer += distance;
  }
  return STATUS_OK;
}

static Status find_path(Subject *subject) {
  WaypointArray *path = &subject->trial.path;
  TRY(scene_path(subject->trial.scene, subject->far, subject->near, path));
  subject->answer = path->count ? path->at[path->count - 1].distance : -1;
  return STATUS_OK;
}

static Status prepare(Subject *subject) {
  TRY(scene_prepare(subject->trial.scene));
  return find_path(subject);
}

static Status shoot(Subject *subject) {
  Scene *scene = subject->trial.scene;
  Point direction = minus(subject->far, subject->near);
  PermanentRay line;
  RayHit hit;
  bool visible;
  TRY(scene_ray_shoot(scene, subject->near, direction, INFINITY, &hit));
  TRY(scene_ray_distance(scene, subject->near, direction, INFINITY, &subject->answer));
  TRY(scene_permanent_ray(scene, subject->near, direction, INFINITY, &line));
  TRY(scene_visible(scene, subject->near, subject->far, &visible));
  TRY(scene_ray_trace(scene, subject->near, direction, INFINITY, &subject->trial.contacts));
  subject->answer += hit.found + 2 * (line.count > 0) + 4 * visible + 8.0 * subject->trial.contacts.count;
  return STATUS_OK;
}

// Many points far apart, because location builds an index once walks prove long.
static Status locate_and_snap(Subject *subject) {
  subject->answer = 0;
  for (int i = 0; i < 500; i++) {
    Point point = along_diagonal(subject, i * 211 % 500, 499);
    Location location;
    Snap snap = {0};
    TRY(scene_locate(subject->trial.scene, point, &location, &subject->trial.ids));
    if (i < 4)
      TRY(scene_snap(subject->trial.scene, point, &snap));
    subject->answer += subject->trial.ids.count + snap.distance;
  }
  return STATUS_OK;
}

static Status explain(Subject *subject) {
  subject->answer = 0;
  for (int i = 1; i < WARM_QUERIES; i++) {
    Point point = along_diagonal(subject, i, WARM_QUERIES);
    Snap snap;
    Explanation why;
    TRY(scene_snap_toward(subject->trial.scene, point, subject->far, &snap));
    TRY(scene_explain(subject->trial.scene, point, subject->far, &why));
    subject->answer += (snap.found ? snap.distance : -1) + why.has_path;
  }
  return STATUS_OK;
}

static Status find_gaps(Subject *subject) {
  GapRecordArray gaps = {0};
  const SceneOptions *options = &subject->map->options;
  Status status =
      scene_gaps(subject->trial.scene, is_sphere(options->surface) ? options->radius / 20 : 4, &gaps);
  subject->answer = gaps.count;
  ARRAY_FREE(&subject->trial.host, &gaps);
  return status;
}

static Status look(Subject *subject) {
  double radius = in_units(&subject->trial, span_of(subject->near, subject->far));
  TRY(scene_visibility(subject->trial.scene, subject->near, radius, &subject->trial.shape));
  subject->answer = subject->trial.shape.points.count;
  return STATUS_OK;
}

static Status share_ground(Subject *subject) {
  Trial *trial = &subject->trial;
  RegionRecordArray regions = {0};
  const SceneOptions *options = &subject->map->options;
  double distance = is_sphere(options->surface) ? options->radius / 8
                                                : in_units(trial, span_of(subject->near, subject->far)) / 8;
  Status status = sites_catchments(trial->sites, trial->scene, distance, &regions, &trial->shape);
  subject->answer = 0;
  for (Index i = 0; i < regions.count; i++)
    subject->answer += regions.at[i].area;
  ARRAY_FREE(&trial->host, &regions);
  return status;
}

static Status list(Subject *subject) {
  Trial *trial = &subject->trial;
  TRY(scene_row_ids(trial->scene, &trial->ids));
  TRY(scene_edges(trial->scene, &trial->edges));
  TRY(scene_corners(trial->scene, &trial->corners));
  TRY(scene_deltoids(trial->scene, &trial->deltoids, &trial->shape));
  TRY(scene_faces(trial->scene, &trial->faces, &trial->shape));
  subject->answer = trial->ids.count + trial->edges.count + trial->corners.count + trial->deltoids.count +
                    trial->faces.count + trial->shape.points.count;
  return STATUS_OK;
}

static Status partition(Subject *subject) {
  TRY(scene_bsp(subject->trial.scene, 1, &subject->trial.cuts));
  subject->answer = subject->trial.cuts.count;
  return STATUS_OK;
}

static void count_fault(void *subject, const char *fault) {
  (void)fault;
  ((Subject *)subject)->answer++;
}

static Status check(Subject *subject) {
  subject->answer = 0;
  return scene_check(subject->trial.scene, count_fault, subject);
}

typedef struct {
  const char *name;
  Status (*call)(Subject *subject);
  bool is_edit;
  bool is_long; // among thousands of islands it must poll
} Operation;

static const Operation operations[] = {{"build", build, true, true},
                                       {"edit", edit, true, false},
                                       {"edit of every row", edit_all, true, true},
                                       {"sites", make_sites, false, false},
                                       {"nearest", find_nearest, false, true},
                                       {"distances", measure_distances, false, true},
                                       {"path", find_path, false, true},
                                       {"route", find_route, false, true},
                                       {"matrix", read_matrix, false, true},
                                       {"fans", shoot_fans, false, true},
                                       {"prepare", prepare, false, true},
                                       {"rays", shoot, false, false},
                                       {"locate and snap", locate_and_snap, false, false},
                                       {"snap toward and explain", explain, false, false},
                                       {"gaps", find_gaps, false, true},
                                       {"visibility", look, false, false},
                                       {"catchments", share_ground, false, true},
                                       {"listings", list, false, true},
                                       {"partition", partition, false, true},
                                       {"check", check, false, true}};

typedef enum { REFUSE_ONE, REFUSE_REST, INTERRUPT } Fault;

static void begin(Subject *subject) {
  trial_begin(&subject->trial, &subject->map->options);
  must(stage_and_commit(subject->trial.scene, subject->map));
  must(put_sites(subject, subject->trial.sites));
  subject->trial.watch.allocations = subject->trial.watch.polls = 0;
}

static bool survives(Subject *subject, const Operation *operation, Fault fault, int64_t when,
                     double expected) {
  Watch *watch = &subject->trial.watch;
  if (fault == INTERRUPT) {
    watch->interrupt_from = when;
  } else {
    watch->refuse_from = when;
    watch->refuse_to = fault == REFUSE_ONE ? when : INT64_MAX;
  }
  Status status = operation->call(subject);
  bool was_told_to_stop = fault == INTERRUPT && watch->polls >= when;
  watch->interrupt_from = watch->refuse_to = 0;
  REQUIRE(status != STATUS_OK || !was_told_to_stop, "the interrupt was ignored");
  REQUIRE(status == STATUS_OK || status == (fault == INTERRUPT ? STATUS_INTERRUPTED : STATUS_NO_MEMORY),
          "status %d", (int)status);
  if (status != STATUS_OK && operation->is_edit)
    return true;
  if (status != STATUS_OK)
    REQUIRE_OK(operation->call(subject));
  REQUIRE(fabs(subject->answer - expected) <= 1e-12 * fabs(expected), "the answer is %.17g, not %.17g",
          subject->answer, expected);
  return scene_is_sound(subject->trial.scene);
}

// On a large map each try costs a build, so there the first few are tried and then ever fewer.
static bool survives_each(Subject *subject, const Operation *operation, Fault fault, bool is_large) {
  begin(subject);
  must(operation->call(subject));
  double expected = subject->answer;
  int64_t count = fault == INTERRUPT ? subject->trial.watch.polls : subject->trial.watch.allocations;
  REQUIRE(trial_end(&subject->trial), "with no fault");
  REQUIRE(count > 0 || fault != INTERRUPT || !operation->is_long, "it never polls");
  for (int64_t when = 1; when <= count;
       when += 1 + (is_large ? (is_brief() ? 20 : 2) * when / rounds() : 0)) {
    begin(subject);
    bool passed = survives(subject, operation, fault, when, expected);
    REQUIRE(trial_end(&subject->trial) && passed, "at %lld of %lld", (long long)when, (long long)count);
  }
  return true;
}

// Only what has code of its own there, and no driver of its own.
static bool is_tried_on_sphere(const SceneOptions *options, const Operation *operation, Fault fault) {
  if (!options->has_arcs) // then only the way in differs
    return operation->is_edit || operation->call == check;
  return operation->call == shoot || operation->call == find_path || operation->call == measure_distances ||
         operation->call == prepare || operation->call == share_ground ||
         (operation->call == edit && fault != INTERRUPT);
}

static void try_map(const char *map_name, Script map, Point near, Point far, Fault fault) {
  static const char *const fault_names[] = {"one allocation fails", "memory runs out", "interrupted"};
  Subject subject = {.map = &map, .near = near, .far = far};
  for (Index i = 0; i < COUNT_OF(operations); i++) {
    char name[96];
    if (is_sphere(map.options.surface) && !is_tried_on_sphere(&map.options, &operations[i], fault))
      continue;
    if (operations[i].call == read_matrix && strcmp(map_name, "islands") != 0) // it is the slowest
      continue;
    (void)snprintf(name, sizeof name, "%s: %s in %s", fault_names[fault], operations[i].name, map_name);
    if (case_wanted(name))
      report_case(name, survives_each(&subject, &operations[i], fault,
                                      fault == INTERRUPT || operations[i].call == share_ground));
  }
  script_free(&map);
}

// Dissolved islands, some of them open or closed, and a canal through them.
static Script ground_map(int edges, Point far) {
  Script map = islands_map(edges);
  map.options.free_mode = FREE_OUTSIDE;
  map.options.dissolve = map.options.has_roles = true;
  for (Index i = 0; i < map.steps.count; i += 3)
    map.steps.at[i].shape.role = i % 2 ? ROLE_OPEN : ROLE_CLOSED;
  Step canal = wall_row(-2, point_in_units(1, 0), far);
  canal.shape.role = ROLE_OPEN;
  PUSH(&map.steps, canal);
  return map;
}

int main(void) {
  Point origin = {0, 0}, south = point_in_degrees(0, -90), north = point_in_degrees(0, 90);
  try_map("islands", islands_map(108), origin, point_in_units(60, 60), REFUSE_ONE);
  try_map("islands", islands_map(7500), origin, point_in_units(500, 500), INTERRUPT);
  try_map("ground", ground_map(48, point_in_units(40, 38)), origin, point_in_units(40, 40), REFUSE_ONE);
  try_map("a sphere", sphere_islands_map(15), south, north, REFUSE_ONE);
  if (is_brief())
    return exit_status();
  try_map("a sphere", sphere_islands_map(1500), south, north, INTERRUPT);
  Point northeast = point_in_degrees(1, 1);
  try_map("bricks in degrees", drawn_bricks_map(2, 4), origin, northeast, REFUSE_ONE);
  try_map("bricks in degrees", drawn_bricks_map(4, 400), origin, northeast, INTERRUPT);
  try_map("islands", islands_map(108), origin, point_in_units(60, 60), REFUSE_REST);
  try_map("ground", ground_map(7500, point_in_units(500, 90)), origin, point_in_units(500, 370), INTERRUPT);
  try_map("snake", snake_map(48), point_in_units(0.5, 1.5), point_in_units(22.5, 1.5), REFUSE_ONE);
  try_map("lens", lens_map(100), point_in_units(-9e5, 5e4), point_in_units(9e5, 6e4), REFUSE_ONE);
  try_map("slats", slats_map(80), point_in_units(4e5, 5e5), point_in_units(16e5, 5e5), REFUSE_ONE);
  return exit_status();
}
