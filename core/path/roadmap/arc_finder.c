// Only the windows that overlap the headings are followed, so a narrow look costs about as much as a ray.
#include "core/path/roadmap/arc_finder.h"

// Up to this many are sorted by insertion alone.
#define FEW_ARCS 24

void arc_finder_free(ArcFinder *finder) {
  const Host *host = finder->sight.tri->host;
  sight_free(&finder->sight);
  ARRAY_FREE(host, &finder->arcs[TURN_RIGHT]);
  ARRAY_FREE(host, &finder->arcs[TURN_LEFT]);
  ARRAY_FREE(host, &finder->unknown);
  ARRAY_FREE(host, &finder->merged);
}

// ---- Looking

// The squares of the greatest distances seen, by sector.
typedef struct {
  double squares[HORIZON_SECTORS];
} SectorReach;

static inline HeadingRange window_headings(const Window *window) {
  return headings_between(heading_of(window->right), heading_of(window->left));
}

static inline void note_distance(SectorReach *farthest, HeadingRange headings, double square) {
  for (int i = horizon_sectors(headings); i-- > 0;) {
    double *most = &farthest->squares[(horizon_sector(headings.first) + i) % HORIZON_SECTORS];
    *most = square > *most ? square : *most;
  }
}

static Status follow_within(Sight *sight, HeadingRange headings, SectorReach *farthest) {
  const Triangulation *tri = sight->tri;
  while (sight->windows.count > 0) {
    Window window = sight->windows.at[--sight->windows.count];
    const Side *side = side_at(tri, window.side);
    if (side->tag & SIDE_WALL) {
      double a = square_above_distance(tri->surface, sight->root, side->from),
             b = square_above_distance(tri->surface, sight->root, side_to(tri, window.side));
      note_distance(farthest, window_headings(&window), a > b ? a : b);
    } else if (headings.width == UINT16_MAX || headings_overlap(headings, window_headings(&window))) {
      window.side = side->twin;
      TRY(sight_cross(sight, window));
      tri->counters->steps++;
    }
  }
  for (Index i = 0; i < sight->at_antipode.count; i++)
    note_distance(farthest, window_headings(&sight->at_antipode.at[i]), INFINITY);
  return STATUS_OK;
}

static Status arcs_to_seen(ArcFinder *finder, const Graph *graph, HeadingRange headings, ArcArray *arcs,
                           SectorReach *farthest) {
  const Sight *sight = &finder->sight;
  const Triangulation *tri = sight->tri;
  TRY(ARRAY_RESERVE(tri->host, arcs, sight->seen.count));
  for (Index i = 0; i < sight->seen.count; i++) {
    const Side *side = side_at(tri, sight->seen.at[i]);
    Heading leaves = heading_of(sight_offset(sight, side->from));
    if (!heading_is_within(headings, leaves))
      continue;
    Index vertex = vertex_in_sight(graph, tri, side);
    note_distance(farthest, (HeadingRange){leaves, 0},
                  square_above_distance(tri->surface, sight->root, side->from));
    if (vertex == UNKNOWN_CORNER) {
      TRY(ARRAY_PUSH(tri->host, &finder->unknown, map_wall_corner(tri->map, side->corner)));
    } else if (vertex != NONE) {
      arcs->at[arcs->count] = arc_arriving(graph, sight->root, vertex, side->from);
      arcs->at[arcs->count++].leaves = leaves;
    }
  }
  tri->counters->steps += sight->seen.count / 2;
  return STATUS_OK;
}

Status arcs_find(ArcFinder *finder, const Graph *graph, Index vertex, HeadingRange headings) {
  Sight *sight = &finder->sight;
  const Wedge *wedge = &graph->wedges.at[vertex];
  SectorReach farthest = {{0}};
  sight->root = graph->vertices.at[vertex].point;
  sight->keeps_antipode = true;
  finder->unknown.count = 0;
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++) {
    finder->arcs[turn].count = 0;
    if (wedge_is_on_seam(wedge) ? turn == TURN_LEFT : !headings_overlap(headings, taut_headings(wedge, turn)))
      continue;
    sight_clear(sight);
    TRY(sight_from_corner(sight, graph->corners.at[vertex],
                          point_negated(turn == TURN_LEFT ? wedge->out : wedge->in), turn));
    TRY(follow_within(sight, headings, &farthest));
    TRY(arcs_to_seen(finder, graph, headings, &finder->arcs[turn], &farthest));
    sight->tri->counters->steps++;
  }
  for (int i = 0; i < HORIZON_SECTORS; i++)
    finder->horizon.levels[i] = farthest.squares[i] > 0 ? horizon_level(farthest.squares[i]) : 0;
  return STATUS_OK;
}

