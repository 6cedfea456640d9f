// Heap sort for any items, merge sort for very many, radix sort for keyed ones.
#include "core/base/sort.h"

#include <string.h>

#define FEW_ITEMS 12
#define FEW_KEYS 64
#define RADIX_BITS 8
#define RADIX_DIGITS 4
#define RADIX (1 << RADIX_BITS)

static void swap_items(char *a, char *b, size_t size) {
  for (; size >= sizeof(uint32_t); size -= sizeof(uint32_t)) {
    uint32_t held;
    memcpy(&held, a + size - sizeof held, sizeof held);
    memcpy(a + size - sizeof held, b + size - sizeof held, sizeof held);
    memcpy(b + size - sizeof held, &held, sizeof held);
  }
  while (size-- > 0) {
    char held = a[size];
    a[size] = b[size];
    b[size] = held;
  }
}

static void sift_down(char *items, size_t parent, size_t count, size_t size, Precedes precedes,
                      const void *context) {
  for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
    if (child + 1 < count && precedes(items + child * size, items + (child + 1) * size, context))
      child++;
    if (!precedes(items + parent * size, items + child * size, context))
      return;
    swap_items(items + parent * size, items + child * size, size);
  }
}

void sort_items(void *items, size_t count, size_t size, Precedes precedes, const void *context) {
  char *at = items;
  if (count <= FEW_ITEMS) {
    for (size_t i = 1; i < count; i++)
      for (size_t j = i; j > 0 && precedes(at + j * size, at + (j - 1) * size, context); j--)
        swap_items(at + j * size, at + (j - 1) * size, size);
    return;
  }
  for (size_t i = count / 2; i-- > 0;)
    sift_down(at, i, count, size, precedes, context);
  while (--count > 0) {
    swap_items(at, at + count * size, size);
    sift_down(at, 0, count, size, precedes, context);
  }
}

typedef struct {
  const Host *host;
  size_t size;
  Precedes precedes;
  const void *context;
  char *spare;
  uint64_t moves;
} MergeSort;

static Status merge_sort(MergeSort *sort, char *items, size_t count) {
  size_t size = sort->size, half = count / 2;
  if (count <= FEW_ITEMS) {
    sort_items(items, count, size, sort->precedes, sort->context);
    return STATUS_OK;
  }
  char *right = items + half * size, *right_end = items + count * size;
  TRY(merge_sort(sort, items, half));
  TRY(merge_sort(sort, right, count - half));
  memcpy(sort->spare, items, half * size);
  for (char *left = sort->spare; items < right; items += size) {
    char **next = right < right_end && sort->precedes(right, left, sort->context) ? &right : &left;
    memcpy(items, *next, size);
    *next += size;
    TRY(host_poll_at(sort->host, sort->moves++));
  }
  return STATUS_OK;
}

Status sort_items_polling(const Host *host, void *items, size_t count, size_t size, Precedes precedes,
                          const void *context) {
  MergeSort sort = {host, size, precedes, context, host_allocate(host, count / 2 + 1, size), 0};
  Status status = sort.spare ? merge_sort(&sort, items, count) : STATUS_NO_MEMORY;
  host_release(host, sort.spare);
  return status;
}

static void distribute(const Keyed *from, Keyed *to, size_t count, int shift, const Index counts[RADIX]) {
  Keyed *next[RADIX];
  for (int digit = 0; digit < RADIX; to += counts[digit++])
    next[digit] = to;
  for (size_t i = 0; i < count; i++)
    *next[(from[i].key >> shift) % RADIX]++ = from[i];
}

Status sort_keyed(const Host *host, Keyed *items, size_t count) {
  if (count <= FEW_KEYS) {
    for (size_t i = 1; i < count; i++) {
      Keyed item = items[i];
      size_t j = i;
      for (; j > 0 && item.key < items[j - 1].key; j--)
        items[j] = items[j - 1];
      items[j] = item;
    }
    return STATUS_OK;
  }
  Keyed *spare = host_allocate_zeroed(host, count, sizeof *spare);
  if (!spare)
    return STATUS_NO_MEMORY;
  Index counts[RADIX_DIGITS][RADIX] = {{0}};
  for (size_t i = 0; i < count; i++) {
    uint32_t key = items[i].key;
    counts[0][key % RADIX]++;
    counts[1][(key >> RADIX_BITS) % RADIX]++;
    counts[2][(key >> 2 * RADIX_BITS) % RADIX]++;
    counts[3][key >> 3 * RADIX_BITS]++;
  }
  for (int place = 0; place < RADIX_DIGITS; place++)
    distribute(place % 2 ? spare : items, place % 2 ? items : spare, count, place * RADIX_BITS,
               counts[place]);
  host_release(host, spare);
  return STATUS_OK;
}

static bool id_precedes(const void *a, const void *b, const void *context) {
  (void)context;
  return *(const int64_t *)a < *(const int64_t *)b;
}

Index sort_distinct_ids(int64_t *ids, Index count) {
  Index kept = 0;
  sort_items(ids, count, sizeof *ids, id_precedes, NULL);
  for (Index i = 0; i < count; i++)
    if (kept == 0 || ids[i] != ids[kept - 1])
      ids[kept++] = ids[i];
  return kept;
}
