import type { Command } from 'commander';
import { exampleHelp, secretOf, wholeNumber } from '../flags.js';

interface Flags {
  uiPort?: number;
  tokenFile?: string;
}

export function define(program: Command): void {
  const example = [
    'arcflow generate rmf --side 16 --frames 16 --out net.max',
    'arcflow maxflow net.max --executors 2 --event-log run.jsonl',
    'arcflow replay run.jsonl',
  ];
  program
    .command('replay <LOG>')
    .description('show a saved event log in the dashboard, at any of its moments')
    .addHelpText('after', exampleHelp(example.join('\n')))
    .option('--ui-port <PORT>', "the dashboard's port on loopback (default: any free one)", wholeNumber(0))
    .option('--token-file <FILE>', 'a secret that opens the dashboard as a link does, if it is not in ARCFLOW_TOKEN')
    .action(replay);
}

async function replay(path: string, flags: Flags): Promise<void> {
  const { serveReplay } = await import('../../ui/replay.js');
  const onWarning = (text: string): void => console.error(`warning: ${text}`);
  const server = await serveReplay(path, { port: flags.uiPort, secret: secretOf(flags), onWarning });
  process.once('SIGINT', () => server.close());
  console.error('Ctrl-C closes it.');
}
