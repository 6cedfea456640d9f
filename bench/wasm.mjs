// Times SQL in the WebAssembly build, as sections/wasm.py does natively. Each statement gives one number.
// Each run has a new connection to a copy of the file, and prints a JSON line of [seconds, number] for each.
//
// usage: node wasm.mjs FOLDER FILE RUNS STATEMENT...
import {readFileSync} from 'node:fs';
import {pathToFileURL} from 'node:url';

const [folder, file = '', runs, ...statements] = process.argv.slice(2);
/** @type {import('../bindings/wasm/index.mjs')} */
const {default: init} = await import(pathToFileURL(`${folder}/index.mjs`).href);
const sqlite3 = await init();
sqlite3.capi.sqlite3_js_posix_create_file('/map.db', new Uint8Array(readFileSync(file)));

for (let run = 0; run < Number(runs); run++) {
  const db = new sqlite3.oo1.DB('/map.db');
  const results = statements.map((sql) => {
    const start = performance.now();
    const value = db.selectValue(sql);
    return [(performance.now() - start) / 1000, value];
  });
  console.log(JSON.stringify(results));
  db.close();
}
