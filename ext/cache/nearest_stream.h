// The sites nearest to a point, found a batch at a time, so that a reader who stops early pays for little
// more than it has read. Each batch is a new search for several times as many.
//
// A stream answers for the scene and the sites as they were when it was opened.
#ifndef GEODESIC_CACHE_NEAREST_STREAM_H
#define GEODESIC_CACHE_NEAREST_STREAM_H

#include "ext/cache/pin.h"

// A zeroed stream is closed.
typedef struct {
  NeighbourArray found; // ascending by distance; the owner frees it, once the stream is closed
  Index settled;        // how many of those are final

  // The rest is for nearest_stream.c.
  MapPin pin; // closed once there is no more to find
  const Host *host;
  NearestQuery query;
} NearestStream;

// The stream must be closed. Settles at least one site, if there is any. It needs closing after a failure
// too.
Status nearest_stream_open(NearestStream *stream, const Host *host, const Map *map, Sites *sites,
                           const NearestQuery *query);
// Settles more than `count` sites, if there are so many.
Status nearest_stream_pass(NearestStream *stream, Index count);
void nearest_stream_close(NearestStream *stream);

#endif
