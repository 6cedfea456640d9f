// The smaller set gives the rows, from which the searches start. Both sets are in the order of a Hilbert
// curve, so a batch of rows are neighbours, and a block of columns that is out of reach can be passed over
// whole.
#include "core/matrix/matrix.h"

#include "core/base/progress.h"
#include "core/geometry/box_tree.h"
#include "core/geometry/degrees.h"
#include "core/matrix/multi_search.h"
#include "core/path/loading.h"
#include "core/path/path.h"
#include "core/visibility/straight.h"

#define BLOCK_COLUMNS 64
// Measured on coasts, in steps. The first two are for each edge of the map.
#define STEPS_FOR_COPY 4
#define STEPS_FOR_BATCH 3
#define STEPS_FOR_LEGS 1000
// The cost of single paths is trusted once it has come to this share of the graph's.
#define SAMPLE_SHARE (1.0 / 32)

// It holds some sites as they were given.
typedef struct {
  Point centre;
  double radius;
} SiteDisc;

typedef enum { BY_PATHS, BY_PATHS_ONLY, BY_GRAPH } MatrixMethod;

struct Matrix {
  Host host;
  uint64_t version;
  double max;   // in the map's units
  double limit; // in steps, with room for rounding
  MatrixSiteArray rows, other_sites;
  MatrixSiteArray *columns; // one of those two; if it is the rows, each pair is measured once
  bool is_transposed;       // the rows are the targets
  ARRAY(SiteDisc) blocks;
  Terminals terminals;

  Index row, row_end; // the batch in hand
  SiteDisc batch;
  Index column; // the next for that batch

  MatrixMethod method;
  uint64_t path_steps; // spent on pairs that the graph could have served
  Network network;
  Legs legs;
  MultiSearch search;
  ARRAY(LaneDistances) arrivals; // at the terminals of one column
};

void matrix_destroy(Matrix *matrix) {
  if (!matrix)
    return;
  const Host host = matrix->host;
  ARRAY_FREE(&host, &matrix->rows);
  ARRAY_FREE(&host, &matrix->other_sites);
  ARRAY_FREE(&host, &matrix->blocks);
  terminals_free(&host, &matrix->terminals);
  network_free(&host, &matrix->network);
  ARRAY_FREE(&host, &matrix->legs.links);
  multi_search_free(&host, &matrix->search);
  ARRAY_FREE(&host, &matrix->arrivals);
  host_release(&host, matrix);
}

// ---- The sites

static Box point_box(const void *points, Index item) { return box_at(((const Point *)points)[item]); }

// The scratch has room for all the sites.
static Status order_sites(const Reader *reader, const SiteArray *sites, Point *points, Keyed *order,
                          MatrixSiteArray *ordered) {
  Surface surface = reader->tri.surface;
  Box bounds = BOX_EMPTY;
  for (Index i = 0; i < sites->count; i++) {
    points[i] = is_sphere(surface) ? atlas_from_degrees(surface, sites->at[i].point) : sites->at[i].point;
    bounds = box_union(bounds, box_at(points[i]));
    order[i].item = i;
    TRY(host_poll_at(&reader->host, i));
  }
  TRY(box_tree_sort(&reader->host, &(BoxForest){.item_box = point_box, .context = points}, order,
                    sites->count, bounds));
  TRY(ARRAY_RESERVE(&reader->host, ordered, sites->count));
  for (const Keyed *next = order; next < order + sites->count; next++)
    ordered->at[ordered->count++] =
        (MatrixSite){.id = sites->at[next->item].id, .point = points[next->item], .first = NONE};
  return STATUS_OK;
}

static Status take_sites(const Reader *reader, const SiteArray *sites, MatrixSiteArray *taken) {
  Point *points = host_allocate(&reader->host, sites->count, sizeof *points);
  Keyed *order = host_allocate(&reader->host, sites->count, sizeof *order);
  Status status = points && order ? order_sites(reader, sites, points, order, taken) : STATUS_NO_MEMORY;
  host_release(&reader->host, points);
  host_release(&reader->host, order);
  return status;
}

static bool are_same_sites(const SiteArray *a, const SiteArray *b) {
  Index same = 0;
  while (same < a->count && same < b->count && a->at[same].id == b->at[same].id &&
         point_equal(a->at[same].point, b->at[same].point))
    same++;
  return same == a->count && same == b->count;
}

