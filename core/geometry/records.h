// The plain values that cross the core's facade: a scene's options, and the records that queries return.
// Points are in steps of the grid; distances and areas are in the map's units.
#ifndef GEODESIC_RECORDS_H
#define GEODESIC_RECORDS_H

#include "core/geometry/surface.h"

typedef enum { FREE_ALL, FREE_OUTSIDE, FREE_INSIDE } FreeMode;

typedef struct {
  Grid grid;
  FreeMode free_mode;
  bool autoprepare;
  bool dissolve;  // a ring is a wall only between free ground and ground that is not; never with FREE_ALL
  bool has_roles; // without it, every shape's role must be ROLE_WALL
  double snap, clearance; // in the map's units; finite, and 0 for none

  // On a sphere, `grid` is DEGREE_GRID, and a step of the atlas is radius / surface.half_side of the map's
  // units.
  Surface surface;
  double radius;
  bool has_arcs; // a segment runs along its great circle, and not straight in degrees
} SceneOptions;

typedef struct {
  uint64_t vertices, edges, faces, bridges, height, bytes;
} SceneStats;

typedef ARRAY(int64_t) IdArray;

// ---- Points

typedef enum { PLACE_FACE, PLACE_EDGE, PLACE_VERTEX } PlaceKind;

typedef struct {
  PlaceKind kind;
  int64_t face; // on a wall or vertex: the lowest of the free faces there, or of all if none is free
  bool free;    // on a wall or vertex: whether any side is
} Location;

typedef struct {
  bool found; // false if nothing is free
  Point point;
  double distance;
  bool has_id; // false if the point is free and on no wall
  int64_t id;
} Snap;

// ---- Rays and paths

typedef struct {
  bool found;
  Point point; // rounded to the grid
  double distance;
  bool on_wall; // false only for a ray that starts within ground that is not free: no edge is set then,
  bool has_id;  // and the id is that of the lowest row that covers the origin, if any
  int64_t id;
  Point edge_from, edge_to;
} RayHit;

typedef struct {
  Point point;
  double distance;
  int64_t id;
  int64_t face; // the one entered; negative where the ray goes on along a wall
} Contact;

typedef ARRAY(Contact) ContactArray;

// The most rays in a fan: one for each thousandth of a degree.
#define LIMIT_FAN_RAYS 360000

// Where a ray of a fan ends: at its hit, or else at its reach.
typedef struct {
  Point point;
  double distance; // INFINITY for a miss with no reach
  int64_t id;
  bool has_id, is_hit;
  bool has_point; // false for a miss that ends out of range, or not at all
} RayEnd;

typedef ARRAY(RayEnd) RayEndArray;

// The wall that a permanent ray makes: two points, or on a sphere enough that no arc is over a third of a
// turn. It has none if the ray has no end or no length.
#define MOST_RAY_ARCS 3

typedef struct {
  Index count;
  Point at[MOST_RAY_ARCS + 1];
} PermanentRay;

typedef struct {
  Point point;
  double distance; // so far
} Waypoint;

typedef ARRAY(Waypoint) WaypointArray;

// Paths from each stop to the next. A stop is listed once, with the leg that ends there.
typedef struct {
  WaypointArray path;
  IndexArray legs; // by waypoint, from 0
} Route;

typedef struct {
  int64_t source, target;
  double distance; // negative if there is no path
} MatrixEntry;

typedef ARRAY(MatrixEntry) MatrixEntryArray;

typedef enum {
  END_IS_FREE,
  END_IS_SNAPPED, // it is not free, but some free ground is within snap
  END_IS_STRANDED
} EndStanding;

// The rest is set only for an end that is not free.
typedef struct {
  EndStanding kind;
  bool is_in_clearance; // it would be free without the clearance
  bool has_id;
  int64_t id;      // of the row that it is in, or whose clearance it is in
  double distance; // to free ground; INFINITY if there is none
} EndExplanation;

typedef struct {
  double snap, clearance; // the scene's
  bool has_path;          // if so, the rest is zeroed
  EndExplanation ends[2];
  bool has_path_without_clearance;
  Snap toward; // unless an end is stranded: as from scene_snap_toward
} Explanation;

// ---- Listings

typedef struct {
  Point from, to; // `from` is the lesser, by x and then y
  int64_t id, left_face, right_face;
} EdgeRecord;

typedef ARRAY(EdgeRecord) EdgeRecordArray;

// Its rings are `run_count` runs of the listing's shape, the shell first. Face 0 has none, and no area.
typedef struct {
  int64_t face, holes;
  double area;
  bool free;
  Index first_run, run_count;
} FaceRecord;

typedef ARRAY(FaceRecord) FaceRecordArray;

// The ground that is nearest to one site. Its rings are `run_count` runs of a shape, polygon after polygon.
typedef struct {
  int64_t id;
  double area;
  Index first_run, run_count;
} RegionRecord;

typedef ARRAY(RegionRecord) RegionRecordArray;

// Deltoid i has run i of the listing's shape. Those at the frame have points beyond GRID_RANGE.
typedef struct {
  int64_t face, depth;
} DeltoidRecord;

typedef ARRAY(DeltoidRecord) DeltoidRecordArray;

typedef struct {
  Point point;
  double dx, dy; // the bisector, of length 1
} ReflexCorner;

typedef ARRAY(ReflexCorner) ReflexCornerArray;

// From a reflex corner to the wall that it faces. Between two reflex corners, `from` is the lesser.
typedef struct {
  Point from, to; // `to` is rounded, and the width is not
  double width;
  int64_t from_id, to_id;
} GapRecord;

typedef ARRAY(GapRecord) GapRecordArray;

// Cut i runs along the fragment from-to of an edge of row `id`.
typedef struct {
  int64_t parent; // an earlier cut; negative for the first
  int side;       // of the parent's from-to: 1 left, -1 right, 0 on its line (and for the first cut)
  int64_t id;
  Point from, to;
} Cut;

typedef ARRAY(Cut) CutArray;

// What reading a saved roadmap has found.
typedef enum { SAVED_NOTHING, SAVED_USABLE, SAVED_STALE, SAVED_BY_OTHER_RELEASE, SAVED_DAMAGED } SavedState;

#endif
