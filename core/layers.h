// What a scene is made of, for the queries that read it.
#ifndef GEODESIC_LAYERS_H
#define GEODESIC_LAYERS_H

#include "core/location/cover.h"
#include "core/location/launch.h"

typedef struct Router Router;

// Stands for one scene for as long as anything holds it, even after the scene's own address is reused.
typedef struct {
  Host host;
  Index holders;
} Witness;

static inline Witness *witness_retain(Witness *witness) {
  witness->holders++;
  return witness;
}

// Accepts NULL.
static inline void witness_release(Witness *witness) {
  if (witness && --witness->holders == 0)
    witness->host.release(witness->host.context, witness);
}

struct Scene {
  Host host;
  SceneOptions options;
  Counters *counters;
  Segments segments;
  Rows rows;
  PlanarMap map;
  Triangulation tri;
  Locator locator;
  Cover cover;
  Launcher launcher;
  Router *router; // NULL until the first path
  bool is_built;
  Witness *witness;
  uint64_t version;       // moves with each commit that changes anything
  uint64_t edited;        // segments, since the sides and hints were laid out
  uint64_t tidy_after;    // the count of steps by which queries will have paid for that
  uint64_t outline_after; // and for setting up outlines
  PlaceScratch place_scratch;
  Point last_point; // the one last placed, if `has_last`
  Place last_place;
  Index last_outline; // of that place, if a ray placed it and it has one, else NONE
  bool has_last;
};

// Lays the sides and hints out again, if edits have scattered them. O(n).
Status scene_tidy(Scene *scene);

// For the start of a query, before it holds any side.
static inline Status scene_tidy_if_due(Scene *scene) {
  return scene->counters->steps > scene->tidy_after ? scene_tidy(scene) : STATUS_OK;
}

// Valid until the next call.
static inline Status scene_place(Scene *scene, Point point, const Place **place) {
  *place = &scene->last_place;
  if (scene->has_last && point_equal(point, scene->last_point))
    return STATUS_OK;
  scene->has_last = false;
  scene->last_outline = NONE;
  TRY(place_find(&scene->locator, &scene->place_scratch, point, true, &scene->last_place));
  scene->last_point = point;
  scene->has_last = true;
  return STATUS_OK;
}

static inline Status scene_face_is_free(Scene *scene, Index face, bool *is_free) {
  Index list = NONE;
  if (scene->options.free_mode != FREE_ALL)
    TRY(cover_of(&scene->cover, face, &list));
  *is_free = (list != NONE) == (scene->options.free_mode == FREE_INSIDE);
  return STATUS_OK;
}

// Whether the face on the half-edge's left is free.
static inline Status scene_left_is_free(Scene *scene, Index h, bool *is_free) {
  *is_free = true;
  return scene->options.free_mode == FREE_ALL ? STATUS_OK
                                              : scene_face_is_free(scene, face_of(&scene->tri, h), is_free);
}

static inline Status scene_either_is_free(Scene *scene, Index h, bool *is_free) {
  TRY(scene_left_is_free(scene, h, is_free));
  return *is_free ? STATUS_OK : scene_left_is_free(scene, h ^ 1, is_free);
}

static inline int64_t scene_face_number(const Scene *scene, Index face) {
  return face == scene->cover.outer ? 0 : (int64_t)face + 1;
}

static inline double scene_length(const Scene *scene, double steps) {
  return grid_length(&scene->options.grid, steps);
}

// The lowest id of a row that runs over the wall, or ends or passes at the origin of a half-edge.
int64_t scene_wall_id(const Scene *scene, Index h);
int64_t scene_vertex_id(const Scene *scene, Index h);

#endif
