// A packed deltoid of n sides is these words: the x of each side's start as a float, then y; what lies beyond
// each side; its first side, where its other two chains start, and its face; then what each x and y lost in
// rounding. Most steps read only the first three fifths. A triangle repeats its first vertex, to fill a
// vector.
#include "core/ray/packed.h"

#include <string.h>

// A packed deltoid is named by its first word, shifted, and its number of sides.
#define COUNT_BITS 6
#define MOST_PACKED_SIDES ((1U << COUNT_BITS) - 1)
#define WORD_ALIGNMENT 2
#define MOST_WORDS (WORD_ALIGNMENT << (31 - COUNT_BITS))
// Beyond a side is a packed deltoid; or these flags and the side itself.
#define NOT_PACKED 0x80000000U
#define AT_WALL 0x40000000U
#define SIDE_MASK (AT_WALL - 1)
// A longer walk is over many bridges, and the caller may want to end it.
#define LONGEST_WALK 64
// Past this many steps the locator is quicker.
#define LONGEST_SEARCH 8

typedef struct {
  AliasedFloat *x, *y;
  Index *beyond;
  int32_t *lost; // x and y in turn
  Index count;
} PackedDeltoid;

enum { FIRST_SIDE, CHAIN_STARTS, FACE, NOTES }; // after `beyond`

static inline PackedDeltoid packed_at(const PackedDeltoids *packed, Index name) {
  Index *words = packed->words.at + (size_t)(name >> COUNT_BITS) * WORD_ALIGNMENT;
  size_t count = name & MOST_PACKED_SIDES;
  return (PackedDeltoid){(AliasedFloat *)words, (AliasedFloat *)words + count, words + 2 * count,
                         (int32_t *)words + 3 * count + NOTES, (Index)count};
}

// Asks for all that a step is sure to read.
static ALWAYS_INLINE void packed_prefetch(const PackedDeltoids *packed, Index name) {
  PackedDeltoid deltoid = packed_at(packed, name);
  prefetch(deltoid.x);
  prefetch(deltoid.beyond);
  prefetch(deltoid.lost);
}

// Exact, and from the centre.
static inline Point packed_point(PackedDeltoid deltoid, size_t i) {
  i = i == deltoid.count ? 0 : i;
  return (Point){(int64_t)deltoid.x[i] + deltoid.lost[2 * i],
                 (int64_t)deltoid.y[i] + deltoid.lost[2 * i + 1]};
}

static inline Wide packed_orient(PackedDeltoid deltoid, Index i, Point point) {
  return orient(packed_point(deltoid, i), packed_point(deltoid, i + 1), point);
}

static Index packed_side(const Triangulation *tri, PackedDeltoid deltoid, Index i) {
  Index side = deltoid.beyond[deltoid.count + FIRST_SIDE];
  while (i-- > 0)
    side = side_at(tri, side)->next;
  return side;
}

static inline Index packed_chain(PackedDeltoid deltoid, Index i) {
  uint32_t starts = deltoid.beyond[deltoid.count + CHAIN_STARTS];
  return (Index)(i >= starts >> COUNT_BITS) + (i >= (starts & MOST_PACKED_SIDES));
}

Place packed_place(const PackedDeltoids *packed, Index name, Point point) {
  PackedDeltoid deltoid = packed_at(packed, name);
  return place_in_face(point, deltoid.beyond[deltoid.count + FIRST_SIDE],
                       deltoid.beyond[deltoid.count + FACE]);
}

// ---- Packing

Status packed_begin(PackedDeltoids *packed, const Triangulation *tri, Point centre) {
  ASSERT(point_in_range(centre));
  TRY(ARRAY_RESERVE(tri->host, &packed->by_node, tri->nodes.count));
  packed->by_node.count = tri->nodes.count;
  packed->centre = centre;
  memset(packed->by_node.at, 0xFF, tri->nodes.count * sizeof(Index));
  return STATUS_OK;
}

void packed_free(const Host *host, PackedDeltoids *packed) {
  ARRAY_FREE(host, &packed->words);
  ARRAY_FREE(host, &packed->by_node);
}

