// The coordinate reference system that a cache's rows declare, and what other geometry may be used with them.
//
// Which rows declare it is not kept: only one that does, and a range of ids that holds them all. If that one
// goes, the range is searched for another.
#ifndef GEODESIC_CACHE_DECLARED_CRS_H
#define GEODESIC_CACHE_DECLARED_CRS_H

#include "ext/store/row.h"

// A zeroed one is that of no rows.
typedef struct {
  Crs common;      // the codes that they all match; zeroed if none declares any
  int64_t witness; // a row that declares them, unless it is lost
  bool witness_is_lost;
  int64_t low, high;
  int32_t logged_srid; // the last that was admitted with a warning
} DeclaredCrs;

// Takes note of what a row now declares. For one that is gone, `crs` is zeroed. It fails if the row disagrees
// with any that was noted before, even one that has changed since.
int declared_crs_note(DeclaredCrs *declared, int64_t id, Crs crs, char **error);

// For when rows may have gone without a note.
static inline void declared_crs_doubt(DeclaredCrs *declared) {
  declared->witness_is_lost = declared->common.srid;
}

// Makes `common` true, once every changed row has been noted. After a failure it goes on where it stopped.
int declared_crs_settle(DeclaredCrs *declared, Store *store, const Output *output, char **error);

// Decides on a query point or a site for the table `name`. It refuses degrees among rows in another system,
// and the reverse. Any other difference goes to SQLite's log, since many systems are nearly the same.
int declared_crs_admit(DeclaredCrs *declared, const char *name, Crs crs, char **error);

// Finds what a map's rows declare without a cache, if one row can tell. Otherwise `*known` is false.
int declared_crs_peek(Store *store, Crs *crs, bool *known, char **error);

#endif
