// Each run becomes a track, which is cut into pieces at the seams.
#include "core/projection/inward.h"

#include "core/projection/closing.h"

void inward_init(InwardProjection *work, WorkProgress *progress, Surface surface, bool has_arcs) {
  *work = (InwardProjection){progress, has_arcs, .track = {.host = progress->host, .surface = surface}};
}

void inward_free(InwardProjection *work) {
  ARRAY_FREE(work->track.host, &work->track.points);
  shape_free(work->track.host, &work->projected);
}

void inward_begin(InwardProjection *work, const Shape *drawn, const JunctionArray *junctions,
                  KnownEnd *ends) {
  work->drawn = drawn;
  work->junctions = junctions;
  work->ends = ends;
  work->run = work->step = work->next_junction = 0;
  shape_clear(&work->projected);
  work->projected.role = drawn->role;
}

// ---- Tracks

static Status follow_chords(InwardProjection *work, Point from, Point to) {
  DrawnSegment segment = {from, to};
  if (point_equal(from, to))
    return STATUS_OK;
  Index count = work->has_arcs ? 1 : chord_count(segment);
  for (Index done = 1; done < count; done++)
    TRY(track_extend(&work->track, chord_end(segment, done, count)));
  TRY(track_extend(&work->track, segment.to));
  work->progress->steps += count;
  // Closings and repeated points may double a shape that is not too large.
  return work->projected.points.count + work->track.points.count > 2 * LIMIT_EDGES ? STATUS_TOO_MANY_EDGES
                                                                                   : STATUS_OK;
}

// The next junction of the segment, or NULL. Segments must come in order.
static inline const Junction *take_junction(InwardProjection *work, Index segment) {
  const JunctionArray *all = work->junctions;
  while (work->next_junction < all->count && all->at[work->next_junction].segment < segment)
    work->next_junction++;
  bool has_one = work->next_junction < all->count && all->at[work->next_junction].segment == segment;
  return has_one ? &all->at[work->next_junction++] : NULL;
}

// The track must end at the segment's start.
static ALWAYS_INLINE Status follow_segment(InwardProjection *work, const Run *run, Index step) {
  Track *track = &work->track;
  Index segment = run->first + step, before = track->points.count;
  DrawnSegment rest = drawn_segment(work->drawn, run, step, work->has_arcs);
  const Junction *junction = take_junction(work, segment);
  KnownEnd *known = work->ends && !junction ? &work->ends[segment] : NULL;
  if (known && known->y != 0)
    return track_extend_in_chart(track, rest.to, (Point){known->x, known->y});
  for (; junction; junction = take_junction(work, segment)) {
    TRY(follow_chords(work, rest.from, junction->vertex));
    rest.from = junction->vertex;
  }
  TRY(follow_chords(work, rest.from, rest.to));
  if (known && track->points.count == before + 1)
    *known = (KnownEnd){(int32_t)track->points.at[before].x, (int32_t)track->points.at[before].y};
  return STATUS_OK;
}

static Status begin_track(InwardProjection *work, const Run *run, Index step) {
  track_clear(&work->track);
  return track_extend(&work->track, work->drawn->points.at[run->first + step]);
}

// ---- Pieces

// The first of the track's own vertices from a crossing on, forward or back.
static Point vertex_from(const Track *track, Index crossing, bool is_forward) {
  Index i = crossing;
  while (atlas_depth(track->surface, track->points.at[i]) == 0)
    i = is_forward ? i + 1 : i - 1;
  return track->points.at[i];
}

// The direction in which an arc leaves a chart. It is taken from the further end, since the nearer may be a
// few steps away.
static Point direction_at_crossing(const Track *track, Index crossing, bool is_forward) {
  Surface surface = track->surface;
  Point at = track->points.at[crossing];
  Point ahead = vertex_from(track, crossing, is_forward), behind = vertex_from(track, crossing, !is_forward);
  return arc_length(surface, at, ahead) > arc_length(surface, at, behind)
             ? surface_direction(surface, at, ahead)
             : surface_arrival(surface, behind, at);
}

// Where the line from a crossing leaves the overhang that is used, or has gone `most` steps.
static Point prolonged(Surface surface, Point crossing, Point along, double most) {
  Point at = atlas_offset(surface, crossing);
  const int64_t used = OVERHANG_USED;
  double limit = (double)(surface.half_side + used);
  double share = fmin(2 * (double)used, most / vector_length(along));
  if (along.x != 0)
    share = fmin(share, (copysign(limit, (double)along.x) - (double)at.x) / (double)along.x);
  if (along.y != 0)
    share = fmin(share, (copysign(limit, (double)along.y) - (double)at.y) / (double)along.y);
  return (Point){crossing.x + llround(share * (double)along.x),
                 crossing.y + llround(share * (double)along.y)};
}

// In the charts. It need be right only if it is short.
static double length_between_points(const Track *track, Index first, Index last) {
  double length = 0;
  for (Index i = first + 1; i <= last && length < 4 * CHART_OVERHANG; i++)
    length +=
        track_crosses_before(track, i) ? 0 : point_distance(track->points.at[i - 1], track->points.at[i]);
  return length;
}

