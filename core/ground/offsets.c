// The offsets of a wall, of a closed row's segment and of a strip, and the search for those near a zone.
#include "core/ground/offsets.h"

#include "core/map/planar.h"

static Index first_segment_source(const Trimmer *trimmer) { return trimmer->walls->tri.map->edges.count; }

static Index first_part_source(const Trimmer *trimmer) {
  return first_segment_source(trimmer) + trimmer->rows->segments->segments.count;
}

static Index first_outline_source(const Trimmer *trimmer) {
  return trimmer->rows ? first_part_source(trimmer) + trimmer->rows->parts.count
                       : first_segment_source(trimmer);
}

Index offsets_source_count(const Trimmer *trimmer) {
  return first_outline_source(trimmer) + outline_count(trimmer->surface);
}

SegmentEnds outline_side(Surface surface, Index number) {
  int chart = (int)number / SQUARE_SIDES, side = (int)number % SQUARE_SIDES;
  return (SegmentEnds){square_corner(surface, chart, side + 1), square_corner(surface, chart, side)};
}

static bool is_wanted(const ZoneChoice *choice, SegmentEnds ends) {
  for (Index i = 0; choice && i < choice->count; i++)
    if (zone_meets_segment(choice->zones[choice->near[i].item], ends))
      return true;
  return !choice;
}

// ---- Strips near by

static bool is_of_strip(const Rows *rows, Bag rest) {
  return rows->parts.at[bag_first(&rows->segments->bags, rest)].kind.strip;
}

typedef struct {
  const Rows *rows;
  ZoneSearch search;
} StripSearch;

static Status stop_at_strip(void *context, Index segment) {
  StripSearch *work = context;
  BAG_EACH (rest, &work->rows->segments->bags, parts_over(work->rows, segment))
    work->search.is_ended |= is_of_strip(work->rows, rest);
  return STATUS_OK;
}

static Status may_meet_strip(const Trimmer *trimmer, SegmentEnds wall, Layer layer, bool *may_meet) {
  *may_meet = false;
  if (!trimmer->rows)
    return STATUS_OK;
  StripSearch work = {.rows = trimmer->rows};
  zone_search_init(&work.search, trimmer->rows->segments, stop_at_strip, &work);
  zone_search_aim_around(&work.search, zone_along(wall, 0),
                         disc_of(trimmer, layer)->flat.reach + STRIP_REACH);
  TRY(zone_search_run(&work.search));
  trimmer->walls->counters->steps += work.search.steps;
  *may_meet = work.search.is_ended;
  return STATUS_OK;
}

// ---- One source

// `offset` has what the sides have in common.
static Status trim_on_sphere(Trimmer *trimmer, SegmentEnds wall, Offset offset, const ZoneChoice *zones) {
  SphereCapsules capsules = {.disc = &disc_of(trimmer, offset.layer)->on_sphere, .wall = wall};
  for (Convex capsule; sphere_capsules_next(&capsules, &capsule);)
    for (Index i = 0; i < capsule.count; i++) {
      offset.ends = convex_side(&capsule, i);
      offset.piece = capsules.piece;
      if (is_wanted(zones, offset.ends))
        TRY(trim_offset(trimmer, &offset));
    }
  return STATUS_OK;
}

// The offsets of one half-edge in one layer.
typedef struct {
  SegmentEnds ends[DISC_SIDES / 2 + 1];
  Index count, arcs; // the arcs come first
} HalfEdgeOffsets;

static void list_arcs(const PlanarMap *map, Index h, const Disc *disc, const ZoneChoice *zones,
                      HalfEdgeOffsets *list) {
  Index next = map_next_wall_around(map, h);
  Point origin = map_from(map, h), first = map_direction(map, h), last = map_direction(map, next);
  if (next != h && cross(first, last) >= 0)
    return;
  for (Index i = 0; i < disc->polygon.count; i++) {
    SegmentEnds side = convex_side(&disc->polygon, i),
                ends = {point_plus(origin, side.a), point_plus(origin, side.b)};
    Point along = point_minus(side.b, side.a);
    if (cross(first, along) < 0 && cross(last, along) < 0 && is_wanted(zones, ends))
      list->ends[list->count++] = ends;
  }
}

