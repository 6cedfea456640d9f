// Each site is located again. Then the trees and bags must hold just those sites that name them.
#include "core/nearest/check.h"

#include "core/reader/ends.h"
#include "core/reader/face_snaps.h"
#include "core/triangulation/walk.h"

// A site on a side may have been found from either of the two deltoids.
static bool is_placed_alike(const Triangulation *tri, const PlacedSite *kept, const PlacedSite *found) {
  bool is_turned = kept->vertex[0] != found->vertex[0];
  bool is_alike =
      point_equal(kept->point, found->point) && kept->wall == found->wall && kept->waiting == NONE;
  for (int i = 0; i < 2; i++)
    is_alike &=
        kept->vertex[i] == found->vertex[i ^ is_turned] && kept->corner[i] == found->corner[i ^ is_turned];
  if (kept->node == found->node || !is_alike)
    return is_alike;
  Index side =
      found->node == NONE ? NONE : deltoid_side_under(tri, node_at(tri, found->node)->chain[0], found->point);
  return side != NONE && side_node(tri, side_at(tri, side)->twin) == kept->node;
}

static bool is_listed_as_displaced(const Sites *sites, Index slot) {
  const PlacedSite *placed = &sites->placed.at[slot];
  return placed->waiting < sites->displaced.count && sites->displaced.at[placed->waiting] == slot &&
         placed->snap == NONE && sites->has_given_tree;
}

static Status check_places(const Sites *sites, Reader *reader, Faults *faults, Index *in_trees,
                           Index *in_bags) {
  for (Index slot = 0; slot < sites->placed.count; slot++) {
    const PlacedSite *kept = &sites->placed.at[slot];
    TRY(host_poll_at(&reader->host, slot));
    if (!kept->is_live)
      continue;
    PlacedSite found = *kept;
    TRY(site_locate(reader, &found));
    expect(faults,
           kept->is_displaced ? is_listed_as_displaced(sites, slot) && point_equal(kept->given, found.given)
                              : is_placed_alike(&reader->tri, kept, &found),
           "S1: the site in slot # is in the wrong place", slot);
    expect(faults, kept->is_moved || sites_find(sites, kept->site.id) == &kept->site,
           "S3: the site in slot # is not found by its id", slot);
    if (kept->is_displaced)
      continue;
    *in_trees += kept->node != NONE;
    *in_bags += (Index)(kept->vertex[0] != NONE) + (kept->vertex[1] != NONE);
  }
  return STATUS_OK;
}

static const PlacedSite *live_site(const Sites *sites, Index slot) {
  return slot < sites->placed.count && sites->placed.at[slot].is_live ? &sites->placed.at[slot] : NULL;
}

// Whether the site's copies are just its snaps.
static Status compare_copies(const Sites *sites, Index site, FaceSnaps *snaps, Index *count, bool *fit) {
  const PlacedSite *placed = &sites->placed.at[site];
  Index copies = 0;
  FaceSnap snap;
  for (Index at = placed->snap; at != NONE && *fit; at = sites->snaps.at[at].next) {
    const SiteSnap *kept = &sites->snaps.at[at];
    const PlacedSite *copy = live_site(sites, kept->slot);
    TRY(face_snaps_find(snaps, kept->face, INFINITY, &snap));
    *fit = ++copies <= sites->snaps.live && snap.face != NONE && kept->site == site &&
           kept->move == snap.move && copy && copy->is_moved && copy->snap == at &&
           point_equal(copy->site.point, snap.to.point);
  }
  *count += copies;
  for (snap.face = 0; !snaps->is_free && snap.face != NONE; copies -= snap.face != NONE)
    TRY(face_snaps_next(snaps, INFINITY, &snap));
  *fit &= copies == 0;
  return STATUS_OK;
}

