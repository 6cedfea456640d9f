// Places the sites that edits have displaced, as searches come near them. In open ground one deltoid can hold
// thousands, and nearly every edit changes some such deltoid.
#ifndef GEODESIC_DISPLACED_H
#define GEODESIC_DISPLACED_H

#include "core/nearest/site_index.h"

// Places that many, or all that are left: those among as many sites nearest the point, and then others. Gives
// a distance from the point within which no site, or moved copy of one, is still missing from the index. It
// is INFINITY if none is. Requires that none is waiting.
Status sites_place_near(Sites *sites, Reader *reader, double snap, Point point, uint64_t count,
                        double *radius);
// Places them all.
Status sites_place_displaced(Sites *sites, Reader *reader, double snap);

#endif
