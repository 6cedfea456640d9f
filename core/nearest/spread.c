// The search spreads from the query point in order of distance. Each window that it opens looks into one
// deltoid's tree of sites, nearest box first, so a site is found when nothing nearer can remain.
#include "core/nearest/spread.h"

#include "core/geometry/proximity.h"

#define FOUND_SITE NONE // the tag of a queued site; a queued box node has its view's number

static Status queue_site(const Finder *finder, Index slot, Point from, double so_far) {
  const PlacedSite *placed = &finder->sites->placed.at[slot];
  if (placed->returned == finder->sites->stamp || !value_is_wanted(finder->query, placed->site.value))
    return STATUS_OK;
  return heap_push(&finder->sites->host, &finder->sites->spread_queue,
                   so_far + surface_distance(finder->reader->tri.surface, from, placed->point), slot,
                   FOUND_SITE);
}

// A window's bounds count, since a line along one is the limit of legal paths.
static bool window_holds(const Window *window, Point offset) {
  return cross(window->right, offset) >= 0 && cross(offset, window->left) >= 0;
}

static inline bool box_reaches_line(Box box, const Line *line) {
  return line_side(line, box_leftmost(box, line->direction)) >= 0;
}

// A box of one point is in view exactly when the point is.
static bool in_view(const SiteView *view, Box box) {
  return box_reaches_line(box, &view->bounds[0]) && box_reaches_line(box, &view->bounds[1]) &&
         box_reaches_line(box, &view->bounds[2]);
}

static Status queue_box(const Finder *finder, Index view, Index node) {
  Sites *sites = finder->sites;
  const SiteView *v = &sites->views.at[view];
  Box box = sites->forest.nodes.at[node].box;
  if (!in_view(v, box))
    return STATUS_OK;
  return heap_push(&sites->host, &sites->spread_queue,
                   v->distance + surface_box_distance(finder->reader->tri.surface, box, v->root), node, view);
}

static Status open_box(const Finder *finder, Index view, Index node) {
  const Sites *sites = finder->sites;
  const BoxNode *n = &sites->forest.nodes.at[node];
  const SiteView *v = &sites->views.at[view];
  finder->reader->counters->scanned += n->count;
  for (Index i = 0; i < n->count; i++)
    if (n->level > 0)
      TRY(queue_box(finder, view, n->child[i]));
    else if (in_view(v, box_at(sites->placed.at[n->child[i]].point)))
      TRY(queue_site(finder, n->child[i], v->root, v->distance));
  return STATUS_OK;
}

// Queues the sites on a wall that are in the window, or all of them if there is none.
static Status queue_on_wall(const Finder *finder, Index wall, const Root *root, const Window *window) {
  const Sites *sites = finder->sites;
  BAG_EACH (rest, &sites->bags, sites->at_vertex.at[map_origin(finder->reader->tri.map, wall)]) {
    const PlacedSite *placed = &sites->placed.at[bag_first(&sites->bags, rest)];
    bool counts = window ? placed->wall == (wall ^ 1) &&
                               window_holds(window, surface_direction(finder->reader->tri.surface,
                                                                      root->point, placed->point))
                         : placed->wall / 2 == wall / 2;
    finder->reader->counters->scanned++;
    if (counts)
      TRY(queue_site(finder, bag_first(&sites->bags, rest), root->point, root->distance));
  }
  return STATUS_OK;
}

// Looks into the deltoid of the cone's side. A cone that `leaves` by that side sees no further.
static Status look_into_deltoid(const Finder *finder, const Root *root, const Window *cone, bool leaves) {
  Sites *sites = finder->sites;
  const Triangulation *tri = &finder->reader->tri;
  Index tree = sites->trees.at[side_node(tri, cone->side)], queued = sites->spread_queue.count;
  if (tree == NONE)
    return STATUS_OK;
  Point start = side_from(tri, cone->side);
  SiteView view = {root->point,
                   root->distance,
                   {surface_line(tri->surface, root->point, cone->right, start),
                    surface_line(tri->surface, root->point, point_negated(cone->left), start),
                    line_through(start, leaves ? side_direction(tri, cone->side) : (Point){0, 0})}};
  TRY(ARRAY_PUSH(&sites->host, &sites->views, view));
  TRY(queue_box(finder, sites->views.count - 1, tree));
  sites->views.count -= sites->spread_queue.count == queued;
  return STATUS_OK;
}

static Status on_window(void *context, const Root *root, const Window *window) {
  const Finder *finder = context;
  const Side *side = side_at(&finder->reader->tri, window->side);
  if (side->tag & SIDE_WALL)
    TRY(queue_on_wall(finder, side->corner, root, window));
  return look_into_deltoid(finder, root, window, true);
}

// A site at the antipode itself may be held by another deltoid. It is then found from a corner on the cone's
// bound, since every way there is equally short.
static Status on_antipode(void *context, const Root *root, const Window *cone) {
  return look_into_deltoid(context, root, cone, false);
}

static Status queue_at_corner(const Finder *finder, Index corner, double distance) {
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

static Status on_corner(void *context, Index corner, double distance) {
  const Finder *finder = context;
  const Triangulation *tri = &finder->reader->tri;
  if (!point_is_on_seam(tri, map_from(tri->map, corner)))
    return queue_at_corner(finder, corner, distance);
  SeamCorner whole = seams_corner(tri, corner);
  for (int i = 0; i < whole.count; i++)
    if (whole.parts[i].kind == END_CORNER)
      TRY(queue_at_corner(finder, whole.parts[i].at, distance));
  return STATUS_OK;
}

static Status begin_spread(Finder *finder, Search *search) {
  Sites *sites = finder->sites;
  SearchPlan plan = {
      .on_window = on_window, .on_antipode = on_antipode, .on_corner = on_corner, .context = finder};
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
