// What GraphML and GEXF share: declared attributes with defaults, and nodes and edges that may nest.
import type { Collector } from '../reading/collector.js';
import { namesDegrees } from '../reading/columns.js';
import { idOf, PropertyPicker, type Locator } from '../reading/properties.js';
import type { XmlAttributes } from './xml.js';

export type Owner = 'edge' | 'vertex';

export class XmlGraph {
  private readonly pickers: Record<Owner, PropertyPicker>;
  private readonly defaults = { edge: new Map<string, string>(), vertex: new Map<string, string>() };
  private readonly opened: {
    owner: Owner;
    attributes: XmlAttributes;
    directed?: boolean;
    properties: Map<string, string>;
  }[] = [];

  constructor(
    private readonly collector: Collector,
    private readonly error: Locator,
  ) {
    const pickerOf = (owner: Owner): PropertyPicker => new PropertyPicker(owner, collector, error);
    this.pickers = { edge: pickerOf('edge'), vertex: pickerOf('vertex') };
  }

  /** The innermost open node or edge. */
  get current(): { owner: Owner; properties: Map<string, string> } | undefined {
    return this.opened.at(-1);
  }

  declare(owner: Owner, name: string, fallback?: string): void {
    this.pickers[owner].learn([name]);
    if (fallback !== undefined) this.defaults[owner].set(name, fallback);
  }

  open(owner: Owner, attributes: XmlAttributes, directed?: boolean): void {
    this.opened.push({ owner, attributes, directed, properties: new Map(this.defaults[owner]) });
  }

  close(): void {
    const { collector, error } = this;
    const { owner, attributes, directed, properties } = this.opened.pop()!;
    const picker = this.pickers[owner];
    picker.pick(properties);
    if (owner === 'vertex')
      return collector.vertex(idOf(attributes.id, "a node's id", error), picker.weight, picker.values);
    const source = idOf(attributes.source, "an edge's source", error);
    collector.edge(source, idOf(attributes.target, "an edge's target", error), picker.weight, picker.values, directed);
  }

  finish(): void {
    const { summary } = this.collector;
    this.pickers.edge.finish();
    this.pickers.vertex.finish();
    summary.geographic = namesDegrees(summary.columns['vertex.x']) ?? summary.geographic;
  }
}
