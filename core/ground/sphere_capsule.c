// Corners are found and clipped in floating point. Their hull on the grid is exact, and trimming asks no
// more.
#include "core/ground/sphere_capsule.h"

#include "core/geometry/degrees.h"

// In radians. It adds 0.125% to the 0.863% by which the polygon's corners pass the circle.
#define LONGEST_PIECE 0.1
#define MOST_GROWTH 1.01
// In steps. Rounding moves a corner by up to 0.71, and should lean outward.
#define LEAN 0.15
#define LEAST_RADIUS 1.5
#define ROUNDINGS 3
#define KEPT_CAPSULES 128
// A grid on which the plane that touches the sphere is far finer than any chart.
#define TANGENT_STEPS 0x1p48

static Vector3 unit_lift(Surface surface, Point point) {
  return vector3_unit(vector3_of(atlas_lift(surface, point)));
}

// The difference keeps the normal of a short arc square to its ends.
static SweptArc arc_between_units(Vector3 from, Vector3 to) {
  Vector3 normal = vector3_cross(from, vector3_sum(1, to, -1, from));
  return (SweptArc){from, to, vector3_dot(normal, normal) > 0 ? vector3_unit(normal) : normal};
}

SweptArc swept_arc(Surface surface, SegmentEnds ends) {
  return arc_between_units(unit_lift(surface, ends.a), unit_lift(surface, ends.b));
}

// No arc is longer than it is in its chart.
Index wall_piece_count(Surface surface, SegmentEnds wall) {
  return 1 + (Index)(point_distance(wall.a, wall.b) / (LONGEST_PIECE * (double)surface.half_side));
}

SweptArc wall_piece(Surface surface, SegmentEnds wall, Index piece, Index count) {
  wall = ends_in_order(wall);
  Vector3 a = vector3_of(atlas_lift(surface, wall.a)), b = vector3_of(atlas_lift(surface, wall.b));
  double from = (double)piece / count, to = (double)(piece + 1) / count;
  return arc_between_units(vector3_unit(vector3_sum(1 - from, a, from, b)),
                           vector3_unit(vector3_sum(1 - to, a, to, b)));
}

static AngleLimit angle_limit(Surface surface, double steps) {
  double angle = fmax(steps, 0) / (double)surface.half_side, chord = 2 * sin(angle / 2);
  return (AngleLimit){sin(angle), chord * chord};
}

void sphere_disc_init(SphereDisc *disc, Surface surface, double radius) {
  radius = fmax(radius + LEAN, LEAST_RADIUS);
  *disc = (SphereDisc){.surface = surface,
                       .tangent = tan(radius / (double)surface.half_side),
                       .reach = MOST_GROWTH * radius + 1,
                       .inner = angle_limit(surface, radius - ROUNDINGS),
                       .outer = angle_limit(surface, MOST_GROWTH * radius + ROUNDINGS),
                       .north = vector_at_degrees((Point){0, POLE_STEPS})};
}

// ---- Quick tests

static ALWAYS_INLINE bool is_near_end(Vector3 end, Vector3 point, AngleLimit limit) {
  Vector3 chord = vector3_sum(1, point, -1, end);
  return vector3_dot(chord, chord) < limit.chord_squared;
}

static bool is_near_arc(const SweptArc *arc, Vector3 point, AngleLimit limit) {
  if (fabs(vector3_dot(arc->normal, point)) >= limit.sine)
    return false;
  Vector3 back = vector3_cross(point, arc->normal);
  return is_near_end(arc->from, point, limit) || is_near_end(arc->to, point, limit) ||
         (vector3_dot(back, arc->from) > 0 && vector3_dot(back, arc->to) < 0);
}

bool sphere_capsule_holds(const SphereDisc *disc, const SweptArc *piece, const SweptArc *arc) {
  return is_near_arc(piece, arc->from, disc->inner) && is_near_arc(piece, arc->to, disc->inner);
}

static bool straddles(const SweptArc *arc, Vector3 normal) {
  return vector3_dot(arc->from, normal) * vector3_dot(arc->to, normal) < 0;
}

bool sphere_capsule_may_meet(const SphereDisc *disc, const SweptArc *piece, const SweptArc *arc) {
  return is_near_arc(piece, arc->from, disc->outer) || is_near_arc(piece, arc->to, disc->outer) ||
         is_near_arc(arc, piece->from, disc->outer) || is_near_arc(arc, piece->to, disc->outer) ||
         (straddles(arc, piece->normal) && straddles(piece, arc->normal));
}

// ---- The capsule

// Vectors of any length.
typedef struct {
  Vector3 at[MOST_CORNERS];
  Index count;
} Corners;

typedef struct {
  Vector3 up, east, north;
} TangentPlane;

// At a pole any east will do. Neither pole is on the axis of y.
static TangentPlane tangent_plane(const SphereDisc *disc, Vector3 up) {
  Vector3 east = vector3_cross(disc->north, up);
  east = vector3_unit(vector3_dot(east, east) > 1e-12 ? east : vector3_cross((Vector3){0, 1, 0}, up));
  return (TangentPlane){up, east, vector3_cross(up, east)};
}

static Vector3 off_centre(const TangentPlane *plane, double scale, Vector offset) {
  return vector3_sum(1, plane->up, scale, vector3_sum(offset.x, plane->east, offset.y, plane->north));
}

static void add_disc(Corners *corners, const SphereDisc *disc, const TangentPlane *plane) {
  for (Index i = 0; i < DISC_SIDES; i++)
    corners->at[corners->count++] = off_centre(plane, disc->tangent, unit_disc_corner(i));
}

