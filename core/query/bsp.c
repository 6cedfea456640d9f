// Paterson and Yao's random auto-partition: the edges are shuffled, and each cell is cut along the line of
// its first fragment. A fragment's ends are kept as exact fractions of its edge, so no cut depends on
// rounding.
#include "core/base/sort.h"
#include "core/layers.h"

// A place along an edge. The denominator is positive.
typedef struct {
  Wide numerator, denominator;
} Fraction;

typedef struct {
  Fraction end[2];
  Index edge;
  Index next; // in its cell, in shuffled order
} Fragment;

typedef struct {
  Index first;
  int64_t parent;
  int side;
} Cell;

typedef struct {
  Scene *scene;
  EdgeRecordArray edges;
  ARRAY(Fragment) fragments;
  ARRAY(Cell) cells; // still to be cut
  uint64_t tests;
} Partition;

// Each edge's place in the order comes from a hash of its ends and the seed.
static Status shuffle(Partition *partition, uint64_t seed) {
  const Host *host = &partition->scene->host;
  Index count = partition->edges.count;
  Keyed *order = host_allocate(host, count, sizeof *order);
  if (!order)
    return STATUS_NO_MEMORY;
  for (Index i = 0; i < count; i++) {
    const EdgeRecord *edge = &partition->edges.at[i];
    uint64_t from = hash_pair((uint64_t)edge->from.x, (uint64_t)edge->from.y);
    order[i] =
        (Keyed){hash_pair(from << 32 | hash_pair((uint64_t)edge->to.x, (uint64_t)edge->to.y), seed), i};
  }
  Status status = sort_keyed(host, order, count);
  for (Index i = 0; i < count && status == STATUS_OK; i++)
    status = ARRAY_PUSH(host, &partition->fragments,
                        (Fragment){{{0, 1}, {1, 1}}, order[i].item, i + 1 < count ? i + 1 : NONE});
  host_release(host, order);
  return status;
}

// The side of a place along an edge whose ends are offset from the line by `at_start` and `at_end`.
static int side_at_fraction(Wide at_start, Wide at_end, Fraction place) {
  return products_compare(at_start, place.denominator, at_start - at_end, place.numerator);
}

// The three lists that a cut makes: right of it, on its line, and left of it.
typedef struct {
  Index first[3], last[3];
} Shares;

static void share(Partition *partition, Shares *shares, int side, Index fragment) {
  Index *last = &shares->last[side + 1];
  *(*last == NONE ? &shares->first[side + 1] : &partition->fragments.at[*last].next) = fragment;
  partition->fragments.at[fragment].next = NONE;
  *last = fragment;
}

static Status divide(Partition *partition, const EdgeRecord *line, Index fragment, Shares *shares) {
  Fragment *f = &partition->fragments.at[fragment];
  const EdgeRecord *edge = &partition->edges.at[f->edge];
  Wide at_start = orient(line->from, line->to, edge->from), at_end = orient(line->from, line->to, edge->to);
  int first = wide_sign(at_start), second = wide_sign(at_end);
  if (first * second < 0) {
    first = side_at_fraction(at_start, at_end, f->end[0]);
    second = side_at_fraction(at_start, at_end, f->end[1]);
  }
  share(partition, shares, first ? first : second, fragment);
  if (first * second >= 0)
    return STATUS_OK;
  Fragment rest = *f;
  f->end[1] = rest.end[0] = (Fraction){wide_abs(at_start), wide_abs(at_start - at_end)};
  TRY(ARRAY_PUSH(&partition->scene->host, &partition->fragments, rest));
  share(partition, shares, second, partition->fragments.count - 1);
  return STATUS_OK;
}

static Status record_cut(Partition *partition, Cell cell, CutArray *cuts) {
  const Fragment *f = &partition->fragments.at[cell.first];
  const EdgeRecord *edge = &partition->edges.at[f->edge];
  Point along = point_minus(edge->to, edge->from);
  return ARRAY_PUSH(&partition->scene->host, cuts,
                    (Cut){cell.parent, cell.side, edge->id,
                          point_along(edge->from, along, f->end[0].numerator, f->end[0].denominator),
                          point_along(edge->from, along, f->end[1].numerator, f->end[1].denominator)});
}

static Status cut_cell(Partition *partition, Cell cell, CutArray *cuts) {
  const Host *host = &partition->scene->host;
  const EdgeRecord *line = &partition->edges.at[partition->fragments.at[cell.first].edge];
  Shares shares = {{NONE, NONE, NONE}, {NONE, NONE, NONE}};
  int64_t own = cuts->count;
  TRY(record_cut(partition, cell, cuts));
  for (Index fragment = partition->fragments.at[cell.first].next, next; fragment != NONE; fragment = next) {
    next = partition->fragments.at[fragment].next;
    TRY(divide(partition, line, fragment, &shares));
    TRY(host_poll_at(host, partition->tests++));
  }
  for (Index fragment = shares.first[1]; fragment != NONE; fragment = partition->fragments.at[fragment].next)
    TRY(record_cut(partition, (Cell){fragment, own, 0}, cuts));
  for (int side = -1; side <= 1; side += 2)
    if (shares.first[side + 1] != NONE)
      TRY(ARRAY_PUSH(host, &partition->cells, (Cell){shares.first[side + 1], own, side}));
  return STATUS_OK;
}

static Status run_partition(Partition *partition, uint64_t seed, CutArray *cuts) {
  TRY(scene_edges(partition->scene, &partition->edges));
  TRY(shuffle(partition, seed));
  if (partition->fragments.count > 0)
    TRY(ARRAY_PUSH(&partition->scene->host, &partition->cells, (Cell){0, -1, 0}));
  while (partition->cells.count > 0)
    TRY(cut_cell(partition, partition->cells.at[--partition->cells.count], cuts));
  return STATUS_OK;
}

Status scene_bsp(Scene *scene, uint64_t seed, CutArray *cuts) {
  Partition partition = {.scene = scene};
  cuts->count = 0;
  Status status = run_partition(&partition, seed, cuts);
  ARRAY_FREE(&scene->host, &partition.edges);
  ARRAY_FREE(&scene->host, &partition.fragments);
  ARRAY_FREE(&scene->host, &partition.cells);
  return status;
}
