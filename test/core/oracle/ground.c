// Under `dissolve` and roles: the edges of all rows are found, the rules pick the walls among them, and those
// are noded again.
#include "test/core/oracle/oracle.h"

#define SLIVER_SIDES 12
#define SLIVER_LAYERS 4
#define SLIVER_SQUARE 8 // of its width, and of the length of an edge that is short
#define PINCH_NODES 16
#define PINCH_SIDES 64
#define PINCH_END_SQUARE 100

typedef struct {
  bool free, opened, under_polygon, under_strip; // the last two are of open rows
} Terrain;

typedef struct {
  const Oracle *oracle;
  const SceneOptions *options;
  ARRAY(bool) is_sliver; // by region
} Rules;

static bool is_under(const Oracle *oracle, Index region, Role role, bool strip) {
  const IndexArray *polygons = &oracle->regions.at[region].polygons;
  for (Index i = 0; i < polygons->count; i++)
    if (oracle->polygons.at[polygons->at[i]].role == role &&
        oracle->polygons.at[polygons->at[i]].is_strip == strip)
      return true;
  return false;
}

static Terrain by_cover(const Rules *rules, Index region) {
  const Oracle *oracle = rules->oracle;
  FreeMode mode = rules->options->free_mode;
  bool was_free = mode == FREE_ALL || is_under(oracle, region, ROLE_WALL, false) == (mode == FREE_INSIDE);
  bool polygon = is_under(oracle, region, ROLE_OPEN, false),
       strip = is_under(oracle, region, ROLE_OPEN, true);
  bool free = (was_free || polygon || strip) && !is_under(oracle, region, ROLE_CLOSED, false);
  return (Terrain){free, free && !was_free, free && polygon, free && strip};
}

// Gives how many sides the region has, or 0 if it has islands or too many.
static Index sides_of(const Oracle *oracle, Index region, const Side *sides[SLIVER_SIDES]) {
  Index first = oracle->regions.at[region].first_side, side = first, count = 0;
  do {
    if (region == 0 || oracle->regions.at[region].islands > 0 || count == SLIVER_SIDES)
      return 0;
    sides[count++] = &oracle->sides.at[side];
  } while ((side = oracle_next_on_cycle(oracle, side)) != first);
  return count;
}

static bool is_thin_along(const Side *const *sides, Index count, Point along) {
  for (Index a = 0; a < count; a++)
    for (Index b = 0; b < a; b++) {
      Int128 offset = cross_of(along, minus(sides[a]->from, sides[b]->from));
      offset *= sign_of(offset);
      if (gap_order((Gap){offset, offset, dot_of(along, along)}, (Gap){SLIVER_SQUARE, 1, 1}) > 0)
        return false;
    }
  return true;
}

static bool is_sliver(const Oracle *oracle, Index region) {
  const Side *sides[SLIVER_SIDES];
  for (Index i = 0, count = sides_of(oracle, region, sides); i < count; i++)
    if (is_thin_along(sides, count, minus(sides[i]->to, sides[i]->from)))
      return true;
  return false;
}

static Int128 square_of(const Side *side) {
  return dot_of(minus(side->to, side->from), minus(side->to, side->from));
}

static bool is_member(const IndexArray *set, Index member) {
  for (Index i = 0; i < set->count; i++)
    if (set->at[i] == member)
      return true;
  return false;
}

static bool is_long(const Side *side) { return square_of(side) > SLIVER_SQUARE; }

static void include(IndexArray *set, Index member) {
  if (!is_member(set, member))
    PUSH(set, member);
}

typedef struct {
  IndexArray slivers, neighbours, polygons;
} Cluster;

static void spread_from(const Rules *rules, Index sliver, Cluster *cluster) {
  const Oracle *oracle = rules->oracle;
  const Side *sides[SLIVER_SIDES];
  Index count = sides_of(oracle, sliver, sides);
  bool has_long = false;
  for (Index k = 0; k < count; k++)
    has_long |= is_long(sides[k]);
  for (Index k = 0; k < count; k++) {
    const Side *side = sides[k];
    if (is_long(side) != has_long)
      continue;
    Index beyond = oracle->sides.at[side->twin].region;
    const Wall *wall = &oracle->walls.at[side->wall];
    include(rules->is_sliver.at[beyond] ? &cluster->slivers : &cluster->neighbours, beyond);
    for (Index i = wall->first_strand; i < wall->first_strand + wall->strand_count; i++)
      if (oracle->strands.at[i].polygon != NONE)
        include(&cluster->polygons, oracle->strands.at[i].polygon);
  }
}

