// The bulk build. Each face's boundary is halved again and again, and each diagonal is pulled taut through
// the plain triangulation. A plain triangle is crossed by O(log n) diagonals, so the whole takes O(n log n).
//
// The diagonals of finished subtrees wait on a stack. Joining two, what they share cancels, what the new
// diagonal shares with them stays, and the rest is the node's deltoid.
#include "core/triangulation/chain.h"
#include "core/triangulation/plain.h"

#include <string.h>

#define LOOKAHEAD 8 // corners

// A corner of the face being built, by its position along the boundary.
typedef struct {
  Point point;
  Index position;
} Post;

// An edge of a waiting diagonal, from the end of the edge before it.
typedef struct {
  Length length;
  Index to;     // a position
  Index inside; // what it has on the subtree's side: a side, or LEAF and a half-edge
} Strand;

typedef struct {
  Triangulation *tri;
  Plain plain;        // where a rim's `start` becomes its corner's position
  IndexArray corners; // by position; the last is the root edge
  PointArray points;  // by position
  ARRAY(Post) funnel; // a deque, with the left arm growing down and the right arm up
  IndexArray taut;    // the positions of the path last pulled, without its start
  ARRAY(Strand) strands;
} Builder;

// The funnel algorithm, from the corner at `low` to the one at `high`. Collinear vertices stay on the path.
static void pull_taut(Builder *builder, Index low, Index high) {
  const Rim *rims = builder->plain.rims.at;
  Index entry = builder->plain.rim_of.at[builder->corners.at[low]], *taut = builder->taut.at;
  Post *apex = builder->funnel.at + builder->corners.count, *left = apex, *right = apex + 1;
  *apex = (Post){builder->points.at[low], low};
  *right = (Post){builder->points.at[low + 1], low + 1};
  for (;;) {
    const Rim *left_rim = &rims[rim_prev(entry)];
    Post post = {builder->points.at[left_rim->start], left_rim->start};
    if (post.position > low && post.position < high) {
      while (right > apex && orient(right[-1].point, right->point, post.point) > 0)
        right--;
      for (; right == apex && left < apex && orient(apex->point, apex[-1].point, post.point) >= 0; right--)
        *taut++ = (--apex)->position;
      *++right = post;
      entry = left_rim->across;
      continue;
    }
    while (left < apex && orient(left[1].point, left->point, post.point) < 0)
      left++;
    for (; left == apex && right > apex && orient(apex->point, apex[1].point, post.point) <= 0; left++)
      *taut++ = (++apex)->position;
    *--left = post;
    if (post.position == high)
      break;
    entry = rims[rim_next(entry)].across;
  }
  while (apex > left)
    *taut++ = (--apex)->position;
  builder->taut.count = (Index)(taut - builder->taut.at);
}

// The two face each other across one edge. A side that faces a leaf is that half-edge's side.
static void face_each_other(Builder *builder, Index a, Index b) {
  Triangulation *tri = builder->tri;
  if (!((a | b) & LEAF)) {
    side_at(tri, a)->twin = b;
    side_at(tri, b)->twin = a;
    return;
  }
  Index h = (a & LEAF ? a : b) ^ LEAF, side = a & LEAF ? b : a;
  tri->leaves.at[h].side = side;
  side_at(tri, side)->tag |= map_is_frame(h) || map_is_wall(tri->map, h) ? SIDE_WALL : SIDE_BRIDGE;
}

static Index add_side(Builder *builder, Index position) {
  Triangulation *tri = builder->tri;
  Index side = POOL_TAKE(&tri->sides, next);
  *side_at(tri, side) =
      (Side){builder->points.at[position], side + 1, NONE, builder->corners.at[position], 0};
  return side;
}

// Makes the chain that lines `count` strands of a child's diagonal, which start at a position.
static Status line_strands(Builder *builder, const Strand *strands, Index count, Index from, Chain *chain,
                           Length *length) {
  Index first = builder->tri->sides.count;
  for (Index i = 0; i < count; from = strands[i++].to) {
    face_each_other(builder, add_side(builder, from), strands[i].inside);
    *length -= strands[i].length;
  }
  return chain_of_run(builder->tri, first, count, builder->points.at[from], chain);
}

// The children's diagonals are the strands from `first` on; they meet at `middle` and share nothing.
typedef struct {
  Index low, high; // positions
  Index first, middle;
  Length length;
} Joint;

