// Left and right are the traveller's. A node is entered across one of its three paths, whose start is then on
// the left.
//
//                      far                    The traveller comes up from below, across the diagonal `in`.
//                    /     \                  Its own triangle and the node's each lie along a stretch of
//             out  /  node   \                that diagonal, and leave a gap at either end. If the stretches
//                /             \              overlap, one bitangent joins the two; if not, the path follows
//       left  +---[===========]--+  right    the diagonal from one to the other.
//             +------[=====]-----+
//             gap[LEFT] \ /  gap[RIGHT]       `kept` is the end that `in` and `out` share: here the left.
//              left arm  V  right arm
//                       apex
//                        :  the path so far
//                      start
#include "core/path/sleeve.h"

#include "core/triangulation/diagonal.h"

// What one node can add to an arm: two short chains and a tangent.
#define SPANS_PER_NODE (2 * SHORT_CHAIN + 1)

// A geodesic triangle on the diagonal being crossed. Its deltoid lies along the stretch between the gaps, or
// if that has no length it is the funnel's apex.
typedef struct {
  Funnel funnel;
  Length gap[2]; // from where each arm ends to the diagonal's end on that side
} CarriedTriangle;

// The triangle that faces the traveller, so its right arm is on the traveller's left.
typedef struct {
  CarriedTriangle triangle;
  Chain base;
  Length base_start; // from the left end
  Span room[2][SHORT_CHAIN + 1];
} Opposite;

typedef struct {
  const Triangulation *tri;
  CarriedTriangle own;
  Span *room[2];
  Length width;       // of the diagonal
  Index diagonal;     // the child that has it
  int low_end;        // the side that its low end is on
  double length;      // from the start to the apex
  Point start, first; // the first point that the path makes for; the start until that is known
  PointArray *points;
} Traveller;

static void head_for(Traveller *traveller, Point point) {
  if (point_equal(traveller->first, traveller->start))
    traveller->first = point;
}

static Status append_span(const Triangulation *tri, const Span *span, PointArray *points) {
  if (span->count == 1)
    return ARRAY_PUSH(tri->host, points, span->to);
  Index first = points->count, side = span_side(tri, span, span->reversed ? span->count - 1 : 0);
  TRY(ARRAY_RESERVE(tri->host, points, span->count));
  for (Index i = 0; i < span->count; i++, side = side_at(tri, side)->next)
    points->at[points->count++] = span->reversed ? side_from(tri, side) : side_to(tri, side);
  if (span->reversed)
    points_reverse(points, first);
  return STATUS_OK;
}

// Moves the funnel's apex out along an arm to a tangent, and adds that to the path.
static Status follow(Traveller *traveller, Funnel *funnel, const Tangent *tangent) {
  const Triangulation *tri = traveller->tri;
  Arm *arm = &funnel->arm[tangent->arm];
  for (Index i = 0; i < tangent->spans + (tangent->more > 0); i++) {
    Span span = i < tangent->spans ? arm->spans[i] : span_part(tri, &arm->spans[i], 0, tangent->more);
    traveller->length += span_length(tri, &span);
    head_for(traveller, span.to);
    if (traveller->points)
      TRY(append_span(tri, &span, traveller->points));
  }
  arm->spans += tangent->spans;
  arm->count -= tangent->spans;
  if (tangent->more > 0)
    arm->spans[0] = span_part(tri, &arm->spans[0], tangent->more, arm->spans[0].count);
  funnel->apex = tangent->vertex;
  return STATUS_OK;
}

static Tangent whole_arm(const Funnel *funnel, int side) {
  const Arm *arm = &funnel->arm[side];
  return (Tangent){
      .vertex = arm->count ? arm->spans[arm->count - 1].to : funnel->apex, .arm = side, .spans = arm->count};
}

// Goes out along an arm, and on along the diagonal until `gap` is left on that side.
static Status follow_to_gap(Traveller *traveller, int side, Length gap) {
  Tangent end = whole_arm(&traveller->own.funnel, side);
  Length from = traveller->own.gap[side];
  TRY(follow(traveller, &traveller->own.funnel, &end));
  traveller->length += length_in_steps(from - gap);
  if (!traveller->points)
    return STATUS_OK;
  bool flipped = side != traveller->low_end;
  return diagonal_append(traveller->tri, traveller->diagonal, flipped ? traveller->width - from : from,
                         flipped ? traveller->width - gap : gap, traveller->points);
}

