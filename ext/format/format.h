// ext/format turns SQL values into geometry on a map's grid, and geometry into SQL results. It knows nothing
// of tables or functions, and keeps no state between calls, so any thread may use it.
//
//   Reading reading;
//   Shape shape = {0};
//   int code = read_walls(host, &map, value, &shape, &reading); // in any format
//   if (code == SQLITE_ERROR)
//     sqlite3_result_error(context, reading.error, -1);
//   else if (code == SQLITE_OK && shape.runs.count > 0)
//     write_line(context, &(Output){grid, FORMAT_GEOJSON, 0}, shape.points.at, shape.runs.at[0].count);
//   shape_free(host, &shape);
//
// Other folders use read.h, write.h, drawing.h and svg.h, with crs.h, number.h and text.h. A value is read
// like this:
//
//   read.c                          recognises the format, and undoes UTF-16, hex or JSONB (jsonb.c)
//   wkt.c, geojson.c or binary.c    parses it
//   builder.c                       rounds it to the grid, and applies the rules that the formats share
#ifndef GEODESIC_FORMAT_H
#define GEODESIC_FORMAT_H

#include <stdbool.h>

// The formats that can be written.
typedef enum { FORMAT_WKT, FORMAT_GEOJSON, FORMAT_WKB, FORMAT_GPKG, FORMAT_SPATIALITE } Format;

// For messages.
#define FORMAT_NAMES "wkt, geojson, wkb, gpkg or spatialite"

// Takes a name in any letter case. False if there is no such format.
bool format_from_name(const char *name, Format *format);

#endif