// Replaces the joint's strands by those of the taut path, and gives the deltoid between the two.
static Status enclose(Builder *builder, Joint *joint, Deltoid *deltoid) {
  Triangulation *tri = builder->tri;
  const Index *taut = builder->taut.at;
  const Strand *old = builder->strands.at + joint->first;
  Index count = builder->strands.count - joint->first, before = joint->middle - joint->first, head = 0,
        tail = 0;
  while (head < before && old[head].to == taut[head])
    head++;
  if (head == before) // the paths to the middle and to high do not part, so there is no deltoid
    return STATUS_OK;
  Index start = head ? taut[head - 1] : joint->low;
  while (head + tail + 1 < builder->taut.count &&
         old[count - tail - 2].to == taut[builder->taut.count - tail - 2])
    tail++;
  Index top = builder->taut.count - head - tail;
  TRY(POOL_RESERVE(tri->host, &tri->sides, count + top));
  TRY(line_strands(builder, old + head, before - head, start, &deltoid->chain[0], &joint->length));
  TRY(line_strands(builder, old + before, count - tail - before, old[before - 1].to, &deltoid->chain[1],
                   &joint->length));
  TRY(ARRAY_RESERVE(tri->host, &builder->strands, top));
  Strand *strands = builder->strands.at + joint->first;
  memmove(strands + head + top, strands + count - tail, tail * sizeof *strands);
  builder->strands.count = joint->first + builder->taut.count;
  Index first = tri->sides.count;
  for (Index i = head + top; i-- > head;) {
    Length length =
        length_between(builder->points.at[i > head ? taut[i - 1] : start], builder->points.at[taut[i]]);
    strands[i] = (Strand){length, taut[i], add_side(builder, taut[i])};
    joint->length += length;
  }
  return chain_of_run(tri, first, top, builder->points.at[start], &deltoid->chain[2]);
}

static Index strand_start(const Builder *builder, const Joint *joint, Index strand) {
  return strand == joint->first ? joint->low : builder->strands.at[strand - 1].to;
}

// Removes the tail that the two diagonals share at the middle corner. Says whether there was one.
static bool cancel_tail(Builder *builder, Joint *joint) {
  Strand *strands = builder->strands.at;
  Index after = joint->middle;
  for (; joint->middle > joint->first && after < builder->strands.count &&
         strand_start(builder, joint, joint->middle - 1) == strands[after].to;
       after++) {
    face_each_other(builder, strands[--joint->middle].inside, strands[after].inside);
    joint->length -= 2 * strands[after].length;
  }
  if (after == joint->middle)
    return false;
  memmove(strands + joint->middle, strands + after, (builder->strands.count - after) * sizeof *strands);
  builder->strands.count -= after - joint->middle;
  return true;
}

static Status join_diagonals(Builder *builder, Joint *joint, Deltoid *deltoid) {
  bool had_tail = cancel_tail(builder, joint);
  const Point *points = builder->points.at;
  Index meeting = strand_start(builder, joint, joint->middle);
  *deltoid = (Deltoid){{CHAIN_EMPTY, CHAIN_EMPTY, CHAIN_EMPTY},
                       map_origin(builder->tri->map, builder->corners.at[meeting])};
  if (joint->middle == joint->first || joint->middle == builder->strands.count ||
      (!had_tail && orient(points[strand_start(builder, joint, joint->middle - 1)], points[meeting],
                           points[builder->strands.at[joint->middle].to]) <= 0))
    return STATUS_OK; // already taut
  pull_taut(builder, joint->low, joint->high);
  return enclose(builder, joint, deltoid);
}

// Asks memory for the triangles on the edges to come, and for their neighbours.
static ALWAYS_INLINE void prefetch_ahead(const Builder *builder, Index position) {
  if (position + 2 * LOOKAHEAD >= builder->corners.count)
    return;
  const Rim *rims = builder->plain.rims.at;
  Index rim = builder->plain.rim_of.at[builder->corners.at[position + LOOKAHEAD]];
  const Index beyond[2] = {rims[rim_next(rim)].across, rims[rim_prev(rim)].across};
  for (int i = 0; i < 2; i++)
    prefetch(&rims[beyond[i] & ON_EDGE ? rim : beyond[i]]);
  prefetch(&rims[builder->plain.rim_of.at[builder->corners.at[position + 2 * LOOKAHEAD]]]);
}

// Builds the subtree between two positions, and leaves its diagonal on the stack.
static Status build_subtree(Builder *builder, Index low, Index high, Index parent, Index *child,
                            Length *length) {
  Triangulation *tri = builder->tri;
  if (high == low + 1) {
    prefetch_ahead(builder, low);
    *child = LEAF | builder->corners.at[low];
    *length = length_between(builder->points.at[low], builder->points.at[high]);
    *parent_of(tri, *child) = parent;
    return ARRAY_PUSH(tri->host, &builder->strands, (Strand){*length, high, *child});
  }
  Index node = *child = POOL_TAKE(&tri->nodes, parent), bounds[3] = {low, (low + high) / 2, high};
  Node *n = node_at(tri, node);
  Joint joint = {.low = low, .high = high, .first = builder->strands.count};
  // Halving makes a complete tree, where the distance to the nearest leaf is a red-black rank.
  *n = (Node){.parent = parent, .rank = highest_bit(high - low)};
  for (int i = 0; i < 2; i++) {
    joint.middle = builder->strands.count;
    TRY(build_subtree(builder, bounds[i], bounds[i + 1], node, &n->child[i], length));
    joint.length += *length;
    Index h = n->child[i] ^ LEAF;
    n->bridges += n->child[i] & LEAF ? !map_is_frame(h) && !map_is_wall(tri->map, h)
                                     : node_at(tri, n->child[i])->bridges;
  }
  Deltoid deltoid;
  TRY(join_diagonals(builder, &joint, &deltoid));
  deltoid_store(tri, node, &deltoid, 0);
  *length = n->length = joint.length;
  return host_poll_at(tri->host, node);
}