// Leaves those of the hull, in order.
static void keep_hull(Corners *corners, const TangentPlane *plane) {
  Point points[MOST_CORNERS];
  Convex hull;
  for (Index i = 0; i < corners->count; i++) {
    double scale = TANGENT_STEPS / vector3_dot(corners->at[i], plane->up);
    points[i] = (Point){(int64_t)(scale * vector3_dot(corners->at[i], plane->east)),
                        (int64_t)(scale * vector3_dot(corners->at[i], plane->north))};
  }
  convex_hull(points, corners->count, &hull);
  for (corners->count = 0; corners->count < hull.count; corners->count++)
    corners->at[corners->count] =
        off_centre(plane, 1 / TANGENT_STEPS, vector_of(hull.corners[corners->count]));
}

// Cuts off the run of corners that is behind the plane, which adds at most one. The run is taken about the
// farthest, since rounding may put others a hair behind.
static void cut_behind(Corners *corners, Vector3 normal) {
  const Corners all = *corners;
  double heights[MOST_CORNERS];
  Index lowest = 0, behind = 1;
  for (Index i = 0; i < all.count; i++) {
    heights[i] = vector3_dot(all.at[i], normal);
    lowest = heights[i] < heights[lowest] ? i : lowest;
  }
  if (all.count == 0 || heights[lowest] >= 0)
    return;
  Index first = lowest, last = lowest;
  for (; behind < all.count && heights[(first + all.count - 1) % all.count] < 0; behind++)
    first = (first + all.count - 1) % all.count;
  for (; behind < all.count && heights[(last + 1) % all.count] < 0; behind++)
    last = (last + 1) % all.count;
  corners->count = 0;
  if (behind == all.count)
    return;
  for (Index i = (last + 1) % all.count; i != first; i = (i + 1) % all.count)
    corners->at[corners->count++] = all.at[i];
  Index crossed[2][2] = {{(first + all.count - 1) % all.count, first}, {(last + 1) % all.count, last}};
  for (int end = 0; end < 2; end++) {
    Index kept = crossed[end][0], lost = crossed[end][1];
    double share = heights[kept] / (heights[kept] - heights[lost]);
    corners->at[corners->count++] = vector3_sum(1 - share, all.at[kept], share, all.at[lost]);
  }
}

// It points into the square.
static Vector3 seam_normal(int chart, int side) {
  static const Point3 INWARD[SQUARE_SIDES] = {{0, 1, 1}, {-1, 0, 1}, {0, -1, 1}, {1, 0, 1}};
  return vector3_unit(vector3_of(out_of_chart(chart, INWARD[side])));
}

void sphere_capsule(const SphereDisc *disc, const SweptArc *piece, int chart, Convex *capsule) {
  Vector3 seams[SQUARE_SIDES];
  Index seam_count = 0;
  capsule->count = 0;
  for (int side = 0; side < SQUARE_SIDES; side++) {
    Vector3 normal = seam_normal(chart, side);
    double from = vector3_dot(piece->from, normal), to = vector3_dot(piece->to, normal);
    if (from < -disc->outer.sine && to < -disc->outer.sine)
      return;
    if (from < disc->outer.sine || to < disc->outer.sine)
      seams[seam_count++] = normal;
  }
  TangentPlane at_from = tangent_plane(disc, piece->from), at_to = tangent_plane(disc, piece->to);
  Corners corners;
  corners.count = 0;
  add_disc(&corners, disc, &at_from);
  add_disc(&corners, disc, &at_to);
  if (seam_count > 0)
    keep_hull(&corners, &at_from);
  for (Index i = 0; i < seam_count; i++)
    cut_behind(&corners, seams[i]);
  Point points[MOST_CORNERS];
  for (Index i = 0; i < corners.count; i++)
    points[i] = chart_point(disc->surface, chart, corners.at[i]);
  if (corners.count > 0)
    convex_hull(points, corners.count, capsule);
}

static bool vectors_equal(Vector3 a, Vector3 b) { return a.x == b.x && a.y == b.y && a.z == b.z; }

Status capsule_cache_get(const Host *host, CapsuleCache *cache, Index number, const SphereDisc *disc,
                         const SweptArc *piece, int chart, const Convex **capsule) {
  TRY(ARRAY_RESERVE(host, cache, KEPT_CAPSULES - cache->count));
  while (cache->count < KEPT_CAPSULES)
    cache->at[cache->count++].disc = NULL;
  KeptCapsule *kept = &cache->at[number % KEPT_CAPSULES];
  if (kept->disc != disc || kept->chart != chart || !vectors_equal(kept->from, piece->from) ||
      !vectors_equal(kept->to, piece->to)) {
    *kept = (KeptCapsule){.disc = disc, .from = piece->from, .to = piece->to, .chart = chart};
    sphere_capsule(disc, piece, chart, &kept->capsule);
  }
  *capsule = &kept->capsule;
  return STATUS_OK;
}

bool sphere_capsules_next(SphereCapsules *capsules, Convex *capsule) {
  Surface surface = capsules->disc->surface;
  for (Index count = wall_piece_count(surface, capsules->wall); capsules->next < CHARTS * count;) {
    capsules->piece = capsules->next / CHARTS;
    SweptArc piece = wall_piece(surface, capsules->wall, capsules->piece, count);
    do
      sphere_capsule(capsules->disc, &piece, (int)(capsules->next++ % CHARTS), capsule);
    while (capsule->count == 0 && capsules->next % CHARTS != 0);
    if (capsule->count > 0)
      return true;
  }
  return false;
}
