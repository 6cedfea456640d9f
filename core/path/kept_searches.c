// Which ends get a search, and how fast it spreads.
#include "core/path/kept_searches.h"

// For each step spent on a path from a repeated end, the search kept at that end may take this many, times
// the repeats so far. So a few paths cost at most a few times more, and many cost little more than one whole
// search.
#define KEPT_STEPS_PER_STEP 4
// Two paths in a row often share an end by the way, as the legs of a route do.
#define USES_OF_RETURNING_END 3
// An end gives up its search once it has stayed away this many times longer than it used to.
#define ABSENCE_RATIO 8
// A further search is begun only while the others take less memory.
#define MOST_KEPT_BYTES ((size_t)1 << 29)

// An end that has been repeated outlasts many that have not.
static uint64_t time_to_forget(const RecentEnd *end) {
  return end->last_time + RECENT_ENDS * (uint64_t)lesser((int64_t)end->uses - 1, KEPT_SEARCHES);
}

static RecentEnd *find_recent_end(KeptSearches *searches, Point point, Point partner) {
  RecentEnd *oldest = NULL;
  for (RecentEnd *end = searches->recent; end < searches->recent + searches->recent_count; end++) {
    if (point_equal(end->point, point))
      return end;
    if (end->last_time + 1 < searches->time && !point_equal(end->point, partner) &&
        (!oldest || time_to_forget(end) < time_to_forget(oldest)))
      oldest = end;
  }
  if (searches->recent_count < RECENT_ENDS)
    oldest = &searches->recent[searches->recent_count++];
  ASSERT(oldest);
  *oldest = (RecentEnd){point, partner, searches->time, searches->time, .uses = 1};
  return oldest;
}

static bool is_abandoned(const KeptSearches *searches, const KeptSearch *kept) {
  return (searches->time - kept->last_time) * kept->uses >
         ABSENCE_RATIO * (kept->last_time - kept->first_time);
}

static KeptSearch *room_for_returning_end(KeptSearches *searches) {
  KeptSearch *unused = NULL;
  for (KeptSearch *kept = searches->kept + 1; kept < searches->kept + KEPT_SEARCHES; kept++) {
    if (kept->is_kept && is_abandoned(searches, kept))
      return kept;
    unused = unused || kept->is_kept ? unused : kept;
  }
  return kept_searches_bytes(searches) < MOST_KEPT_BYTES ? unused : NULL;
}

static KeptChoice find_kept_search(KeptSearches *searches, int first, int last) {
  for (KeptSearch *kept = searches->kept + first; kept <= searches->kept + last; kept++)
    for (int end = 0; end < 2 && kept->is_kept; end++)
      if (point_equal(kept->search.roots.at[0].point, searches->ends[end]->point))
        return (KeptChoice){kept, end, false};
  return (KeptChoice){0};
}

static KeptChoice begin_kept_search(KeptSearches *searches, KeptSearch *kept, int end) {
  kept->is_kept = false;
  kept->first_time = searches->ends[end]->first_time;
  kept->uses = 0;
  kept->own_steps = searches->last_steps;
  searches->ends[end]->steps = 0;
  return (KeptChoice){kept, end, true};
}

// `absences` is how long ago each end was last used, or 0 if this use is no sign of more to come. An end that
// returns is preferred, since the other is then likely to be an outer loop's, and soon done with.
static KeptChoice choose_kept_search(KeptSearches *searches, const uint64_t absences[2]) {
  KeptChoice choice = find_kept_search(searches, 1, KEPT_SEARCHES - 1);
  if (choice.kept)
    return choice;
  choice = find_kept_search(searches, 0, 0);
  for (int end = 0; end < 2; end++) {
    bool returns = absences[end] > 1 && searches->ends[end]->uses >= USES_OF_RETURNING_END &&
                   !(choice.kept && choice.end == end);
    KeptSearch *room = returns ? room_for_returning_end(searches) : NULL;
    if (room)
      return begin_kept_search(searches, room, end);
  }
  for (int end = 0; end < 2 && !choice.kept; end++)
    if (absences[end] == 1)
      return begin_kept_search(searches, &searches->kept[0], end);
  return choice;
}

KeptChoice kept_searches_choose(KeptSearches *searches, Point from, Point to, uint64_t price) {
  uint64_t absences[2];
  searches->time++;
  for (int position = 0; position < 2; position++) {
    Point partner = position ? from : to;
    RecentEnd *end = searches->ends[position] = find_recent_end(searches, position ? to : from, partner);
    uint64_t absence = searches->time - end->last_time;
    bool counts = !point_equal(end->partner, partner) && (absence > 1 || end->position == position);
    absences[position] = counts && end->steps >= price ? absence : 0;
    end->uses += counts;
    end->partner = partner;
    end->last_time = searches->time;
    end->position = position;
  }
  KeptChoice choice = choose_kept_search(searches, absences);
  if (choice.kept) {
    choice.kept->last_time = searches->time;
    choice.kept->uses++;
  }
  return choice;
}

Status kept_search_spread(KeptSearch *kept, bool is_paid_for, uint64_t most_steps) {
  Search *search = &kept->search;
  uint64_t before = search->steps, earned = KEPT_STEPS_PER_STEP * kept->uses * kept->own_steps;
  uint64_t slice = is_paid_for || earned > most_steps ? most_steps : earned;
  Status status = STATUS_OK;
  while (status == STATUS_OK && search->queue.count > 0 && search->steps - before < slice)
    status = search_advance(search);
  kept->is_kept = status == STATUS_OK || status == STATUS_INTERRUPTED;
  return status;
}

void kept_searches_note_steps(KeptSearches *searches, KeptSearch *kept, uint64_t steps) {
  searches->last_steps = steps;
  if (kept)
    kept->own_steps = steps;
  for (int end = 0; end < 2; end++)
    searches->ends[end]->steps += steps;
}

// The first keeps its memory, which a run of paths after each edit would want again.
void kept_searches_clear(KeptSearches *searches) {
  if (!searches)
    return;
  searches->recent_count = 0;
  for (int i = 0; i < KEPT_SEARCHES; i++) {
    searches->kept[i].is_kept = false;
    if (i > 0)
      search_free(&searches->kept[i].search);
  }
}

void kept_searches_destroy(const Host *host, KeptSearches *searches) {
  for (int i = 0; searches && i < KEPT_SEARCHES; i++)
    search_free(&searches->kept[i].search);
  host_release(host, searches);
}

size_t kept_searches_bytes(const KeptSearches *searches) {
  size_t bytes = searches ? sizeof *searches : 0;
  for (int i = 0; searches && i < KEPT_SEARCHES; i++)
    bytes += search_bytes(&searches->kept[i].search);
  return bytes;
}
