// Each polygon near an offset takes an interval out of it. Then the layers are combined, interval by
// interval.
#include "core/ground/trim.h"

#include "core/geometry/proximity.h"
#include "core/map/planar.h"

// Exact clipping costs about as much as this many steps of a search.
#define STEPS_PER_CLIP 8

enum { LEFT, RIGHT };

static void layer_disc_init(LayerDisc *disc, Surface surface, double radius) {
  if (is_sphere(surface))
    sphere_disc_init(&disc->on_sphere, surface, radius);
  disc_init(&disc->flat, is_sphere(surface) ? ceil(disc->on_sphere.reach) : radius);
}

void trimmer_init(Trimmer *trimmer, Surface surface, Reader *walls, const Rows *rows, double clearance) {
  *trimmer = (Trimmer){.surface = surface, .walls = walls, .rows = rows};
  layer_disc_init(&trimmer->band, surface, clearance);
  layer_disc_init(&trimmer->core, surface, 0);
}

void trimmer_release(Trimmer *trimmer) {
  const Host *host = &trimmer->walls->host;
  ARRAY_FREE(host, &trimmer->found);
  ARRAY_FREE(host, &trimmer->capsules);
  ARRAY_FREE(host, &trimmer->path);
  ARRAY_FREE(host, &trimmer->pending);
  ARRAY_FREE(host, &trimmer->exposed);
  for (int i = 0; i < 2 * LAYER_COUNT; i++)
    ARRAY_FREE(host, &trimmer->outside[i / 2][i % 2]);
  trimmer->remembered_count = 0;
}

size_t trimmer_bytes(const Trimmer *trimmer) {
  size_t bytes = ARRAY_BYTES(&trimmer->found) + ARRAY_BYTES(&trimmer->capsules) +
                 ARRAY_BYTES(&trimmer->path) + ARRAY_BYTES(&trimmer->pending) +
                 ARRAY_BYTES(&trimmer->exposed);
  for (int i = 0; i < 2 * LAYER_COUNT; i++)
    bytes += ARRAY_BYTES(&trimmer->outside[i / 2][i % 2]);
  return bytes;
}

void strip_polygon(const Rows *rows, Index part, Convex *polygon) {
  const Part *p = &rows->parts.at[part];
  Point ends[2 * STRIP_VERTICES];
  Index count = 0;
  ASSERT(p->kind.strip && p->count <= STRIP_VERTICES);
  for (Index i = 0; i < p->count; i++) {
    ends[count++] = segment_ends(rows->segments, p->segments[i]).a;
    ends[count++] = segment_ends(rows->segments, p->segments[i]).b;
  }
  convex_hull(ends, count, polygon);
}

bool closed_row_over(const Rows *rows, Index segment, int64_t *id) {
  bool found = false;
  Surface surface = rows->segments->surface;
  SegmentEnds ends = segment_ends(rows->segments, segment);
  *id = INT64_MAX;
  if (is_sphere(surface) && (atlas_depth(surface, ends.a) < 0 || atlas_depth(surface, ends.b) < 0))
    return false;
  BAG_EACH (rest, &rows->segments->bags, parts_over(rows, segment)) {
    const Part *part = &rows->parts.at[bag_first(&rows->segments->bags, rest)];
    found |= part->kind.role == ROLE_CLOSED;
    *id = part->kind.role == ROLE_CLOSED ? lesser(*id, part->id) : *id;
  }
  return found;
}

// ---- One layer

// Finds where the ground just to one side of an offset is outside a layer. It narrows one interval at a time,
// and leaves for later what lies beyond a polygon. So it need only search near what is left.
typedef struct {
  Trimmer *trimmer;
  const Offset *offset;
  Layer layer;
  int side;
  const LayerDisc *disc;
  Interval interval;
  SegmentEnds rounded; // the interval's ends
  SweptArc arc;        // between those, on a sphere
  ZoneSearch search;
} Subtraction;

static void set_interval(Subtraction *work, Interval interval) {
  work->interval = interval;
  work->rounded = (SegmentEnds){fraction_point(work->offset->ends, interval.from),
                                fraction_point(work->offset->ends, interval.to)};
  if (is_sphere(work->trimmer->surface))
    work->arc = swept_arc(work->trimmer->surface, work->rounded);
}

static void aim_at_interval(Subtraction *work) {
  if (work->layer == LAYER_STRIP)
    zone_search_aim(&work->search, zone_along(work->rounded, STRIP_REACH));
  else if (is_sphere(work->trimmer->surface))
    zone_search_aim_around(&work->search, zone_along(work->rounded, 1), work->disc->flat.reach);
  else
    zone_search_aim_disc(&work->search, work->rounded, &work->disc->flat);
}

