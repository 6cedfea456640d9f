// Each site is located again. Then the trees and bags must hold just those sites that name them.
#include "core/nearest/check.h"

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

static Status check_places(const Sites *sites, Reader *reader, Faults *faults, Index *in_trees,
                           Index *in_bags) {
  for (Index slot = 0; slot < sites->placed.count; slot++) {
    const PlacedSite *kept = &sites->placed.at[slot];
    TRY(host_poll_at(&reader->host, slot));
    if (!kept->is_live)
      continue;
    PlacedSite found = *kept;
    TRY(site_locate(reader, &found));
    expect(faults, is_placed_alike(&reader->tri, kept, &found),
           "S1: the site in slot # is in the wrong place", slot);
    expect(faults, sites_find(sites, kept->site.id) == &kept->site,
           "S3: the site in slot # is not found by its id", slot);
    *in_trees += kept->node != NONE;
    *in_bags += (Index)(kept->vertex[0] != NONE) + (kept->vertex[1] != NONE);
  }
  return STATUS_OK;
}

static const PlacedSite *live_site(const Sites *sites, Index slot) {
  return slot < sites->placed.count && sites->placed.at[slot].is_live ? &sites->placed.at[slot] : NULL;
}

static bool tree_is_of_node(const Sites *sites, Index tree, Index node) {
  const BoxNode *box = &sites->forest.nodes.at[tree];
  for (Index i = 0; i < box->count; i++)
    if (box->level > 0 ? !tree_is_of_node(sites, box->child[i], node)
                       : !live_site(sites, box->child[i]) || live_site(sites, box->child[i])->node != node)
      return false;
  return true;
}

Status site_index_check(const Sites *sites, Reader *reader, Faults *faults) {
  ASSERT(sites->version == reader->version && sites->waiting.count == 0);
  Index in_trees = 0, in_bags = 0;
  TRY(check_places(sites, reader, faults, &in_trees, &in_bags));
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
  expect(faults, in_trees == 0 && in_bags == 0, "S2: the trees and bags do not hold the # sites",
         sites->placed.live);
  return STATUS_OK;
}
