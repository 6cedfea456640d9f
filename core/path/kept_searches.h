// Searches from the ends that paths keep having. Each spreads a slice further with every path that has its
// end, and the path's own search need only meet it.
//
// One is kept for an end that comes twice in a row. The others are for ends that come back after a while, as
// those of a join's inner loop do.
#ifndef GEODESIC_KEPT_SEARCHES_H
#define GEODESIC_KEPT_SEARCHES_H

#include "core/path/search.h"

#define KEPT_SEARCHES 17
#define RECENT_ENDS 64

// Times are counted in paths.
typedef struct {
  Point point, partner; // the other end of its last path
  uint64_t first_time, last_time;
  uint64_t uses;  // each with another partner than the one before
  uint64_t steps; // that its paths have taken
  int position;   // in its last path
} RecentEnd;

typedef struct {
  Search search;
  bool is_kept;
  uint64_t first_time, last_time, uses;
  uint64_t own_steps; // of the last path that it served
} KeptSearch;

// A zeroed one is empty. It may not move.
typedef struct {
  KeptSearch kept[KEPT_SEARCHES];
  RecentEnd recent[RECENT_ENDS];
  Index recent_count;
  RecentEnd *ends[2]; // of the path in hand
  uint64_t time, last_steps;
} KeptSearches;

typedef struct {
  KeptSearch *kept; // or NULL
  int end;          // that it spreads from
  bool is_new;      // the caller is to begin it
} KeptChoice;

// Notes a path, and chooses the search for it. A new one is begun only from an end whose paths have taken
// `price` steps.
KeptChoice kept_searches_choose(KeptSearches *searches, Point from, Point to, uint64_t price);
// Takes it a slice further: of `most_steps` if that is paid for. An interrupt loses nothing of it.
Status kept_search_spread(KeptSearch *kept, bool is_paid_for, uint64_t most_steps);
// Notes what the path's own search took.
void kept_searches_note_steps(KeptSearches *searches, KeptSearch *kept, uint64_t steps);

// Forgets all. These three accept NULL.
void kept_searches_clear(KeptSearches *searches);
void kept_searches_destroy(const Host *host, KeptSearches *searches);
size_t kept_searches_bytes(const KeptSearches *searches);

#endif
