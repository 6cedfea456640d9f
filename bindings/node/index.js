// Loads sqlite-geodesic into better-sqlite3 or node:sqlite. index.d.ts describes the interface.
'use strict';
const fs = require('node:fs');
const libraryPath = require('./library-path');

function getLoadablePath() {
  if (!fs.existsSync(libraryPath)) {
    throw new Error(
      `sqlite-geodesic: this package has no library for ${process.platform}-${process.arch}. ` +
        'Install it from its git repository, with scripts allowed, to compile one.',
    );
  }
  return libraryPath;
}

/** @param {import('./index').Database} db */
function load(db) {
  if (typeof db?.loadExtension !== 'function') {
    throw new TypeError(
      'sqlite-geodesic: expected a database of better-sqlite3, or of node:sqlite 22.13 or later',
    );
  }
  try {
    db.loadExtension(getLoadablePath());
  } catch (error) {
    const {code, message} = /** @type {NodeJS.ErrnoException} */ (error);
    if (code !== 'ERR_INVALID_STATE' || !/extension/i.test(message)) throw error;
    throw new Error('sqlite-geodesic: open the database with {allowExtension: true}', {cause: error});
  }
}

module.exports = {getLoadablePath, load};
