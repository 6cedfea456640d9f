// Recomputes the invariants of the sites' index.
#ifndef GEODESIC_SITES_CHECK_H
#define GEODESIC_SITES_CHECK_H

#include "core/nearest/site_index.h"

// No site may be waiting.
Status site_index_check(Sites *sites, Reader *reader, double snap, Faults *faults);

#endif
