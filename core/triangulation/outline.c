// An outline of n sides is these words: the x of each side's start as a float, then y; what lies beyond each
// side; its first side, and where its other two chains start; then what each x and y lost in rounding. Most
// steps read only the first three fifths. A triangle repeats its first vertex, to fill a vector.
#include "core/triangulation/outline.h"

#include <string.h>

// An outline is named by its first word, shifted, and its number of sides.
#define COUNT_BITS 6
#define MOST_SIDES ((1U << COUNT_BITS) - 1)
#define WORD_ALIGNMENT 2
#define MOST_WORDS (WORD_ALIGNMENT << (31 - COUNT_BITS))
// Beyond a side is an outline; or these flags and the side itself.
#define NOT_DRAWN 0x80000000U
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
} Outline;

enum { FIRST_SIDE, CHAIN_STARTS, NOTES }; // after `beyond`

static inline Outline outline_at(const Outlines *outlines, Index name) {
  Index *words = outlines->words.at + (size_t)(name >> COUNT_BITS) * WORD_ALIGNMENT;
  size_t count = name & MOST_SIDES;
  return (Outline){(AliasedFloat *)words, (AliasedFloat *)words + count, words + 2 * count,
                   (int32_t *)words + 3 * count + NOTES, (Index)count};
}

// Exact, and from the outlines' centre.
static inline Point outline_point(Outline outline, size_t i) {
  i = i == outline.count ? 0 : i;
  return (Point){(int64_t)outline.x[i] + outline.lost[2 * i],
                 (int64_t)outline.y[i] + outline.lost[2 * i + 1]};
}

static inline Wide outline_orient(Outline outline, Index i, Point point) {
  return orient(outline_point(outline, i), outline_point(outline, i + 1), point);
}

static Index outline_side(const Triangulation *tri, Outline outline, Index i) {
  Index side = outline.beyond[outline.count + FIRST_SIDE];
  while (i-- > 0)
    side = side_at(tri, side)->next;
  return side;
}

static inline Index outline_chain(Outline outline, Index i) {
  uint32_t starts = outline.beyond[outline.count + CHAIN_STARTS];
  return (Index)(i >= starts >> COUNT_BITS) + (i >= (starts & MOST_SIDES));
}

Index outline_first_side(const Outlines *outlines, Index name) {
  Outline outline = outline_at(outlines, name);
  return outline.beyond[outline.count + FIRST_SIDE];
}

// ---- Drawing

Status outlines_begin(Outlines *outlines, const Triangulation *tri, Point centre) {
  TRY(ARRAY_RESERVE(tri->host, &outlines->by_node, tri->nodes.count));
  outlines->by_node.count = tri->nodes.count;
  outlines->centre = centre;
  memset(outlines->by_node.at, 0xFF, tri->nodes.count * sizeof(Index));
  return STATUS_OK;
}

void outlines_free(const Host *host, Outlines *outlines) {
  ARRAY_FREE(host, &outlines->words);
  ARRAY_FREE(host, &outlines->by_node);
}

static Status draw(Outlines *outlines, const Triangulation *tri, Index first, Index *name) {
  Index count = 0, side = first, starts = 0;
  do {
    if (side_at(tri, side)->tag & SIDE_APEX)
      starts = starts << COUNT_BITS | count;
    side = side_at(tri, side)->next;
  } while (++count <= MOST_SIDES && side != first);
  count += count < LANES;
  Index words = 5 * count + NOTES + count % WORD_ALIGNMENT;
  if (count > MOST_SIDES || outlines->words.count + words > MOST_WORDS)
    return STATUS_OK;
  TRY(ARRAY_RESERVE(tri->host, &outlines->words, words));
  *name = outlines->words.count / WORD_ALIGNMENT << COUNT_BITS | count;
  outlines->words.count += words;
  Outline outline = outline_at(outlines, *name);
  for (size_t i = 0; i < count; i++, side = side_at(tri, side)->next) {
    Point point = point_minus(side_from(tri, side), outlines->centre); // under 2^54, so it loses under 2^30
    outline.x[i] = (float)point.x;
    outline.y[i] = (float)point.y;
    outline.lost[2 * i] = (int32_t)(point.x - (int64_t)outline.x[i]);
    outline.lost[2 * i + 1] = (int32_t)(point.y - (int64_t)outline.y[i]);
    outline.beyond[i] = side | NOT_DRAWN | (side_at(tri, side)->tag & SIDE_WALL ? AT_WALL : 0);
  }
  outline.beyond[count + FIRST_SIDE] = first;
  outline.beyond[count + CHAIN_STARTS] = starts;
  return STATUS_OK;
}

