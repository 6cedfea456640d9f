// The field of a set of sites: their catchments, and the nearest of a few to each of many points.
#ifndef GEODESIC_SITE_FIELD_H
#define GEODESIC_SITE_FIELD_H

#include "core/nearest/finder.h"

// These require that the sites are placed.

// As sites_catchments, with a limit in steps. The search is scratch.
Status site_field_regions(Sites *sites, Reader *reader, Search *search, double limit,
                          RegionRecordArray *regions, Shape *rings);
// Sets `is_done` if the kept field can answer for a finder that has its place and ends.
Status site_field_answer(Finder *finder);
// For a finder that it could not answer, and that then took so many steps.
Status site_field_note_search(const Finder *finder, uint64_t steps);

#endif
