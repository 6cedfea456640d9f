// The scalar form of every function of a map: find the table, read the arguments, ask the core.
#include "ext/base/error.h"
#include "ext/function/arguments.h"
#include "ext/function/result.h"

static int run_scalar(sqlite3_context *context, Binding *binding, int count, sqlite3_value **values,
                      char **error) {
  const Function *function = binding->function;
  if (count < binding->fewest_arguments || count > binding->most_arguments)
    return arguments_fail_on_count(function, count, error);
  const Lease *lease = NULL;
  TRY_SQL(lease_for_call(context, binding->catalog, function->table, values[0], &lease, error));
  if (!lease)
    return SQLITE_OK;
  Call call;
  call.spare = &binding->spare;
  bool complete = false;
  TRY_SQL(arguments_read(function, &binding->catalog->connection.host, lease, count, values, &call, &complete,
                         error));
  Status status = complete ? function->scalar(context, &call) : STATUS_OK;
  return status == STATUS_OK ? SQLITE_OK : error_from_status(error, status);
}

void scalar_call(sqlite3_context *context, int count, sqlite3_value **values) {
  Binding *binding = sqlite3_user_data(context);
  char *error = NULL;
  int code = run_scalar(context, binding, count, values, &error);
  if (code != SQLITE_OK)
    result_error(context, binding->function->name, code, error);
}
