// Parquet tables of edges or vertices. A split has the row groups that begin in it.
import { InputError } from '../../errors.js';
import type { Collector } from '../reading/collector.js';
import { chooseColumn, findColumn, listed, locateFields, namesDegrees, USUAL_NAMES } from '../reading/columns.js';
import { idOf, PropertyPicker, weightCandidates, type Locator } from '../reading/properties.js';
import type { Reader } from '../reading/reader.js';
import type { Request } from '../reading/request.js';
import type { FileSplit } from '../text/splits.js';
import { ParquetFile } from './parquet-file.js';

interface ParquetPlan {
  /** The columns of the source and the target, or of a vertex's id. */
  ids: string[];
  /** The columns of the weight and the wanted attributes. */
  values: string[];
}

/** The key in a file's metadata under which Arcflow notes `{ version, directed }`. */
const GRAPH_NOTE = 'arcflow.graph';

export const parquetEdges: Reader<ParquetPlan> = {
  inferSchema(file, request) {
    const { columns: names, notes } = new ParquetFile(file);
    const source = chooseColumn(file.name, names, request.sourceColumn, USUAL_NAMES.source);
    const target = chooseColumn(file.name, names, request.targetColumn, USUAL_NAMES.target);
    const ids = source < 0 && target < 0 && names.length === 2 ? names : [names[source], names[target]];
    if (ids.includes(undefined!) || ids[0] === ids[1]) {
      const remedy = 'name them with --source-column and --target-column';
      throw new InputError(`${file.name}: which of ${listed(names)} are the ends of an edge? ${remedy}`);
    }
    const values = valueColumns(names, weightCandidates('edge', request), request.edgeFields);
    const directed = /"directed":(true|false)/.exec(notes.get(GRAPH_NOTE) ?? '')?.[1];
    return {
      plan: { ids, values },
      rows: { start: 0 },
      directed: directed === undefined ? undefined : directed === 'true',
      columns: { source: ids[0], target: ids[1] },
      edgeColumns: names,
    };
  },
  parse: parseRows,
};

export const parquetVertices: Reader<ParquetPlan> = {
  inferSchema(file, request) {
    const { columns: names } = new ParquetFile(file);
    const id = names[Math.max(0, chooseColumn(file.name, names, request.idColumn, USUAL_NAMES.id))];
    const values = valueColumns(names, weightCandidates('vertex', request), request.vertexFields);
    const geographic = namesDegrees(names[findColumn(names, USUAL_NAMES.x)]);
    return { plan: { ids: [id], values }, listsVertices: true, geographic, columns: { id }, vertexColumns: names };
  },
  parse: parseRows,
};

function valueColumns(names: string[], weightNamed: readonly string[], fields: Request['edgeFields']): string[] {
  const places = [findColumn(names, weightNamed), ...locateFields(names, 'edge', fields, {})];
  return [...new Set(places.filter(place => place >= 0))].map(place => names[place]);
}

function parseRows({ file, start, end }: FileSplit, plan: ParquetPlan, collector: Collector): void {
  let firstRow = 0;
  let row = 0;
  const error: Locator = cause => new InputError(`${file.name}: row ${firstRow + row + 1}: ${cause}`);
  const isEdge = plan.ids.length === 2;
  const picker = new PropertyPicker(isEdge ? 'edge' : 'vertex', collector, error);
  const [sourceName, targetName] = plan.ids;
  const properties = new Map<string, unknown>();
  for (const group of new ParquetFile(file).rowGroups([...plan.ids, ...plan.values], start, end)) {
    const [sources, targets] = group.columns;
    const values = group.columns.slice(plan.ids.length);
    for (firstRow = group.firstRow, row = 0; row < sources.length; row++) {
      for (let index = 0; index < values.length; index++) properties.set(plan.values[index], values[index][row]);
      if (values.length > 0) picker.pick(properties);
      const source = idOf(sources[row], sourceName, error);
      if (isEdge) collector.edge(source, idOf(targets[row], targetName, error), picker.weight, picker.values);
      else collector.vertex(source, picker.weight, picker.values);
    }
  }
  picker.finish();
}
