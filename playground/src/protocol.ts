// What the page and its worker say to each other.
//
// Every database has the same tables: features(id, name, kind, geom), places(name, x, y), and `map`, which
// follows the first.
import type {Value} from 'sqlite-geodesic-wasm';

export type Point = [x: number, y: number];
export type Surface = 'sphere' | 'plane';
export type Free = 'outside' | 'inside';

/** What a file leaves out is chosen from its contents. */
export type Source = 'world' | 'floor' | {file: File; layer?: string; surface?: Surface; free?: Free};

export interface Scene {
  surface: Surface;
  free: Free;
  /** The SQL that made the map. */
  schema: string;
  places: {name: string; point: Point}[];
  /** A file's layers of lines or polygons, and the one in use. */
  layers: string[];
  layer?: string;
}

/** A row that is a canal, a door or a barrier. */
export interface Mark {
  id: number;
  name: string | null;
  open: boolean;
  geom: string;
}

export interface Ground {
  /** WKT of the faces that polygons cover: free ones under free=inside, and otherwise the rest. */
  faces: string[];
  /** Those with free ground on both sides, which the faces do not show. */
  walls: [Point, Point][];
  marks: Mark[];
}

/** The rows are those of the script's last statement. What ran before an error stays done. */
export interface Result {
  columns: string[];
  rows: Value[][];
  truncated: boolean;
  milliseconds: number;
  changed: boolean;
  error?: string;
}

export interface Calls {
  open: (source: Source) => Promise<Scene>;
  run: (sql: string) => Result;
  ground: () => Ground;
}

export type Request = {[Name in keyof Calls]: {name: Name; parameters: Parameters<Calls[Name]>}}[keyof Calls];

export interface Progress {
  task: string;
  /** From 0 to 1, where it is known. */
  fraction?: number;
}

/** Any number of reports of progress, and then a value or an error. */
export type Reply = {progress: Progress} | {value: unknown} | {error: string};

export function messageOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/^SQLITE_\w+: sqlite3 result code \d+: /, '');
}
