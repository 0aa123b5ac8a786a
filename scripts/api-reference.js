// Writes the API reference to docs/api, or to the folder that is given, from the TSDoc of the public surfaces.
import { Application, Converter, TSConfigReader } from 'typedoc';
import { exportsOf } from './surfaces.js';

const [folder = 'docs/api'] = process.argv.slice(2);

const MODULE_NAMES = { advanced: 'arcflow/advanced', index: 'arcflow', testing: 'arcflow/testing' };

const options = {
  name: 'Arcflow',
  // A name that two of them export is documented in the first.
  entryPoints: ['src/advanced.ts', 'src/index.ts', 'src/testing/index.ts'],
  tsconfig: 'tsconfig.json',
  readme: 'none',
  includeVersion: true,
  excludePrivate: true,
  excludeProtected: true,
  excludeExternals: true,
  disableGit: true,
  disableSources: true,
  // `npm run typecheck` does that.
  skipErrorChecking: true,
  // Options are often spelled out by a type that is not exported by name.
  validation: { notExported: false, invalidLink: true },
};
const typedoc = await Application.bootstrap(options, [new TSConfigReader()]);
typedoc.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
  for (const module of project.children) module.name = MODULE_NAMES[module.name];
  const deprecated = exportsOf('src/deprecated.ts');
  const { children } = project.children.find(({ name }) => name === 'arcflow');
  for (const child of children.filter(({ name }) => deprecated.has(name))) project.removeReflection(child);
});
const project = await typedoc.convert();
if (project) {
  typedoc.validate(project);
  await typedoc.generateDocs(project, folder);
}
process.exitCode = project && !typedoc.logger.hasErrors() ? 0 : 1;
