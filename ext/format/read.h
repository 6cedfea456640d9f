// Reads geometry, numbers and roles from SQL values. The format is recognised by the content.
//
// The readers return SQLITE_OK, SQLITE_NOMEM, SQLITE_INTERRUPT, or SQLITE_ERROR for malformed input. Only
// then is the reading's `error` set. It says what was expected and what came; the caller says whose value it
// was.
#ifndef GEODESIC_READ_H
#define GEODESIC_READ_H

#include "ext/format/coordinate.h"

// Empties the shape, then fills it with the lines and rings of any geometry. NULL, EMPTY and points give
// none. Every run has two points or more, and a ring need not repeat its first.
int read_walls(const Host *host, const Output *map, sqlite3_value *value, Shape *shape, Reading *reading);
// The same for drawing: each point is kept, as a line with one point, and the range is 64 times as wide.
int read_figures(const Host *host, const Output *map, sqlite3_value *value, Shape *shape, Reading *reading);
// The same for a route: the shape's points are those of any lines and points, in order. A polygon is refused.
int read_stops(const Host *host, const Output *map, sqlite3_value *value, Shape *shape, Reading *reading);
// Reads a geometry that holds one point and nothing else. NULL and EMPTY are not `present`.
int read_point(const Host *host, const Output *map, sqlite3_value *value, bool *present, Point *point,
               Reading *reading);
// The same where a number would also have done, which a message then says.
int read_point_argument(const Host *host, const Output *map, sqlite3_value *value, bool *present,
                        Point *point, Reading *reading);

// Reads an integer, a real, or text that is a decimal number with any spaces around it. The result may be
// infinite. NULL is malformed, so test for it first.
int read_number(sqlite3_value *value, double *number, Reading *reading);
// The same, rounded to the grid. Out of range is malformed.
int read_coordinate(const Output *map, Axis axis, sqlite3_value *value, int64_t *steps, Reading *reading);

// Reads a role's name, in any letter case and with any spaces around it. NULL and blank text are ROLE_WALL.
int read_role(sqlite3_value *value, Role *role, Reading *reading);

// Whether an argument is geometry: a blob, text that is not a number, or 42 or more hex digits that start 00
// or 01. Fails only for lack of memory.
int value_is_geometry(sqlite3_value *value, bool *is_geometry);
// Whether the value is NULL, or text with nothing but spaces, which is how .import leaves an empty field.
bool value_is_blank(sqlite3_value *value);

#endif
