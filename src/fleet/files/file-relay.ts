import { messageOf } from '../../errors.js';
import type { ModuleNeed } from '../../wire/packages/loading.js';
import { REPLY_BUFFER, type FileAnswer, type FileQuestion, type FileRequest } from './file-protocol.js';
import { ModuleMirror } from './module-mirror.js';

type Reply = Pick<FileAnswer, 'bytes' | 'error'>;

/** An executor's part: passes its threads' requests to the driver, and wakes them with the answers. */
export class FileRelay {
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private mirror: ModuleMirror | undefined;
  private nextId = 0;

  constructor(
    private readonly send: (question: FileQuestion) => void,
    private readonly scratchFolder: string,
  ) {}

  ask(request: FileRequest, replyBuffer: SharedArrayBuffer): void {
    if (request.action !== 'provideModules') return this.askDriver(request, reply => wake(replyBuffer, reply));
    this.provideModules(request.need).then(
      bytes => wake(replyBuffer, { bytes }),
      error => wake(replyBuffer, { error: messageOf(error) }),
    );
  }

  answer(answer: FileAnswer): void {
    this.waiting.get(answer.id)?.(answer);
    this.waiting.delete(answer.id);
  }

  private askDriver(request: FileRequest, onReply: (reply: Reply) => void): void {
    this.waiting.set(this.nextId, onReply);
    this.send({ type: 'file', id: this.nextId++, request });
  }

  private async provideModules(need: ModuleNeed): Promise<Uint8Array> {
    const ask = (request: FileRequest): Promise<Uint8Array> =>
      new Promise((resolve, reject) =>
        this.askDriver(request, ({ error, bytes = new Uint8Array() }) =>
          error === undefined ? resolve(bytes) : reject(new Error(error)),
        ),
      );
    this.mirror ??= new ModuleMirror(this.scratchFolder, ask);
    return Buffer.from(JSON.stringify(await this.mirror.provide(need)));
  }
}

function wake(replyBuffer: SharedArrayBuffer, { error, bytes = Buffer.from(error ?? '') }: Reply): void {
  new Uint8Array(replyBuffer, REPLY_BUFFER.headerBytes).set(bytes);
  const header = new Int32Array(replyBuffer, 0, 2);
  header[1] = bytes.length;
  Atomics.store(header, 0, error === undefined ? REPLY_BUFFER.answered : REPLY_BUFFER.failed);
  Atomics.notify(header, 0);
}
