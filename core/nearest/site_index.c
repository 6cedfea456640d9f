// The set of sites, and its ties to a subdivision.
#include "core/nearest/site_index.h"

#include "core/base/sort.h"
#include "core/reader/ends.h"
#include "core/reader/face_snaps.h"

static uint32_t hash_site_id(int64_t id) { return hash_pair((uint64_t)id, 0); }

static uint32_t hash_site(const void *sites, Index slot) {
  return hash_site_id(((const Sites *)sites)->placed.at[slot].site.id);
}

static Box site_box(const void *sites, Index slot) {
  return box_at(((const Sites *)sites)->placed.at[slot].point);
}

static Box site_given_box(const void *sites, Index slot) {
  return box_at(((const Sites *)sites)->placed.at[slot].given);
}

Status sites_create(const Host *host, Sites **sites) {
  *sites = host_allocate(host, 1, sizeof **sites);
  if (!*sites)
    return STATUS_NO_MEMORY;
  **sites = (Sites){.host = *host,
                    .revision = fresh_version(),
                    .forest = {.item_box = site_box, .context = *sites},
                    .given_forest = {.item_box = site_given_box, .context = *sites}};
  return STATUS_OK;
}

Sites *sites_retain(Sites *sites) {
  sites->retained++;
  return sites;
}

bool sites_are_retained(const Sites *sites) { return sites->retained > 0; }

void sites_destroy(Sites *sites) {
  if (!sites || sites->retained-- > 0)
    return;
  Host host = sites->host;
  POOL_FREE(&host, &sites->placed);
  index_set_free(&host, &sites->by_id);
  ARRAY_FREE(&host, &sites->waiting);
  ARRAY_FREE(&host, &sites->displaced);
  POOL_FREE(&host, &sites->forest.nodes);
  POOL_FREE(&host, &sites->given_forest.nodes);
  ARRAY_FREE(&host, &sites->trees);
  ARRAY_FREE(&host, &sites->at_vertex);
  POOL_FREE(&host, &sites->bags);
  POOL_FREE(&host, &sites->snaps);
  free_faces_clear(&host, &sites->free_faces);
  sites_drop_clusters(sites);
  kept_field_clear(&host, &sites->field);
  ARRAY_FREE(&host, &sites->spread_queue);
  ARRAY_FREE(&host, &sites->descent_queue);
  ARRAY_FREE(&host, &sites->given_queue);
  ARRAY_FREE(&host, &sites->ends);
  ARRAY_FREE(&host, &sites->found);
  ARRAY_FREE(&host, &sites->views);
  host_release(&host, sites);
}

static Index find_slot(const Sites *sites, int64_t id) {
  SetProbe probe = index_set_probe(&sites->by_id, hash_site_id(id));
  Index slot;
  do
    slot = probe_next(&probe);
  while (slot != NONE && sites->placed.at[slot].site.id != id);
  return slot;
}

const Site *sites_find(const Sites *sites, int64_t id) {
  Index slot = find_slot(sites, id);
  return slot == NONE ? NULL : &sites->placed.at[slot].site;
}

Status sites_ids(const Sites *sites, IdArray *ids) {
  ids->count = 0;
  for (Index slot = 0; slot < sites->placed.count; slot++)
    if (sites->placed.at[slot].is_live && !sites->placed.at[slot].is_moved)
      TRY(ARRAY_PUSH(&sites->host, ids, sites->placed.at[slot].site.id));
  return STATUS_OK;
}

Status sites_copy(const Sites *sites, Sites **copy) {
  TRY(sites_create(&sites->host, copy));
  for (Index slot = 0; slot < sites->placed.count; slot++)
    if (sites->placed.at[slot].is_live && !sites->placed.at[slot].is_moved)
      TRY(sites_put(*copy, &sites->placed.at[slot].site));
  return STATUS_OK;
}

uint64_t sites_revision(const Sites *sites) { return sites->revision; }

static void note_site_change(Sites *sites) {
  sites->revision = fresh_version();
  kept_field_clear(&sites->host, &sites->field);
}

static void unlist_site(Sites *sites, Index slot) {
  const PlacedSite *placed = &sites->placed.at[slot];
  if (placed->node != NONE)
    (void)box_tree_remove(&sites->forest, &sites->trees.at[placed->node], slot);
  for (int i = 0; i < 2; i++)
    if (placed->vertex[i] != NONE)
      (void)bag_remove(&sites->bags, &sites->at_vertex.at[placed->vertex[i]], slot);
}

static void stop_waiting(Sites *sites, Index slot) {
  const PlacedSite *placed = &sites->placed.at[slot];
  IndexArray *list = placed->is_displaced ? &sites->displaced : &sites->waiting;
  Index moved = list->at[placed->waiting] = list->at[--list->count];
  sites->placed.at[moved].waiting = placed->waiting;
}

