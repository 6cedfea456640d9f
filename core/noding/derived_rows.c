// Each row is one part, a line, which lives while it owns a segment.
#include "core/noding/derived_rows.h"

static Index find_segment(const Segments *segments, Point a, Point b) {
  Index from = segments_find_vertex(segments, a),
        to = from == NONE ? NONE : segments_find_vertex(segments, b);
  return to == NONE ? NONE : segments_find(segments, from, to, 0);
}

static DerivedWall wall_of(const Rows *rows, Index segment) {
  const Segments *segments = rows->segments;
  DerivedWall wall = {.kind = WALL_ABSENT};
  BAG_EACH (rest, &segments->bags, segment == NONE ? NONE : segments->segments.at[segment].owners) {
    Index part = bag_first(&segments->bags, rest);
    if (part == rows->boundary)
      wall.kind = WALL_BOUNDARY;
    else
      wall = (DerivedWall){wall.kind == WALL_ABSENT ? WALL_LINE : wall.kind, rows->parts.at[part].id,
                           part == rows->outlines};
  }
  return wall;
}

DerivedWall derived_rows_get(const Rows *rows, Point a, Point b) {
  return wall_of(rows, find_segment(rows->segments, a, b));
}

// `*segment` is NONE until the segment between those points is made.
static Status give_to_part(Rows *rows, Index part, Point a, Point b, Index *segment) {
  Segments *segments = rows->segments;
  if (*segment == NONE) {
    Index from, to;
    TRY(segments_vertex(segments, a, 0, &from));
    TRY(segments_vertex(segments, b, 0, &to));
    TRY(segments_add(segments, from, to, part, segment));
  } else {
    TRY(bag_add(segments->host, &segments->bags, &segments->segments.at[*segment].owners, part));
  }
  rows->parts.at[part].count++;
  return rows_note_change(rows, part, *segment);
}

static Status take_from_part(Rows *rows, Index part, Index segment) {
  TRY(rows_note_change(rows, part, segment));
  TRY(segments_disown(rows->segments, segment, part));
  if (--rows->parts.at[part].count == 0 && part != rows->boundary && part != rows->outlines)
    rows_release_part(rows, part);
  return STATUS_OK;
}

static Index line_of(const Rows *rows, DerivedWall wall) {
  return wall.is_outline ? rows->outlines : rows_first_part(rows, wall.id);
}

static Status give_to_line(Rows *rows, DerivedWall wall, Point a, Point b, Index *segment) {
  if (wall.is_outline && rows->outlines == NONE)
    TRY(rows_add_bare_part(rows, (PartKind){0}, &rows->outlines));
  Index part = line_of(rows, wall);
  if (part == NONE)
    TRY(rows_append_part(rows, wall.id, NONE, &part));
  return give_to_part(rows, part, a, b, segment);
}

static Status replace_wall(Rows *rows, Point a, Point b, Index segment, DerivedWall old, DerivedWall wall) {
  ASSERT(!point_equal(a, b));
  if (rows->boundary == NONE)
    TRY(rows_add_bare_part(rows, (PartKind){.is_polygon = true}, &rows->boundary));
  if (old.kind == WALL_ABSENT || wall.kind == WALL_ABSENT || line_of(rows, old) != line_of(rows, wall)) {
    if (wall.kind != WALL_ABSENT)
      TRY(give_to_line(rows, wall, a, b, &segment));
    if (old.kind != WALL_ABSENT)
      TRY(take_from_part(rows, line_of(rows, old), segment));
  }
  if ((old.kind == WALL_BOUNDARY) == (wall.kind == WALL_BOUNDARY))
    return STATUS_OK;
  return wall.kind == WALL_BOUNDARY ? give_to_part(rows, rows->boundary, a, b, &segment)
                                    : take_from_part(rows, rows->boundary, segment);
}

Status derived_rows_set(Rows *rows, Point a, Point b, DerivedWall wall, bool *changed) {
  Index segment = find_segment(rows->segments, a, b);
  DerivedWall old = wall_of(rows, segment);
  *changed = !derived_walls_equal(old, wall);
  if (!*changed)
    return STATUS_OK;
  TRY(replace_wall(rows, a, b, segment, old, wall));
  return segments_hash_added(rows->segments);
}

Status derived_rows_add(Rows *rows, Point a, Point b, DerivedWall wall) {
  return wall.kind == WALL_ABSENT ? STATUS_OK
                                  : replace_wall(rows, a, b, NONE, (DerivedWall){.kind = WALL_ABSENT}, wall);
}
