// Freezes what a release offers, in releases/VERSION: node test/release/recording/record.js BUILT_CHECKOUT
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { helpOf } from '../help.js';
import { packageAt, SUITE } from '../package.js';
import { runProgram } from '../programs.js';
import { outcomeOf, RUNS } from '../runs.js';
import { declarationsOf } from './declarations.js';
import { manualPrograms } from './manual.js';
import { writeEventLog, writeStoredFiles } from './stored-files.js';

if (process.argv.length !== 3) throw new Error('name the folder of a release, in which `npm ci` has been run');
const release = packageAt(process.argv[2]);
const target = join(SUITE, 'releases', release.manifest.version);
if (existsSync(target)) throw new Error(`${target}: this release is recorded already, and its record must not change`);

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'arcflow-record-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const emptyFolder = () => mkdtempSync(join(scratch, 'run-'));

async function write(name, content) {
  const filepath = join(target, name);
  const text = typeof content === 'string' ? content : JSON.stringify(content);
  mkdirSync(dirname(filepath), { recursive: true });
  writeFileSync(filepath, await format(text, { ...(await resolveConfig(filepath)), filepath }));
}

/** Flags stand once, under the list of the commands that have them. */
async function commands() {
  const owners = new Map();
  const queue = [''];
  for (const command of queue) {
    const help = await helpOf(release, command);
    queue.push(...help.commands.map(name => `${command} ${name}`.trim()));
    for (const flag of Object.entries(help.flags).map(entry => JSON.stringify(entry))) {
      owners.set(flag, [...(owners.get(flag) ?? []), command]);
    }
  }
  const groups = {};
  for (const [flag, commands] of owners) {
    const [name, details] = JSON.parse(flag);
    (groups[JSON.stringify(commands)] ??= { commands, flags: {} }).flags[name] = details;
  }
  return Object.values(groups);
}

/** `stats` has the fields that every job's `stats` has. */
async function runs() {
  const lines = {};
  let common;
  for (const line of Object.keys(RUNS)) {
    const { stats, ...outcome } = await outcomeOf(release, line, emptyFolder());
    lines[line] = outcome;
    common = Object.fromEntries(Object.entries(common ?? stats).filter(([path, type]) => stats[path] === type));
  }
  return { stats: common, lines };
}

/** The files that are shipped beside the code. */
function files() {
  const folders = release.manifest.files.filter(folder => folder !== 'dist');
  const paths = folders.flatMap(folder =>
    readdirSync(join(release.root, folder), { recursive: true }).map(name => `${folder}/${name}`),
  );
  return paths.filter(path => statSync(join(release.root, path)).isFile()).sort();
}

await write('declarations.d.ts', declarationsOf(release));
await write('commands.json', await commands());
await write('runs.json', await runs());
await write('files.json', files());
await writeStoredFiles(release, target);
await writeEventLog(release, join(target, 'events.jsonl'), emptyFolder());
cpSync(join(release.root, 'examples'), join(target, 'lessons'), {
  recursive: true,
  filter: path => !path.endsWith('.md'),
});
for (const [name, source] of manualPrograms(release)) {
  const { code, stderr } = await runProgram(release, source, emptyFolder());
  if (code === 0) await write(`manual/${name}`, source);
  else console.log(`left out ${name}: ${/^\w*Error.*/m.exec(stderr)}`);
}
