// Keeps what a search shows, and looks points up in it.
#include "core/field/field.h"

#include "core/reader/ends.h"

// Past this many windows in its deltoid, a point is as well served by a search.
#define MOST_WINDOWS_READ 4096

// A root comes after its parent.
static Status name_owners(Field *field) {
  const Search *search = field->search;
  while (field->owners.count < search->roots.count) {
    Index owner = field->owners.at[search->roots.at[field->owners.count].parent];
    TRY(ARRAY_PUSH(search->sight.tri->host, &field->owners, owner));
  }
  return STATUS_OK;
}

static Status keep_cone(Field *field, const Root *root, const Window *window, bool ends_at_antipode) {
  const Triangulation *tri = field->search->sight.tri;
  Index node = side_node(tri, window->side);
  WindowList *list = &field->lists.at[node];
  FieldWindow kept = {window->right,
                      window->left,
                      window->side,
                      (Index)(root - field->search->roots.at),
                      field_latest_window(field, node),
                      ends_at_antipode};
  if (list->count == 0)
    TRY(ARRAY_PUSH(tri->host, &field->reached, node));
  *list = (WindowList){list->count + 1, field->windows.count};
  return ARRAY_PUSH(tri->host, &field->windows, kept);
}

static Status keep_window(void *field, const Root *root, const Window *window) {
  return keep_cone(field, root, window, false);
}

static Status keep_cone_at_antipode(void *field, const Root *root, const Window *cone) {
  return keep_cone(field, root, cone, true);
}

static uint32_t hash_start(const void *search, Index root) {
  return hash_point(((const Search *)search)->roots.at[root].point);
}

static bool has_start_at(const Field *field, Point point) {
  SetProbe probe = index_set_probe(&field->starts, hash_point(point));
  for (Index root; (root = probe_next(&probe)) != NONE;)
    if (point_equal(field->search->roots.at[root].point, point))
      return true;
  return false;
}

static Status start_from_source(Field *field, Reader *reader, Point point, Index owner) {
  const Host *host = field->search->sight.tri->host;
  const Place *place;
  TRY(reader_place(reader, point, &place));
  TRY(ends_of_place(reader, place, &field->ends));
  if (field->ends.count == 0 || has_start_at(field, place->point))
    return STATUS_OK;
  if (place->kind == PLACE_EDGE)
    TRY(ARRAY_PUSH(host, &field->source_walls, place->edge / 2));
  TRY(ARRAY_PUSH(host, &field->owners, owner));
  TRY(search_add_start(field->search, place->point));
  TRY(index_set_reserve(host, &field->starts, 1, hash_start, field->search));
  index_set_add(&field->starts, field->search->start, hash_point(place->point));
  for (Index i = 0; i < field->ends.count; i++)
    TRY(search_start(field->search, &field->ends.at[i]));
  return name_owners(field);
}

// The search's first start stays unused, since it takes that one to be unbeatable.
Status field_begin(Field *field, const Triangulation *tri, Search *search, Reader *reader,
                   const SourceArray *sources) {
  SearchPlan plan = {.on_window = keep_window,
                     .on_antipode = keep_cone_at_antipode,
                     .may_run_ahead = true,
                     .context = field};
  field->search = search;
  TRY(search_begin(search, tri, &plan, (Point){0, 0}));
  TRY(ARRAY_PUSH(tri->host, &field->owners, NONE));
  TRY(ARRAY_ZERO_UP_TO(tri->host, &field->lists, tri->nodes.count));
  for (Index i = 0; i < sources->count; i++) {
    TRY(start_from_source(field, reader, sources->at[i].point, sources->at[i].owner));
    TRY(host_poll_at(tri->host, i));
  }
  return STATUS_OK;
}

Status field_spread(Field *field, double limit, uint64_t most_steps) {
  Search *search = field->search;
  Status status = STATUS_OK;
  for (uint64_t before = search->steps; status == STATUS_OK && search->queue.count > 0 &&
                                        search_horizon(search) <= limit &&
                                        search->steps - before < most_steps;)
    status = search_advance(search);
  TRY(name_owners(field));
  return status;
}

void field_free(const Host *host, Field *field) {
  ARRAY_FREE(host, &field->windows);
  ARRAY_FREE(host, &field->lists);
  ARRAY_FREE(host, &field->reached);
  ARRAY_FREE(host, &field->owners);
  ARRAY_FREE(host, &field->source_walls);
  ARRAY_FREE(host, &field->ends);
  index_set_free(host, &field->starts);
  field->search = NULL;
}

// ---- Looking up

static void offer_value(FieldValue *best, double distance, Index owner) {
  if (distance < best->distance || (distance == best->distance && owner < best->owner))
    *best = (FieldValue){best->is_known, distance, owner};
}

static void read_corner(const Field *field, Index corner, Point point, FieldValue *best) {
  const Triangulation *tri = field->search->sight.tri;
  const Label *label = search_label(field->search, seams_first_corner(tri, corner));
  if (label)
    offer_value(best, label->distance + surface_distance(tri->surface, map_from(tri->map, corner), point),
                field->owners.at[label->via]);
}

// A point on a flap is behind the side, and is seen only through that.
static void read_windows(const Field *field, Index side, Point point, bool is_on_flap, FieldValue *best) {
  const Triangulation *tri = field->search->sight.tri;
  Index node = side_node(tri, side), count = field->lists.at[node].count;
  best->is_known &= count <= MOST_WINDOWS_READ;
  if (!best->is_known)
    return;
  tri->counters->scanned += count;
  for (Index i = field_latest_window(field, node); i != NONE; i = field->windows.at[i].earlier) {
    const FieldWindow *window = &field->windows.at[i];
    const Root *root = &field->search->roots.at[window->root];
    Point offset = surface_direction(tri->surface, root->point, point);
    if (cross(window->right, offset) < 0 || cross(offset, window->left) < 0)
      continue;
    if (is_on_flap ? window->side == side && !window->ends_at_antipode
                   : window->ends_at_antipode || side_orient(tri, window->side, point) >= 0)
      offer_value(best, root->distance + surface_distance(tri->surface, root->point, point),
                  field->owners.at[window->root]);
  }
}

// Two points on one wall are joined along it, which no window shows.
static bool is_on_wall_of_source(const Field *field, const Place *place) {
  for (Index i = 0; place->kind == PLACE_EDGE && i < field->source_walls.count; i++)
    if (field->source_walls.at[i] == place->edge / 2)
      return true;
  return false;
}

FieldValue field_look_up(const Field *field, const Place *place, const EndArray *ends) {
  const Triangulation *tri = field->search->sight.tri;
  FieldValue best = {!is_on_wall_of_source(field, place), INFINITY, NONE};
  for (const End *end = ends->at; end && end < ends->at + ends->count; end++) {
    if (end_is_on_leaf(end))
      read_corner(field, end->at, end->point, &best);
    if (end->kind == END_FLAP)
      read_corner(field, map_wall_corner(tri->map, map_next(tri->map, end->at)), end->point, &best);
    if (end->kind != END_CORNER)
      read_windows(field, end->kind == END_FLAP ? side_of(tri, end->at) : end->at, end->point,
                   end->kind == END_FLAP, &best);
  }
  best.is_known &= best.distance <= search_horizon(field->search);
  return best;
}
