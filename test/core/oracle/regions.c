// Walls become vertices and faces, and each face learns which polygons cover it.
#include "test/core/oracle/oracle.h"

#include <stdlib.h>

static int by_start_and_angle(const void *left, const void *right) {
  const Side *a = left, *b = right;
  int order = order_of(a->from, b->from);
  return order ? order : angle_order(minus(a->to, a->from), minus(b->to, b->from));
}

static void make_sides(Oracle *oracle) {
  for (Index w = 0; w < oracle->walls.count; w++) {
    const Wall *wall = &oracle->walls.at[w];
    PUSH(&oracle->sides, (Side){wall->from, wall->to, w, NONE, NONE, NONE});
    PUSH(&oracle->sides, (Side){wall->to, wall->from, w, NONE, NONE, NONE});
  }
  SORT(&oracle->sides, by_start_and_angle);
  for (Index s = 0; s < oracle->sides.count; s++) {
    Side *side = &oracle->sides.at[s];
    Wall *wall = &oracle->walls.at[side->wall];
    if (s == 0 || !same(side[-1].from, side->from))
      PUSH(&oracle->nodes, (Node){side->from, wall->id, s, 0});
    side->node = oracle->nodes.count - 1;
    Node *node = &oracle->nodes.at[side->node];
    node->id = lesser(node->id, wall->id);
    node->degree++;
    if (wall->side == NONE) {
      wall->side = s;
    } else {
      side->twin = wall->side;
      oracle->sides.at[wall->side].twin = s;
    }
  }
}

Index oracle_rotate(const Oracle *oracle, Index side, int way) {
  const Node *node = &oracle->nodes.at[oracle->sides.at[side].node];
  return node->first_side + (side - node->first_side + (way > 0 ? 1 : node->degree - 1)) % node->degree;
}

Index oracle_next_on_cycle(const Oracle *oracle, Index side) {
  return oracle_rotate(oracle, oracle->sides.at[side].twin, -1);
}

// Gives the sides of a cycle to a region, and measures the cycle.
static Region claim_cycle(Oracle *oracle, Index first, Index region) {
  Point start = oracle->sides.at[first].from;
  Region cycle = {.first_side = first, .low = start, .high = start};
  Index s = first;
  do {
    Side *side = &oracle->sides.at[s];
    side->region = region;
    cycle.twice_area += cross_of(minus(side->from, start), minus(side->to, start));
    cycle.low = (Point){lesser(cycle.low.x, side->to.x), lesser(cycle.low.y, side->to.y)};
    cycle.high = (Point){greater(cycle.high.x, side->to.x), greater(cycle.high.y, side->to.y)};
    s = oracle_next_on_cycle(oracle, s);
  } while (s != first);
  cycle.twice_outer_area = cycle.twice_area;
  return cycle;
}

static bool encloses(const Oracle *oracle, const Region *region, Point point) {
  if (boxes_apart(region->low, region->high, point, point, 0))
    return false;
  bool inside = false;
  Index s = region->first_side;
  do {
    inside ^= passes_left_of(point, oracle->sides.at[s].from, oracle->sides.at[s].to);
    s = oracle_next_on_cycle(oracle, s);
  } while (s != region->first_side);
  return inside;
}

Index oracle_region_at(const Oracle *oracle, Point point) {
  const Region *regions = oracle->regions.at;
  Index best = 0;
  for (Index r = 1; r < oracle->regions.count; r++)
    if (encloses(oracle, &regions[r], point) &&
        (best == 0 || regions[r].twice_outer_area < regions[best].twice_outer_area))
      best = r;
  return best;
}

// A cycle with area on its left bounds a region. Any other goes round an island, and is met first at its
// least vertex, left of which lies the region that holds the island.
static void make_regions(Oracle *oracle) {
  IndexArray islands = {0};
  PUSH(&oracle->regions, (Region){.first_side = NONE});
  for (Index s = 0; s < oracle->sides.count; s++) {
    if (oracle->sides.at[s].region != NONE)
      continue;
    Region cycle = claim_cycle(oracle, s, oracle->regions.count);
    if (cycle.twice_area > 0)
      PUSH(&oracle->regions, cycle);
    else
      PUSH(&islands, s);
  }
  for (Index i = 0; i < islands.count; i++) {
    Index holder = oracle_region_at(oracle, oracle->sides.at[islands.at[i]].from);
    oracle->regions.at[holder].twice_area += claim_cycle(oracle, islands.at[i], holder).twice_area;
    oracle->regions.at[holder].islands++;
  }
  RELEASE(&islands);
}

