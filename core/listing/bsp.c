// Paterson and Yao's random auto-partition: the edges are shuffled, and each cell is cut along the line of
// its first fragment. A fragment ends where an earlier line crosses its edge, so no cut depends on rounding.
//
// Each cut reads its whole cell, so the time is the sum of the fragments' depths.
#include "core/listing/bsp.h"

#include "core/base/sort.h"

#include <string.h>

// It carries its edge's ends, so that a cell is read straight through memory.
typedef struct {
  Point from, to;
  Index edge;
  Index bound[2]; // the edges whose lines cut it short, or NONE
} Fragment;

typedef ARRAY(Fragment) FragmentArray;

// Its fragments run from `first` to those of the next cell, in shuffled order.
typedef struct {
  int64_t parent;
  Index first;
  int side;
} Cell;

typedef struct {
  Reader *reader;
  CutArray *cuts;
  IdArray ids;       // by edge
  ARRAY(Cell) cells; // still to be cut, the last one next
  FragmentArray fragments;
  FragmentArray aside; // those left of the cut being made
  uint64_t tests;
} Partition;

// A place along an edge. The denominator is positive.
typedef struct {
  Wide numerator, denominator;
} Fraction;

static Fragment whole_edge(const PlanarMap *map, Index edge) {
  Point a = map_from(map, 2 * edge), b = map_to(map, 2 * edge);
  return point_less(a, b) ? (Fragment){a, b, edge, {NONE, NONE}} : (Fragment){b, a, edge, {NONE, NONE}};
}

// Each wall's place in the order comes from a hash of its ends and the seed.
static Status shuffle(Partition *partition, uint64_t seed, Keyed *order) {
  const Reader *reader = partition->reader;
  const Host *host = &reader->host;
  FragmentArray *walls = &partition->aside;
  TRY(ARRAY_RESERVE(host, &partition->ids, reader->tri.map->edges.count));
  TRY(ARRAY_RESERVE(host, walls, reader->tri.map->edges.live));
  for (Index edge = 0; edge < reader->tri.map->edges.count; edge++) {
    TRY(host_poll_at(host, edge));
    if (!map_is_wall(reader->tri.map, 2 * edge))
      continue;
    Fragment wall = whole_edge(reader->tri.map, edge);
    uint64_t from = hash_pair((uint64_t)wall.from.x, (uint64_t)wall.from.y);
    uint64_t to = hash_pair((uint64_t)wall.to.x, (uint64_t)wall.to.y);
    partition->ids.at[edge] = subdivision_wall_id(reader->subdivision, 2 * edge);
    order[walls->count] = (Keyed){hash_pair(from << 32 | to, seed), walls->count};
    walls->at[walls->count++] = wall;
  }
  TRY(sort_keyed(host, order, walls->count));
  TRY(ARRAY_RESERVE(host, &partition->fragments, walls->count + walls->count / 8));
  for (Index i = 0; i < walls->count; i++) {
    partition->fragments.at[partition->fragments.count++] = walls->at[order[i].item];
    TRY(host_poll_at(host, i));
  }
  return STATUS_OK;
}

static Fraction fragment_end(const Partition *partition, const Fragment *fragment, int end) {
  if (fragment->bound[end] == NONE)
    return (Fraction){end, 1};
  const PlanarMap *map = partition->reader->tri.map;
  Point a = map_from(map, 2 * fragment->bound[end]), b = map_to(map, 2 * fragment->bound[end]);
  Wide at_from = orient(a, b, fragment->from), at_to = orient(a, b, fragment->to);
  return (Fraction){wide_abs(at_from), wide_abs(at_from - at_to)};
}

// The side of a line that an end is on, where the edge's own ends are offset from it by `at_from` and
// `at_to`.
static int side_of_end(const Partition *partition, const Fragment *fragment, int end, Wide at_from,
                       Wide at_to) {
  if (fragment->bound[end] == NONE)
    return wide_sign(end ? at_to : at_from);
  Fraction place = fragment_end(partition, fragment, end);
  return products_compare(at_from, place.denominator, at_from - at_to, place.numerator);
}

