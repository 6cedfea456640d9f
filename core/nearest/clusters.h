// A metric tree over the sites of each face without islands. Its search takes time in the logarithm of the
// face.
//
// To unfold a point at a pivot is to straighten the shortest path from the pivot, keeping its length and its
// first direction. A simple polygon is a CAT(0) space, and there unfolding brings no two points further
// apart:
//
//                                      . site
//          .------. site              /
//         /######           ==>      .
//        / ######                   /
//     pivot                      pivot
//
// Each cluster encloses its children's sites as they unfold at its pivot. So one path, from the pivot to the
// query, bounds the distance to all of them from below, and closely, however the face winds. Clusters are
// formed only where a search goes, a little at a time.
//
// K1. A member is in one cluster without children, and is counted in that and in each one above.
// K2. A cluster's box and enclosure hold the members below it, and its values are theirs.
#ifndef GEODESIC_CLUSTERS_H
#define GEODESIC_CLUSTERS_H

#include "core/nearest/enclosure.h"
#include "core/path/sleeve.h"
#include "core/reader/reader.h"

#define MOST_CHILDREN 8
// A cluster of more is split.
#define MOST_IN_LEAF 12

// One end of a site.
typedef struct {
  End end;
  double value;
  Vector unfolded;  // at its cluster's pivot
  Index site, next; // the site's slot, and its next member or NONE
  Index cluster, position;
} Member;

typedef struct {
  Index parent;  // NONE for a root
  Index count;   // of the members below it
  Index changes; // insertions and removals that it may yet take before it is formed again
  // Around those members: as they lie, and as they unfold at the parent's pivot.
  Box box;
  Enclosure enclosure;

  End pivot;     // set once a member is unfolded; `at` is NONE if the members are only shifted by it
  Vector centre; // for the children's enclosures
  Index children, child[MOST_CHILDREN];
  IndexArray members; // if it has no children
  Index unfolded;     // how many of those, from the first

  bool has_values;      // once a search has asked
  ARRAY(double) values; // of the members below it, ascending, without NaN
} Cluster;

// Zeroed, it has no sites. It holds for one version and layout of a subdivision. After a function fails, it
// can only be freed; none polls the host.
typedef struct {
  POOL(Member) members;
  POOL(Cluster) clusters;
  IndexArray root_at; // by face; one more than the cluster, or 0
  bool has_flaps;     // whether a site has ever counted as on a wall
  SpanArray spans;
} Clusters;

// Leaves it zeroed.
void clusters_free(const Host *host, Clusters *clusters);
// Adds one end of a site, in a face without islands. `first` is the site's first member, or NONE.
// It takes a path for each level that is split.
Status clusters_add(Clusters *clusters, Reader *reader, Index site, double value, const End *end,
                    Index *first);
// Takes out a member and those after it.
void clusters_remove(Clusters *clusters, Index first);

// NONE if the face has had no sites.
static inline Index clusters_root(const Clusters *clusters, Index face) {
  return face < clusters->root_at.count ? clusters->root_at.at[face] - 1 : NONE;
}

// Whether a search can use its children, or else its members as they unfold.
static inline bool cluster_is_ready(const Cluster *cluster) {
  return cluster->children > 0 ? cluster->changes > 0
                               : cluster->unfolded == cluster->count && cluster->count <= MOST_IN_LEAF;
}

// Takes a cluster one path, or one pass over its members, nearer to being ready.
Status cluster_prepare(Clusters *clusters, Reader *reader, Index cluster);
// Where a point of its face lies, unfolded at its pivot.
Status cluster_unfold(Clusters *clusters, Reader *reader, Index cluster, const End *end, Vector *unfolded);
// How many members below it have a value in the range. O(log m), after a sort the first time.
Status cluster_count_values(Clusters *clusters, Reader *reader, Index cluster, double low, double high,
                            Index *count);

#endif
