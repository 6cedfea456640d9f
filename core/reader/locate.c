// Gathers the rows and faces around a place.
#include "core/reader/locate.h"

#include "core/base/sort.h"

static Status add_owners(const Reader *reader, Index h, IdArray *ids) {
  const Segments *segments = &reader->subdivision->segments;
  BAG_EACH (pieces, &reader->tri.map->bags, reader->tri.map->edges.at[h / 2].segments) {
    Index segment = bag_first(&reader->tri.map->bags, pieces);
    if (segments->segments.at[segment].flags & SEGMENT_WELD) {
      TRY(ARRAY_PUSH(&reader->host, ids, rows_lowest_id(&reader->subdivision->rows, segment)));
      continue;
    }
    BAG_EACH (owners, &segments->bags, segments->segments.at[segment].owners)
      TRY(ARRAY_PUSH(&reader->host, ids,
                     reader->subdivision->rows.parts.at[bag_first(&segments->bags, owners)].id));
  }
  return STATUS_OK;
}

static Status note_located_face(Reader *reader, Index face, Location *location) {
  bool is_free;
  int64_t number;
  TRY(reader_face_number(reader, face, &number));
  TRY(reader_face_is_free(reader, face, &is_free));
  if (location->face < 0 || is_free > location->free ||
      (is_free == location->free && number < location->face))
    *location = (Location){location->kind, number, is_free};
  return STATUS_OK;
}

static Status add_face(Reader *reader, Index face, Location *location, IdArray *ids) {
  Index list;
  TRY(location ? note_located_face(reader, face, location) : STATUS_OK);
  TRY(cover_of(&reader->cover, face, &list));
  for (; list != NONE; list = reader->cover.cells.at[list].rest)
    TRY(ARRAY_PUSH(&reader->host, ids, cover_id(&reader->cover, list)));
  return STATUS_OK;
}

Status reader_locate(Reader *reader, Point point, Location *location, IdArray *ids) {
  const Place *place;
  ids->count = 0;
  TRY(reader_place(reader, point, &place));
  if (location)
    *location = (Location){place->kind, -1, false};
  if (place->kind == PLACE_FACE)
    TRY(add_face(reader, place->face, location, ids));
  MAP_AROUND (h, reader->tri.map, place->edge) {
    TRY(add_owners(reader, h, ids));
    TRY(add_face(reader, face_of(&reader->tri, h), location, ids));
    if (place->kind == PLACE_EDGE) {
      TRY(add_face(reader, face_of(&reader->tri, h ^ 1), location, ids));
      break;
    }
  }
  if (ids->count > 1)
    ids->count = sort_distinct_ids(ids->at, ids->count);
  return STATUS_OK;
}

// The kinds of polygon that have been seen, and the lowest ids of two of them.
typedef struct {
  unsigned kinds;
  int64_t closed, ordinary;
} BlockingRows;

static Status add_blocking(Reader *reader, Index face, BlockingRows *rows) {
  const Cover *cover = &reader->cover;
  Index list;
  TRY(cover_of(&reader->cover, face, &list));
  rows->kinds |= cover_kinds(cover, list);
  for (; list != NONE; list = cover->cells.at[list].rest) {
    unsigned kind = cover_kind(reader->subdivision->rows.parts.at[cover->cells.at[list].part].kind);
    if (kind == COVER_CLOSED)
      rows->closed = lesser(rows->closed, cover_id(cover, list));
    if (kind == COVER_ORDINARY)
      rows->ordinary = lesser(rows->ordinary, cover_id(cover, list));
  }
  return STATUS_OK;
}

Status reader_blocking_row(Reader *reader, Point point, bool *found, int64_t *id) {
  BlockingRows rows = {0, INT64_MAX, INT64_MAX};
  const Place *place;
  TRY(reader_place(reader, point, &place));
  if (place->kind != PLACE_VERTEX)
    TRY(add_blocking(reader, place->kind == PLACE_FACE ? place->face : face_of(&reader->tri, place->edge),
                     &rows));
  if (place->kind == PLACE_EDGE)
    TRY(add_blocking(reader, face_of(&reader->tri, place->edge ^ 1), &rows));
  MAP_AROUND (h, reader->tri.map, place->kind == PLACE_VERTEX ? place->edge : NONE)
    TRY(add_blocking(reader, face_of(&reader->tri, h), &rows));
  *found = rows.kinds & (COVER_CLOSED | COVER_ORDINARY);
  *id = rows.kinds & COVER_CLOSED ? rows.closed : rows.ordinary;
  return STATUS_OK;
}
