// graphology's serialised form, node-link JSON as NetworkX and D3 write it, bare lists of edges, and GeoJSON points.
import { InputError } from '../../errors.js';
import type { Collector } from '../reading/collector.js';
import { findColumn, namesDegrees, USUAL_NAMES } from '../reading/columns.js';
import { idOf, PropertyPicker, type Properties } from '../reading/properties.js';
import type { Reader } from '../reading/reader.js';
import { GUESSED_ENCODING } from '../text/encoding.js';
import { JsonCursor } from './json-cursor.js';

type Role = 'graph' | 'vertices';

function readerFor(role: Role): Reader<null> {
  return {
    inferSchema: () => ({ plan: null, listsVertices: true }),
    parse({ file }, _, collector) {
      using json = new JsonCursor(file);
      const graph = new JsonGraph(json, collector, role);
      // More than one value at the top is JSON Lines.
      while (json.peek() !== '') graph.readTop();
      if (!graph.finish()) {
        const lists = role === 'graph' ? '"edges" or "links"' : '"nodes" or "features"';
        throw new InputError(`${file.name}: the JSON has no list of ${lists}`);
      }
      if (json.isGuessed) collector.summary.warnings.push(`${file.name}: ${GUESSED_ENCODING}`);
    },
  };
}

export const jsonGraph = readerFor('graph');
export const jsonVertices = readerFor('vertices');

class JsonGraph {
  private readonly edges: PropertyPicker;
  private readonly vertices: PropertyPicker;
  /** D3's nodes have no ids. Its links then name them by their position, or by their name. */
  private readonly anonymous: Properties[] = [];
  private hasTextEnds = false;
  private hasList = false;
  private isLines = false;
  private ends = ['source', 'target'];

  constructor(
    private readonly json: JsonCursor,
    private readonly collector: Collector,
    private readonly role: Role,
  ) {
    this.edges = new PropertyPicker('edge', collector, json.error);
    this.vertices = new PropertyPicker('vertex', collector, json.error);
  }

  readTop(): void {
    const { json, role } = this;
    const addRecord = (record: unknown): void => (role === 'graph' ? this.addEdge(record) : this.addVertex(record));
    if (json.peek() === '[') return this.readList(addRecord);
    const others = new Map<string, unknown>();
    for (const key of json.keys()) {
      if (json.peek() !== '[') others.set(key, json.value());
      else if (key === 'nodes' || key === 'vertices') this.readList(node => this.addVertex(node));
      else if (key === 'features' && role === 'vertices') this.readList(feature => this.addFeature(feature));
      else if ((key === 'edges' || key === 'links') && role === 'graph') this.readList(addRecord);
      else if (key === 'adjacency') throw json.error('this is adjacency JSON; write it with node_link_data instead');
      else for (const element of json.elements()) void element;
    }
    const { summary } = this.collector;
    const type = fieldOf(others.get('options'), 'type');
    const directed = type === undefined ? others.get('directed') : type !== 'undirected';
    if (typeof directed === 'boolean' && role === 'graph') summary.directed = directed;
    if (others.has('crs')) summary.geographic = /4326|4269|CRS84/.test(JSON.stringify(others.get('crs')));
    const keys = role === 'graph' ? [this.collector.request.sourceColumn ?? 'source', 'src', 'from'] : ['id'];
    const isRecord = findColumn([...others.keys()], keys) >= 0 && (this.isLines || !this.hasList);
    if (!isRecord) return;
    this.hasList = this.isLines = true;
    addRecord(Object.fromEntries(others));
  }

  /** False if the file had nothing that could be read. */
  finish(): boolean {
    const { collector, vertices } = this;
    this.anonymous.forEach((properties, position) => {
      const id = this.hasTextEnds ? (properties.get('name') ?? properties.get('label')) : position;
      this.collectVertex(id, "a node's id", properties);
    });
    this.edges.finish();
    vertices.finish();
    collector.summary.geographic ??= namesDegrees(collector.summary.columns['vertex.x']);
    return this.hasList;
  }

  private readList(add: (element: unknown) => void): void {
    this.hasList = true;
    for (const element of this.json.elements()) add(element);
  }

  private addEdge(edge: unknown): void {
    const { collector, edges, json } = this;
    const { sourceColumn, targetColumn } = collector.request;
    const record = Array.isArray(edge)
      ? { source: edge[0], target: edge[1], ...(isObject(edge[2]) ? edge[2] : { weight: edge[2] }) }
      : edge;
    if (!isObject(record)) throw json.error('an edge must be an object with a source and a target');
    if (sourceColumn || targetColumn || !this.ends.every(end => end in record)) {
      const keys = Object.keys(record);
      const names = [
        sourceColumn ? [sourceColumn] : USUAL_NAMES.source,
        targetColumn ? [targetColumn] : USUAL_NAMES.target,
      ];
      this.ends = names.map(candidates => keys[findColumn(keys, candidates)] ?? candidates[0]);
    }
    // After a D3 simulation the ends are the nodes themselves.
    const [source, target] = this.ends.map(end =>
      idOf(fieldOf(record[end], 'id') ?? record[end], `an edge's "${end}"`, json.error),
    );
    this.hasTextEnds ||= typeof source === 'string';
    edges.pick(propertiesOf(record, this.ends));
    collector.edge(source, target, edges.weight, edges.values, record.undirected === true ? false : undefined);
  }

  private addVertex(node: unknown): void {
    const { collector, json } = this;
    if (!isObject(node)) return collector.vertex(idOf(node, "a node's id", json.error));
    const key = collector.request.idColumn ?? ('key' in node && !('id' in node) ? 'key' : 'id');
    const properties = propertiesOf(node, [key]);
    if (!(key in node) && this.role === 'graph') return void this.anonymous.push(properties);
    this.collectVertex(node[key], `a node's "${key}"`, properties);
  }

  private addFeature(feature: unknown): void {
    const { collector, json } = this;
    const geometry = fieldOf(feature, 'geometry');
    const place = fieldOf(geometry, 'coordinates');
    if (fieldOf(geometry, 'type') !== 'Point' || !Array.isArray(place)) throw json.error('a vertex must be a Point');
    const given = fieldOf(feature, 'properties');
    const properties = new Map(Object.entries(isObject(given) ? given : {}));
    const keys = [...properties.keys()];
    const { idColumn } = collector.request;
    const named = properties.get(keys[findColumn(keys, idColumn ? [idColumn] : USUAL_NAMES.id)]);
    const isExact = idColumn !== undefined || findColumn(keys, ['id']) >= 0;
    const id = isExact ? named : (fieldOf(feature, 'id') ?? named);
    this.collectVertex(id, "a point's id", properties.set('x', place[0]).set('y', place[1]));
    collector.summary.geographic ??= true;
  }

  private collectVertex(id: unknown, what: string, properties: Properties): void {
    const { weight, values } = this.vertices.pick(properties);
    this.collector.vertex(idOf(id, what, this.json.error), weight, values);
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function fieldOf(value: unknown, name: string): unknown {
  return isObject(value) ? value[name] : undefined;
}

/** graphology keeps the attributes apart, and the others write them beside the ids. */
function propertiesOf(record: Record<string, unknown>, idKeys: string[]): Properties {
  const properties = new Map(Object.entries(isObject(record.attributes) ? record.attributes : record));
  if (!isObject(record.attributes)) for (const key of idKeys) properties.delete(key);
  return properties;
}
