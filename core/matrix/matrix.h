// matrix/ finds the distances between two sets of sites, a block at a time, so that they are never all held.
//
//   TRY(matrix_create(reader, sources, targets, snap, INFINITY, &matrix));
//   while ((status = matrix_next(matrix, reader, &cache, &entries)) == STATUS_OK && entries.count > 0)
//     use(&entries);
//   matrix_destroy(matrix);
//
// It begins with single paths, one site's after another. Where those would cost more in all, it changes to
// the roadmap's graph (network.h): it then looks round from each site once (legs.h), and searches from
// several neighbours together (multi_search.h).
#ifndef GEODESIC_MATRIX_H
#define GEODESIC_MATRIX_H

#include "core/nearest/sites.h"
#include "core/path/path_cache.h"

// The sites are copied, and on a sphere are in degrees. `snap` is in steps, and `max` in the map's units. The
// matrix needs destroying after a failure too.
Status matrix_create(Reader *reader, const SiteArray *sources, const SiteArray *targets, double snap,
                     double max, Matrix **created);
// Any reader of the same version will do. After a failure it can only be destroyed.
Status matrix_next(Matrix *matrix, Reader *reader, PathCache *cache, MatrixEntryArray *entries);

#endif
