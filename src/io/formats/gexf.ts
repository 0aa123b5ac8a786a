// Gephi's GEXF, 1.1 to 1.3. A dynamic graph is read as the union of all its times.
import type { Collector } from '../reading/collector.js';
import type { Locator } from '../reading/properties.js';
import type { Reader } from '../reading/reader.js';
import { readXml, type XmlAttributes, type XmlHandler } from './xml.js';
import { XmlGraph, type Owner } from './xml-graph.js';

export const gexf: Reader<null> = {
  inferSchema: () => ({ plan: null, listsVertices: true }),
  parse({ file }, _, collector) {
    readXml(file, 'gexf', collector.summary.warnings, error => new GexfHandler(collector, error));
    // The format gives an edge without a weight the weight 1, and Gephi relies on that.
    const { summary } = collector;
    if (summary.columns.weight === 'weight') {
      summary.warnings = summary.warnings.filter(warning => !warning.includes('this edge has no weight'));
    }
  },
};

class GexfHandler implements XmlHandler {
  private readonly graph: XmlGraph;
  private readonly titles = {
    edge: new Map<string | undefined, string>(),
    vertex: new Map<string | undefined, string>(),
  };
  private owner: Owner = 'vertex';
  private title = '';

  constructor(
    private readonly collector: Collector,
    private readonly error: Locator,
  ) {
    this.graph = new XmlGraph(collector, error);
  }

  open(element: string, attributes: XmlAttributes): void {
    const { graph } = this;
    const { summary } = this.collector;
    if (element === 'attvalue' && graph.current) {
      const id = attributes.for ?? attributes.id;
      this.set(this.titles[graph.current.owner].get(id) ?? id ?? '', attributes.value);
    } else if (element === 'node') {
      graph.open('vertex', attributes);
      this.set('label', attributes.label);
    } else if (element === 'edge') {
      graph.open('edge', attributes, attributes.type ? this.isDirected(attributes.type) : summary.directed);
      for (const name of ['label', 'weight']) this.set(name, attributes[name]);
    } else if (element === 'position') {
      for (const axis of ['x', 'y']) if (!graph.current?.properties.has(axis)) this.set(axis, attributes[axis]);
    } else if (element === 'graph') {
      summary.directed = this.isDirected(attributes.defaultedgetype ?? 'undirected');
    } else if (element === 'attributes') {
      this.owner = attributes.class === 'edge' ? 'edge' : 'vertex';
    } else if (element === 'attribute') {
      this.title = attributes.title ?? attributes.id ?? '';
      this.titles[this.owner].set(attributes.id, this.title);
      graph.declare(this.owner, this.title);
    }
  }

  close(element: string, text: string): void {
    if (element === 'node' || element === 'edge') this.graph.close();
    else if (element === 'default') this.graph.declare(this.owner, this.title, text);
    else if (element === 'gexf') this.graph.finish();
  }

  private set(name: string, value: string | undefined): void {
    if (value !== undefined) this.graph.current?.properties.set(name, value);
  }

  private isDirected(type: string): boolean {
    if (/^((un)?directed|mutual|mixed)$/i.test(type)) return /^(directed|mixed)/i.test(type);
    throw this.error("an edge's type is directed, undirected or mutual");
  }
}
