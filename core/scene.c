// The facade. It looks after the subdivision between queries, and hands each query to its part.
#include "core/scene.h"

#include "core/ground/band.h"
#include "core/ground/ground.h"
#include "core/listing/bsp.h"
#include "core/listing/faces.h"
#include "core/listing/listing.h"
#include "core/map/edge_index.h"
#include "core/nearest/check.h"
#include "core/nearest/nearest.h"
#include "core/path/path.h"
#include "core/path/roadmap/check.h"
#include "core/ray/ray.h"
#include "core/reader/explain.h"
#include "core/reader/locate.h"
#include "core/reader/snap_pair.h"
#include "core/visibility/gaps.h"
#include "core/visibility/view.h"

// What one query may do of the upkeep that nobody asked for. Either takes some milliseconds.
#define SIDES_COMPACTED_AT_ONCE (1 << 16)
#define EDGES_INDEXED_AT_ONCE (1 << 12)

// The last origin that snap was asked about, since a fan of rays has one.
typedef struct {
  uint64_t version; // of the subdivision, or 0
  Point given, moved;
} MovedOrigin;

struct Scene {
  Ground ground;
  Reader reader; // of the last subdivision
  RayCache rays;
  // For the few queries about the earlier subdivisions, where there are any.
  Reader rows_reader, walls_reader;
  RayCache walls_rays;
  PathCache paths;
  SceneOptions options;
  double snap; // in steps
  MovedOrigin last_origin;
  // When queries will have paid for upkeep.
  uint64_t compact_after; // their steps
  uint64_t index_after;   // the steps of their long walks
};

Status scene_create(const Host *host, const SceneOptions *options, Counters *counters, Scene **scene) {
  Scene *made = host_allocate_zeroed(host, 1, sizeof *made);
  *scene = NULL;
  if (!made)
    return STATUS_NO_MEMORY;
  reader_init(&made->reader, host, counters);
  reader_init(&made->rows_reader, host, counters);
  reader_init(&made->walls_reader, host, counters);
  made->options = *options;
  made->snap = grid_steps(&options->grid, options->snap);
  made->paths.autoprepare = options->autoprepare;
  Status status = ground_init(&made->ground, host, options, counters);
  if (status == STATUS_OK)
    *scene = made;
  else
    scene_destroy(made);
  return status;
}

void scene_destroy(Scene *scene) {
  if (!scene)
    return;
  Host host = scene->reader.host;
  ray_cache_free(&host, &scene->rays);
  path_cache_free(&host, &scene->paths);
  ray_cache_free(&host, &scene->walls_rays);
  reader_free(&scene->reader);
  reader_free(&scene->rows_reader);
  reader_free(&scene->walls_reader);
  ground_free(&scene->ground);
  host_release(&host, scene);
}

// A reader of any subdivision of the chain.
static Reader *reader_of(Scene *scene, const Subdivision *subdivision) {
  Reader *reader = subdivision == scene->ground.last    ? &scene->reader
                   : subdivision == scene->ground.walls ? &scene->walls_reader
                                                        : &scene->rows_reader;
  reader_open(reader, subdivision);
  return reader;
}

// ---- Edits

Status scene_stage_row(Scene *scene, int64_t id, const Shape *shape) {
  ASSERT(!scene_can_resume(scene));
  return rows_stage(&scene->ground.rows.rows, id, shape);
}

Status scene_commit(Scene *scene) {
  Subdivision *subdivision = scene->ground.last;
  Reader *reader = &scene->reader;
  if (!ground_has_staged(&scene->ground))
    return STATUS_OK;
  // The caches would notice the new version by themselves, but their memory is better given back now.
  ray_cache_free(&reader->host, &scene->rays);
  if (subdivision_will_build(&scene->ground.rows))
    path_cache_free(&reader->host, &scene->paths);
  TRY(ground_commit(&scene->ground));
  reader_open(reader, subdivision);
  path_cache_open(&scene->paths, reader);
  scene->compact_after = subdivision_is_scattered(subdivision)
                             ? reader->counters->steps + subdivision->map.edges.live
                             : UINT64_MAX;
  scene->index_after = locator_index_cost(&subdivision->map);
  return STATUS_OK;
}

