// Puts together what the heads and the splits of some files say.
import type { SplitSummary } from './collector.js';
import { noSuchColumn } from './columns.js';
import type { Schema } from './reader.js';
import { noMetadata, type Metadata, type Request } from './request.js';
import { SYMMETRY_MODULUS } from './symmetry.js';
import type { Listing } from './tasks.js';

/** Of two that disagree the earlier counts. A warning that several splits or parts give is kept once. */
export function mergeMetadata(parts: Partial<Metadata>[], earlierWarnings: string[]): Metadata {
  const merged = noMetadata();
  for (const { directed, firstThruNode, geographic, columns } of parts) {
    merged.directed ??= directed;
    merged.firstThruNode ??= firstThruNode;
    merged.geographic ??= geographic;
    merged.columns = { ...merged.columns, ...columns, ...merged.columns };
  }
  const union = <T>(pick: (part: Partial<Metadata>) => T[] | undefined): T[] => [
    ...new Set(parts.flatMap(part => pick(part) ?? [])),
  ];
  const warnings = new Map<string, string>();
  for (const warning of [...earlierWarnings, ...union(part => part.warnings)]) {
    const cause = warning.slice(warning.indexOf(': '));
    if (!warnings.has(cause)) warnings.set(cause, warning);
  }
  return {
    ...merged,
    edgeColumns: union(part => part.edgeColumns),
    vertexColumns: union(part => part.vertexColumns),
    sources: union(part => part.sources),
    sinks: union(part => part.sinks),
    warnings: [...warnings.values()],
  };
}

/** A column that the caller insists on must have been found. */
export function checkColumns(name: string, request: Request, { columns, edgeColumns, vertexColumns }: Metadata): void {
  const { weightColumn, vertexWeightColumn, vertexFile = name } = request;
  if (weightColumn && !request.unit && !columns.weight) throw noSuchColumn(name, weightColumn, edgeColumns);
  if (vertexWeightColumn && !request.unitVertices && !columns.vertexWeight) {
    throw noSuchColumn(vertexFile, vertexWeightColumn, vertexColumns);
  }
  for (const { key, required, columns: names } of request.edgeFields ?? []) {
    if (required && !(`edge.${key}` in columns)) throw noSuchColumn(name, names[0], edgeColumns);
  }
  for (const { key, required, columns: names } of request.vertexFields ?? []) {
    if (required && !(`vertex.${key}` in columns)) throw noSuchColumn(vertexFile, names[0], vertexColumns);
  }
}

/** The graph's direction, and what must be done to the listed edges so that it has each of its edges once. */
export function listingOf(
  name: string,
  { mayListBothWays }: Schema<unknown>,
  found: SplitSummary[],
  { undirected }: Request,
  { directed: stated, warnings }: Metadata,
): { listing: Listing; directed: boolean | undefined } {
  const total = (field: 'edges' | 'oneWay' | 'twoWay'): number => found.reduce((sum, part) => sum + part[field], 0);
  const isSymmetric = (sum: 'exact' | 'rounded'): boolean =>
    found.reduce((total, { asymmetry }) => (total + asymmetry[sum]) % SYMMETRY_MODULUS, 0) === 0;
  if (mayListBothWays && isSymmetric('rounded')) {
    if (!isSymmetric('exact'))
      warnings.push(`${name}: the matrix is symmetric only to seven digits; its upper triangle was read`);
    return { listing: 'once', directed: false };
  }
  if (mayListBothWays && undirected && stated) {
    warnings.push(`${name}: the matrix is not symmetric, so each cell that is not 0 is an undirected edge of its own`);
  }
  if (undirected || (stated === false && total('oneWay') === 0)) return { listing: 'plain', directed: false };
  if (total('twoWay') === 0) return { listing: 'plain', directed: total('oneWay') > 0 || stated };
  if (total('twoWay') === total('edges')) return { listing: 'plain', directed: false };
  warnings.push(`${name}: ${total('twoWay')} of its edges are undirected, and each became two opposite directed ones`);
  return { listing: 'mixed', directed: true };
}

/** Ids that do not match where they should are the sign of a misread or mismatched file. */
export function warnOfIds(
  name: string,
  found: SplitSummary[],
  list: { name?: string; found: SplitSummary[]; vertices: number },
  warnings: string[],
): void {
  const odd = found.find(({ oddId }) => oddId !== undefined)?.oddId;
  if (odd !== undefined && found.some(({ leastId }) => leastId < Infinity)) {
    warnings.push(
      `${name}: the id "${odd}" is kept as text, so it is not the vertex ${Number(odd.replace(',', '.'))}; write ids in one way`,
    );
  }
  if (list.name === undefined) return;
  const surplus = list.found.reduce((sum, { vertices }) => sum + vertices, 0) - list.vertices;
  if (surplus < 0) warnings.push(`${list.name}: it does not list ${-surplus} of the graph's ${list.vertices} vertices`);
  if (surplus > 0) warnings.push(`${list.name}: it lists a vertex more than once, and the first mention counts`);
}