static void release_slot(Sites *sites, Index slot) {
  PlacedSite *placed = &sites->placed.at[slot];
  if (sites->version && placed->waiting != NONE) {
    stop_waiting(sites, slot);
  } else if (sites->version) {
    unlist_site(sites, slot);
  }
  if (sites->version && sites->has_given_tree && placed->is_in_given_tree)
    (void)box_tree_remove(&sites->given_forest, &sites->given_tree, slot);
  if (slot < sites->slots_offered && placed->is_clustered)
    clusters_remove(&sites->clusters, placed->member);
  placed->is_live = false;
  POOL_RELEASE(&sites->placed, node, slot);
}

void sites_remove_copies(Sites *sites, Index site) {
  Index *first = &sites->placed.at[site].snap;
  while (*first != NONE) {
    Index snap = *first;
    *first = sites->snaps.at[snap].next;
    release_slot(sites, sites->snaps.at[snap].slot);
    POOL_RELEASE(&sites->snaps, next, snap);
  }
}

void sites_remove(Sites *sites, int64_t id) {
  Index slot = find_slot(sites, id);
  if (slot == NONE)
    return;
  note_site_change(sites);
  sites_remove_copies(sites, slot);
  index_set_remove(&sites->by_id, slot, hash_site, sites);
  release_slot(sites, slot);
}

// Requires room in the pool.
static Index take_slot(Sites *sites, Site site) {
  Index slot = POOL_TAKE(&sites->placed, node);
  sites->placed.at[slot] =
      (PlacedSite){.site = site, .waiting = sites->waiting.count, .snap = NONE, .is_live = true};
  return slot;
}

static Status queue_slot(Sites *sites, Index slot) {
  if (sites->unclustered.count > 2 * sites->placed.live + 16) // no search has needed them for long
    sites_drop_clusters(sites);
  if (slot < sites->slots_offered)
    TRY(ARRAY_PUSH(&sites->host, &sites->unclustered, slot));
  return sites->version ? ARRAY_PUSH(&sites->host, &sites->waiting, slot) : STATUS_OK;
}

Status sites_put(Sites *sites, const Site *site) {
  Site copy = *site;
  sites_remove(sites, copy.id);
  note_site_change(sites);
  TRY(POOL_RESERVE(&sites->host, &sites->placed, 1));
  TRY(index_set_reserve(&sites->host, &sites->by_id, 1, hash_site, sites));
  Index slot = take_slot(sites, copy);
  index_set_add(&sites->by_id, slot, hash_site_id(copy.id));
  return queue_slot(sites, slot);
}

// ---- Moved copies

static Status add_copies(Sites *sites, Index site, FaceSnaps *snaps) {
  TRY(face_snaps_complete(snaps, &sites->free_faces));
  for (Index last = NONE;;) {
    FaceSnap next;
    TRY(face_snaps_next(snaps, INFINITY, &next));
    if (next.face == NONE)
      return STATUS_OK;
    TRY(POOL_RESERVE(&sites->host, &sites->placed, 1));
    TRY(POOL_RESERVE(&sites->host, &sites->snaps, 1));
    Site moved = sites->placed.at[site].site;
    moved.point = next.to.point;
    Index slot = take_slot(sites, moved), snap = POOL_TAKE(&sites->snaps, next);
    sites->placed.at[slot].is_moved = true;
    sites->placed.at[slot].snap = snap;
    sites->snaps.at[snap] = (SiteSnap){slot, site, next.face, NONE, next.move};
    *(last == NONE ? &sites->placed.at[site].snap : &sites->snaps.at[last].next) = snap;
    last = snap;
    TRY(queue_slot(sites, slot));
  }
}

// Makes the copies of a site that has none. It does nothing for a copy.
static Status snap_site(Sites *sites, Reader *reader, double snap, Index slot) {
  const PlacedSite *placed = &sites->placed.at[slot];
  if (snap == 0 || placed->is_moved)
    return STATUS_OK;
  Snap own = {.found = true};
  TRY(snap_in_place(reader, site_given_point(reader, placed), NONE, &own));
  if (own.found)
    return STATUS_OK;
  FaceSnaps snaps;
  Status status = face_snaps_begin(&snaps, reader, site_given_point(reader, placed), snap);
  if (status == STATUS_OK)
    status = add_copies(sites, slot, &snaps);
  face_snaps_free(&snaps);
  return status == STATUS_OK ? host_poll(&sites->host) : status;
}

// ---- Placing