static Status take_out(Subtraction *work, Interval hidden) {
  Interval before = {work->interval.from, hidden.from}, after = {hidden.to, work->interval.to};
  bool has_before = fraction_less(before.from, before.to), has_after = fraction_less(after.from, after.to);
  if (!has_before && !has_after) {
    work->search.is_ended = true;
    return STATUS_OK;
  }
  if (has_before && has_after)
    TRY(ARRAY_PUSH(&work->trimmer->walls->host, &work->trimmer->pending, after));
  set_interval(work, has_before ? before : after);
  aim_at_interval(work);
  return STATUS_OK;
}

static bool offset_precedes(const Offset *a, const Offset *b) {
  if (a->is_arc != b->is_arc || a->id != b->id)
    return a->is_arc != b->is_arc ? b->is_arc : a->id < b->id;
  if (!point_equal(a->ends.a, b->ends.a))
    return point_less(a->ends.a, b->ends.a);
  if (!point_equal(a->ends.b, b->ends.b))
    return point_less(a->ends.b, b->ends.b);
  return a->source != b->source ? a->source < b->source : a->piece < b->piece;
}

// For a polygon that has a side along the offset. In the offset's own layer, an earlier one hides it too.
static bool side_hides(const Subtraction *work, const Offset *side) {
  SegmentEnds own = work->offset->ends;
  bool is_on_left = dot(point_minus(own.b, own.a), point_minus(side->ends.b, side->ends.a)) > 0;
  return is_on_left == (work->side == LEFT) ||
         (work->layer == work->offset->layer && offset_precedes(side, work->offset));
}

static bool clip(Subtraction *work, const Convex *polygon, Interval *hidden, Index *shared) {
  work->search.steps += STEPS_PER_CLIP;
  *hidden = work->interval;
  return convex_clip(polygon, work->offset->ends, hidden, shared);
}

// The quick test that settles most offsets. It allows a step for the rounding of the interval's ends.
static bool is_deep_in_capsule(const Subtraction *work, SegmentEnds wall) {
  double limit = work->disc->flat.safe_radius - 1;
  return segment_distance(wall.a, wall.b, work->rounded.a) < limit &&
         segment_distance(wall.a, wall.b, work->rounded.b) < limit;
}

static void remember(Trimmer *trimmer, RememberedWall wall) {
  trimmer->remembered_count += trimmer->remembered_count < REMEMBERED_WALLS;
  for (Index i = trimmer->remembered_count - 1; i > 0; i--)
    trimmer->remembered[i] = trimmer->remembered[i - 1];
  trimmer->remembered[0] = wall;
}

static bool is_hidden_by_remembered(const Subtraction *work) {
  const RememberedWall *remembered = work->trimmer->remembered;
  for (Index i = 0; i < work->trimmer->remembered_count; i++)
    if (is_sphere(work->trimmer->surface)
            ? sphere_capsule_holds(&work->disc->on_sphere, &remembered[i].piece, &work->arc)
            : is_deep_in_capsule(work, remembered[i].wall))
      return true;
  return false;
}

static Offset side_of_wall(const Subtraction *work, const Capsule *capsule, Index side, Index a, Index b) {
  const Subdivision *walls = work->trimmer->walls->subdivision;
  bool is_arc = capsule_side_is_arc(capsule, side);
  int64_t id = is_arc ? subdivision_vertex_id(walls, walls->map.leaving.at[capsule->is_at_b[side] ? b : a])
                      : subdivision_wall_id(walls, map_find(&walls->map, a, b));
  return (Offset){convex_side(&capsule->polygon, side), work->layer, is_arc, id, NONE, 0};
}

static Status subtract_wall(Subtraction *work, Index a, Index b) {
  const Point *points = work->search.segments->points.at;
  SegmentEnds wall = {points[a], points[b]};
  if (is_deep_in_capsule(work, wall)) {
    remember(work->trimmer, (RememberedWall){.wall = wall});
    return take_out(work, work->interval);
  }
  Capsule capsule;
  Interval hidden;
  Index shared;
  capsule_init(&capsule, &work->disc->flat, wall);
  if (!clip(work, &capsule.polygon, &hidden, &shared))
    return STATUS_OK;
  if (shared == NONE)
    return take_out(work, hidden);
  Offset side = side_of_wall(work, &capsule, shared, a, b);
  return side_hides(work, &side) ? take_out(work, hidden) : STATUS_OK;
}

