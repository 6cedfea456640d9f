// Along an outline, inside and outside change places at each crossing. That fixes everything but which is
// which, and a few places in one chart are asked about that.
#include "core/projection/closing.h"

#include "core/base/sort.h"
#include "core/projection/ring_inside.h"

#define CUBE_CORNERS 8
// A place that is close to the ring may be wrong, so they are asked until one answer leads by this much.
#define DECIDING_LEAD 3
#define MOST_PLACES_ASKED 31

// An end of a piece.
typedef struct {
  int chart;
  int64_t position; // round the outline
  Point point;
} PieceEnd;

typedef struct {
  const Track *track;
  ARRAY(PieceEnd) ends;    // by chart and position
  Index first[CHARTS + 1]; // of each chart
  bool is_inside[CUBE_CORNERS];
} Closing;

static bool piece_end_precedes(const void *a, const void *b, const void *context) {
  const PieceEnd *p = a, *q = b;
  (void)context;
  return p->chart != q->chart ? p->chart < q->chart : p->position < q->position;
}

static Status list_piece_ends(Closing *closing) {
  const Track *track = closing->track;
  for (Index i = 1; i < track->points.count; i++)
    for (Index end = i - 1; end <= i && track_crosses_before(track, i); end++) {
      Point point = track->points.at[end];
      int chart = atlas_chart(track->surface, point);
      TRY(ARRAY_PUSH(track->host, &closing->ends,
                     (PieceEnd){chart, square_position(track->surface, point), point}));
      for (int later = chart + 1; later <= CHARTS; later++)
        closing->first[later]++;
    }
  sort_items(closing->ends.at, closing->ends.count, sizeof(PieceEnd), piece_end_precedes, NULL);
  return STATUS_OK;
}

static bool has_odd_ends_before(const Closing *closing, int chart, int64_t position) {
  Index end = closing->first[chart];
  while (end < closing->first[chart + 1] && closing->ends.at[end].position < position)
    end++;
  return (end - closing->first[chart]) % 2;
}

static int cube_corner(Surface surface, int chart, int corner) {
  Point3 v = atlas_lift(surface, square_corner(surface, chart, corner));
  return (v.x > 0) + 2 * (v.y > 0) + 4 * (v.z > 0);
}

// Whether the ring parts a point of chart 0 from that square's first corner: by way of the lower side, and
// straight up from there.
static bool is_parted_from_corner(const Closing *closing, Point point) {
  const Track *track = closing->track;
  bool is_odd = has_odd_ends_before(closing, 0, point.x - square_corner(track->surface, 0, 0).x + 1);
  for (Index i = 1; i < track->points.count; i++) {
    Point a = track->points.at[i - 1], b = track->points.at[i];
    if ((a.x <= point.x) != (b.x <= point.x) && atlas_chart(track->surface, a) == 0 &&
        atlas_chart(track->surface, b) == 0)
      is_odd ^= (orient(a, b, point) > 0) == (a.x < b.x);
  }
  return is_odd;
}

// The places are spread by irrational strides, so that no drawing follows them.
static bool encloses_first_corner(const Closing *closing, const Shape *drawn, const Run *ring,
                                  bool has_arcs) {
  Surface surface = closing->track->surface;
  Point corner = square_corner(surface, 0, 0);
  double side = 2 * (double)surface.half_side;
  int lead = 0;
  for (int i = 1; i <= MOST_PLACES_ASKED && abs(lead) < DECIDING_LEAD; i++) {
    Point place = atlas_off_seams(surface, (Point){corner.x + (int64_t)(side * fmod(i * 0.7548776662, 1)),
                                                   corner.y + (int64_t)(side * fmod(i * 0.5698402910, 1))});
    bool is_inside = ring_encloses(drawn, ring, has_arcs, atlas_to_degrees(surface, place));
    lead += is_inside != is_parted_from_corner(closing, place) ? 1 : -1;
  }
  return lead > 0;
}