Status site_locate(Reader *reader, PlacedSite *placed) {
  const Triangulation *tri = &reader->tri;
  const PlanarMap *map = tri->map;
  Place place;
  placed->given = site_given_point(reader, placed);
  TRY(reader_find(reader, placed->given, false, &place));
  placed->point = place.point;
  placed->node = placed->wall = placed->waiting = NONE;
  for (int i = 0; i < 2; i++)
    placed->vertex[i] = placed->corner[i] = NONE;
  if (place.kind != PLACE_VERTEX)
    placed->node = side_node(tri, place.side);
  if (place.kind != PLACE_FACE)
    placed->vertex[0] = map_origin(map, place.edge);
  if (place.kind == PLACE_EDGE) {
    placed->wall = place.edge;
    placed->vertex[1] = map_origin(map, place.edge ^ 1);
  }
  for (int i = 0; i < 2 && place.kind == PLACE_FACE && place.on_side; i++) {
    placed->corner[i] =
        map_wall_corner(map, side_at(tri, i ? side_at(tri, place.side)->next : place.side)->corner);
    placed->vertex[i] = map_origin(map, placed->corner[i]);
  }
  return STATUS_OK;
}

// Its place in its deltoid's tree is left to fill_trees.
static Status list_site(Sites *sites, Index slot) {
  PlacedSite *placed = &sites->placed.at[slot];
  for (int i = 0; i < 2; i++)
    if (placed->vertex[i] != NONE)
      TRY(bag_add(&sites->host, &sites->bags, &sites->at_vertex.at[placed->vertex[i]], slot));
  if (placed->node != NONE)
    TRY(ARRAY_PUSH(&sites->host, &sites->by_node, (Keyed){placed->node, slot}));
  if (!sites->has_given_tree || placed->is_in_given_tree)
    return STATUS_OK;
  placed->is_in_given_tree = true;
  return box_tree_insert(&sites->host, &sites->given_forest, &sites->given_tree, slot);
}

// If it is interrupted, the site still waits, and has no copies.
static Status place_site(Sites *sites, Reader *reader, double snap, Index slot) {
  Status status = snap_site(sites, reader, snap, slot);
  PlacedSite located = sites->placed.at[slot];
  if (status == STATUS_OK)
    status = site_locate(reader, &located);
  if (status == STATUS_INTERRUPTED && !located.is_moved)
    sites_remove_copies(sites, slot);
  TRY(status);
  stop_waiting(sites, slot);
  sites->placed.at[slot] = located;
  return list_site(sites, slot);
}

static Status extend_with_none(const Host *host, IndexArray *array, Index count) {
  TRY(count > array->count ? ARRAY_RESERVE(host, array, count - array->count) : STATUS_OK);
  while (array->count < count)
    array->at[array->count++] = NONE;
  return STATUS_OK;
}

static Status cover_subdivision(Sites *sites, const Reader *reader) {
  TRY(extend_with_none(&sites->host, &sites->trees, reader->tri.nodes.count));
  return extend_with_none(&sites->host, &sites->at_vertex, reader->tri.map->leaving.count);
}

// Puts the sites that have just been placed into their deltoids' trees. `group` is scratch.
static Status fill_trees(Sites *sites, IndexArray *group) {
  const Keyed *by_node = sites->by_node.at;
  Index count = sites->by_node.count;
  TRY(sort_keyed(&sites->host, sites->by_node.at, count));
  for (Index i = 0; i < count;) {
    Index node = (Index)by_node[i].key, *tree = &sites->trees.at[node];
    for (group->count = 0; i < count && by_node[i].key == node; i++)
      TRY(*tree == NONE ? ARRAY_PUSH(&sites->host, group, by_node[i].item)
                        : box_tree_insert(&sites->host, &sites->forest, tree, by_node[i].item));
    TRY(group->count > 0 ? box_tree_build(&sites->host, &sites->forest, group->at, group->count, tree)
                         : STATUS_OK);
  }
  return STATUS_OK;
}

// Empties the index, and makes every site wait, with the first slot next.
static Status begin_afresh(Sites *sites, const Reader *reader) {
  sites->version = 0;
  sites->surface = reader->tri.surface;
  sites->trees.count = sites->at_vertex.count = sites->waiting.count = sites->displaced.count = 0;
  sites->has_given_tree = false;
  kept_field_clear(&sites->host, &sites->field);
  POOL_FREE(&sites->host, &sites->forest.nodes);
  POOL_FREE(&sites->host, &sites->given_forest.nodes);
  POOL_FREE(&sites->host, &sites->bags);
  TRY(cover_subdivision(sites, reader));
  for (Index slot = sites->placed.count; slot-- > 0;) {
    PlacedSite *placed = &sites->placed.at[slot];
    if (!placed->is_live || placed->is_moved)
      continue;
    sites_remove_copies(sites, slot);
    placed->is_displaced = placed->is_in_given_tree = false;
    placed->waiting = sites->waiting.count;
    TRY(ARRAY_PUSH(&sites->host, &sites->waiting, slot));
  }
  sites->version = reader->version;
  return STATUS_OK;
}