// Ends the arm on `side` with the path that leaves the funnel at the tangent and goes straight to the point.
static Status turn_arm(Traveller *traveller, int side, const Tangent *tangent, Point point) {
  Funnel *funnel = &traveller->own.funnel;
  Arm *arm = &funnel->arm[side];
  if (tangent->arm == side) {
    arm->count = tangent->spans + (tangent->more > 0);
    if (tangent->more > 0)
      arm->spans[tangent->spans] = span_part(traveller->tri, &arm->spans[tangent->spans], 0, tangent->more);
  } else {
    TRY(follow(traveller, funnel, tangent));
    *arm = (Arm){traveller->room[side], 0};
  }
  if (!point_equal(tangent->vertex, point))
    arm_append_edge(arm, tangent->vertex, point);
  return STATUS_OK;
}

static void reset_funnel(Funnel *funnel, Point apex, Span *right, Span *left) {
  *funnel = (Funnel){apex, {{right, 0}, {left, 0}}};
}

static void fill_funnel(const Triangulation *tri, const Deltoid *deltoid, int apex, Funnel *funnel) {
  const Chain *right = &deltoid->chain[apex], *left = &deltoid->chain[(apex + 2) % 3];
  funnel->apex = left->end;
  arm_append_chain(tri, &funnel->arm[ARM_RIGHT], right, 0, right->count, false);
  arm_append_chain(tri, &funnel->arm[ARM_LEFT], left, 0, left->count, true);
}

// Appends the chain that a funnel's arm runs along, as far as the tangent, but in the direction of its apex.
static void append_toward_apex(const Triangulation *tri, Arm *arm, const Deltoid *deltoid, int apex,
                               const Tangent *tangent) {
  const Chain *left = &deltoid->chain[(apex + 2) % 3];
  if (tangent->arm == ARM_RIGHT)
    arm_append_chain(tri, arm, &deltoid->chain[apex], 0, tangent->edges, true);
  else
    arm_append_chain(tri, arm, left, left->count - tangent->edges, left->count, false);
}

static Length followed_length(const Triangulation *tri, const GeodesicTriangle *at, int apex,
                              const Tangent *tangent) {
  int left = (apex + 2) % 3;
  const Chain *chain = &at->deltoid.chain[left];
  if (tangent->edges == 0)
    return 0;
  if (tangent->arm == ARM_RIGHT)
    return chain_prefix(tri, &at->deltoid.chain[apex], tangent->edges);
  return at->chain[left] - chain_prefix(tri, chain, chain->count - tangent->edges);
}

// The triangle between a point in the node's deltoid and one of the node's paths. Its arms must have room.
static void triangle_from_inside(const Triangulation *tri, const GeodesicTriangle *at, int path, Point point,
                                 CarriedTriangle *triangle) {
  triangle->funnel.apex = point;
  for (int side = 0; side < 2; side++) {
    int apex = (path + side) % 3;
    DeltoidFunnel funnel;
    funnel_of_deltoid(tri, &at->deltoid, apex, &funnel);
    Tangent tangent = funnel_tangent_inside(tri, &funnel.funnel, point);
    arm_append_edge(&triangle->funnel.arm[side], point, tangent.vertex);
    triangle->gap[side] = at->tail[apex];
    if (tangent.arm == side) // it meets the path's own chain
      triangle->gap[side] += followed_length(tri, at, apex, &tangent);
    else
      append_toward_apex(tri, &triangle->funnel.arm[side], &at->deltoid, apex, &tangent);
  }
}

// The triangle of an end that lies at or behind a leaf, which it sees with the leaf's origin on its left.
static void triangle_from_leaf(const Triangulation *tri, const End *end, CarriedTriangle *triangle) {
  triangle->funnel.apex = end->point;
  triangle->gap[ARM_LEFT] = 0;
  triangle->gap[ARM_RIGHT] = end->kind == END_CORNER ? child_length(tri, LEAF | end->at) : 0;
  if (end->kind == END_FLAP) {
    arm_append_edge(&triangle->funnel.arm[ARM_LEFT], end->point, map_from(tri->map, end->at));
    arm_append_edge(&triangle->funnel.arm[ARM_RIGHT], end->point, map_to(tri->map, end->at));
  }
}

static bool is_point(const CarriedTriangle *triangle, Length width) {
  return triangle->gap[0] + triangle->gap[1] == width;
}