// Chart 0 has four of the corners. Each of these two shares a side with it, and has two more.
static void spread_to_corners(Closing *closing, bool first_is_inside) {
  static const int ORDER[] = {0, 2, 3};
  Surface surface = closing->track->surface;
  bool is_known[CUBE_CORNERS] = {false};
  closing->is_inside[cube_corner(surface, 0, 0)] = first_is_inside;
  is_known[cube_corner(surface, 0, 0)] = true;
  for (size_t i = 0; i < sizeof ORDER / sizeof *ORDER; i++) {
    int chart = ORDER[i], known = 0;
    while (!is_known[cube_corner(surface, chart, known)])
      known++;
    bool starts_inside = closing->is_inside[cube_corner(surface, chart, known)] !=
                         has_odd_ends_before(closing, chart, 2 * surface.half_side * known);
    for (int corner = 0; corner < SQUARE_SIDES; corner++) {
      is_known[cube_corner(surface, chart, corner)] = true;
      closing->is_inside[cube_corner(surface, chart, corner)] =
          starts_inside != has_odd_ends_before(closing, chart, 2 * surface.half_side * corner);
    }
  }
}

// Straight out from a point of the outline.
static Point in_overhang(Surface surface, Point point) {
  Point offset = atlas_offset(surface, point);
  return (Point){point.x + offset.x / surface.half_side * OVERHANG_USED,
                 point.y + offset.y / surface.half_side * OVERHANG_USED};
}

static Status add_outer_corners(const Track *track, int chart, int64_t first, int64_t last,
                                Shape *projected) {
  for (int64_t corner = first; corner <= last; corner++)
    TRY(shape_add_point(track->host, projected,
                        in_overhang(track->surface, square_corner(track->surface, chart, (int)corner))));
  return STATUS_OK;
}

// Anticlockwise from one end to the other. With `wraps`, it passes the square's first corner.
static Status add_detour(const Track *track, const PieceEnd *from, const PieceEnd *to, bool wraps,
                         Shape *projected) {
  int64_t side = 2 * track->surface.half_side;
  if (from->position == to->position && !wraps)
    return STATUS_OK;
  TRY(shape_begin_run(track->host, projected, RUN_PIECE));
  TRY(shape_add_point(track->host, projected, from->point));
  TRY(shape_add_point(track->host, projected, in_overhang(track->surface, from->point)));
  TRY(add_outer_corners(track, from->chart, from->position / side + 1,
                        to->position / side + (wraps ? SQUARE_SIDES : 0), projected));
  TRY(shape_add_point(track->host, projected, in_overhang(track->surface, to->point)));
  return shape_add_point(track->host, projected, to->point);
}

static Status close_in_chart(const Closing *closing, int chart, Shape *projected) {
  const Track *track = closing->track;
  const PieceEnd *ends = closing->ends.at + closing->first[chart];
  Index count = closing->first[chart + 1] - closing->first[chart];
  bool starts_inside = closing->is_inside[cube_corner(track->surface, chart, 0)];
  for (Index i = starts_inside; i < count; i += 2)
    TRY(add_detour(track, &ends[i], &ends[(i + 1) % count], i + 1 == count, projected));
  if (count > 0 || !starts_inside)
    return STATUS_OK;
  TRY(shape_begin_run(track->host, projected, RUN_PIECE));
  return add_outer_corners(track, chart, 0, SQUARE_SIDES, projected);
}

Status close_ring_in_charts(const Track *track, const Shape *drawn, const Run *ring, bool has_arcs,
                            Shape *projected) {
  Closing closing = {.track = track};
  Status status = list_piece_ends(&closing);
  if (status == STATUS_OK)
    spread_to_corners(&closing, encloses_first_corner(&closing, drawn, ring, has_arcs));
  for (int chart = 0; chart < CHARTS && status == STATUS_OK; chart++)
    status = close_in_chart(&closing, chart, projected);
  ARRAY_FREE(track->host, &closing.ends);
  return status;
}
