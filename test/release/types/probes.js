// Turns the record into a program that uses every released declaration, in one small function (a probe) per use.
//
// Wherever the record names an export, the program means today's, as a user's would. So no class is ever compared with
// its old self, which private members and added methods would forbid, and a break is reported once, where it is.
// A call is a real call, which the compiler checks more strictly than it does the assignment of a method.
import ts from 'typescript';
import { directionsOf, hasModifier, isType } from './record.js';

const angled = texts => (texts.length > 0 ? `<${texts.join(', ')}>` : '');
const declared = parameters => angled(parameters.map(parameter => parameter.getText().replace(/=(?!>)[^]*/, '')));
const named = parameters => angled(parameters.map(parameter => parameter.name.text));

/**
 * The compiler relates two conditional types only if they have the same branches. So a type that computes its fields,
 * and may learn new cases, is compared on arguments that cover the released ones.
 */
const SAMPLE_ARGUMENTS = {
  AttributeRecord: `<{ readonly a: 'number'; b: 'text'; c: { type: 'number' }; d: { type: 'text'; required: true } }>`,
};

/** Two modules. In `open`, a field that is one of several strings may be any, since such lists can grow. */
export function probeModules({ imports, declarations }, specifierOf) {
  const directions = directionsOf(declarations);
  const modules = { exact: [], open: [] };
  const heads = { exact: [], open: [] };
  for (const { name, node, statement, entry } of declarations) {
    for (const [kind, head] of Object.entries(heads)) {
      if (entry) head.push(`import { ${name} } from '${specifierOf(entry)}';`);
      if (entry && !isType(node)) continue;
      const text = kind === 'open' ? withOpenChoices(statement) : statement.getText();
      head.push(entry ? text.replace(/^export (\w+) /, '$1 Released') : text);
    }
    if (!entry) continue;
    for (const probe of probesOf(name, node, directions.get(name))) modules[probe.module ?? 'exact'].push(probe);
  }

  const textOf = kind =>
    [
      ...imports.map(node => node.getText()),
      ...new Set(heads[kind]),
      ...modules[kind].map(({ label, code }, index) => `/** ${label} */ function probe${index}${code}`),
    ].join('\n');
  return { exact: textOf('exact'), open: textOf('open') };
}

function withOpenChoices(statement) {
  const choices = [];
  const isText = node => ts.isLiteralTypeNode(node) && ts.isStringLiteral(node.literal);
  (function visit(node) {
    const isChoice = ts.isUnionTypeNode(node) && node.types.every(isText) && ts.isPropertySignature(node.parent);
    if (isChoice) choices.push(node);
    else ts.forEachChild(node, visit);
  })(statement);
  const start = statement.getStart();
  const opened = (text, choice) => `${text.slice(0, choice.pos - start)} string${text.slice(choice.end - start)}`;
  return choices.reduceRight(opened, statement.getText());
}

function probesOf(name, node, directions) {
  if (isType(node)) return typeProbes(name, node, directions);
  if (ts.isClassDeclaration(node)) return classProbes(name, node);
  if (ts.isFunctionDeclaration(node)) return [callProbe(`${name}()`, name, node)];
  // A constant list may grow, so only the type of its members is held.
  const isList = node.type && ts.isTypeOperatorNode(node.type) && ts.isTupleTypeNode(node.type.type);
  const type = node.type?.getText() ?? node.initializer.getText();
  if (!isList) return [{ label: name, code: `(): ${type} { return ${name}; }` }];
  return [{ label: name, code: `(member: (${type})[number]) { member satisfies (typeof ${name})[number]; }` }];
}

