// Runs programs as a user does: in a folder of their own, where `arcflow` is installed.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startNode } from './package.js';

export function install(build, folder) {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(build.root, join(folder, 'node_modules/arcflow'), 'junction');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  return folder;
}

/** The folder also gets the files that the manual's programs read. */
export function runProgram(build, source, folder, args = []) {
  install(build, folder);
  mkdirSync(join(folder, 'books'));
  writeFileSync(join(folder, 'books/one.txt'), 'a rose is a rose\n');
  writeFileSync(join(folder, 'roads.csv'), 'src,dst,capacity\n1,2,5\n2,3,4\n');
  writeFileSync(join(folder, 'program.js'), source);
  return startNode(['program.js', ...args], { cwd: folder }).ended;
}
