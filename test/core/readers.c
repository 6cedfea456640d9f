// Several threads, each with its own reader and caches, ask every kind of query of one subdivision.
//
// All its memory is read-only meanwhile, so a write is a crash in any build. ThreadSanitizer also watches
// for anything else that the threads share. Each thread must get the answers that one gets alone.
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier)

#include "core/listing/bsp.h"
#include "core/listing/faces.h"
#include "core/listing/listing.h"
#include "core/nearest/nearest.h"
#include "core/path/path.h"
#include "core/ray/ray.h"
#include "core/ray/trace.h"
#include "core/reader/locate.h"
#include "core/reader/snap.h"
#include "core/scene/state.h"
#include "core/visibility/view.h"
#include "test/core/support/maps.h"
#include "test/core/support/sphere_maps.h"

#include <pthread.h>
#include <string.h>
#include <sys/mman.h>

#define THREADS 4
#define QUERIES 150
#define SITE_COUNT 40

// ---- A host whose blocks are whole pages, which can be sealed

typedef struct {
  void *start;
  size_t size;
} Block;

static ARRAY(Block) blocks;
static bool is_sealed;

static Block *block_at(const void *start) {
  Block *block = blocks.at;
  while (block->start != start)
    block++;
  return block;
}

static void paged_release(void *context, void *start) {
  (void)context;
  Block *block = block_at(start);
  must(!is_sealed && munmap(start, block->size) == 0 ? STATUS_OK : STATUS_BROKEN);
  *block = blocks.at[--blocks.count];
}

static void *paged_resize(void *context, void *old, size_t size) {
  void *start = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  must(!is_sealed && start != MAP_FAILED ? STATUS_OK : STATUS_BROKEN);
  if (old) {
    memcpy(start, old, size < block_at(old)->size ? size : block_at(old)->size);
    paged_release(context, old);
  }
  PUSH(&blocks, (Block){start, size});
  return start;
}

// A query polls its reader's host, and never this one.
static bool paged_interrupted(void *context) {
  (void)context;
  return is_sealed;
}

static const Host paged_host = {paged_resize, paged_release, paged_interrupted, NULL};

static void seal(bool sealed) {
  is_sealed = sealed;
  for (Block *block = blocks.at; block < blocks.at + blocks.count; block++)
    must(mprotect(block->start, block->size, sealed ? PROT_READ : PROT_READ | PROT_WRITE) == 0
             ? STATUS_OK
             : STATUS_BROKEN);
}

// ---- One thread

typedef struct {
  const Subdivision *subdivision;
  const Script *map;
  Counters counters;
  Reader reader;
  RayCache rays;
  PathCache paths;
  SharedRoadmap roadmap;
  Sites *sites;
  Random random;
  Status status;
  double sum; // of the answers

  IdArray ids;
  ContactArray contacts;
  WaypointArray path;
  NeighbourArray neighbours;
  EdgeRecordArray edges;
  FaceRecordArray faces;
  DeltoidRecordArray deltoids;
  ReflexCornerArray corners;
  CutArray cuts;
  Shape shape;
} Client;

static Point random_vertex(Client *client) {
  const PointArray *points =
      &client->map->steps.at[random_index(&client->random, client->map->steps.count)].shape.points;
  return points->at[random_index(&client->random, points->count)];
}

// A vertex, or halfway between two: on a wall, or in any face.
static Point random_point(Client *client) {
  Point a = random_vertex(client), b = random_chance(&client->random, 20) ? a : random_vertex(client);
  Point point = {(a.x + b.x) / 2, (a.y + b.y) / 2};
  Surface surface = client->map->options.surface;
  return is_sphere(surface) ? atlas_from_degrees(surface, point) : point;
}

static Status ask_about_points(Client *client, Point p, Point q) {
  Reader *reader = &client->reader;
  Point direction = {random_between(&client->random, 1, 99), random_between(&client->random, -99, 99)};
  Location location;
  Snap snap;
  RayHit hit;
  double ray, distance;
  bool visible;
  PermanentRay line;
  TRY(reader_locate(reader, p, &location, &client->ids));
  TRY(reader_snap(reader, q, &snap));
  TRY(ray_shoot(reader, &client->rays, p, direction, INFINITY, &hit));
  TRY(ray_distance(reader, &client->rays, q, direction, INFINITY, &ray));
  TRY(ray_permanent(reader, &client->rays, p, direction, INFINITY, &line));
  TRY(ray_trace(reader, p, direction, INFINITY, &client->contacts));
  TRY(path_distance(reader, &client->paths, p, q, &distance));
  TRY(path_find(reader, &client->paths, p, random_point(client), &client->path));
  TRY(path_is_straight(reader, &client->paths, p, q, &visible));
  TRY(view_from(reader, p, 1e5, NULL, &client->shape));
  TRY(nearest_sites(reader, &client->paths, client->sites, 0, &(NearestQuery){q, 2, INFINITY, false, 0, 0},
                    &client->neighbours));
  client->sum += snap.distance + hit.distance + ray + distance + line.count + visible + client->ids.count +
                 client->contacts.count + client->path.count + client->shape.points.count +
                 client->neighbours.count;
  return STATUS_OK;
}