static Status pack_deltoid(PackedDeltoids *packed, const Triangulation *tri, Index first, Index face,
                           Index *name) {
  Index count = 0, side = first, starts = 0;
  do {
    if (side_at(tri, side)->tag & SIDE_APEX)
      starts = starts << COUNT_BITS | count;
    side = side_at(tri, side)->next;
  } while (++count <= MOST_PACKED_SIDES && side != first);
  count += count < LANES;
  Index words = 5 * count + NOTES + (count + NOTES) % WORD_ALIGNMENT;
  if (count > MOST_PACKED_SIDES || packed->words.count + words > MOST_WORDS)
    return STATUS_OK;
  TRY(ARRAY_RESERVE(tri->host, &packed->words, words));
  *name = packed->words.count / WORD_ALIGNMENT << COUNT_BITS | count;
  packed->words.count += words;
  PackedDeltoid deltoid = packed_at(packed, *name);
  for (size_t i = 0; i < count; i++, side = side_at(tri, side)->next) {
    Point point = point_minus(side_from(tri, side), packed->centre); // under 2^54, so it loses under 2^30
    deltoid.x[i] = (float)point.x;
    deltoid.y[i] = (float)point.y;
    deltoid.lost[2 * i] = (int32_t)(point.x - (int64_t)deltoid.x[i]);
    deltoid.lost[2 * i + 1] = (int32_t)(point.y - (int64_t)deltoid.y[i]);
    deltoid.beyond[i] = side | NOT_PACKED | (side_at(tri, side)->tag & SIDE_WALL ? AT_WALL : 0);
  }
  deltoid.beyond[count + FIRST_SIDE] = first;
  deltoid.beyond[count + CHAIN_STARTS] = starts;
  deltoid.beyond[count + FACE] = face;
  return STATUS_OK;
}

Status packed_of(PackedDeltoids *packed, const Triangulation *tri, Index side, Index face, Index *name) {
  Index node = side_node(tri, side), *known = &packed->by_node.at[node];
  if (*known == NONE)
    TRY(pack_deltoid(packed, tri, node_at(tri, node)->chain[0], face, known));
  *name = *known;
  return STATUS_OK;
}

// Given what is beyond a side, packs that if it can be, and gives its name instead.
static inline Status pack_beyond(PackedDeltoids *packed, const Triangulation *tri, Index name, Index exit,
                                 Index *beyond) {
  if ((*beyond & (NOT_PACKED | AT_WALL)) != NOT_PACKED)
    return STATUS_OK;
  PackedDeltoid deltoid = packed_at(packed, name);
  Index next;
  TRY(packed_of(packed, tri, side_at(tri, *beyond & SIDE_MASK)->twin, deltoid.beyond[deltoid.count + FACE],
                &next));
  if (next != NONE)
    *beyond = packed_at(packed, name).beyond[exit] = next;
  return STATUS_OK;
}

// ---- Where a line crosses a packed deltoid

typedef struct {
  Line exact;
  float dx, dy, offset;
  float least_margin; // |offset|, and not zero
} RoughLine;

static inline RoughLine rough_line(Point point, Point direction) {
  Line line = line_through(point, direction);
  float offset = (float)wide_to_double(line.offset);
  return (RoughLine){line, (float)direction.x, (float)direction.y, offset, fabsf(offset) + 1};
}

// Gives a bit for each of four vertices that is right of the line, and sets a sign in `doubt` if one is too
// near to tell.
//
// With u = 2^-24, a product is off by 3u of itself, a difference by u, and the offset by a hair over u. So
// `across` is off by less than 8u |up| + 6u |offset| + 5u |across|, and past 16u (|up| + |offset|) its sign
// is right. Nothing overflows: a product is under 2^111.
static inline uint64_t four_right(PackedDeltoid deltoid, size_t first, const RoughLine *line,
                                  LaneMask *doubt) {
  size_t at = first < deltoid.count - LANES ? first : deltoid.count - LANES;
  Lanes up = *(const Lanes *)(deltoid.y + at) * line->dx;
  Lanes across = up - line->offset - *(const Lanes *)(deltoid.x + at) * line->dy;
  *doubt |= (LaneMask)(lanes_abs(across) - (lanes_abs(up) + line->least_margin) * 0x1p-20F);
  return sign_bits((LaneMask)across) << at;
}

