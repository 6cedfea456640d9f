// Runs and times a script of SQL.
import type {Database, Sqlite3} from 'sqlite-geodesic-wasm';
import {messageOf, type Result} from '../protocol';

const MOST_ROWS = 5000;

/** A semicolon in a string, a comment or a trigger ends no statement. */
function* statements(sqlite3: Sqlite3, script: string): Generator<string> {
  let statement = '';
  for (const piece of script.split(/(?<=;)/)) {
    statement += piece;
    if (!sqlite3.capi.sqlite3_complete(statement)) continue;
    yield statement;
    statement = '';
  }
  if (statement.trim()) yield statement;
}

export function runScript(sqlite3: Sqlite3, db: Database, script: string): Result {
  const result: Result = {columns: [], rows: [], truncated: false, milliseconds: 0, changed: false};
  const start = performance.now();
  try {
    for (const sql of statements(sqlite3, script)) {
      const changes = db.changes(true);
      const saveSql: string[] = [];
      const last = {columns: [] as string[], rows: [] as Result['rows'], truncated: false};
      db.exec({
        sql,
        saveSql,
        columnNames: last.columns,
        callback(row) {
          last.truncated = last.rows.length === MOST_ROWS;
          return !last.truncated && last.rows.push(row);
        },
      });
      if (saveSql.length === 0) continue; // only a comment
      Object.assign(result, last);
      // Any statement with no columns may have changed the map, as ROLLBACK and DROP do.
      result.changed ||= last.columns.length === 0 || db.changes(true) !== changes;
    }
  } catch (error) {
    result.error = messageOf(error);
  }
  result.milliseconds = performance.now() - start;
  return result;
}
