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
  ARRAY_FREE(host, &finder->sorted);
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

// Breadth first, so that the memory behind each window is fetched while others are at work.
static Status follow_within(Sight *sight, HeadingRange headings, SectorReach *farthest) {
  const Triangulation *tri = sight->tri;
  for (Index next = 0, fetched = 0; next < sight->windows.count; next++) {
    for (; fetched < sight->windows.count; fetched++)
      prefetch_beyond(tri, &sight->windows.at[fetched]);
    Window window = sight->windows.at[next];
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
  prefetch_in_sight(graph, sight);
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

// It needs room for as many again.
static void sort_arcs(Arc *arcs, Index count, ArcOrder order) {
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
}

static ArcOrder arc_order(const Wedge *wedge, Turn turn) {
  HeadingRange taut = wedge_is_on_seam(wedge) ? ALL_HEADINGS : taut_headings(wedge, turn);
  return (ArcOrder){(Heading)(turn == TURN_LEFT ? taut.first + taut.width : taut.first), turn};
}

// Appends two lists that are in order, but for the old arcs that leave by those headings. It drops repeats,
// since a corner on a seam may be seen in both charts.
static void merge_in_order(ArcRange old, HeadingRange headings, ArcRange found, ArcOrder order,
                           ArcArray *merged) {
  Arc *next = merged->at + merged->count;
  for (Index last = NONE; old.first < old.end || found.first < found.end;) {
    bool is_old = found.first == found.end ||
                  (old.first < old.end && arc_rank(order, *old.first) < arc_rank(order, *found.first));
    Arc arc = is_old ? *old.first++ : *found.first++;
    if (arc.to != last && !(is_old && heading_is_within(headings, arc.leaves))) {
      *next++ = arc;
      last = arc.to;
    }
  }
  merged->count = (Index)(next - merged->at);
}

Status arcs_merge(ArcFinder *finder, const Graph *graph, Index vertex, HeadingRange headings,
                  bool with_dead_ends) {
  const Host *host = finder->sight.tri->host;
  ArcArray *merged = &finder->merged, *sorted = &finder->sorted;
  merged->count = 0;
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++) {
    const ArcArray *found = &finder->arcs[turn];
    const Index *bounds = graph->vertices.at[vertex].arcs + turn;
    ArcOrder order = arc_order(&graph->wedges.at[vertex], turn);
    finder->to_right = merged->count;
    TRY(ARRAY_RESERVE(host, merged, (size_t)bounds[1] - bounds[0] + found->count + 1));
    TRY(ARRAY_RESERVE(host, sorted, 2 * (size_t)found->count + 1));
    Index count = 0;
    for (Index i = 0; i < found->count; i++) {
      sorted->at[count] = found->at[i];
      count += with_dead_ends || arc_turn(found->at[i]) != TURN_NONE;
    }
    sort_arcs(sorted->at, count, order);
    ArcRange old =
        bounds[0] < bounds[1] ? arcs_by_turn(graph, vertex, turn) : (ArcRange){sorted->at, sorted->at};
    merge_in_order(old, headings, (ArcRange){sorted->at, sorted->at + count}, order, merged);
  }
  finder->sight.tri->counters->steps += merged->count / 8;
  return STATUS_OK;
}
