// The entry point of the thread that talks to S3 for a thread that must block meanwhile. Calls run in order.
import { workerData, type MessagePort } from 'node:worker_threads';
import { InputError, messageOf } from '../../errors.js';
import { ObjectStore } from '../../storage/object-store.js';
import type { ObjectCall, ObjectReply } from './blocking-objects.js';

const { port, flag } = workerData as { port: MessagePort; flag: Int32Array };

// There is one such thread for each that reads, and the SDK would say of each that Node will soon be too old for it.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

async function carryOut({ method, args }: ObjectCall): Promise<ObjectReply> {
  try {
    const store = await ObjectStore.open();
    return { value: await (store[method] as (...args: unknown[]) => Promise<unknown>)(...args) };
  } catch (error) {
    return { error: messageOf(error), isInputError: error instanceof InputError };
  }
}

let last = Promise.resolve();
port.on('message', (call: ObjectCall) => {
  last = last.then(async () => {
    const reply = await carryOut(call);
    if (!call.awaited) return;
    port.postMessage(reply);
    Atomics.store(flag, 0, 1);
    Atomics.notify(flag, 0);
  });
});
