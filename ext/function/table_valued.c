// The table form of every function: an eponymous virtual table whose hidden columns are the arguments.
//
// The hidden columns are named "$1", "$2" and so on, so that they collide with no user's. A plan's idxNum has
// bit i set if argument i is given, and bit MOST_ARGUMENTS + i if column i of a listing is looked up. xFilter
// gets those arguments in order, and then the values to look up, or else the upper bounds on the function's
// limited column, and then its conditions on ids. SQLite tests those again, so they only save work.
#include "ext/base/error.h"
#include "ext/function/arguments.h"
#include "ext/function/listing_cache.h"
#include "ext/function/result.h"

#include <string.h>

// A listing costs as much as its map is large, so the planner should make it the outer loop.
#define COST_OF_LOOKUP 20
#define COST_OF_QUERY 1e3
#define COST_OF_LISTING 1e6
#define COST_OF_ALL_IDS 1e9
#define ROWS_OF_QUERY 10
#define ROWS_OF_LISTING 10000
// Not so small that two bounded searches look cheaper than one unbounded, which would split an OR.
#define DISCOUNT_FOR_BOUND 0.75
// Any column but a key may have one value in most rows. So a lookup there beats a scan in the same place, and
// does not move the listing to an inner loop.
#define DISCOUNT_FOR_LOOKUP 0.75
// For a plan without its arguments. An error from xBestIndex would fail valid queries that have an OR.
#define COST_OF_FAILING 1e99
// SQLite tests a bound again itself, and may read text or a large integer a little differently.
#define BOUND_MARGIN (1 + 1e-9)

typedef struct {
  sqlite3_vtab base;
  Binding *binding;
  int column_count; // without the hidden ones
  int open_cursors;
  ListingCache listings;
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
  Lease lease, second_lease;
  IdFilter filters[MOST_ID_COLUMNS];
  Output output;
  Answer own_answer;    // of any function but a listing
  Listing *listing;     // or NULL
  const Keyed *matches; // the rows that a lookup gave, or NULL for all
  Index position, end;  // among those
  AnswerCell cells[MOST_COLUMNS];
  int argument_count;
  KeptArgument arguments[MOST_ARGUMENTS];
} FunctionCursor;

static FunctionTable *cursor_table(const FunctionCursor *cursor) {
  return (FunctionTable *)cursor->base.pVtab;
}

static const Host *cursor_host(const FunctionCursor *cursor) {
  return &cursor_table(cursor)->binding->catalog->connection.host;
}

static const Answer *cursor_answer(const FunctionCursor *cursor) {
  return cursor->listing ? &cursor->listing->answer : &cursor->own_answer;
}

static Index cursor_row(const FunctionCursor *cursor) {
  return cursor->matches ? cursor->matches[cursor->position].item : cursor->position;
}

// ---- The table

