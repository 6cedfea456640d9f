// Each face's boundary is halved again and again, and each diagonal is pulled taut through
// the mesh. A triangle of that is crossed by O(log n) diagonals, so the whole takes O(n log n).
//
// The diagonals of finished subtrees wait on a stack. Joining two, what they share cancels, what the new
// diagonal shares with them stays, and the rest is the node's deltoid.
#include "core/build/build.h"

#include "core/build/connect.h"
#include "core/build/sweep.h"
#include "core/triangulation/chain.h"

#include <string.h>

#define CORNERS_AHEAD 8 // whose memory is asked for

// A corner of the face being built, by its position along the boundary.
typedef struct {
  Point point;
  Index position;
} FunnelVertex;

// An edge of a waiting diagonal, from the end of the edge before it.
typedef struct {
  Length length;
  Index to;     // a position
  Index inside; // what it has on the subtree's side: a side, or LEAF and a half-edge
} DiagonalEdge;

typedef struct {
  Triangulation *tri;
  Mesh mesh;                  // where an edge's `start` becomes its corner's position
  IndexArray corners;         // by position; the last is the root edge
  PointArray points;          // by position
  ARRAY(FunnelVertex) funnel; // a deque, with the left arm growing down and the right arm up
  IndexArray taut;            // the positions of the path last pulled, without its start
  ARRAY(DiagonalEdge) stack;
} FaceBuilder;

// The funnel algorithm, from the corner at `low` to the one at `high`. Collinear vertices stay on the path.
static void pull_taut(FaceBuilder *builder, Index low, Index high) {
  const MeshEdge *edges = builder->mesh.edges.at;
  Index entry = builder->mesh.edge_of.at[builder->corners.at[low]], *taut = builder->taut.at;
  FunnelVertex *apex = builder->funnel.at + builder->corners.count, *left = apex, *right = apex + 1;
  *apex = (FunnelVertex){builder->points.at[low], low};
  *right = (FunnelVertex){builder->points.at[low + 1], low + 1};
  for (;;) {
    const MeshEdge *left_edge = &edges[mesh_prev(entry)];
    FunnelVertex vertex = {builder->points.at[left_edge->start], left_edge->start};
    if (vertex.position > low && vertex.position < high) {
      while (right > apex && orient(right[-1].point, right->point, vertex.point) > 0)
        right--;
      for (; right == apex && left < apex && orient(apex->point, apex[-1].point, vertex.point) >= 0; right--)
        *taut++ = (--apex)->position;
      *++right = vertex;
      entry = left_edge->across;
      continue;
    }
    while (left < apex && orient(left[1].point, left->point, vertex.point) < 0)
      left++;
    for (; left == apex && right > apex && orient(apex->point, apex[1].point, vertex.point) <= 0; left++)
      *taut++ = (++apex)->position;
    *--left = vertex;
    if (vertex.position == high)
      break;
    entry = edges[mesh_next(entry)].across;
  }
  while (apex > left)
    *taut++ = (--apex)->position;
  builder->taut.count = (Index)(taut - builder->taut.at);
}

