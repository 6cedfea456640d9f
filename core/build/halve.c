// Each face's boundary is halved again and again, and each diagonal is pulled taut through
// the mesh. A triangle of that is crossed by O(log n) diagonals, so the whole takes O(n log n).
//
// The diagonals of finished subtrees wait on a stack. Joining two, what they share cancels, what the new
// diagonal shares with them stays, and the rest is the node's deltoid.
#include "core/build/halve.h"

#include "core/triangulation/chain.h"

#include <string.h>

#define CORNERS_AHEAD 8    // whose memory is asked for
#define MOST_OPEN_NODES 32 // the bits of a position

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

// The children's diagonals are on the stack from `first` on; they meet at `middle` and share nothing.
typedef struct {
  Index node;
  Index low, high; // positions
  Index first, middle;
  Length length;
} DiagonalPair;

struct FaceBuilder {
  Triangulation *tri;
  Mesh mesh;                  // borrowed; an edge's `start` becomes its corner's position
  IndexArray corners;         // by position; the last is the root edge
  PointArray points;          // by position
  ARRAY(FunnelVertex) funnel; // a deque, with the left arm growing down and the right arm up
  IndexArray taut;            // the positions of the path last pulled, without its start
  ARRAY(DiagonalEdge) stack;
  Index numbered, halved;             // corners
  DiagonalPair open[MOST_OPEN_NODES]; // the nodes above the next leaf, from the root
  Index depth;
};

