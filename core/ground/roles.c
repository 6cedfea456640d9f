// The rule that picks the walls, and when an open row opens one.
#include "core/ground/roles.h"

#include "core/ground/pinch.h"
#include "core/ground/trim.h"

// Rounding moves an edge by up to this, and the side of a strip too.
#define ROUNDING 1
// A line's end that is past a seam may be met, in the next chart, by an edge that is this far from it.
#define END_PAST_SEAM ((int64_t)3 * STRIP_HALF_WIDTH)

// The lowest id of a kind of row, if there is any.
typedef struct {
  bool exists;
  int64_t id;
} LowestId;

// The rows that run over an edge.
typedef struct {
  LowestId not_open, closed;
  LowestId blocking; // the lines and undissolved rings among those that are not open
  bool has_cut;
} EdgeRows;

static void lower_to(LowestId *lowest, int64_t id) {
  *lowest = (LowestId){true, lowest->exists ? lesser(lowest->id, id) : id};
}

static EdgeRows rows_over(const GroundFaces *faces, Index h, bool dissolves) {
  const PlanarMap *map = faces->reader->tri.map;
  const Segments *segments = map->segments;
  EdgeRows rows = {0};
  BAG_EACH (pieces, &map->bags, map->edges.at[h / 2].segments) {
    const Segment *segment = &segments->segments.at[bag_first(&map->bags, pieces)];
    BAG_EACH (owners, &segments->bags, segment->flags & SEGMENT_WELD ? NONE : segment->owners) {
      const Part *part = &faces->reader->subdivision->rows.parts.at[bag_first(&segments->bags, owners)];
      rows.has_cut |= part->kind.is_cut;
      if (part->kind.role == ROLE_OPEN)
        continue;
      lower_to(&rows.not_open, part->id);
      if (part->kind.role == ROLE_CLOSED)
        lower_to(&rows.closed, part->id);
      if (!part->kind.is_polygon || !dissolves)
        lower_to(&rows.blocking, part->id);
    }
  }
  return rows;
}

static bool segments_nearly_meet(SegmentEnds s, SegmentEnds t) {
  Point cell;
  return segments_cross(s.a, s.b, t.a, t.b, &cell) || segment_is_within(s.a, s.b, t.a, ROUNDING) ||
         segment_is_within(s.a, s.b, t.b, ROUNDING) || segment_is_within(t.a, t.b, s.a, ROUNDING) ||
         segment_is_within(t.a, t.b, s.b, ROUNDING);
}

static bool is_at_line_end(Surface surface, SegmentEnds edge, Point end) {
  bool is_past_seam = is_sphere(surface) && atlas_depth(surface, end) < 0;
  return segment_is_within(edge.a, edge.b, end, is_past_seam ? END_PAST_SEAM : REACH + ROUNDING);
}

// Whether an edge within this part of a strip runs along the line, or crosses it away from its ends. One that
// runs along is nearly parallel, or keeps clear of the strip's sides.
static bool strip_opens(const Rows *rows, Index part, SegmentEnds edge) {
  SegmentEnds centre = rows_strip_centre(rows, part);
  unsigned flags = rows->parts.at[part].kind.strip;
  Point line = point_minus(centre.b, centre.a), direction = point_minus(edge.b, edge.a);
  Wide along = wide_abs(dot(line, direction)), across = wide_abs(cross(line, direction));
  Surface surface = rows->segments->surface;
  bool is_parallel = along > STRIP_HALF_WIDTH * across;
  bool runs_along =
      is_parallel || (segment_is_within(centre.a, centre.b, edge.a, STRIP_HALF_WIDTH - 2 * ROUNDING) &&
                      segment_is_within(centre.a, centre.b, edge.b, STRIP_HALF_WIDTH - 2 * ROUNDING));
  bool is_at_end = ((flags & STRIP_STARTS_LINE) && is_at_line_end(surface, edge, centre.a)) ||
                   ((flags & STRIP_ENDS_LINE) && is_at_line_end(surface, edge, centre.b));
  // A seam may cut an edge short of the strip's side.
  if (is_at_end && is_sphere(surface) &&
      (atlas_depth(surface, edge.a) == 0 || atlas_depth(surface, edge.b) == 0))
    return is_parallel;
  return is_at_end ? runs_along && along > across : runs_along || segments_nearly_meet(centre, edge);
}

static bool is_seam_end_near(Surface surface, Point end, SegmentEnds edge) {
  return is_sphere(surface) && atlas_depth(surface, end) == 0 &&
         segment_is_within(edge.a, edge.b, end, END_PAST_SEAM);
}

// Where walls cross a seam side by side, welds cut them into edges too short to judge. There a row's whole
// segment stands for its edges.
static bool strip_opens_edge(const Reader *reader, Index part, Index h) {
  const PlanarMap *map = reader->tri.map;
  const Rows *rows = &reader->subdivision->rows;
  SegmentEnds edge = {map_from(map, h), map_to(map, h)};
  BAG_EACH (pieces, &map->bags, map->edges.at[h / 2].segments) {
    SegmentEnds whole = segment_ends(rows->segments, bag_first(&map->bags, pieces));
    bool is_at_seam = is_seam_end_near(reader->tri.surface, whole.a, edge) ||
                      is_seam_end_near(reader->tri.surface, whole.b, edge);
    BAG_EACH (owners, &rows->segments->bags, parts_over(rows, bag_first(&map->bags, pieces)))
      if (rows->parts.at[bag_first(&rows->segments->bags, owners)].kind.role != ROLE_OPEN &&
          strip_opens(rows, part, is_at_seam ? whole : edge))
        return true;
  }
  return false;
}

