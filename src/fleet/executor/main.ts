// The entry point of an executor process that a launcher starts.
import type { Socket } from 'node:net';
import { messageOf } from '../../errors.js';
import { removeAfterExit } from '../host/exit-cleanup.js';
import { DEFAULT_PATIENCE_MS, joinDriver, type JoinOptions } from './join-driver.js';

interface Settings extends JoinOptions {
  /** Where this copy of the package was unpacked, if it was fetched from the driver. */
  packageFolder?: string;
  /** The launcher holds the standard input open for as long as it lives. */
  tethered?: boolean;
}

const { packageFolder, tethered, ...options } = JSON.parse(process.argv[2]) as Settings;
const secret = process.env.ARCFLOW_TOKEN!;
delete process.env.ARCFLOW_TOKEN;
if (packageFolder) removeAfterExit(packageFolder);
if (tethered)
  (process.stdin as Socket)
    .on('close', () => process.exit(1))
    .resume()
    .unref();
try {
  // The driver has chosen the URL, and so has made any waiver of TLS.
  await joinDriver({ patience: packageFolder ? DEFAULT_PATIENCE_MS : 0, ...options, secret, tls: false });
} catch (error) {
  if (process.send) process.send(messageOf(error), () => {});
  else console.error(messageOf(error));
  process.exitCode = 1;
}
