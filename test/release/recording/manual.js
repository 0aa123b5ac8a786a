// The code blocks of a release's manual, as programs.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';

/** Such code would reach beyond this machine, or wait for others. */
const NEEDS_A_CLUSTER = /\w+:\/\/|\b(listen|waitFor|cluster|spark|slurm|kubernetes|keepOpen)\b/i;

/** Each block as `[name, source]`. An excerpt gets the imports and the context that it takes for granted. */
export function manualPrograms(release) {
  const exports = Object.keys(release.load('arcflow'));
  const pages = readdirSync(join(release.root, 'docs')).filter(name => name.endsWith('.md'));
  const programs = [];
  for (const page of ['README.md', ...pages.map(name => `docs/${name}`)]) {
    const text = readFileSync(join(release.root, page), 'utf8');
    for (const [index, [, marks, code]] of [...text.matchAll(/^```[tj]s\b(.*)\n([^]*?)^```/gm)].entries()) {
      if (marks.includes('no-run') || NEEDS_A_CLUSTER.test(code)) continue;
      const used = exports.filter(name => name === 'createContext' || new RegExp(`\\b${name}\\b`).test(code));
      const context = /\bctx\b/.test(code) ? 'const ctx = await createContext();' : '';
      const whole = /^import /m.test(code) ? code : `import { ${used} } from 'arcflow'; ${context} { ${code} }`;
      const compilerOptions = { target: 'ES2023', module: 'ESNext', removeComments: true };
      const name = `${basename(page, '.md').toLowerCase()}-${index + 1}.js`;
      programs.push([name, ts.transpileModule(whole, { compilerOptions }).outputText]);
    }
  }
  return programs;
}
