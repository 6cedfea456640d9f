// A connection's scene of a map, on an index that the whole process shares.
//
//     TRY(share_seek(share, &key, &state, &bookmark));      // seek.h
//     if (share->is_writer) {
//       status = share_own_index(share);                    // before the first row that differs
//       ...                                                 // stage and commit
//       share_publish(share, &state, &bookmark);
//     }
//     ...                                                   // query share->scene
//     member_unpin(&share->member);
//
// Nobody waits for a pin: an index that another has pinned is copied, and the copy is changed.
#ifndef GEODESIC_CACHE_SHARE_H
#define GEODESIC_CACHE_SHARE_H

#include "ext/cache/branch.h"

// Its references are counted. All belong to one connection.
typedef struct {
  BranchMember member;
  Scene *scene;
  const Host *host;
  SceneOptions options;
  int references;
  bool is_writer;     // of its branch
  bool owns_index;    // it has the one reference, and may write
  bool is_only_index; // that it owns is all that other members have
  bool is_insistent;  // it does not poll
  bool has_copied;    // for the upkeep in hand
} Share;

// It starts with one reference, and in no branch. The host and the counters must outlive it.
Status share_create(const Host *host, const SceneOptions *options, Counters *counters, Share **share);
// Accepts NULL.
void share_release(Share *share);
// Takes it out of its branch, and puts `heir`, unless NULL, in its place. Its pinned index will not change.
void share_leave_branch(Share *share, Share *heir);

// ---- For the writer

// With the lock held: owns its index, if that needs no copy.
bool share_try_to_own(Share *share);
// Owns its index, or a copy, or if it has none a new one. Only the first attempt at a copy can be stopped.
Status share_own_index(Share *share);
// Is left without an index.
void share_discard_index(Share *share);
// Gives the branch its index and bookmark, finished or not, and ends its turn. If they are, it stays pinned.
void share_publish(Share *share, const MapState *state, const Bookmark *bookmark);

// Tells those who wait for it that it is at work.
static inline void share_beat(Share *share) {
  atomic_uint *heartbeat = &share->member.heartbeat;
  atomic_store_explicit(heartbeat, atomic_load_explicit(heartbeat, memory_order_relaxed) + 1,
                        memory_order_relaxed);
}

#endif
