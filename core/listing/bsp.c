// Paterson and Yao's random auto-partition: the walls are shuffled, and each cell is cut along the line of
// its first fragment.
//
// A cut reads its whole cell, which is quickest while cuts divide their cells. After a run of cuts that take
// off little, the cell is sorted: see sorted_cell.h. The cuts are the same either way.
#include "core/listing/bsp.h"

#include "core/base/sort.h"
#include "core/listing/sorted_cell.h"

#include <string.h>

// A cut is lopsided if it takes less than this share of a cell's fragments off.
#define LOPSIDED_SHARE 16

typedef struct {
  int64_t parent;
  int side;
  SortedCell *sorted; // or NULL, and then its fragments run from `first` to those of the next such cell
  Index first;
  Index lopsided_cuts; // in a row, just above it
} BspCell;

typedef struct {
  Bsp bsp;
  Index patience;
  ARRAY(BspCell) cells;    // still to be cut, the last one next
  FragmentArray fragments; // each cell's in shuffled order
  FragmentArray aside;     // those left of the cut being made
} Partition;

// Packs what is right of the line into the cell's own place, and sets what is left of it aside.
static Status divide_plainly(Partition *partition, Index first) {
  Bsp *bsp = &partition->bsp;
  Fragment *fragments = partition->fragments.at;
  const Fragment line = fragments[first];
  const Index count = partition->fragments.count;
  const int64_t cut = (int64_t)bsp->cuts->count - 1;
  partition->aside.count = 0;
  TRY(ARRAY_RESERVE(bsp->host, &partition->aside, count - first));
  Fragment *right = fragments + first, *left = partition->aside.at;
  for (Index i = first + 1; i < count; i++) {
    const Fragment *fragment = &fragments[i];
    int sides[2];
    fragment_sides(bsp, fragment, &line, sides);
    // The side is a coin's toss, so it is written to both and kept by one, which takes no branch.
    *left = *right = *fragment;
    if (sides[0] * sides[1] < 0)
      left->bound[sides[0] > 0] = right->bound[sides[0] < 0] = line.wall;
    else if ((sides[0] | sides[1]) == 0)
      TRY(fragment_record_cut(bsp, fragment, cut, 0));
    left += (sides[0] > 0) | (sides[1] > 0);
    right += (sides[0] < 0) | (sides[1] < 0);
    TRY(bsp_step(bsp));
  }
  partition->fragments.count = (Index)(right - fragments);
  partition->aside.count = (Index)(left - partition->aside.at);
  return STATUS_OK;
}

// The cell's fragments are the last `count`.
static void push_cell(Partition *partition, int64_t parent, int side, Index count, Index lopsided_cuts) {
  if (count > 0)
    partition->cells.at[partition->cells.count++] =
        (BspCell){parent, side, NULL, partition->fragments.count - count, lopsided_cuts};
}

static Status cut_plain_cell(Partition *partition, BspCell cell) {
  FragmentArray *fragments = &partition->fragments, *aside = &partition->aside;
  const int64_t cut = partition->bsp.cuts->count;
  const Index count = fragments->count - cell.first, most = count - count / LOPSIDED_SHARE;
  TRY(fragment_record_cut(&partition->bsp, &fragments->at[cell.first], cell.parent, cell.side));
  TRY(divide_plainly(partition, cell.first));
  Index right = fragments->count - cell.first, left = aside->count;
  push_cell(partition, cut, -1, right, right > most ? cell.lopsided_cuts + 1 : 0);
  if (left == 0)
    return STATUS_OK;
  TRY(ARRAY_RESERVE(partition->bsp.host, fragments, left));
  memcpy(fragments->at + fragments->count, aside->at, left * sizeof *aside->at);
  fragments->count += left;
  push_cell(partition, cut, 1, left, left > most ? cell.lopsided_cuts + 1 : 0);
  return STATUS_OK;
}

// Sorts the cell first, if it is not. Takes over the sorted cell.
static Status cut_sorted_cell(Partition *partition, BspCell cell) {
  Bsp *bsp = &partition->bsp;
  FragmentArray *fragments = &partition->fragments;
  const int64_t cut = bsp->cuts->count;
  Status status = STATUS_OK;
  if (!cell.sorted) {
    status = sorted_cell_create(bsp, fragments->at + cell.first, fragments->count - cell.first, &cell.sorted);
    fragments->count = cell.first;
  }
  const Index first = fragments->count;
  int leaving_side = 0;
  if (status == STATUS_OK)
    status = fragment_record_cut(bsp, sorted_cell_first(cell.sorted), cell.parent, cell.side);
  if (status == STATUS_OK)
    status = sorted_cell_divide(bsp, cell.sorted, fragments, &leaving_side);
  bool stays = status == STATUS_OK && sorted_cell_first(cell.sorted);
  for (int side = -1; side <= 1; side += 2) {
    if (side == leaving_side) {
      push_cell(partition, cut, side, fragments->count - first, 0);
    } else if (stays) {
      partition->cells.at[partition->cells.count++] =
          (BspCell){.parent = cut, .side = side, .sorted = cell.sorted};
    }
  }
  if (!stays)
    sorted_cell_free(bsp->host, cell.sorted);
  return status;
}

