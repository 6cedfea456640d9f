// The coordinate reference system that a geometry declares, and the rules for comparing it.
//
//   crs_matches(reading.crs, map_srid)   may this geometry be used with that map?
//   crs_narrow(&common, reading.crs)     does it agree with all the geometry before it?
#ifndef GEODESIC_CRS_H
#define GEODESIC_CRS_H

#include <stdbool.h>
#include <stdint.h>

#define SRID_WGS84 4326

// A zeroed one declares nothing. Messages name `srid`.
typedef struct {
  int32_t srid;          // the horizontal system's code, exactly as declared
  int32_t vertical_srid; // the second code of a compound system, or 0
} Crs;

// Every format uses 0 and -1 for "undefined". They match anything, but are read and written as they are,
// because GeoPackage and SpatiaLite tell them apart.
static inline bool srid_is_defined(int32_t srid) { return srid != 0 && srid != -1; }

static inline bool srids_match(int32_t a, int32_t b) {
  return a == b || !srid_is_defined(a) || !srid_is_defined(b);
}

// A compound system matches by either code, since there are stored maps that name it by the vertical one.
static inline bool crs_matches(Crs crs, int32_t srid) {
  return srids_match(crs.srid, srid) || crs.vertical_srid == srid;
}

// Keeps in `common`, which starts zeroed, the codes that every system so far matches. If none would be left,
// returns false and leaves it alone. Whether a set of systems agrees does not depend on their order.
static inline bool crs_narrow(Crs *common, Crs crs) {
  if (!srid_is_defined(common->srid)) {
    *common = crs.srid != 0 ? crs : *common;
    return true;
  }
  int32_t vertical = crs_matches(crs, common->vertical_srid) ? common->vertical_srid : 0;
  if (crs_matches(crs, common->srid))
    common->vertical_srid = vertical;
  else if (srid_is_defined(vertical))
    *common = (Crs){vertical, 0};
  else
    return false;
  return true;
}

#endif