// The two face each other across one edge. A side that faces a leaf is that half-edge's side.
static void face_each_other(FaceBuilder *builder, Index a, Index b) {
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

static Index add_side(FaceBuilder *builder, Index position) {
  Triangulation *tri = builder->tri;
  Index side = POOL_TAKE(&tri->sides, next);
  *side_at(tri, side) =
      (Side){builder->points.at[position], side + 1, NONE, builder->corners.at[position], 0};
  return side;
}

// Makes the chain that lines `count` edges of a child's diagonal, which start at a position.
static Status line_diagonal(FaceBuilder *builder, const DiagonalEdge *stack, Index count, Index from,
                            Chain *chain, Length *length) {
  Index first = builder->tri->sides.count;
  for (Index i = 0; i < count; from = stack[i++].to) {
    face_each_other(builder, add_side(builder, from), stack[i].inside);
    *length -= stack[i].length;
  }
  return chain_of_run(builder->tri, first, count, builder->points.at[from], chain);
}

// The children's diagonals are on the stack from `first` on; they meet at `middle` and share nothing.
typedef struct {
  Index low, high; // positions
  Index first, middle;
  Length length;
} DiagonalPair;

// Replaces the pair's edges by those of the taut path, and gives the deltoid between the two.
static Status enclose(FaceBuilder *builder, DiagonalPair *pair, Deltoid *deltoid) {
  Triangulation *tri = builder->tri;
  const Index *taut = builder->taut.at;
  const DiagonalEdge *old = builder->stack.at + pair->first;
  Index count = builder->stack.count - pair->first, before = pair->middle - pair->first, head = 0, tail = 0;
  while (head < before && old[head].to == taut[head])
    head++;
  if (head == before) // the paths to the middle and to high do not part, so there is no deltoid
    return STATUS_OK;
  Index start = head ? taut[head - 1] : pair->low;
  while (head + tail + 1 < builder->taut.count &&
         old[count - tail - 2].to == taut[builder->taut.count - tail - 2])
    tail++;
  Index top = builder->taut.count - head - tail;
  TRY(POOL_RESERVE(tri->host, &tri->sides, count + top));
  TRY(line_diagonal(builder, old + head, before - head, start, &deltoid->chain[0], &pair->length));
  TRY(line_diagonal(builder, old + before, count - tail - before, old[before - 1].to, &deltoid->chain[1],
                    &pair->length));
  TRY(ARRAY_RESERVE(tri->host, &builder->stack, top));
  DiagonalEdge *stack = builder->stack.at + pair->first;
  memmove(stack + head + top, stack + count - tail, tail * sizeof *stack);
  builder->stack.count = pair->first + builder->taut.count;
  Index first = tri->sides.count;
  for (Index i = head + top; i-- > head;) {
    Length length =
        length_between(builder->points.at[i > head ? taut[i - 1] : start], builder->points.at[taut[i]]);
    stack[i] = (DiagonalEdge){length, taut[i], add_side(builder, taut[i])};
    pair->length += length;
  }
  return chain_of_run(tri, first, top, builder->points.at[start], &deltoid->chain[2]);
}

static Index stacked_start(const FaceBuilder *builder, const DiagonalPair *pair, Index position) {
  return position == pair->first ? pair->low : builder->stack.at[position - 1].to;
}

// Removes the tail that the two diagonals share at the middle corner. Says whether there was one.
static bool cancel_tail(FaceBuilder *builder, DiagonalPair *pair) {
  DiagonalEdge *stack = builder->stack.at;
  Index after = pair->middle;
  for (; pair->middle > pair->first && after < builder->stack.count &&
         stacked_start(builder, pair, pair->middle - 1) == stack[after].to;
       after++) {
    face_each_other(builder, stack[--pair->middle].inside, stack[after].inside);
    pair->length -= 2 * stack[after].length;
  }
  if (after == pair->middle)
    return false;
  memmove(stack + pair->middle, stack + after, (builder->stack.count - after) * sizeof *stack);
  builder->stack.count -= after - pair->middle;
  return true;
}

static Status join_diagonals(FaceBuilder *builder, DiagonalPair *pair, Deltoid *deltoid) {
  bool had_tail = cancel_tail(builder, pair);
  const Point *points = builder->points.at;
  Index meeting = stacked_start(builder, pair, pair->middle);
  *deltoid = (Deltoid){{CHAIN_EMPTY, CHAIN_EMPTY, CHAIN_EMPTY},
                       map_origin(builder->tri->map, builder->corners.at[meeting])};
  if (pair->middle == pair->first || pair->middle == builder->stack.count ||
      (!had_tail && orient(points[stacked_start(builder, pair, pair->middle - 1)], points[meeting],
                           points[builder->stack.at[pair->middle].to]) <= 0))
    return STATUS_OK; // already taut
  pull_taut(builder, pair->low, pair->high);
  return enclose(builder, pair, deltoid);
}

// Asks memory for the triangles on the edges to come, and for their neighbours.
static ALWAYS_INLINE void prefetch_ahead(const FaceBuilder *builder, Index position) {
  if (position + 2 * CORNERS_AHEAD >= builder->corners.count)
    return;
  const MeshEdge *edges = builder->mesh.edges.at;
  Index edge = builder->mesh.edge_of.at[builder->corners.at[position + CORNERS_AHEAD]];
  const Index beyond[2] = {edges[mesh_next(edge)].across, edges[mesh_prev(edge)].across};
  for (int i = 0; i < 2; i++)
    prefetch(&edges[beyond[i] & ON_EDGE ? edge : beyond[i]]);
  prefetch(&edges[builder->mesh.edge_of.at[builder->corners.at[position + 2 * CORNERS_AHEAD]]]);
}

// Builds the subtree between two positions, and leaves its diagonal on the stack.
static Status build_subtree(FaceBuilder *builder, Index low, Index high, Index parent, Index *child,
                            Length *length) {
  Triangulation *tri = builder->tri;
  if (high == low + 1) {
    prefetch_ahead(builder, low);
    *child = LEAF | builder->corners.at[low];
    *length = length_between(builder->points.at[low], builder->points.at[high]);
    *parent_of(tri, *child) = parent;
    return ARRAY_PUSH(tri->host, &builder->stack, (DiagonalEdge){*length, high, *child});
  }
  Index node = *child = POOL_TAKE(&tri->nodes, parent), bounds[3] = {low, (low + high) / 2, high};
  Node *n = node_at(tri, node);
  DiagonalPair pair = {.low = low, .high = high, .first = builder->stack.count};
  // Halving makes a complete tree, where the distance to the nearest leaf is a red-black rank.
  *n = (Node){.parent = parent, .rank = highest_bit(high - low)};
  for (int i = 0; i < 2; i++) {
    pair.middle = builder->stack.count;
    TRY(build_subtree(builder, bounds[i], bounds[i + 1], node, &n->child[i], length));
    pair.length += *length;
    Index h = n->child[i] ^ LEAF;
    n->bridges += n->child[i] & LEAF ? !map_is_frame(h) && !map_is_wall(tri->map, h)
                                     : node_at(tri, n->child[i])->bridges;
  }
  Deltoid deltoid;
  TRY(join_diagonals(builder, &pair, &deltoid));
  deltoid_store(tri, node, &deltoid, 0);
  *length = n->length = pair.length;
  return host_poll_at(tri->host, node);
}

static Status number_corners(FaceBuilder *builder, Index root_edge) {
  const PlanarMap *map = builder->tri->map;
  const Host *host = map->host;
  MeshEdge *edges = builder->mesh.edges.at;
  builder->corners.count = builder->points.count = builder->taut.count = 0;
  for (Index h = root_edge; builder->corners.count == 0 || h != root_edge;) {
    h = map_next(map, h);
    TRY(ARRAY_PUSH(host, &builder->corners, h));
    TRY(ARRAY_PUSH(host, &builder->points, map_from(map, h)));
    TRY(host_poll_at(host, builder->corners.count));
  }
  for (Index position = 0, before = root_edge; position < builder->corners.count; position++) {
    prefetch_ahead(builder, position);
    for (Index edge = mesh_next(builder->mesh.edge_of.at[before]);; edge = mesh_next(edges[edge].across)) {
      edges[edge].start = position;
      if (edges[edge].across & ON_EDGE)
        break;
    }
    before = builder->corners.at[position];
    TRY(host_poll_at(host, position));
  }
  TRY(ARRAY_RESERVE(host, &builder->taut, builder->corners.count));
  return ARRAY_RESERVE(host, &builder->funnel, 2 * (size_t)builder->corners.count + 1);
}

static Status build_face(FaceBuilder *builder, Index root_edge) {
  Triangulation *tri = builder->tri;
  Length length;
  TRY(number_corners(builder, root_edge));
  TRY(POOL_RESERVE(tri->host, &tri->faces, 1));
  Index face = POOL_TAKE(&tri->faces, edge);
  tri->faces.at[face] = (Face){.edge = root_edge};
  tri->leaves.at[root_edge].parent = ROOT | face;
  builder->stack.count = 0;
  TRY(build_subtree(builder, 0, builder->corners.count - 1, ROOT | face, &tri->faces.at[face].root, &length));
  face_each_other(builder, builder->stack.at[0].inside, LEAF | root_edge);
  return STATUS_OK;
}

static Status build_faces(FaceBuilder *builder) {
  Triangulation *tri = builder->tri;
  TRY(mesh_sweep(&builder->mesh));
  Index walls = tri->map->edges.count;
  TRY(mesh_connect(&builder->mesh));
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
  *tri = (Triangulation){.host = host, .map = map, .counters = counters, .commit = 1};
  FaceBuilder builder = {.tri = tri, .mesh = {.map = map}};
  Status status = build_faces(&builder);
  ARRAY_FREE(host, &builder.mesh.edges);
  ARRAY_FREE(host, &builder.mesh.edge_of);
  ARRAY_FREE(host, &builder.corners);
  ARRAY_FREE(host, &builder.points);
  ARRAY_FREE(host, &builder.funnel);
  ARRAY_FREE(host, &builder.taut);
  ARRAY_FREE(host, &builder.stack);
  ARRAY_SHRINK(host, &tri->sides, tri->sides.count / 256);
  ARRAY_SHRINK(host, &tri->nodes, tri->nodes.count / 256);
  return status;
}
