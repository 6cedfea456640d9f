// The caches for paths are built in slices, and keep what is done.
//
// 1. No call spends more steps on a cache than on its own search, or than one slice.
// 2. Preparing that is interrupted again and again finishes, asked for or not, and wastes little.
//
// A call's own work is that of the same call on a second scene, which keeps no cache.
#include "test/core/judge/trial.h"
#include "test/core/support/maps.h"

#define ROADMAP_SLICE 20000
#define KEPT_SLICE 150000
#define OVERSHOOT 5000 // the piece of work that ends a slice
#define MOST_TRIPS 5000

typedef struct {
  Watch watch;
  Counters counters;
  Scene *scene;
} Server;

typedef struct {
  Status status;
  double distance;
  int64_t steps, polls;
} Reply;

static void server_begin(Server *server, const Script *map, bool autoprepare) {
  SceneOptions options = map->options;
  options.autoprepare = autoprepare;
  *server = (Server){0};
  Host host = watched_host(&server->watch);
  must(scene_create(&host, &options, &server->counters, &server->scene));
  must(stage_and_commit(server->scene, map));
}

// A limit of 0 polls is none. Without ends, it prepares.
static Reply request(Server *server, const Point *ends, int64_t limit) {
  Reply reply = {.steps = -(int64_t)server->counters.steps, .polls = -server->watch.polls};
  server->watch.interrupt_from = limit ? server->watch.polls + limit + 1 : 0;
  reply.status =
      ends ? scene_distance(server->scene, ends[0], ends[1], &reply.distance) : scene_prepare(server->scene);
  server->watch.interrupt_from = 0;
  reply.steps += (int64_t)server->counters.steps;
  reply.polls += server->watch.polls;
  return reply;
}

// On the lines between the islands of islands_map.
static Point at_sea(const Script *map, Random *random) {
  int64_t across = (int64_t)sqrt(map->steps.count), x = 10 * random_between(random, 0, across);
  return point_in_units((double)x, (double)random_between(random, 0, 1000 * across) / 100);
}

static bool agree(Reply reply, Reply own) {
  REQUIRE(reply.status == STATUS_OK && lengths_agree(reply.distance, own.distance, 0),
          "status %d, and %.17g for %.17g", (int)reply.status, reply.distance, own.distance);
  return true;
}

static bool is_within_slice(Reply reply, Reply own, int64_t slice) {
  REQUIRE(reply.steps <= own.steps + greater(own.steps, slice) + OVERSHOOT,
          "%lld steps, of which %lld are its own", (long long)reply.steps, (long long)own.steps);
  return true;
}

static int64_t cost_of_preparing(const Script *map) {
  Server server;
  server_begin(&server, map, false);
  Reply reply = request(&server, NULL, 0);
  scene_destroy(server.scene);
  must(reply.status);
  return reply.steps;
}

// With `is_limited`, a request is stopped soon after its own search is done. Once the roadmap is there, a
// long trip takes a small part of the steps.
static bool prepares_by_itself(const Script *map, Server *server, Server *plain, bool is_limited) {
  Random random = {.state = first_seed()};
  int64_t whole = cost_of_preparing(map), extra = 0, stops = 0;
  for (int trip = 0;; trip++) {
    REQUIRE(trip < MOST_TRIPS, "it is still not prepared");
    Point ends[2];
    for (int end = 0; end < 2; end++)
      ends[end] = at_sea(map, &random);
    Reply own = request(plain, ends, 0), reply = request(server, ends, is_limited ? own.polls + 2 : 0);
    bool is_stopped = is_limited && reply.status == STATUS_INTERRUPTED;
    if (!is_within_slice(reply, own, ROADMAP_SLICE) || !(is_stopped || agree(reply, own)))
      return false;
    if (own.steps > 2000 && reply.steps < own.steps / 3 && !is_stopped)
      break;
    stops += is_stopped;
    extra += greater(reply.steps - own.steps, 0);
  }
  REQUIRE(extra > whole / 2 && extra < whole + whole / 10, "%lld steps, where preparing takes %lld",
          (long long)extra, (long long)whole);
  REQUIRE(!is_limited || stops > 20, "it was stopped only %d times", (int)stops);
  return scene_is_sound(server->scene);
}

static bool prepares_in_slices(const Script *map, Server *server, Server *plain) {
  return prepares_by_itself(map, server, plain, false);
}

static bool prepares_under_a_limit(const Script *map, Server *server, Server *plain) {
  return prepares_by_itself(map, server, plain, true);
}

static bool explicit_preparing_goes_on(const Script *map, Server *server, Server *plain) {
  int64_t whole = cost_of_preparing(map), spent = 0, stops = 0;
  for (Reply reply = {.status = STATUS_INTERRUPTED}; reply.status != STATUS_OK; stops++) {
    reply = request(server, NULL, 2);
    spent += reply.steps;
    REQUIRE(reply.status == STATUS_OK || reply.status == STATUS_INTERRUPTED, "status %d", (int)reply.status);
    REQUIRE(spent < whole + whole / 10, "%lld steps, where preparing takes %lld", (long long)spent,
            (long long)whole);
  }
  REQUIRE(stops > 20, "it was stopped only %d times", (int)stops);
  const Point ends[2] = {point_in_units(0, 0), point_in_units(300, 270)};
  Reply own = request(plain, ends, 0), reply = request(server, ends, 0);
  REQUIRE(reply.steps < own.steps / 3, "%lld steps against %lld", (long long)reply.steps,
          (long long)own.steps);
  return agree(reply, own) && scene_is_sound(server->scene);
}

// A whole search of this map takes several slices. The plain scene gets a trip round one island after each,
// so that no end repeats.
static bool keeps_a_search_in_slices(const Script *map, Server *server, Server *plain) {
  const Point other[2] = {point_in_units(0, 5), point_in_units(10, 5)};
  double far = 10 * floor(sqrt(map->steps.count));
  Reply own, reply;
  int64_t spent = 0;
  for (int trip = 0; trip < 6; trip++) {
    const Point ends[2] = {point_in_units(0, 0), point_in_units(far, far - 10 * trip)};
    own = request(plain, ends, 0);
    must(request(plain, other, 0).status);
    reply = request(server, ends, 0);
    spent += trip > 0 ? reply.steps : 0;
    if (!agree(reply, own) || !is_within_slice(reply, own, KEPT_SLICE))
      return false;
  }
  REQUIRE(spent > 2 * KEPT_SLICE && reply.steps < own.steps / 10,
          "%lld steps in all, and %lld for the last trip", (long long)spent, (long long)reply.steps);
  return true;
}

static void run_case(const char *name, int edges, bool autoprepare,
                     bool (*check)(const Script *map, Server *server, Server *plain)) {
  if (!case_wanted(name))
    return;
  Script map = islands_map(edges);
  Server server, plain;
  server_begin(&server, &map, autoprepare);
  server_begin(&plain, &map, false);
  report_case(name, check(&map, &server, &plain));
  scene_destroy(server.scene);
  scene_destroy(plain.scene);
  script_free(&map);
}

int main(void) {
  run_case("the roadmap under a limit", 3000, true, prepares_under_a_limit);
  run_case("explicit preparing under a limit", 3000, false, explicit_preparing_goes_on);
  if (!is_brief()) {
    run_case("the roadmap in slices", 3000, true, prepares_in_slices);
    run_case("a kept search in slices", 60000, false, keeps_a_search_in_slices);
  }
  return exit_status();
}
