// The choice of a branch decides only how much work there is, since a follower can reach any position.
#include "ext/cache/seek.h"

typedef struct {
  Share *share;
  BranchMember *member;
  const MapKey *key;
  const MapState *state;
  Bookmark *bookmark;
  bool must_wait;
  uint64_t sign_of_life; // of the writer that it waits for
  Wait wait;
} Seek;

static bool is_alone_in(const Seek *seek, const Branch *branch) {
  return branch && branch->index && !branch_has_others(branch, seek->member);
}

// A connection may have marked rows that its branch has not.
static Branch *find_finished(const Seek *seek) {
  Branch *branch = NULL;
  while ((branch = branch_after(branch, seek->key)))
    if (branch->index && bookmark_is_at(&branch->bookmark, seek->state) &&
        (seek->member->serial != branch->serial || bookmark_is_at(seek->bookmark, seek->state)))
      break;
  return branch;
}

// The log leads forwards cheaply. To go back, every row is read again.
static bool is_nearer(const Seek *seek, const Branch *branch, const Branch *other) {
  int64_t seq = seek->state->position.seq;
  if (branch->seq == other->seq)
    return branch == seek->member->branch;
  return branch->seq > other->seq ? branch->seq <= seq : other->seq > seq;
}

// A connection knows the way back in a branch of its own.
static Branch *find_nearest(const Seek *seek) {
  Branch *own = seek->member->branch, *nearest = NULL;
  for (Branch *branch = NULL; (branch = branch_after(branch, seek->key));)
    if (!nearest || is_nearer(seek, branch, nearest))
      nearest = branch;
  bool leads_forwards = nearest && nearest->seq <= seek->state->position.seq && seek->state->is_committed;
  return !nearest || (!leads_forwards && is_alone_in(seek, own)) ? own : nearest;
}

// Takes the index and bookmark of `source`, or with NULL none, and joins the branch.
static Status enter_branch(const Seek *seek, Branch *branch, const Branch *source) {
  BranchMember *member = seek->member;
  const Host *host = seek->share->host;
  Status status = STATUS_OK;
  if (!source || !source->index)
    bookmark_clear(host, seek->bookmark);
  else if (member->serial != source->serial)
    status = bookmark_copy(host, seek->bookmark, &source->bookmark);
  member_set_index(member, source && status == STATUS_OK ? source->index : NULL);
  member_join(member, branch, host);
  member->serial = status == STATUS_OK ? branch->serial : 0;
  return status;
}

static Status become_writer(const Seek *seek, Branch *branch, const Branch *source) {
  BranchMember *member = seek->member;
  TRY(enter_branch(seek, branch, source));
  branch->writer = member;
  seek->share->is_writer = true;
  // An unfinished index is of no use to others, and so has no other reference.
  if (member->index && (!branch_has_others(branch, member) || !scene_index_version(member->index->index)))
    (void)share_try_to_own(seek->share);
  return STATUS_OK;
}

static Status seek_once(Seek *seek) {
  const MapState *state = seek->state;
  Branch *branch = find_finished(seek);
  seek->must_wait = false;
  if (branch) {
    TRY(enter_branch(seek, branch, branch));
    if (state->is_committed)
      branch_absorb_earlier(branch, seek->share->host);
    return STATUS_OK;
  }

  branch = find_nearest(seek);
  bool has_others = branch && branch_has_others(branch, seek->member);
  bool is_behind = has_others && state->is_committed && branch->seq > state->position.seq;
  if (is_behind && state->may_be_renewed) {
    member_set_index(seek->member, NULL);
    return STATUS_OK;
  }
  bool splits =
      !branch || !branch_has_key(branch, seek->key) || is_behind || (has_others && !state->is_committed);
  bool can_lend = branch && branch->index && (!has_others || scene_index_version(branch->index->index));
  if (branch && branch->writer && !(splits && can_lend) && !seek->wait.is_hopeless) {
    seek->must_wait = true;
    seek->sign_of_life = branch->serial << 32 | atomic_load(&branch->writer->heartbeat);
    member_set_index(seek->member, NULL); // or the writer would have to copy it
    return STATUS_OK;
  }
  if (!splits && !branch->writer) {
    branch->is_behind = false;
    return become_writer(seek, branch, branch);
  }
  Branch *split = branch_create(seek->key, state->position.seq);
  if (!split)
    return STATUS_NO_MEMORY;
  split->is_behind = is_behind;
  return become_writer(seek, split, can_lend ? branch : NULL);
}

Status share_seek(Share *share, const MapKey *key, const MapState *state, Bookmark *bookmark) {
  Seek seek = {.share = share, .member = &share->member, .key = key, .state = state, .bookmark = bookmark};
  for (;;) {
    branches_lock();
    Status status = seek_once(&seek);
    if (status != STATUS_OK)
      member_set_index(seek.member, NULL);
    branches_unlock();
    TRY(status);
    if (!seek.must_wait)
      break;
    TRY(wait_a_moment(&seek.wait, sqlite3_sleep, seek.sign_of_life, share->host));
  }
  if (share->member.index)
    scene_use_index(share->scene, share->member.index->index);
  return STATUS_OK;
}
