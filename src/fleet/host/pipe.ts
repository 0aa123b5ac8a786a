import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Writable } from 'node:stream';
import type { Batches } from '../../program/operation.js';

export interface Command {
  /** A line for the shell, or a program and its arguments, which no shell sees. */
  command: string | readonly string[];
  /** Added to the executor's environment. */
  env?: Record<string, string>;
  cwd?: string;
}

/** How much of what a failed command wrote to its standard error is quoted. */
const QUOTED_CHARACTERS = 2000;

/** Feeds lines to a child process, and yields the lines that it prints. Throws unless it succeeds. */
export async function* pipeThrough({ command, env, cwd }: Command, input: Batches<string>): AsyncGenerator<string> {
  const [program, ...parameters] = typeof command === 'string' ? [command] : command;
  const child = spawn(program, parameters, {
    shell: typeof command === 'string',
    env: { ...process.env, ...env },
    cwd,
    // An executor process has no console, so Windows would open one for each command.
    windowsHide: true,
  });
  let errorText = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    errorText = (errorText + text).slice(-QUOTED_CHARACTERS);
  });
  const fault = new Promise<string | undefined>(resolve => {
    child.on('error', error => resolve(`could not start: ${error.message}`));
    child.on('close', (code, signal) => {
      if (signal) resolve(`was ended by ${signal}`);
      else resolve(code === 0 ? undefined : `exited with code ${code}`);
    });
  });
  const lines = createInterface({ input: child.stdout, crlfDelay: Infinity });
  const fed = feed(child.stdin, input);
  // An error upstream ends the command, and so the loop below. It is thrown after that.
  fed.catch(() => child.kill());
  try {
    yield* lines;
    await fed;
    const reason = await fault;
    if (reason) throw new Error(`\`${[command].flat().join(' ')}\` ${reason}${errorText && `: ${errorText.trim()}`}`);
  } finally {
    child.kill();
  }
}

async function feed(stdin: Writable, input: Batches<string>): Promise<void> {
  // A command such as `head` may stop reading. Its exit code says whether that is a failure.
  stdin.on('error', () => {});
  try {
    for (const batch of input) {
      if (batch.length === 0) continue;
      const text = `${batch.join('\n')}\n`;
      if (await new Promise(resolve => stdin.write(text, resolve))) return;
    }
  } finally {
    stdin.end();
  }
}