Status outline_of(Outlines *outlines, const Triangulation *tri, Index side, Index *name) {
  Index node = side_node(tri, side), *known = &outlines->by_node.at[node];
  if (*known == NONE)
    TRY(draw(outlines, tri, node_at(tri, node)->chain[0], known));
  *name = *known;
  return STATUS_OK;
}

// What is beyond a side, drawn if it can be.
static inline Status look_beyond(Outlines *outlines, const Triangulation *tri, Index name, Index exit,
                                 Index *beyond) {
  *beyond = outline_at(outlines, name).beyond[exit];
  if ((*beyond & (NOT_DRAWN | AT_WALL)) != NOT_DRAWN)
    return STATUS_OK;
  Index drawn;
  TRY(outline_of(outlines, tri, side_at(tri, *beyond & SIDE_MASK)->twin, &drawn));
  if (drawn != NONE)
    *beyond = outline_at(outlines, name).beyond[exit] = drawn;
  return STATUS_OK;
}

// ---- Where a line crosses an outline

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
static inline uint64_t four_right(Outline outline, size_t first, const RoughLine *line, LaneMask *doubt) {
  size_t at = first < outline.count - LANES ? first : outline.count - LANES;
  Lanes up = *(const Lanes *)(outline.y + at) * line->dx;
  Lanes across = up - line->offset - *(const Lanes *)(outline.x + at) * line->dy;
  *doubt |= (LaneMask)(lanes_abs(across) - (lanes_abs(up) + line->least_margin) * 0x1p-20F);
  return sign_bits((LaneMask)across) << at;
}

// False if the line passes through a vertex.
static NEVER_INLINE bool exactly_right(const Outlines *outlines, Index name, const Line *line,
                                       uint64_t *right) {
  Outline outline = outline_at(outlines, name);
  *right = 0;
  for (Index i = 0; i < outline.count; i++) {
    Wide across = line_side(line, outline_point(outline, i));
    if (across == 0)
      return false;
    *right |= (uint64_t)(across < 0) << i;
  }
  return true;
}

// A bit for each side.
typedef struct {
  uint64_t exits, entries; // none if the line passes through a vertex
} Crossings;

static ALWAYS_INLINE Crossings crossings_of(const Outlines *outlines, Index name, const RoughLine *line) {
  Outline outline = outline_at(outlines, name);
  prefetch(outline.beyond + outline.count - 1);
  LaneMask doubt = {0};
  uint64_t right = 0, exact;
  size_t first = 0;
  do // twelve at a time, since a mispredicted end costs more than some done twice
    right |= four_right(outline, first, line, &doubt) | four_right(outline, first + LANES, line, &doubt) |
             four_right(outline, first + 2 * LANES, line, &doubt);
  while ((first += 3 * LANES) < outline.count);
  if (sign_bits(doubt))
    right = exactly_right(outlines, name, &line->exact, &exact) ? exact : 0;
  uint64_t ends_right = right >> 1 | (right & 1) << (outline.count - 1);
  return (Crossings){right & ~ends_right, ends_right & ~right};
}

static inline bool leaves_twice(Crossings crossings) { return crossings.exits & (crossings.exits - 1); }

