// Binary searches over funnels.
#include "core/triangulation/funnel.h"

static Span long_span(const Triangulation *tri, Index root, Index begin, Index count, bool reversed) {
  Span span = {.count = count, .root = root, .begin = begin, .reversed = reversed};
  Index side = span_side(tri, &span, count - 1);
  span.from = reversed ? side_to(tri, side) : side_from(tri, side);
  span.to = reversed ? side_from(tri, side) : side_to(tri, side);
  return span;
}

static Index span_position(const Span *span, Index edge) {
  return span->begin + (span->reversed ? span->count - 1 - edge : edge);
}

Index span_side(const Triangulation *tri, const Span *span, Index edge) {
  ASSERT(span->root != NONE && edge < span->count);
  return chain_side(tri, &(Chain){.root = span->root}, span_position(span, edge));
}

Span span_part(const Triangulation *tri, const Span *span, Index begin, Index end) {
  ASSERT(begin < end && end <= span->count);
  if (end - begin == span->count)
    return *span;
  return long_span(tri, span->root, span_position(span, span->reversed ? end - 1 : begin), end - begin,
                   span->reversed);
}

double span_length(const Triangulation *tri, const Span *span) {
  if (span->count == 1)
    return point_distance(span->from, span->to);
  Chain chain = {.root = span->root};
  return length_in_steps(chain_prefix(tri, &chain, span->begin + span->count) -
                         chain_prefix(tri, &chain, span->begin));
}

void arm_append_chain(const Triangulation *tri, Arm *arm, const Chain *chain, Index begin, Index end,
                      bool reversed) {
  if (begin >= end)
    return;
  if (chain->root != NONE) {
    arm->spans[arm->count++] = long_span(tri, chain->root, begin, end - begin, reversed);
    return;
  }
  Span *spans = arm->spans + arm->count;
  tri->counters->scanned += end;
  const Side *side = side_at(tri, chain->first);
  for (Index i = 0; i < end; i++) {
    const Side *next = side_at(tri, side->next);
    if (i >= begin && reversed)
      spans[end - 1 - i] = (Span){next->from, side->from, 1, NONE, 0, false};
    else if (i >= begin)
      spans[i - begin] = (Span){side->from, next->from, 1, NONE, 0, false};
    side = next;
  }
  arm->count += end - begin;
}

void funnel_of_deltoid(const Triangulation *tri, const Deltoid *deltoid, int apex, DeltoidFunnel *out) {
  const Chain *right = &deltoid->chain[apex], *left = &deltoid->chain[(apex + 2) % 3];
  out->funnel = (Funnel){left->end, {{out->room[ARM_RIGHT], 0}, {out->room[ARM_LEFT], 0}}};
  arm_append_chain(tri, &out->funnel.arm[ARM_RIGHT], right, 0, right->count, false);
  arm_append_chain(tri, &out->funnel.arm[ARM_LEFT], left, 0, left->count, true);
}

// A search offers one edge at a time, and is told whether the path follows it. It tries the last edge of each
// span, and descends a span's tree only where the answer lies within.
typedef struct {
  const Triangulation *tri;
  const Funnel *funnel;
  Tangent found;
  bool done, descending;
  Point from, to; // the edge on offer
  Index offered;  // its number in the span
  Index limit;    // edges of the span from here on are not followed
  Index chain_node, skipped;
} TangentSearch;

static inline void offer_next_span(TangentSearch *search) {
  const Arm *arms = search->funnel->arm;
  Tangent *found = &search->found;
  if (found->edges == 0 && found->arm == ARM_RIGHT && (search->descending || arms[ARM_RIGHT].count == 0)) {
    found->arm = ARM_LEFT;
    search->descending = false;
  }
  search->done = search->descending || found->spans == arms[found->arm].count;
  if (!search->done) {
    search->from = arms[found->arm].spans[found->spans].from;
    search->to = arms[found->arm].spans[found->spans].to;
  }
}

static void offer_within_span(TangentSearch *search, const Span *span) {
  const Triangulation *tri = search->tri;
  Index a = span_position(span, search->found.more), b = span_position(span, search->limit - 1);
  for (;;) {
    const ChainNode *chain_node = &tri->chain_nodes.at[search->chain_node];
    Index position = search->skipped + chain_node_count(tri, chain_node->child[0]);
    tri->counters->steps++;
    if (position > a && position > b) {
      search->chain_node = chain_node->child[0];
    } else if (position < a && position < b) {
      search->chain_node = chain_node->child[1];
      search->skipped = position + 1;
    } else {
      search->offered = span->reversed ? span->begin + span->count - 1 - position : position - span->begin;
      search->from = span->reversed ? side_to(tri, chain_node->side) : side_from(tri, chain_node->side);
      search->to = span->reversed ? side_from(tri, chain_node->side) : side_to(tri, chain_node->side);
      return;
    }
  }
}

static inline void tangent_search_begin(TangentSearch *search, const Triangulation *tri,
                                        const Funnel *funnel) {
  *search =
      (TangentSearch){.tri = tri, .funnel = funnel, .found = {.vertex = funnel->apex, .arm = ARM_RIGHT}};
  offer_next_span(search);
}

