// The search spreads from the query point in order of distance. Each window that it opens looks into one
// deltoid's tree of sites, nearest box first, so a site is found when nothing nearer can remain.
#include "core/nearest/nearest.h"

#include "core/reader/ends.h"

#define FOUND_SITE NONE // the tag of a queued site; a queued box node has its view's number

typedef struct {
  Sites *sites;
  Reader *reader;
  const NearestQuery *query;
} Finder;

static Status queue_site(const Finder *finder, Index slot, Point from, double so_far) {
  const PlacedSite *placed = &finder->sites->placed.at[slot];
  const NearestQuery *query = finder->query;
  if (placed->stamp == finder->sites->stamp ||
      (query->by_value && !(placed->site.value >= query->low && placed->site.value <= query->high)))
    return STATUS_OK;
  return heap_push(&finder->sites->host, &finder->sites->queue, so_far + point_distance(from, placed->point),
                   slot, FOUND_SITE);
}

// A window's bounds count, since a line along one is the limit of legal paths.
static bool window_holds(const Window *window, Point offset) {
  return cross(window->right, offset) >= 0 && cross(offset, window->left) >= 0;
}

// A box of one point is in view exactly when the point is.
static bool in_view(const Triangulation *tri, const SiteWindow *view, Box box) {
  return box_reaches_left(box, view->root.point, view->window.right) &&
         box_reaches_left(box, view->root.point, point_negated(view->window.left)) &&
         box_reaches_left(box, side_from(tri, view->window.side), side_direction(tri, view->window.side));
}

static Status queue_box(const Finder *finder, Index view, Index node) {
  Sites *sites = finder->sites;
  const SiteWindow *v = &sites->views.at[view];
  Box box = sites->forest.nodes.at[node].box;
  if (!in_view(&finder->reader->tri, v, box))
    return STATUS_OK;
  return heap_push(&sites->host, &sites->queue, v->root.distance + box_distance(box, v->root.point), node,
                   view);
}

static Status open_box(const Finder *finder, Index view, Index node) {
  const Sites *sites = finder->sites;
  const BoxNode *n = &sites->forest.nodes.at[node];
  const SiteWindow *v = &sites->views.at[view];
  for (Index i = 0; i < n->count; i++)
    if (n->level > 0)
      TRY(queue_box(finder, view, n->child[i]));
    else if (in_view(&finder->reader->tri, v, box_at(sites->placed.at[n->child[i]].point)))
      TRY(queue_site(finder, n->child[i], v->root.point, v->root.distance));
  return STATUS_OK;
}

// Queues the sites on a wall that are in the window, or all of them if there is none.
static Status queue_on_wall(const Finder *finder, Index wall, const Root *root, const Window *window) {
  const Sites *sites = finder->sites;
  BAG_EACH (rest, &sites->bags, sites->at_vertex.at[map_origin(finder->reader->tri.map, wall)]) {
    const PlacedSite *placed = &sites->placed.at[bag_first(&sites->bags, rest)];
    bool counts =
        window ? placed->wall == (wall ^ 1) && window_holds(window, point_minus(placed->point, root->point))
               : placed->wall / 2 == wall / 2;
    if (counts)
      TRY(queue_site(finder, bag_first(&sites->bags, rest), root->point, root->distance));
  }
  return STATUS_OK;
}

static Status on_window(void *context, const Root *root, const Window *window) {
  const Finder *finder = context;
  Sites *sites = finder->sites;
  const Triangulation *tri = &finder->reader->tri;
  if (side_at(tri, window->side)->tag & SIDE_WALL)
    TRY(queue_on_wall(finder, side_at(tri, window->side)->corner, root, window));
  Index tree = sites->trees.at[side_node(tri, window->side)], queued = sites->queue.count;
  if (tree == NONE)
    return STATUS_OK;
  TRY(ARRAY_PUSH(&sites->host, &sites->views, (SiteWindow){*root, *window}));
  TRY(queue_box(finder, sites->views.count - 1, tree));
  sites->views.count -= sites->queue.count == queued;
  return STATUS_OK;
}

static Status on_corner(void *context, Index corner, double distance) {
  const Finder *finder = context;
  const Sites *sites = finder->sites;
  const PlanarMap *map = finder->reader->tri.map;
  BAG_EACH (rest, &sites->bags, sites->at_vertex.at[map_origin(map, corner)]) {
    const PlacedSite *placed = &sites->placed.at[bag_first(&sites->bags, rest)];
    bool adjoins = placed->wall != NONE
                       ? map_corner_has_wall(map, corner, placed->wall)
                       : placed->node == NONE || placed->corner[0] == corner || placed->corner[1] == corner;
    if (adjoins)
      TRY(queue_site(finder, bag_first(&sites->bags, rest), map_from(map, corner), distance));
  }
  return STATUS_OK;
}

static void begin_stamp(Sites *sites) {
  if (++sites->stamp == 0) {
    for (Index slot = 0; slot < sites->placed.count; slot++)
      sites->placed.at[slot].stamp = 0;
    sites->stamp = 1;
  }
  sites->queue.count = sites->views.count = 0;
}

static Status collect(const Finder *finder, Search *search, NeighbourArray *nearest) {
  Sites *sites = finder->sites;
  const NearestQuery *query = finder->query;
  int64_t wanted = query->count < 0 ? sites->placed.live : lesser(query->count, sites->placed.live);
  for (uint64_t turn = 0; nearest->count < wanted; turn++) {
    double own = sites->queue.count ? sites->queue.at[0].key : INFINITY,
           next = fmin(own, search_horizon(search));
    // Bounds and distances are rounded apart, so the search goes a hair past the limit.
    if (isinf(next) || reader_units(finder->reader, next) > query->max_distance * (1 + 1e-13))
      break;
    TRY(host_poll_at(&sites->host, turn));
    if (next < own) {
      TRY(search_advance(search));
      continue;
    }
    HeapEntry entry = heap_pop(&sites->queue);
    if (entry.tag != FOUND_SITE) {
      TRY(open_box(finder, entry.tag, entry.item));
      continue;
    }
    PlacedSite *placed = &sites->placed.at[entry.item];
    Neighbour found = {placed->site, reader_units(finder->reader, entry.key)};
    if (placed->stamp != sites->stamp && found.distance <= query->max_distance)
      TRY(ARRAY_PUSH(&sites->host, nearest, found));
    placed->stamp = sites->stamp;
  }
  return STATUS_OK;
}

Status nearest_sites(Reader *reader, PathCache *cache, Sites *sites, const NearestQuery *query,
                     NeighbourArray *nearest) {
  Finder finder = {sites, reader, query};
  const Place *place;
  nearest->count = 0;
  TRY(sites_place(sites, reader));
  TRY(reader_place(reader, query->from, &place));
  TRY(ends_of_place(reader, place, &reader->ends[0]));
  begin_stamp(sites);
  SearchPlan plan = {.on_window = on_window, .on_corner = on_corner, .context = &finder};
  TRY(search_begin(&cache->near, &reader->tri, &plan, place->point));
  for (Index i = 0; i < reader->ends[0].count; i++)
    TRY(search_start(&cache->near, &reader->ends[0].at[i]));
  if (place->kind == PLACE_EDGE && reader->ends[0].count > 0)
    TRY(queue_on_wall(&finder, place->edge, &cache->near.roots.at[0], NULL));
  return collect(&finder, &cache->near, nearest);
}
