// Shares listings between cursors, and looks rows up in them.
#include "ext/function/listing_cache.h"
#include "core/base/index_set.h"

#include <math.h>
#include <string.h>

static void listing_free(const Host *host, Listing *listing) {
  ASSERT(listing->readers == 0);
  answer_free(host, &listing->answer);
  for (Index i = 0; i < listing->indexes.count; i++)
    host_release(host, listing->indexes.at[i].rows);
  ARRAY_FREE(host, &listing->indexes);
  host_release(host, listing);
}

// Those of other maps stay, for a query whose rows name one map and another in turn.
static void drop_unread_listings(ListingCache *cache, const Map *map) {
  for (Listing **link = &cache->first; *link;) {
    Listing *listing = *link;
    if (listing->readers == 0 && listing->map == map) {
      *link = listing->next;
      listing_free(cache->host, listing);
    } else {
      link = &listing->next;
    }
  }
}

static uint64_t revision_listed(const Call *call) {
  return call->lease->sites ? sites_revision(call->lease->sites) : 0;
}

static Status add_listing(ListingCache *cache, const Call *call) {
  const Map *map = call->map;
  drop_unread_listings(cache, map);
  Listing *listing = host_allocate(cache->host, 1, sizeof *listing);
  if (!listing)
    return STATUS_NO_MEMORY;
  *listing = (Listing){.map = map,
                       .version = map->version,
                       .revision = revision_listed(call),
                       .seed = call->seed,
                       .limit = call->limit,
                       .output = map->output};
  Status status = cache->function->fill(call, &listing->answer);
  if (status != STATUS_OK) {
    listing_free(cache->host, listing);
    return status;
  }
  listing->next = cache->first;
  cache->first = listing;
  return STATUS_OK;
}

Status listing_acquire(ListingCache *cache, const Call *call, Listing **listing) {
  ASSERT(function_is_listing(cache->function) && call->map->version != 0);
  Listing *found = cache->first;
  while (found && (found->version != call->map->version || found->revision != revision_listed(call) ||
                   found->seed != call->seed || found->limit != call->limit))
    found = found->next;
  if (!found) {
    TRY(add_listing(cache, call));
    found = cache->first;
  }
  found->readers++;
  *listing = found;
  return STATUS_OK;
}

void listing_release(Listing *listing) {
  if (listing)
    listing->readers--;
}

void listing_cache_clear(ListingCache *cache) {
  while (cache->first) {
    Listing *listing = cache->first;
    cache->first = listing->next;
    listing_free(cache->host, listing);
  }
}

// ---- Indexes. Values that SQLite finds equal make the same double, and all that are no number make NAN.

static uint32_t hash_key_part(uint32_t hash, double number) {
  uint64_t bits = 0; // for NAN, and for zero of either sign
  if (number != 0 && !isnan(number))
    memcpy(&bits, &number, sizeof bits);
  // Whole numbers differ only in their high bits.
  return hash_pair(bits >> 32, bits << 32 | (isnan(number) ? ~hash : hash));
}

static double cell_as_key(const Grid *grid, const AnswerCell *cell) {
  if (cell->kind == CELL_COORDINATE)
    return grid_value(grid, cell->integer);
  return cell->kind == CELL_INTEGER ? (double)cell->integer : cell->kind == CELL_REAL ? cell->real : NAN;
}

// Text is converted as it is for a comparison with a numeric column.
static double value_as_key(sqlite3_value *value) {
  int type = sqlite3_value_numeric_type(value);
  return type == SQLITE_INTEGER || type == SQLITE_FLOAT ? sqlite3_value_double(value) : NAN;
}

static Status fill_listing_index(const ListingCache *cache, const Listing *listing, ListingIndex index) {
  for (Index row = 0; row < listing->answer.count; row++) {
    TRY(host_poll_at(cache->host, row));
    AnswerCell cells[MOST_COLUMNS];
    cache->function->describe(&listing->answer, row, cells);
    uint32_t hash = 0;
    for (int column = 0; column < MOST_COLUMNS; column++)
      if (index.columns >> column & 1)
        hash = hash_key_part(hash, cell_as_key(&listing->output.grid, &cells[column]));
    index.rows[row] = (Keyed){hash, row};
  }
  return sort_keyed(cache->host, index.rows, listing->answer.count);
}

static Status find_listing_index(const ListingCache *cache, Listing *listing, unsigned columns,
                                 const Keyed **rows) {
  for (Index i = 0; i < listing->indexes.count; i++)
    if (listing->indexes.at[i].columns == columns) {
      *rows = listing->indexes.at[i].rows;
      return STATUS_OK;
    }
  ListingIndex index = {columns, host_allocate(cache->host, listing->answer.count, sizeof(Keyed))};
  Status status = index.rows ? fill_listing_index(cache, listing, index) : STATUS_NO_MEMORY;
  if (status == STATUS_OK)
    status = ARRAY_PUSH(cache->host, &listing->indexes, index);
  if (status == STATUS_OK)
    *rows = index.rows;
  else
    host_release(cache->host, index.rows);
  return status;
}

static Index count_keys_below(const Keyed *rows, Index count, uint64_t key) {
  Index low = 0;
  while (low < count) {
    Index middle = low + (count - low) / 2;
    if (rows[middle].key < key)
      low = middle + 1;
    else
      count = middle;
  }
  return low;
}

Status listing_look_up(const ListingCache *cache, Listing *listing, unsigned columns, sqlite3_value **values,
                       const Keyed **rows, Index *count) {
  const Keyed *all = NULL;
  TRY(find_listing_index(cache, listing, columns, &all));
  uint32_t hash = 0;
  for (unsigned rest = columns; rest; rest &= rest - 1)
    hash = hash_key_part(hash, value_as_key(*values++));
  Index first = count_keys_below(all, listing->answer.count, hash);
  *rows = all + first;
  *count = count_keys_below(all, listing->answer.count, (uint64_t)hash + 1) - first;
  return STATUS_OK;
}
