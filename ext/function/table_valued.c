// The table form of every function: an eponymous virtual table whose hidden columns are the arguments.
//
// The hidden columns are named "$1", "$2" and so on, so that they collide with no user's. A plan's idxNum has
// bit i set if argument i is given. xFilter gets those arguments in order, and then either the upper bounds
// on the function's limited column, or a value for its key. SQLite tests those again, so they only save work.
#include "ext/base/error.h"
#include "ext/function/arguments.h"
#include "ext/function/result.h"

#include <string.h>

// A listing costs as much as its map is large, so the planner should make it the outer loop.
#define COST_OF_LOOKUP 20
#define COST_OF_QUERY 1e3
#define COST_OF_LISTING 1e6
#define ROWS_OF_QUERY 10
#define ROWS_OF_LISTING 10000
// Not so small that two bounded searches look cheaper than one unbounded, which would split an OR.
#define DISCOUNT_FOR_BOUND 0.75
// For a plan without its arguments. An error from xBestIndex would fail valid queries that have an OR.
#define COST_OF_FAILING 1e99
// SQLite tests a bound again itself, and may read text or a large integer a little differently.
#define BOUND_MARGIN (1 + 1e-9)

typedef struct {
  sqlite3_vtab base;
  const Binding *binding;
  int column_count; // without the hidden ones
} FunctionTable;

// A copy of an argument, for when SQLite reads its hidden column. The bytes are reused from call to call.
typedef struct {
  int type;
  int64_t integer;
  double real;
  ARRAY(char) bytes;
} KeptArgument;

typedef struct {
  sqlite3_vtab_cursor base;
  Lease lease;
  Output output;
  Answer answer;
  // What the answer lists, if it is a listing. The inner loop of a join scans it again without asking the
  // core.
  const Map *listed_map;
  int64_t listed_seed;
  Index row, end;
  AnswerCell cells[MOST_COLUMNS];
  int argument_count;
  KeptArgument arguments[MOST_ARGUMENTS];
} FunctionCursor;

static const FunctionTable *cursor_table(const FunctionCursor *cursor) {
  return (const FunctionTable *)cursor->base.pVtab;
}

static const Host *cursor_host(const FunctionCursor *cursor) {
  return &cursor_table(cursor)->binding->catalog->connection.host;
}

static bool is_listing(const Function *function) { return function->required == 0; }

// ---- The table

static int declare_columns(sqlite3 *db, const Binding *binding) {
  sqlite3_str *text = sqlite3_str_new(NULL);
  sqlite3_str_appendf(text, "CREATE TABLE x(%s", binding->function->columns);
  for (int i = 1; i <= binding->most_arguments; i++)
    sqlite3_str_appendf(text, ", \"$%d\" HIDDEN", i);
  sqlite3_str_appendall(text, ")");
  char *sql = sqlite3_str_finish(text);
  int code = sql ? sqlite3_declare_vtab(db, sql) : SQLITE_NOMEM;
  sqlite3_free(sql);
  return code;
}

static int function_connect(sqlite3 *db, void *binding, int count, const char *const *words,
                            sqlite3_vtab **base, char **error) {
  (void)count;
  (void)words;
  (void)error;
  TRY_SQL(declare_columns(db, binding));
  TRY_SQL(sqlite3_vtab_config(db, SQLITE_VTAB_INNOCUOUS));
  FunctionTable *table = sqlite3_malloc(sizeof *table);
  if (!table)
    return SQLITE_NOMEM;
  *table = (FunctionTable){.binding = binding, .column_count = 1};
  for (const char *at = table->binding->function->columns; *at; at++)
    table->column_count += *at == ',';
  *base = &table->base;
  return SQLITE_OK;
}

static int function_disconnect(sqlite3_vtab *table) {
  sqlite3_free(table);
  return SQLITE_OK;
}

