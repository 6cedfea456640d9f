// The search spreads from the query point in order of distance. Each window that it opens looks into one
// deltoid's tree of sites, nearest box first, so a site is found when nothing nearer can remain.
#include "core/nearest/berths.h"
#include "core/path/router.h"

#define FOUND_SITE NONE // the tag of a queued site; a queued box node has its view's number

typedef struct {
  Sites *sites;
  Scene *scene;
  const NearestQuery *query;
} Finder;

static Status queue_site(const Finder *finder, Index berth, Point from, double so_far) {
  const Berth *b = &finder->sites->berths.at[berth];
  const NearestQuery *query = finder->query;
  if (b->stamp == finder->sites->stamp ||
      (query->by_value && !(b->site.value >= query->low && b->site.value <= query->high)))
    return STATUS_OK;
  return heap_push(&finder->sites->host, &finder->sites->queue, so_far + point_distance(from, b->point),
                   berth, FOUND_SITE);
}

// A window's bounds count, since a line along one is the limit of legal paths.
static bool window_holds(const Window *window, Point offset) {
  return cross(window->right, offset) >= 0 && cross(offset, window->left) >= 0;
}

// A box of one point is in view exactly when the point is.
static bool in_view(const Triangulation *tri, const View *view, Box box) {
  return box_reaches_left(box, view->root.point, view->window.right) &&
         box_reaches_left(box, view->root.point, point_negated(view->window.left)) &&
         box_reaches_left(box, side_from(tri, view->window.side), side_direction(tri, view->window.side));
}

static Status queue_box(const Finder *finder, Index view, Index node) {
  Sites *sites = finder->sites;
  const View *v = &sites->views.at[view];
  Box box = sites->forest.nodes.at[node].box;
  if (!in_view(&finder->scene->tri, v, box))
    return STATUS_OK;
  return heap_push(&sites->host, &sites->queue, v->root.distance + box_distance(box, v->root.point), node,
                   view);
}

static Status open_box(const Finder *finder, Index view, Index node) {
  const Sites *sites = finder->sites;
  const BoxNode *n = &sites->forest.nodes.at[node];
  const View *v = &sites->views.at[view];
  for (Index i = 0; i < n->count; i++)
    if (n->level > 0)
      TRY(queue_box(finder, view, n->child[i]));
    else if (in_view(&finder->scene->tri, v, box_at(sites->berths.at[n->child[i]].point)))
      TRY(queue_site(finder, n->child[i], v->root.point, v->root.distance));
  return STATUS_OK;
}

// Queues the sites on a wall that are in the window, or all of them if there is none.
static Status queue_on_wall(const Finder *finder, Index wall, const Root *root, const Window *window) {
  const Sites *sites = finder->sites;
  BAG_EACH (rest, &sites->bags, sites->at_vertex.at[map_origin(&finder->scene->map, wall)]) {
    const Berth *b = &sites->berths.at[bag_first(&sites->bags, rest)];
    bool counts = window ? b->wall == (wall ^ 1) && window_holds(window, point_minus(b->point, root->point))
                         : b->wall / 2 == wall / 2;
    if (counts)
      TRY(queue_site(finder, bag_first(&sites->bags, rest), root->point, root->distance));
  }
  return STATUS_OK;
}

static Status on_window(void *context, const Root *root, const Window *window) {
  const Finder *finder = context;
  Sites *sites = finder->sites;
  const Triangulation *tri = &finder->scene->tri;
  if (side_at(tri, window->side)->tag & SIDE_WALL)
    TRY(queue_on_wall(finder, side_at(tri, window->side)->corner, root, window));
  Index tree = sites->trees.at[side_node(tri, window->side)], queued = sites->queue.count;
  if (tree == NONE)
    return STATUS_OK;
  TRY(ARRAY_PUSH(&sites->host, &sites->views, (View){*root, *window}));
  TRY(queue_box(finder, sites->views.count - 1, tree));
  sites->views.count -= sites->queue.count == queued;
  return STATUS_OK;
}

static Status on_corner(void *context, Index corner, double distance) {
  const Finder *finder = context;
  const Sites *sites = finder->sites;
  const PlanarMap *map = &finder->scene->map;
  BAG_EACH (rest, &sites->bags, sites->at_vertex.at[map_origin(map, corner)]) {
    const Berth *b = &sites->berths.at[bag_first(&sites->bags, rest)];
    bool adjoins = b->wall != NONE
                       ? b->wall / 2 == corner / 2 || b->wall / 2 == map_next_wall_around(map, corner) / 2
                       : b->node == NONE || b->corner[0] == corner || b->corner[1] == corner;
    if (adjoins)
      TRY(queue_site(finder, bag_first(&sites->bags, rest), map_from(map, corner), distance));
  }
  return STATUS_OK;
}

static void begin_stamp(Sites *sites) {
  if (++sites->stamp == 0) {
    for (Index berth = 0; berth < sites->berths.count; berth++)
      sites->berths.at[berth].stamp = 0;
    sites->stamp = 1;
  }
  sites->queue.count = sites->views.count = 0;
}

static Status collect(const Finder *finder, Search *search, NeighbourArray *nearest) {
  Sites *sites = finder->sites;
  const NearestQuery *query = finder->query;
  int64_t wanted = query->count < 0 ? sites->berths.live : lesser(query->count, sites->berths.live);
  for (uint64_t turn = 0; nearest->count < wanted; turn++) {
    double own = sites->queue.count ? sites->queue.at[0].key : INFINITY,
           next = fmin(own, search_horizon(search));
    // Bounds and distances are rounded apart, so the search goes a hair past the limit.
    if (isinf(next) || scene_length(finder->scene, next) > query->max_distance * (1 + 1e-13))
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
    Berth *b = &sites->berths.at[entry.item];
    Neighbour found = {b->site, scene_length(finder->scene, entry.key)};
    if (b->stamp != sites->stamp && found.distance <= query->max_distance)
      TRY(ARRAY_PUSH(&sites->host, nearest, found));
    b->stamp = sites->stamp;
  }
  return STATUS_OK;
}

Status sites_nearest(Sites *sites, Scene *scene, const NearestQuery *query, NeighbourArray *nearest) {
  Finder finder = {sites, scene, query};
  const Place *place;
  Router *router;
  nearest->count = 0;
  TRY(berths_update(sites, scene));
  TRY(router_of(scene, &router));
  TRY(scene_place(scene, query->from, &place));
  TRY(ends_of_place(scene, place, &router->ends[0]));
  begin_stamp(sites);
  SearchPlan plan = {.on_window = on_window, .on_corner = on_corner, .context = &finder};
  TRY(search_begin(&router->near, &scene->tri, &plan, place->point));
  for (Index i = 0; i < router->ends[0].count; i++)
    TRY(search_start(&router->near, &router->ends[0].at[i]));
  if (place->kind == PLACE_EDGE && router->ends[0].count > 0)
    TRY(queue_on_wall(&finder, place->edge, &router->near.roots.at[0], NULL));
  return collect(&finder, &router->near, nearest);
}
