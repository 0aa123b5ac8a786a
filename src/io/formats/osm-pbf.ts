// OpenStreetMap's binary format: a sequence of compressed blocks. Field numbers are those of osmformat.proto.
import { inflateSync } from 'node:zlib';
import { InputError, messageOf } from '../../errors.js';
import type { Locator } from '../reading/properties.js';
import type { Reader } from '../reading/reader.js';
import { fill, openBytes } from '../text/bytes.js';
import type { ByteSource } from '../text/inflate.js';
import { OsmRoads } from './osm-roads.js';
import { Message } from './protobuf.js';

const BLOB_HEADER = { type: 1, size: 3 };
const BLOB = { raw: 1, zlib: 3 };
const HEADER_BLOCK = { requiredFeatures: 4 };
const BLOCK = { strings: 1, groups: 2, granularity: 17, latitudeOffset: 19, longitudeOffset: 20 };
const GROUP = { nodes: 1, denseNodes: 2, ways: 3 };
const NODE = { id: 1, latitude: 8, longitude: 9 };
const WAY = { id: 1, keys: 2, values: 3, nodes: 8, latitudes: 9, longitudes: 10 };

const KNOWN_FEATURES = ['OsmSchema-V0.6', 'DenseNodes'];
/** The format's own limits. */
const MOST_HEADER_BYTES = 64 << 10;
const MOST_BLOCK_BYTES = 32 << 20;

export const osmPbf: Reader<null> = {
  inferSchema: () => ({ plan: null, directed: true, geographic: true }),

  parse({ file }, _, collector) {
    let block = 1;
    const error: Locator = cause => new InputError(`${file.name}: block ${block}: ${cause}`);
    const roads = new OsmRoads(file.name, collector, error);
    using source = openBytes(file);
    try {
      for (let next = nextBlock(source, error); next; block++, next = nextBlock(source, error)) {
        if (next.type === 'OSMData') readEntities(next.content, roads);
        const features = next.type === 'OSMHeader' ? next.content.all(HEADER_BLOCK.requiredFeatures).map(String) : [];
        const unknown = features.find(feature => !KNOWN_FEATURES.includes(feature));
        if (unknown) throw error(`it needs the feature "${unknown.slice(0, 40)}"; write a plain extract with osmium`);
      }
    } catch (thrown) {
      if (!(thrown instanceof RangeError)) throw thrown;
      throw error(`it is damaged or cut short (${thrown.message}); fetch the file again`);
    }
    roads.finish();
  },
};

function nextBlock(source: ByteSource, error: Locator): { type: string; content: Message } | undefined {
  const take = (length: number | undefined, limit: number): Message => {
    if (length === undefined || length < 0 || length > limit) throw new RangeError('its size is over the limit');
    const bytes = Buffer.allocUnsafe(length);
    if (fill(source, bytes) < length) throw new RangeError('the file ends in it');
    return Message.of(bytes);
  };
  const prefix = Buffer.alloc(4, 0xff);
  if (fill(source, prefix) === 0) return undefined;
  const header = take(prefix.readUInt32BE(), MOST_HEADER_BYTES);
  const blob = take(header.integer(BLOB_HEADER.size), MOST_BLOCK_BYTES);
  const [[raw], [deflated]] = [blob.all(BLOB.raw), blob.all(BLOB.zlib)];
  if (!raw && !deflated) throw error('it is not compressed with zlib; write the file again with osmium cat');
  const type = String(header.all(BLOB_HEADER.type)[0]);
  try {
    return { type, content: Message.of(raw ?? inflateSync(deflated, { maxOutputLength: MOST_BLOCK_BYTES })) };
  } catch (thrown) {
    throw new RangeError(messageOf(thrown), { cause: thrown });
  }
}

function readEntities(block: Message, roads: OsmRoads): void {
  const granularity = block.integer(BLOCK.granularity) ?? 100;
  const [east, north] = [block.integer(BLOCK.longitudeOffset) ?? 0, block.integer(BLOCK.latitudeOffset) ?? 0];
  const addNodes = (ids: number[], longitudes: number[], latitudes: number[]): void =>
    ids.forEach((id, row) =>
      roads.node(id, (east + granularity * longitudes[row]) / 1e9, (north + granularity * latitudes[row]) / 1e9),
    );

  let strings: string[] | undefined;
  for (const group of block.messages(BLOCK.groups)) {
    // A single node has the fields of a dense run of one.
    for (const nodes of [...group.messages(GROUP.nodes), ...group.messages(GROUP.denseNodes)]) {
      addNodes(nodes.runningSums(NODE.id), nodes.runningSums(NODE.longitude), nodes.runningSums(NODE.latitude));
    }
    for (const way of group.messages(GROUP.ways)) {
      strings ??= block.messages(BLOCK.strings).flatMap(table => table.all(1).map(String));
      const keys = way.integers(WAY.keys).map(index => strings![index] ?? '');
      if (!keys.includes('highway')) continue;
      const values = way.integers(WAY.values);
      const nodes = way.runningSums(WAY.nodes);
      if (way.all(WAY.latitudes).length > 0)
        addNodes(nodes, way.runningSums(WAY.longitudes), way.runningSums(WAY.latitudes));
      roads.way(way.integer(WAY.id) ?? 0, nodes, new Map(keys.map((key, index) => [key, strings![values[index]]])));
    }
  }
}
