// From the nodes and ways of OpenStreetMap to a road graph, with a segment for each two consecutive nodes of a way.
import { lowerBound } from '../../graph/storage/ids.js';
import type { Collector, Values } from '../reading/collector.js';
import { PropertyPicker, type Locator } from '../reading/properties.js';

/** The ways that cars can use. */
const ROAD =
  /^((motorway|trunk|primary|secondary|tertiary)(_link)?|unclassified|residential|living_street|service|road)$/;
const EARTH_RADIUS_METRES = 6_371_008.8;

const FORWARD = 1;
const BACKWARD = 2;

interface Way {
  /** Its nodes end at this entry of `references`. */
  end: number;
  directions: number;
  weight: number;
  values: Values | undefined;
}

/** Numbers outside the heap, of which an extract may have hundreds of millions. */
class NumberList {
  values = new Float64Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }
}

/** Ways may come before their nodes, so nothing becomes an edge before `finish`. */
export class OsmRoads {
  private readonly ids = new NumberList();
  private readonly longitudes = new NumberList();
  private readonly latitudes = new NumberList();
  private readonly references = new NumberList();
  private readonly ways: Way[] = [];
  private readonly picker: PropertyPicker;
  private wayId = 0;

  constructor(
    private readonly fileName: string,
    private readonly collector: Collector,
    private readonly error: Locator,
  ) {
    const usualWeights = collector.request.weightMeans === 'length' ? ['length'] : [];
    this.picker = new PropertyPicker('edge', collector, cause => error(`way ${this.wayId}: ${cause}`), usualWeights);
  }

  node(id: number, longitude: number, latitude: number): void {
    if (!Number.isSafeInteger(id)) throw this.error("a node's id must be a whole number");
    if (!(Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90))
      throw this.error(`node ${id} has no valid lat and lon`);
    this.ids.push(id + 0);
    this.longitudes.push(longitude);
    this.latitudes.push(latitude);
  }

  way(id: number, nodes: number[], tags: Map<string, unknown>): void {
    if (!ROAD.test(String(tags.get('highway')))) return;
    this.wayId = id;
    if (!nodes.every(Number.isSafeInteger)) throw this.error(`way ${id}: a node's ref must be a whole number`);
    for (const node of nodes) this.references.push(node);
    // Each segment's own length takes the place of this one later.
    const { weight, values } = this.picker.pick(tags.set('osmid', id).set('length', 0));
    this.ways.push({ end: this.references.length, directions: directionsOf(tags), weight, values });
  }

  finish(): void {
    const { collector, references } = this;
    const { summary, request } = collector;
    this.picker.finish();
    const find = this.nodeFinder();
    const isUsed = new Uint8Array(this.ids.length);
    let clipped = 0;
    let entry = 0;
    for (const way of this.ways) {
      for (let from: number | undefined; entry < way.end; entry++) {
        const to = find(references.values[entry]);
        if (from !== undefined && (from < 0 || to < 0)) clipped++;
        else if (from !== undefined) {
          isUsed[from] = isUsed[to] = 1;
          this.addSegment(way, from, to);
        }
        from = to;
      }
    }
    if (clipped > 0) {
      summary.warnings.push(
        `${this.fileName}: ${clipped} road segments end at nodes that are not in the file, and were left out`,
      );
    }
    if (this.ways.length === 0) summary.warnings.push(`${this.fileName}: no way in it is a road for cars`);
    if (!request.coordinates) return;
    Object.assign(summary.columns, { 'vertex.x': 'lon', 'vertex.y': 'lat' });
    for (let node = 0; node < isUsed.length; node++) {
      if (isUsed[node])
        collector.vertex(this.ids.values[node], 1, [this.longitudes.values[node], this.latitudes.values[node]]);
    }
  }

  private addSegment(way: Way, from: number, to: number): void {
    const { collector } = this;
    const { columns } = collector.summary;
    const { undirected, edgeFields } = collector.request;
    const weight = columns.weight === 'length' ? this.metresBetween(from, to) : way.weight;
    const values = way.values?.map((value, field) => {
      const { key, type } = edgeFields![field];
      if (columns[`edge.${key}`] !== 'length') return value;
      return type === 'text' ? String(this.metresBetween(from, to)) : this.metresBetween(from, to);
    });
    const ids = this.ids.values;
    if (undirected || way.directions & FORWARD) collector.edge(ids[from], ids[to], weight, values);
    if (!undirected && way.directions & BACKWARD) collector.edge(ids[to], ids[from], weight, values);
  }

  /** A binary search from a node's id to its row, or -1. Extracts are sorted by id, but files from editors are not. */
  private nodeFinder(): (id: number) => number {
    const ids = this.ids.values.subarray(0, this.ids.length);
    const isSorted = ids.every((id, row) => row === 0 || ids[row - 1] <= id);
    const sorted = isSorted ? ids : ids.slice().sort();
    const rankOf = (id: number): number => {
      const rank = lowerBound(sorted, id);
      return sorted[rank] === id ? rank : -1;
    };
    if (isSorted) return rankOf;
    const rows = new Int32Array(ids.length);
    ids.forEach((id, row) => (rows[rankOf(id)] = row));
    return id => rows[rankOf(id)] ?? -1;
  }

  /** By the haversine formula. */
  private metresBetween(from: number, to: number): number {
    const radians = Math.PI / 180;
    const fromLatitude = this.latitudes.values[from] * radians;
    const toLatitude = this.latitudes.values[to] * radians;
    const north = Math.sin((toLatitude - fromLatitude) / 2);
    const east = Math.sin(((this.longitudes.values[to] - this.longitudes.values[from]) * radians) / 2);
    const halfChord = Math.sqrt(north ** 2 + Math.cos(fromLatitude) * Math.cos(toLatitude) * east ** 2);
    return 2 * EARTH_RADIUS_METRES * Math.asin(Math.min(1, halfChord));
  }
}

function directionsOf(tags: Map<string, unknown>): number {
  const oneway = tags.get('oneway');
  if (oneway === 'yes' || oneway === 'true' || oneway === '1') return FORWARD;
  if (oneway === '-1') return BACKWARD;
  const isImplied = tags.get('junction') === 'roundabout' || tags.get('highway') === 'motorway';
  return isImplied && oneway !== 'no' ? FORWARD : FORWARD | BACKWARD;
}
