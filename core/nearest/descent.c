// The queue holds clusters and members by a lower bound, and sites by their distance.
#include "core/nearest/descent.h"

#include "core/path/path.h"

// A queued cluster is tagged with the number of the query's end.
#define QUEUED_MEMBER NONE
#define QUEUED_SITE (NONE - 1)
// A bound is raised by this much, so that a site comes out before the many that may tie with it.
#define BOUND_TIE (1 + 2e-13)
// Of an unfolded point, as a share of its distance from the pivot.
#define UNFOLDING_ERROR 2e-14
// A path from a point that counts as on a wall may cut this many steps off the way through its flap.
#define FLAP_SHORTCUT (4 * (double)REACH)
// So few are measured without a pivot's help.
#define FEW_MEMBERS 2

// The query, as a cluster's pivot sees it.
typedef struct {
  bool is_known;
  Vector unfolded;
  double error;
} PivotView;

static Status view_from_pivot(Finder *finder, HeapEntry cluster, PivotView *view) {
  Sites *sites = finder->sites;
  TRY(cluster_unfold(&sites->clusters, finder->reader, cluster.item, &sites->ends.at[cluster.tag],
                     &view->unfolded));
  view->is_known = true;
  view->error = vector_norm(view->unfolded) * UNFOLDING_ERROR +
                (sites->clusters.has_flaps || finder->place.kind == PLACE_EDGE ? FLAP_SHORTCUT : 0);
  return STATUS_OK;
}

// By the best of three bounds: that of the cluster above, the straight line, and the pivot's.
static Status queue_below(const Finder *finder, HeapEntry above, double straight, double unfolded, Index item,
                          Index tag) {
  double bound = (straight > unfolded ? straight : unfolded) * BOUND_TIE;
  return heap_push(&finder->sites->host, &finder->sites->descent_queue, bound > above.key ? bound : above.key,
                   item, tag);
}

static Status count_wanted(const Finder *finder, Index cluster, Index *count) {
  Clusters *clusters = &finder->sites->clusters;
  const NearestQuery *query = finder->query;
  *count = clusters->clusters.at[cluster].count;
  return query->by_value
             ? cluster_count_values(clusters, finder->reader, cluster, query->low, query->high, count)
             : STATUS_OK;
}

static Status open_children(Finder *finder, HeapEntry entry) {
  const Cluster *all = finder->sites->clusters.clusters.at, *cluster = &all[entry.item];
  Index wanted[MOST_CHILDREN], count = 0;
  for (Index i = 0; i < cluster->children; i++) {
    Index members;
    TRY(count_wanted(finder, cluster->child[i], &members));
    wanted[count] = cluster->child[i];
    count += members > 0;
  }
  PivotView view = {.is_known = false};
  TRY(count > 1 ? view_from_pivot(finder, entry, &view) : STATUS_OK);
  for (Index i = 0; i < count; i++) {
    const Cluster *child = &all[wanted[i]];
    double unfolded = view.is_known
                          ? enclosure_distance(&child->enclosure, cluster->centre, view.unfolded) - view.error
                          : 0;
    TRY(queue_below(finder, entry, box_distance(child->box, finder->place.point), unfolded, wanted[i],
                    entry.tag));
  }
  finder->reader->counters->scanned += cluster->children;
  return STATUS_OK;
}

static Status open_members(Finder *finder, HeapEntry entry) {
  const Member *all = finder->sites->clusters.members.at;
  const IndexArray *members = &finder->sites->clusters.clusters.at[entry.item].members;
  Index wanted[MOST_IN_LEAF + 1], count = 0;
  for (Index i = 0; i < members->count; i++) {
    wanted[count] = members->at[i];
    count += value_is_wanted(finder->query, all[members->at[i]].value);
  }
  PivotView view = {.is_known = false};
  TRY(count > FEW_MEMBERS ? view_from_pivot(finder, entry, &view) : STATUS_OK);
  for (Index i = 0; i < count; i++) {
    const Member *member = &all[wanted[i]];
    double unfolded = view.is_known ? vector_distance(member->unfolded, view.unfolded) - view.error : 0;
    TRY(queue_below(finder, entry, point_distance(member->end.point, finder->place.point), unfolded,
                    wanted[i], QUEUED_MEMBER));
  }
  finder->reader->counters->scanned += members->count;
  return STATUS_OK;
}

static Status measure_site(Finder *finder, Index slot) {
  Sites *sites = finder->sites;
  PlacedSite *placed = &sites->placed.at[slot];
  double length;
  if (placed->measured == sites->stamp)
    return STATUS_OK;
  placed->measured = sites->stamp;
  TRY(path_length(finder->reader, finder->cache, finder->query->from, placed->site.point, &length));
  return heap_push(&sites->host, &sites->descent_queue, length, slot, QUEUED_SITE);
}

// Sites that tie may come out of the queue in either order.
static Status keep_in_order(const Finder *finder, HeapEntry site) {
  TRY(finder_keep(finder, site.item, site.key));
  Neighbour *at = finder->found->at;
  for (Index i = finder->found->count; i > 1 && at[i - 1].distance < at[i - 2].distance; i--) {
    Neighbour held = at[i - 1];
    at[i - 1] = at[i - 2];
    at[i - 2] = held;
  }
  return STATUS_OK;
}

static Status begin_descent(Finder *finder, bool *has_formed) {
  Sites *sites = finder->sites;
  TRY(sites_cluster_next(sites, finder->reader, has_formed));
  finder->is_begun = !*has_formed;
  sites->descent_queue.count = 0;
  for (Index end = 0; end < sites->ends.count && finder->is_begun; end++) {
    Index root = clusters_root(&sites->clusters, sites->ends.at[end].face), count = 0;
    TRY(root != NONE ? count_wanted(finder, root, &count) : STATUS_OK);
    TRY(count > 0 ? heap_push(&sites->host, &sites->descent_queue, 0, root, end) : STATUS_OK);
  }
  return STATUS_OK;
}

Status descent_advance(Finder *finder, bool *has_formed) {
  Clusters *clusters = &finder->sites->clusters;
  Heap *queue = &finder->sites->descent_queue;
  *has_formed = false;
  if (!finder->is_begun)
    return begin_descent(finder, has_formed);
  if (finder_ends_at(finder, heap_least(queue)))
    return STATUS_OK;
  HeapEntry entry = queue->at[0];
  *has_formed = entry.tag < QUEUED_SITE && !cluster_is_ready(&clusters->clusters.at[entry.item]);
  if (*has_formed)
    return cluster_prepare(clusters, finder->reader, entry.item);
  (void)heap_pop(queue);
  finder->reader->counters->steps++;
  if (entry.tag == QUEUED_SITE)
    return keep_in_order(finder, entry);
  if (entry.tag == QUEUED_MEMBER)
    return measure_site(finder, clusters->members.at[entry.item].site);
  return clusters->clusters.at[entry.item].children > 0 ? open_children(finder, entry)
                                                        : open_members(finder, entry);
}
