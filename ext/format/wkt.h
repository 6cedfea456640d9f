// Parses well-known text (OGC Simple Features 1.2.1, clause 7), and PostGIS's extended form of it.
#ifndef GEODESIC_WKT_H
#define GEODESIC_WKT_H

#include "ext/format/builder.h"

// Whether the text starts as WKT or EWKT does.
bool wkt_recognise(Text text);
// Reads the whole text, or fails as builder.h describes.
bool wkt_parse(GeometryBuilder *builder, Text text);

#endif