// Whether a strip over the face on the half-edge's left opens it.
static Status any_strip_opens(Reader *reader, Index h, bool *opens) {
  const Rows *rows = &reader->subdivision->rows;
  const Cover *cover = &reader->cover;
  Index list;
  TRY(cover_of(&reader->cover, face_of(&reader->tri, h), &list));
  for (; !*opens && (cover_kinds(cover, list) & COVER_STRIP); list = cover->cells.at[list].rest) {
    Index part = cover->cells.at[list].part;
    reader->counters->steps++;
    *opens = rows->parts.at[part].kind.strip && strip_opens_edge(reader, part, h);
  }
  return STATUS_OK;
}

// For an edge with free ground on both sides.
static Status gives_way(Reader *reader, Index h, FaceGround left, FaceGround right, bool *gives) {
  *gives = left.is_opened || right.is_opened || (left.is_open && right.is_open);
  if (*gives || !(left.is_open || left.has_strip) || !(right.is_open || right.has_strip))
    return STATUS_OK;
  TRY(any_strip_opens(reader, h, gives));
  return any_strip_opens(reader, h ^ 1, gives);
}

static Status rows_of_edge(GroundFaces *faces, Index h, EdgeRows *rows) {
  Reader *reader = faces->reader;
  Index left = NONE, right = NONE;
  *rows = rows_over(faces, h, faces->dissolve);
  if (rows->has_cut) {
    TRY(cover_of(&reader->cover, face_of(&reader->tri, h), &left));
    TRY(cover_of(&reader->cover, face_of(&reader->tri, h ^ 1), &right));
  }
  if (left != NONE && right != NONE)
    *rows = rows_over(faces, h, true);
  return STATUS_OK;
}

// The half-edge has the square on its left. Rounding may have laid a wall along it.
static Status decide_on_seam(GroundFaces *faces, Index h, DerivedWall *wall) {
  FaceGround inside;
  EdgeRows rows;
  TRY(ground_left_of(faces, h, &inside));
  TRY(rows_of_edge(faces, h, &rows));
  bool gives = inside.is_opened || inside.is_open;
  if (inside.has_strip && rows.blocking.exists)
    TRY(any_strip_opens(faces->reader, h, &gives));
  LowestId row = rows.closed.exists || gives ? rows.closed : rows.blocking;
  *wall = (DerivedWall){inside.is_free ? WALL_BOUNDARY : WALL_LINE, row.id, !row.exists};
  return STATUS_OK;
}

static Status decide_on_ground(GroundFaces *faces, Index h, DerivedWall *wall) {
  FaceGround left, right;
  EdgeRows rows;
  TRY(ground_left_of(faces, h, &left));
  TRY(ground_left_of(faces, h ^ 1, &right));
  TRY(rows_of_edge(faces, h, &rows));
  if (left.is_free != right.is_free) {
    int64_t id = rows.not_open.exists ? rows.not_open.id : subdivision_wall_id(faces->reader->subdivision, h);
    *wall = (DerivedWall){WALL_BOUNDARY, id, false};
    return STATUS_OK;
  }
  LowestId row = rows.blocking;
  bool gives = false;
  if (left.is_free && row.exists)
    TRY(gives_way(faces->reader, h, left, right, &gives));
  if (gives)
    row.exists = false;
  if (left.is_free && rows.closed.exists)
    lower_to(&row, rows.closed.id);
  *wall = (DerivedWall){row.exists ? WALL_LINE : WALL_ABSENT, row.id, false};
  return STATUS_OK;
}

static Status decide(void *context, Extraction *extraction, Index h, DerivedWall *wall) {
  const Triangulation *tri = &extraction->source->tri;
  Point from = map_from(tri->map, h), to = map_to(tri->map, h);
  if (is_sphere(tri->surface) && (atlas_depth(tri->surface, from) < 0 || atlas_depth(tri->surface, to) < 0))
    return STATUS_OK;
  if (!surface_is_seam(tri->surface, from, to))
    return decide_on_ground(context, h, wall);
  return decide_on_seam(
      context, h ^ (orient(from, to, chart_centre(tri->surface, atlas_chart(tri->surface, from))) < 0), wall);
}

static Status open_pinches(void *context, Index h, WallCourse *course) {
  return pinch_course(context, h, course);
}

static Status queue_for_each(GroundFaces *faces, Extraction *extraction,
                             Status (*queue)(GroundFaces *, Index, Extraction *)) {
  for (Index i = 0, count = extraction->queue.count; i < count; i++) {
    TRY(queue(faces, 2 * extraction->queue.at[i], extraction));
    TRY(queue(faces, 2 * extraction->queue.at[i] + 1, extraction));
  }
  return STATUS_OK;
}

static Status queue_dependents(void *context, Extraction *extraction) {
  GroundFaces *faces = context;
  TRY(queue_for_each(faces, extraction, ground_queue_slivers));
  return faces->has_roles ? queue_for_each(faces, extraction, pinch_queue) : STATUS_OK;
}

ExtractionRule roles_rule(GroundFaces *faces) {
  return (ExtractionRule){.decide = decide,
                          .context = faces,
                          .widen = queue_dependents,
                          .move = faces->has_roles ? open_pinches : NULL};
}
