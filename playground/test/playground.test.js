// Uses the page in Chromium as a visitor would, with the pointer and the keyboard. The tests share one page,
// and run in order. With GEODESIC_SCREENSHOTS they leave pictures in that folder.
import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import {mkdtempSync, readFileSync, rmSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import path from 'node:path';
import {after, afterEach, test} from 'node:test';
import {start} from './browser.js';

/** @typedef {[number, number]} Pixel */

const SEA = '165,208,236';
const LAND = '246,240,223';
const MARKUP = '<img src=x><b>"Pier\'); --';

const scratch = mkdtempSync(path.join(tmpdir(), 'playground-'));
const {browser, url, stop} = await start();
const page = await browser.newPage({viewport: {width: 1300, height: 800}});
page.setDefaultTimeout(120_000);

/** @type {string[]} */
const faults = [];
page.on('pageerror', (error) => faults.push(error.message));
page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
page.on('request', (request) => request.url().startsWith(url) || faults.push(`fetched ${request.url()}`));
afterEach(() => assert.deepEqual(faults.splice(0), []));
after(async () => {
  await stop();
  rmSync(scratch, {recursive: true});
});

// ---- Looking

/** Waits until the page has nothing left to ask or to draw. */
async function settle() {
  await page.waitForFunction(() => document.body.ariaBusy === 'false');
  await page.evaluate(() => new Promise(requestAnimationFrame));
}

/** @param {string} selector */
async function text(selector) {
  await settle();
  return String(await page.textContent(selector));
}

const length = async () => parseFloat((await text('#headline')).replaceAll(',', ''));

/** @param {string} name */
async function screenshot(name) {
  const folder = process.env.GEODESIC_SCREENSHOTS;
  if (folder) await page.screenshot({path: path.join(folder, `${name}.png`)});
}

/** @param {string} selector @returns {Promise<Pixel>} */
async function middleOf(selector) {
  await settle();
  const box = await page.locator(selector).boundingBox();
  assert.ok(box, `${selector} is not shown`);
  return [box.x + box.width / 2, box.y + box.height / 2];
}

/** @param {Pixel} pixel */
const groundAt = (pixel) =>
  page.evaluate(
    ([x, y]) =>
      document.querySelector('canvas')?.getContext('2d')?.getImageData(x, y, 1, 1).data.slice(0, 3).join(),
    pixel,
  );

/** @param {Pixel} pixel */
const isShaded = (pixel) =>
  page.$eval(
    'path#areas',
    (area, [x, y]) => /** @type {SVGPathElement} */ (area).isPointInFill({x, y}),
    pixel,
  );

// ---- Acting

/** @param {string} label */
const choose = (label) => page.locator('.choices label', {hasText: label}).click();

/** @param {Pixel} from @param {Pixel} to */
async function drag(from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, {steps: 4});
  await page.mouse.up();
}

/** @param {string} title */
async function clickLine(title) {
  await page.mouse.click(...(await middleOf(`#marks g:has(title:text("${title}")) .target`)));
}

/** @param {string} sql */
async function run(sql) {
  await settle();
  await page.fill('#sql', sql);
  await page.click('#run');
}

/** @param {string} a @param {string} b */
async function pick(a, b) {
  await settle();
  await page.fill('#place-a', a);
  await page.fill('#place-b', b);
}

/** @param {string} name @param {string | Buffer} contents */
async function drop(name, contents) {
  const dataTransfer = await page.evaluateHandle(
    ({name, bytes}) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    {name, bytes: [...Buffer.from(contents)]},
  );
  await page.dispatchEvent('#stage', 'drop', {dataTransfer});
}

// ---- The world. Its lengths are the README's.

/** @type {Pixel} */ const ATLANTIC = [150, 400];
/** @type {Pixel} */ const RED_SEA = [489, 466];
/** @type {Pixel} */ const SAHARA = [345, 425];
/** @type {Pixel} */ const INDIAN_OCEAN = [615, 545];

test('the page opens with a route, its SQL and its time', async () => {
  await page.goto(url);
  assert.equal(await text('#headline'), '11,583 km');
  assert.match(await page.inputValue('#sql'), /geodesic_path/);
  assert.match(await text('#timing'), /^[\d.]+ ms for 1 row$/);
  assert.match(String(await page.getAttribute('#lines', 'd')), /^M/);
  assert.deepEqual([await groundAt(INDIAN_OCEAN), await groundAt(SAHARA)], [SEA, LAND]);
  await screenshot('world');
});

