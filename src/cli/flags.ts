import { readFileSync } from 'node:fs';
import { InvalidArgumentError, type Command } from 'commander';
import { InputError, messageOf } from '../errors.js';
import { resolveLocalPath } from '../storage/location.js';

/** A parser for a flag whose value is a whole number. */
export function wholeNumber(least: number): (text: string) => number {
  return text => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number.isSafeInteger(Number(text))) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number of at least ${least}.`);
  };
}

/** A parser for a flag whose value is a finite number. `expected` says in words what `accepts` asks of it. */
export function numberWhere(expected: string, accepts: (value: number) => boolean): (text: string) => number {
  return text => {
    if (text.trim() !== '' && Number.isFinite(Number(text)) && accepts(Number(text))) return Number(text);
    throw new InvalidArgumentError(`It must be ${expected}.`);
  };
}

export const positiveNumber = numberWhere('a number above 0', value => value > 0);
export const fraction = numberWhere('a number from 0 to 1', value => value >= 0 && value <= 1);

export function decimalMark(text: string): '.' | ',' {
  if (['.', 'point', 'dot'].includes(text)) return '.';
  if ([',', 'comma'].includes(text)) return ',';
  throw new InvalidArgumentError('It must be point or comma.');
}

/** A parser for a flag that may be given several times. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** Bytes, or a number with K, M, G or T. */
function byteSize(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)\s*([KMGT]?)i?B?$/i.exec(text) ?? [];
  if (!amount) throw new InvalidArgumentError('It must be a size such as 512M or 4G.');
  return Math.ceil(Number(amount) * 1024 ** ' KMGT'.indexOf(unit.toUpperCase() || ' '));
}

/** `PORT`, `HOST` or `HOST:PORT`. */
export function address(text: string): { host?: string; port?: number } {
  const [, bracketed, host, port] = /^(?:\[(.+)\]|([^:]*?))(?:(?:^|:)(\d+))?$/.exec(text) ?? [];
  if ((!bracketed && !host && !port) || Number(port) > 65535) {
    throw new InvalidArgumentError('It must be PORT, HOST or HOST:PORT.');
  }
  return { host: bracketed ?? (host || undefined), port: port ? Number(port) : undefined };
}

export interface ExecutorFlags {
  threads?: number;
  memory?: number;
  tokenFile?: string;
  advertise?: string;
  tls?: boolean;
}

/** The flags that size an executor and admit it, whoever starts it. */
export function withExecutorFlags(command: Command): Command {
  return command
    .option('--threads <N>', 'compute threads an executor', wholeNumber(1))
    .option('--memory <SIZE>', 'memory an executor may fill before it spills to disk, such as 4G', byteSize)
    .option('--token-file <FILE>', "the fleet's secret, if it is not in ARCFLOW_TOKEN")
    .option('--advertise <HOST>', 'the name or address by which executors reach this machine')
    .option('--tls', 'use TLS on loopback too')
    .option('--no-tls', 'waive TLS beyond loopback, on a network that you trust');
}

/** The secret is never taken from the command line, where every user of the machine could read it. */
export function secretOf({ tokenFile }: ExecutorFlags): string | undefined {
  if (tokenFile === undefined) return process.env.ARCFLOW_TOKEN || undefined;
  const path = resolveLocalPath(tokenFile, 'the secret');
  let secret: string;
  try {
    secret = readFileSync(path, 'utf8').trim();
  } catch (error) {
    throw new InputError(`${tokenFile}: cannot read the secret: ${messageOf(error)}`);
  }
  if (!secret) throw new InputError(`${tokenFile}: the file is empty; put the fleet's secret in it`);
  return secret;
}

/** The end of a command's help. An example that reads a sample begins by fetching them. */
export function exampleHelp(example: string): string {
  const lines = example.includes('samples/') ? `arcflow samples\n${example}` : example;
  return `\nExample:\n${lines.replace(/^/gm, '  ')}`;
}
