// A trial plays steps on a scene and on the oracle, and judges every answer of the first by the second.
//
// Answers must match exactly, and lengths to 1e-12. Only a point that is near a wall, and not exactly on it,
// is given MOVED_SLACK steps. Where the rules leave a tie, any of the tied answers passes.
//
// On a sphere, only points, rays and paths are judged, and answers must lie within its oracle's bounds.
#ifndef GEODESIC_TEST_TRIAL_H
#define GEODESIC_TEST_TRIAL_H

#include "test/core/judge/sound.h"
#include "test/core/oracle/sphere.h"
#include "test/core/support/script.h"

#define MOVED_SLACK 4
// With more vertices the visibility graph is out of reach, and a freshly built scene gives the distances.
#define MOST_NODES_FOR_GRAPH 3000

typedef struct {
  SceneOptions options;
  Watch watch;
  Host host;
  Counters counters, fresh_counters;
  Scene *scene, *fresh;
  Sites *sites;
  bool committed;
  uint64_t staged_points;

  // What the answers should follow from.
  ModelRowArray rows;
  ARRAY(Site) placed;
  Oracle oracle;
  SphereOracle sphere;
  IdArray face_numbers; // the scene's number for each region

  // Room for the oracle's answers.
  TouchArray touches, ends;
  IdArray expected_ids;
  LengthArray reach, least, most;
  Position reach_from;
  ARRAY(Position) stops;
  TripleArray route;

  // Room for the scene's answers. These are the host's.
  IdArray ids;
  EdgeRecordArray edges;
  FaceRecordArray faces;
  DeltoidRecordArray deltoids;
  ReflexCornerArray corners;
  ContactArray contacts;
  WaypointArray path;
  CutArray cuts;
  NeighbourArray neighbours;
  Shape shape;
} Trial;

// A trial must not move once begun.
void trial_begin(Trial *trial, const SceneOptions *options);
bool trial_step(Trial *trial, const Step *step);
// Frees everything. False if the core leaked.
bool trial_end(Trial *trial);
bool trial_play(const Script *script);
// Plays a script, and if that fails, prints the smallest script found that fails too.
// With $GEODESIC_ISOLATE set, a crash or a hang counts as a failure and is shrunk likewise.
bool trial_play_and_shrink(Script *script);

// ---- For the judges

bool sites_are_sound(Sites *sites, Scene *scene);

static inline double in_steps(const Trial *trial, double length) { return length / trial->options.grid.step; }

static inline double in_units(const Trial *trial, double steps) { return steps * trial->options.grid.step; }

static inline bool lengths_agree(double a, double b, double slack) {
  return a == b || (isfinite(a) && isfinite(b) && fabs(a - b) <= slack + 1e-12 * fmax(a, b));
}

static inline const Oracle *oracle_of_rows(const Trial *trial) {
  return trial->oracle.of_rows ? trial->oracle.of_rows : &trial->oracle;
}

bool judge_subdivision(Trial *trial);
bool judge_point(Trial *trial, Point point);
bool judge_ray(Trial *trial, Point origin, Point direction, double max);
// Leaves the wall in trial->shape, which is empty if there is none.
bool judge_permanent_ray(Trial *trial, Point origin, Point direction, double max);
bool judge_path(Trial *trial, Point from, Point to);
bool judge_nearest(Trial *trial, const Step *step);
bool judge_view(Trial *trial, Point point, double radius);
bool judge_partition(Trial *trial, uint64_t seed);

bool judge_sphere_point(Trial *trial, Point degrees);
// `max` is in the map's units.
bool judge_sphere_ray(Trial *trial, Point origin, Point direction, double max);
bool judge_sphere_path(Trial *trial, Point from, Point to);

// Bounds that are far apart would pass anything. So the judge counts the paths that it has seen, those that
// turn, and those whose length the bounds pin down to a few slacks a turn.
typedef struct {
  uint64_t paths, turning, pinned;
} SphereTally;

extern SphereTally sphere_tally;

#endif