// Whether the opposite triangle lies wholly towards that side of the traveller's.
static bool lies_toward(const Traveller *traveller, const CarriedTriangle *opposite, int side) {
  return traveller->width - opposite->gap[side] <= traveller->own.gap[side];
}

// The tangents of the path between the apexes of two triangles that overlap. Gives how many sides of the base
// come before the edge or vertex that they share.
static Index join_triangles(const Traveller *traveller, const Opposite *opposite, Tangent tangents[2]) {
  const Triangulation *tri = traveller->tri;
  const Funnel *own = &traveller->own.funnel, *other = &opposite->triangle.funnel;
  tangents[0] = (Tangent){.vertex = own->apex};
  tangents[1] = (Tangent){.vertex = other->apex};
  if (is_point(&opposite->triangle, traveller->width)) {
    tangents[0] = funnel_tangent(tri, own, other->apex);
    return 0;
  }
  Length own_gap = traveller->own.gap[ARM_LEFT], other_gap = opposite->triangle.gap[ARM_RIGHT];
  Index before = chain_count_within(tri, &opposite->base,
                                    (own_gap > other_gap ? own_gap : other_gap) - opposite->base_start);
  if (is_point(&traveller->own, traveller->width))
    tangents[1] = funnel_tangent(tri, other, own->apex);
  else
    funnel_bitangent(tri, own, other, chain_point(tri, &opposite->base, before),
                     chain_point(tri, &opposite->base, before + 1), tangents);
  return before;
}

static void face_path(Traveller *traveller, Index node, const GeodesicTriangle *at, int path) {
  traveller->width = at->path[path];
  traveller->diagonal = path == 2 ? node : node_at(traveller->tri, node)->child[path];
  traveller->low_end = path == 2 ? ARM_RIGHT : ARM_LEFT;
}

static void begin_opposite(Opposite *opposite, const GeodesicTriangle *at, int path) {
  reset_funnel(&opposite->triangle.funnel, (Point){0, 0}, opposite->room[0], opposite->room[1]);
  opposite->base = at->deltoid.chain[path];
  opposite->base_start = at->tail[path];
}

// The node's deltoid overlaps the traveller's, so the arm that is not kept is led on to the node's far apex.
static Status merge_node(Traveller *traveller, const GeodesicTriangle *at, int in, int kept,
                         Opposite *opposite) {
  const Triangulation *tri = traveller->tri;
  CarriedTriangle *own = &traveller->own;
  const Chain *base = &opposite->base;
  int far = (in + 2) % 3;
  Tangent tangents[2];
  if (deltoid_is_empty(&at->deltoid))
    opposite->triangle.funnel.apex = map_point(tri->map, at->deltoid.meeting);
  else
    fill_funnel(tri, &at->deltoid, far, &opposite->triangle.funnel);
  Index shared = !is_point(own, traveller->width), before = join_triangles(traveller, opposite, tangents);
  TRY(turn_arm(traveller, !kept, &tangents[0], tangents[1].vertex));
  own->gap[!kept] = at->tail[far];
  if (tangents[1].arm == kept)
    append_toward_apex(tri, &own->funnel.arm[!kept], &at->deltoid, far, &tangents[1]);
  else
    own->gap[!kept] += followed_length(tri, at, far, &tangents[1]);
  if (opposite->triangle.gap[!kept] < own->gap[kept]) {
    own->gap[kept] = opposite->triangle.gap[!kept];
    arm_append_chain(tri, &own->funnel.arm[kept], base, kept == ARM_LEFT ? 0 : before + shared,
                     kept == ARM_LEFT ? before : base->count, kept == ARM_LEFT);
  }
  return STATUS_OK;
}

