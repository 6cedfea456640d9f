// Starts SQLite with the extension in every connection, in Node or a browser. index.d.mts has the interface.
import createModule, {createApi} from './sqlite3.mjs';

/** @param {URL} url */
async function read(url) {
  if (url.protocol === 'file:') {
    // A variable, so that a bundler for the browser does not look for it.
    const files = 'node:fs/promises';
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ files)).readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`sqlite-geodesic: cannot fetch ${url}: status ${response.status}`);
  return response.arrayBuffer();
}

/** @param {{wasmBinary?: BufferSource}} options */
export default async function init({wasmBinary} = {}) {
  wasmBinary ??= await read(new URL('./sqlite3.wasm', import.meta.url));
  const sqlite3 = createApi(await createModule({wasmBinary}));
  const {capi} = sqlite3;
  sqlite3.version = {
    libVersion: capi.sqlite3_libversion(),
    libVersionNumber: capi.sqlite3_libversion_number(),
    sourceId: capi.sqlite3_sourceid(),
  };
  return sqlite3.asyncPostInit();
}