// The usable equality on a column, or -1. `present` says whether there is any, usable or not.
static int find_equality(const sqlite3_index_info *plan, int column, bool *present) {
  *present = false;
  for (int i = 0; i < plan->nConstraint; i++) {
    if (plan->aConstraint[i].iColumn != column || plan->aConstraint[i].op != SQLITE_INDEX_CONSTRAINT_EQ)
      continue;
    *present = true;
    if (plan->aConstraint[i].usable)
      return i;
  }
  return -1;
}

static bool is_upper_bound(const struct sqlite3_index_constraint *constraint, int column) {
  return constraint->usable && constraint->iColumn == column &&
         (constraint->op == SQLITE_INDEX_CONSTRAINT_LE || constraint->op == SQLITE_INDEX_CONSTRAINT_LT);
}

// Asks for the constraints that narrow the answer, after the arguments, and says what the plan costs.
static void plan_narrowing(const Function *function, int arguments, sqlite3_index_info *plan) {
  plan->estimatedRows = is_listing(function) ? ROWS_OF_LISTING : ROWS_OF_QUERY;
  plan->estimatedCost = is_listing(function) ? COST_OF_LISTING : COST_OF_QUERY;
  bool present = false;
  int key = function->is_keyed ? find_equality(plan, 0, &present) : -1;
  if (key >= 0) {
    plan->aConstraintUsage[key].argvIndex = ++arguments;
    plan->estimatedRows = 1;
    plan->estimatedCost = COST_OF_LOOKUP;
  }
  for (int i = 0; function->limited_column != 0 && i < plan->nConstraint; i++) {
    if (is_upper_bound(&plan->aConstraint[i], function->limited_column)) {
      plan->aConstraintUsage[i].argvIndex = ++arguments;
      plan->estimatedCost = COST_OF_QUERY * DISCOUNT_FOR_BOUND;
    }
  }
}

static int function_best_index(sqlite3_vtab *base, sqlite3_index_info *plan) {
  const FunctionTable *table = (const FunctionTable *)base;
  int arguments = 0;
  plan->idxNum = 0;
  for (int argument = 0; argument < table->binding->most_arguments; argument++) {
    bool present = false;
    int constraint = find_equality(plan, table->column_count + argument, &present);
    if (!present)
      continue;
    if (constraint < 0)
      return SQLITE_CONSTRAINT;
    plan->aConstraintUsage[constraint].argvIndex = ++arguments;
    plan->aConstraintUsage[constraint].omit = 1;
    plan->idxNum |= 1 << argument;
  }
  plan_narrowing(table->binding->function, arguments, plan);
  if (arguments < table->binding->fewest_arguments)
    plan->estimatedCost = COST_OF_FAILING;
  return SQLITE_OK;
}

// ---- Arguments as hidden columns

static int argument_keep(const Host *host, KeptArgument *argument, sqlite3_value *value) {
  argument->type = sqlite3_value_type(value);
  if (argument->type == SQLITE_INTEGER)
    argument->integer = sqlite3_value_int64(value);
  else if (argument->type == SQLITE_FLOAT)
    argument->real = sqlite3_value_double(value);
  if (argument->type != SQLITE_TEXT && argument->type != SQLITE_BLOB)
    return SQLITE_OK;
  // Empty text or an empty blob never gets here: it is no name, number or geometry.
  const void *bytes = argument->type == SQLITE_TEXT ? sqlite3_value_text(value) : sqlite3_value_blob(value);
  Index size = (Index)sqlite3_value_bytes(value);
  argument->bytes.count = 0;
  if (!bytes || ARRAY_RESERVE(host, &argument->bytes, size + 1) != STATUS_OK)
    return SQLITE_NOMEM;
  memcpy(argument->bytes.at, bytes, size);
  argument->bytes.count = size;
  return SQLITE_OK;
}

