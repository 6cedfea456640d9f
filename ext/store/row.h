// What a row holds: walls, or a site. It is read from a query, or from values on their way in.
#ifndef GEODESIC_STORE_ROW_H
#define GEODESIC_STORE_ROW_H

#include "core/scene.h"
#include "ext/format/read.h"
#include "ext/store/query.h"

// A zeroed row is empty. It may be reused.
typedef struct {
  int64_t id;
  Shape shape;
  bool has_site;
  Site site;
  Crs crs; // as declared; zeroed if that is "undefined"
} StoredRow;

// Reads the row that a query is at. `output` is that of the map. The message names the row.
int row_read(const StoreQuery *query, const Output *output, StoredRow *row, char **error);
// These read one value, and refuse a declared srid that is not the map's.
int row_read_walls(const Host *host, const Output *output, sqlite3_value *geom, StoredRow *row, char **error);
int row_read_point(const Host *host, const Output *output, sqlite3_value *geom, StoredRow *row, char **error);
// These three put the column's name in the message.
int row_read_number(sqlite3_value *value, const char *name, double *number, char **error);
int row_read_coordinate(const Output *output, Axis axis, sqlite3_value *value, const char *name,
                        double *number, int64_t *steps, char **error);
int row_read_role(sqlite3_value *value, const char *name, Role *role, char **error);
// Refuses an edge that the map cannot hold.
int row_admit_edge(const Output *output, const Point ends[2], char **error);

extern const char *const END_NAMES[4];

typedef struct {
  bool exists;
  double ends[4]; // as given, if they were given as numbers
  Point points[2];
} RowEdge;

// These two are for a query that is at a row of a map. The edge exists if the row is one edge.
int row_read_ends(const StoreQuery *query, RowEdge *edge, char **error);
bool row_has_numbers(const StoreQuery *query);
bool row_is_edge(const StoredRow *row);
// Adds the row's id to the message of a failure.
int row_prefix_error(int64_t id, int code, char **error);
// Narrows `common`, which is what some rows declare, row `*witness` among them, to what this row declares as
// well. Fails if they have nothing in common.
int row_narrow_crs(Crs crs, int64_t id, Crs *common, int64_t *witness, char **error);

#endif
