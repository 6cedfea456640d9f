// Serves the built page on the loopback address, and starts Chromium to look at it.
// GEODESIC_SITE names the folder that `make site` wrote, and CHROMIUM a browser that is not on the PATH.
import {execSync} from 'node:child_process';
import path from 'node:path';
import {chromium} from 'playwright-core';
import {preview} from 'vite';

export async function start() {
  const executablePath = process.env.CHROMIUM ?? execSync('command -v chromium', {encoding: 'utf8'}).trim();
  const browser = await chromium.launch({executablePath, args: ['--disable-gpu', '--disable-quic']});
  const server = await preview({
    configFile: false,
    base: '/any/folder/',
    build: {outDir: path.resolve(process.env.GEODESIC_SITE ?? 'build/site')},
    preview: {host: '127.0.0.1', port: 0},
  });
  return {
    browser,
    url: String(server.resolvedUrls?.local[0]),
    stop: () => Promise.all([browser.close(), server.close()]),
  };
}