// `side` has what the polygon's sides have in common. `capsule` tells the arcs among them, or is NULL.
static Status subtract_polygon(Subtraction *work, const Convex *polygon, const Capsule *capsule,
                               Offset side) {
  Interval hidden;
  Index shared;
  if (!clip(work, polygon, &hidden, &shared))
    return STATUS_OK;
  if (shared == NONE)
    return take_out(work, hidden);
  side.ends = convex_side(polygon, shared);
  side.is_arc = capsule && capsule_side_is_arc(capsule, shared);
  return side_hides(work, &side) ? take_out(work, hidden) : STATUS_OK;
}

static Status subtract_pieces(Subtraction *work, SegmentEnds wall, Offset side) {
  const SphereDisc *disc = &work->disc->on_sphere;
  Index count = wall_piece_count(disc->surface, wall);
  for (side.piece = 0; side.piece < count && !work->search.is_ended; side.piece++) {
    SweptArc piece = wall_piece(disc->surface, wall, side.piece, count);
    if (sphere_capsule_holds(disc, &piece, &work->arc)) {
      if (work->layer == LAYER_BAND)
        remember(work->trimmer, (RememberedWall){.piece = piece});
      return take_out(work, work->interval);
    }
    if (!sphere_capsule_may_meet(disc, &piece, &work->arc))
      continue;
    const Convex *capsule;
    TRY(capsule_cache_get(&work->trimmer->walls->host, &work->trimmer->capsules, side.source + side.piece,
                          disc, &piece, atlas_chart(disc->surface, work->rounded.a), &capsule));
    TRY(subtract_polygon(work, capsule, NULL, side));
  }
  return STATUS_OK;
}

static Status subtract_wall_on_sphere(Subtraction *work, Index a, Index b) {
  const Subdivision *walls = work->trimmer->walls->subdivision;
  Index h = map_find(&walls->map, a, b);
  if (!is_grown(walls, h))
    return STATUS_OK;
  return subtract_pieces(
      work, (SegmentEnds){map_from(&walls->map, h), map_to(&walls->map, h)},
      (Offset){.layer = work->layer, .id = subdivision_wall_id(walls, h), .source = h / 2});
}

static Status subtract_walls(void *context, Index segment) {
  Subtraction *work = context;
  IndexArray *path = &work->trimmer->path;
  TRY(zone_search_path(&work->search, &work->trimmer->walls->host, segment, path));
  for (Index i = 1; i < path->count && !work->search.is_ended; i++)
    TRY(is_sphere(work->trimmer->surface) ? subtract_wall_on_sphere(work, path->at[i - 1], path->at[i])
                                          : subtract_wall(work, path->at[i - 1], path->at[i]));
  return STATUS_OK;
}

static Status subtract_closed(void *context, Index segment) {
  Subtraction *work = context;
  SegmentEnds ends = segment_ends(work->search.segments, segment);
  Offset side = {.layer = LAYER_CLOSED, .source = segment};
  if (!closed_row_over(work->trimmer->rows, segment, &side.id))
    return STATUS_OK;
  if (is_sphere(work->trimmer->surface))
    return subtract_pieces(work, ends, side);
  Capsule capsule;
  capsule_init(&capsule, &work->disc->flat, ends);
  return subtract_polygon(work, &capsule.polygon, &capsule, side);
}

static Status subtract_strip(Subtraction *work, Index part) {
  const Rows *rows = work->trimmer->rows;
  Convex polygon;
  strip_polygon(rows, part, &polygon);
  return subtract_polygon(work, &polygon, NULL,
                          (Offset){.layer = LAYER_STRIP, .id = rows->parts.at[part].id, .source = part});
}

static Status subtract_strips(void *context, Index segment) {
  Subtraction *work = context;
  const Rows *rows = work->trimmer->rows;
  BAG_EACH (rest, &rows->segments->bags, parts_over(rows, segment))
    if (!work->search.is_ended && rows->parts.at[bag_first(&rows->segments->bags, rest)].kind.strip)
      TRY(subtract_strip(work, bag_first(&rows->segments->bags, rest)));
  return STATUS_OK;
}

