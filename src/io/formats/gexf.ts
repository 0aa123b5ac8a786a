// Gephi's GEXF, 1.1 to 1.3. A dynamic graph is read as the union of all its times.
import type { Owner } from '../reading/columns.js';
import type { Reader } from '../reading/reader.js';
import { readXml, type XmlAttributes } from './xml.js';
import { XmlGraph } from './xml-graph.js';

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

class GexfHandler extends XmlGraph {
  /** The title of each declared attribute, by its id. */
  private readonly titles: Record<Owner, Map<string | undefined, string>> = { edge: new Map(), vertex: new Map() };
  private owner: Owner = 'vertex';
  private title = '';

  open(element: string, attributes: XmlAttributes): void {
    const { summary } = this.collector;
    if (element === 'attvalue' && this.current) {
      const id = attributes.for ?? attributes.id;
      this.set(this.titles[this.current.owner].get(id) ?? id ?? '', attributes.value);
    } else if (element === 'node') {
      this.begin('vertex', attributes);
      this.set('label', attributes.label);
    } else if (element === 'edge') {
      this.begin('edge', attributes, attributes.type ? this.isDirected(attributes.type) : summary.directed);
      for (const name of ['label', 'weight']) this.set(name, attributes[name]);
    } else if (element === 'position') {
      for (const axis of ['x', 'y']) this.setIfAbsent(axis, attributes[axis]);
    } else if (element === 'graph') {
      summary.directed = this.isDirected(attributes.defaultedgetype ?? 'undirected');
    } else if (element === 'attributes') {
      this.owner = attributes.class === 'edge' ? 'edge' : 'vertex';
    } else if (element === 'attribute') {
      this.title = attributes.title ?? attributes.id ?? '';
      this.titles[this.owner].set(attributes.id, this.title);
      this.declare(this.owner, this.title);
    }
  }

  close(element: string, text: string): void {
    if (element === 'node' || element === 'edge') this.end();
    else if (element === 'default') this.declare(this.owner, this.title, text);
    else if (element === 'gexf') this.finish();
  }

  private isDirected(type: string): boolean {
    if (/^((un)?directed|mutual|mixed)$/i.test(type)) return /^(directed|mixed)/i.test(type);
    throw this.error("an edge's type is directed, undirected or mutual");
  }
}