// The funnel algorithm, from the corner at `low` to the one at `high`. Collinear vertices stay on the path.
static void pull_taut(FaceBuilder *builder, Index low, Index high) {
  const MeshEdge *edges = builder->mesh.edges.at;
  Index entry = builder->mesh.edge_of.at[builder->corners.at[low]], *taut = builder->taut.at;
  FunnelVertex *apex = builder->funnel.at + builder->corners.count, *left = apex, *right = apex + 1;
  *apex = (FunnelVertex){builder->points.at[low], low};
  *right = (FunnelVertex){builder->points.at[low + 1], low + 1};
  uint64_t steps = 1;
  for (;; steps++) {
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
  builder->mesh.progress->steps += steps;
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

// Opens the nodes down to the next leaf. That starts the face, or the second half of the last open node.
static void open_nodes(FaceBuilder *builder) {
  Triangulation *tri = builder->tri;
  Index low = builder->halved, high = builder->corners.count - 1, parent = ROOT | tri->faces.count;
  if (builder->depth > 0) {
    DiagonalPair *last = &builder->open[builder->depth - 1];
    last->middle = builder->stack.count;
    high = last->high;
    parent = last->node;
  }
  for (; high > low + 1; high = (low + high) / 2) {
    Index node = POOL_TAKE(&tri->nodes, parent);
    // Halving makes a complete tree, where the distance to the nearest leaf is a red-black rank.
    *node_at(tri, node) = (Node){.parent = parent, .rank = highest_bit(high - low)};
    builder->open[builder->depth++] =
        (DiagonalPair){.node = node, .low = low, .high = high, .first = builder->stack.count};
    parent = node;
  }
  tri->leaves.at[builder->corners.at[low]].parent = parent;
}

// Adds the next leaf, and closes the nodes that end with it. Each leaves its diagonal on the stack.
static Status add_leaf(FaceBuilder *builder) {
  Triangulation *tri = builder->tri;
  prefetch_ahead(builder, builder->halved);
  open_nodes(builder);
  Index h = builder->corners.at[builder->halved], end = ++builder->halved;
  Index child = LEAF | h, bridges = !map_is_frame(h) && !map_is_wall(tri->map, h);
  Length length = length_between(builder->points.at[end - 1], builder->points.at[end]);
  TRY(ARRAY_PUSH(tri->host, &builder->stack, (DiagonalEdge){length, end, child}));
  for (; builder->depth > 0; builder->depth--) {
    DiagonalPair *pair = &builder->open[builder->depth - 1];
    Node *node = node_at(tri, pair->node);
    node->child[end == pair->high] = child;
    node->bridges += bridges;
    pair->length += length;
    if (end < pair->high)
      break;
    Deltoid deltoid;
    TRY(join_diagonals(builder, pair, &deltoid));
    deltoid_store(tri, pair->node, &deltoid, 0);
    length = node->length = pair->length;
    child = pair->node;
    bridges = node->bridges;
  }
  return STATUS_OK;
}

static Status list_face_corners(FaceBuilder *builder, Index root_edge) {
  const PlanarMap *map = builder->tri->map;
  IndexArray *corners = &builder->corners;
  for (Index h = corners->count ? corners->at[corners->count - 1] : root_edge;
       corners->count == 0 || h != root_edge;) {
    h = map_next(map, h);
    TRY(ARRAY_PUSH(map->host, corners, h));
    TRY(ARRAY_PUSH(map->host, &builder->points, map_from(map, h)));
    TRY(progress_count(builder->mesh.progress, 1));
  }
  builder->taut.count = 0;
  TRY(ARRAY_RESERVE(map->host, &builder->taut, corners->count));
  return ARRAY_RESERVE(map->host, &builder->funnel, 2 * (size_t)corners->count + 1);
}

static Status number_corners(FaceBuilder *builder) {
  MeshEdge *edges = builder->mesh.edges.at;
  while (builder->numbered < builder->corners.count) {
    Index position = builder->numbered++;
    Index before = builder->corners.at[(position ? position : builder->corners.count) - 1];
    prefetch_ahead(builder, position);
    for (Index edge = mesh_next(builder->mesh.edge_of.at[before]);; edge = mesh_next(edges[edge].across)) {
      edges[edge].start = position;
      if (edges[edge].across & ON_EDGE)
        break;
    }
    TRY(progress_count(builder->mesh.progress, 1));
  }
  return STATUS_OK;
}

// Each loop has a count of its own, so after an interrupt those that are done do nothing.
static Status build_face(FaceBuilder *builder, Index root_edge) {
  Triangulation *tri = builder->tri;
  TRY(list_face_corners(builder, root_edge));
  TRY(number_corners(builder));
  while (builder->halved < builder->corners.count - 1) {
    TRY(add_leaf(builder));
    TRY(progress_count(builder->mesh.progress, 1));
  }
  TRY(POOL_RESERVE(tri->host, &tri->faces, 1));
  Index face = POOL_TAKE(&tri->faces, edge);
  tri->faces.at[face] = (Face){.edge = root_edge, .root = builder->open[0].node};
  tri->leaves.at[root_edge].parent = ROOT | face;
  face_each_other(builder, builder->stack.at[0].inside, LEAF | root_edge);
  builder->corners.count = builder->points.count = builder->stack.count = builder->numbered =
      builder->halved = 0;
  return STATUS_OK;
}

static Status reserve_deltoids(FaceBuilder *builder) {
  Triangulation *tri = builder->tri;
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
  return STATUS_OK;
}

static Status build_faces(FaceBuilder *builder) {
  WorkProgress *progress = builder->mesh.progress;
  for (; progress->turn < builder->tri->leaves.count; progress->turn++)
    if (!map_is_outside(progress->turn) && builder->tri->leaves.at[progress->turn].parent == NONE)
      TRY(build_face(builder, progress->turn));
  return STATUS_OK;
}

static Status join_faces(FaceBuilder *builder) {
  Triangulation *tri = builder->tri;
  WorkProgress *progress = builder->mesh.progress;
  while (progress->turn < tri->leaves.count) {
    side_at(tri, side_of(tri, progress->turn))->twin = side_of(tri, progress->turn ^ 1);
    TRY(progress_next_turn(progress));
  }
  return STATUS_OK;
}

Status halve_faces(Triangulation *tri, const Mesh *mesh, FaceBuilder **state) {
  static Status (*const stages[])(FaceBuilder *) = {reserve_deltoids, build_faces, join_faces};
  if (!*state) {
    *state = host_allocate(tri->host, 1, sizeof **state);
    if (!*state)
      return STATUS_NO_MEMORY;
    **state = (FaceBuilder){.tri = tri, .mesh = *mesh};
  }
  RUN_STAGES(mesh->progress, stages, *state);
  return STATUS_OK;
}

void face_builder_destroy(FaceBuilder *builder) {
  if (!builder)
    return;
  const Host *host = builder->tri->host;
  ARRAY_FREE(host, &builder->corners);
  ARRAY_FREE(host, &builder->points);
  ARRAY_FREE(host, &builder->funnel);
  ARRAY_FREE(host, &builder->taut);
  ARRAY_FREE(host, &builder->stack);
  host_release(host, builder);
}
