// The parser of each input format. Each reads the whole of its input, or fails as builder.h describes.
#ifndef GEODESIC_PARSERS_H
#define GEODESIC_PARSERS_H

#include "ext/format/builder.h"

#define DECIMAL_COMMA_ADVICE "write a decimal comma as a point"

// Whether the text starts as WKT or EWKT does.
bool wkt_recognise(Text text);
bool wkt_parse(Builder *builder, Text text);

// Takes an object, or the bare ring that Geopoly writes.
bool geojson_parse(Builder *builder, Text text);

// Whether the bytes start as WKB, a GeoPackage blob or a SpatiaLite blob does.
bool binary_recognise(const unsigned char *bytes, size_t size);
bool binary_parse(Builder *builder, const unsigned char *bytes, size_t size);

#endif
