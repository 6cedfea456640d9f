// The sites nearest to a point, found a batch at a time, so that a reader who stops early pays for little
// more than it has read. Each batch is a new search for several times as many.
//
// A stream answers for the scene and the sites as they were when it was opened. Whoever changes or frees
// either calls nearest_streams_finish first.
#ifndef GEODESIC_CACHE_NEAREST_STREAM_H
#define GEODESIC_CACHE_NEAREST_STREAM_H

#include "core/scene.h"

typedef struct NearestStream NearestStream;

// The streams that still need their scene and sites. A zeroed list is empty.
typedef struct {
  NearestStream *first;
} NearestStreamList;

// A zeroed stream is closed. An open one must stay at its address.
struct NearestStream {
  NeighbourArray found; // ascending by distance; the owner frees it, once the stream is closed
  Index settled;        // how many of those are final

  // The rest is for nearest_stream.c.
  NearestStreamList *list; // NULL once there is no more to find
  NearestStream *next;
  const Host *host;
  Scene *scene;
  Sites *sites;
  NearestQuery query;
  Status failure; // that kept it from being finished
};

// The stream must be closed. Settles at least one site, if there is any. It needs closing after a failure
// too.
Status nearest_stream_open(NearestStream *stream, NearestStreamList *list, const Host *host, Scene *scene,
                           Sites *sites, const NearestQuery *query);
// Settles more than `count` sites, if there are so many.
Status nearest_stream_pass(NearestStream *stream, Index count);
void nearest_stream_close(NearestStream *stream);

// Finds all the rest for each stream on this scene or these sites. One for which that fails lets go of them
// all the same, and gives the failure when its settled sites run out.
Status nearest_streams_finish(NearestStreamList *list, const Scene *scene, const Sites *sites);

#endif
