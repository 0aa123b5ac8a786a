// Runs on a cluster's machine as `node -e SCRIPT SETTINGS`: fetches Arcflow from the driver, and becomes an executor.
// It needs nothing but Node, and its syntax is old enough for an old Node to say that it is too old.
/* eslint-disable @typescript-eslint/no-require-imports */
const crypto = require('crypto');
const fs = require('fs');
const path = require('path');

const EXIT_UNFIT = 78;
const DOWNLOAD_TRIES = 5;
const settings = JSON.parse(process.argv[1]);
const secret = process.env.ARCFLOW_TOKEN;

function giveUp(reason) {
  fs.writeSync(2, reason + '\n');
  process.exit(EXIT_UNFIT);
}

function keyFor(purpose) {
  return crypto.createHmac('sha256', secret).update(`arcflow ${purpose}`).digest();
}

function download() {
  const url = settings.url.replace(/^ws/, 'http') + '/package';
  const options = {
    headers: { authorization: keyFor('package').toString('hex') },
    timeout: 10000,
    agent: false,
    minVersion: 'TLSv1.3',
    ciphers: 'TLS_AES_128_GCM_SHA256',
    ca: [],
    pskCallback: () => ({ identity: 'arcflow', psk: keyFor('tls') }),
    checkServerIdentity: () => undefined,
  };
  return new Promise((resolve, reject) => {
    const request = require(url.split(':')[0]).get(url, options, response => {
      const chunks = [];
      response.on('data', chunk => chunks.push(chunk)).on('error', reject);
      response.on('end', () => resolve(Buffer.concat(chunks)));
    });
    request.on('error', reject).on('timeout', () => request.destroy(new Error('it does not answer')));
  });
}

async function fetchArchive() {
  for (let tries = 1; ; tries++) {
    try {
      const archive = await download();
      if (crypto.createHash('sha256').update(archive).digest('hex') === settings.digest) return archive;
      giveUp(`${settings.url} is not the driver that launched this executor`);
    } catch (error) {
      if (tries === DOWNLOAD_TRIES) {
        giveUp(`cannot reach the driver at ${settings.url} (${error.message}); set its address with --advertise`);
      }
      await new Promise(resolve => setTimeout(resolve, 1000));
    }
  }
}

function unpack(archive, folder) {
  const bytes = require('zlib').gunzipSync(archive);
  let offset = bytes.indexOf('\n') + 1;
  for (const [name, size] of JSON.parse(bytes.toString('utf8', 0, offset))) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), bytes.subarray(offset, (offset += size)));
  }
}

async function main() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (!(major >= 24 || (major === 22 && minor >= 13) || (major === 20 && minor >= 19))) {
    giveUp(
      `Node is ${process.versions.node}, and Arcflow needs 20.19+, 22.13+ or 24+; name another with --cluster-node`,
    );
  }
  if (!secret) giveUp('the secret did not arrive; the cluster must pass on the variable ARCFLOW_TOKEN');
  const archive = await fetchArchive();
  const packageFolder = fs.mkdtempSync(path.join(require('os').tmpdir(), 'arcflow-package-'));
  // A cluster's signal may reach every process of the task, the executor's janitors included.
  process.on('SIGTERM', () => process.exit(143));
  process.on('exit', () => fs.rmSync(packageFolder, { recursive: true, force: true }));
  unpack(archive, packageFolder);
  process.argv[2] = JSON.stringify(Object.assign(settings, { packageFolder }));
  await import(require('url').pathToFileURL(path.join(packageFolder, 'dist/fleet/executor/main.js')).href);
}

main().catch(error => giveUp(error.message));