// The intervals come in order, have length, and do not touch.
static Status find_outside(Trimmer *trimmer, const Offset *offset, Interval interval, Layer layer, int side,
                           IntervalArray *outside) {
  static Status (*const VISITS[LAYER_COUNT])(void *, Index) = {NULL, subtract_walls, subtract_walls,
                                                               subtract_closed, subtract_strips};
  Reader *walls = trimmer->walls;
  bool is_of_walls = layer == LAYER_BAND || layer == LAYER_CORE;
  Subtraction work; // too large to zero for each offset
  work.trimmer = trimmer;
  work.offset = offset;
  work.layer = layer;
  work.side = side;
  work.disc = disc_of(trimmer, layer);
  zone_search_init(&work.search, is_of_walls ? &walls->subdivision->segments : trimmer->rows->segments,
                   VISITS[layer], &work);
  outside->count = trimmer->pending.count = 0;
  TRY(ARRAY_PUSH(&walls->host, &trimmer->pending, interval));
  while (trimmer->pending.count > 0) {
    set_interval(&work, trimmer->pending.at[--trimmer->pending.count]);
    work.search.steps++;
    if (layer == LAYER_BAND && is_hidden_by_remembered(&work))
      continue;
    aim_at_interval(&work);
    TRY(zone_search_run(&work.search));
    if (!work.search.is_ended)
      TRY(ARRAY_PUSH(&walls->host, outside, work.interval));
  }
  walls->counters->steps += work.search.steps;
  return STATUS_OK;
}

// ---- All the layers

// Requires a point that is on no wall with a free side.
static Status is_free_among_walls(Reader *walls, Point point, bool *is_free) {
  const Locator *locator = &walls->subdivision->locator;
  Index side, face = walls->subdivision->outer_face;
  if (point_in_range(point) && walls->subdivision->free_mode != FREE_ALL) {
    Hint hint = locator->hints[locator_cell(locator, point)];
    TRY(locator_walk(locator, &walls->tri, &hint, point, &side, &face, &walls->overrun));
  }
  return reader_face_is_free(walls, face, is_free);
}

// A point on a seam moves a step into its square.
static Point within_outline(Surface surface, Point point) {
  if (!is_sphere(surface))
    return point;
  Point at = atlas_offset(surface, point);
  return point_minus(point, (Point){at.x / surface.half_side, at.y / surface.half_side});
}

static Status keep_interval(Trimmer *trimmer, const Offset *offset, Interval interval) {
  Point from = fraction_point(offset->ends, interval.from), to = fraction_point(offset->ends, interval.to);
  bool is_kept = !point_equal(from, to);
  if (is_kept && (offset->source != NONE || offset->layer == LAYER_BEYOND))
    TRY(is_free_among_walls(trimmer->walls, within_outline(trimmer->surface, from), &is_kept));
  if (!is_kept)
    return STATUS_OK;
  GrownWall wall = {ends_in_order((SegmentEnds){from, to}), offset->ends, offset->id};
  return ARRAY_PUSH(&trimmer->walls->host, &trimmer->found, wall);
}

// `layers` has a bit for each that the ground is in.
static bool is_blocked(unsigned layers) {
  return (layers >> LAYER_BEYOND & 1) || (layers >> LAYER_CORE & 1) ||
         (layers >> (layers >> LAYER_STRIP & 1 ? LAYER_CLOSED : LAYER_BAND) & 1);
}

static bool is_kept_between(const Offset *offset, const unsigned layers[2]) {
  unsigned earlier = (1U << offset->layer) - 1;
  return is_blocked(layers[LEFT]) != is_blocked(layers[RIGHT]) && !((layers[LEFT] ^ layers[RIGHT]) & earlier);
}

// Whether the ground just after `at` is outside, and brings `until` down to where that changes. `next` is the
// first interval that may matter.
static bool is_outside_after(const IntervalArray *outside, Index *next, Fraction at, Fraction *until) {
  while (*next < outside->count && !fraction_less(at, outside->at[*next].to))
    ++*next;
  if (*next == outside->count)
    return false;
  bool is_outside = !fraction_less(at, outside->at[*next].from);
  Fraction change = is_outside ? outside->at[*next].to : outside->at[*next].from;
  *until = fraction_less(change, *until) ? change : *until;
  return is_outside;
}

static Status keep_by_layers(Trimmer *trimmer, const Offset *offset, Interval interval) {
  Index next[LAYER_COUNT][2] = {{0}};
  Fraction kept_from = interval.from, until;
  for (Fraction at = interval.from; fraction_less(at, interval.to); at = until) {
    unsigned layers[2] = {1U << offset->layer, 0};
    until = interval.to;
    for (Layer layer = LAYER_BAND; layer < LAYER_COUNT; layer++)
      for (int side = LEFT; side <= RIGHT && layer != offset->layer; side++)
        if (!is_outside_after(&trimmer->outside[layer][side], &next[layer][side], at, &until))
          layers[side] |= 1U << layer;
    if (!is_kept_between(offset, layers)) {
      TRY(keep_interval(trimmer, offset, (Interval){kept_from, at}));
      kept_from = until;
    }
  }
  return keep_interval(trimmer, offset, (Interval){kept_from, interval.to});
}

