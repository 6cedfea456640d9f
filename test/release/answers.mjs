// As answers.c, for the WebAssembly build. Each statement of the script must end its line.
//
// usage: node answers.mjs FOLDER < SCRIPT
import {readFileSync} from 'node:fs';
import {pathToFileURL} from 'node:url';

/** @type {import('../../bindings/wasm/index.mjs')} */
const {default: init} = await import(pathToFileURL(`${process.argv[2]}/index.mjs`).href);
const db = new (await init()).oo1.DB();
/** @type {string[]} */
const lines = [];
for (const sql of readFileSync(0, 'utf8').trim().split(';\n')) {
  db.exec({sql, callback: (row) => lines.push(row.map((value) => value ?? 'NULL').join('\t'))});
}
console.log(lines.join('\n'));