static int declare_columns(sqlite3 *db, const Binding *binding) {
  sqlite3_str *text = sqlite3_str_new(NULL);
  sqlite3_str_appendf(text, "CREATE TABLE x(%s", binding->function->columns);
  for (int i = 1; i <= binding->most_arguments; i++)
    sqlite3_str_appendf(text, ", \"$%d\" HIDDEN", i);
  // For an OR, SQLite may make several scans, and it needs a key to tell which rows they have in common.
  if (binding->function->id_columns)
    sqlite3_str_appendf(text, ", PRIMARY KEY(%s)) WITHOUT ROWID", binding->function->id_columns);
  else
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
  FunctionTable *table = sqlite3_malloc64(sizeof *table);
  if (!table)
    return SQLITE_NOMEM;
  *table = (FunctionTable){.binding = binding, .column_count = 1};
  table->listings = (ListingCache){table->binding->function, &table->binding->catalog->connection.host, NULL};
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

static bool is_lookup(const struct sqlite3_index_constraint *constraint, int column) {
  return constraint->usable && constraint->iColumn == column &&
         (constraint->op == SQLITE_INDEX_CONSTRAINT_EQ || constraint->op == SQLITE_INDEX_CONSTRAINT_IS);
}

// These two ask for the constraints that narrow the answer, after the arguments, and say what the plan costs.
static void plan_listing(const FunctionTable *table, int arguments, sqlite3_index_info *plan) {
  plan->estimatedRows = ROWS_OF_LISTING;
  plan->estimatedCost = COST_OF_LISTING;
  for (int column = 0; column < table->column_count; column++) {
    int i = 0;
    while (i < plan->nConstraint && !is_lookup(&plan->aConstraint[i], column))
      i++;
    if (i == plan->nConstraint)
      continue;
    plan->aConstraintUsage[i].argvIndex = ++arguments;
    plan->idxNum |= 1 << (MOST_ARGUMENTS + column);
    if (column == 0 && table->binding->function->is_keyed) {
      plan->estimatedRows = 1;
      plan->estimatedCost = COST_OF_LOOKUP;
      return;
    }
    plan->estimatedCost *= DISCOUNT_FOR_LOOKUP;
  }
}

static int plan_query(const Function *function, int arguments, sqlite3_index_info *plan) {
  double cost = function->id_columns ? COST_OF_ALL_IDS : COST_OF_QUERY;
  plan->estimatedRows = function->id_columns ? ROWS_OF_LISTING : ROWS_OF_QUERY;
  plan->estimatedCost = cost;
  if (function->limited_column == 0)
    return SQLITE_OK;
  for (int i = 0; i < plan->nConstraint; i++) {
    if (is_upper_bound(&plan->aConstraint[i], function->limited_column)) {
      plan->aConstraintUsage[i].argvIndex = ++arguments;
      plan->estimatedCost = cost * DISCOUNT_FOR_BOUND;
    }
  }
  if (function->id_columns)
    return id_filters_plan(plan, arguments);
  // A sort would read every row before a LIMIT could stop it.
  plan->orderByConsumed =
      plan->nOrderBy == 1 && plan->aOrderBy[0].iColumn == function->limited_column && !plan->aOrderBy[0].desc;
  return SQLITE_OK;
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
  if (function_is_listing(table->binding->function))
    plan_listing(table, arguments, plan);
  else
    TRY_SQL(plan_query(table->binding->function, arguments, plan));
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
  FunctionCursor *cursor = sqlite3_malloc64(sizeof *cursor);
  if (!cursor)
    return SQLITE_NOMEM;
  *cursor = (FunctionCursor){.base.pVtab = table};
  cursor_table(cursor)->open_cursors++;
  *base = &cursor->base;
  return SQLITE_OK;
}

static void cursor_reset(FunctionCursor *cursor) {
  answer_close(&cursor->own_answer);
  listing_release(cursor->listing);
  cursor->listing = NULL;
  cursor->matches = NULL;
  cursor->position = cursor->end = 0;
}

static int cursor_close(sqlite3_vtab_cursor *base) {
  FunctionCursor *cursor = (FunctionCursor *)base;
  cursor_reset(cursor);
  if (--cursor_table(cursor)->open_cursors == 0)
    listing_cache_clear(&cursor_table(cursor)->listings);
  answer_free(cursor_host(cursor), &cursor->own_answer);
  for (int i = 0; i < MOST_ARGUMENTS; i++)
    ARRAY_FREE(cursor_host(cursor), &cursor->arguments[i].bytes);
  for (int i = 0; i < MOST_ID_COLUMNS; i++)
    ARRAY_FREE(cursor_host(cursor), &cursor->filters[i].list);
  lease_release(&cursor->lease);
  lease_release(&cursor->second_lease);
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

static void describe_position(FunctionCursor *cursor) {
  if (cursor->position < cursor->end)
    cursor_table(cursor)->binding->function->describe(cursor_answer(cursor), cursor_row(cursor),
                                                      cursor->cells);
}

// There is a value for each bit of `columns`.
static Status find_rows(FunctionCursor *cursor, const Call *call, unsigned columns, sqlite3_value **values) {
  FunctionTable *table = cursor_table(cursor);
  const Function *function = table->binding->function;
  cursor->output = call->map->output;
  TRY(function_is_listing(function) ? listing_acquire(&table->listings, call, &cursor->listing)
                                    : function->fill(call, &cursor->own_answer));
  if (columns)
    TRY(listing_look_up(&table->listings, cursor->listing, columns, values, &cursor->matches, &cursor->end));
  else
    cursor->end = cursor_answer(cursor)->count;
  describe_position(cursor);
  return STATUS_OK;
}

static int run_query(FunctionCursor *cursor, int plan, const char *conditions, int value_count,
                     sqlite3_value **values, char **error) {
  Binding *binding = cursor_table(cursor)->binding;
  const Function *function = binding->function;
  TRY_SQL(count_arguments(binding, plan & ((1 << MOST_ARGUMENTS) - 1), &cursor->argument_count, error));
  if (sqlite3_value_type(values[0]) == SQLITE_NULL)
    return SQLITE_OK;
  TRY_SQL(lease_take(&cursor->lease, binding->catalog, function->table, values[0], error));
  Call call;
  call.spare = &binding->spare;
  call.second_lease = &cursor->second_lease;
  call.filters = cursor->filters;
  bool complete = false;
  int count = cursor->argument_count;
  TRY_SQL(
      arguments_read(function, cursor_host(cursor), &cursor->lease, count, values, &call, &complete, error));
  if (conditions) {
    value_count -= (int)strlen(conditions);
    TRY_SQL(id_filters_read(call.host, conditions, values + value_count, cursor->filters));
  }
  for (int i = count; complete && function->limited_column != 0 && i < value_count; i++)
    TRY_SQL(apply_bound(values[i], &call, &complete));
  if (!complete)
    return SQLITE_OK;
  for (int i = 0; i < count; i++)
    TRY_SQL(argument_keep(call.host, &cursor->arguments[i], values[i]));
  Status status = find_rows(cursor, &call, (unsigned)plan >> MOST_ARGUMENTS, values + count);
  return status == STATUS_OK ? SQLITE_OK : error_from_status(error, status);
}

static int cursor_fail(const FunctionCursor *cursor, int code, char *error) {
  code = error_prefix(&error, code, cursor_table(cursor)->binding->function->name);
  return error_to_table(cursor->base.pVtab, code, error);
}

static int cursor_filter(sqlite3_vtab_cursor *base, int plan, const char *conditions, int count,
                         sqlite3_value **values) {
  FunctionCursor *cursor = (FunctionCursor *)base;
  char *error = NULL;
  cursor_reset(cursor);
  int code = run_query(cursor, plan, conditions, count, values, &error);
  return code == SQLITE_OK ? code : cursor_fail(cursor, code, error);
}

static int cursor_next(sqlite3_vtab_cursor *base) {
  FunctionCursor *cursor = (FunctionCursor *)base;
  const Function *function = cursor_table(cursor)->binding->function;
  if (++cursor->position == cursor->end && function->extend) {
    char *error = NULL;
    int code = error_from_status(&error, function->extend(&cursor->own_answer));
    if (code != SQLITE_OK)
      return cursor_fail(cursor, code, error);
    cursor->position = function->id_columns ? 0 : cursor->position;
    cursor->end = cursor->own_answer.count;
  }
  describe_position(cursor);
  return SQLITE_OK;
}

static int cursor_eof(sqlite3_vtab_cursor *base) {
  const FunctionCursor *cursor = (const FunctionCursor *)base;
  return cursor->position >= cursor->end;
}

static int cursor_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
  const FunctionCursor *cursor = (const FunctionCursor *)base;
  int argument = column - cursor_table(cursor)->column_count;
  const Binding *binding = cursor_table(cursor)->binding;
  char *error = NULL;
  int code = SQLITE_OK;
  if (argument < 0) {
    Status status = cell_to_result(context, &binding->catalog->connection.host, &cursor->output,
                                   cursor_answer(cursor), &cursor->cells[column]);
    code = status == STATUS_OK ? SQLITE_OK : error_from_status(&error, status);
  } else if (argument < cursor->argument_count) {
    argument_to_result(context, &cursor->arguments[argument]);
  } else {
    code = fail_on_missing_argument(argument, &error);
  }
  if (code != SQLITE_OK)
    result_error(context, binding->function->name, code, error);
  return code;
}

static int cursor_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
  *rowid = cursor_row((const FunctionCursor *)base) + 1;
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
