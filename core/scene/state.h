// scene/ is the facade of scene.h. It hands each query to its part, moves points as `snap` says, turns a
// sphere's degrees into points of the atlas and back, and looks after the subdivision between queries.
#ifndef GEODESIC_SCENE_STATE_H
#define GEODESIC_SCENE_STATE_H

#include "core/geometry/degrees.h"
#include "core/path/path_cache.h"
#include "core/ray/ray_cache.h"
#include "core/scene/index.h"

// The last origin that snap was asked about, since a fan of rays has one.
typedef struct {
  uint64_t version; // of the subdivision, or 0
  Point given, moved;
} MovedOrigin;

struct Scene {
  SceneIndex *index;
  Ground *ground;     // the index's
  IndexLender lender; // zeroed if the scene owns its index
  Reader reader;      // of the last subdivision
  RayCache rays;
  // For the few queries about the earlier subdivisions, where there are any.
  Reader rows_reader, walls_reader;
  RayCache walls_rays;
  PathCache paths;
  SceneOptions options;
  double snap;       // in steps
  bool moves_points; // by snap, or into the atlas
  MovedOrigin last_origin;
  // When queries will have paid for upkeep.
  uint64_t compact_after;    // their steps
  uint64_t index_after;      // the steps of their long walks
  uint64_t index_rows_after; // the same among the rows
};

// A point as it comes in, in the subdivisions; and back.
static inline Point scene_inward(const Scene *scene, Point point) {
  return is_sphere(scene->options.surface) ? atlas_from_degrees(scene->options.surface, point) : point;
}

static inline Point scene_outward(const Scene *scene, Point point) {
  return is_sphere(scene->options.surface) ? atlas_to_degrees(scene->options.surface, point) : point;
}

// A reader of any subdivision of the chain.
static inline Reader *reader_of(Scene *scene, const Subdivision *subdivision) {
  Reader *reader = subdivision == scene->ground->last    ? &scene->reader
                   : subdivision == scene->ground->walls ? &scene->walls_reader
                                                         : &scene->rows_reader;
  reader_open(reader, subdivision);
  return reader;
}

// These bracket what a query writes in the index, as IndexLender says.
static inline Status acquire_index(Scene *scene, IndexPurpose purpose, IndexAccess *access) {
  *access = ACCESS_IN_PLACE;
  return scene->lender.acquire ? scene->lender.acquire(scene->lender.context, purpose, access) : STATUS_OK;
}

static inline void release_index(Scene *scene, Status status) {
  index_charge(scene->index, scene->reader.counters);
  if (scene->lender.release)
    scene->lender.release(scene->lender.context, status);
}

#endif