static Status cross_node(Traveller *traveller, const GeodesicTriangle *at, int in, int out) {
  const Triangulation *tri = traveller->tri;
  CarriedTriangle *own = &traveller->own;
  int far = (in + 2) % 3, kept = out == far ? ARM_LEFT : ARM_RIGHT; // the end that both diagonals have
  Opposite opposite;
  opposite.triangle.gap[ARM_RIGHT] = at->tail[in];
  opposite.triangle.gap[ARM_LEFT] = at->tail[(in + 1) % 3];
  if (lies_toward(traveller, &opposite.triangle, !kept)) {
    own->gap[!kept] += at->path[out] - at->path[in];
    return STATUS_OK;
  }
  if (!lies_toward(traveller, &opposite.triangle, kept)) {
    begin_opposite(&opposite, at, in);
    return merge_node(traveller, at, in, kept, &opposite);
  }
  TRY(follow_to_gap(traveller, kept, traveller->width - opposite.triangle.gap[kept]));
  reset_funnel(&own->funnel, own->funnel.apex, traveller->room[0], traveller->room[1]);
  if (deltoid_is_empty(&at->deltoid))
    own->funnel.apex = map_point(tri->map, at->deltoid.meeting);
  else
    fill_funnel(tri, &at->deltoid, (in + kept) % 3, &own->funnel);
  own->gap[kept] = opposite.triangle.gap[!kept];
  own->gap[!kept] = at->tail[far];
  return STATUS_OK;
}

static Status arrive(Traveller *traveller, Opposite *opposite) {
  Tangent tangents[2];
  int side = lies_toward(traveller, &opposite->triangle, ARM_LEFT) ? ARM_LEFT : ARM_RIGHT;
  if (lies_toward(traveller, &opposite->triangle, side)) {
    TRY(follow_to_gap(traveller, side, traveller->width - opposite->triangle.gap[side]));
    tangents[1] = whole_arm(&opposite->triangle.funnel, side);
  } else {
    (void)join_triangles(traveller, opposite, tangents);
    TRY(follow(traveller, &traveller->own.funnel, &tangents[0]));
    traveller->length += point_distance(tangents[0].vertex, tangents[1].vertex);
    head_for(traveller, tangents[1].vertex);
  }
  Index first = traveller->points ? traveller->points->count : 0;
  TRY(follow(traveller, &opposite->triangle.funnel, &tangents[1]));
  if (traveller->points)
    points_reverse(traveller->points, first);
  return STATUS_OK;
}

// Within one deltoid the way is straight, unless the two points see no common edge of some chain.
static Status cross_deltoid(Traveller *traveller, Index node, Point from, Point to) {
  const Triangulation *tri = traveller->tri;
  GeodesicTriangle at;
  geodesic_triangle_load(tri, node, &at);
  for (int path = 0; path < 3; path++) {
    Opposite other;
    begin_opposite(&other, &at, path);
    reset_funnel(&traveller->own.funnel, from, traveller->room[0], traveller->room[1]);
    triangle_from_inside(tri, &at, path, from, &traveller->own);
    triangle_from_inside(tri, &at, path, to, &other.triangle);
    face_path(traveller, node, &at, path);
    traveller->low_end = !traveller->low_end;
    // Both triangles face the same way. Mirrored, the other's gaps and arms are those of an opposite one.
    CarriedTriangle mirrored = {{to, {other.triangle.funnel.arm[1], other.triangle.funnel.arm[0]}},
                                {other.triangle.gap[1], other.triangle.gap[0]}};
    other.triangle = mirrored;
    for (int side = 0; side < 2; side++) {
      if (!lies_toward(traveller, &other.triangle, side))
        continue;
      // If the two only share a vertex, the line may yet pass in front of it.
      Point vertex = whole_arm(&traveller->own.funnel, side).vertex;
      Wide left = orient(from, vertex, to);
      if (!point_equal(vertex, whole_arm(&other.triangle.funnel, side).vertex) ||
          (side == ARM_LEFT ? left < 0 : left > 0))
        return arrive(traveller, &other);
    }
  }
  traveller->length = point_distance(from, to);
  return STATUS_OK;
}

// The nodes from an end up to the root, each with the path that leads towards the end, or -1 if it holds it.
typedef struct {
  Index node[MOST_DEPTH];
  int path[MOST_DEPTH];
  int count;
} Climb;

static void climb_from(const Triangulation *tri, const End *end, Climb *climb) {
  Index child = end_is_on_leaf(end) ? LEAF | end->at : side_node(tri, end->at),
        parent = *parent_of(tri, child);
  climb->count = 0;
  if (!(child & LEAF) || (parent & ROOT)) {
    climb->node[0] = child & LEAF ? tri->faces.at[parent ^ ROOT].root : child;
    climb->path[climb->count++] = child & LEAF ? 2 : -1;
  }
  for (; !(parent & ROOT); child = parent, parent = node_at(tri, parent)->parent) {
    const Node *node = node_at(tri, parent);
    int side = node->child[1] == child;
    Index sibling = node->child[!side];
    // The walk needs these next, and can have them fetched side by side.
    prefetch(sibling & LEAF ? (const void *)&tri->leaves.at[sibling ^ LEAF]
                            : (const void *)node_at(tri, sibling));
    if (!node_is_empty(node)) {
      prefetch(side_at(tri, node->chain[2]));
      prefetch(side_at(tri, node->chain[1]));
    }
    climb->node[climb->count] = parent;
    climb->path[climb->count++] = side;
  }
}