static Status number_corners(Builder *builder, Index root_edge) {
  const PlanarMap *map = builder->tri->map;
  const Host *host = map->host;
  Rim *rims = builder->plain.rims.at;
  builder->corners.count = builder->points.count = builder->taut.count = 0;
  for (Index h = root_edge; builder->corners.count == 0 || h != root_edge;) {
    h = map_next(map, h);
    TRY(ARRAY_PUSH(host, &builder->corners, h));
    TRY(ARRAY_PUSH(host, &builder->points, map_from(map, h)));
    TRY(host_poll_at(host, builder->corners.count));
  }
  for (Index position = 0, before = root_edge; position < builder->corners.count; position++) {
    prefetch_ahead(builder, position);
    for (Index rim = rim_next(builder->plain.rim_of.at[before]);; rim = rim_next(rims[rim].across)) {
      rims[rim].start = position;
      if (rims[rim].across & ON_EDGE)
        break;
    }
    before = builder->corners.at[position];
    TRY(host_poll_at(host, position));
  }
  TRY(ARRAY_RESERVE(host, &builder->taut, builder->corners.count));
  return ARRAY_RESERVE(host, &builder->funnel, 2 * (size_t)builder->corners.count + 1);
}

static Status build_face(Builder *builder, Index root_edge) {
  Triangulation *tri = builder->tri;
  Length length;
  TRY(number_corners(builder, root_edge));
  TRY(POOL_RESERVE(tri->host, &tri->faces, 1));
  Index face = POOL_TAKE(&tri->faces, edge);
  tri->faces.at[face] = (Face){.edge = root_edge};
  tri->leaves.at[root_edge].parent = ROOT | face;
  builder->strands.count = 0;
  TRY(build_subtree(builder, 0, builder->corners.count - 1, ROOT | face, &tri->faces.at[face].root, &length));
  face_each_other(builder, builder->strands.at[0].inside, LEAF | root_edge);
  return STATUS_OK;
}

static Status build_faces(Builder *builder) {
  Triangulation *tri = builder->tri;
  TRY(plain_sweep(&builder->plain));
  Index walls = tri->map->edges.count;
  TRY(plain_connect(&builder->plain));
  tri->bridges = tri->map->edges.count - walls;
  Index half_edges = 2 * tri->map->edges.count;
  TRY(ARRAY_RESERVE(tri->host, &tri->leaves, half_edges));
  tri->leaves.count = half_edges;
  memset(tri->leaves.at, 0xFF, half_edges * sizeof(Leaf));
  TRY(POOL_RESERVE(tri->host, &tri->nodes, half_edges + half_edges / 256));
  TRY(POOL_RESERVE(tri->host, &tri->sides,
                   (size_t)half_edges * 19 / 8 + FRAME_CORNERS)); // about what coasts take
  for (Index h = 1; map_is_frame(h); h += 2) {
    tri->leaves.at[h].side = POOL_TAKE(&tri->sides, next);
    *side_at(tri, side_of(tri, h)) = (Side){map_from(tri->map, h), NONE, NONE, h, SIDE_WALL};
  }
  for (Index h = 0; h < half_edges; h++)
    if (!map_is_outside(h) && tri->leaves.at[h].parent == NONE)
      TRY(build_face(builder, h));
  for (Index h = 0; h < half_edges; h++)
    side_at(tri, side_of(tri, h))->twin = side_of(tri, h ^ 1);
  return STATUS_OK;
}

Status triangulation_build(Triangulation *tri, PlanarMap *map, Counters *counters) {
  const Host *host = map->host;
  *tri = (Triangulation){.host = host, .map = map, .counters = counters};
  Builder builder = {.tri = tri, .plain = {.map = map}};
  Status status = build_faces(&builder);
  ARRAY_FREE(host, &builder.plain.rims);
  ARRAY_FREE(host, &builder.plain.rim_of);
  ARRAY_FREE(host, &builder.corners);
  ARRAY_FREE(host, &builder.points);
  ARRAY_FREE(host, &builder.funnel);
  ARRAY_FREE(host, &builder.taut);
  ARRAY_FREE(host, &builder.strands);
  ARRAY_SHRINK(host, &tri->sides, tri->sides.count / 256);
  ARRAY_SHRINK(host, &tri->nodes, tri->nodes.count / 256);
  return status;
}

void triangulation_free(Triangulation *tri) {
  POOL_FREE(tri->host, &tri->sides);
  POOL_FREE(tri->host, &tri->nodes);
  POOL_FREE(tri->host, &tri->links);
  POOL_FREE(tri->host, &tri->faces);
  ARRAY_FREE(tri->host, &tri->leaves);
}

size_t triangulation_bytes(const Triangulation *tri) {
  return ARRAY_BYTES(&tri->sides) + ARRAY_BYTES(&tri->nodes) + ARRAY_BYTES(&tri->links) +
         ARRAY_BYTES(&tri->faces) + ARRAY_BYTES(&tri->leaves);
}