// False if the line passes through a vertex.
static NEVER_INLINE bool exactly_right(const PackedDeltoids *packed, Index name, const Line *line,
                                       uint64_t *right) {
  PackedDeltoid deltoid = packed_at(packed, name);
  *right = 0;
  for (Index i = 0; i < deltoid.count; i++) {
    Wide across = line_side(line, packed_point(deltoid, i));
    if (across == 0)
      return false;
    *right |= (uint64_t)(across < 0) << i;
  }
  return true;
}

// A bit for each side.
typedef struct {
  uint64_t exits, entries; // none if the line passes through a vertex
} CrossedSides;

static ALWAYS_INLINE CrossedSides crossings_of(const PackedDeltoids *packed, Index name,
                                               const RoughLine *line) {
  PackedDeltoid deltoid = packed_at(packed, name);
  prefetch(deltoid.beyond + deltoid.count - 1);
  prefetch(deltoid.lost + deltoid.count); // in case a wall ends the walk here
  prefetch(deltoid.lost + 2 * deltoid.count - 1);
  LaneMask doubt = {0};
  uint64_t right = 0, exact;
  size_t first = 0;
  do // twelve at a time, since a mispredicted end costs more than some done twice
    right |= four_right(deltoid, first, line, &doubt) | four_right(deltoid, first + LANES, line, &doubt) |
             four_right(deltoid, first + 2 * LANES, line, &doubt);
  while ((first += 3 * LANES) < deltoid.count);
  if (sign_bits(doubt))
    right = exactly_right(packed, name, &line->exact, &exact) ? exact : 0;
  uint64_t ends_right = right >> 1 | (right & 1) << (deltoid.count - 1);
  return (CrossedSides){right & ~ends_right, ends_right & ~right};
}

static inline bool leaves_twice(CrossedSides crossings) { return crossings.exits & (crossings.exits - 1); }

// A line that leaves twice goes out and back in by one chain. It takes that way out unless it is already
// past. `point` is the origin, or else where the side that it came in by starts.
static Index choose_exit(const PackedDeltoids *packed, Index name, CrossedSides crossings, bool is_origin,
                         Point point) {
  PackedDeltoid deltoid = packed_at(packed, name);
  Index out[2] = {lowest_bit(crossings.exits), highest_bit(crossings.exits)};
  Index in[2] = {lowest_bit(crossings.entries), highest_bit(crossings.entries)};
  Index chain = packed_chain(deltoid, out[0]);
  bool twice = chain != packed_chain(deltoid, in[0]) && chain != packed_chain(deltoid, in[1]);
  Index back = in[packed_chain(deltoid, out[twice]) != packed_chain(deltoid, in[0])];
  bool is_past = is_origin ? packed_orient(deltoid, out[twice], point) <= 0
                           : point_equal(packed_point(deltoid, back), point);
  return out[twice != is_past];
}

// ---- Walks

typedef struct {
  Index name;       // what it has come to
  Index left, exit; // the deltoid that it last left, or NONE, and by which side
} PackedWalk;

// False if the line passes through a vertex of the deltoid. Otherwise it has left that, and `name` is what is
// beyond, which may yet have to be packed.
static ALWAYS_INLINE bool leave_deltoid(const PackedDeltoids *packed, const RoughLine *line, Point start,
                                        PackedWalk *walk) {
  CrossedSides crossings = crossings_of(packed, walk->name, line);
  if (!crossings.exits)
    return false;
  bool is_first = walk->left == NONE;
  if (leaves_twice(crossings))
    walk->exit = choose_exit(packed, walk->name, crossings, is_first,
                             is_first ? start : packed_point(packed_at(packed, walk->left), walk->exit + 1));
  else
    walk->exit = lowest_bit(crossings.exits);
  walk->left = walk->name;
  walk->name = packed_at(packed, walk->left).beyond[walk->exit];
  return true;
}

