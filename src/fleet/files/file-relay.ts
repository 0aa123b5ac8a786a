import { SLATE, type FileAnswer, type FileQuestion, type FileRequest } from './file-protocol.js';

/** An executor's part: passes its threads' requests to the driver, and wakes them with the answers. */
export class FileRelay {
  private readonly slates = new Map<number, SharedArrayBuffer>();
  private nextId = 0;

  constructor(private readonly send: (question: FileQuestion) => void) {}

  ask(request: FileRequest, slate: SharedArrayBuffer): void {
    this.slates.set(this.nextId, slate);
    this.send({ type: 'file', id: this.nextId++, request });
  }

  answer({ id, error, bytes = Buffer.from(error ?? '') }: FileAnswer): void {
    const slate = this.slates.get(id);
    if (!slate) return;
    this.slates.delete(id);
    new Uint8Array(slate, SLATE.headerBytes).set(bytes);
    const header = new Int32Array(slate, 0, 2);
    header[1] = bytes.length;
    Atomics.store(header, 0, error === undefined ? SLATE.answered : SLATE.failed);
    Atomics.notify(header, 0);
  }
}
