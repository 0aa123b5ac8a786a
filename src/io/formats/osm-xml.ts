import type { Reader } from '../reading/reader.js';
import { numberFromText } from '../text/numbers.js';
import { OsmRoads } from './osm-roads.js';
import { readXml, type XmlAttributes } from './xml.js';

export const osmXml: Reader<null> = {
  inferSchema: () => ({ plan: null, directed: true, geographic: true }),

  parse({ file }, _, collector) {
    const { warnings } = collector.summary;
    readXml(file, 'osm', warnings, error => {
      const roads = new OsmRoads(file.name, collector, error);
      let way: { id: number; nodes: number[]; tags: Map<string, unknown> } | undefined;
      return {
        open(element, attributes) {
          const number = (name: string): number => numberFromText(attributes[name] ?? '');
          if (element === 'node' && !isDeleted(attributes)) {
            roads.node(number('id'), number('lon'), number('lat'));
          } else if (element === 'way' && !isDeleted(attributes)) {
            way = { id: number('id'), nodes: [], tags: new Map() };
          } else if (element === 'nd' && way) {
            way.nodes.push(number('ref'));
            // Overpass can give a way's geometry in place of its nodes.
            if (attributes.lat !== undefined) roads.node(number('ref'), number('lon'), number('lat'));
          } else if (element === 'tag') {
            way?.tags.set(attributes.k ?? '', attributes.v);
          }
        },
        close(element, text) {
          if (element === 'way' && way) roads.way(way.id, way.nodes, way.tags);
          if (element === 'way') way = undefined;
          // Overpass says so when it has given up half way.
          if (element === 'remark') warnings.push(error(`the server remarked: ${text.trim().slice(0, 200)}`).message);
          if (element === 'osm') roads.finish();
        },
      };
    });
  },
};

function isDeleted({ action, visible }: XmlAttributes): boolean {
  return action === 'delete' || visible === 'false';
}