static void toggle(IndexArray *set, Index member) {
  for (Index i = 0; i < set->count; i++)
    if (set->at[i] == member) {
      set->at[i] = set->at[--set->count];
      return;
    }
  PUSH(set, member);
}

// The even-odd rule: each strand of a polygon between two regions puts one inside it and one outside.
static void carry_cover_across(Oracle *oracle, const Side *side) {
  const IndexArray *known = &oracle->regions.at[side->region].polygons;
  IndexArray *beyond = &oracle->regions.at[oracle->sides.at[side->twin].region].polygons;
  const Wall *wall = &oracle->walls.at[side->wall];
  for (Index i = 0; i < known->count; i++)
    PUSH(beyond, known->at[i]);
  for (Index i = wall->first_strand; i < wall->first_strand + wall->strand_count; i++)
    if (oracle->strands.at[i].polygon != NONE)
      toggle(beyond, oracle->strands.at[i].polygon);
}

static void find_cover(Oracle *oracle, FreeMode mode) {
  ARRAY(bool) known = {0};
  for (Index r = 0; r < oracle->regions.count; r++)
    PUSH(&known, r == 0);
  for (bool progress = known.count > 0; progress;) {
    progress = false;
    for (Index s = 0; s < oracle->sides.count; s++) {
      const Side *side = &oracle->sides.at[s];
      Index beyond = oracle->sides.at[side->twin].region;
      if (known.at[side->region] && !known.at[beyond]) {
        carry_cover_across(oracle, side);
        known.at[beyond] = progress = true;
      }
    }
  }
  for (Index r = 0; r < oracle->regions.count; r++) {
    Region *region = &oracle->regions.at[r];
    region->free = mode == FREE_ALL || (region->polygons.count > 0) == (mode == FREE_INSIDE);
  }
  RELEASE(&known);
}

void oracle_build(Oracle *oracle, const ModelRowArray *rows, FreeMode mode) {
  *oracle = (Oracle){0};
  StrandArray segments = oracle_segments(oracle, rows);
  oracle_build_from(oracle, &segments, mode);
}

void oracle_build_from(Oracle *oracle, StrandArray *segments, FreeMode mode) {
  oracle_snap_round(oracle, segments);
  make_sides(oracle);
  make_regions(oracle);
  find_cover(oracle, mode);
  for (Index n = 0; n < oracle->nodes.count; n++)
    PUSH(&oracle->outlooks, (Outlook){0});
}

void oracle_free(Oracle *oracle) {
  if (oracle->of_rows)
    oracle_free(oracle->of_rows);
  host_release(&plain_host, oracle->of_rows);
  oracle->of_rows = NULL;
  for (Index r = 0; r < oracle->regions.count; r++)
    RELEASE(&oracle->regions.at[r].polygons);
  for (Index n = 0; n < oracle->outlooks.count; n++)
    RELEASE(&oracle->outlooks.at[n].moves);
  RELEASE(&oracle->polygons);
  RELEASE(&oracle->strands);
  RELEASE(&oracle->walls);
  RELEASE(&oracle->sides);
  RELEASE(&oracle->nodes);
  RELEASE(&oracle->regions);
  RELEASE(&oracle->outlooks);
}

static int point_against_node(const void *point, const void *node) {
  return order_of(*(const Point *)point, ((const Node *)node)->point);
}

Index oracle_find_node(const Oracle *oracle, Point point) {
  if (oracle->nodes.count == 0)
    return NONE;
  const Node *node = bsearch(&point, oracle->nodes.at, oracle->nodes.count, sizeof *node, point_against_node);
  return node ? (Index)(node - oracle->nodes.at) : NONE;
}

Index oracle_find_wall(const Oracle *oracle, Point a, Point b) {
  Index node = oracle_find_node(oracle, a);
  for (Index i = 0; node != NONE && i < oracle->nodes.at[node].degree; i++) {
    const Side *side = &oracle->sides.at[oracle->nodes.at[node].first_side + i];
    if (same(side->to, b))
      return side->wall;
  }
  return NONE;
}

bool oracle_side_is_free(const Oracle *oracle, Index side) {
  return oracle->regions.at[oracle->sides.at[side].region].free;
}

bool oracle_wall_is_free(const Oracle *oracle, Index wall) {
  Index side = oracle->walls.at[wall].side;
  return oracle_side_is_free(oracle, side) || oracle_side_is_free(oracle, oracle->sides.at[side].twin);
}