function typeProbes(name, node, directions) {
  const generics = [...(node.typeParameters ?? [])];
  const today = name + (SAMPLE_ARGUMENTS[name] ?? named(generics));
  const released = `Released${today}`;
  const probe = (parameters, body) => ({ label: name, code: `${declared(generics)}(${parameters}) { ${body} }` });
  const required = generics.filter(parameter => !parameter.default);
  const probes = [probe(`released: ${released}, today: ${today}, short: ${name}${named(required)}`, '')];

  const isChoice = node.type && /^(\(typeof \w+\)\[number\]|(\s*\|?\s*'[^']*')+)$/.test(node.type.getText());
  if (isChoice || directions.has('give')) probes.push(probe(`given: ${released}`, `given satisfies ${today};`));
  if (!isChoice && directions.has('get')) {
    // A program is not broken by new members of a union that are told apart by their `type`, as events are.
    const known = `${released} extends { type: infer Tag } ? Extract<${today}, { type: Tag }> : ${today}`;
    const got = generics.length === 0 && node.type ? known : today;
    probes.push({ ...probe(`got: ${got}`, `got satisfies ${released};`), module: 'open' });
  }
  return probes;
}

function classProbes(name, node) {
  const generics = [...(node.typeParameters ?? [])];
  const self = name + named(generics);
  const probe = (label, parameters, rest) => ({ label, code: `${declared(generics)}(${parameters})${rest}` });
  const required = generics.filter(parameter => !parameter.default);
  const probes = [probe(name, `short: ${name}${named(required)}`, ' {}')];
  const base = node.heritageClauses?.[0].types[0].getText();
  if (base) probes.push(probe(`${name} extends ${base}`, `self: ${self}`, ` { self satisfies ${base}; }`));

  for (const member of node.members) {
    if (ts.isConstructorDeclaration(member)) {
      if (!hasModifier(node, 'Abstract'))
        probes.push(callProbe(`new ${name}()`, `new ${self}`, member, generics, self));
      continue;
    }
    const key = member.name.getText().replace(/^(?!\[)/, '.');
    const isStatic = hasModifier(member, 'Static');
    const access = (isStatic ? name : 'self') + key;
    if (ts.isMethodDeclaration(member)) {
      probes.push(callProbe(`${name}${key}()`, access, member, isStatic ? [] : generics, isStatic ? undefined : self));
    } else if (!ts.isSetAccessor(member)) {
      const type = `(${member.type?.getText() ?? member.initializer.getText()})${member.questionToken ? ' | undefined' : ''}`;
      const write = ts.isPropertyDeclaration(member) && !hasModifier(member, 'Readonly') ? `${access} = value;` : '';
      probes.push(probe(name + key, `self: ${self}, value: ${type}`, `: ${type} { ${write} return ${access}; }`));
    }
  }
  return probes;
}

/** Calls with the required arguments alone, and then with all. */
function callProbe(label, callee, signature, outerGenerics = [], self) {
  const own = [...(signature.typeParameters ?? [])];
  const receiver = signature.parameters.find(parameter => parameter.name.getText() === 'this');
  const parameters = signature.parameters
    .filter(parameter => parameter !== receiver)
    .map(({ dotDotDotToken, questionToken, type }, index) => ({
      argument: `${dotDotDotToken ? '...' : ''}argument${index}`,
      type: `${questionToken ? '?' : ''}: ${type.getText()}`,
      isRequired: !dotDotDotToken && !questionToken,
    }));
  const call = list => `${callee}${named(own)}(${list.map(({ argument }) => argument).join(', ')})`;
  const selfType = receiver ? `${receiver.type.getText()} & Pick<${self}, '${signature.name.text}'>` : self;
  const list = [...(self ? [`self: ${selfType}`] : []), ...parameters.map(({ argument, type }) => argument + type)];
  const result = resultOf(signature, self);
  const body = `${call(parameters.filter(({ isRequired }) => isRequired))}; return ${call(parameters)};`;
  return { label, code: `${declared([...outerGenerics, ...own])}(${list.join(', ')}): ${result} { ${body} }` };
}

function resultOf({ type }, self) {
  if (!type || type.kind === ts.SyntaxKind.ThisType) return self;
  if (ts.isTypePredicateNode(type)) return type.assertsModifier ? 'void' : 'boolean';
  // What returned nothing may come to return something.
  return { void: 'unknown', 'Promise<void>': 'Promise<unknown>' }[type.getText()] ?? type.getText();
}