static Terrain as_neighbours(const Rules *rules, Index region, const Cluster *cluster) {
  Terrain own = by_cover(rules, region);
  Index count = cluster->neighbours.count, free = 0, opened = 0, under_polygon = 0, under_any = 0;
  for (Index i = 0; i < count; i++) {
    Terrain other = by_cover(rules, cluster->neighbours.at[i]);
    free += other.free;
    opened += other.opened;
    under_polygon += other.under_polygon;
    under_any += other.under_polygon || other.under_strip;
  }
  bool is_gap = rules->options->dissolve && rules->oracle->regions.at[region].polygons.count == 0 &&
                cluster->polygons.count > 1;
  if (count > 0 && free == 0 && is_gap)
    return (Terrain){0};
  if (count > 0 && free == count && (own.free || is_gap || opened > 0 || under_any == count))
    return (Terrain){true, opened > 0, own.under_polygon || under_polygon == count, own.under_strip};
  return own;
}

static Terrain terrain_of(const Rules *rules, Index region) {
  if (is_under(rules->oracle, region, ROLE_CLOSED, false) || !rules->is_sliver.at[region])
    return by_cover(rules, region);
  Cluster cluster = {0};
  PUSH(&cluster.slivers, region);
  for (int layer = 0; layer < SLIVER_LAYERS && cluster.neighbours.count < 2; layer++)
    for (Index i = cluster.slivers.count; i-- > 0;)
      spread_from(rules, cluster.slivers.at[i], &cluster);
  Terrain terrain = as_neighbours(rules, region, &cluster);
  RELEASE(&cluster.slivers);
  RELEASE(&cluster.neighbours);
  RELEASE(&cluster.polygons);
  return terrain;
}

static bool strip_opens(const ModelPolygon *strip, const Wall *wall) {
  Point a = strip->from, b = strip->to, p = wall->from, q = wall->to;
  Int128 along = dot_of(minus(b, a), minus(q, p)), across = cross_of(minus(b, a), minus(q, p));
  along *= sign_of(along);
  across *= sign_of(across);
  bool is_within = along > STRIP_STEPS * across ||
                   (within_steps(p, a, b, STRIP_STEPS - 2) && within_steps(q, a, b, STRIP_STEPS - 2));
  if ((strip->starts_line && within_steps(a, p, q, CLOSE_STEPS + 1)) ||
      (strip->ends_line && within_steps(b, p, q, CLOSE_STEPS + 1)))
    return is_within && along > across;
  return is_within || (turn_of(a, b, p) * turn_of(a, b, q) < 0 && turn_of(p, q, a) * turn_of(p, q, b) < 0) ||
         within_steps(p, a, b, 1) || within_steps(q, a, b, 1) || within_steps(a, p, q, 1) ||
         within_steps(b, p, q, 1);
}

static bool gives_way(const Oracle *oracle, const Wall *wall, const Index regions[2], Terrain left,
                      Terrain right) {
  if (left.opened || right.opened || (left.under_polygon && right.under_polygon))
    return true;
  if (!(left.under_polygon || left.under_strip) || !(right.under_polygon || right.under_strip))
    return false;
  for (int hand = 0; hand < 2; hand++)
    for (Index i = 0; i < oracle->regions.at[regions[hand]].polygons.count; i++) {
      const ModelPolygon *polygon = &oracle->polygons.at[oracle->regions.at[regions[hand]].polygons.at[i]];
      if (polygon->is_strip && strip_opens(polygon, wall))
        return true;
    }
  return false;
}

static void keep_if_wall(const Rules *rules, const Terrain *terrains, const Wall *wall, StrandArray *kept) {
  const Oracle *oracle = rules->oracle;
  const Side *side = &oracle->sides.at[wall->side];
  Index regions[] = {side->region, oracle->sides.at[side->twin].region};
  Terrain left = terrains[regions[0]], right = terrains[regions[1]];
  bool parts = left.free != right.free, blocks = false;
  bool is_opened = left.free && right.free && gives_way(oracle, wall, regions, left, right);
  int64_t id = INT64_MAX;
  for (Index i = wall->first_strand; i < wall->first_strand + wall->strand_count; i++) {
    const Strand *strand = &oracle->strands.at[i];
    bool is_dissolved = rules->options->dissolve && strand->polygon != NONE;
    if (!strand->is_weld && strand->role != ROLE_OPEN &&
        (parts || (left.free && strand->role == ROLE_CLOSED) || (!is_dissolved && !is_opened))) {
      blocks = true;
      id = lesser(id, strand->id);
    }
  }
  if (parts || blocks)
    PUSH(kept, (Strand){wall->from, wall->to, blocks ? id : wall->id, .polygon = parts ? 0 : NONE});
}