bool scene_can_resume(const Scene *scene) { return scene->ground.can_resume; }

Status scene_row_ids(const Scene *scene, IdArray *ids) {
  const Rows *rows = &scene->ground.rows.rows;
  ids->count = 0;
  for (Index part = 0; part < rows->parts.count; part++)
    if (rows->parts.at[part].is_first)
      TRY(ARRAY_PUSH(&scene->reader.host, ids, rows->parts.at[part].id));
  return STATUS_OK;
}

bool scene_row_matches(const Scene *scene, int64_t id, const Shape *shape) {
  return rows_match(&scene->ground.rows.rows, id, shape);
}

// ---- Upkeep

static Status compact_some(Scene *scene) {
  Status status = subdivision_compact(scene->ground.last, SIDES_COMPACTED_AT_ONCE);
  reader_open(&scene->reader, scene->ground.last);
  if (subdivision_is_compact(scene->ground.last) || status == STATUS_NO_MEMORY)
    scene->compact_after = UINT64_MAX;
  return status;
}

static Status index_some(Scene *scene) {
  PlanarMap *map = &scene->ground.last->map;
  Status status = edge_index_extend(map, EDGES_INDEXED_AT_ONCE);
  if (edge_index_is_complete(map) || status == STATUS_NO_MEMORY)
    scene->index_after = UINT64_MAX;
  return status;
}

static NEVER_INLINE Status do_upkeep(Scene *scene) {
  return scene->reader.counters->steps > scene->compact_after ? compact_some(scene) : index_some(scene);
}

// Passes on a query's status, after any upkeep that is due.
static inline Status end_query(Scene *scene, Status status) {
  ASSERT(!ground_has_staged(&scene->ground));
  bool is_due =
      scene->reader.counters->steps > scene->compact_after || scene->reader.overrun > scene->index_after;
  return is_due && status == STATUS_OK ? do_upkeep(scene) : status;
}

Status scene_prepare(Scene *scene) {
  while (!subdivision_is_compact(scene->ground.last))
    TRY(compact_some(scene));
  return path_prepare(&scene->reader, &scene->paths);
}

// ---- Snap

static bool is_last_origin(const Scene *scene, Point origin) {
  return scene->last_origin.version == scene->reader.version && point_equal(scene->last_origin.given, origin);
}

static Status move_origin(Scene *scene, Point *origin) {
  MovedOrigin *last = &scene->last_origin;
  if (!is_last_origin(scene, *origin)) {
    Snap snap;
    TRY(reader_snap_within(&scene->reader, *origin, scene->snap, &snap));
    *last = (MovedOrigin){scene->reader.version, *origin, snap.found ? snap.point : *origin};
  }
  *origin = last->moved;
  return STATUS_OK;
}

// For ends between which a query has found nothing. Says whether it is worth asking again, with them moved.
static Status move_ends(Scene *scene, Point *from, Point *to, bool *has_moved) {
  Snap snaps[2];
  TRY(snap_pair(&scene->reader, *from, *to, scene->snap, snaps));
  *has_moved = snaps[0].found && !(point_equal(*from, snaps[0].point) && point_equal(*to, snaps[1].point));
  if (*has_moved) {
    *from = snaps[0].point;
    *to = snaps[1].point;
  }
  return STATUS_OK;
}

// ---- Queries

// For a point that is not free.
static NEVER_INLINE Status name_covering_row(Scene *scene, Point point, bool *has_id, int64_t *id) {
  Reader *rows = reader_of(scene, &scene->ground.rows);
  *has_id = false;
  if (scene->ground.clearance)
    TRY(band_row(rows, reader_of(scene, scene->ground.walls), point, has_id, id));
  return *has_id ? STATUS_OK : reader_blocking_row(rows, point, has_id, id);
}

