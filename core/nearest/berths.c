// The set of sites, and its ties to a scene.
#include "core/nearest/berths.h"

#include "core/base/sort.h"

static uint32_t hash_id(int64_t id) { return hash_pair((uint64_t)id, 0); }

static uint32_t hash_berth(const void *sites, Index berth) {
  return hash_id(((const Sites *)sites)->berths.at[berth].site.id);
}

static Box berth_box(const void *sites, Index berth) {
  return box_at(((const Sites *)sites)->berths.at[berth].point);
}

Status sites_create(const Host *host, Sites **sites) {
  *sites = host_allocate(host, 1, sizeof **sites);
  if (!*sites)
    return STATUS_NO_MEMORY;
  **sites = (Sites){.host = *host, .forest = {.item_box = berth_box, .context = *sites}};
  return STATUS_OK;
}

void sites_destroy(Sites *sites) {
  if (!sites)
    return;
  Host host = sites->host;
  witness_release(sites->witness);
  POOL_FREE(&host, &sites->berths);
  index_set_free(&host, &sites->by_id);
  ARRAY_FREE(&host, &sites->waiting);
  POOL_FREE(&host, &sites->forest.nodes);
  ARRAY_FREE(&host, &sites->trees);
  ARRAY_FREE(&host, &sites->at_vertex);
  POOL_FREE(&host, &sites->bags);
  ARRAY_FREE(&host, &sites->queue);
  ARRAY_FREE(&host, &sites->views);
  host_release(&host, sites);
}

static Index find_berth(const Sites *sites, int64_t id) {
  SetProbe probe = index_set_probe(&sites->by_id, hash_id(id));
  Index berth;
  do
    berth = probe_next(&probe);
  while (berth != NONE && sites->berths.at[berth].site.id != id);
  return berth;
}

const Site *sites_find(const Sites *sites, int64_t id) {
  Index berth = find_berth(sites, id);
  return berth == NONE ? NULL : &sites->berths.at[berth].site;
}

Status sites_ids(const Sites *sites, IdArray *ids) {
  ids->count = 0;
  for (Index berth = 0; berth < sites->berths.count; berth++)
    if (sites->berths.at[berth].is_live)
      TRY(ARRAY_PUSH(&sites->host, ids, sites->berths.at[berth].site.id));
  return STATUS_OK;
}

void sites_remove(Sites *sites, int64_t id) {
  Index berth = find_berth(sites, id);
  if (berth == NONE)
    return;
  Berth *b = &sites->berths.at[berth];
  if (sites->witness && b->waiting != NONE) {
    Index moved = sites->waiting.at[b->waiting] = sites->waiting.at[--sites->waiting.count];
    sites->berths.at[moved].waiting = b->waiting;
  } else if (sites->witness) {
    if (b->node != NONE)
      (void)box_tree_remove(&sites->forest, &sites->trees.at[b->node], berth);
    for (int i = 0; i < 2; i++)
      if (b->vertex[i] != NONE)
        (void)bag_remove(&sites->bags, &sites->at_vertex.at[b->vertex[i]], berth);
  }
  index_set_remove(&sites->by_id, berth, hash_berth, sites);
  b->is_live = false;
  POOL_RELEASE(&sites->berths, node, berth);
}

Status sites_put(Sites *sites, const Site *site) {
  Site copy = *site;
  sites_remove(sites, copy.id);
  TRY(POOL_RESERVE(&sites->host, &sites->berths, 1));
  TRY(index_set_reserve(&sites->host, &sites->by_id, 1, hash_berth, sites));
  Index berth = POOL_TAKE(&sites->berths, node);
  sites->berths.at[berth] = (Berth){.site = copy, .waiting = sites->waiting.count, .is_live = true};
  index_set_add(&sites->by_id, berth, hash_id(copy.id));
  return sites->witness ? ARRAY_PUSH(&sites->host, &sites->waiting, berth) : STATUS_OK;
}

