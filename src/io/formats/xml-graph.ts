// What GraphML and GEXF share: declared attributes with defaults, and nodes and edges that may nest.
import type { Collector } from '../reading/collector.js';
import { namesDegrees, type Owner } from '../reading/columns.js';
import { idOf, PropertyPicker, type Locator } from '../reading/properties.js';
import type { XmlAttributes, XmlHandler } from './xml.js';

interface OpenElement {
  owner: Owner;
  attributes: XmlAttributes;
  directed?: boolean;
  properties: Map<string, string>;
}

export abstract class XmlGraph implements XmlHandler {
  private readonly pickers: Record<Owner, PropertyPicker>;
  private readonly defaults = { edge: new Map<string, string>(), vertex: new Map<string, string>() };
  private readonly opened: OpenElement[] = [];

  constructor(
    protected readonly collector: Collector,
    protected readonly error: Locator,
  ) {
    const pickerOf = (owner: Owner): PropertyPicker => new PropertyPicker(owner, collector, error);
    this.pickers = { edge: pickerOf('edge'), vertex: pickerOf('vertex') };
  }

  abstract open(element: string, attributes: XmlAttributes): void;
  abstract close(element: string, text: string): void;

  /** The innermost open node or edge. */
  protected get current(): OpenElement | undefined {
    return this.opened.at(-1);
  }

  protected declare(owner: Owner, name: string, fallback?: string): void {
    this.pickers[owner].learn([name]);
    if (fallback !== undefined) this.defaults[owner].set(name, fallback);
  }

  protected begin(owner: Owner, attributes: XmlAttributes, directed?: boolean): void {
    this.opened.push({ owner, attributes, directed, properties: new Map(this.defaults[owner]) });
  }

  /** Gives the current node or edge a value, if there are both. */
  protected set(name: string, value: string | undefined): void {
    if (value !== undefined) this.current?.properties.set(name, value);
  }

  protected setIfAbsent(name: string, value: string | undefined): void {
    if (!this.current?.properties.has(name)) this.set(name, value);
  }

  protected end(): void {
    const { collector, error } = this;
    const { owner, attributes, directed, properties } = this.opened.pop()!;
    const { weight, values } = this.pickers[owner].pick(properties);
    if (owner === 'vertex') return collector.vertex(idOf(attributes.id, "a node's id", error), weight, values);
    const source = idOf(attributes.source, "an edge's source", error);
    collector.edge(source, idOf(attributes.target, "an edge's target", error), weight, values, directed);
  }

  protected finish(): void {
    const { summary } = this.collector;
    this.pickers.edge.finish();
    this.pickers.vertex.finish();
    summary.geographic = namesDegrees(summary.columns['vertex.x']) ?? summary.geographic;
  }
}
