// listing/ writes the whole map out: its edges, deltoids and reflex corners here, its faces in faces.h, and a
// binary partition of it in bsp.h.
//
//   EdgeRecordArray edges = {0};
//   Status status = list_edges(reader, &edges);
//   ARRAY_FREE(&reader->host, &edges);
#ifndef GEODESIC_LISTING_H
#define GEODESIC_LISTING_H

#include "core/reader/reader.h"

Status list_edges(Reader *reader, EdgeRecordArray *edges);
Status list_deltoids(Reader *reader, DeltoidRecordArray *deltoids, Shape *rings);
Status list_corners(Reader *reader, ReflexCornerArray *corners);

#endif