static Status find_both_sides(Trimmer *trimmer, const Offset *offset, Interval interval, Layer layer) {
  TRY(find_outside(trimmer, offset, interval, layer, LEFT, &trimmer->outside[layer][LEFT]));
  return find_outside(trimmer, offset, interval, layer, RIGHT, &trimmer->outside[layer][RIGHT]);
}

static bool is_all_of(const IntervalArray *intervals, Interval whole) {
  return intervals->count == 1 && !fraction_less(whole.from, intervals->at[0].from) &&
         !fraction_less(intervals->at[0].to, whole.to);
}

static Status meets_strip(Trimmer *trimmer, const Offset *offset, Interval interval, bool *meets) {
  const IntervalArray *outside = trimmer->outside[LAYER_STRIP];
  *meets = offset->layer == LAYER_STRIP;
  if (*meets || !trimmer->rows)
    return STATUS_OK;
  TRY(find_both_sides(trimmer, offset, interval, LAYER_STRIP));
  *meets = !is_all_of(&outside[LEFT], interval) || !is_all_of(&outside[RIGHT], interval);
  return STATUS_OK;
}

// For an interval on the edge of its own layer. Away from the strips only the band counts, since it holds the
// cores.
static Status keep_exposed(Trimmer *trimmer, const Offset *offset, Interval interval) {
  bool is_at_strip;
  TRY(meets_strip(trimmer, offset, interval, &is_at_strip));
  if (!is_at_strip)
    return offset->layer == LAYER_BAND ? keep_interval(trimmer, offset, interval) : STATUS_OK;
  for (Layer layer = LAYER_BAND; layer < LAYER_STRIP; layer++)
    if (layer != offset->layer)
      TRY(find_both_sides(trimmer, offset, interval, layer));
  return keep_by_layers(trimmer, offset, interval);
}

// Narrows the interval to the chart's square. False if nothing is left, or if it runs along the outline.
static bool clip_to_square(Surface surface, SegmentEnds ends, Interval *interval) {
  Box box = box_of(ends.a, ends.b);
  if (!is_sphere(surface) || atlas_keeps_off_seams(surface, box))
    return true;
  Convex square = {.count = SQUARE_SIDES};
  Index shared;
  for (int corner = 0; corner < SQUARE_SIDES; corner++)
    square.corners[corner] = square_corner(surface, atlas_chart(surface, box_centre(box)), corner);
  return convex_clip(&square, ends, interval, &shared) && shared == NONE;
}

Status trim_offset(Trimmer *trimmer, const Offset *offset) {
  Interval whole = WHOLE_INTERVAL;
  bool may_count = clip_to_square(trimmer->surface, offset->ends, &whole);
  if (may_count && offset->layer != LAYER_BAND)
    TRY(meets_strip(trimmer, offset, whole, &may_count));
  if (!may_count)
    return STATUS_OK;
  TRY(find_outside(trimmer, offset, whole, offset->layer, RIGHT, &trimmer->exposed));
  for (Index i = 0; i < trimmer->exposed.count; i++)
    TRY(keep_exposed(trimmer, offset, trimmer->exposed.at[i]));
  return STATUS_OK;
}

// Its left is blocked whatever lies there. Without roles, the ground is outside all layers but the band.
Status trim_outline(Trimmer *trimmer, SegmentEnds side) {
  const Offset offset = {.ends = side, .layer = LAYER_BEYOND, .id = INT64_MAX, .source = NONE};
  for (Layer layer = LAYER_BAND; layer < LAYER_COUNT; layer++) {
    IntervalArray *outside = trimmer->outside[layer];
    outside[LEFT].count = outside[RIGHT].count = 0;
    TRY(layer == LAYER_BAND || trimmer->rows
            ? find_outside(trimmer, &offset, WHOLE_INTERVAL, layer, RIGHT, &outside[RIGHT])
            : ARRAY_PUSH(&trimmer->walls->host, &outside[RIGHT], WHOLE_INTERVAL));
  }
  return keep_by_layers(trimmer, &offset, WHOLE_INTERVAL);
}