// An interrupt keeps those that are placed.
static Status place_waiting(Sites *sites, Reader *reader, double snap) {
  Status status = STATUS_OK;
  for (uint64_t turn = 0; status == STATUS_OK && sites->waiting.count > 0; turn++) {
    status = place_site(sites, reader, snap, sites->waiting.at[sites->waiting.count - 1]);
    if (status == STATUS_OK)
      status = host_poll_at(&sites->host, turn);
  }
  if (sites->by_node.count == 0 || (status != STATUS_OK && status != STATUS_INTERRUPTED))
    return status;
  IndexArray group = {0};
  Status filled = fill_trees(sites, &group);
  ARRAY_FREE(&sites->host, &group);
  return filled == STATUS_OK ? status : filled;
}

Status sites_place(Sites *sites, Reader *reader, double snap) {
  if (sites->version != reader->version || sites->clustered_layout != reader->layout)
    sites_drop_clusters(sites);
  Status status = sites->version == reader->version ? STATUS_OK : begin_afresh(sites, reader);
  if (status == STATUS_OK)
    status = place_waiting(sites, reader, snap);
  ARRAY_FREE(&sites->host, &sites->by_node);
  if (status != STATUS_OK && status != STATUS_INTERRUPTED)
    sites->version = 0;
  return status;
}

// ---- Edits of the walls

static Status build_given_tree(Sites *sites, IndexArray *slots) {
  for (Index slot = 0; slot < sites->placed.count; slot++) {
    PlacedSite *placed = &sites->placed.at[slot];
    placed->is_in_given_tree = placed->is_live && placed->waiting == NONE;
    TRY(placed->is_in_given_tree ? ARRAY_PUSH(&sites->host, slots, slot) : STATUS_OK);
  }
  sites->has_given_tree = true;
  return box_tree_build(&sites->host, &sites->given_forest, slots->at, slots->count, &sites->given_tree);
}

Status sites_open_for_edits(Sites *sites, const Reader *reader) {
  sites_drop_clusters(sites);
  kept_field_clear(&sites->host, &sites->field);
  IndexArray slots = {0};
  Status status = sites->has_given_tree ? STATUS_OK : build_given_tree(sites, &slots);
  reader->counters->scanned += slots.count;
  ARRAY_FREE(&sites->host, &slots);
  return status == STATUS_OK ? cover_subdivision(sites, reader) : status;
}

Status sites_displace(Sites *sites, Index slot) {
  PlacedSite *placed = &sites->placed.at[slot];
  if (placed->waiting != NONE)
    return STATUS_OK;
  unlist_site(sites, slot);
  placed->is_displaced = true;
  placed->waiting = sites->displaced.count;
  return ARRAY_PUSH(&sites->host, &sites->displaced, slot);
}

Status sites_recall(Sites *sites, Index slot) {
  PlacedSite *placed = &sites->placed.at[slot];
  if (!placed->is_displaced)
    return STATUS_OK;
  TRY(ARRAY_PUSH(&sites->host, &sites->waiting, slot));
  stop_waiting(sites, slot);
  placed->is_displaced = false;
  placed->waiting = sites->waiting.count - 1;
  return STATUS_OK;
}

// ---- Clusters

void sites_drop_clusters(Sites *sites) {
  clusters_free(&sites->host, &sites->clusters);
  ARRAY_FREE(&sites->host, &sites->unclustered);
  sites->clustered_layout = sites->slots_offered = 0;
}

Status sites_cluster_next(Sites *sites, Reader *reader, bool *was_left_out) {
  ASSERT(!is_sphere(reader->tri.surface));
  sites->clustered_layout = reader->layout;
  if (sites->unclustered.count == 0 && sites->slots_offered < sites->placed.count) {
    TRY(ARRAY_PUSH(&sites->host, &sites->unclustered, sites->slots_offered));
    sites->placed.at[sites->slots_offered++].is_clustered = false;
  }
  *was_left_out = sites->unclustered.count > 0;
  if (!*was_left_out)
    return STATUS_OK;
  Index slot = sites->unclustered.at[sites->unclustered.count - 1];
  PlacedSite *placed = &sites->placed.at[slot];
  if (placed->is_live && !placed->is_clustered) {
    Place place;
    EndArray *ends = &reader->ends[0];
    TRY(reader_find(reader, placed->site.point, true, &place));
    TRY(ends_of_place(reader, &place, ends));
    sites->clusters.has_flaps |= place.kind == PLACE_EDGE;
    placed->member = NONE;
    for (Index i = 0; i < ends->count; i++)
      if (!face_has_islands(&reader->tri, ends->at[i].face))
        TRY(clusters_add(&sites->clusters, reader, slot, placed->site.value, &ends->at[i], &placed->member));
    placed->is_clustered = true;
  }
  sites->unclustered.count--;
  reader->counters->steps++;
  return STATUS_OK;
}