// ---- Ordering

typedef struct {
  Heading wall;
  Turn turn;
} ArcOrder;

static inline uint64_t arc_rank(ArcOrder order, Arc arc) {
  Heading from_wall = (Heading)(order.turn == TURN_LEFT ? order.wall - arc.leaves : arc.leaves - order.wall);
  return (uint64_t)from_wall << 32 | arc.to;
}

// One pass of a radix sort.
static void sort_by_byte(const Arc *arcs, Index count, ArcOrder order, int shift, Arc *sorted) {
  Index starts[UINT8_MAX + 2] = {0};
  for (Index i = 0; i < count; i++)
    starts[(uint8_t)(arc_rank(order, arcs[i]) >> shift) + 1]++;
  for (int i = 0; i < UINT8_MAX; i++)
    starts[i + 1] += starts[i];
  for (Index i = 0; i < count; i++)
    sorted[starts[(uint8_t)(arc_rank(order, arcs[i]) >> shift)]++] = arcs[i];
}

// Also drops repeats, since a corner on a seam may be seen in both charts. Returns how many are left. It
// needs room for as many again.
static Index sort_arcs(Arc *arcs, Index count, ArcOrder order) {
  if (count > FEW_ARCS) {
    sort_by_byte(arcs, count, order, 32, arcs + count);
    sort_by_byte(arcs + count, count, order, 40, arcs);
  }
  for (Index i = 1; i < count; i++) {
    Arc arc = arcs[i];
    Index hole = i;
    for (uint64_t rank = arc_rank(order, arc); hole > 0 && arc_rank(order, arcs[hole - 1]) > rank; hole--)
      arcs[hole] = arcs[hole - 1];
    arcs[hole] = arc;
  }
  Index kept = count > 0;
  for (Index i = 1; i < count; i++)
    if (arcs[i].to != arcs[kept - 1].to)
      arcs[kept++] = arcs[i];
  return kept;
}

static ArcOrder arc_order(const Wedge *wedge, Turn turn) {
  HeadingRange taut = wedge_is_on_seam(wedge) ? ALL_HEADINGS : taut_headings(wedge, turn);
  return (ArcOrder){(Heading)(turn == TURN_LEFT ? taut.first + taut.width : taut.first), turn};
}

Status arcs_merge(ArcFinder *finder, const Graph *graph, Index vertex, HeadingRange headings,
                  bool with_dead_ends) {
  const Index *bounds = graph->vertices.at[vertex].arcs;
  ArcArray *merged = &finder->merged;
  merged->count = 0;
  TRY(ARRAY_RESERVE(finder->sight.tri->host, merged,
                    2 * (bounds[2] - bounds[0] + finder->arcs[0].count + finder->arcs[1].count) + 1));
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++) {
    Index first = finder->to_right = merged->count;
    for (Index i = bounds[turn]; i < bounds[turn + 1]; i++)
      if (!heading_is_within(headings, graph->arcs.at[i].leaves))
        merged->at[merged->count++] = graph->arcs.at[i];
    for (Index i = 0; i < finder->arcs[turn].count; i++)
      if (with_dead_ends || arc_turn(finder->arcs[turn].at[i]) != TURN_NONE)
        merged->at[merged->count++] = finder->arcs[turn].at[i];
    merged->count = first + sort_arcs(merged->at + first, merged->count - first,
                                      arc_order(&graph->wedges.at[vertex], turn));
  }
  finder->sight.tri->counters->steps += merged->count / 8;
  return STATUS_OK;
}