// A strip that stopped square at a seam would leave a wedge of it out. But it goes on no further than its
// line does. `points` is a copy of the track's, from `start` on.
static void prolong_piece(const Track *track, Index start, Point *points, Index count) {
  Index end = start + count;
  if (start > 0)
    points[0] = prolonged(track->surface, points[0], direction_at_crossing(track, start, false),
                          length_between_points(track, 0, start - 1));
  if (end < track->points.count)
    points[count - 1] =
        prolonged(track->surface, points[count - 1], direction_at_crossing(track, end - 1, true),
                  length_between_points(track, end, track->points.count - 1));
}

// Whether the point is off that chart, but so near that its strip would reach the points of queries there.
static bool is_beside_chart(Surface surface, Point point, int chart) {
  int64_t away = surface.half_side - into_chart(chart, atlas_lift(surface, point)).z;
  return away > 0 && away <= STRIP_HALF_WIDTH - SEAM_MARGIN;
}

// A point on an arc that runs along a seam may fall on either side, so both get its strip.
static Status add_strips_beyond_seams(const Track *track, Shape *projected) {
  Surface surface = track->surface;
  for (Index i = 1; i < track->points.count; i++) {
    const Point *ends = track->points.at + i - 1;
    for (int chart = 0; chart < CHARTS; chart++) {
      if (!is_beside_chart(surface, ends[0], chart) || !is_beside_chart(surface, ends[1], chart) ||
          track_crosses_before(track, i))
        continue;
      TRY(shape_begin_run(track->host, projected, RUN_LINE));
      for (int end = 0; end < 2; end++)
        TRY(shape_add_point(track->host, projected,
                            chart_point(surface, chart, vector3_of(atlas_lift(surface, ends[end])))));
    }
  }
  return STATUS_OK;
}

// The first piece has the given kind. Each piece of an open line is a line, with a strip of its own.
static Status add_track_pieces(InwardProjection *work, RunKind kind) {
  const Track *track = &work->track;
  Shape *projected = &work->projected;
  bool is_strip = kind == RUN_LINE && projected->role == ROLE_OPEN;
  TRY(ARRAY_RESERVE(track->host, &projected->points, track->points.count));
  for (Index next = 0; next < track->points.count;) {
    Index first = next;
    Point *piece = projected->points.at + projected->points.count;
    do
      piece[next - first] = track->points.at[next];
    while (++next < track->points.count && !(track->leaves_chart && track_crosses_before(track, next)));
    TRY(ARRAY_PUSH(track->host, &projected->runs,
                   (Run){projected->points.count, next - first, first == 0 || is_strip ? kind : RUN_PIECE}));
    projected->points.count += next - first;
    if (is_strip && track->leaves_chart)
      prolong_piece(track, first, piece, next - first);
  }
  return is_strip ? add_strips_beyond_seams(track, projected) : STATUS_OK;
}

// ---- Runs

// A ring within one chart encloses nothing beyond it, so it needs no closing.
static Status project_run(InwardProjection *work, const Run *run) {
  if (work->step == 0 && run->kind == RUN_SHELL)
    TRY(shape_begin_run(work->track.host, &work->projected, RUN_SHELL));
  if (run->count == 0)
    return STATUS_OK;
  if (work->step == 0)
    TRY(begin_track(work, run, 0));
  while (work->step < run_segment_count(run)) {
    TRY(follow_segment(work, run, work->step++));
    TRY(progress_count(work->progress, 0));
  }
  TRY(add_track_pieces(work, run->kind == RUN_LINE ? RUN_LINE : RUN_PIECE));
  return run->kind != RUN_LINE && work->track.leaves_chart
             ? close_ring_in_charts(&work->track, work->drawn, run, work->has_arcs, &work->projected)
             : STATUS_OK;
}

static Status project_cuts(InwardProjection *work) {
  RunKind kind = RUN_CUT;
  work->next_junction = 0;
  for (Index i = 0; i < work->drawn->runs.count; i++) {
    const Run *run = &work->drawn->runs.at[i];
    for (Index step = 0; run->kind != RUN_LINE && step < run->count; step++) {
      DrawnSegment segment = drawn_segment(work->drawn, run, step, work->has_arcs);
      if (llabs(segment.to.x - segment.from.x) > 2 * NEAR_STEPS ||
          !segment_is_cut(segment.from, written_segment(work->drawn, run, step).to))
        continue;
      TRY(begin_track(work, run, step));
      TRY(follow_segment(work, run, step));
      TRY(add_track_pieces(work, kind));
      kind = RUN_PIECE;
    }
  }
  return STATUS_OK;
}

Status inward_run(InwardProjection *work) {
  for (; work->run < work->drawn->runs.count; work->run++, work->step = 0)
    TRY(project_run(work, &work->drawn->runs.at[work->run]));
  return project_cuts(work);
}
