// The search spreads from the query point in order of distance. Each window that it opens looks into one
// deltoid's tree of sites, nearest box first, so a site is found when nothing nearer can remain.
#include "core/nearest/spread.h"

#define FOUND_SITE NONE // the tag of a queued site; a queued box node has its view's number

static Status queue_site(const Finder *finder, Index slot, Point from, double so_far) {
  const PlacedSite *placed = &finder->sites->placed.at[slot];
  if (placed->returned == finder->sites->stamp || !value_is_wanted(finder->query, placed->site.value))
    return STATUS_OK;
  return heap_push(&finder->sites->host, &finder->sites->spread_queue,
                   so_far + point_distance(from, placed->point), slot, FOUND_SITE);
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
  return heap_push(&sites->host, &sites->spread_queue, v->root.distance + box_distance(box, v->root.point),
                   node, view);
}

static Status open_box(const Finder *finder, Index view, Index node) {
  const Sites *sites = finder->sites;
  const BoxNode *n = &sites->forest.nodes.at[node];
  const SiteWindow *v = &sites->views.at[view];
  finder->reader->counters->scanned += n->count;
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
    finder->reader->counters->scanned++;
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
  Index tree = sites->trees.at[side_node(tri, window->side)], queued = sites->spread_queue.count;
  if (tree == NONE)
    return STATUS_OK;
  TRY(ARRAY_PUSH(&sites->host, &sites->views, (SiteWindow){*root, *window}));
  TRY(queue_box(finder, sites->views.count - 1, tree));
  sites->views.count -= sites->spread_queue.count == queued;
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
    finder->reader->counters->scanned++;
    if (adjoins)
      TRY(queue_site(finder, bag_first(&sites->bags, rest), map_from(map, corner), distance));
  }
  return STATUS_OK;
}

static Status begin_spread(Finder *finder, Search *search) {
  Sites *sites = finder->sites;
  SearchPlan plan = {.on_window = on_window, .on_corner = on_corner, .context = finder};
  sites->spread_queue.count = sites->views.count = 0;
  finder->is_begun = true;
  TRY(search_begin(search, &finder->reader->tri, &plan, finder->place.point));
  for (Index i = 0; i < sites->ends.count; i++)
    TRY(search_start(search, &sites->ends.at[i]));
  bool is_on_wall = finder->place.kind == PLACE_EDGE && sites->ends.count > 0;
  return is_on_wall ? queue_on_wall(finder, finder->place.edge, &search->roots.at[0], NULL) : STATUS_OK;
}

Status spread_advance(Finder *finder) {
  Sites *sites = finder->sites;
  Search *search = &finder->cache->near;
  if (!finder->is_begun)
    return begin_spread(finder, search);
  double own = heap_least(&sites->spread_queue), horizon = search_horizon(search);
  if (finder_ends_at(finder, own < horizon ? own : horizon))
    return STATUS_OK;
  if (horizon < own)
    return search_advance(search);
  HeapEntry entry = heap_pop(&sites->spread_queue);
  finder->reader->counters->steps++;
  if (entry.tag != FOUND_SITE)
    return open_box(finder, entry.tag, entry.item);
  PlacedSite *placed = &sites->placed.at[entry.item];
  bool is_new = placed->returned != sites->stamp;
  placed->returned = sites->stamp;
  return is_new ? finder_keep(finder, entry.item, entry.key) : STATUS_OK;
}
