// Copies and compares bookmarks.
#include "ext/cache/bookmark.h"

void bookmark_clear(const Host *host, Bookmark *bookmark) {
  follower_free(host, &bookmark->follower);
  *bookmark = (Bookmark){.declared.logged_srid = bookmark->declared.logged_srid};
}

Status bookmark_copy(const Host *host, Bookmark *copy, const Bookmark *bookmark) {
  Bookmark old = *copy;
  *copy = *bookmark;
  copy->follower = old.follower;
  copy->declared.logged_srid = old.declared.logged_srid;
  return follower_copy(host, &copy->follower, &bookmark->follower);
}

static bool has_same_schema(const Bookmark *bookmark, const MapState *state) {
  return (bookmark->schema == state->schema || bookmark->schema == state->own_schema) &&
         bookmark->srid == state->srid;
}

bool bookmark_is_at(const Bookmark *bookmark, const MapState *state) {
  return bookmark_rests_at(bookmark, state->position) && has_same_schema(bookmark, state) &&
         (!state->is_committed || bookmark->schema == state->schema);
}

void bookmark_take_schema(Bookmark *bookmark, const MapState *state) {
  if (!has_same_schema(bookmark, state)) {
    follower_mark_all(&bookmark->follower);
    bookmark->schema = state->own_schema;
    bookmark->srid = state->srid;
  }
  if (state->is_committed)
    bookmark->schema = state->schema;
}
