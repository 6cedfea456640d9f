// Under `dissolve` and roles: the edges of all rows are found, the rules pick the walls among them, and those
// are noded again.
#include "test/core/oracle/oracle.h"

#define SLIVER_SIDES 12
#define SLIVER_LAYERS 4
#define SLIVER_SQUARE 8 // of its width, and of the length of an edge that is short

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

static bool is_long(const Side *side) {
  return dot_of(minus(side->to, side->from), minus(side->to, side->from)) > SLIVER_SQUARE;
}

static void include(IndexArray *set, Index member) {
  for (Index i = 0; i < set->count; i++)
    if (set->at[i] == member)
      return;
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
  for (Index r = 0; r < rules.oracle->regions.count; r++)
    PUSH(&rules.is_sliver, is_sliver(rules.oracle, r));
  for (Index r = 0; r < rules.oracle->regions.count; r++)
    PUSH(&terrains, terrain_of(&rules, r));
  for (Index w = 0; w < rules.oracle->walls.count; w++)
    keep_if_wall(&rules, terrains.at, &rules.oracle->walls.at[w], &kept);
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
