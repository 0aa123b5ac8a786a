// Gathers a release's public declarations into one file, without comments, private members or the engine's insides.
import ts from 'typescript';
import { COMPILER_OPTIONS } from '../types/compile.js';

const printer = ts.createPrinter({ removeComments: true });

/** Types that signatures name, but that no program can import or make. Only their names are recorded. */
const OPAQUE = new Set(['Fleet', 'Parts', 'VariablePort', 'Total', 'Incumbent']);

export function declarationsOf(release) {
  const entries = Object.keys(release.manifest.exports)
    .filter(path => release.manifest.exports[path].types)
    .map(path => path.replace('.', 'arcflow'));
  const program = ts.createProgram(entries.map(release.typesOf), COMPILER_OPTIONS);
  const checker = program.getTypeChecker();
  const resolved = symbol => (symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const symbolAt = node => resolved(checker.getSymbolAtLocation(node));

  const entryOf = new Map();
  const names = new Map();
  for (const entry of entries) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(release.typesOf(entry)));
    for (const exported of checker.getExportsOfModule(module)) {
      const symbol = resolved(exported);
      if (entryOf.has(symbol) || symbol.declarations.every(isInternal)) continue;
      entryOf.set(symbol, entry);
      names.set(symbol, exported.name);
    }
  }
  const imports = new Set();

  /** What the record calls a symbol. One that it meets for the first time joins the queue. */
  function nameOf(symbol) {
    if (!names.has(symbol)) {
      const namesakes = [...names.keys()].filter(other => other.name === symbol.name).length;
      names.set(symbol, namesakes === 0 ? symbol.name : symbol.name + (namesakes + 1));
    }
    return names.get(symbol);
  }

  function isOwn(symbol) {
    const [declaration] = symbol?.declarations ?? [];
    if (!declaration?.parent || !(ts.isSourceFile(declaration.parent) || ts.isVariableDeclaration(declaration))) {
      return false;
    }
    const file = declaration.getSourceFile();
    return !program.isSourceFileFromExternalLibrary(file) && !program.isSourceFileDefaultLibrary(file);
  }

  /** Some syntax as text, in which each name of the package is the record's own. */
  function textOf(root) {
    const rename = context => {
      const visit = node => {
        if (ts.isImportTypeNode(node) && isOwn(symbolAt(node.qualifier))) {
          const name = nameOf(symbolAt(node.qualifier));
          return ts.factory.createTypeReferenceNode(name, ts.visitNodes(node.typeArguments, visit));
        }
        if (ts.isIdentifier(node) || ts.isQualifiedName(node)) {
          if (isOwn(symbolAt(node))) return ts.factory.createIdentifier(nameOf(symbolAt(node)));
          const from = checker.getSymbolAtLocation(node)?.declarations?.find(ts.isImportSpecifier);
          if (from)
            imports.add(`import type { ${node.text} } from ${from.parent.parent.parent.moduleSpecifier.getText()};`);
        }
        return ts.isTypeElement(node) && isInternal(node) ? undefined : ts.visitEachChild(node, visit, context);
      };
      return visit;
    };
    return printer.printNode(
      ts.EmitHint.Unspecified,
      ts.transform(root, [rename]).transformed[0],
      root.getSourceFile(),
    );
  }

  function baseOf(declaration) {
    const clause = declaration.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
    return clause && { node: clause.types[0], symbol: symbolAt(clause.types[0].expression) };
  }

  /** A class and those of its ancestors that are not exported, whose members count as its own. */
  function lineOf(declaration) {
    const base = baseOf(declaration)?.symbol;
    return [declaration, ...(isOwn(base) && !entryOf.has(base) ? lineOf(base.valueDeclaration) : [])];
  }

  function isPublic(member) {
    const isKeyedPrivately = member.name && /^(#|\[(?!Symbol\.))/.test(member.name.getText());
    const isHidden = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier;
    return !isHidden && !isKeyedPrivately && !isInternal(member);
  }

  const genericsOf = ({ typeParameters }) => (typeParameters ? `<${typeParameters.map(textOf).join(', ')}>` : '');

  function classText(declaration) {
    const line = lineOf(declaration);
    const members = [];
    for (const ancestor of line) {
      const overridden = new Set(members.map(member => member.name?.getText()));
      members.push(...ancestor.members.filter(member => isPublic(member) && !overridden.has(member.name?.getText())));
    }
    const base = baseOf(line.at(-1));
    const isAbstract = ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Abstract;
    const head = `${isAbstract ? 'abstract ' : ''}class ${textOf(declaration.name)}${genericsOf(declaration)}`;
    return `declare ${head} ${base ? `extends ${textOf(base.node)}` : ''} {\n${members.map(textOf).join('\n')}\n}`;
  }

  /** A hidden base class stands for the exported class that inherits from it. */
  function standInText(symbol, declaration) {
    const heir = [...entryOf.keys()].find(
      ({ flags, valueDeclaration }) => flags & ts.SymbolFlags.Class && lineOf(valueDeclaration).includes(declaration),
    );
    const generics = genericsOf(declaration);
    return `type ${nameOf(symbol)}${generics} = ${heir ? nameOf(heir) + generics : 'any'};`;
  }

  function declarationText(symbol, declaration) {
    const isClass = ts.isClassDeclaration(declaration);
    if (!entryOf.has(symbol) && (isClass || OPAQUE.has(symbol.name))) return standInText(symbol, declaration);
    if (isClass) return classText(declaration);
    if (ts.isVariableDeclaration(declaration)) return `declare const ${textOf(declaration)};`;
    return textOf(declaration).replace(/^export /, '');
  }

  const texts = [];
  for (const [symbol] of names) {
    for (const declaration of symbol.declarations) {
      const entry = entryOf.get(symbol);
      const isTypeOnly = entry && symbol.flags & ts.SymbolFlags.Value && !(nameOf(symbol) in release.load(entry));
      const tags = [entry && entry !== 'arcflow' && `@from ${entry}`, isTypeOnly && '@typeOnly'].filter(Boolean);
      const mark = tags.length > 0 ? `/** ${tags.join(' ')} */\n` : '';
      texts.push(`${mark}${entry ? 'export ' : ''}${declarationText(symbol, declaration)}`);
    }
  }
  return [...imports, ...texts].join('\n');
}

function isInternal(declaration) {
  return ts.getJSDocTags(declaration).some(tag => tag.tagName.text === 'internal');
}