static SiteDisc disc_round(Surface surface, const MatrixSiteArray *sites, Index first, Index most) {
  Index count = (Index)lesser(most, sites->count - first);
  SiteDisc disc = {sites->at[first + count / 2].point, 0};
  for (Index i = first; i < first + count; i++)
    disc.radius = fmax(disc.radius, surface_distance(surface, disc.centre, sites->at[i].point));
  return disc;
}

Status matrix_create(Reader *reader, const SiteArray *sources, const SiteArray *targets, double snap,
                     double max, Matrix **created) {
  Matrix *matrix = *created = host_allocate(&reader->host, 1, sizeof *matrix);
  if (!matrix)
    return STATUS_NO_MEMORY;
  *matrix = (Matrix){.host = reader->host,
                     .version = reader->version,
                     .max = max,
                     .limit = reader_steps(reader, max) * (1 + 1e-9) + 1,
                     .columns = are_same_sites(sources, targets) ? &matrix->rows : &matrix->other_sites,
                     .is_transposed = targets->count < sources->count,
                     .terminals = {.snap = snap}};
  if (sources->count == 0 || targets->count == 0)
    return STATUS_OK;
  TRY(take_sites(reader, matrix->is_transposed ? targets : sources, &matrix->rows));
  if (matrix->columns != &matrix->rows)
    TRY(take_sites(reader, matrix->is_transposed ? sources : targets, matrix->columns));
  for (Index first = 0; first < matrix->columns->count; first += BLOCK_COLUMNS)
    TRY(ARRAY_PUSH(&reader->host, &matrix->blocks,
                   disc_round(reader->tri.surface, matrix->columns, first, BLOCK_COLUMNS)));
  matrix->column = matrix->columns->count;
  return STATUS_OK;
}

// ---- Batches of rows

typedef struct {
  Matrix *matrix;
  Reader *reader;
  PathCache *cache;
  MatrixEntryArray *entries;
  WorkProgress progress;
  uint64_t counted; // the reader's work, when that was last counted
} MatrixWork;

static Status count_matrix_work(MatrixWork *work) {
  uint64_t before = work->counted;
  work->counted = counters_work(work->reader->counters);
  return progress_count(&work->progress, work->counted - before + 1);
}

static bool graph_would_pay(const MatrixWork *work) {
  const Matrix *matrix = work->matrix;
  double edges = work->reader->tri.map->edges.live, rows_left = matrix->rows.count - matrix->row;
  bool has_graph = shared_roadmap_summary(work->cache->roadmap).has_had_graph;
  double building = has_graph ? 0 : (double)roadmap_graph_cost(&work->reader->tri);
  double columns = matrix->columns->count;
  double fixed = edges * STEPS_FOR_COPY + building, legs = fmin(STEPS_FOR_LEGS, edges / 4);
  // A search with a limit covers little more than the single paths would.
  double batches = isinf(matrix->max) ? ceil(rows_left / SOURCE_LANES) * edges * STEPS_FOR_BATCH : 0;
  double spent = (double)matrix->path_steps,
         each_row = spent > fixed * SAMPLE_SHARE ? spent / matrix->row : 0;
  if (matrix->row == 0 && has_graph && isinf(matrix->max)) // a prepared path costs about as much as legs
    each_row = legs * columns;
  return each_row * rows_left > fixed + legs * (rows_left + columns) + batches;
}

static Status find_all_hinges(MatrixWork *work, MatrixSiteArray *sites) {
  Terminals *terminals = &work->matrix->terminals;
  for (MatrixSite *site = sites->at; site && site < sites->at + sites->count; site++) {
    TRY(terminals_find(terminals, work->reader, site));
    for (Index i = site->first; i < site->first + site->count; i++)
      if (terminals->all.at[i].suits_graph)
        TRY(legs_add_hinges(&work->matrix->network, terminals, work->reader, &terminals->all.at[i]));
    TRY(count_matrix_work(work));
  }
  return STATUS_OK;
}

static Status copy_if_finished(const MatrixWork *work, const Roadmap *roadmap, bool *is_copied) {
  if (!roadmap || !roadmap_has_reached(roadmap, ROADMAP_GRAPH))
    return STATUS_OK;
  TRY(network_copy(&work->matrix->network, &roadmap->graph, &work->reader->tri));
  *is_copied = true;
  return STATUS_OK;
}

