// Parses GeoJSON (RFC 7946), with the "crs" member of the 2008 specification, which GDAL still writes.
#ifndef GEODESIC_GEOJSON_H
#define GEODESIC_GEOJSON_H

#include "ext/format/builder.h"

// Takes an object, a bare position, or the bare ring that Geopoly writes. Reads the whole text, or fails as
// builder.h describes.
bool geojson_parse(GeometryBuilder *builder, Text text);

#endif
