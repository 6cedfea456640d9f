// The table of branches, its lock, and the references to indexes.
#include "ext/cache/branch.h"

#include <string.h>

#define BRANCH_BUCKETS 256
#define SPINS_BEFORE_SLEEP 1000

// The extension's only mutable globals.
static struct {
  atomic_bool is_locked;
  Branch *buckets[BRANCH_BUCKETS];
  SharedIndex *unused;
  uint64_t last_serial;
} process;

// Not one of SQLite's mutexes: a library that is built without threads has no such functions to call.
void branches_lock(void) {
  for (unsigned spins = 0; atomic_load_explicit(&process.is_locked, memory_order_relaxed) ||
                           atomic_exchange_explicit(&process.is_locked, true, memory_order_acquire);
       spins++)
    if (spins >= SPINS_BEFORE_SLEEP) // the holder is not running, and may need more than a yield to do so
      sqlite3_sleep(spins >= 2 * SPINS_BEFORE_SLEEP);
}

void branches_unlock(void) {
  SharedIndex *unused = process.unused;
  process.unused = NULL;
  atomic_store_explicit(&process.is_locked, false, memory_order_release);
  for (SharedIndex *next; unused; unused = next) {
    next = unused->next_unused;
    scene_index_destroy(unused->index);
    sqlite3_free(unused);
  }
}

static void replace_reference(SharedIndex **reference, SharedIndex *index) {
  SharedIndex *old = *reference;
  *reference = index;
  if (index)
    index->references++;
  if (old && --old->references == 0) {
    old->next_unused = process.unused;
    process.unused = old;
  }
}

// ---- Branches

static Branch **bucket_of(const MapKey *key) { return &process.buckets[key->hash % BRANCH_BUCKETS]; }

bool branch_has_key(const Branch *branch, const MapKey *key) {
  return branch->key.hash == key->hash && strcmp(branch->key.text, key->text) == 0;
}

Branch *branch_after(const Branch *branch, const MapKey *key) {
  Branch *next = branch ? branch->next : *bucket_of(key);
  while (next && !branch_has_key(next, key))
    next = next->next;
  return next;
}

Branch *branch_create(const MapKey *key, int64_t seq) {
  size_t text_size = strlen(key->text) + 1;
  Branch *branch = sqlite3_malloc64(sizeof *branch + text_size);
  if (!branch)
    return NULL;
  *branch = (Branch){.next = *bucket_of(key), .key = {(char *)(branch + 1), key->hash}, .seq = seq};
  memcpy(branch->key.text, key->text, text_size);
  branch_renew_serial(branch);
  return *bucket_of(key) = branch;
}

static void branch_destroy(Branch *branch, const Host *host) {
  Branch **link = bucket_of(&branch->key);
  while (*link != branch)
    link = &(*link)->next;
  *link = branch->next;
  branch_set_index(branch, NULL);
  bookmark_clear(host, &branch->bookmark);
  sqlite3_free(branch);
}

bool branch_has_others(const Branch *branch, const BranchMember *member) {
  return branch->members != member || member->next;
}

void branch_set_index(Branch *branch, SharedIndex *index) { replace_reference(&branch->index, index); }

void branch_renew_serial(Branch *branch) { branch->serial = ++process.last_serial; }

static void recall_from(BranchMember *member) {
  Hold hold = atomic_load(&member->hold);
  while (
      (hold == HOLD_IDLE || hold == HOLD_PINNED) &&
      !atomic_compare_exchange_weak(&member->hold, &hold, hold == HOLD_IDLE ? HOLD_EMPTY : HOLD_SUPERSEDED))
    continue;
  if (hold == HOLD_IDLE)
    replace_reference(&member->index, NULL);
}

void branch_recall(Branch *branch, const BranchMember *except) {
  for (BranchMember *member = branch->members; member; member = member->next)
    if (member != except)
      recall_from(member);
}

void branch_absorb_earlier(Branch *branch, const Host *host) {
  for (Branch *other = branch_after(NULL, &branch->key), *next; other; other = next) {
    next = branch_after(other, &branch->key);
    if (other->seq >= branch->seq || other->writer || other->is_behind)
      continue;
    branch_recall(other, NULL);
    for (BranchMember *member = other->members, *later; member; member = later) {
      later = member->next;
      member_join(member, branch, host);
    }
  }
}

// ---- Members

void member_join(BranchMember *member, Branch *branch, const Host *host) {
  Branch *old = member->branch;
  if (old == branch)
    return;
  if (old) {
    BranchMember **link = &old->members;
    while (*link != member)
      link = &(*link)->next;
    *link = member->next;
    if (!old->members)
      branch_destroy(old, host);
  }
  member->branch = branch;
  if (branch) {
    member->next = branch->members;
    branch->members = member;
  }
}

void member_set_index(BranchMember *member, SharedIndex *index) {
  replace_reference(&member->index, index);
  atomic_store(&member->hold, index ? HOLD_PINNED : HOLD_EMPTY);
}

void member_give_up_index(BranchMember *member) {
  branches_lock();
  member_set_index(member, NULL);
  branches_unlock();
}