test('a click shuts Suez, and a canal that is drawn shortens the way again', async () => {
  await clickLine('Suez');
  assert.equal(await text('#headline'), '19,760 km');
  assert.match(await page.inputValue('#sql'), /^UPDATE features[^]*geodesic_path/);
  await choose('Canal');
  await drag([400, 366], [478, 448]);
  assert.ok((await length()) < 12000);
  await screenshot('canal');
  await choose('Erase');
  await clickLine('Row ');
  assert.equal(await length(), 19760);
  await choose('Move');
  await clickLine('Suez');
  assert.equal(await length(), 11583);
});

test('a barrier across the Red Sea sends the route round Africa', async () => {
  await choose('Barrier');
  await drag([440, 470], [510, 420]);
  assert.equal(await length(), 19760);
  await screenshot('barrier');
  await choose('Move');
});

test('the route follows an end before it is let go, and says why there is none', async () => {
  await page.mouse.move(...(await middleOf('#end-a')));
  await page.mouse.down();
  await page.mouse.move(...INDIAN_OCEAN, {steps: 5});
  const near = await length();
  await page.mouse.move(...SAHARA);
  assert.match(await text('#headline'), /^No route: A is not free/);
  await page.mouse.move(...ATLANTIC);
  assert.ok((await length()) > 3 * near);
  await page.mouse.up();
  assert.equal(await page.inputValue('#place-a'), '');
  const before = await length();
  await page.press('#end-a', 'ArrowDown');
  assert.ok((await length()) < before);
});

test('rays, the view and the reach are drawn', async () => {
  await drag(await middleOf('#end-a'), INDIAN_OCEAN);
  await choose('Rays');
  assert.match(await text('#timing'), /180 rows/);
  assert.equal((await page.getAttribute('#lines', 'd'))?.match(/M/g)?.length, 180);
  await screenshot('rays');
  await page.fill('#range', '45');
  for (const [mode, roundCorners] of /** @type {const} */ ([
    ['View', false],
    ['Reach', true],
  ])) {
    await choose(mode);
    await settle();
    await screenshot(mode.toLowerCase());
    const shaded = await Promise.all([INDIAN_OCEAN, RED_SEA, SAHARA].map(isShaded));
    assert.deepEqual(shaded, [true, roundCorners, false], mode);
  }
  await choose('Route');
});

test('ports are picked by name, and the globe turns to them, and by hand', async () => {
  await pick('Yokohama', 'Los Angeles');
  assert.ok(Math.abs((await length()) - 8900) < 200);
  const [x] = await middleOf('#end-b');
  await drag([400, 600], [500, 600]);
  assert.ok((await middleOf('#end-b'))[0] > x + 50);
  await screenshot('pacific');
  await page.fill('#place-a', 'Atlantis');
  await page.press('#place-a', 'Enter');
  assert.equal(await text('#error'), 'No place is named “Atlantis”.');
});

// ---- The floor plan

test('doors open and shut', async () => {
  await page.click('#floor');
  const direct = await length();
  await screenshot('floor');
  await clickLine('Hall to gallery');
  assert.ok((await length()) > direct + 5);
  await clickLine('Globes to gallery');
  assert.match(await text('#headline'), /^No route/);
  await clickLine('Hall to gallery');
  assert.equal(await length(), direct);
});

test('SQL is edited and run, and its errors are shown', async () => {
  await run("SELECT 1; SELECT ';' AS a, geodesic_visibility('map', 20, 11) AS b; -- the last one counts");
  assert.match(await text('#rows'), /^ab;POLYGON/);
  assert.ok(await isShaded(await middleOf('#stage')));
  await run('SELEC 1');
  assert.equal(await text('#error'), 'near "SELEC": syntax error');
  await run('WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n');
  assert.match(await text('#timing'), /the first 5000 rows/);
  assert.equal(await text('#error'), '');
  await run("UPDATE features SET kind = 'closed' WHERE kind = 'open'");
  assert.match(await text('#headline'), /^No route/);
  assert.equal(await page.locator('#marks .open').count(), 0);
});

test('long work shows its progress, and stopping it loses no edit', async () => {
  await run('WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n');
  await page.waitForSelector('#progress');
  assert.match(String(await page.textContent('#task')), /^Running… [\d.]+ s$/);
  await screenshot('busy');
  await page.click('#stop');
  assert.equal(await text('#error'), 'Stopped.');
  await run("SELECT count(*) AS open FROM features WHERE kind = 'open'");
  assert.equal(await text('#rows'), 'open0');
});

