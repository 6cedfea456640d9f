// The sphere's walls, and where a point is among them.
#include "test/core/oracle/sphere.h"

#define LONGEST_EDGE (PI * 2 / 3)

static const Triple NORTH_POLE = {0, 0, 1}, SOUTH_POLE = {0, 0, -1};

// The way leads by a point that no wall is in line with.
static bool ring_parts(const SphereOracle *oracle, const ArcRing *ring, Triple a, Triple b) {
  Triple between = normalised((Triple){0.7183, 0.5772, 0.1416});
  GreatArc out = great_arc(a, between), back = great_arc(between, b);
  bool parts = false;
  for (Index i = ring->first; i < ring->first + ring->count; i++)
    parts ^=
        great_arcs_cross(&out, &oracle->walls.at[i].arc) != great_arcs_cross(&back, &oracle->walls.at[i].arc);
  return parts;
}

// A ring that parts the poles, or comes near one, must keep to one hemisphere. The other pole is outside.
static void choose_outside(SphereOracle *oracle, ArcRing *ring) {
  bool needs_choice = ring_parts(oracle, ring, NORTH_POLE, SOUTH_POLE), has_north = false, has_south = false;
  for (Index i = ring->first; i < ring->first + ring->count; i++) {
    const GreatArc *arc = &oracle->walls.at[i].arc;
    needs_choice |=
        is_near_arc(NORTH_POLE, arc, oracle->slack) || is_near_arc(SOUTH_POLE, arc, oracle->slack);
    has_north |= arc->from.z > -oracle->slack;
    has_south |= arc->from.z < oracle->slack;
  }
  ring->outside = has_north ? SOUTH_POLE : NORTH_POLE;
  oracle->is_defined &= !(needs_choice && has_north && has_south);
}

// If only in part, as over a pole.
static bool runs_along_180(const SphereOracle *oracle, const GreatArc *arc) {
  return fmax(fabs(arc->from.y), fabs(arc->to.y)) <= oracle->slack &&
         fmin(arc->from.x, arc->to.x) <= oracle->slack;
}

static void add_run(SphereOracle *oracle, int64_t id, const Point *points, Run run) {
  bool is_ring = run.kind != RUN_LINE;
  ArcRing ring = {.first = oracle->walls.count, .id = id, .is_shell = run.kind == RUN_SHELL};
  for (Index i = 0; i + !is_ring < run.count; i++) {
    GreatArc arc = great_arc(triple_at(points[i]), triple_at(points[(i + 1) % run.count]));
    oracle->is_defined &= arc.length <= LONGEST_EDGE;
    if (arc.length > 1e-14)
      PUSH(&oracle->walls, (ArcWall){arc, id, is_ring && runs_along_180(oracle, &arc)});
  }
  ring.count = oracle->walls.count - ring.first;
  if (is_ring) {
    choose_outside(oracle, &ring);
    PUSH(&oracle->rings, ring);
  }
}

void sphere_oracle_build(SphereOracle *oracle, const ModelRowArray *rows, const SceneOptions *options) {
  *oracle = (SphereOracle){.mode = options->free_mode,
                           .slack = SPHERE_SLACK_STEPS / (double)options->surface.half_side,
                           .is_defined = true};
  for (const ModelRow *row = rows->at; row != rows->at + rows->count; row++)
    for (Index r = 0; r < row->shape.runs.count; r++)
      add_run(oracle, row->id, row->shape.points.at + row->shape.runs.at[r].first, row->shape.runs.at[r]);
}

void sphere_oracle_free(SphereOracle *oracle) {
  RELEASE(&oracle->walls);
  RELEASE(&oracle->rings);
  RELEASE(&oracle->nodes);
  RELEASE(&oracle->links);
}

Index sphere_walls_near(const SphereOracle *oracle, Triple point, double distance, const int64_t *id) {
  Index count = 0;
  for (Index i = 0; i < oracle->walls.count; i++)
    count += (!id || oracle->walls.at[i].id == *id) && is_near_arc(point, &oracle->walls.at[i].arc, distance);
  return count;
}

bool sphere_is_plainly_on_wall(const SphereOracle *oracle, Triple point, double distance) {
  Index near = sphere_walls_near(oracle, point, distance, NULL);
  for (Index i = 0; i < oracle->walls.count; i++) {
    const GreatArc *arc = &oracle->walls.at[i].arc;
    if (!is_near_arc(point, arc, distance))
      continue;
    double to_start = chord_of(point, arc->from), to_end = chord_of(point, arc->to);
    bool ends_here = fmin(to_start, to_end) < SAME_PLACE && fmax(to_start, to_end) > distance;
    if (!ends_here &&
        !(near == 1 && fmin(to_start, to_end) > distance && is_near_arc(point, arc, SAME_PLACE)))
      return false;
  }
  return near > 0;
}

bool sphere_is_covered(const SphereOracle *oracle, Triple point, const int64_t *id) {
  bool is_inside = false; // the polygon last begun
  for (Index i = 0; i < oracle->rings.count && !(is_inside && oracle->rings.at[i].is_shell); i++) {
    const ArcRing *ring = &oracle->rings.at[i];
    is_inside ^= (!id || ring->id == *id) && ring_parts(oracle, ring, point, ring->outside);
  }
  return is_inside;
}

bool sphere_is_free(const SphereOracle *oracle, Triple point) {
  return oracle->mode == FREE_ALL || sphere_is_covered(oracle, point, NULL) == (oracle->mode == FREE_INSIDE);
}
