// Reads the record of a release's declarations.
import ts from 'typescript';

export const hasModifier = (node, name) => Boolean(ts.getCombinedModifierFlags(node) & ts.ModifierFlags[name]);
export const isType = node => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);

/** The imports, and each declaration with its name. `entry` is where a program imports it from, if it can. */
export function parseRecord(text) {
  const { statements } = ts.createSourceFile('record.d.ts', text, ts.ScriptTarget.Latest, true);
  const declarations = statements
    .filter(statement => !ts.isImportDeclaration(statement))
    .map(statement => {
      const node = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
      const tag = name => ts.getJSDocTags(node).find(({ tagName }) => tagName.text === name);
      const entry = hasModifier(node, 'Export') ? (tag('from')?.comment.trim() ?? 'arcflow') : undefined;
      return { name: node.name.text, node, statement, entry, isValue: !isType(node) && !tag('typeOnly') };
    });
  return { imports: statements.filter(ts.isImportDeclaration), declarations };
}

/**
 * For each named type, whether programs `give` values of it to the package, `get` them from it, or both.
 * What they give may widen, and what they get may narrow.
 */
export function directionsOf(declarations) {
  const directions = new Map(declarations.map(({ name }) => [name, new Set()]));
  const nodes = new Map(declarations.map(({ name, node }) => [name, node]));

  function visit(node, direction) {
    if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)) {
      const name = (node.typeName ?? node.expression).getText();
      if (nodes.has(name) && isType(nodes.get(name)) && !directions.get(name).has(direction)) {
        directions.get(name).add(direction);
        visit(nodes.get(name), direction);
      }
    }
    const opposite = direction === 'get' ? 'give' : 'get';
    ts.forEachChild(node, child => {
      // Programs give the type arguments, so a constraint may widen wherever it stands.
      if (ts.isTypeParameterDeclaration(child) && !ts.isMappedTypeNode(node)) visit(child, 'give');
      else visit(child, ts.isParameter(child) ? opposite : direction);
    });
  }

  for (const { node, entry } of declarations) if (entry && !isType(node)) visit(node, 'get');
  // No signature names `Superstep`, say: a program's own methods get it.
  for (const found of directions.values()) if (found.size === 0) found.add('get');
  return directions;
}