static inline void tangent_search_decide(TangentSearch *search, bool followed) {
  Tangent *found = &search->found;
  search->tri->counters->scanned++;
  const Span *span = &search->funnel->arm[found->arm].spans[found->spans];
  if (followed) {
    found->before = search->from;
    found->vertex = search->to;
  }
  if (followed && !search->descending) {
    found->spans++;
    found->edges += span->count;
  } else if (followed) {
    found->edges += search->offered + 1 - found->more;
    found->more = search->offered + 1;
  } else if (search->descending) {
    search->limit = search->offered;
  } else {
    search->descending = true;
    search->limit = span->count - 1;
    search->chain_node = span->root;
    search->skipped = 0;
  }
  if (search->descending && found->more < search->limit)
    offer_within_span(search, span);
  else
    offer_next_span(search);
}

// Positive if the point is on the side that the offered edge's arm bends to.
static inline Wide outward(const TangentSearch *search, Point point) {
  Wide left = orient(search->from, search->to, point);
  return search->found.arm == ARM_LEFT ? left : -left;
}

static inline bool is_ahead(Point from, Point to, Point point) {
  return dot(point_minus(to, from), point_minus(point, to)) >= 0;
}

static inline bool leads_to(const TangentSearch *search, Point point) {
  Wide out = outward(search, point);
  return out > 0 || (out == 0 && is_ahead(search->from, search->to, point));
}

Tangent funnel_tangent(const Triangulation *tri, const Funnel *funnel, Point point) {
  TangentSearch search;
  for (tangent_search_begin(&search, tri, funnel); !search.done;)
    tangent_search_decide(&search, leads_to(&search, point));
  return search.found;
}

Tangent funnel_tangent_inside(const Triangulation *tri, const Funnel *funnel, Point point) {
  TangentSearch search;
  for (tangent_search_begin(&search, tri, funnel); !search.done;) {
    bool followed = leads_to(&search, point);
    if (followed && outward(&search, point) > 0) {
      // An edge's line also cuts off ground behind it, towards the apex. The arm's chord tells the two apart.
      const Arm *arm = &funnel->arm[search.found.arm];
      Point end = arm->spans[arm->count - 1].to;
      Wide left = orient(search.to, end, point);
      followed = !point_equal(search.to, end) && (search.found.arm == ARM_LEFT ? left <= 0 : left >= 0);
    }
    tangent_search_decide(&search, followed);
  }
  return search.found;
}

// Whether the path goes through `end`, where it would have to bend to the left (1) or right (-1).
static bool passes_portal_end(const Triangulation *tri, const Funnel *first, const Funnel *second, Point end,
                              int bend, Tangent tangents[2]) {
  tangents[0] = funnel_tangent(tri, first, end);
  tangents[1] = funnel_tangent(tri, second, end);
  Point before = point_equal(tangents[0].vertex, end) ? tangents[0].before : tangents[0].vertex;
  Point after = point_equal(tangents[1].vertex, end) ? tangents[1].before : tangents[1].vertex;
  int turn = wide_sign(orient(before, end, after));
  return turn == bend || (turn == 0 && is_ahead(before, end, after));
}

// Decides edges whose lines miss the open portal, until one meets it. Gives that line's offsets of the ends.
static inline void skip_misses(TangentSearch *search, Point left, Point right, Wide offsets[2]) {
  while (!search->done) {
    offsets[ARM_LEFT] = orient(search->from, search->to, left);
    offsets[ARM_RIGHT] = -orient(search->from, search->to, right);
    if (offsets[search->found.arm] <= 0)
      tangent_search_decide(search, false);
    else if (offsets[!search->found.arm] <= 0)
      tangent_search_decide(search, true);
    else
      return;
  }
}

// The path turns this way from the offered edge: left (1) or right (-1).
static inline void decide_turn(TangentSearch *search, int turn) {
  tangent_search_decide(search, (turn > 0) == (search->found.arm == ARM_LEFT));
}

// As a tangent turns left, its crossing of the portal moves left for the first funnel and right for the
// second. So comparing two offered edges by slope and by crossing always decides one of them.
void funnel_bitangent(const Triangulation *tri, const Funnel *first, const Funnel *second, Point left,
                      Point right, Tangent tangents[2]) {
  if (passes_portal_end(tri, first, second, left, 1, tangents) ||
      passes_portal_end(tri, first, second, right, -1, tangents))
    return;
  TangentSearch a, b;
  tangent_search_begin(&a, tri, first);
  tangent_search_begin(&b, tri, second);
  for (;;) {
    Wide from_a[2] = {0, 0}, from_b[2] = {0, 0};
    skip_misses(&a, left, right, from_a);
    skip_misses(&b, right, left, from_b);
    if (a.done && b.done)
      break;
    if (a.done || b.done) {
      TangentSearch *open = a.done ? &b : &a;
      tangent_search_decide(open, outward(open, (a.done ? &a : &b)->found.vertex) >= 0);
      continue;
    }
    int slope = wide_sign(cross(point_minus(a.to, a.from), point_minus(b.from, b.to)));
    int crossing = products_compare(from_a[ARM_LEFT], from_b[ARM_LEFT], from_a[ARM_RIGHT], from_b[ARM_RIGHT]);
    if (slope == 0 && crossing == 0) {
      tangent_search_decide(&a, true);
      tangent_search_decide(&b, true);
    } else if (slope * crossing >= 0) {
      decide_turn(&a, slope + crossing);
    } else {
      decide_turn(&b, crossing);
    }
  }
  tangents[0] = a.found;
  tangents[1] = b.found;
}
