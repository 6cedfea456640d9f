// Each disturbed site is displaced. None is placed again here.
#include "core/nearest/disturbed.h"

#include "core/geometry/proximity.h"

// On a sphere, an arc is drawn at most this many times as long as it is.
#define MOST_DRAWN_STRETCH 3
// Passing this many empty trees or bags takes as long as scanning one side.
#define SLOTS_PASSED_AS_ONE 8

typedef struct {
  Sites *sites;
  Reader *reader;
  const Changes *changes;
  int64_t margin; // from a change to the farthest site that it may disturb
  IndexArray found;
} Disturbance;

static Status displace_found(const Disturbance *work) {
  for (Index i = 0; i < work->found.count; i++)
    TRY(sites_displace(work->sites, work->found.at[i]));
  work->reader->counters->steps += work->found.count;
  return STATUS_OK;
}

// ---- Deltoids

static Status name_node_in_sites(Disturbance *work, Index node) {
  Sites *sites = work->sites;
  Index tree = sites->trees.at[node];
  if (tree == NONE || sites->placed.at[box_tree_any_item(&sites->forest, tree)].node == node)
    return STATUS_OK;
  NearSearch search = box_search(&sites->host, sites->forest.nodes.at[tree].box, &work->found);
  TRY(box_tree_find(&sites->forest, tree, &search));
  for (Index i = 0; i < work->found.count; i++)
    sites->placed.at[work->found.at[i]].node = node;
  work->reader->counters->scanned += work->found.count;
  return STATUS_OK;
}

// Those that were found in trees which are now released.
static Status displace_released(const Disturbance *work) {
  for (Index i = 0; i < work->found.count; i++)
    work->sites->placed.at[work->found.at[i]].node = NONE;
  return displace_found(work);
}

// A tree goes with its deltoid from node to node. The sites of one that has changed shape are displaced.
static Status follow_deltoids(Disturbance *work) {
  Sites *sites = work->sites;
  const Triangulation *tri = &work->reader->tri;
  const NodeChange *changes = tri->node_changes.at;
  Index *trees = sites->trees.at;
  work->found.count = 0;
  for (Index i = 0; i < tri->node_changes.count; i++) {
    Index node = changes[i].node, other = changes[i].exchanged_with, tree = trees[node];
    trees[node] = other == NONE ? NONE : trees[other];
    if (other == NONE)
      TRY(box_tree_release(&sites->host, &sites->forest, tree, &work->found));
    else
      trees[other] = tree;
  }
  TRY(displace_released(work));
  for (Index i = 0; i < tri->node_changes.count; i++)
    if (changes[i].exchanged_with != NONE) {
      TRY(name_node_in_sites(work, changes[i].node));
      TRY(name_node_in_sites(work, changes[i].exchanged_with));
    }
  work->reader->counters->scanned += tri->node_changes.count;
  return STATUS_OK;
}

// ---- Walls and cover

static Status displace_near(Disturbance *work, NearSearch search) {
  TRY(box_tree_find(&work->sites->given_forest, work->sites->given_tree, &search));
  work->reader->counters->scanned += search.steps;
  TRY(displace_found(work));
  return host_poll(&work->sites->host);
}

// A site on a side, however far along, names the corners at its ends.
static Status displace_at_vertex(const Disturbance *work, Index vertex) {
  Sites *sites = work->sites;
  for (; vertex != NONE && sites->at_vertex.at[vertex] != NONE; work->reader->counters->steps++)
    TRY(sites_displace(sites, bag_first(&sites->bags, sites->at_vertex.at[vertex])));
  return STATUS_OK;
}

static Status follow_walls(Disturbance *work, const SegmentEndsArray *walls) {
  const Segments *segments = work->reader->tri.map->segments;
  for (Index i = 0; i < walls->count; i++) {
    SegmentEnds wall = walls->at[i];
    TRY(displace_near(work, near_search(&work->sites->host, wall.a, wall.b, work->margin, &work->found)));
    TRY(displace_at_vertex(work, segments_find_vertex(segments, wall.a)));
    TRY(displace_at_vertex(work, segments_find_vertex(segments, wall.b)));
  }
  return STATUS_OK;
}

static Status follow_cover(Disturbance *work) {
  Sites *sites = work->sites;
  const BoxArray *covered = &work->changes->covered;
  for (Index i = 0; i < covered->count; i++)
    TRY(displace_near(work, box_search(&sites->host, box_grown(covered->at[i], work->margin), &work->found)));
  return STATUS_OK;
}

