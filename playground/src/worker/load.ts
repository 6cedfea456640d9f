// Fills a new database from an example or a file, and builds its map.
import {csvParseRows} from 'd3-dsv';
import type {Database, Sqlite3, Value} from 'sqlite-geodesic-wasm';
import landUrl from '../../../sql/data/world-land.csv?url';
import portsUrl from '../../../sql/data/world-ports.csv?url';
import floorSql from '../../examples/floor.sql?raw';
import worldSql from '../../examples/world.sql?raw';
import type {Progress, Scene, Source} from '../protocol';
import type {Contents} from './contents';
import {readGeoJson} from './geojson';
import {isDatabase, readGeoPackage} from './geopackage';

const TABLES = `CREATE TABLE features(id INTEGER PRIMARY KEY, name TEXT, kind TEXT, geom);
CREATE TABLE places(name TEXT, x REAL, y REAL);
`;
const METRES_IN_DEGREE = 111195;
/** An end in a file's map may move by this share of the map's size to reach free ground. */
const SNAP_SHARE = 1 / 500;

type Recipe = Omit<Scene, 'places'> & {features: Value[][]; places: Value[][]};

async function fetchCsv(url: string): Promise<string[][]> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot fetch ${url}: status ${response.status}`);
  return csvParseRows(await response.text()).slice(1);
}

async function readWorld(): Promise<Recipe> {
  const [land, ports] = await Promise.all([fetchCsv(landUrl), fetchCsv(portsUrl)]);
  const features = land.map(([, geom]) => [null, geom ?? null]);
  const places = ports.map(([, ...port]) => port);
  return {surface: 'sphere', free: 'outside', schema: worldSql, features, places, layers: []};
}

async function readFile(sqlite3: Sqlite3, source: Exclude<Source, string>): Promise<Recipe> {
  const bytes = new Uint8Array(await source.file.arrayBuffer());
  const {inDegrees, size, ...contents}: Contents = isDatabase(bytes)
    ? readGeoPackage(sqlite3, bytes, source.layer)
    : readGeoJson(new TextDecoder().decode(bytes));
  const {surface = inDegrees ? 'sphere' : 'plane', free = 'outside'} = source;
  const snap = Number.isFinite(size) ? size * SNAP_SHARE * (surface === 'sphere' ? METRES_IN_DEGREE : 1) : 0;
  const options = `surface=${surface}, free=${free}, snap=${Number(snap.toPrecision(1))}`;
  const schema = `CREATE VIRTUAL TABLE map USING geodesic(content=features, role=kind, ${options});`;
  return {...contents, surface, free, schema};
}

function insert(db: Database, sql: string, rows: Value[][], report: (fraction: number) => void): void {
  const statement = db.prepare(sql);
  try {
    rows.forEach((row, index) => {
      if (index % 500 === 0) report(index / rows.length);
      statement.bind(row).stepReset();
    });
  } finally {
    statement.finalize();
  }
}

export async function load(
  sqlite3: Sqlite3,
  db: Database,
  source: Source,
  report: (progress: Progress) => void,
): Promise<Scene> {
  report({task: 'Reading'});
  const {features, places, ...scene}: Recipe =
    source === 'floor'
      ? {surface: 'plane', free: 'inside', schema: floorSql, features: [], places: [], layers: []}
      : await (source === 'world' ? readWorld() : readFile(sqlite3, source));

  const storing = (fraction: number) => report({task: 'Storing rows', fraction});
  db.transaction(() => {
    db.exec(TABLES);
    insert(db, 'INSERT INTO features(name, geom) VALUES (?, ?)', features, storing);
    insert(db, 'INSERT INTO places VALUES (?, ?, ?)', places, storing);
    db.exec(scene.schema);
  });

  report({task: 'Building the map'});
  db.exec("SELECT geodesic_stats('map')");
  if (typeof source === 'object' && !db.selectValue("SELECT 1 FROM geodesic_edges('map')")) {
    throw new Error('it has no lines or polygons');
  }
  const named = db.selectArrays(
    "SELECT CAST(name AS TEXT), x, y FROM places WHERE name <> '' AND x + y IS NOT NULL ORDER BY name",
  ) as [string, number, number][];
  return {
    ...scene,
    schema: `${TABLES}\n${scene.schema}`,
    places: named.map(([name, x, y]) => ({name, point: [x, y]})),
  };
}
