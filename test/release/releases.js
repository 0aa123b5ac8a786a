// The frozen records: one folder for each release, which recording/record.js wrote.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SUITE } from './package.js';

export const RELEASES = readdirSync(join(SUITE, 'releases')).map(version => {
  const path = name => join(SUITE, 'releases', version, name);
  const text = name => readFileSync(path(name), 'utf8');
  return { version, path, text, json: name => JSON.parse(text(name)), list: name => readdirSync(path(name)) };
});
