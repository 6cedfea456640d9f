// Judges location and snapping.
#include "test/core/judge/trial.h"

// How far rounding can move a point.
#define HALF_DIAGONAL 0.7072

static int64_t expected_face(const Trial *trial, const Position *position) {
  const Oracle *oracle = &trial->oracle;
  if (position->kind == PLACE_FACE)
    return trial->face_numbers.at[position->index];
  int64_t lowest = INT64_MAX;
  for (Index i = 0; i < oracle_side_count(oracle, position); i++) {
    Index side = oracle_side_of(oracle, position, i);
    if (oracle_side_is_free(oracle, side) == oracle_is_free(oracle, position))
      lowest = lesser(lowest, trial->face_numbers.at[oracle->sides.at[side].region]);
  }
  return lowest;
}

static bool cover_fits(Trial *trial, const Position *position) {
  const IdArray *expected = &trial->expected_ids;
  oracle_cover(oracle_of_rows(trial), position, &trial->expected_ids);
  REQUIRE(trial->ids.count == expected->count, "covered by %u rows, not %u", trial->ids.count,
          expected->count);
  for (Index i = 0; i < expected->count; i++)
    REQUIRE(trial->ids.at[i] == expected->at[i], "covered by row %lld, not %lld", (long long)trial->ids.at[i],
            (long long)expected->at[i]);
  return true;
}

static bool cover_among_rows_fits(Trial *trial, Point point) {
  Readings readings = oracle_place(trial->oracle.of_rows, point);
  bool fits = false;
  for (Index i = 0; i < readings.count && !fits; i++) {
    (void)take_failure();
    fits = cover_fits(trial, &readings.at[i]);
  }
  return fits;
}

static bool location_fits(Trial *trial, Point point, const Position *position, const Location *location) {
  REQUIRE(location->kind == position->kind, "located as kind %d, not %d", location->kind, position->kind);
  REQUIRE(location->free == oracle_is_free(&trial->oracle, position), "located with free = %d",
          location->free);
  REQUIRE(location->face == expected_face(trial, position), "located in face %lld, not %lld",
          (long long)location->face, (long long)expected_face(trial, position));
  return trial->oracle.of_rows ? cover_among_rows_fits(trial, point) : cover_fits(trial, position);
}

static bool free_snap_fits(const Trial *trial, Point point, const Position *position, const Snap *snap) {
  double slack = position->moved ? MOVED_SLACK : 0;
  REQUIRE(snap->found && span_of(snap->point, point) <= slack && in_steps(trial, snap->distance) <= slack,
          "a free point snaps to " POINT, XY(snap->point));
  REQUIRE(snap->has_id == (position->kind != PLACE_FACE) &&
              (!snap->has_id || snap->id == oracle_wall_id(&trial->oracle, position)),
          "a free point snaps with the wrong id");
  return true;
}

// Whether the point may count as at a vertex, or on a wall with no free side.
static bool may_be_displaced(const Oracle *oracle, Point point) {
  Readings readings = oracle_place(oracle, point);
  bool displaced = false;
  for (Index i = 0; i < readings.count; i++)
    displaced |= readings.at[i].kind == PLACE_VERTEX || !oracle_is_free(oracle, &readings.at[i]);
  return displaced;
}

static bool has_id_of_its_place(const Oracle *oracle, const Snap *snap) {
  Readings readings = oracle_place(oracle, snap->point);
  bool fits = false;
  for (Index i = 0; i < readings.count; i++)
    fits |= readings.at[i].kind != PLACE_FACE && snap->id == oracle_wall_id(oracle, &readings.at[i]);
  return fits;
}

// Whether a snap could have come from this wall. Rounded, the wall's nearest point may count as somewhere
// else, and then another point of the wall stands in for it.
static bool snapped_to_wall(const Trial *trial, Point point, const Wall *wall, const Snap *snap) {
  const Oracle *oracle = &trial->oracle;
  Spot nearest = spot_nearest(point, wall->from, wall->to);
  bool is_exact = same(spot_round(&nearest), snap->point);
  return (is_exact || may_be_displaced(oracle, spot_round(&nearest))) &&
         within_steps(snap->point, wall->from, wall->to, MOVED_SLACK) && snap->has_id &&
         (snap->id == wall->id || has_id_of_its_place(oracle, snap)) &&
         lengths_agree(in_steps(trial, snap->distance), span_of(point, snap->point),
                       is_exact ? HALF_DIAGONAL : MOVED_SLACK);
}

static double distance_to_free_wall(const Oracle *oracle, Point point, Index w) {
  const Wall *wall = &oracle->walls.at[w];
  return oracle_wall_is_free(oracle, w) ? gap_length(gap_to_segment(point, wall->from, wall->to)) : INFINITY;
}

// `point` is what it is measured from.
static bool snap_fits(const Trial *trial, Point point, const Snap *snap) {
  const Oracle *oracle = &trial->oracle;
  double best = INFINITY;
  for (Index w = 0; w < oracle->walls.count; w++)
    best = fmin(best, distance_to_free_wall(oracle, point, w));
  REQUIRE(snap->found == isfinite(best), "snap found = %d", snap->found);
  bool fits = !snap->found;
  for (Index w = 0; w < oracle->walls.count && !fits; w++)
    fits = lengths_agree(distance_to_free_wall(oracle, point, w), best, 0) &&
           snapped_to_wall(trial, point, &oracle->walls.at[w], snap);
  REQUIRE(fits, "snaps to " POINT " of row %lld at %.17g, but free ground is at %.17g", XY(snap->point),
          (long long)snap->id, in_steps(trial, snap->distance), best);
  return true;
}

static bool point_fits(Trial *trial, Point point, const Position *position, const Location *location,
                       const Snap *snap) {
  if (!location_fits(trial, point, position, location))
    return false;
  if (oracle_is_free(&trial->oracle, position))
    return free_snap_fits(trial, point, position, snap);
  return snap_fits(trial, position->point, snap) || (position->moved && snap_fits(trial, point, snap));
}

bool judge_point(Trial *trial, Point point) {
  Location location;
  Snap snap = {0};
  REQUIRE_OK(scene_snap(trial->scene, point, &snap));
  REQUIRE_OK(scene_locate(trial->scene, point, &location, &trial->ids));
  Readings readings = oracle_place(&trial->oracle, point);
  bool fits = false;
  for (Index i = 0; i < readings.count && !fits; i++) {
    (void)take_failure();
    fits = point_fits(trial, point, &readings.at[i], &location, &snap);
  }
  if (!fits || !snap.found)
    return fits;
  REQUIRE_OK(scene_locate(trial->scene, snap.point, &location, &trial->ids));
  REQUIRE(location.free, "snaps to " POINT ", which is not free", XY(snap.point));
  return true;
}