static Status record_cut(Partition *partition, const Fragment *fragment, int64_t parent, int side) {
  Point ends[2] = {fragment->from, fragment->to};
  for (int end = 0; end < 2; end++) {
    if (fragment->bound[end] == NONE)
      continue;
    Fraction place = fragment_end(partition, fragment, end);
    ends[end] = point_along(fragment->from, point_minus(fragment->to, fragment->from), place.numerator,
                            place.denominator);
  }
  return ARRAY_PUSH(&partition->reader->host, partition->cuts,
                    (Cut){parent, side, partition->ids.at[fragment->edge], ends[0], ends[1]});
}

// Packs what is right of the line into the cell's own place, and sets what is left of it aside.
static Status divide(Partition *partition, Index first) {
  const Host *host = &partition->reader->host;
  Fragment *fragments = partition->fragments.at;
  const Fragment line = fragments[first];
  const Index count = partition->fragments.count;
  const int64_t cut = partition->cuts->count - 1;
  partition->aside.count = 0;
  TRY(ARRAY_RESERVE(host, &partition->aside, count - first));
  Fragment *right = fragments + first, *left = partition->aside.at;
  for (Index i = first + 1; i < count; i++) {
    const Fragment *fragment = &fragments[i];
    Wide at_from = orient(line.from, line.to, fragment->from),
         at_to = orient(line.from, line.to, fragment->to);
    int sides[2] = {wide_sign(at_from), wide_sign(at_to)};
    if (sides[0] * sides[1] < 0)
      for (int end = 0; end < 2; end++)
        sides[end] = side_of_end(partition, fragment, end, at_from, at_to);
    // The side is a coin's toss, so it is written to both and kept by one, which takes no branch.
    *left = *right = *fragment;
    if (sides[0] * sides[1] < 0)
      left->bound[sides[0] > 0] = right->bound[sides[0] < 0] = line.edge;
    else if ((sides[0] | sides[1]) == 0)
      TRY(record_cut(partition, fragment, cut, 0));
    left += (sides[0] > 0) | (sides[1] > 0);
    right += (sides[0] < 0) | (sides[1] < 0);
    TRY(host_poll_at(host, partition->tests++));
  }
  partition->fragments.count = (Index)(right - fragments);
  partition->aside.count = (Index)(left - partition->aside.at);
  return STATUS_OK;
}

static Status cut_cell(Partition *partition, Cell cell) {
  const Host *host = &partition->reader->host;
  FragmentArray *fragments = &partition->fragments, *aside = &partition->aside;
  int64_t cut = partition->cuts->count;
  TRY(record_cut(partition, &fragments->at[cell.first], cell.parent, cell.side));
  TRY(divide(partition, cell.first));
  if (fragments->count > cell.first)
    TRY(ARRAY_PUSH(host, &partition->cells, (Cell){cut, cell.first, -1}));
  if (aside->count == 0)
    return STATUS_OK;
  TRY(ARRAY_PUSH(host, &partition->cells, (Cell){cut, fragments->count, 1}));
  TRY(ARRAY_RESERVE(host, fragments, aside->count));
  memcpy(fragments->at + fragments->count, aside->at, aside->count * sizeof *aside->at);
  fragments->count += aside->count;
  return STATUS_OK;
}

static Status cut_all(Partition *partition) {
  const Host *host = &partition->reader->host;
  if (partition->fragments.count > 0)
    TRY(ARRAY_PUSH(host, &partition->cells, (Cell){-1, 0, 0}));
  TRY(ARRAY_RESERVE(host, partition->cuts, partition->fragments.count + partition->fragments.count / 2));
  while (partition->cells.count > 0)
    TRY(cut_cell(partition, partition->cells.at[--partition->cells.count]));
  return STATUS_OK;
}

Status list_bsp(Reader *reader, uint64_t seed, CutArray *cuts) {
  const Host *host = &reader->host;
  Partition partition = {.reader = reader, .cuts = cuts};
  cuts->count = 0;
  Keyed *order = host_allocate(host, reader->tri.map->edges.live, sizeof *order);
  Status status = order ? shuffle(&partition, seed, order) : STATUS_NO_MEMORY;
  host_release(host, order);
  if (status == STATUS_OK)
    status = cut_all(&partition);
  ARRAY_FREE(host, &partition.ids);
  ARRAY_FREE(host, &partition.cells);
  ARRAY_FREE(host, &partition.fragments);
  ARRAY_FREE(host, &partition.aside);
  return status;
}