// Sets all but the berth's place in its deltoid's tree.
static Status tie_up(Sites *sites, Scene *scene, Index berth) {
  const Triangulation *tri = &scene->tri;
  const PlanarMap *map = &scene->map;
  Berth *b = &sites->berths.at[berth];
  Place place;
  TRY(place_find(&scene->locator, &scene->place_scratch, b->site.point, false, &place));
  *b = (Berth){b->site, place.point, NONE, {NONE, NONE}, {NONE, NONE}, NONE, NONE, 0, true};
  if (place.kind != PLACE_VERTEX)
    b->node = side_node(tri, place.side);
  if (place.kind != PLACE_FACE)
    b->vertex[0] = map_origin(map, place.edge);
  if (place.kind == PLACE_EDGE) {
    b->wall = place.edge;
    b->vertex[1] = map_origin(map, place.edge ^ 1);
  }
  for (int i = 0; i < 2 && place.kind == PLACE_FACE && place.on_side; i++) {
    b->corner[i] =
        map_wall_corner(map, side_at(tri, i ? side_at(tri, place.side)->next : place.side)->corner);
    b->vertex[i] = map_origin(map, b->corner[i]);
  }
  for (int i = 0; i < 2; i++)
    if (b->vertex[i] != NONE)
      TRY(bag_add(&sites->host, &sites->bags, &sites->at_vertex.at[b->vertex[i]], berth));
  return STATUS_OK;
}

static Status clear_to(const Host *host, IndexArray *array, Index count) {
  array->count = 0;
  TRY(ARRAY_RESERVE(host, array, count));
  while (array->count < count)
    array->at[array->count++] = NONE;
  return STATUS_OK;
}

static Status berth_all(Sites *sites, Scene *scene, Keyed *by_node) {
  TRY(clear_to(&sites->host, &sites->trees, scene->tri.nodes.count));
  TRY(clear_to(&sites->host, &sites->at_vertex, scene->map.leaving.count));
  POOL_FREE(&sites->host, &sites->forest.nodes);
  POOL_FREE(&sites->host, &sites->bags);
  Index count = 0;
  for (Index berth = 0; berth < sites->berths.count; berth++) {
    TRY(host_poll_at(&sites->host, berth));
    if (sites->berths.at[berth].is_live)
      TRY(tie_up(sites, scene, berth));
    if (sites->berths.at[berth].is_live && sites->berths.at[berth].node != NONE)
      by_node[count++] = (Keyed){sites->berths.at[berth].node, berth};
  }
  TRY(sort_keyed(&sites->host, by_node, count));
  IndexArray *group = &sites->waiting;
  for (Index i = 0; i < count;) {
    Index node = by_node[i].key;
    for (group->count = 0; i < count && by_node[i].key == node; i++)
      TRY(ARRAY_PUSH(&sites->host, group, by_node[i].item));
    TRY(box_tree_build(&sites->host, &sites->forest, group->at, group->count, &sites->trees.at[node]));
  }
  group->count = 0;
  return STATUS_OK;
}

static Status berth_waiting(Sites *sites, Scene *scene) {
  while (sites->waiting.count > 0) {
    Index berth = sites->waiting.at[--sites->waiting.count];
    TRY(tie_up(sites, scene, berth));
    Index node = sites->berths.at[berth].node;
    if (node != NONE)
      TRY(box_tree_insert(&sites->host, &sites->forest, &sites->trees.at[node], berth));
    TRY(host_poll_at(&sites->host, sites->waiting.count));
  }
  return STATUS_OK;
}

Status berths_update(Sites *sites, Scene *scene) {
  Status status;
  if (sites->witness == scene->witness && sites->version == scene->version) {
    status = berth_waiting(sites, scene);
  } else {
    Keyed *by_node = host_allocate(&sites->host, sites->berths.live, sizeof *by_node);
    status = by_node ? berth_all(sites, scene, by_node) : STATUS_NO_MEMORY;
    host_release(&sites->host, by_node);
  }
  witness_release(sites->witness); // without one, every site counts as waiting
  sites->witness = status == STATUS_OK ? witness_retain(scene->witness) : NULL;
  sites->version = scene->version;
  return status;
}
