// GraphML. Nested graphs are flattened, and a node that holds one is a vertex like any other.
import type { Owner } from '../reading/columns.js';
import type { Reader } from '../reading/reader.js';
import { readXml, type XmlAttributes } from './xml.js';
import { XmlGraph } from './xml-graph.js';

export const graphml: Reader<null> = {
  inferSchema: () => ({ plan: null, listsVertices: true }),
  parse({ file }, _, collector) {
    readXml(file, 'graphml', collector.summary.warnings, error => new GraphmlHandler(collector, error));
  },
};

const OWNERS: Record<string, Owner[] | undefined> = { node: ['vertex'], edge: ['edge'], all: ['vertex', 'edge'] };

class GraphmlHandler extends XmlGraph {
  /** The name of each key. yEd's keys for its drawings have none. */
  private readonly names = new Map<string | undefined, string | undefined>();
  /** The default direction of each open graph. */
  private readonly directions: (boolean | undefined)[] = [];
  private key: { name?: string; owners: Owner[]; fallback?: string } | undefined;
  private data: { name?: string; depth: number } | undefined;
  private graphs = 0;

  open(element: string, attributes: XmlAttributes): void {
    if (this.data) {
      this.data.depth++;
      if (element === 'Geometry') for (const axis of ['x', 'y']) this.setIfAbsent(axis, attributes[axis] || undefined);
    } else if (element === 'data') {
      this.data = { name: this.names.has(attributes.key) ? this.names.get(attributes.key) : attributes.key, depth: 0 };
    } else if (element === 'node') {
      this.begin('vertex', attributes);
    } else if (element === 'edge') {
      const { directed } = attributes;
      this.begin('edge', attributes, directed ? directed === 'true' || directed === '1' : this.directions.at(-1));
    } else if (element === 'key') {
      const name = attributes['attr.name'] ?? (attributes['yfiles.type'] ? undefined : attributes.id);
      const domain = attributes.for ?? 'all';
      this.names.set(attributes.id, name);
      this.key = { name, owners: Object.hasOwn(OWNERS, domain) ? OWNERS[domain]! : [] };
    } else if (element === 'graph') {
      this.openGraph(attributes.edgedefault);
    } else if (element === 'hyperedge') {
      throw this.error('hyperedges cannot be read; replace each by a node with an edge to every member');
    }
  }

  close(element: string, text: string): void {
    const { data, key } = this;
    if (data && data.depth-- > 0) {
      if (element === 'NodeLabel' || element === 'EdgeLabel') this.setIfAbsent('label', text.trim() || undefined);
    } else if (data) {
      if (data.name !== undefined) this.set(data.name, text);
      // OSMnx names the coordinate system.
      if (data.name === 'crs') this.collector.summary.geographic = /4326|4269|longlat|CRS84/i.test(text);
      this.data = undefined;
    } else if (element === 'node' || element === 'edge') {
      this.end();
    } else if (element === 'default' && key) {
      key.fallback = text;
    } else if (element === 'key' && key?.name !== undefined) {
      for (const owner of key.owners) this.declare(owner, key.name, key.fallback);
    } else if (element === 'graph') {
      this.directions.pop();
    } else if (element === 'graphml') {
      this.finish();
    }
  }

  private openGraph(edgeDefault: string | undefined): void {
    const { summary } = this.collector;
    if (edgeDefault !== undefined && !/^(un)?directed$/i.test(edgeDefault)) {
      throw this.error('edgedefault must be "directed" or "undirected"');
    }
    if (this.directions.length === 0 && this.graphs++ === 1) {
      summary.warnings.push(this.error('a second graph begins here; all were read as one').message);
    }
    this.directions.push(edgeDefault === undefined ? this.directions.at(-1) : !/^un/i.test(edgeDefault));
    summary.directed ??= this.directions[0];
  }
}
