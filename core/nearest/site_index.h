// Where each site lies in a subdivision: in a deltoid, and if it is on a side or vertex, at the vertices from
// which a path can reach it along that side.
//
// S1. Each site is waiting, or displaced by an edit, or placed in the subdivision at `version`.
// S2. A deltoid's sites are in a box tree of their own, and a vertex's are in its bag.
// S3. Each site is found by its id.
// S4. While clusters are kept, a site is `unclustered` or past `slots_offered`, or they have each of its ends
// in
//     a face without islands.
// S5. On a map with snap, a placed site that is not free has a moved copy in each free face within that
//     distance. Copies have slots of their own, and are indexed as sites are, but are not found by id.
// S6. From the first edit of the walls that is followed, each site that has been placed is in `given_tree`,
//     even while it is displaced.
#ifndef GEODESIC_SITE_INDEX_H
#define GEODESIC_SITE_INDEX_H

#include "core/field/kept_field.h"
#include "core/geometry/box_tree.h"
#include "core/geometry/degrees.h"
#include "core/nearest/clusters.h"
#include "core/nearest/sites.h"
#include "core/path/search.h"
#include "core/reader/free_faces.h"

// A site is placed within REACH of where it was given, and a snapped one is rounded too.
#define SITE_MARGIN (4 * REACH)

typedef struct {
  Site site;
  Point given;     // site_given_point, once it has been placed
  Point point;     // as placed
  Index node;      // or NONE
  Index vertex[2]; // or NONE
  Index corner[2]; // of those vertices, if the site is on a side that is no wall
  Index wall;      // the half-edge that has it on or to its left, or NONE
  Index waiting;   // its place in `waiting` or in `displaced`, or NONE
  Index member;    // its first in the clusters, or NONE
  Index snap;      // a moved copy's own in `snaps`; for a site, that of its first copy, or NONE
  // Of the query in which it was last returned by the spread, and last measured by the descent.
  uint32_t returned, measured;
  bool is_clustered;
  bool is_displaced;
  bool is_in_given_tree;
  bool is_live;
  bool is_moved; // it is a copy, whose `site` has the moved point
} PlacedSite;

typedef struct {
  Index slot, site; // of the copy, and of its site
  Index face;
  Index next;  // of the same site, whose move is no less; or NONE
  double move; // in steps
} SiteSnap;

// What a root sees of a deltoid: all that is on or left of three lines.
typedef struct {
  Point root;
  double distance; // the root's
  Line bounds[3];
} SiteView;

struct Sites {
  Host host;
  int retained; // how many times
  POOL(PlacedSite) placed;
  IndexSet by_id;
  uint64_t revision;
  IndexArray waiting, displaced;
  uint64_t version; // 0 if every site counts as waiting
  Surface surface;  // of that version
  BoxForest forest;
  IndexArray trees;     // by node
  IndexArray at_vertex; // bags
  BagPool bags;
  BoxForest given_forest;
  Index given_tree;
  bool has_given_tree;
  POOL(SiteSnap) snaps;
  FreeFaces free_faces; // for moving sites and query points

  // Kept from the first search that needs them until the subdivision changes.
  Clusters clusters;
  uint64_t clustered_layout; // 0 if they are not kept
  Index slots_offered;       // to the clusters, from the first
  IndexArray unclustered;    // may have repeats, and slots that are released
  int64_t spread_credit;     // see nearest.c

  KeptField field; // its owners are slots, so it goes with any change to those

  ARRAY(Keyed) by_node; // those that are placed, and not yet in a tree

  // Scratch for searches.
  Heap spread_queue, descent_queue, given_queue;
  ARRAY(SiteView) views;
  EndArray ends;
  NeighbourArray found;
  uint32_t stamp;
};

// Where a site is to be looked for in the subdivision. On a sphere only a moved copy's point is in the atlas.
static inline Point site_given_point(const Reader *reader, const PlacedSite *placed) {
  Surface surface = reader->tri.surface;
  return is_sphere(surface) && !placed->is_moved ? atlas_from_degrees(surface, placed->site.point)
                                                 : placed->site.point;
}

// Sets where a site lies, and touches no index.
Status site_locate(Reader *reader, PlacedSite *placed);
// Places the sites that are waiting; all of them if the index is of another version. Queries come through
// sites_catch_up, which spares most of that. After an interrupt it goes on where it stopped.
Status sites_place(Sites *sites, Reader *reader, double snap);

// For an edit that is to be followed: makes room for its nodes and vertices, and drops what cannot follow it.
Status sites_open_for_edits(Sites *sites, const Reader *reader);
// Takes it out of its deltoid and bags, if it is placed.
Status sites_displace(Sites *sites, Index slot);
// Makes it wait, if it is displaced.
Status sites_recall(Sites *sites, Index slot);
void sites_remove_copies(Sites *sites, Index site);

void sites_drop_clusters(Sites *sites);
// Takes one more site into the clusters, if any is left out, and says so.
Status sites_cluster_next(Sites *sites, Reader *reader, bool *was_left_out);

static inline bool value_is_wanted(const NearestQuery *query, double value) {
  return !query->by_value || (value >= query->low && value <= query->high);
}

#endif
