// Writes the API reference to docs/api, or to the folder that is given, from the TSDoc of the public surface.
import { Application, TSConfigReader } from 'typedoc';

const [folder = 'docs/api'] = process.argv.slice(2);

const options = {
  name: 'Arcflow',
  entryPoints: ['src/index.ts', 'src/testing/index.ts'],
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
const project = await typedoc.convert();
if (project) {
  for (const module of project.children) module.name = module.name === 'index' ? 'arcflow' : 'arcflow/testing';
  typedoc.validate(project);
  await typedoc.generateDocs(project, folder);
}
process.exitCode = project && !typedoc.logger.hasErrors() ? 0 : 1;
