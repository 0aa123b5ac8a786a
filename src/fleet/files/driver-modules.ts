import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { messageOf, ShippingError } from '../../errors.js';
import type { ModuleHost, ModuleNeed } from '../../wire/packages/loading.js';
import { packageOf } from '../../wire/packages/manifest.js';
import { outsideStream } from '../thread/repeatable-random.js';
import type { DriverDisk } from './driver-disk.js';
import type { ModulePlaces } from './file-protocol.js';
import { mirrorUrl, urlOnDriver } from './mirror-urls.js';

/** A compute thread's part in borrowing modules: it waits for its executor to provide them. */
export class DriverModules implements ModuleHost {
  readonly outsideTask = outsideStream;
  private readonly located = new Map<string, string>();
  private places: ModulePlaces | undefined;

  constructor(private readonly driver: DriverDisk) {}

  localUrl(need: ModuleNeed): string {
    const key = `${need.url} ${need.specifier}`;
    if (!this.located.has(key)) this.located.set(key, this.locate(need));
    return this.located.get(key)!;
  }

  driverUrl(url: string): string {
    if (!this.places) return url;
    const { root, substitutes } = this.places;
    if (url.startsWith(root)) return urlOnDriver(url, root);
    const pair = substitutes.find(([, here]) => url.startsWith(here));
    return pair ? pair[0] + url.slice(pair[1].length) : url;
  }

  private locate(need: ModuleNeed): string {
    let places: ModulePlaces | null;
    try {
      places = this.driver.provideModules(need);
    } catch (error) {
      throw new ShippingError(`${need.specifier || need.url} is not on this executor: ${messageOf(error)}`);
    }
    if (!places) return need.url;
    if (!this.places) nameMissingAddons();
    this.places = places;
    const pair = places.substitutes.find(([there]) => need.url.startsWith(there));
    return pair ? pair[1] + need.url.slice(pair[0].length) : mirrorUrl(need.url, places.root);
  }
}

/** The mirror has an empty file for each addon. A package that can do without its addon catches this, and goes on. */
function nameMissingAddons(): void {
  const open = process.dlopen.bind(process);
  process.dlopen = (...parameters) => {
    const [, file] = parameters;
    if (statSync(file, { throwIfNoEntry: false })?.size !== 0) return open(...parameters);
    const owner = packageOf(file);
    const whole = owner ? `${owner.name}@${owner.version}` : 'it';
    throw new ShippingError(
      `the native addon ${basename(file)} is not on this executor, and cannot be sent; install ${whole} ` +
        "on the executor's machine, at the driver's path or in the folder where the executor starts",
    );
  };
}