static Status arrive_at_leaf(Traveller *traveller, const End *to, Length width) {
  const Triangulation *tri = traveller->tri;
  Opposite opposite;
  traveller->width = width;
  traveller->diagonal = LEAF | to->at;
  traveller->low_end = ARM_RIGHT;
  reset_funnel(&opposite.triangle.funnel, to->point, opposite.room[0], opposite.room[1]);
  triangle_from_leaf(tri, to, &opposite.triangle);
  opposite.base = chain_single(side_of(tri, to->at ^ 1), map_from(tri->map, to->at));
  opposite.base_start = 0;
  return arrive(traveller, &opposite);
}

static Status travel(Traveller *traveller, const End *from, const End *to, const Climb *up,
                     const Climb *down) {
  const Triangulation *tri = traveller->tri;
  int count = up->count + down->count - 1;
  Length width = 0;
  if (end_is_on_leaf(from))
    triangle_from_leaf(tri, from, &traveller->own);
  for (int i = 0; i < count; i++) {
    int below = count - 1 - i;
    Index node = i < up->count ? up->node[i] : down->node[below];
    int in = i < up->count ? up->path[i] : 2, out = below < down->count ? down->path[below] : 2;
    if (in < 0 && out < 0)
      return cross_deltoid(traveller, node, from->point, to->point);
    GeodesicTriangle at;
    geodesic_triangle_load(tri, node, &at);
    tri->counters->steps++;
    if (in >= 0)
      face_path(traveller, node, &at, in);
    if (out < 0) {
      Opposite opposite;
      begin_opposite(&opposite, &at, in);
      triangle_from_inside(tri, &at, in, to->point, &opposite.triangle);
      return arrive(traveller, &opposite);
    }
    if (in < 0)
      triangle_from_inside(tri, &at, out, from->point, &traveller->own);
    else
      TRY(cross_node(traveller, &at, in, out));
    width = at.path[out];
  }
  return arrive_at_leaf(traveller, to, width);
}

static Status set_off(Traveller *traveller, SpanArray *scratch, const End *from, const End *to) {
  const Triangulation *tri = traveller->tri;
  ASSERT(from->face == to->face && !face_has_islands(tri, from->face));
  Climb up, down;
  climb_from(tri, from, &up);
  climb_from(tri, to, &down);
  while (up.count > 1 && down.count > 1 && up.node[up.count - 2] == down.node[down.count - 2]) {
    up.count--;
    down.count--;
  }
  size_t room = (size_t)(up.count + down.count) * SPANS_PER_NODE;
  TRY(ARRAY_RESERVE(tri->host, scratch, 2 * room));
  traveller->room[0] = scratch->at;
  traveller->room[1] = scratch->at + room;
  reset_funnel(&traveller->own.funnel, from->point, traveller->room[0], traveller->room[1]);
  return travel(traveller, from, to, &up, &down);
}

Status sleeve_path(const Triangulation *tri, SpanArray *scratch, const End *from, const End *to,
                   double *length, PointArray *points) {
  Traveller traveller = {.tri = tri, .points = points};
  TRY(set_off(&traveller, scratch, from, to));
  *length = traveller.length;
  return STATUS_OK;
}

Status sleeve_unfold(const Triangulation *tri, SpanArray *scratch, const End *from, const End *to,
                     Vector *unfolded) {
  ASSERT(from->kind == END_INSIDE);
  Traveller traveller = {.tri = tri, .start = from->point, .first = from->point};
  *unfolded = (Vector){0, 0};
  if (point_equal(from->point, to->point))
    return STATUS_OK;
  TRY(set_off(&traveller, scratch, from, to));
  head_for(&traveller, to->point);
  Vector heading = vector_unit(vector_of(point_minus(traveller.first, from->point)));
  *unfolded = (Vector){heading.x * traveller.length, heading.y * traveller.length};
  return STATUS_OK;
}