static Status cut_all_cells(Partition *partition, Index count) {
  Bsp *bsp = &partition->bsp;
  TRY(ARRAY_RESERVE(bsp->host, &partition->fragments, count + count / 8));
  TRY(ARRAY_RESERVE(bsp->host, bsp->cuts, count + count / 2));
  TRY(ARRAY_RESERVE(bsp->host, &partition->cells, 1));
  for (Index i = 0; i < count; i++) {
    partition->fragments.at[partition->fragments.count++] =
        (Fragment){bsp->walls[i].from, bsp->walls[i].to, i, {NONE, NONE}};
    ASSERT(point_less(bsp->walls[i].from, bsp->walls[i].to));
    TRY(bsp_step(bsp));
  }
  push_cell(partition, -1, 0, count, 0);
  while (partition->cells.count > 0) {
    TRY(ARRAY_RESERVE(bsp->host, &partition->cells, 1)); // two may take the place of one
    TRY(bsp_step(bsp));
    BspCell cell = partition->cells.at[--partition->cells.count];
    bool is_plain = !cell.sorted && cell.lopsided_cuts < partition->patience;
    TRY(is_plain ? cut_plain_cell(partition, cell) : cut_sorted_cell(partition, cell));
  }
  return STATUS_OK;
}

Status bsp_of_walls(const Host *host, const BspWall *walls, Index count, Index patience, Counters *counters,
                    CutArray *cuts) {
  Partition partition = {.bsp = {host, walls, cuts, 0}, .patience = patience};
  cuts->count = 0;
  Status status = cut_all_cells(&partition, count);
  counters->steps += partition.bsp.steps;
  for (Index i = 0; i < partition.cells.count; i++)
    sorted_cell_free(host, partition.cells.at[i].sorted);
  ARRAY_FREE(host, &partition.cells);
  ARRAY_FREE(host, &partition.fragments);
  ARRAY_FREE(host, &partition.aside);
  return status;
}

// ---- The map's walls

// Each wall's place in the order comes from a hash of its ends and the seed. `unshuffled` and `order` are
// scratch.
static Status shuffle_walls(const Reader *reader, uint64_t seed, BspWall *unshuffled, Keyed *order,
                            BspWall *walls, Index *count) {
  const PlanarMap *map = reader->tri.map;
  for (Index edge = 0; edge < map->edges.count; edge++) {
    TRY(host_poll_at(&reader->host, edge));
    if (!map_is_wall(map, 2 * edge))
      continue;
    Index h = 2 * edge + point_less(map_to(map, 2 * edge), map_from(map, 2 * edge));
    BspWall wall = {map_from(map, h), map_to(map, h), subdivision_wall_id(reader->subdivision, h)};
    uint64_t from = hash_pair((uint64_t)wall.from.x, (uint64_t)wall.from.y);
    uint64_t to = hash_pair((uint64_t)wall.to.x, (uint64_t)wall.to.y);
    order[*count] = (Keyed){hash_pair(from << 32 | to, seed), *count};
    unshuffled[(*count)++] = wall;
  }
  TRY(sort_keyed(&reader->host, order, *count));
  for (Index i = 0; i < *count; i++) {
    walls[i] = unshuffled[order[i].item];
    TRY(host_poll_at(&reader->host, i));
  }
  reader->counters->steps += map->edges.count + *count;
  return STATUS_OK;
}

Status list_bsp(Reader *reader, uint64_t seed, CutArray *cuts) {
  const Host *host = &reader->host;
  Index most = reader->tri.map->edges.live, count = 0;
  BspWall *walls = host_allocate(host, most, sizeof *walls),
          *unshuffled = host_allocate(host, most, sizeof *unshuffled);
  Keyed *order = host_allocate(host, most, sizeof *order);
  Status status = walls && unshuffled && order ? shuffle_walls(reader, seed, unshuffled, order, walls, &count)
                                               : STATUS_NO_MEMORY;
  host_release(host, order);
  host_release(host, unshuffled);
  if (status == STATUS_OK)
    status = bsp_of_walls(host, walls, count, BSP_PATIENCE, reader->counters, cuts);
  host_release(host, walls);
  return status;
}
