// A scene's index: all that is built from the rows, as one value that scenes can share.
//
// Its parts are given a host that passes each call on to `host`, and counters of its own. So it can go from
// one scene to another, and none of them keeps anything of a scene's.
#ifndef GEODESIC_SCENE_INDEX_H
#define GEODESIC_SCENE_INDEX_H

#include "core/ground/ground.h"
#include "core/path/roadmap/shared.h"
#include "core/projection/sphere_rows.h"
#include "core/scene.h"

struct SceneIndex {
  Host host;
  SceneOptions options;
  SphereRows sphere; // empty in the plane
  Ground ground;
  SharedRoadmap roadmap; // of the last subdivision
  bool is_committed;     // no row has been staged since
  bool is_editing;
  Counters counters, charged; // all its work, and as much of that as scenes have counted as theirs
};

// The grid of the subdivisions.
Grid index_grid(const SceneOptions *options);
// As scene_index_copy, without the roadmap.
Status index_copy_walls(const SceneIndex *index, const Host *host, SceneIndex **copy);
// Adds the work that has been done since the last time.
void index_charge(SceneIndex *index, Counters *counters);
// It writes in the index, as an edit does.
Status index_check(SceneIndex *index, Faults *faults);

#endif
