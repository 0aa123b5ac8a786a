// What the declarations promise is there when the program runs.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { temporaryFolder } from '../run-command.js';
import { today } from './package.js';
import { RELEASES } from './releases.js';
import { hasModifier, parseRecord } from './types/record.js';

function descriptorOf(object, key) {
  return object && (Object.getOwnPropertyDescriptor(object, key) ?? descriptorOf(Object.getPrototypeOf(object), key));
}

describe.each(RELEASES)('of $version', release => {
  const { declarations } = parseRecord(release.text('declarations.d.ts'));
  const values = declarations.filter(({ entry, isValue }) => entry && isValue);
  const valueOf = ({ entry, name }) => today.load(entry)[name];

  test('every function, class and constant is exported', () => {
    const isThere = value =>
      ts.isVariableDeclaration(value.node) ? valueOf(value) !== undefined : typeof valueOf(value) === 'function';
    expect(values.length).toBeGreaterThan(100);
    expect(values.filter(value => !isThere(value)).map(({ name }) => name)).toEqual([]);
  });

  test.each(values.filter(({ node }) => ts.isClassDeclaration(node)))('$name has its parent and members', value => {
    const type = valueOf(value);
    const parent = value.node.heritageClauses?.[0].types[0].expression.text;
    // A parent that is exported only as a type is held by the types.
    const parentClass = today.load('arcflow')[parent] ?? globalThis[parent];
    if (parentClass) expect(type.prototype).toBeInstanceOf(parentClass);

    const isMissing = member => {
      const key = member.name.text ?? Symbol[member.name.expression.name.text];
      const found = descriptorOf(hasModifier(member, 'Static') ? type : type.prototype, key);
      return ts.isMethodDeclaration(member) ? typeof found?.value !== 'function' : !found;
    };
    // Fields belong to instances, and are held by the types.
    const members = value.node.members.filter(
      member => (ts.isMethodDeclaration(member) || ts.isGetAccessor(member)) && !hasModifier(member, 'Abstract'),
    );
    expect(members.filter(isMissing).map(member => member.name.getText())).toEqual([]);
  });

  test('the objects that a program is handed have their fields and methods', async () => {
    const { createContext, gridGraph } = today.load('arcflow');
    const fieldsOf = name => {
      const { members } = declarations.find(declaration => declaration.name === name).node;
      const required = members.filter(
        member => member.name?.text && !member.questionToken && !hasModifier(member, 'Static'),
      );
      return required.map(member => member.name.text);
    };
    const types = ['Context', 'Dataflow', 'RDD', 'ProgramRDD', 'VertexRDD', 'Graph', 'Coordinator', 'Superstep'];
    const fields = Object.fromEntries(
      [...types, 'TaskContext', 'Fragment', 'Layout', 'Adjacency'].map(name => [name, fieldsOf(name)]),
    );
    const missing = (name, object) => fields[name].filter(field => !(field in object)).map(field => `${name}.${field}`);

    class Inspector {
      constructor(found) {
        this.found = found;
      }
      inspect(step) {
        return [...this.found, ...missing('Superstep', step)];
      }
    }
    const inspection = {
      start: (fragment, _args, task) =>
        new Inspector([
          ...missing('Fragment', fragment),
          ...missing('Layout', fragment.layout),
          ...missing('Adjacency', fragment.adjacency),
          ...missing('TaskContext', task),
        ]),
      drive: async inspectors => [...missing('Coordinator', inspectors), ...(await inspectors.step('inspect')).flat()],
      finish: () => [],
    };

    const ctx = await createContext({ threads: 1 });
    try {
      const graph = gridGraph(ctx, { rows: 2, columns: 2, partitions: 2 });
      const run = graph.program('inspection', inspection, {});
      const objects = {
        Context: ctx,
        Dataflow: ctx,
        RDD: graph.edges,
        ProgramRDD: run,
        VertexRDD: graph.vertices,
        Graph: graph,
      };
      expect(Object.entries(objects).flatMap(([name, object]) => missing(name, object))).toEqual([]);
      expect(await run.result()).toEqual([]);
    } finally {
      await ctx.close();
    }
  });

  test('the launchers, samples and deployment files are shipped under their names', () => {
    const isShipped = path =>
      existsSync(join(today.root, path)) && today.manifest.files.some(name => `${path}/`.startsWith(`${name}/`));
    expect(release.json('files.json').filter(path => !isShipped(path))).toEqual([]);
    expect(today.load('arcflow/package.json').name).toBe('arcflow');
  });

  test('arcflow samples copies every sample', async () => {
    const cwd = temporaryFolder();
    await today.run(['samples'], { cwd });
    const samples = release.json('files.json').filter(path => path.startsWith('samples/'));
    expect(samples.filter(path => existsSync(join(cwd, path)))).toEqual(samples);
  });
});