static inline Status shoot_from(Scene *scene, Point origin, Point direction, double max, RayHit *hit) {
  TRY(ray_shoot(&scene->reader, &scene->rays, origin, direction, max, hit));
  if (hit->found && !hit->on_wall)
    TRY(name_covering_row(scene, hit->point, &hit->has_id, &hit->id));
  return end_query(scene, STATUS_OK);
}

// Only a ray that stops at once can have an origin that is not free. So most origins are located just once.
static NEVER_INLINE Status shoot_with_snap(Scene *scene, Point origin, Point direction, double max,
                                           RayHit *hit) {
  if (!is_last_origin(scene, origin)) {
    TRY(shoot_from(scene, origin, direction, max, hit));
    if (!hit->found || hit->distance > 0)
      return STATUS_OK;
  }
  TRY(move_origin(scene, &origin));
  return shoot_from(scene, origin, direction, max, hit);
}

Status scene_ray_shoot(Scene *scene, Point origin, Point direction, double max, RayHit *hit) {
  return scene->snap > 0 ? shoot_with_snap(scene, origin, direction, max, hit)
                         : shoot_from(scene, origin, direction, max, hit);
}

static inline Status measure_from(Scene *scene, Point origin, Point direction, double max, double *distance) {
  return end_query(scene, ray_distance(&scene->reader, &scene->rays, origin, direction, max, distance));
}

static NEVER_INLINE Status measure_with_snap(Scene *scene, Point origin, Point direction, double max,
                                             double *distance) {
  if (!is_last_origin(scene, origin)) {
    TRY(measure_from(scene, origin, direction, max, distance));
    if (*distance != 0)
      return STATUS_OK;
  }
  TRY(move_origin(scene, &origin));
  return measure_from(scene, origin, direction, max, distance);
}

Status scene_ray_distance(Scene *scene, Point origin, Point direction, double max, double *distance) {
  return scene->snap > 0 ? measure_with_snap(scene, origin, direction, max, distance)
                         : measure_from(scene, origin, direction, max, distance);
}

Status scene_permanent_ray(Scene *scene, Point origin, Point direction, double max, bool *found, Point *from,
                           Point *to) {
  Reader *reader = reader_of(scene, scene->ground.walls);
  RayCache *rays = reader == &scene->reader ? &scene->rays : &scene->walls_rays;
  return end_query(scene, ray_permanent(reader, rays, origin, direction, max, found, from, to));
}

Status scene_ray_trace(Scene *scene, Point origin, Point direction, double max, ContactArray *contacts) {
  return end_query(scene, ray_trace(&scene->reader, origin, direction, max, contacts));
}

Status scene_distance(Scene *scene, Point from, Point to, double *distance) {
  bool has_moved = false;
  TRY(path_distance(&scene->reader, &scene->paths, from, to, distance));
  if (*distance < 0 && scene->snap > 0)
    TRY(move_ends(scene, &from, &to, &has_moved));
  return end_query(scene,
                   has_moved ? path_distance(&scene->reader, &scene->paths, from, to, distance) : STATUS_OK);
}

Status scene_path(Scene *scene, Point from, Point to, WaypointArray *path) {
  bool has_moved = false;
  TRY(path_find(&scene->reader, &scene->paths, from, to, path));
  if (path->count == 0 && scene->snap > 0)
    TRY(move_ends(scene, &from, &to, &has_moved));
  return end_query(scene, has_moved ? path_find(&scene->reader, &scene->paths, from, to, path) : STATUS_OK);
}

Status scene_explain(Scene *scene, Point from, Point to, Explanation *explanation) {
  const Point ends[2] = {from, to};
  TRY(explain_path(&scene->reader, reader_of(scene, scene->ground.walls), scene->snap, ends, explanation));
  explanation->snap = scene->options.snap;
  explanation->clearance = scene->options.clearance;
  for (int i = 0; i < 2; i++) {
    EndExplanation *end = &explanation->ends[i];
    if (end->kind != END_IS_FREE)
      TRY(name_covering_row(scene, ends[i], &end->has_id, &end->id));
  }
  return end_query(scene, STATUS_OK);
}

