// Compiles the library for this platform. npm runs it when it installs from git, or packs a checkout.
'use strict';
const {spawnSync} = require('node:child_process');
const path = require('node:path');
const libraryPath = require('./library-path');

const script = path.join(__dirname, '..', 'build-library');
const {error, status} = spawnSync('sh', [script, libraryPath], {stdio: 'inherit'});
if (error)
  console.error(`sqlite-geodesic: building from source needs sh, and gcc or clang: ${error.message}`);
process.exitCode = status ?? 1;
