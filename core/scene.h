// The core's interface: a scene holds rows of walls, and answers questions about them.
//
// Points are in grid steps and within GRID_RANGE; distances and areas are in the map's units.
// A function that fills an array or a shape empties it first. The caller owns it, may reuse it, and frees it
// with the scene's host, also after a failure. It refers to nothing in the scene, so it outlives any edit.
// A query that fails leaves the scene usable. After a failed stage or commit, only scene_destroy is allowed.
// A scene is for one thread at a time: queries update its caches.
#ifndef GEODESIC_SCENE_H
#define GEODESIC_SCENE_H

#include "core/geometry/shape.h"

typedef struct Scene Scene;

typedef enum { FREE_ALL, FREE_OUTSIDE, FREE_INSIDE } FreeMode;

// Running totals. The caller owns them, so they can outlast a scene.
typedef struct {
  uint64_t builds, rotations, steps;
} Counters;

typedef struct {
  Grid grid;
  FreeMode free_mode;
  bool autoprepare;
} SceneOptions;

// The host is copied; the counters must outlive the scene. A new scene needs one commit before any query.
Status scene_create(const Host *host, const SceneOptions *options, Counters *counters, Scene **scene);
// Accepts NULL.
void scene_destroy(Scene *scene);

// ---- Edits. Stage any number of rows, then commit; no query may come between.

// Sets a row's walls, or with NULL or an empty shape removes them. Only what differs counts as a change, so
// staging a row again as it is costs a scan of it and no edit.
Status scene_stage_row(Scene *scene, int64_t id, const Shape *shape);
// Applies what was staged, by edits; by a bulk build if it is the first commit or changes a large share.
Status scene_commit(Scene *scene);

typedef ARRAY(int64_t) IdArray;

// The rows that have walls, in no order.
Status scene_row_ids(const Scene *scene, IdArray *ids);
// Whether the row's walls are those that staging this shape (or NULL) would leave.
bool scene_row_matches(const Scene *scene, int64_t id, const Shape *shape);

// ---- Rays. A direction comes from grid_direction. `max` is inclusive, and INFINITY for none.

typedef struct {
  bool found;
  Point point; // rounded to the grid
  double distance;
  bool on_wall; // false only for a ray that starts within ground that is not free: no edge is set then,
  bool has_id;  // and the id is that of the lowest row that covers the origin, if any
  int64_t id;
  Point edge_from, edge_to;
} RayHit;

Status scene_ray_shoot(Scene *scene, Point origin, Point direction, double max, RayHit *hit);
// The distance alone, which is quicker. Negative if there is no hit.
Status scene_ray_distance(Scene *scene, Point origin, Point direction, double max, double *distance);
// The wall that a permanent ray makes. Not found if the ray has no end or no length.
Status scene_permanent_ray(Scene *scene, Point origin, Point direction, double max, bool *found, Point *from,
                           Point *to);

typedef struct {
  Point point;
  double distance;
  int64_t id;
  int64_t face; // the one entered; negative where the ray goes on along a wall
} Contact;

typedef ARRAY(Contact) ContactArray;

// Every contact in order, through walls and whatever is free. Walls that the origin is on are no contact.
Status scene_ray_trace(Scene *scene, Point origin, Point direction, double max, ContactArray *contacts);

// ---- Paths

typedef struct {
  Point point;
  double distance; // so far
} Waypoint;

typedef ARRAY(Waypoint) WaypointArray;

// Negative if there is no path.
Status scene_distance(Scene *scene, Point from, Point to, double *distance);
// Both ends and the turns between: at least two waypoints, or none if there is no path.
Status scene_path(Scene *scene, Point from, Point to, WaypointArray *path);
// Builds now what speeds up later queries.
Status scene_prepare(Scene *scene);

// ---- Points

typedef enum { PLACE_FACE, PLACE_EDGE, PLACE_VERTEX } PlaceKind;

typedef struct {
  PlaceKind kind;
  int64_t face; // on a wall or vertex: the lowest of the free faces there, or of all if none is free
  bool free;    // on a wall or vertex: whether any side is
} Location;

// `ids` gets the rows that cover the point, walls included, ascending and distinct.
Status scene_locate(Scene *scene, Point point, Location *location, IdArray *ids);

typedef struct {
  bool found; // false if nothing is free
  Point point;
  double distance;
  bool has_id; // false if the point is free and on no wall
  int64_t id;
} Snap;

Status scene_snap(Scene *scene, Point point, Snap *snap);

// ---- Visibility

Status scene_visible(Scene *scene, Point from, Point to, bool *visible);
// One shell, or several where the point is on a vertex that has free corners apart; none if the point is not
// free. The radius is positive, or INFINITY, which may give STATUS_UNBOUNDED.
Status scene_visibility(Scene *scene, Point point, double radius, Shape *view);

// ---- Listings

typedef struct {
  Point from, to; // `from` is the lesser, by x and then y
  int64_t id, left_face, right_face;
} EdgeRecord;

typedef ARRAY(EdgeRecord) EdgeRecordArray;

Status scene_edges(Scene *scene, EdgeRecordArray *edges);

// Its rings are `run_count` runs of the listing's shape, the shell first. Face 0 has none, and no area.
typedef struct {
  int64_t face, holes;
  double area;
  bool free;
  Index first_run, run_count;
} FaceRecord;

typedef ARRAY(FaceRecord) FaceRecordArray;

// In order of face number.
Status scene_faces(Scene *scene, FaceRecordArray *faces, Shape *rings);

// Deltoid i has run i of the listing's shape. Those at the frame have points beyond GRID_RANGE.
typedef struct {
  int64_t face, depth;
} DeltoidRecord;

typedef ARRAY(DeltoidRecord) DeltoidRecordArray;

Status scene_deltoids(Scene *scene, DeltoidRecordArray *deltoids, Shape *rings);

typedef struct {
  Point point;
  double dx, dy; // the bisector, of length 1
} ReflexCorner;

typedef ARRAY(ReflexCorner) ReflexCornerArray;

Status scene_corners(Scene *scene, ReflexCornerArray *corners);

// Cut i runs along the fragment from-to of an edge of row `id`.
typedef struct {
  int64_t parent; // an earlier cut; negative for the first
  int side;       // of the parent's from-to: 1 left, -1 right, 0 on its line (and for the first cut)
  int64_t id;
  Point from, to;
} Cut;

typedef ARRAY(Cut) CutArray;

Status scene_bsp(Scene *scene, uint64_t seed, CutArray *cuts);

// ---- Inspection

typedef struct {
  uint64_t vertices, edges, faces, bridges, height, bytes;
} SceneStats;

void scene_stats(const Scene *scene, SceneStats *stats);

// Called with one line for each fault, such as "M2: half-edge 17 is not the one before its next".
typedef void (*FaultReport)(void *context, const char *fault);

// Recomputes every invariant. Reports at most 20 faults.
Status scene_check(Scene *scene, FaultReport report, void *context);

#endif
