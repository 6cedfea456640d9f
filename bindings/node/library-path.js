// Where the package keeps the library for this platform.
'use strict';
const path = require('node:path');

const suffix = {win32: '.dll', darwin: '.dylib'}[process.platform] ?? '.so';

module.exports = path.join(__dirname, 'lib', `${process.platform}-${process.arch}`, `geodesic${suffix}`);
