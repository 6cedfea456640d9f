// Each row is one part, a line, which lives while it owns a segment.
#include "core/noding/derived_rows.h"

static Index find_segment(const Segments *segments, Point a, Point b) {
  Index from = segments_find_vertex(segments, a),
        to = from == NONE ? NONE : segments_find_vertex(segments, b);
  return to == NONE ? NONE : segments_find(segments, from, to, 0);
}

static DerivedWall wall_of(const Rows *rows, Index segment) {
  const Segments *segments = rows->segments;
  DerivedWall wall = {WALL_ABSENT, 0};
  BAG_EACH (rest, &segments->bags, segment == NONE ? NONE : segments->segments.at[segment].owners) {
    Index part = bag_first(&segments->bags, rest);
    if (part == rows->boundary)
      wall.kind = WALL_BOUNDARY;
    else
      wall = (DerivedWall){wall.kind == WALL_ABSENT ? WALL_LINE : wall.kind, rows->parts.at[part].id};
  }
  return wall;
}

DerivedWall derived_rows_get(const Rows *rows, Point a, Point b) {
  return wall_of(rows, find_segment(rows->segments, a, b));
}

// Its id is the greatest, so it is never the lowest of a wall's.
static Status make_boundary(Rows *rows) {
  TRY(POOL_RESERVE(rows->segments->host, &rows->parts, 1));
  rows->boundary = POOL_TAKE(&rows->parts, next);
  rows->parts.at[rows->boundary] = (Part){.id = INT64_MAX, .next = NONE, .kind.is_polygon = true};
  return STATUS_OK;
}

static Status give_to_part(Rows *rows, Index part, Index from, Index to) {
  Index segment;
  TRY(segments_own(rows->segments, from, to, 0, part, &segment));
  rows->parts.at[part].count++;
  return rows_note_change(rows, part, segment);
}

static Status take_from_part(Rows *rows, Index part, Index segment) {
  TRY(rows_note_change(rows, part, segment));
  TRY(segments_disown(rows->segments, segment, part));
  if (--rows->parts.at[part].count == 0 && part != rows->boundary)
    rows_release_part(rows, part);
  return STATUS_OK;
}

static Status give_to_row(Rows *rows, int64_t id, Index from, Index to) {
  Index part = rows_first_part(rows, id);
  if (part == NONE)
    TRY(rows_append_part(rows, id, NONE, &part));
  return give_to_part(rows, part, from, to);
}

Status derived_rows_set(Rows *rows, Point a, Point b, DerivedWall wall, bool *changed) {
  ASSERT(!point_equal(a, b));
  Index segment = find_segment(rows->segments, a, b), from, to;
  DerivedWall old = wall_of(rows, segment);
  *changed = !derived_walls_equal(old, wall);
  if (!*changed)
    return STATUS_OK;
  if (rows->boundary == NONE)
    TRY(make_boundary(rows));
  TRY(segments_vertex(rows->segments, a, 0, &from));
  TRY(segments_vertex(rows->segments, b, 0, &to));
  if (old.kind == WALL_ABSENT || wall.kind == WALL_ABSENT || old.id != wall.id) {
    if (wall.kind != WALL_ABSENT)
      TRY(give_to_row(rows, wall.id, from, to));
    if (old.kind != WALL_ABSENT)
      TRY(take_from_part(rows, rows_first_part(rows, old.id), segment));
  }
  if ((old.kind == WALL_BOUNDARY) == (wall.kind == WALL_BOUNDARY))
    return STATUS_OK;
  return wall.kind == WALL_BOUNDARY ? give_to_part(rows, rows->boundary, from, to)
                                    : take_from_part(rows, rows->boundary, segment);
}
