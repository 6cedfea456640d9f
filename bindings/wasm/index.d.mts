// The commonly used part of SQLite's own JavaScript API. The rest of `oo1`, `capi` and `wasm` is there too.

/** An integer is a bigint only where a number cannot hold it. */
export type Value = null | number | bigint | string | Uint8Array;

/** A list binds by position. An object binds by name, and its keys start with `$`, `:` or `@`. */
export type Bindings = readonly Value[] | Readonly<Record<string, Value>>;

export interface Statement {
  readonly columnCount: number;
  readonly parameterCount: number;
  bind(values: Bindings): this;
  /** Whether there is another row. */
  step(): boolean;
  /** Runs the statement, and makes it ready for new bindings. */
  stepReset(): this;
  reset(): this;
  get(column: number): Value;
  get(row: Value[]): Value[];
  getColumnNames(): string[];
  finalize(): void;
}

/** Only the first statement that has parameters is bound, and only the first that has columns gives rows. */
export interface ExecOptions {
  sql: string;
  bind?: Bindings;
  /** Is filled with the names. */
  columnNames?: string[];
  /** Is filled with the text of each statement. */
  saveSql?: string[];
  /** Takes each row, and stops the rows by returning false. */
  callback?: (row: Value[]) => unknown;
}

export interface Database {
  /** The `sqlite3 *`, until the database is closed. */
  readonly pointer: number | undefined;
  exec(sql: string | ExecOptions): this;
  prepare(sql: string): Statement;
  selectValue(sql: string, bind?: Bindings): Value | undefined;
  selectValues(sql: string, bind?: Bindings): Value[];
  selectArray(sql: string, bind?: Bindings): Value[] | undefined;
  selectArrays(sql: string, bind?: Bindings): Value[][];
  selectObject(sql: string, bind?: Bindings): Record<string, Value> | undefined;
  selectObjects(sql: string, bind?: Bindings): Record<string, Value>[];
  /** The rows that the last statement changed, or with `total`, all statements. */
  changes(total?: boolean): number;
  /** Commits, or rolls back if `work` throws. */
  transaction<Result>(work: (db: this) => Result): Result;
  close(): void;
}

export interface Sqlite3 {
  version: {libVersion: string; libVersionNumber: number; sourceId: string};
  SQLite3Error: new (...message: unknown[]) => Error & {resultCode: number};
  oo1: {
    /** The file is `:memory:` by default. The flags are `c` to create, `w` to write, or `r` only to read. */
    DB: new (file?: string, flags?: string) => Database;
  };
  capi: {
    /** 1 if the text ends a statement, and otherwise 0. */
    sqlite3_complete(sql: string): number;
    /** Calls `handler` about every so many instructions. The statement stops if it returns other than 0. */
    sqlite3_progress_handler(db: Database, instructions: number, handler: (() => number) | 0, data: 0): void;
    /** The bytes of the database's file. */
    sqlite3_js_db_export(db: Database): Uint8Array;
    /** Writes a file that `DB` can open. Files are in memory, and last as long as this instance. */
    sqlite3_js_posix_create_file(file: string, bytes: Uint8Array | ArrayBuffer): void;
  };
}

/** Starts an instance with memory of its own. By default it reads sqlite3.wasm from beside itself. */
export default function init(options?: {wasmBinary?: BufferSource}): Promise<Sqlite3>;
