#!/usr/bin/env node
import { warmUpThread } from '../fleet/links/worker-link.js';

// Before anything else is loaded: a job on the embedded executor will need a thread with the same code.
const [command = '', ...rest] = process.argv.slice(2);
const needsNoThread =
  rest.length === 0 || rest.some(word => /^(-h|--(help|executors|listen|cluster|connect))\b/.test(word));
if (/^[\w-]+$/.test(command) && !needsNoThread) warmUpThread(`cli/commands/${command}.js`);

await import('./run.js');