Status scene_visible(Scene *scene, Point from, Point to, bool *visible) {
  bool has_moved = false;
  TRY(path_is_straight(&scene->reader, &scene->paths, from, to, visible));
  if (!*visible && scene->snap > 0)
    TRY(move_ends(scene, &from, &to, &has_moved));
  return end_query(scene, has_moved ? path_is_straight(&scene->reader, &scene->paths, from, to, visible)
                                    : STATUS_OK);
}

Status scene_visibility(Scene *scene, Point point, double radius, Shape *view) {
  if (scene->snap > 0)
    TRY(move_origin(scene, &point));
  return end_query(scene, view_from(&scene->reader, point, radius, view));
}

Status scene_locate(Scene *scene, Point point, Location *location, IdArray *ids) {
  Location among_rows;
  TRY(reader_locate(&scene->reader, point, location, ids));
  if (scene->ground.last != &scene->ground.rows)
    TRY(reader_locate(reader_of(scene, &scene->ground.rows), point, &among_rows, ids));
  return end_query(scene, STATUS_OK);
}

Status scene_snap(Scene *scene, Point point, Snap *snap) {
  return end_query(scene, reader_snap(&scene->reader, point, snap));
}

Status scene_snap_toward(Scene *scene, Point point, Point goal, Snap *snap) {
  return end_query(scene, snap_toward(&scene->reader, point, goal, scene->snap, snap));
}

Status sites_nearest(Sites *sites, Scene *scene, const NearestQuery *query, NeighbourArray *nearest) {
  return end_query(scene, nearest_sites(&scene->reader, &scene->paths, sites, scene->snap, query, nearest));
}

// ---- Listings

Status scene_edges(Scene *scene, EdgeRecordArray *edges) { return list_edges(&scene->reader, edges); }

Status scene_faces(Scene *scene, FaceRecordArray *faces, Shape *rings) {
  return list_faces(&scene->reader, faces, rings);
}

Status scene_deltoids(Scene *scene, DeltoidRecordArray *deltoids, Shape *rings) {
  return list_deltoids(&scene->reader, deltoids, rings);
}

Status scene_corners(Scene *scene, ReflexCornerArray *corners) {
  return list_corners(reader_of(scene, scene->ground.walls), corners);
}

Status scene_gaps(Scene *scene, double width, GapRecordArray *gaps) {
  return list_gaps(&scene->reader, width, gaps);
}

Status scene_bsp(Scene *scene, uint64_t seed, CutArray *cuts) { return list_bsp(&scene->reader, seed, cuts); }

// ---- Inspection

void scene_stats(const Scene *scene, SceneStats *stats) {
  ground_stats(&scene->ground, stats);
  stats->bytes += sizeof *scene + reader_bytes(&scene->reader) + ray_cache_bytes(&scene->rays) +
                  path_cache_bytes(&scene->paths) + reader_bytes(&scene->rows_reader) +
                  reader_bytes(&scene->walls_reader) + ray_cache_bytes(&scene->walls_rays);
}

Status scene_check(Scene *scene, FaultReport report, void *context) {
  Faults faults = {report, context, 0};
  TRY(ground_check(&scene->ground, &faults));
  if (faults.count == 0)
    TRY(cover_check(&scene->reader.cover, &faults));
  if (faults.count == 0 && path_cache_has_roadmap(&scene->paths))
    TRY(roadmap_check(&scene->paths.roadmap, &scene->reader, &faults));
  return STATUS_OK;
}

Status sites_check(Sites *sites, Scene *scene, FaultReport report, void *context) {
  Faults faults = {report, context, 0};
  TRY(sites_place(sites, &scene->reader, scene->snap));
  return site_index_check(sites, &scene->reader, scene->snap, &faults);
}
