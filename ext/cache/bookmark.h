// How far a scene's index or a set of sites has followed its rows. With that, any connection can go on.
#ifndef GEODESIC_CACHE_BOOKMARK_H
#define GEODESIC_CACHE_BOOKMARK_H

#include "ext/cache/declared_crs.h"
#include "ext/cache/follower.h"

// How far the last catch-up got. Only a cache that is ready may be asked anything.
typedef enum {
  CACHE_READY,
  CACHE_STAGING, // some marked rows are staged, perhaps one of them in part
  CACHE_BUILDING // all were, and the build was interrupted: it can go on, but takes no more rows
} CacheState;

// A zeroed one is that of nothing built.
typedef struct {
  Follower follower;
  CacheState state;
  bool was_built; // some catch-up has finished
  DeclaredCrs declared;
  bool declared_is_fresh; // only one pass over the rows has gone into it, so a disagreement is real
  // Of a map: what else its rows were read under, which the log does not show.
  int64_t schema;
  int32_t srid;
} Bookmark;

// The state of a map that a snapshot holds.
typedef struct {
  LogPosition position;
  bool is_committed;   // otherwise it may or may not be
  bool may_be_renewed; // a later one might do instead
  // A change of schema can change a content table unlogged. The first of these is the file's schema version.
  // That is used again after a rollback, so until the commit a connection has a random number stand for it.
  int64_t schema, own_schema;
  int32_t srid;
} MapState;

// Leaves it zeroed, but for what has been logged.
void bookmark_clear(const Host *host, Bookmark *bookmark);
// Without the way back. After a failure the copy knows no position.
Status bookmark_copy(const Host *host, Bookmark *copy, const Bookmark *bookmark);
// Whether there is nothing to do for that state.
bool bookmark_is_at(const Bookmark *bookmark, const MapState *state);
// Takes the state's schema and SRID, and marks every row if that is a change.
void bookmark_take_schema(Bookmark *bookmark, const MapState *state);

static inline bool bookmark_rests_at(const Bookmark *bookmark, LogPosition position) {
  return bookmark->state == CACHE_READY && follower_rests_at(&bookmark->follower, position);
}

#endif
