// NAME_config, and the version of the stored format.
#ifndef GEODESIC_STORE_CONFIG_H
#define GEODESIC_STORE_CONFIG_H

#include "ext/store/store.h"

// Creates the table, or unless the store is new, keeps one that is there; and sets the version.
int config_create(Store *store, bool is_new, char **error);
int config_set(Store *store, const char *key, const char *value, char **error);
int config_set_version(Store *store, int version, char **error);
// Refuses another version of the format, and fills in the content's schema and guard.
int config_read(Store *store, char **error);
// The same before a drop, which damage must not stop.
int config_read_what_is_left(Store *store, char **error);

#endif
