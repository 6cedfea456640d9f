// Old walls go first, then their vertices, so a new wall meets nothing on its way but bridges.
#include "core/edit/editor.h"

#include "core/edit/bridges.h"
#include "core/triangulation/update.h"
#include "core/triangulation/walk.h"

// One update takes some microseconds, so the host is polled more often than in tighter loops.
static Status poll_between_updates(const Triangulation *tri, Index turn) {
  return turn % 64 == 63 ? host_poll(tri->host) : STATUS_OK;
}

static Bag *segments_of(const PlanarMap *map, Index h) { return &map->edges.at[h / 2].segments; }

static bool is_wall(const Triangulation *tri, Index h) {
  return h != NONE && (side_at(tri, side_of(tri, h))->tag & SIDE_WALL);
}

static Status remove_wall(UpdateBatch *batch, Index h) {
  Triangulation *tri = batch->tri;
  update_set_wall(tri, h, false);
  return face_of(tri, h) == face_of(tri, h ^ 1) ? STATUS_OK : update_remove_edge(batch, h);
}

static bool is_doomed(const PlanarMap *map, Index vertex) {
  return vertex != NONE && (map->segments->vertex_flags.at[vertex] & VERTEX_COLD) &&
         map->leaving.at[vertex] != NONE;
}

static bool is_tip(const PlanarMap *map, Index vertex) {
  return map_around(map, map->leaving.at[vertex]) == map->leaving.at[vertex];
}

// A tip goes without moving any bridge, so tips are peeled off before anything else is tried.
static Status remove_cold_vertices(UpdateBatch *batch) {
  Triangulation *tri = batch->tri;
  const PlanarMap *map = tri->map;
  const IndexArray *probes = &map->segments->probes;
  Index removed = 0;
  for (int pass = 0; pass < 2; pass++)
    for (Index i = 0; i < probes->count; i++)
      for (Index vertex = probes->at[i];
           is_doomed(map, vertex) && (is_tip(map, vertex) || (pass == 1 && vertex == probes->at[i]));) {
        TRY(bridges_uproot(batch, vertex, &vertex));
        TRY(poll_between_updates(tri, removed++));
      }
  return STATUS_OK;
}

// One move towards an edge from a, which is in the map, to b. Sets `h` once there is one.
static Status advance_edge(UpdateBatch *batch, Index a, Index b, Index *h, bool *splits) {
  Triangulation *tri = batch->tri;
  PlanarMap *map = tri->map;
  Point end = map_point(map, b), direction = point_minus(end, map_point(map, a));
  Index corner = map_corner_toward(map, a, direction), onward;
  bool is_new = map->leaving.at[b] == NONE;
  if (map_origin(map, corner ^ 1) == b) {
    *h = corner;
    return STATUS_OK;
  }
  if (same_direction(map_direction(map, corner), direction)) {
    bool on_bridge =
        !is_wall(tri, corner) && strictly_between(map_from(map, corner), map_to(map, corner), end);
    return on_bridge ? update_insert_vertex(batch, corner, b, &onward) : STATUS_BROKEN;
  }
  Touch touch = update_touch_beyond(tri, corner, direction, end);
  Index met = side_at(tri, touch.side)->corner;
  Wide room = touch.at_vertex ? dot(direction, point_minus(map_from(map, met), end))
                              : side_orient(tri, touch.side, end);
  if (room > 0)
    return is_new ? update_attach(batch, corner, b, h) : STATUS_BROKEN;
  *splits = touch.at_vertex;
  if (touch.at_vertex)
    return room == 0 ? update_insert_edge(batch, corner, met, h) : STATUS_BROKEN;
  if (is_wall(tri, met))
    return STATUS_BROKEN;
  return room == 0 ? update_insert_vertex(batch, met, b, &onward) : bridges_reroute(batch, met, corner);
}

static Status insert_wall(UpdateBatch *batch, Locator *locator, Piece piece) {
  Triangulation *tri = locator->tri;
  PlanarMap *map = tri->map;
  bool from_b = map->leaving.at[piece.a] == NONE && map->leaving.at[piece.b] != NONE, splits = false;
  Index a = from_b ? piece.b : piece.a, b = from_b ? piece.a : piece.b, h = NONE;
  if (map->leaving.at[a] == NONE)
    TRY(bridges_plant(batch, locator, a));
  for (Index moves = 0; h == NONE; moves++) {
    TRY(advance_edge(batch, a, b, &h, &splits));
    TRY(poll_between_updates(tri, moves));
  }
  if (!is_wall(tri, h))
    update_set_wall(tri, h, true);
  TRY(bag_add(map->host, &map->bags, segments_of(map, h), piece.segment));
  return splits ? bridges_drop_spare(batch, h) : STATUS_OK;
}

static void note_piece(const PlanarMap *map, const Piece *piece, Box *changed) {
  *changed = box_union(*changed, box_of(map_point(map, piece->a), map_point(map, piece->b)));
}

// Moves segments between the walls that exist. The pieces so placed are marked by a segment of NONE.
static Status reassign_walls(Triangulation *tri, Box *changed) {
  PlanarMap *map = tri->map;
  const PieceArray *removed = &map->segments->removed, *added = &map->segments->added;
  for (Index i = 0; i < removed->count; i++) {
    Index h = map_find(map, removed->at[i].a, removed->at[i].b);
    if (h == NONE || !bag_remove(&map->bags, segments_of(map, h), removed->at[i].segment))
      return STATUS_BROKEN;
    note_piece(map, &removed->at[i], changed);
    TRY(poll_between_updates(tri, i));
  }
  for (Index i = 0; i < added->count; i++) {
    Index h = map_find(map, added->at[i].a, added->at[i].b);
    note_piece(map, &added->at[i], changed);
    if (is_wall(tri, h)) {
      TRY(bag_add(map->host, &map->bags, segments_of(map, h), added->at[i].segment));
      added->at[i].segment = NONE;
    }
    TRY(poll_between_updates(tri, i));
  }
  return STATUS_OK;
}

static Status apply_pieces(UpdateBatch *batch, Locator *locator, Box *changed) {
  Triangulation *tri = locator->tri;
  PlanarMap *map = tri->map;
  const PieceArray *removed = &map->segments->removed, *added = &map->segments->added;
  locator_note_edit(locator);
  TRY(map_admit_vertices(map));
  TRY(reassign_walls(tri, changed));
  for (Index i = 0; i < removed->count; i++) {
    Index h = map_find(map, removed->at[i].a, removed->at[i].b);
    if (is_wall(tri, h) && *segments_of(map, h) == NONE)
      TRY(remove_wall(batch, h));
    TRY(poll_between_updates(tri, i));
  }
  TRY(remove_cold_vertices(batch));
  for (Index i = 0; i < added->count; i++) {
    if (added->at[i].segment != NONE)
      TRY(insert_wall(batch, locator, added->at[i]));
    TRY(poll_between_updates(tri, i));
  }
  return map->edges.live - tri->bridges > LIMIT_EDGES + FRAME_CORNERS ? STATUS_TOO_MANY_EDGES : STATUS_OK;
}

Status editor_apply(Locator *locator, bool moves_cover, Box *changed) {
  UpdateBatch batch = {.tri = locator->tri, .moves_cover = moves_cover};
  return update_batch_end(&batch, apply_pieces(&batch, locator, changed));
}
