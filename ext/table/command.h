// The commands 'rebuild', 'save' and 'forget', which are inserted into a table's hidden column.
#ifndef GEODESIC_TABLE_COMMAND_H
#define GEODESIC_TABLE_COMMAND_H

#include "ext/table/table.h"

// The connection must have been entered.
int table_run_command(Table *table, sqlite3_value *command, bool inserting, char **error);

#endif
