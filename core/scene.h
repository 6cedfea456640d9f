// The core's facade: a scene holds rows of walls, and answers questions about them. It is an index
// together with one reader and its caches.
//
//   scene_create(&host, &options, &counters, &scene);
//   scene_stage_row(scene, 1, &island);
//   scene_commit(scene);
//   scene_distance(scene, from, to, &distance);
//
// Points are in grid steps and within GRID_RANGE; distances and areas are in the map's units.
// On a sphere they are longitude and latitude on DEGREE_GRID, with the latitude up to a pole, and a direction
// is east and north. A function that fills an array or a shape empties it first. The caller owns it, may
// reuse it, and frees it with the scene's host, also after a failure. It refers to nothing in the scene, so
// it outlives any edit. A query that fails leaves the scene usable. After a failed stage or commit, only
// scene_destroy is allowed, except as said below for STATUS_INTERRUPTED. With the option `snap`, the origin
// of a ray or view that is not free moves to the nearest free point within that distance. The ends of a path,
// of a line of sight, and of the way to a site move into one face, as reader/snap_pair.h says. Locating,
// tracing and permanent rays move nothing. A scene is for one thread at a time: queries update its caches.
#ifndef GEODESIC_SCENE_H
#define GEODESIC_SCENE_H

#include "core/base/chunks.h"
#include "core/base/counters.h"
#include "core/base/wait.h"
#include "core/geometry/records.h"
#include "core/geometry/shape.h"
#include "core/nearest/sites.h"

typedef struct Scene Scene;

// The host is copied; the counters must outlive the scene. A new scene needs one commit before any query.
Status scene_create(const Host *host, const SceneOptions *options, Counters *counters, Scene **scene);
// Accepts NULL.
void scene_destroy(Scene *scene);

// ---- Sharing. Any number of scenes may query one index at once. One that stages or commits must be alone
// with it. Their hosts must all have the same allocator.

typedef struct SceneIndex SceneIndex;

// The host is copied. Changes to the index allocate and poll through it. `sleep` lets one scene wait while
// another prepares, and may be NULL.
Status scene_index_create(const Host *host, const SceneOptions *options, Sleep sleep, SceneIndex **index);
// Requires a committed index, which others may be reading. O(n).
Status scene_index_copy(SceneIndex *index, const Host *host, SceneIndex **copy);
// Accepts NULL.
void scene_index_destroy(SceneIndex *index);
// No scene may be at work on the index.
void scene_index_set_host(SceneIndex *index, const Host *host);
// 0 from the staging of a row until the commit. Indexes with the same number give the same answers.
uint64_t scene_index_version(const SceneIndex *index);
// For its host's poll: whether it is in the middle of edits, so that an interrupt would lose it.
bool scene_index_is_editing(const SceneIndex *index);

typedef enum { PURPOSE_CHECK, PURPOSE_COMPACTION, PURPOSE_EDGE_INDEX } IndexPurpose;

typedef enum { ACCESS_NONE, ACCESS_IN_PLACE, ACCESS_COPY } IndexAccess;

// The owner of an index. A query asks it before it writes there.
typedef struct {
  // Leaves the scene alone with its index, or for upkeep perhaps with a copy. It may refuse.
  Status (*acquire)(void *context, IndexPurpose purpose, IndexAccess *access);
  // Follows unless it has refused or failed. `status` is that of the work.
  void (*release)(void *context, Status status);
  void *context;
} IndexLender;

// A scene that owns no index. Between uses the one that it was given may be changed or destroyed, if it is
// given one again before the next.
Status scene_create_borrower(const Host *host, const SceneOptions *options, Counters *counters,
                             const IndexLender *lender, Scene **scene);
void scene_use_index(Scene *scene, SceneIndex *index);

// ---- Edits. Stage any number of rows, then commit; no query may come between.

// Sets a row's walls, or with NULL or an empty shape removes them. Only what differs counts as a change, so
// staging a row again as it is costs a scan of it and no edit. After STATUS_INTERRUPTED the row is partly
// staged, and staging it again does the rest.
Status scene_stage_row(Scene *scene, int64_t id, const Shape *shape);
// Applies what was staged, by edits; by a bulk build if it is the first commit or changes a large share.
Status scene_commit(Scene *scene);
// Whether the last commit was a bulk build that was interrupted. If so, committing again goes on from where
// it stopped, and always gets further. No staging or query may come between, but scene_row_ids and
// scene_row_matches may.
bool scene_can_resume(const Scene *scene);

// The rows that have walls, in no order.
Status scene_row_ids(const Scene *scene, IdArray *ids);
// Whether the row's walls are those that staging this shape (or NULL) would leave.
bool scene_row_matches(const Scene *scene, int64_t id, const Shape *shape);

// ---- Rays. A direction comes from grid_direction. `max` is inclusive, and INFINITY for none.

Status scene_ray_shoot(Scene *scene, Point origin, Point direction, double max, RayHit *hit);
// The distance alone, which is quicker. Negative if there is no hit.
Status scene_ray_distance(Scene *scene, Point origin, Point direction, double max, double *distance);
Status scene_permanent_ray(Scene *scene, Point origin, Point direction, double max, PermanentRay *line);

// A fan has from 1 to LIMIT_FAN_RAYS rays at even bearings, clockwise from north.
Status scene_ray_fan(Scene *scene, Point origin, Index count, double max, RayEndArray *ends);
// The mean of their distances alone, which is quicker. A miss counts as `max`.
Status scene_ray_fan_mean(Scene *scene, Point origin, Index count, double max, double *mean);