// `free_faces` is the check's own.
static Status check_copies(const Sites *sites, Reader *reader, double snap, FreeFaces *free_faces,
                           Faults *faults) {
  Index copies = 0;
  for (Index slot = 0; slot < sites->placed.count && snap > 0; slot++) {
    const PlacedSite *placed = live_site(sites, slot);
    if (!placed || placed->is_moved || placed->is_displaced)
      continue;
    FaceSnaps snaps;
    bool fit = true;
    Status status = face_snaps_begin(&snaps, reader, site_given_point(reader, placed), snap);
    if (status == STATUS_OK)
      status = face_snaps_complete(&snaps, free_faces);
    if (status == STATUS_OK)
      status = compare_copies(sites, slot, &snaps, &copies, &fit);
    face_snaps_free(&snaps);
    TRY(status);
    expect(faults, fit, "S5: the site in slot # has the wrong moved copies", slot);
    TRY(host_poll(&reader->host));
  }
  expect(faults, copies == sites->snaps.live && sites->by_id.count + copies == sites->placed.live,
         "S5: the sites do not have the # moved copies", sites->snaps.live);
  return STATUS_OK;
}

static bool tree_is_of_node(const Sites *sites, Index tree, Index node) {
  const BoxNode *box = &sites->forest.nodes.at[tree];
  for (Index i = 0; i < box->count; i++)
    if (box->level > 0 ? !tree_is_of_node(sites, box->child[i], node)
                       : !live_site(sites, box->child[i]) || live_site(sites, box->child[i])->node != node)
      return false;
  return true;
}

static bool values_fit(const Cluster *cluster, Index valued) {
  bool fit = !cluster->has_values || cluster->values.count == valued;
  for (Index i = 1; i < cluster->values.count; i++)
    fit &= cluster->values.at[i - 1] <= cluster->values.at[i];
  return fit;
}

// Takes a path for each level above the member.
static Status check_member(Sites *sites, Reader *reader, Faults *faults, Index slot, const Member *member,
                           Index *valued) {
  Clusters *clusters = &sites->clusters;
  const Cluster *all = clusters->clusters.at;
  bool is_held = true;
  for (Index at = member->cluster; at != NONE; at = all[at].parent) {
    const Cluster *cluster = &all[at];
    bool is_leaf = at == member->cluster;
    Vector unfolded;
    Index alike = 1;
    if (cluster->has_values && !isnan(member->value))
      TRY(cluster_count_values(clusters, reader, at, member->value, member->value, &alike));
    valued[at] += isnan(member->value) ? 0U : 1U;
    is_held &= alike > 0 && boxes_meet(cluster->box, box_at(member->end.point));
    if (is_leaf && member->position < cluster->unfolded) {
      TRY(cluster_unfold(clusters, reader, at, &member->end, &unfolded));
      is_held &= vector_distance(unfolded, member->unfolded) == 0;
    }
    if (cluster->parent == NONE) {
      is_held &= clusters_root(clusters, member->end.face) == at;
      continue;
    }
    TRY(cluster_unfold(clusters, reader, cluster->parent, &member->end, &unfolded));
    is_held &= enclosure_distance(&cluster->enclosure, all[cluster->parent].centre, unfolded) == 0;
  }
  expect(faults, is_held, "K2: the site in slot # is not within its clusters", slot);
  return STATUS_OK;
}

static Status check_members(Sites *sites, Reader *reader, Faults *faults, Index slot, Index *valued,
                            Index *count) {
  const Clusters *clusters = &sites->clusters;
  const PlacedSite *placed = &sites->placed.at[slot];
  const Place *place;
  Index members = 0, ends = 0;
  TRY(reader_place(reader, placed->site.point, &place));
  TRY(ends_of_place(reader, place, &sites->ends));
  for (Index i = 0; i < sites->ends.count; i++)
    ends += !face_has_islands(&reader->tri, sites->ends.at[i].face);
  for (Index at = placed->member; at != NONE && members++ < ends; at = clusters->members.at[at].next) {
    const Member *member = &clusters->members.at[at];
    const IndexArray *list = &clusters->clusters.at[member->cluster].members;
    if (expect(faults,
               member->site == slot && point_equal(member->end.point, place->point) &&
                   member->position < list->count && list->at[member->position] == at,
               "K1: the site in slot # is not in its cluster", slot))
      TRY(check_member(sites, reader, faults, slot, member, valued));
  }
  expect(faults, members == ends, "S4: the site in slot # has the wrong number of ends in clusters", slot);
  *count += members;
  return STATUS_OK;
}

