// A changing set of points, and the values of a search among them.
//
// The set keeps no reference to a map: each search is given one, on the same grid, and the set notices when
// that is another or has been edited. After a failed sites_put, only sites_destroy is allowed.
#ifndef GEODESIC_NEAREST_SITES_H
#define GEODESIC_NEAREST_SITES_H

#include "core/geometry/records.h"

typedef struct Sites Sites;

typedef struct {
  int64_t id;
  Point point;
  double value; // NAN for none
} Site;

typedef ARRAY(Site) SiteArray;

Status sites_create(const Host *host, Sites **sites);
// The same sites, which have yet to be placed. The copy needs destroying after a failure too.
Status sites_copy(const Sites *sites, Sites **copy);
// A set is freed once it has been destroyed one more time than it was retained.
Sites *sites_retain(Sites *sites);
bool sites_are_retained(const Sites *sites);
// Accepts NULL.
void sites_destroy(Sites *sites);
// Adds the site, or replaces the one with its id.
Status sites_put(Sites *sites, const Site *site);
// Does nothing if there is no such site.
void sites_remove(Sites *sites, int64_t id);
// NULL if there is none. Valid until the set changes.
const Site *sites_find(const Sites *sites, int64_t id);
Status sites_ids(const Sites *sites, IdArray *ids);
// No two states of any sets share it.
uint64_t sites_revision(const Sites *sites);

typedef struct {
  Point from;
  int64_t count;       // negative for all
  double max_distance; // inclusive; INFINITY for none
  bool by_value;       // keep only sites with low <= value <= high
  double low, high;
} NearestQuery;

typedef struct {
  Site site;
  double distance;
} Neighbour;

typedef ARRAY(Neighbour) NeighbourArray;

// The distances between two lists of sites, as far as they have been read.
typedef struct Matrix Matrix;

// Accepts NULL.
void matrix_destroy(Matrix *matrix);

#endif