static void argument_to_result(sqlite3_context *context, const KeptArgument *argument) {
  if (argument->type == SQLITE_INTEGER)
    sqlite3_result_int64(context, argument->integer);
  else if (argument->type == SQLITE_FLOAT)
    sqlite3_result_double(context, argument->real);
  else if (argument->type == SQLITE_TEXT)
    sqlite3_result_text(context, argument->bytes.at, (int)argument->bytes.count, SQLITE_TRANSIENT);
  else
    sqlite3_result_blob(context, argument->bytes.at, (int)argument->bytes.count, SQLITE_TRANSIENT);
}

// An argument that names the function's own column, or a table to its right, never arrives. Without an error
// here, the query would quietly give no rows.
static int fail_on_missing_argument(int index, char **error) {
  return error_set(
      error, SQLITE_ERROR,
      "argument %d is missing: expected a value from the tables to the left; qualify column names, "
      "as in p.x",
      index + 1);
}

// ---- The cursor

static int cursor_open(sqlite3_vtab *table, sqlite3_vtab_cursor **base) {
  FunctionCursor *cursor = sqlite3_malloc(sizeof *cursor);
  if (!cursor)
    return SQLITE_NOMEM;
  *cursor = (FunctionCursor){.base.pVtab = table};
  *base = &cursor->base;
  return SQLITE_OK;
}

static int cursor_close(sqlite3_vtab_cursor *base) {
  FunctionCursor *cursor = (FunctionCursor *)base;
  answer_free(cursor_host(cursor), &cursor->answer);
  for (int i = 0; i < MOST_ARGUMENTS; i++)
    ARRAY_FREE(cursor_host(cursor), &cursor->arguments[i].bytes);
  lease_release(&cursor->lease);
  sqlite3_free(cursor);
  return SQLITE_OK;
}

// Text that is no number, and a blob, are greater than every distance. Nothing is less than NULL.
static int apply_bound(sqlite3_value *value, Call *call, bool *complete) {
  Reading reading;
  double bound = INFINITY;
  int code = read_number(value, &bound, &reading);
  if (code == SQLITE_OK)
    call->limit = fmin(call->limit, bound * BOUND_MARGIN);
  *complete = *complete && call->limit >= 0 && sqlite3_value_type(value) != SQLITE_NULL;
  return code == SQLITE_ERROR ? SQLITE_OK : code;
}

static int count_arguments(const Binding *binding, int given, int *count, char **error) {
  for (*count = 0; given >> *count & 1;)
    ++*count;
  if (given >> *count != 0)
    return fail_on_missing_argument(*count, error);
  return *count < binding->fewest_arguments ? arguments_fail_on_count(binding->function, *count, error)
                                            : SQLITE_OK;
}

static void move_to_row(FunctionCursor *cursor, Index row) {
  cursor->row = row;
  if (row < cursor->end)
    cursor_table(cursor)->binding->function->describe(&cursor->answer, row, cursor->cells);
}

// Narrows the scan to the row that has the key, or else to a neighbour that SQLite then rejects.
static void seek_key(FunctionCursor *cursor, int64_t key) {
  Index low = 0;
  while (cursor->end - low > 1) {
    move_to_row(cursor, low + (cursor->end - low) / 2);
    if (cursor->cells[0].integer <= key)
      low = cursor->row;
    else
      cursor->end = cursor->row;
  }
  move_to_row(cursor, low);
}

static int fill_answer(FunctionCursor *cursor, const Function *function, const Call *call, char **error) {
  if (cursor->listed_map == call->map && cursor->listed_seed == call->seed)
    return SQLITE_OK;
  cursor->listed_map = NULL;
  cursor->output = call->map->output;
  TRY_SQL(error_from_status(error, function->fill(call, &cursor->answer)));
  cursor->listed_map = is_listing(function) ? call->map : NULL;
  cursor->listed_seed = call->seed;
  return SQLITE_OK;
}

static int take_lease(FunctionCursor *cursor, sqlite3_value *name, char **error) {
  const Binding *binding = cursor_table(cursor)->binding;
  if (cursor->listed_map && !lease_is_current(&cursor->lease))
    cursor->listed_map = NULL;
  int code = lease_take(&cursor->lease, binding->catalog, binding->function->table, name, error);
  if (cursor->listed_map != cursor->lease.map)
    cursor->listed_map = NULL;
  return code;
}

