import { REPLY_BUFFER, type FileAnswer, type FileQuestion, type FileRequest } from './file-protocol.js';

/** An executor's part: passes its threads' requests to the driver, and wakes them with the answers. */
export class FileRelay {
  private readonly replyBuffers = new Map<number, SharedArrayBuffer>();
  private nextId = 0;

  constructor(private readonly send: (question: FileQuestion) => void) {}

  ask(request: FileRequest, replyBuffer: SharedArrayBuffer): void {
    this.replyBuffers.set(this.nextId, replyBuffer);
    this.send({ type: 'file', id: this.nextId++, request });
  }

  answer({ id, error, bytes = Buffer.from(error ?? '') }: FileAnswer): void {
    const replyBuffer = this.replyBuffers.get(id);
    if (!replyBuffer) return;
    this.replyBuffers.delete(id);
    new Uint8Array(replyBuffer, REPLY_BUFFER.headerBytes).set(bytes);
    const header = new Int32Array(replyBuffer, 0, 2);
    header[1] = bytes.length;
    Atomics.store(header, 0, error === undefined ? REPLY_BUFFER.answered : REPLY_BUFFER.failed);
    Atomics.notify(header, 0);
  }
}
