// Reads one layer of a GeoPackage, and as places the points of any layer in the same reference system.
import type {Database, Sqlite3, Value} from 'sqlite-geodesic-wasm';
import {findNameKey, type Contents} from './contents';

type Layer = {
  name: string;
  geometry: string;
  type: string;
  system: number;
  inDegrees: number;
  size: number | null;
};

const LAYERS = `
  SELECT table_name AS name, column_name AS geometry, upper(geometry_type_name) AS type, g.srs_id AS system,
         definition LIKE 'GEOG%' AS inDegrees, sqrt(pow(max_x - min_x, 2) + pow(max_y - min_y, 2)) AS size
  FROM gpkg_geometry_columns AS g LEFT JOIN gpkg_contents USING (table_name)
  LEFT JOIN gpkg_spatial_ref_sys AS s ON s.srs_id = g.srs_id`;

const quote = (identifier: string) => `"${identifier.replaceAll('"', '""')}"`;

export function isDatabase(bytes: Uint8Array): boolean {
  return new TextDecoder().decode(bytes.subarray(0, 16)) === 'SQLite format 3\0';
}

function readRows(db: Database, layer: Layer): Contents['features'] {
  const key = findNameKey(db.selectValues('SELECT name FROM pragma_table_info(?)', [layer.name]) as string[]);
  const sql = `SELECT ${key ? quote(key) : 'NULL'}, ${quote(layer.geometry)} FROM ${quote(layer.name)}`;
  return db.selectArrays(sql) as Contents['features'];
}

/** A blob has a header of 8 bytes, an envelope whose size the flags give, and then WKB. */
function readPoint(blob: Value): [number, number] | undefined {
  if (!(blob instanceof Uint8Array) || blob.length < 8) return;
  const view = new DataView(blob.buffer, blob.byteOffset, blob.length);
  const wkb = 8 + ([0, 32, 48, 48, 64][(view.getUint8(3) >> 1) & 7] ?? Infinity);
  if (wkb + 21 > blob.length) return;
  const littleEndian = view.getUint8(wkb) === 1;
  if (view.getUint32(wkb + 1, littleEndian) % 1000 !== 1) return;
  return [view.getFloat64(wkb + 5, littleEndian), view.getFloat64(wkb + 13, littleEndian)];
}

function readContents(db: Database, wanted?: string): Contents {
  db.exec('PRAGMA locking_mode = EXCLUSIVE'); // so that a file in WAL mode needs no shared memory
  if (!db.selectValue("SELECT 1 FROM sqlite_schema WHERE name = 'gpkg_geometry_columns'")) {
    throw new Error('expected a GeoPackage with features, got another SQLite database');
  }
  const all = db.selectObjects(LAYERS) as Layer[];
  const layers = all.filter(({type}) => !type.endsWith('POINT'));
  const layer = layers.find(({name}) => name === wanted) ?? layers[0];
  if (!layer) throw new Error('it has no layer of lines or polygons');

  const features = readRows(db, layer);
  const pointLayers = all.filter(({type, system}) => type === 'POINT' && system === layer.system);
  const places: Contents['places'] = [];
  for (const [name, blob] of features.concat(pointLayers.flatMap((each) => readRows(db, each)))) {
    const point = readPoint(blob);
    if (point) places.push([name, ...point]);
  }
  const names = layers.map(({name}) => name);
  return {
    features,
    places,
    inDegrees: layer.inDegrees === 1,
    size: layer.size ?? 0,
    layers: names,
    layer: layer.name,
  };
}

export function readGeoPackage(sqlite3: Sqlite3, bytes: Uint8Array, layer?: string): Contents {
  const path = '/dropped.gpkg';
  sqlite3.capi.sqlite3_js_posix_create_file(path, bytes);
  const db = new sqlite3.oo1.DB(path, 'w');
  try {
    return readContents(db, layer);
  } finally {
    db.close();
  }
}