static int run_query(FunctionCursor *cursor, int given, int value_count, sqlite3_value **values,
                     char **error) {
  const Binding *binding = cursor_table(cursor)->binding;
  const Function *function = binding->function;
  TRY_SQL(count_arguments(binding, given, &cursor->argument_count, error));
  if (sqlite3_value_type(values[0]) == SQLITE_NULL)
    return SQLITE_OK;
  TRY_SQL(take_lease(cursor, values[0], error));
  Call call;
  bool complete = false;
  int count = cursor->argument_count;
  TRY_SQL(
      arguments_read(function, cursor_host(cursor), &cursor->lease, count, values, &call, &complete, error));
  for (int i = count; complete && function->limited_column != 0 && i < value_count; i++)
    TRY_SQL(apply_bound(values[i], &call, &complete));
  if (!complete)
    return SQLITE_OK;
  for (int i = 0; i < count; i++)
    TRY_SQL(argument_keep(call.host, &cursor->arguments[i], values[i]));
  TRY_SQL(fill_answer(cursor, function, &call, error));
  cursor->end = cursor->answer.count;
  // Text or a real may equal a key too, and is left for SQLite to compare. NULL equals none, so any one row
  // will do.
  int key_type = function->is_keyed && count < value_count ? sqlite3_value_type(values[count]) : SQLITE_TEXT;
  if (key_type == SQLITE_INTEGER || key_type == SQLITE_NULL)
    seek_key(cursor, sqlite3_value_int64(values[count]));
  else
    move_to_row(cursor, 0);
  return SQLITE_OK;
}

static int cursor_filter(sqlite3_vtab_cursor *base, int given, const char *unused, int count,
                         sqlite3_value **values) {
  (void)unused;
  FunctionCursor *cursor = (FunctionCursor *)base;
  char *error = NULL;
  cursor->row = cursor->end = 0;
  int code = run_query(cursor, given, count, values, &error);
  if (code == SQLITE_OK)
    return SQLITE_OK;
  code = error_prefix(&error, code, cursor_table(cursor)->binding->function->name);
  return error_to_table(base->pVtab, code, error);
}

static int cursor_next(sqlite3_vtab_cursor *base) {
  FunctionCursor *cursor = (FunctionCursor *)base;
  move_to_row(cursor, cursor->row + 1);
  return SQLITE_OK;
}

static int cursor_eof(sqlite3_vtab_cursor *base) {
  const FunctionCursor *cursor = (const FunctionCursor *)base;
  return cursor->row >= cursor->end;
}

static int cursor_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
  const FunctionCursor *cursor = (const FunctionCursor *)base;
  int argument = column - cursor_table(cursor)->column_count;
  if (argument < 0) {
    cell_to_result(context, &cursor->output, &cursor->answer, &cursor->cells[column]);
  } else if (argument < cursor->argument_count) {
    argument_to_result(context, &cursor->arguments[argument]);
  } else {
    char *error = NULL;
    int code = fail_on_missing_argument(argument, &error);
    result_error(context, cursor_table(cursor)->binding->function->name, code, error);
    return code;
  }
  return SQLITE_OK;
}

static int cursor_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
  *rowid = ((const FunctionCursor *)base)->row + 1;
  return SQLITE_OK;
}

// With no xCreate, CREATE VIRTUAL TABLE cannot name it.
const sqlite3_module table_valued_module = {
    .xConnect = function_connect,
    .xBestIndex = function_best_index,
    .xDisconnect = function_disconnect,
    .xOpen = cursor_open,
    .xClose = cursor_close,
    .xFilter = cursor_filter,
    .xNext = cursor_next,
    .xEof = cursor_eof,
    .xColumn = cursor_column,
    .xRowid = cursor_rowid,
};
