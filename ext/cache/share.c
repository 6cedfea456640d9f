// Owning an index, in place or by a copy, and giving it back.
#include "ext/cache/share.h"

// Stopping in the middle of edits would lose the index, and not for this connection alone.
static bool poll_for_share(void *context) {
  Share *share = context;
  share_beat(share);
  if (share->is_insistent || (share->is_only_index && scene_index_is_editing(share->member.index->index)))
    return false;
  return host_poll(share->host) != STATUS_OK;
}

// SQLite's allocator needs no context.
static Host host_of_owner(Share *share) {
  return (Host){share->host->resize, share->host->release, poll_for_share, share};
}

static void end_ownership(Share *share) {
  if (share->owns_index)
    scene_index_set_host(share->member.index->index,
                         &(Host){.resize = share->host->resize, .release = share->host->release});
  share->owns_index = share->is_only_index = share->is_insistent = false;
}

bool share_try_to_own(Share *share) {
  BranchMember *member = &share->member;
  Branch *written = share->is_writer ? member->branch : NULL;
  Branch *branch = written && written->index == member->index ? written : NULL;
  if (branch)
    branch_recall(branch, member);
  if (member->index->references > (branch ? 2 : 1))
    return false;
  if (branch)
    branch_set_index(branch, NULL);
  Host host = host_of_owner(share);
  scene_index_set_host(member->index->index, &host);
  share->is_only_index = branch && branch_has_others(branch, member);
  return share->owns_index = true;
}

// A host that stops every statement after a while would never see a copy through, so the second is insistent.
static Status own_new_index(Share *share) {
  BranchMember *member = &share->member;
  SharedIndex *made = sqlite3_malloc64(sizeof *made), *original = member->index;
  if (!made)
    return STATUS_NO_MEMORY;
  *made = (SharedIndex){0};
  Host host = host_of_owner(share);
  share->is_insistent = original && atomic_load(&original->copy_was_interrupted);
  Status status = original ? scene_index_copy(original->index, &host, &made->index)
                           : scene_index_create(&host, &share->options, sqlite3_sleep, &made->index);
  if (status == STATUS_INTERRUPTED)
    atomic_store(&original->copy_was_interrupted, true);
  if (status != STATUS_OK) {
    sqlite3_free(made);
    return status;
  }
  branches_lock();
  member_set_index(member, made);
  branches_unlock();
  scene_use_index(share->scene, made->index);
  share->owns_index = true;
  return STATUS_OK;
}

Status share_own_index(Share *share) {
  ASSERT(share->is_writer && !share->owns_index);
  branches_lock();
  bool is_in_place = share->member.index && share_try_to_own(share);
  branches_unlock();
  Status status = is_in_place ? STATUS_OK : own_new_index(share);
  share->is_insistent = false;
  return status;
}

void share_discard_index(Share *share) {
  end_ownership(share);
  member_give_up_index(&share->member);
}

// With the lock held.
static void end_turn(Share *share) {
  BranchMember *member = &share->member;
  Branch *branch = member->branch;
  if (member->index && member->index != branch->index) {
    branch_recall(branch, member);
    branch_set_index(branch, member->index);
  }
  branch->writer = NULL;
  share->is_writer = false;
}

void share_publish(Share *share, const MapState *state, const Bookmark *bookmark) {
  BranchMember *member = &share->member;
  end_ownership(share);
  branches_lock();
  Branch *branch = member->branch;
  end_turn(share);
  if (member->index || !branch->index) { // otherwise the branch is as it was
    (void)bookmark_copy(share->host, &branch->bookmark, bookmark);
    branch->seq = state->position.seq;
    branch_renew_serial(branch);
  }
  member->serial = member->index ? branch->serial : 0;
  if (bookmark->state != CACHE_READY)
    member_set_index(member, NULL);
  else if (member->index && state->is_committed)
    branch_absorb_earlier(branch, share->host);
  branches_unlock();
}

// ---- Lending the index to a query

// With the lock held. Upkeep is a turn as the writer that leaves the bookmark alone. A statement whose index
// has been superseded by an edit can only work for itself, and only the edge index is worth a copy to it.
static IndexAccess plan_access(Share *share, IndexPurpose purpose) {
  BranchMember *member = &share->member;
  Branch *branch = member->branch;
  SharedIndex *newest = branch ? branch->index : NULL;
  if (branch && newest == member->index) {
    if (branch->writer || (purpose == PURPOSE_CHECK && branch_has_others(branch, member)))
      return ACCESS_NONE;
    branch->writer = member;
    share->is_writer = true;
  } else if (newest && purpose != PURPOSE_CHECK &&
             scene_index_version(newest->index) == scene_index_version(member->index->index)) {
    member_set_index(member, newest); // another has done the upkeep
    scene_use_index(share->scene, newest->index);
    return ACCESS_NONE;
  }
  if (share_try_to_own(share))
    return ACCESS_IN_PLACE;
  return purpose == PURPOSE_EDGE_INDEX || (purpose == PURPOSE_COMPACTION && share->is_writer) ? ACCESS_COPY
                                                                                              : ACCESS_NONE;
}

static void take_index_back(void *context, Status status) {
  Share *share = context;
  if (status == STATUS_INTERRUPTED && share->has_copied)
    atomic_store(&share->member.index->copy_was_interrupted, true);
  end_ownership(share);
  if (!share->is_writer)
    return;
  branches_lock();
  end_turn(share);
  branches_unlock();
}

static Status lend_index(void *context, IndexPurpose purpose, IndexAccess *access) {
  Share *share = context;
  branches_lock();
  *access = plan_access(share, purpose);
  branches_unlock();
  share->has_copied = *access == ACCESS_COPY;
  Status status = share->has_copied ? own_new_index(share) : STATUS_OK;
  if (status != STATUS_OK)
    *access = ACCESS_NONE;
  if (*access == ACCESS_NONE)
    take_index_back(share, status);
  return status;
}

// ---- Its life

Status share_create(const Host *host, const SceneOptions *options, Counters *counters, Share **share) {
  Share *made = host_allocate_zeroed(host, 1, sizeof *made);
  if (!made)
    return STATUS_NO_MEMORY;
  made->host = host;
  made->options = *options;
  made->references = 1;
  IndexLender lender = {lend_index, take_index_back, made};
  Status status = scene_create_borrower(host, options, counters, &lender, &made->scene);
  if (status == STATUS_OK)
    *share = made;
  else
    host_release(host, made);
  return status;
}

void share_leave_branch(Share *share, Share *heir) {
  ASSERT(!share->is_writer);
  branches_lock();
  if (heir) {
    member_join(&heir->member, share->member.branch, share->host);
    heir->member.serial = share->member.serial;
  }
  member_join(&share->member, NULL, share->host);
  branches_unlock();
}

void share_release(Share *share) {
  if (!share || --share->references > 0)
    return;
  scene_destroy(share->scene);
  share_leave_branch(share, NULL);
  member_give_up_index(&share->member);
  host_release(share->host, share);
}