// From the map's roadmap, or failing that from one of its own.
static Status copy_network(const MatrixWork *work, bool *is_copied) {
  SharedRoadmap *shared = work->cache->roadmap;
  const Host *host = &work->reader->host;
  TRY(path_prepare_graph(work->reader, work->cache));
  const Roadmap *roadmap = shared_roadmap_read(shared);
  Status status = copy_if_finished(work, roadmap, is_copied);
  shared_roadmap_release(shared, host, roadmap);
  if (status != STATUS_OK || *is_copied || shared_roadmap_summary(shared).is_too_dense)
    return status;
  Roadmap own = {0};
  status = roadmap_work(&own, work->reader, ROADMAP_GRAPH, UINT64_MAX);
  if (status == STATUS_OK)
    status = copy_if_finished(work, &own, is_copied);
  roadmap_free(host, &own);
  return status;
}

static Status change_to_graph(MatrixWork *work) {
  Matrix *matrix = work->matrix;
  bool is_copied = false;
  Status status = copy_network(work, &is_copied);
  matrix->method = is_copied ? BY_GRAPH : BY_PATHS_ONLY;
  if (!is_copied) { // without the memory for it, single paths still give the answer
    network_free(&matrix->host, &matrix->network);
    return status == STATUS_NO_MEMORY ? STATUS_OK : status;
  }
  TRY(find_all_hinges(work, &matrix->rows));
  return matrix->columns == &matrix->rows ? STATUS_OK : find_all_hinges(work, matrix->columns);
}

static Status find_legs(const MatrixWork *work, Index terminal, LegRange *legs) {
  Matrix *matrix = work->matrix;
  return legs_of(&matrix->legs, &matrix->network, &matrix->terminals, work->reader,
                 &matrix->terminals.all.at[terminal], legs);
}

// A site's terminals can share a lane, since no path leads from one face to another.
static Status search_from_batch(const MatrixWork *work) {
  Matrix *matrix = work->matrix;
  const Host *host = &work->reader->host;
  TRY(multi_search_begin(&matrix->search, host, &matrix->network, matrix->limit));
  for (Index row = matrix->row; row < matrix->row_end; row++) {
    const MatrixSite *site = &matrix->rows.at[row];
    for (Index i = site->first; i < site->first + site->count; i++) {
      if (!matrix->terminals.all.at[i].suits_graph)
        continue;
      LegRange legs;
      TRY(find_legs(work, i, &legs));
      TRY(multi_search_start(&matrix->search, host, (int)(row - matrix->row), legs));
    }
  }
  return multi_search_finish(&matrix->search, &work->reader->tri, &matrix->network, matrix->batch.radius);
}

// By single paths a batch is one row, so that the search from that site is kept between them.
static Status begin_batch(MatrixWork *work) {
  Matrix *matrix = work->matrix;
  matrix->row = matrix->row_end;
  TRY(load_if_due(work->reader, work->cache));
  if (matrix->method == BY_PATHS && graph_would_pay(work))
    TRY(change_to_graph(work));
  Index most = matrix->method == BY_GRAPH ? SOURCE_LANES : 1;
  matrix->row_end = (Index)lesser(matrix->row + most, matrix->rows.count);
  matrix->batch = disc_round(work->reader->tri.surface, &matrix->rows, matrix->row, most);
  matrix->column = matrix->columns == &matrix->rows ? matrix->row : 0;
  return matrix->method == BY_GRAPH
             ? search_from_batch(work)
             : terminals_find(&matrix->terminals, work->reader, &matrix->rows.at[matrix->row]);
}

// ---- Blocks of columns

static bool is_out_of_reach(const MatrixWork *work, SiteDisc disc) {
  const Matrix *matrix = work->matrix;
  double moves = 2 * (matrix->terminals.snap + 2 * REACH);
  return !isinf(matrix->limit) &&
         surface_distance(work->reader->tri.surface, matrix->batch.centre, disc.centre) >
             (matrix->batch.radius + disc.radius + moves + matrix->limit) * LENGTH_TIE;
}

// `arrivals` are at the second terminal. A length past the limit may be too long.
static Status measure_pair(const MatrixWork *work, const Terminal *from, const Terminal *to, Index lane,
                           const LaneDistances *arrivals, double *length) {
  Matrix *matrix = work->matrix;
  Reader *reader = work->reader;
  Surface surface = reader->tri.surface;
  Point a = from->place.point, b = to->place.point;
  *length = point_equal(a, b) ? 0 : surface_distance(surface, a, b);
  if (*length == 0 || *length > matrix->limit)
    return STATUS_OK;
  bool suits_graph = from->suits_graph && to->suits_graph, is_straight;
  if (suits_graph && matrix->method == BY_GRAPH) {
    TRY(straight_is_legal(reader, &from->place, &to->place, &is_straight));
    *length = is_straight ? *length : lane_distance(arrivals, (int)lane);
    return isinf(*length) && isinf(matrix->limit) ? STATUS_BROKEN : STATUS_OK;
  }
  uint64_t before = counters_work(reader->counters);
  TRY(path_length_among(reader, work->cache, a, b, matrix->columns->count, length));
  matrix->path_steps += suits_graph ? counters_work(reader->counters) - before : 0;
  return STATUS_OK;
}

