// Parses the binary formats: ISO and extended WKB, the GeoPackage header in front of it (OGC 12-128, clause
// 2.1.3), and SpatiaLite's blobs, which differ from WKB in their markers and may be compressed.
#ifndef GEODESIC_BINARY_H
#define GEODESIC_BINARY_H

#include "ext/format/builder.h"

// Whether the bytes start as WKB, a GeoPackage blob or a SpatiaLite blob does.
bool binary_recognise(const unsigned char *bytes, size_t size);
// Reads all the bytes, which must be recognised, or fails as builder.h describes.
bool binary_parse(GeometryBuilder *builder, const unsigned char *bytes, size_t size);

#endif
