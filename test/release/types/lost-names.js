// What assignability overlooks: a type that has lost an optional field, or a choice, still fits the old one.
import ts from 'typescript';

const MAX_DEPTH = 8;

/** The paths of the fields and choices that the type `released` has, at any depth, and the type `today` lacks. */
export function lostNames(program, released, today) {
  const checker = program.getTypeChecker();
  const membersOf = types => types.flatMap(type => (type.isUnion() ? type.types : [type]));
  const isObject = type => type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
  const argumentsOf = type => (type.objectFlags & ts.ObjectFlags.Reference ? checker.getTypeArguments(type) : []);
  const isReadonly = field =>
    field.declarations?.some(node => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Readonly);

  /** Arrays, promises and classes are looked into only for their type arguments. */
  function isContainer(type) {
    const file = type.symbol?.declarations?.[0].getSourceFile();
    const isForeign = file && (program.isSourceFileDefaultLibrary(file) || /\/node_modules\//.test(file.fileName));
    const isMapped = type.objectFlags & ts.ObjectFlags.Mapped;
    return checker.isTupleType(type) || type.symbol?.flags & ts.SymbolFlags.Class || (isForeign && !isMapped);
  }

  function tagOf(type) {
    const field = type.getProperty('type') ?? type.getProperty('kind');
    return field && checker.getTypeOfSymbol(field).value;
  }

  function* compare(oldType, newTypes, path, depth) {
    const candidates = membersOf(newTypes);
    if (depth > MAX_DEPTH || candidates.some(type => type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown))) return;
    for (const old of membersOf([oldType])) {
      if (candidates.includes(old)) continue;
      if (old.isStringLiteral()) {
        if (!candidates.some(type => checker.isTypeAssignableTo(old, type))) yield `${path} '${old.value}'`;
      } else if (isObject(old)) {
        const tag = tagOf(old);
        const peers = candidates.filter(type => isObject(type) && (!tag || (tagOf(type) ?? tag) === tag));
        yield* compareObjects(old, peers, tag ? `${path}<${tag}>` : path, depth + 1);
      }
    }
  }

  function* compareObjects(old, peers, path, depth) {
    if (isContainer(old)) {
      for (const [index, argument] of argumentsOf(old).entries()) {
        const others = peers.flatMap(peer => argumentsOf(peer)[index] ?? []);
        if (others.length > 0) yield* compare(argument, others, `${path}[]`, depth);
      }
      return;
    }
    for (const field of old.getProperties()) {
      const others = peers.flatMap(peer =>
        peer.getProperties().filter(other => other.escapedName === field.escapedName),
      );
      const place = `${path}.${field.name}`;
      if (others.length === 0) yield place;
      else if (!isReadonly(field) && others.every(isReadonly)) yield `${place} as a writable field`;
      else yield* compare(checker.getTypeOfSymbol(field), others.map(checker.getTypeOfSymbol), place, depth);
    }
    const calls = peers.flatMap(peer => peer.getCallSignatures());
    for (const call of calls.length > 0 ? old.getCallSignatures() : []) {
      for (const [index, { name }] of call.parameters.entries()) {
        const others = calls.map(other => other.getTypeParameterAtPosition(index));
        yield* compare(call.getTypeParameterAtPosition(index), others, `${path}(${name})`, depth);
      }
      const results = calls.map(other => other.getReturnType());
      yield* compare(call.getReturnType(), results, `${path}()`, depth);
    }
  }

  return [...new Set(compare(released, [today], '', 0))];
}
