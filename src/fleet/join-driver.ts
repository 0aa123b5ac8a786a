import { InputError, JobError } from '../errors.js';
import type { Executor } from './executor/executor.js';
import { startExecutor, type Resources } from './machine.js';
import type { FromExecutor, PeerMessage, ToExecutor } from './messages.js';
import { Scratch } from './scratch.js';
import { dial, listen, type ListenOptions } from './sockets/socket-link.js';

export interface JoinOptions extends Resources {
  url: string;
  secret: string;
  /** Where to listen for other executors. They must be able to reach that address. */
  peers?: ListenOptions;
}

/** Serves a driver as an executor, until the driver is gone. Rejects if it cannot join. */
export async function joinDriver({ url, secret, peers = {}, ...resources }: JoinOptions): Promise<void> {
  if (!/^wss?:\/\/\S+$/.test(url) || !URL.canParse(url)) {
    throw new InputError(`"${url}" is not a driver's address, which looks like ws://127.0.0.1:7077`);
  }
  const state: { executor?: Executor; joined?: boolean } = {};
  const listener = await listen<PeerMessage, PeerMessage>(peers, secret, link => state.executor?.acceptPeer(link));
  const scratch = new Scratch();
  const keepAlive = setInterval(() => {}, 1 << 30);
  try {
    const driver = dial<ToExecutor, FromExecutor>(url, secret, () => (state.joined = true));
    const network = {
      address: listener.url,
      dial: (address: string) => dial<PeerMessage, PeerMessage>(address, secret),
    };
    const executor = (state.executor = startExecutor(driver, resources, scratch.folder, network));
    const { reason, refused } = await new Promise<Parameters<Executor['onStop']>[0]>(stop => (executor.onStop = stop));
    if (refused || !state.joined) throw new JobError(`cannot join the driver at ${url}: ${reason}`);
  } finally {
    clearInterval(keepAlive);
    listener.close();
    scratch.remove();
  }
}