// The wall moves to the disc's leftmost corner. If the disc has a side there, that lengthens it.
static SegmentEnds side_beside(const PlanarMap *map, Index h, const Disc *disc) {
  Point along = map_direction(map, h), first = {0, 0}, last = {0, 0};
  Wide farthest = 0;
  for (Index i = 0; i < disc->polygon.count; i++) {
    Point corner = disc->polygon.corners[i];
    Wide distance = cross(along, corner);
    if (distance > farthest)
      first = last = corner;
    else if (distance == farthest)
      *(dot(along, point_minus(corner, first)) < 0 ? &first : &last) = corner;
    farthest = distance > farthest ? distance : farthest;
  }
  return (SegmentEnds){point_plus(map_to(map, h), last), point_plus(map_from(map, h), first)};
}

static Status trim_half_edge(Trimmer *trimmer, Index h, Layer layer, const ZoneChoice *zones) {
  const Subdivision *walls = trimmer->walls->subdivision;
  const Disc *disc = &disc_of(trimmer, layer)->flat;
  HalfEdgeOffsets list;
  bool is_free;
  list.count = 0;
  list_arcs(&walls->map, h, disc, zones, &list);
  list.arcs = list.count;
  list.ends[list.count] = side_beside(&walls->map, h, disc);
  list.count += is_wanted(zones, list.ends[list.count]);
  if (list.count == 0)
    return STATUS_OK;
  TRY(reader_left_is_free(trimmer->walls, h, &is_free));
  int64_t vertex_id = is_free && list.arcs > 0 ? subdivision_vertex_id(walls, h) : 0;
  for (Index i = 0; i < list.count && is_free; i++)
    TRY(trim_offset(trimmer, &(Offset){list.ends[i], layer, i < list.arcs,
                                       i < list.arcs ? vertex_id : subdivision_wall_id(walls, h), NONE, 0}));
  return STATUS_OK;
}

static Status trim_wall(Trimmer *trimmer, Index h, const ZoneChoice *zones) {
  const Subdivision *walls = trimmer->walls->subdivision;
  if (!is_grown(walls, h))
    return STATUS_OK;
  SegmentEnds wall = {map_from(&walls->map, h), map_to(&walls->map, h)};
  bool is_at_strip;
  TRY(may_meet_strip(trimmer, wall, LAYER_CORE, &is_at_strip));
  for (Layer layer = LAYER_BAND; layer <= (is_at_strip ? LAYER_CORE : LAYER_BAND); layer++) {
    if (is_sphere(trimmer->surface)) {
      TRY(trim_on_sphere(trimmer, wall,
                         (Offset){.layer = layer, .id = subdivision_wall_id(walls, h), .source = h / 2},
                         zones));
    } else {
      TRY(trim_half_edge(trimmer, h, layer, zones));
      TRY(trim_half_edge(trimmer, h ^ 1, layer, zones));
    }
  }
  return STATUS_OK;
}

static Status trim_closed(Trimmer *trimmer, Index segment, const ZoneChoice *zones) {
  const Segments *segments = trimmer->rows->segments;
  Offset offset = {.layer = LAYER_CLOSED, .source = segment};
  bool is_at_strip;
  if (!(segments->segments.at[segment].flags & SEGMENT_LIVE) ||
      !closed_row_over(trimmer->rows, segment, &offset.id))
    return STATUS_OK;
  TRY(may_meet_strip(trimmer, segment_ends(segments, segment), LAYER_CLOSED, &is_at_strip));
  if (!is_at_strip)
    return STATUS_OK;
  if (is_sphere(trimmer->surface))
    return trim_on_sphere(trimmer, segment_ends(segments, segment), offset, zones);
  Capsule capsule;
  capsule_init(&capsule, &trimmer->band.flat, segment_ends(segments, segment));
  for (Index i = 0; i < capsule.polygon.count; i++) {
    offset.ends = convex_side(&capsule.polygon, i);
    offset.is_arc = capsule_side_is_arc(&capsule, i);
    if (is_wanted(zones, offset.ends))
      TRY(trim_offset(trimmer, &offset));
  }
  return STATUS_OK;
}

