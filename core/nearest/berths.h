// Where each site lies in a scene: in a deltoid, and if it is on a side or vertex, at the vertices from which
// a path can reach it along that side.
//
// S1. Each site is either waiting, or berthed in the scene state that `witness` and `version` name.
// S2. A deltoid's sites are in a box tree of their own.
#ifndef GEODESIC_BERTHS_H
#define GEODESIC_BERTHS_H

#include "core/path/search.h"
#include "core/sites.h"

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
} Berth;

// A window, and what is still to be looked at through it.
typedef struct {
  Root root;
  Window window;
} View;

struct Sites {
  Host host;
  POOL(Berth) berths;
  IndexSet by_id;
  IndexArray waiting;
  Witness *witness;
  uint64_t version;
  BoxForest forest;
  IndexArray trees;     // by node
  IndexArray at_vertex; // bags
  BagPool bags;
  // Scratch for searches.
  Heap queue;
  ARRAY(View) views;
  uint32_t stamp;
};

// Berths the sites that are waiting; all of them if the scene is another or has been edited.
Status berths_update(Sites *sites, Scene *scene);

#endif
