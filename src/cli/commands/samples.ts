import { copyFileSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { InputError, messageOf } from '../../errors.js';
import { entryPoint } from '../../package-files.js';
import { resolveLocalPath } from '../../storage/location.js';
import { exampleHelp } from '../flags.js';

export function define(program: Command): void {
  program
    .command('samples [FOLDER]')
    .description('copy the small invented inputs that the examples use into a folder (default: samples)')
    .addHelpText('after', exampleHelp('arcflow info samples/city.osm'))
    .action(copySamples);
}

/** A file that is already there is left as it is. */
function copySamples(path = 'samples'): void {
  const folder = resolveLocalPath(path, 'the samples');
  const source = fileURLToPath(entryPoint('../samples'));
  const names = readdirSync(source);
  const missing = names.filter(name => !existsSync(join(folder, name)));
  try {
    mkdirSync(folder, { recursive: true });
    for (const name of missing) copyFileSync(join(source, name), join(folder, name));
  } catch (error) {
    throw new InputError(`${folder}: the samples cannot be written there (${messageOf(error)}); name another folder`);
  }
  console.log(`${folder}: ${names.join(', ')}`);
}