static Status ask_everything(Client *client) {
  Reader *reader = &client->reader;
  TRY(sites_create(&plain_host, &client->sites));
  for (int i = 0; i < SITE_COUNT; i++)
    TRY(sites_put(client->sites, &(Site){i, random_point(client), NAN}));
  for (int i = 0; i < QUERIES; i++) {
    Point p = random_point(client);
    TRY(i == QUERIES / 2 ? path_prepare(reader, &client->paths) : STATUS_OK);
    TRY(ask_about_points(client, p, random_point(client)));
  }
  TRY(list_edges(reader, &client->edges));
  TRY(list_faces(reader, &client->faces, &client->shape));
  TRY(list_deltoids(reader, &client->deltoids, &client->shape));
  TRY(list_corners(reader, &client->corners));
  TRY(is_sphere(reader->tri.surface) ? STATUS_OK : list_bsp(reader, 1, &client->cuts));
  client->sum += client->edges.count + client->faces.count + client->deltoids.count + client->corners.count +
                 client->cuts.count;
  return STATUS_OK;
}

static void *run_client(void *argument) {
  Client *client = argument;
  reader_init(&client->reader, &plain_host, &client->counters);
  reader_open(&client->reader, client->subdivision);
  client->paths.roadmap = &client->roadmap;
  client->status = ask_everything(client);
  void *answers[] = {client->ids.at,        client->contacts.at, client->path.at,
                     client->neighbours.at, client->edges.at,    client->faces.at,
                     client->deltoids.at,   client->corners.at,  client->cuts.at};
  for (size_t i = 0; i < COUNT_OF(answers); i++)
    host_release(&plain_host, answers[i]);
  shape_free(&plain_host, &client->shape);
  sites_destroy(client->sites);
  path_cache_free(&plain_host, &client->paths);
  shared_roadmap_clear(&client->roadmap, &plain_host);
  ray_cache_free(&plain_host, &client->rays);
  reader_free(&client->reader);
  return NULL;
}

// ---- The run

static bool threads_agree(const Subdivision *subdivision, const Script *map) {
  static Client clients[1 + THREADS];
  pthread_t threads[THREADS];
  for (int i = 0; i <= THREADS; i++)
    clients[i] = (Client){.subdivision = subdivision, .map = map, .random = {.state = first_seed()}};
  (void)run_client(&clients[THREADS]);
  for (int i = 0; i < THREADS; i++)
    must(pthread_create(&threads[i], NULL, run_client, &clients[i]) == 0 ? STATUS_OK : STATUS_BROKEN);
  for (int i = 0; i < THREADS; i++)
    (void)pthread_join(threads[i], NULL);
  for (int i = 0; i <= THREADS; i++) {
    REQUIRE_OK(clients[i].status);
    REQUIRE(clients[i].sum == clients[THREADS].sum && clients[i].counters.steps > 0,
            "the answers add up to %.17g, and alone to %.17g", clients[i].sum, clients[THREADS].sum);
  }
  return true;
}

// The last edit leaves hints and covers stale, which is when a query would most like to write.
static void try_map(const char *name, Script map) {
  Counters *counters = host_allocate_zeroed(&paged_host, 1, sizeof *counters);
  Subdivision *subdivision = host_allocate(&paged_host, 1, sizeof *subdivision);
  const PointArray *first = &map.steps.at[0].shape.points;
  Step wall = wall_row(0, first->at[0], (Point){first->at[1].x + 7, first->at[1].y + 500});
  must(subdivision_init(subdivision, &paged_host, &map.options, counters));
  for (Index i = 0; i < map.steps.count; i++)
    must(rows_stage(&subdivision->rows, map.steps.at[i].number, &map.steps.at[i].shape));
  must(subdivision_commit(subdivision));
  must(rows_stage(&subdivision->rows, wall.number, &wall.shape));
  must(subdivision_commit(subdivision));
  seal(true);
  report_case(name, threads_agree(subdivision, &map));
  seal(false);
  subdivision_free(subdivision);
  host_release(&paged_host, subdivision);
  host_release(&paged_host, counters);
  shape_free(&plain_host, &wall.shape);
  script_free(&map);
}

// Only a scene projects rows and glues the seams. Its last subdivision is then read as any other.
static void try_sphere(const char *name, Script map) {
  Counters *counters = host_allocate_zeroed(&paged_host, 1, sizeof *counters);
  Step wall = wall_row(0, point_in_degrees(10, 10), point_in_degrees(100, 30));
  Scene *scene;
  must(scene_create(&paged_host, &map.options, counters, &scene));
  must(stage_and_commit(scene, &map));
  must(scene_stage_row(scene, wall.number, &wall.shape));
  must(scene_commit(scene));
  seal(true);
  report_case(name, threads_agree(scene->ground->last, &map));
  seal(false);
  scene_destroy(scene);
  host_release(&paged_host, counters);
  shape_free(&plain_host, &wall.shape);
  script_free(&map);
}

int main(void) {
  try_map("threads among islands", islands_map(600));
  try_map("threads in snake", snake_map(600));
  try_map("threads in lens", lens_map(600));
  try_map("threads among slats", slats_map(200));
  try_sphere("threads on a sphere", sphere_islands_map(300));
  RELEASE(&blocks);
  return exit_status();
}