// ---- Files

/** An island of 4 by 6 steps, with a place on either side: the way round it is 4 + 4 √5 steps. */
function island(step = 1, east = 0) {
  /** @param {number} x @param {number} y */
  const at = (x, y) => [east + x * step, y * step];
  /** @param {string} name @param {string} type @param {unknown} coordinates */
  const feature = (name, type, coordinates) => ({
    type: 'Feature',
    properties: {name},
    geometry: {type, coordinates},
  });
  const features = [
    feature(MARKUP, 'Polygon', [[at(4, 3), at(8, 3), at(8, 9), at(4, 9), at(4, 3)]]),
    feature(MARKUP, 'Point', at(0, 5)),
    feature('East', 'Point', at(12, 5)),
  ];
  return JSON.stringify({type: 'FeatureCollection', features});
}

async function assertNoMarkup() {
  assert.equal(await page.locator('img, b').count(), 0);
}

test('dropped GeoJSON in degrees is a globe, and its names stay text', async () => {
  await drop(`${MARKUP}.geojson`, island(0.001, 20));
  assert.match(await text('#headline'), /^[\d,.]+ m$/);
  assert.equal(await text('#file-name'), `${MARKUP}.geojson`);
  assert.equal(await groundAt(await middleOf('#stage')), LAND);
  await pick(MARKUP, 'East');
  assert.ok(Math.abs((await length()) - 111.195 * (4 + 4 * Math.sqrt(5))) < 1);
  await screenshot('geojson');
  await run(`UPDATE features SET kind = 'closed', geom = 'LINESTRING(20 0,20.01 0)'
             WHERE id = 1 RETURNING name`);
  assert.equal(await text('#rows td'), MARKUP);
  assert.equal(await text('#marks title'), `${MARKUP}: closed`);
  await assertNoMarkup();
});

test('a file can be taken as a plane, and travelled inside', async () => {
  await drop('island.json', island());
  await settle();
  await page.selectOption('#surface', 'plane');
  await pick(MARKUP, 'East');
  assert.equal(await text('#headline'), '12.94 units');
  await page.selectOption('#free', 'inside');
  assert.equal(await text('#headline'), '4 units');
});

test("GDAL's GeoPackage opens, in WAL mode too, with a choice of layers", async () => {
  const [source, file] = [path.join(scratch, 'island.geojson'), path.join(scratch, 'island.gpkg')];
  /** @param {string} layer @param {string} type @param {string[]} more */
  const convert = (layer, type, ...more) =>
    execFileSync('ogr2ogr', [file, source, '-a_srs', 'EPSG:32635', '-nln', layer, '-nlt', type, ...more]);
  const outline = `outline ${MARKUP}`;
  writeFileSync(source, island(100, 500_000));
  convert('island', 'POLYGON', '-fid', '0');
  convert('piers', 'POINT', '-update', '-where', "OGR_GEOMETRY = 'POINT'");
  convert(outline, 'MULTILINESTRING', '-update', '-fid', '0');
  execFileSync('sqlite3', [file, 'PRAGMA journal_mode = WAL']);

  await page.setInputFiles('#file', file);
  await pick(MARKUP, 'East');
  assert.equal(await text('#headline'), '1,294 units');
  await screenshot('geopackage');
  await page.selectOption('#layer', outline);
  await run("SELECT count(*) FROM geodesic_faces('map') WHERE free");
  assert.equal(await text('#rows td'), '2');
  await assertNoMarkup();

  await drop('cut.gpkg', readFileSync(file).subarray(0, 5000));
  assert.match(await text('#error'), /^cut.gpkg: .*malformed/);
});

test('a bad file is an error on the page, and the last map stays', async () => {
  for (const [contents, error] of /** @type {const} */ ([
    ['', /expected GeoJSON or a GeoPackage/],
    ['null', /JSON with no "type"/],
    ['{"type": "Point", "coordinates": [1, 2]}', /no lines or polygons/],
    ['{"type": "LineString", "coordinates": [[0, 0], [1]]}', /row 1/],
  ])) {
    await drop('bad.json', contents);
    assert.match(await text('#error'), error);
  }
  await screenshot('error');
  await pick('East', MARKUP);
  assert.equal(await text('#headline'), '1,294 units');
});
