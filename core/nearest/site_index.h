// Where each site lies in a subdivision: in a deltoid, and if it is on a side or vertex, at the vertices from
// which a path can reach it along that side.
//
// S1. Each site is either waiting, or placed in the subdivision at `version`.
// S2. A deltoid's sites are in a box tree of their own, and a vertex's are in its bag.
// S3. Each site is found by its id.
#ifndef GEODESIC_SITE_INDEX_H
#define GEODESIC_SITE_INDEX_H

#include "core/nearest/sites.h"
#include "core/path/search.h"
#include "core/reader/reader.h"

typedef struct {
  Site site;
  Point point;     // as placed
  Index node;      // or NONE
  Index vertex[2]; // or NONE
  Index corner[2]; // of those vertices, if the site is on a side that is no wall
  Index wall;      // the half-edge that has it on or to its left, or NONE
  Index waiting;   // its place in `waiting`, or NONE
  uint32_t stamp;  // of the search that last returned it
  bool is_live;
} PlacedSite;

// A window, and what is still to be looked at through it.
typedef struct {
  Root root;
  Window window;
} SiteWindow;

struct Sites {
  Host host;
  POOL(PlacedSite) placed;
  IndexSet by_id;
  IndexArray waiting;
  uint64_t version; // 0 if every site counts as waiting
  BoxForest forest;
  IndexArray trees;     // by node
  IndexArray at_vertex; // bags
  BagPool bags;
  // Scratch for searches.
  Heap queue;
  ARRAY(SiteWindow) views;
  uint32_t stamp;
};

// Sets where a site lies, and touches no index.
Status site_locate(Reader *reader, PlacedSite *placed);
// Places the sites that are waiting; all of them if the subdivision is another or has been edited.
Status sites_place(Sites *sites, Reader *reader);

#endif