static Status trim_strip(Trimmer *trimmer, Index part, const ZoneChoice *zones) {
  const Part *p = &trimmer->rows->parts.at[part];
  if (!p->kind.strip)
    return STATUS_OK;
  Convex polygon;
  strip_polygon(trimmer->rows, part, &polygon);
  for (Index i = 0; i < polygon.count; i++)
    if (is_wanted(zones, convex_side(&polygon, i)))
      TRY(trim_offset(trimmer, &(Offset){convex_side(&polygon, i), LAYER_STRIP, false, p->id, part, 0}));
  return STATUS_OK;
}

Status offsets_trim(Trimmer *trimmer, Index source, const ZoneChoice *zones) {
  trimmer->walls->counters->steps++;
  if (source < first_segment_source(trimmer))
    return trim_wall(trimmer, 2 * source, zones);
  if (source >= first_outline_source(trimmer))
    return trim_outline(trimmer, outline_side(trimmer->surface, source - first_outline_source(trimmer)));
  return source < first_part_source(trimmer)
             ? trim_closed(trimmer, source - first_segment_source(trimmer), zones)
             : trim_strip(trimmer, source - first_part_source(trimmer), zones);
}

// ---- The sources near a zone

typedef struct {
  Trimmer *trimmer;
  NearSourceArray *sources;
  Index zone;
  ZoneSearch search;
} SourceSearch;

static Status add_source(SourceSearch *work, Index source) {
  return ARRAY_PUSH(&work->trimmer->walls->host, work->sources, (Keyed){source, work->zone});
}

static Status add_walls(void *context, Index segment) {
  SourceSearch *work = context;
  const Reader *walls = work->trimmer->walls;
  IndexArray *path = &work->trimmer->path;
  TRY(zone_search_path(&work->search, &walls->host, segment, path));
  for (Index i = 1; i < path->count; i++)
    TRY(add_source(work, map_find(walls->tri.map, path->at[i - 1], path->at[i]) / 2));
  return STATUS_OK;
}

static Status add_closed_and_strips(void *context, Index segment) {
  SourceSearch *work = context;
  const Rows *rows = work->trimmer->rows;
  int64_t id;
  if (closed_row_over(rows, segment, &id))
    TRY(add_source(work, first_segment_source(work->trimmer) + segment));
  BAG_EACH (rest, &rows->segments->bags, parts_over(rows, segment))
    if (is_of_strip(rows, rest))
      TRY(add_source(work, first_part_source(work->trimmer) + bag_first(&rows->segments->bags, rest)));
  return STATUS_OK;
}

static Status add_sources(SourceSearch *work, const Segments *segments, Status (*add)(void *, Index),
                          Zone zone) {
  zone_search_init(&work->search, segments, add, work);
  zone_search_aim_around(&work->search, zone, work->trimmer->band.flat.reach);
  TRY(zone_search_run(&work->search));
  work->trimmer->walls->counters->steps += work->search.steps;
  return STATUS_OK;
}

Status offsets_find_sources(Trimmer *trimmer, const Zone *zones, Index number, NearSourceArray *sources) {
  SourceSearch work = {.trimmer = trimmer, .sources = sources, .zone = number};
  for (Index i = 0; i < outline_count(trimmer->surface); i++)
    if (zone_meets_segment(zones[number], outline_side(trimmer->surface, i)))
      TRY(add_source(&work, first_outline_source(trimmer) + i));
  TRY(add_sources(&work, &trimmer->walls->subdivision->segments, add_walls, zones[number]));
  return trimmer->rows ? add_sources(&work, trimmer->rows->segments, add_closed_and_strips, zones[number])
                       : STATUS_OK;
}