static void check_counts(const Clusters *clusters, Faults *faults, Index at, const Index *valued) {
  const Cluster *cluster = &clusters->clusters.at[at];
  Index count = cluster->members.count;
  for (Index i = 0; i < cluster->children; i++) {
    count += clusters->clusters.at[cluster->child[i]].count;
    check_counts(clusters, faults, cluster->child[i], valued);
  }
  expect(faults, count == cluster->count, "K1: cluster # has the wrong count", at);
  expect(faults, values_fit(cluster, valued[at]), "K2: cluster # has the wrong values", at);
}

// `valued` is zeroed, and by cluster.
static Status check_clusters(Sites *sites, Reader *reader, Faults *faults, Index *valued) {
  const Clusters *clusters = &sites->clusters;
  Index members = 0;
  for (Index slot = 0; slot < sites->placed.count; slot++) {
    const PlacedSite *placed = &sites->placed.at[slot];
    if (placed->is_live &&
        expect(faults, placed->is_clustered, "S4: the site in slot # is left out of the clusters", slot))
      TRY(check_members(sites, reader, faults, slot, valued, &members));
    TRY(host_poll_at(&reader->host, slot));
  }
  expect(faults, members == clusters->members.live, "K1: the clusters do not hold the # ends of sites",
         members);
  for (Index face = 0; face < clusters->root_at.count; face++)
    if (clusters_root(clusters, face) != NONE)
      check_counts(clusters, faults, clusters_root(clusters, face), valued);
  return STATUS_OK;
}

static Status check_kept_clusters(Sites *sites, Reader *reader, Faults *faults) {
  Status status = STATUS_OK;
  for (bool was_left_out = true; was_left_out && status == STATUS_OK;) {
    status = sites_cluster_next(sites, reader, &was_left_out);
    if (status == STATUS_OK)
      status = host_poll_at(&reader->host, sites->slots_offered + sites->unclustered.count);
  }
  Index *valued = host_allocate_zeroed(&reader->host, sites->clusters.clusters.count, sizeof *valued);
  if (status == STATUS_OK)
    status = valued ? check_clusters(sites, reader, faults, valued) : STATUS_NO_MEMORY;
  host_release(&reader->host, valued);
  if (status == STATUS_NO_MEMORY)
    sites_drop_clusters(sites);
  return status;
}

Status site_index_check(Sites *sites, Reader *reader, double snap, Faults *faults) {
  ASSERT(sites->version == reader->version && sites->waiting.count == 0);
  Index in_trees = 0, in_bags = 0;
  TRY(check_places(sites, reader, faults, &in_trees, &in_bags));
  FreeFaces free_faces = {0};
  Status status = faults->count == 0 ? check_copies(sites, reader, snap, &free_faces, faults) : STATUS_OK;
  free_faces_clear(&reader->host, &free_faces);
  TRY(status);
  if (faults->count > 0)
    return STATUS_OK;
  for (Index node = 0; node < sites->trees.count; node++) {
    Index tree = sites->trees.at[node], count = tree == NONE ? 0 : box_tree_check(&sites->forest, tree);
    if (expect(faults, count != NONE && (tree == NONE || tree_is_of_node(sites, tree, node)),
               "S2: node # has a faulty tree of sites", node))
      in_trees -= count;
    TRY(host_poll_at(&reader->host, node));
  }
  for (Index vertex = 0; vertex < sites->at_vertex.count; vertex++)
    BAG_EACH (rest, &sites->bags, sites->at_vertex.at[vertex]) {
      const PlacedSite *placed = live_site(sites, bag_first(&sites->bags, rest));
      in_bags -= expect(faults, placed && (placed->vertex[0] == vertex || placed->vertex[1] == vertex),
                        "S2: vertex # has a site that is not there", vertex);
    }
  if (sites->has_given_tree)
    expect(faults,
           (sites->given_tree == NONE ? 0 : box_tree_check(&sites->given_forest, sites->given_tree)) ==
               sites->placed.live,
           "S6: the tree of given points does not hold the # sites", sites->placed.live);
  expect(faults, in_trees == 0 && in_bags == 0, "S2: the trees and bags do not hold the # sites",
         sites->placed.live);
  return faults->count == 0 && sites->clustered_layout ? check_kept_clusters(sites, reader, faults)
                                                       : STATUS_OK;
}
