// The WebAssembly build in Node: its page, the hard cases, the world, files, interrupts and memory.
// GEODESIC_WASM names the folder that `make wasm` wrote.
import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import {readFileSync} from 'node:fs';
import test from 'node:test';
import {pathToFileURL} from 'node:url';

const root = new URL('../../', import.meta.url);
const folder = pathToFileURL(`${process.env.GEODESIC_WASM ?? 'build/wasm'}/`);
const entry = new URL('index.mjs', folder).href;
/** @type {import('../../bindings/wasm/index.mjs')} */
const {default: init} = await import(entry);
const sqlite3 = await init();

/** @param {string} path */
const read = (path) => readFileSync(new URL(path, root), 'utf8');

/** @param {string} options @param {string[]} rows */
function createMap(options, rows) {
  const db = new sqlite3.oo1.DB();
  db.exec(`CREATE VIRTUAL TABLE m USING geodesic(${options})`);
  db.exec({sql: 'INSERT INTO m(geom) SELECT value FROM json_each(?)', bind: [JSON.stringify(rows)]});
  return db;
}

const land = [...read('sql/data/world-land.csv').matchAll(/"(.*)"/g)].map((match) => String(match[1]));
const WORLD = 'surface=sphere, free=outside, snap=50000, role=kind';
const ports = read('sql/data/world-ports.csv');
const ends = ['Rotterdam', 'Bombay'].map((name) => ports.match(`,${name},(.*)`)?.[1]);
const VOYAGE = `SELECT round(geodesic_distance('m', ${ends.join()}) / 1000)`;

test('the example in the docs prints what it says', () => {
  const [, script, output] =
    /```js\n(.*?)```\s*```output\n(.*?)```/s.exec(read('docs/clients/wasm.md')) ?? [];
  const input = script?.replace('./build/wasm/index.mjs', entry);
  assert.equal(execFileSync(process.execPath, ['--input-type=module'], {input, encoding: 'utf8'}), output);
});

test('the versions are those of the sources', () => {
  const db = new sqlite3.oo1.DB();
  assert.ok(read('configure.ac').includes(`[${db.selectValue('SELECT geodesic_version()')}]`));
  assert.ok(read('docs/clients/wasm.md').includes(`SQLite ${sqlite3.version.libVersion} `));
  db.close();
});

test('the hard cases have their values', () => {
  const cases = read('test/cases.tsv').trim().split('\n').slice(1);
  assert.ok(cases.length > 0);
  for (const line of cases) {
    const [name, options = '', rows = '', query, value] = line.split('\t');
    const db = createMap(options, rows.split('|').filter(Boolean));
    const [answer, check] = db.selectArray(`SELECT ${query}, geodesic_check('m')`) ?? [];
    if (typeof answer === 'number') assert.ok(Math.abs(answer - Number(value)) < 1e-6, `${name}: ${answer}`);
    else assert.equal(answer ?? 'NULL', value, name);
    assert.equal(check, 'ok', name);
    db.close();
  }
});

test("the README's voyage, after an interrupt", () => {
  const db = createMap(WORLD, land);
  sqlite3.capi.sqlite3_progress_handler(db, 1000, () => 1, 0);
  assert.throws(() => db.selectValue(VOYAGE), /SQLITE_INTERRUPT/);
  sqlite3.capi.sqlite3_progress_handler(db, 0, 0, 0);
  assert.equal(db.selectValue(VOYAGE), 19760);
  db.exec(`INSERT INTO m(geom, kind)
           VALUES ('LINESTRING(32.35 31.45,32.31 30.6,32.58 29.9,32.5 29.7)', 'open')`);
  assert.equal(db.selectValue(VOYAGE), 11583);
  db.close();
});

test('a map that does not fit in memory is an error, and the connection goes on', async () => {
  const db = new (await init({wasmBinary: readFileSync(new URL('sqlite3.wasm', folder))})).oo1.DB();
  db.exec(`CREATE VIRTUAL TABLE m USING geodesic(${WORLD}); PRAGMA hard_heap_limit = 12000000`);
  for (const geom of land) db.exec({sql: 'INSERT INTO m(geom) VALUES (?)', bind: [geom]});
  assert.throws(() => db.selectValue(VOYAGE), /SQLITE_NOMEM/);
  db.exec('DELETE FROM m');
  assert.equal(db.selectValue("SELECT round(geodesic_distance('m', 0, 0, 0, 90))"), 10007557);
});

test('an error has its message', () => {
  assert.throws(() => createMap('free=all', ['LINESTRING(0 0,1']), /m: row 1: WKT at character/);
});

test('geometry nested as deep as is allowed fits the stack', () => {
  const db = createMap('free=all', [
    `${'GEOMETRYCOLLECTION('.repeat(99)}LINESTRING(2 -1,2 1)${')'.repeat(99)}`,
  ]);
  assert.equal(db.selectValue("SELECT ray_distance('m', 0, 0, 1, 0)"), 2);
  db.close();
});

test('a map goes out as bytes, and opens again as a file', () => {
  const db = createMap('free=outside', ['POLYGON((4 3,8 3,8 9,4 9,4 3))']);
  sqlite3.capi.sqlite3_js_posix_create_file('/copy.db', sqlite3.capi.sqlite3_js_db_export(db));
  db.close();
  const copy = new sqlite3.oo1.DB('/copy.db', 'r');
  assert.equal(copy.selectValue("SELECT ray_shoot('m', 0, 5, 1, 0)"), 'POINT(4 5)');
  copy.close();
});
