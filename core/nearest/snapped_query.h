// A search for sites on a map with snap. The query's point and each site stand for a point in each of several
// faces, and a search sets out from each of the query's. Of all the ways in which those may find one site,
// only one counts: that which snap_pair would choose for the two.
#ifndef GEODESIC_SNAPPED_QUERY_H
#define GEODESIC_SNAPPED_QUERY_H

#include "core/nearest/site_index.h"
#include "core/reader/face_snaps.h"

typedef struct {
  Point given;
  FaceSnaps snaps;
  PointArray origins; // the distinct points of those
  EndArray ends;      // scratch
} SnappedQuery;

// `snap` is in steps. Free it also after a failure.
Status snapped_query_begin(SnappedQuery *query, Reader *reader, FreeFaces *free_faces, Point given,
                           double snap);
void snapped_query_free(SnappedQuery *query);
// The search from `origin` has found what is in that slot. Gives the site, or NULL if this way does not
// count.
Status snapped_query_choose(SnappedQuery *query, const Sites *sites, Point origin, Index slot,
                            const Site **site);

#endif
