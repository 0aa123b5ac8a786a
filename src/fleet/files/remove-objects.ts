// What an exit clean-up runs to remove the objects below a prefix, once the process that was saving them has been killed.
import { ObjectStore } from '../../storage/object-store.js';

/** Executors leave when their driver does, but an upload that was under way may still arrive. */
const SECOND_PASS_MS = 1000;

const store = await ObjectStore.open();
const prefix = process.argv.at(-1)!;
await store.removeAll(prefix);
await new Promise(resolve => setTimeout(resolve, SECOND_PASS_MS));
await store.removeAll(prefix);
