// How a compute thread uses the driver's files: input that only the driver can see, and checkpoints where no folder
// is shared. Readers are synchronous, so the thread blocks on a reply buffer in shared memory while its executor asks.
import type { ModuleNeed } from '../../wire/packages/loading.js';

export type FileRequest = DiskRequest | ModuleRequest;

export type DiskRequest =
  | { action: 'read'; path: string; offset: number; length: number; stamp?: string }
  | { action: 'append'; path: string; bytes: Uint8Array }
  | { action: 'rename'; path: string; to: string }
  | { action: 'sync'; path: string; what: 'file' | 'entry' }
  | { action: 'size' | 'remove'; path: string };

/** A thread asks its executor to provide modules. The executor has the driver list them, and reads what it lacks. */
export type ModuleRequest =
  | { action: 'provideModules'; need: ModuleNeed }
  | { action: 'listModules'; need: ModuleNeed; digest: string }
  | { action: 'readModules'; pieces: ModulePiece[] };

/** Every URL here is the driver's. */
export type ModulePiece = [url: string, offset: number, length: number];
export type ListedFile = [url: string, size: number];

export interface ListedPackage {
  name: string;
  version: string | undefined;
  url: string;
  files: ListedFile[];
}

export interface ModuleListing {
  files: ListedFile[];
  packages: ListedPackage[];
  links: [url: string, target: string][];
}

/** Where an executor keeps the driver's modules: in its mirror, or in folders of packages that it had already. */
export interface ModulePlaces {
  root: string;
  substitutes: [onDriver: string, here: string][];
}

export interface FileQuestion {
  type: 'file';
  id: number;
  request: FileRequest;
}

export interface FileAnswer {
  type: 'file';
  id: number;
  bytes?: Uint8Array;
  error?: string;
}

/** The most bytes in one request or answer. */
export const PIECE_BYTES = 4 << 20;

/** A reply buffer is two words, the state and the length of the answer, and then the answer. */
export const REPLY_BUFFER = { headerBytes: 8, waiting: 0, answered: 1, failed: 2 } as const;