static ALWAYS_INLINE void note_last_crossed(const PackedDeltoids *packed, const Triangulation *tri,
                                            PackedWalk walk, Crossed *crossed) {
  crossed->side = NONE;
  if (walk.left == NONE)
    return;
  PackedDeltoid last = packed_at(packed, walk.left);
  *crossed = (Crossed){walk.name & NOT_PACKED ? walk.name & SIDE_MASK : packed_side(tri, last, walk.exit),
                       walk.name >= (NOT_PACKED | AT_WALL),
                       point_plus(packed_point(last, walk.exit), packed->centre),
                       point_plus(packed_point(last, walk.exit + 1), packed->centre)};
}

Status packed_walk(PackedDeltoids *packed, const Triangulation *tri, Index name, const Point *origin,
                   const Point *direction, Crossed *crossed) {
  Point start = point_minus(*origin, packed->centre);
  RoughLine line = rough_line(start, *direction);
  PackedWalk walk = {name, NONE, 0};
  Index steps = 0;
  for (; !(walk.name & NOT_PACKED) && steps < LONGEST_WALK && leave_deltoid(packed, &line, start, &walk);
       steps++)
    TRY(pack_beyond(packed, tri, walk.left, walk.exit, &walk.name));
  tri->counters->steps += steps;
  note_last_crossed(packed, tri, walk, crossed);
  return STATUS_OK;
}

Status packed_walk_fan(PackedDeltoids *packed, const Triangulation *tri, Index name, Point origin,
                       const Point *directions, Index count, Crossed *crossed) {
  ASSERT(count <= RAYS_AT_ONCE);
  Point start = point_minus(origin, packed->centre);
  RoughLine lines[RAYS_AT_ONCE];
  PackedWalk walks[RAYS_AT_ONCE];
  Index going[RAYS_AT_ONCE], going_count = count;
  for (Index i = 0; i < count; i++) {
    lines[i] = rough_line(start, directions[i]);
    walks[i] = (PackedWalk){name, NONE, 0};
    going[i] = i;
  }
  for (Index round = 0; going_count > 0 && round < LONGEST_WALK; round++) {
    Index kept = 0;
    for (Index i = 0; i < going_count; i++) {
      PackedWalk *walk = &walks[going[i]];
      if (!leave_deltoid(packed, &lines[going[i]], start, walk))
        continue;
      TRY(pack_beyond(packed, tri, walk->left, walk->exit, &walk->name));
      Index goes_on = !(walk->name & NOT_PACKED); // no branch could foresee it
      packed_prefetch(packed, walk->name & -goes_on);
      going[kept] = going[i];
      kept += goes_on;
    }
    tri->counters->steps += going_count;
    going_count = kept;
  }
  for (Index i = 0; i < count; i++)
    note_last_crossed(packed, tri, walks[i], &crossed[i]);
  return STATUS_OK;
}

// ---- Finding a point

// What four sides, from (x, y) to (next_x, next_y), say of a point. Gives a bit for each that crosses the
// horizontal line to its right, and sets a sign in `doubt` if it may be near the line of one.
//
// With u = 2^-24, rounding has moved the point and each vertex by u of their size, each way. The margin
// allows for that and REACH, so the point is on the same side of the true boundary as of the rounded one. It
// also covers the error of `across`, which is under 4u of the side's length times the size of both points.
static inline uint64_t four_to_right(Lanes x, Lanes y, Lanes next_x, Lanes next_y, float point_x,
                                     float point_y, LaneMask *doubt) {
  Lanes dx = next_x - x, dy = next_y - y, up = y - point_y, length = lanes_abs(dx) + lanes_abs(dy);
  Lanes across = dx * up - dy * (x - point_x); // negative if the point is on the left
  Lanes size = lanes_abs(x) + lanes_abs(y) + length + (fabsf(point_x) + fabsf(point_y));
  *doubt |= (LaneMask)(lanes_abs(across) - length * (size * 0x1p-21F + (REACH + 1)));
  return sign_bits(((LaneMask)up ^ (LaneMask)(next_y - point_y)) & ~((LaneMask)up ^ (LaneMask)across));
}

