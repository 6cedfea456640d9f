// Where the package keeps the library for this platform.
'use strict';
const path = require('node:path');

/** @type {Record<string, string>} */
const suffixes = {win32: '.dll', darwin: '.dylib'};
const suffix = suffixes[process.platform] ?? '.so';

module.exports = path.join(__dirname, 'lib', `${process.platform}-${process.arch}`, `geodesic${suffix}`);
