// The indexes of a process, and which connection holds which. share.h is the way in.
//
// A *branch* is an index of one map with its bookmark. Its *members* are the connections that follow it.
// Most maps have one branch. Another splits off for uncommitted edits, or for a snapshot that is older.
//
//      branch ---> index at entry 9 <--- member, pinned        An index lives while a branch or a member
//        |                          <--- member, idle          refers to it. Whoever changes a branch
//        |                               member, empty         recalls it from the idle members. If that
//        +-------- index at entry 7 <--- member, superseded    leaves no reference, it is edited in place.
//
// V1. One lock guards all of this, and is held only to move references. But a member pins and unpins its
//     index without it, through `hold`, so that statements write to no memory in common.
// V2. An index is written only by a member that has the one reference to it.
// V3. Only a branch's `writer` changes its index and its bookmark, which fit each other.
// V4. A branch lives while it has members.
#ifndef GEODESIC_CACHE_BRANCH_H
#define GEODESIC_CACHE_BRANCH_H

#include "ext/cache/bookmark.h"

#include <stdatomic.h>

typedef struct SharedIndex {
  SceneIndex *index;
  int references;
  atomic_bool copy_was_interrupted;
  struct SharedIndex *next_unused;
} SharedIndex;

// Names a map within the process.
typedef struct {
  char *text;
  uint32_t hash;
} MapKey;

typedef enum {
  HOLD_EMPTY,     // the member has no index
  HOLD_IDLE,      // it may be recalled
  HOLD_PINNED,    // it may not
  HOLD_SUPERSEDED // pinned, and to be given up afterwards
} Hold;

typedef struct Branch Branch;

// A zeroed member is in no branch.
typedef struct BranchMember {
  char line_before[CACHE_LINE];
  _Atomic(Hold) hold;
  atomic_uint heartbeat; // moves while it works as the writer
  char line_after[CACHE_LINE];
  SharedIndex *index; // its own to read while it is pinned
  Branch *branch;
  struct BranchMember *next;
  uint64_t serial; // the branch's, if its own bookmark began as the branch's present one
} BranchMember;

struct Branch {
  Branch *next;
  MapKey key;
  BranchMember *members, *writer;
  SharedIndex *index; // NULL before the first build, and while the writer has it to itself
  Bookmark bookmark;
  int64_t seq;     // the entry of the log that it was last taken towards
  uint64_t serial; // new with each bookmark
  bool is_behind;  // it split off for an older snapshot, and has not moved since
};

void branches_lock(void);
// Then frees the indexes that nothing refers to any more.
void branches_unlock(void);

// ---- These need the lock

// The branches of a map in turn: the first after NULL, and NULL after the last.
Branch *branch_after(const Branch *branch, const MapKey *key);
// Makes one without an index, which a member must join. Returns NULL if memory runs out.
Branch *branch_create(const MapKey *key, int64_t seq);
bool branch_has_key(const Branch *branch, const MapKey *key);
bool branch_has_others(const Branch *branch, const BranchMember *member);
// Accepts NULL.
void branch_set_index(Branch *branch, SharedIndex *index);
void branch_renew_serial(Branch *branch);
// Takes their index from the idle members, and marks the pinned as superseded; all but one, or with NULL all.
void branch_recall(Branch *branch, const BranchMember *except);
// Takes over the members of the map's earlier branches, so that idle connections keep no old index alive.
void branch_absorb_earlier(Branch *branch, const Host *host);

// Moves it to a branch, or with NULL to none. It keeps its index.
void member_join(BranchMember *member, Branch *branch, const Host *host);
// For one's own member. It is pinned, unless the index is NULL.
void member_set_index(BranchMember *member, SharedIndex *index);

// ---- These do not, and are for one's own member

// Fails if it has no index.
static inline bool member_pin(BranchMember *member) {
  Hold hold = HOLD_IDLE;
  return atomic_compare_exchange_strong(&member->hold, &hold, HOLD_PINNED) || hold != HOLD_EMPTY;
}

void member_give_up_index(BranchMember *member);

static inline void member_unpin(BranchMember *member) {
  Hold hold = HOLD_PINNED;
  if (!atomic_compare_exchange_strong(&member->hold, &hold, HOLD_IDLE) && hold == HOLD_SUPERSEDED)
    member_give_up_index(member);
}

#endif