// An edit anywhere may split, join or renumber the faces that copies are in.
static Status displace_snapped(Disturbance *work) {
  Sites *sites = work->sites;
  work->found.count = 0;
  for (Index snap = 0; snap < sites->snaps.count; snap++) {
    const SiteSnap *own = &sites->snaps.at[snap];
    if (sites->placed.at[own->site].is_live && !sites->placed.at[own->site].is_moved &&
        sites->placed.at[own->site].snap == snap)
      TRY(ARRAY_PUSH(&sites->host, &work->found, own->site));
  }
  for (Index i = 0; i < work->found.count; i++)
    sites_remove_copies(sites, work->found.at[i]);
  return displace_found(work);
}

// ---- The whole

static bool walls_keep_off_seams(const Disturbance *work, const SegmentEndsArray *walls) {
  for (Index i = 0; i < walls->count; i++)
    if (!atlas_keeps_off_seams(work->reader->tri.surface,
                               box_grown(box_of(walls->at[i].a, walls->at[i].b), work->margin)))
      return false;
  return true;
}

// A snap may reach over a seam, and a search of the atlas does not.
static bool can_follow_snaps(const Disturbance *work) {
  Surface surface = work->reader->tri.surface;
  const Changes *changes = work->changes;
  for (Index i = 0; i < changes->covered.count && is_sphere(surface); i++)
    if (!atlas_keeps_off_seams(surface, box_grown(changes->covered.at[i], work->margin)))
      return false;
  return !is_sphere(surface) ||
         (walls_keep_off_seams(work, &changes->removed) && walls_keep_off_seams(work, &changes->added));
}

static Status follow_commit(Disturbance *work, double snap) {
  TRY(follow_deltoids(work));
  TRY(follow_walls(work, &work->changes->removed));
  TRY(follow_walls(work, &work->changes->added));
  return snap > 0 ? follow_cover(work) : STATUS_OK;
}

// For changes that are not known, or were not followed to the end. It passes no site that is displaced
// already, and does not poll.
static Status displace_all(Disturbance *work) {
  Sites *sites = work->sites;
  work->found.count = 0;
  for (Index node = 0; node < sites->trees.count; node++)
    if (sites->trees.at[node] != NONE) {
      TRY(box_tree_release(&sites->host, &sites->forest, sites->trees.at[node], &work->found));
      sites->trees.at[node] = NONE;
    }
  TRY(displace_released(work));
  for (Index vertex = 0; vertex < sites->at_vertex.count; vertex++)
    TRY(displace_at_vertex(work, vertex));
  work->reader->counters->scanned += (sites->trees.count + sites->at_vertex.count) / SLOTS_PASSED_AS_ONE;
  return STATUS_OK;
}

static Status displace_disturbed(Disturbance *work, double snap) {
  const Changes *changes = work->changes;
  bool can_follow = work->sites->version == changes->since && !changes->is_whole &&
                    work->reader->tri.node_changes.count < MOST_NODE_CHANGES && snap <= (double)GRID_RANGE;
  if (can_follow)
    work->margin =
        (int64_t)(is_sphere(work->reader->tri.surface) ? MOST_DRAWN_STRETCH * snap : snap) + SITE_MARGIN;
  TRY(sites_open_for_edits(work->sites, work->reader));
  Status status =
      can_follow && (snap == 0 || can_follow_snaps(work)) ? follow_commit(work, snap) : displace_all(work);
  TRY(status == STATUS_INTERRUPTED ? displace_all(work) : status);
  TRY(displace_snapped(work));
  return status;
}

Status sites_catch_up(Sites *sites, Reader *reader, double snap) {
  if (sites->version == reader->version || sites->version == 0 ||
      sites->surface.half_side != reader->tri.surface.half_side)
    return sites_place(sites, reader, snap);
  Disturbance work = {sites, reader, &reader->subdivision->changes, 0, {0}};
  Status status = displace_disturbed(&work, snap);
  ARRAY_FREE(&sites->host, &work.found);
  sites->version = status == STATUS_OK || status == STATUS_INTERRUPTED ? reader->version : 0;
  return status == STATUS_OK ? sites_place(sites, reader, snap) : status;
}
