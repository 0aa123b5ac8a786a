// The shape of JSON: the types that occur at each path, such as { 'cut[].src': 'number' }.

const typeOf = value => (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value);

export function shapeOf(...values) {
  const types = new Map();
  function visit(value, path) {
    if (path) types.set(path, (types.get(path) ?? new Set()).add(typeOf(value)));
    if (Array.isArray(value)) {
      for (const item of value) visit(item, `${path}[]`);
    } else if (typeOf(value) === 'object') {
      for (const [name, field] of Object.entries(value)) visit(field, path ? `${path}.${name}` : name);
    }
  }
  for (const value of values) visit(value, '');
  return Object.fromEntries(Array.from(types, ([path, names]) => [path, [...names].sort().join(' or ')]));
}

/** A shape for each type of event. */
export function eventShapes(events) {
  const types = [...new Set(events.map(event => event.type))].sort();
  return Object.fromEntries(types.map(type => [type, shapeOf(...events.filter(event => event.type === type))]));
}

export const jsonLines = text =>
  text
    .trim()
    .split('\n')
    .map(line => JSON.parse(line));
