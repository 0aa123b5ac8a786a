// The files that a command will read for a path on its command line. It is loaded only if an output could be one.
import { findCaseTables } from '../io/grid/tables.js';
import { coordinatesBeside } from '../io/reading/inputs.js';
import { expandGlob } from '../io/records/glob.js';
import type { InputFile } from '../io/text/bytes.js';
import { listFiles } from '../io/text/files.js';

const QUIET = { onWarning(): void {} };

/** What a pattern matches, the parts in a folder, and the files that a reader looks for beside the one named. */
export function filesReadFor(path: string): string[] {
  return listedOrItself(path, expandGlob).flatMap(match => listedOrItself(match, filesAt));
}

/** What cannot be listed stands for all that is in it. Its reader will say what is wrong. */
function listedOrItself(path: string, list: (path: string) => string[]): string[] {
  try {
    return list(path);
  } catch {
    return [path];
  }
}

function filesAt(path: string): string[] {
  const files = listFiles(path, QUIET);
  const stores = [...files, ...caseTablesBeside(files)].map(({ store }) => store);
  return [...stores, coordinatesBeside(path)].filter(store => typeof store === 'string');
}

function caseTablesBeside(files: InputFile[]): InputFile[] {
  const { bus, gen, branch, base } = findCaseTables(files, {});
  return [bus, gen, branch].every(tables => tables.length > 0) ? [...bus, ...gen, ...branch, ...base] : [];
}