// ---- Pinches

static Index far_node(const Oracle *oracle, const Side *side) { return oracle->sides.at[side->twin].node; }

static bool has_closed_strand(const Oracle *oracle, const Wall *wall) {
  for (Index i = wall->first_strand; i < wall->first_strand + wall->strand_count; i++)
    if (!oracle->strands.at[i].is_weld && oracle->strands.at[i].role == ROLE_CLOSED)
      return true;
  return false;
}

static int64_t rounded_part(int64_t whole, int64_t parts) {
  int64_t twice = 2 * whole + parts;
  return twice / (2 * parts) - (twice % (2 * parts) < 0);
}

static Point along_shore(const Side *shore, const Side *other) {
  Point way = minus(shore->to, shore->from), point;
  int64_t extent = greater(greater(way.x, -way.x), greater(way.y, -way.y)), steps = STRIP_STEPS, parts;
  do {
    parts = greater(3, extent / steps);
    point = plus(shore->from, (Point){rounded_part(way.x, parts), rounded_part(way.y, parts)});
    steps *= 2;
  } while (parts > 3 && within_steps(point, other->from, other->to, 2 * CLOSE_STEPS));
  return point;
}

static bool joins_pinch(const Oracle *oracle, const Side *side) {
  const Wall *wall = &oracle->walls.at[side->wall];
  bool is_of_strip = false;
  for (Index i = wall->first_strand; i < wall->first_strand + wall->strand_count; i++)
    is_of_strip |=
        oracle->strands.at[i].polygon != NONE && oracle->polygons.at[oracle->strands.at[i].polygon].is_strip;
  return !is_long(side) || (is_of_strip && square_of(side) <= PINCH_END_SQUARE);
}

// The strip's sides and the shores are paired by the corner of land between them.
typedef struct {
  IndexArray nodes, leaving;
  const Side *sides[2], *shores[2];
  Point cuts[2][3]; // the side's corner, that again or a point ahead, and a point of the shore
} ModelPinch;

static bool has_four_walls(const Oracle *oracle, const Terrain *terrains, ModelPinch *pinch) {
  Index walls = 0;
  for (Index i = 0; i < pinch->leaving.count; i++) {
    const Side *side = &oracle->sides.at[pinch->leaving.at[i]];
    Terrain left = terrains[side->region], right = terrains[oracle->sides.at[side->twin].region];
    if (has_closed_strand(oracle, &oracle->walls.at[side->wall]))
      return false;
    if (left.free == right.free || is_member(&pinch->nodes, far_node(oracle, side)))
      continue;
    walls++;
    *(left.under_strip || right.under_strip ? &pinch->sides[right.free] : &pinch->shores[left.free]) = side;
  }
  return walls == 4 && pinch->sides[0] && pinch->sides[1] && pinch->shores[0] && pinch->shores[1];
}

static bool find_pinch(const Oracle *oracle, const Terrain *terrains, Index node, ModelPinch *pinch) {
  PUSH(&pinch->nodes, node);
  for (Index n = 0; n < pinch->nodes.count && pinch->nodes.count <= PINCH_NODES; n++)
    for (Index i = 0; i < oracle->nodes.at[pinch->nodes.at[n]].degree; i++) {
      Index side = oracle->nodes.at[pinch->nodes.at[n]].first_side + i;
      PUSH(&pinch->leaving, side);
      if (joins_pinch(oracle, &oracle->sides.at[side]))
        include(&pinch->nodes, far_node(oracle, &oracle->sides.at[side]));
    }
  if (pinch->nodes.count > PINCH_NODES || pinch->leaving.count > PINCH_SIDES ||
      !has_four_walls(oracle, terrains, pinch))
    return false;
  Point across = minus(pinch->sides[0]->from, pinch->sides[1]->from);
  Point ahead = plus(pinch->sides[1]->from, (Point){(across.x + across.y) / 2, (across.y - across.x) / 2});
  bool is_shut = false;
  for (int i = 0; i < 2; i++) {
    const Side *shore = pinch->shores[i], *other = pinch->shores[!i];
    Point corner = pinch->sides[i]->from, rejoin = along_shore(shore, other);
    bool bulges =
        !same(corner, rejoin) && within_steps(pinch->sides[!i]->from, corner, rejoin, 2 * CLOSE_STEPS);
    Point course[] = {corner, bulges ? ahead : corner, rejoin, shore->to};
    is_shut |= within_steps(shore->from, other->from, other->to, 2 * CLOSE_STEPS);
    for (int k = 0; k < 3; k++) {
      pinch->cuts[i][k] = course[k];
      if ((k > 0 || bulges) &&
          (same(course[k], course[k + 1]) || oracle_find_wall(oracle, course[k], course[k + 1]) != NONE))
        return false;
    }
  }
  for (int k = 0; k < 9; k++)
    is_shut &= !same(pinch->cuts[0][k % 3], pinch->cuts[1][k / 3]);
  return is_shut && dot_of(across, across) > (Int128)4 * CLOSE_STEPS * CLOSE_STEPS;
}

