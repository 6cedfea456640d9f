// For the benchmark: prints the seconds from the start of a first visit until a route is drawn.
// It is the best of three visits.
import {start} from './browser.js';

const {browser, url, stop} = await start();
try {
  let best = Infinity;
  for (let visit = 0; visit < 3; visit++) {
    const page = await browser.newPage();
    await page.goto(url, {waitUntil: 'commit'});
    const drawn = await page.waitForFunction(
      () => document.getElementById('lines')?.getAttribute('d') && performance.now(),
    );
    best = Math.min(best, Number(await drawn.jsonValue()));
    await page.close();
  }
  console.log(best / 1000);
} finally {
  await stop();
}
