import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';

const OFF_THE_NETWORK = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

function find() {
  const candidates = process.env.PATH.split(delimiter).map(folder => join(folder, 'chromium'));
  return process.env.ARCFLOW_CHROMIUM ?? candidates.find(existsSync);
}

/** Headless Chromium that can reach only loopback. It is `ARCFLOW_CHROMIUM`, or on the path, or installed from Debian. */
export function launchChromium() {
  if (!find()) execFileSync(fileURLToPath(new URL('../../bench/peers/debian.sh', import.meta.url)), ['chromium']);
  return chromium.launch({ executablePath: find(), args: OFF_THE_NETWORK });
}

/** A page in a browser profile of its own, with its errors and its requests. */
export async function openPage(browser, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1240, height: 900 }, ...options });
  const seen = { errors: [], requests: [] };
  page.setDefaultTimeout(20_000);
  page.on('pageerror', error => seen.errors.push(error.message));
  page.on('console', message => message.type() === 'error' && seen.errors.push(message.text()));
  page.on('request', request => seen.requests.push(request.url()));
  await page.goto(url);
  return { page, ...seen };
}