static void keep_between(StrandArray *kept, Strand strand, Point a, Point b) {
  strand.from = order_of(a, b) < 0 ? a : b;
  strand.to = order_of(a, b) < 0 ? b : a;
  if (!same(a, b))
    PUSH(kept, strand);
}

// Replaces the strand last kept, which parts the ground.
static void open_pinches(const Oracle *oracle, const Terrain *terrains, const Wall *wall, StrandArray *kept) {
  Strand strand = kept->at[--kept->count];
  Point starts[] = {wall->from, wall->to};
  bool is_within = false;
  for (int end = 0; end < 2; end++) {
    const Side *side = &oracle->sides.at[end ? oracle->sides.at[wall->side].twin : wall->side];
    ModelPinch pinch = {0};
    bool found = find_pinch(oracle, terrains, side->node, &pinch);
    is_within |= found && is_member(&pinch.nodes, far_node(oracle, side));
    for (int i = 0; i < 2 && found; i++)
      if (side == pinch.shores[i]) {
        starts[end] = pinch.cuts[i][2];
        keep_between(kept, strand, pinch.cuts[i][0], pinch.cuts[i][1]);
        keep_between(kept, strand, pinch.cuts[i][1], starts[end]);
      }
    RELEASE(&pinch.nodes);
    RELEASE(&pinch.leaving);
  }
  if (!is_within)
    keep_between(kept, strand, starts[0], starts[1]);
}

void oracle_build_ground(Oracle *oracle, const ModelRowArray *rows, const SceneOptions *options) {
  if (!options->dissolve && !options->has_roles) {
    oracle_build(oracle, rows, options->free_mode);
    return;
  }
  *oracle = (Oracle){.of_rows = host_allocate(&plain_host, 1, sizeof(Oracle))};
  must(oracle->of_rows ? STATUS_OK : STATUS_NO_MEMORY);
  oracle_build(oracle->of_rows, rows, options->free_mode);
  Rules rules = {.oracle = oracle->of_rows, .options = options};
  ARRAY(Terrain) terrains = {0};
  StrandArray kept = {0};
  Index regions = rules.oracle->regions.count;
  PUSH(&rules.is_sliver, false); // the unbounded region
  for (Index r = 1; r < regions; r++)
    PUSH(&rules.is_sliver, is_sliver(rules.oracle, r));
  PUSH(&terrains, by_cover(&rules, 0));
  for (Index r = 1; r < regions; r++)
    PUSH(&terrains, terrain_of(&rules, r));
  for (Index w = 0; w < rules.oracle->walls.count; w++) {
    Index before = kept.count;
    keep_if_wall(&rules, terrains.at, &rules.oracle->walls.at[w], &kept);
    if (kept.count > before && kept.at[before].polygon != NONE)
      open_pinches(rules.oracle, terrains.at, &rules.oracle->walls.at[w], &kept);
  }
  PUSH(&oracle->polygons, (ModelPolygon){.id = INT64_MAX});
  oracle_build_from(oracle, &kept, options->free_mode == FREE_INSIDE ? FREE_INSIDE : FREE_OUTSIDE);
  RELEASE(&terrains);
  RELEASE(&rules.is_sliver);
}

bool oracle_blocking_row(const Oracle *oracle, const Position *position, int64_t *id) {
  Index sides = oracle_side_count(oracle, position);
  bool found = false;
  *id = INT64_MAX;
  for (int pass = 0; pass < 2 && !found; pass++)
    for (Index i = 0; i < (sides ? sides : 1); i++) {
      Index region = sides ? oracle->sides.at[oracle_side_of(oracle, position, i)].region : position->index;
      const IndexArray *polygons = &oracle->regions.at[region].polygons;
      for (Index k = 0; k < polygons->count; k++)
        if (oracle->polygons.at[polygons->at[k]].role == (pass == 0 ? ROLE_CLOSED : ROLE_WALL)) {
          found = true;
          *id = lesser(*id, oracle->polygons.at[polygons->at[k]].id);
        }
    }
  return found;
}
