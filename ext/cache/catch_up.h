// Makes a cache true to the rows of a snapshot: by a build the first time, and afterwards by edits.
//
// One that fails keeps what it has done wherever it can, and the next goes on from there. So a host that
// stops every statement after a while still gets its answer in the end.
#ifndef GEODESIC_CACHE_CATCH_UP_H
#define GEODESIC_CACHE_CATCH_UP_H

#include "ext/cache/snapshot.h"

// Not a failure: other connections have taken the shared index past the snapshot. Unless a transaction holds
// it, closing it and opening another spares a copy. This is given only a few times in a row.
#define CATCH_UP_RENEW_SNAPSHOT SQLITE_DONE

// The snapshot is open. `output` is that of the map, which for a sites table is another store. A map's
// cache needs cache_unpin after a success.
int cache_catch_up(const Snapshot *snapshot, const Output *output, char **error);

#endif
