/** A `Database` of better-sqlite3, or a `DatabaseSync` of node:sqlite opened with `allowExtension`. */
export interface Database {
  loadExtension(path: string): unknown;
}

/** Adds the extension to a connection. */
export function load(db: Database): void;

/** The absolute path of the library. Throws if the package has none for this platform. */
export function getLoadablePath(): string;