static Status add_entries(const MatrixWork *work, const MatrixSite *row, const MatrixSite *column,
                          double length) {
  const Matrix *matrix = work->matrix;
  double distance = reader_units(work->reader, length);
  if (distance > matrix->max)
    return STATUS_OK;
  distance = isinf(distance) ? -1 : distance;
  if (!matrix->is_transposed)
    TRY(ARRAY_PUSH(&matrix->host, work->entries, (MatrixEntry){row->id, column->id, distance}));
  if (matrix->is_transposed || (matrix->columns == &matrix->rows && row != column))
    TRY(ARRAY_PUSH(&matrix->host, work->entries, (MatrixEntry){column->id, row->id, distance}));
  return STATUS_OK;
}

static Status find_arrivals(const MatrixWork *work, const MatrixSite *site) {
  Matrix *matrix = work->matrix;
  TRY(ARRAY_ZERO_UP_TO(&matrix->host, &matrix->arrivals, site->count));
  for (Index i = 0; i < site->count && matrix->method == BY_GRAPH; i++) {
    if (!matrix->terminals.all.at[site->first + i].suits_graph)
      continue;
    LegRange legs;
    TRY(find_legs(work, site->first + i, &legs));
    matrix->arrivals.at[i] = multi_search_arrivals(&matrix->search, legs);
    work->reader->counters->scanned += legs.count / 4;
  }
  return STATUS_OK;
}

static Status measure_column(MatrixWork *work) {
  Matrix *matrix = work->matrix;
  MatrixSite *site = &matrix->columns->at[matrix->column];
  TRY(terminals_find(&matrix->terminals, work->reader, site));
  TRY(find_arrivals(work, site));
  Index end =
      matrix->columns == &matrix->rows ? (Index)lesser(matrix->row_end, matrix->column + 1) : matrix->row_end;
  for (Index row = matrix->row; row < end; row++) {
    const Terminal *all = matrix->terminals.all.at;
    double least = INFINITY, length;
    for (TerminalPairs pairs = {&matrix->terminals, {&matrix->rows.at[row], site}, {0}, {0}};
         terminal_pairs_next(&pairs);) {
      TRY(measure_pair(work, &all[pairs.pair[0]], &all[pairs.pair[1]], row - matrix->row,
                       &matrix->arrivals.at[pairs.pair[1] - site->first], &length));
      least = length < least ? length : least;
    }
    TRY(add_entries(work, &matrix->rows.at[row], site, least));
  }
  return count_matrix_work(work);
}

static Status measure_block(MatrixWork *work) {
  Matrix *matrix = work->matrix;
  Index block = matrix->column / BLOCK_COLUMNS;
  Index end = (Index)lesser((int64_t)(block + 1) * BLOCK_COLUMNS, matrix->columns->count);
  if (is_out_of_reach(work, matrix->blocks.at[block]))
    matrix->column = end;
  work->reader->counters->scanned += 1 + end - matrix->column;
  for (; matrix->column < end; matrix->column++)
    if (!is_out_of_reach(work, (SiteDisc){matrix->columns->at[matrix->column].point, 0}))
      TRY(measure_column(work));
  return count_matrix_work(work);
}

Status matrix_next(Matrix *matrix, Reader *reader, PathCache *cache, MatrixEntryArray *entries) {
  MatrixWork work = {
      matrix, reader, cache, entries, {.host = &reader->host}, counters_work(reader->counters)};
  entries->count = 0;
  if (matrix->version != reader->version)
    return STATUS_BROKEN;
  TRY(terminals_open(&matrix->terminals, reader));
  while (entries->count == 0) {
    bool has_columns = matrix->column < matrix->columns->count;
    if (!has_columns && matrix->row_end == matrix->rows.count)
      break;
    TRY(has_columns ? measure_block(&work) : begin_batch(&work));
  }
  return STATUS_OK;
}