// Every contact in order, through walls and whatever is free. Walls that the origin is on are no contact.
Status scene_ray_trace(Scene *scene, Point origin, Point direction, double max, ContactArray *contacts);

// ---- Paths

// Negative if there is no path.
Status scene_distance(Scene *scene, Point from, Point to, double *distance);
// Both ends and the turns between: at least two waypoints, or none if there is no path.
Status scene_path(Scene *scene, Point from, Point to, WaypointArray *path);
// Through one or more stops, in order. It is empty if any leg has no path. With `snap`, the stops move into
// one face.
Status scene_route(Scene *scene, const PointArray *stops, Route *route);
// Whether there is a path, and if not, why. It searches for none.
Status scene_explain(Scene *scene, Point from, Point to, Explanation *explanation);
// Builds now what speeds up later queries.
Status scene_prepare(Scene *scene);
// Prepares, and writes that out as path/roadmap/saved.h says. The sink's failure is passed on.
Status scene_save(Scene *scene, const ChunkSink *sink);
// From now on paths and scene_prepare read it from there, if it is of the same walls. The source is copied.
void scene_use_saved(Scene *scene, const ChunkSource *source);

// ---- Points

// `ids` gets the rows that cover the point, walls included, ascending and distinct. Without a `location`
// it is quicker.
Status scene_locate(Scene *scene, Point point, Location *location, IdArray *ids);
Status scene_snap(Scene *scene, Point point, Snap *snap);
// The nearest point from which `goal` can be reached. A goal that is not free is moved as a path's end is.
Status scene_snap_toward(Scene *scene, Point point, Point goal, Snap *snap);

// ---- Visibility

Status scene_visible(Scene *scene, Point from, Point to, bool *visible);
// One shell, or several where the point is on a vertex that has free corners apart; none if the point is not
// free. The radius is positive, or INFINITY, which may give STATUS_UNBOUNDED.
Status scene_visibility(Scene *scene, Point point, double radius, Shape *view);
// The part of that within `angle` degrees, from 0 to 360, centred on a finite bearing. From a wall or vertex
// it is only the free side that the bearing faces, if there is one.
Status scene_field_of_view(Scene *scene, Point point, double radius, double bearing, double angle,
                           Shape *view);

// ---- Sites

// Nearest first. Sites that cannot be reached are left out.
Status sites_nearest(Sites *sites, Scene *scene, const NearestQuery *query, NeighbourArray *nearest);

// The lists are copied. The matrix needs destroying after a failure too.
Status scene_matrix_begin(Scene *scene, const SiteArray *sources, const SiteArray *targets, double max,
                          Matrix **matrix);
// Some more pairs, in no order, or none at the end. Unless `max` is INFINITY, they are only those within it.
// The scene must not have been edited. After a failure the matrix can only be destroyed.
Status scene_matrix_next(Scene *scene, Matrix *matrix, MatrixEntryArray *entries);

// ---- Regions. `distance` may be INFINITY, which may give STATUS_UNBOUNDED_REACH. On a sphere the rings are
// for sphere_draw_region.

// All that is within so much travel. It has no rings if that has no width.
Status scene_reach(Scene *scene, Point point, double distance, Shape *reach);
// For each site that has any, in order of id: the ground within `distance` that is nearest to it.
Status sites_catchments(Sites *sites, Scene *scene, double distance, RegionRecordArray *regions,
                        Shape *rings);

// ---- Listings. On a sphere their rings, and a view's, are a region as projection/draw_region.h takes it.

Status scene_edges(Scene *scene, EdgeRecordArray *edges);
// In order of face number.
Status scene_faces(Scene *scene, FaceRecordArray *faces, Shape *rings);
Status scene_deltoids(Scene *scene, DeltoidRecordArray *deltoids, Shape *rings);
Status scene_corners(Scene *scene, ReflexCornerArray *corners);
// Those no wider than `width`, which may be INFINITY. Narrowest first, and then by coordinates.
Status scene_gaps(Scene *scene, double width, GapRecordArray *gaps);
// STATUS_NEEDS_PLANE on a sphere.
Status scene_bsp(Scene *scene, uint64_t seed, CutArray *cuts);

// ---- Drawing. On a sphere the points of a path or a ring are joined by arcs of great circles. These replace
// a shape with the same in the plane of degrees, as projection/draw_line.h and draw_region.h say. They need
// no scene, so a listing's geometry is drawn only if it is read.

Status sphere_draw_line(const Host *host, bool has_arcs, const Point *points, Index count, Shape *lines);
Status sphere_draw_region(const Host *host, bool has_arcs, const Shape *rings, Index first_run,
                          Index run_count, Shape *polygons);
// For a picture, as projection/unwrap.h says. This one appends.
Status sphere_unwrap_run(const Host *host, bool has_arcs, const Shape *shape, Index run, Shape *flat);

// ---- Inspection

void scene_stats(const Scene *scene, SceneStats *stats);
// Recomputes every invariant. Reports at most 20 faults.
Status scene_check(Scene *scene, FaultReport report, void *context);
// The same for what is saved, which it reads afresh. The scene must be sound.
Status scene_check_saved(Scene *scene, const ChunkSource *source, SavedState *state);
// The same for the index of the sites, which it first brings up to date. The scene must be sound.
Status sites_check(Sites *sites, Scene *scene, FaultReport report, void *context);

#endif
