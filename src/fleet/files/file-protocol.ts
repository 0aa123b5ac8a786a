// How a compute thread uses the driver's files: input that only the driver can see, and checkpoints where no folder
// is shared. Readers are synchronous, so the thread blocks on a reply buffer in shared memory while its executor asks.

export type FileRequest =
  | { action: 'read'; path: string; offset: number; length: number; stamp?: string }
  | { action: 'append'; path: string; bytes: Uint8Array }
  | { action: 'rename'; path: string; to: string }
  | { action: 'sync'; path: string; what: 'file' | 'entry' }
  | { action: 'size' | 'remove'; path: string };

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
