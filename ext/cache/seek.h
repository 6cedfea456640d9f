// Finds the branch that has a map's index in the state of a snapshot, or the best one to take there.
#ifndef GEODESIC_CACHE_SEEK_H
#define GEODESIC_CACHE_SEEK_H

#include "ext/cache/share.h"

// Gives the share a branch's index, pinned, and the connection its bookmark. If that is not yet at the state,
// the share is now the branch's writer, and may have no index. After a failure it has none.
// If others have gone past a state that may be renewed, it gets neither.
//
// While another connection is bringing the index up to date this waits, so that the work is done once. It
// polls meanwhile, and goes on alone if the other seems to have stopped.
Status share_seek(Share *share, const MapKey *key, const MapState *state, Bookmark *bookmark);

#endif