// A line that leaves twice goes out and back in by one chain. It takes that way out unless it is already
// past. `point` is the origin, or else where the side that it came in by starts.
static Index choose_exit(const Outlines *outlines, Index name, Crossings crossings, bool is_origin,
                         Point point) {
  Outline outline = outline_at(outlines, name);
  Index out[2] = {lowest_bit(crossings.exits), highest_bit(crossings.exits)};
  Index in[2] = {lowest_bit(crossings.entries), highest_bit(crossings.entries)};
  Index chain = outline_chain(outline, out[0]);
  bool twice = chain != outline_chain(outline, in[0]) && chain != outline_chain(outline, in[1]);
  Index back = in[outline_chain(outline, out[twice]) != outline_chain(outline, in[0])];
  bool is_past = is_origin ? outline_orient(outline, out[twice], point) <= 0
                           : point_equal(outline_point(outline, back), point);
  return out[twice != is_past];
}

// ---- Walks

Status outlines_walk(Outlines *outlines, const Triangulation *tri, Index name, const Point *origin,
                     const Point *direction, Crossed *crossed) {
  Point start = point_minus(*origin, outlines->centre);
  RoughLine line = rough_line(start, *direction);
  Index left = NONE, exit = 0, steps = 0; // the outline last left, and by which side
  for (; !(name & NOT_DRAWN) && steps < LONGEST_WALK; steps++) {
    Crossings crossings = crossings_of(outlines, name, &line);
    if (!crossings.exits)
      break;
    if (leaves_twice(crossings))
      exit = choose_exit(outlines, name, crossings, left == NONE,
                         left == NONE ? start : outline_point(outline_at(outlines, left), exit + 1));
    else
      exit = lowest_bit(crossings.exits);
    left = name;
    TRY(look_beyond(outlines, tri, left, exit, &name));
  }
  tri->counters->steps += steps;
  crossed->side = NONE;
  if (left != NONE) {
    Outline last = outline_at(outlines, left);
    Point back = point_negated(outlines->centre);
    *crossed = (Crossed){name & NOT_DRAWN ? name & SIDE_MASK : outline_side(tri, last, exit),
                         name >= (NOT_DRAWN | AT_WALL), point_minus(outline_point(last, exit), back),
                         point_minus(outline_point(last, exit + 1), back)};
  }
  return STATUS_OK;
}

// Whether the point is beyond REACH of each side's line.
static inline bool is_clear(Outline outline, Point point) {
  bool clear = true;
  Point from = outline_point(outline, 0);
  for (Index i = 1; i <= outline.count; i++) {
    Point to = outline_point(outline, i), along = point_minus(to, from);
    clear &= clearly_off_line(cross(along, point_minus(point, from)), along) || point_equal(from, to);
    from = to;
  }
  return clear;
}

Status outlines_find(Outlines *outlines, const Triangulation *tri, Index name, Point point, Index *found) {
  *found = NONE;
  point = point_minus(point, outlines->centre);
  Outline outline = outline_at(outlines, name);
  Index side = 0;
  while (outline_orient(outline, side, point) <= 0) // some side faces every point
    side++;
  Point entry = outline_point(outline, side);
  Point a = point_minus(point, entry), b = point_minus(point, outline_point(outline, side + 1));
  RoughLine line = rough_line(point, (Point){a.x + b.x, a.y + b.y}); // from the middle of that side
  for (Index steps = 0; !(name & NOT_DRAWN) && steps < LONGEST_SEARCH; steps++) {
    Crossings crossings = crossings_of(outlines, name, &line);
    tri->counters->steps++;
    if (!crossings.exits)
      break;
    outline = outline_at(outlines, name);
    side = leaves_twice(crossings) ? choose_exit(outlines, name, crossings, false, entry)
                                   : lowest_bit(crossings.exits);
    if (outline_orient(outline, side, point) >= 0) {
      *found = is_clear(outline, point) ? name : NONE;
      break;
    }
    entry = outline_point(outline, side + 1);
    TRY(look_beyond(outlines, tri, name, side, &name));
  }
  return STATUS_OK;
}
