// Parses the command line, runs the command, and turns its failure into an exit code.
import { readdirSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { ArcflowError, InputError } from '../errors.js';
import { sendNameWarningsTo } from '../io/writing/extensions.js';
import { VERSION } from '../package-files.js';
import { checkOutputPaths } from './output-paths.js';

const program = new Command('arcflow')
  .description('Distributed graph analysis: flows, cliques, power grids and more.')
  .version(VERSION)
  .showHelpAfterError('(add --help for the flags and an example)')
  .hook('preAction', async (_, command) => {
    const warn = (text: string): void => console.error(`warning: ${text}`);
    sendNameWarningsTo(warn);
    (await checkOutputPaths(command)).forEach(warn);
  })
  .exitOverride();

// Each file in commands/ defines the command of its name. Only the one asked for is loaded, to start fast.
const names = readdirSync(new URL('commands', import.meta.url)).flatMap(
  file => /^([\w-]+)\.[jt]s$/.exec(file)?.[1] ?? [],
);
for (const name of names.includes(process.argv[2]) ? [process.argv[2]] : names) {
  const file = new URL(`commands/${name}.js`, import.meta.url);
  const { define } = (await import(file.href)) as { define(program: Command): void };
  define(program);
}

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    console.error(error instanceof ArcflowError ? `arcflow: ${error.message}` : error);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