// True only if the point is inside, and beyond REACH of every side.
static inline bool surely_holds(PackedDeltoid deltoid, Point point) {
  const AliasedFloat *x = deltoid.x, *y = deltoid.y;
  float point_x = (float)point.x, point_y = (float)point.y;
  size_t last = deltoid.count - LANES;
  LaneMask doubt = {0};
  uint64_t crossed =
      four_to_right(*(const Lanes *)(x + last), *(const Lanes *)(y + last),
                    (Lanes){x[last + 1], x[last + 2], x[last + 3], x[0]},
                    (Lanes){y[last + 1], y[last + 2], y[last + 3], y[0]}, point_x, point_y, &doubt)
      << last;
  for (size_t at = 0; at < last; at += LANES)
    crossed |= four_to_right(*(const Lanes *)(x + at), *(const Lanes *)(y + at), *(const Lanes *)(x + at + 1),
                             *(const Lanes *)(y + at + 1), point_x, point_y, &doubt)
               << at;
  return bit_parity(crossed) & !sign_bits(doubt);
}

// Whether the point is beyond REACH of each side's line.
static inline bool is_clear(PackedDeltoid deltoid, Point point) {
  bool clear = true;
  Point from = packed_point(deltoid, 0);
  for (Index i = 1; i <= deltoid.count; i++) {
    Point to = packed_point(deltoid, i), along = point_minus(to, from);
    clear &= clearly_off_line(cross(along, point_minus(point, from)), along) || point_equal(from, to);
    from = to;
  }
  return clear;
}

// Walks towards the point, which is from the centre.
static Status walk_to_point(PackedDeltoids *packed, const Triangulation *tri, Index name, Point point,
                            Index *found) {
  PackedDeltoid deltoid = packed_at(packed, name);
  Index side = 0;
  while (packed_orient(deltoid, side, point) <= 0) // some side faces every point
    side++;
  Point entry = packed_point(deltoid, side);
  Point a = point_minus(point, entry), b = point_minus(point, packed_point(deltoid, side + 1));
  RoughLine line = rough_line(point, (Point){a.x + b.x, a.y + b.y}); // from the middle of that side
  for (Index steps = 0; !(name & NOT_PACKED) && steps < LONGEST_SEARCH; steps++) {
    CrossedSides crossings = crossings_of(packed, name, &line);
    tri->counters->steps++;
    if (!crossings.exits)
      break;
    deltoid = packed_at(packed, name);
    side = leaves_twice(crossings) ? choose_exit(packed, name, crossings, false, entry)
                                   : lowest_bit(crossings.exits);
    if (packed_orient(deltoid, side, point) >= 0) {
      *found = surely_holds(deltoid, point) || is_clear(deltoid, point) ? name : NONE;
      break;
    }
    entry = packed_point(deltoid, side + 1);
    Index left = name;
    name = deltoid.beyond[side];
    TRY(pack_beyond(packed, tri, left, side, &name));
  }
  return STATUS_OK;
}

Status packed_find(PackedDeltoids *packed, const Triangulation *tri, const PackedHint *hint, Point point,
                   Index *found) {
  *found = NONE;
  point = point_minus(point, packed->centre);
  int count = (hint->latest[0] != NONE) + (hint->latest[1] != NONE);
  if (count > 0) {
    packed_prefetch(packed, hint->latest[0]);
    packed_prefetch(packed, hint->latest[count - 1]);
  }
  for (int i = 0; i < count; i++)
    if (surely_holds(packed_at(packed, hint->latest[i]), point)) {
      tri->counters->steps++;
      *found = hint->latest[i];
      return STATUS_OK;
    }
  for (int i = 0; i < count && *found == NONE; i++)
    TRY(walk_to_point(packed, tri, hint->latest[i], point, found));
  return STATUS_OK;
}
