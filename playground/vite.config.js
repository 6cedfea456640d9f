// GEODESIC_WASM names the folder that `make wasm` wrote.
import path from 'node:path';
import {defineConfig} from 'vite';

const wasm = process.env.GEODESIC_WASM ?? path.join(import.meta.dirname, '../build/wasm');

export default defineConfig({
  base: './',
  resolve: {alias: {'sqlite-geodesic-wasm': path.resolve(wasm, 'index.mjs')}},
  worker: {format: 'es'},
  build: {emptyOutDir: true, assetsInlineLimit: 0},
});
