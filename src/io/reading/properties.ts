// Weights and wanted attributes from records that name their values: XML elements, JSON objects, OSM tags.
import type { InputError } from '../../errors.js';
import type { VertexId } from '../../graph/storage/ids.js';
import { booleanFromText } from '../text/booleans.js';
import { idFromText, localNumber } from '../text/numbers.js';
import { quoted } from '../text/rows.js';
import { textOf } from '../text/spreadsheet.js';
import type { Collector, Values } from './collector.js';
import { findColumn, locateFields, USUAL_NAMES, weightNames, type Owner } from './columns.js';
import type { RequestedField, Request } from './request.js';

export type Properties = ReadonlyMap<string, unknown>;

/** Makes an error that names the file and the place that is being read. */
export type Locator = (cause: string) => InputError;

/** A file may give every record names of its own. Beyond this many, only those that are asked for are noted. */
const MOST_NAMES = 1000;

/** The names under which a record may have its weight, the best first. None if weights are not to be read. */
export function weightCandidates(owner: Owner, request: Request, usual?: readonly string[]): readonly string[] {
  const isEdge = owner === 'edge';
  if (isEdge ? request.unit : request.unitVertices) return [];
  const named = isEdge ? request.weightColumn : request.vertexWeightColumn;
  return named ? [named] : (usual ?? (isEdge ? weightNames(request) : USUAL_NAMES.vertexWeight));
}

/** Learns the names of a file's edge or vertex attributes as they come, and picks out those that were asked for. */
export class PropertyPicker {
  /** The weight and the wanted values of the last record. */
  weight = 1;
  values: Values | undefined;

  private readonly names: string[];
  private readonly known = new Set<string>();
  private readonly fields: RequestedField[] | undefined;
  private readonly weightNames: readonly string[];
  private weightName: string | undefined;
  private places: number[] = [];
  private weighed = 0;
  private firstUnweighed: string | undefined;

  constructor(
    private readonly owner: Owner,
    private readonly collector: Collector,
    private readonly error: Locator,
    usualWeights?: readonly string[],
  ) {
    const { request, summary } = collector;
    const isEdge = owner === 'edge';
    this.weightNames = weightCandidates(owner, request, usualWeights);
    this.names = isEdge ? summary.edgeColumns : summary.vertexColumns;
    this.fields = isEdge ? request.edgeFields : request.vertexFields;
  }

  /** Takes note of names. Those that a file declares in advance can be weighed against each other before any is used. */
  learn(names: Iterable<string>): void {
    const { length } = this.names;
    for (const name of names) {
      if (this.known.has(name) || (this.names.length >= MOST_NAMES && !this.isAskedFor(name))) continue;
      this.known.add(name);
      this.names.push(name);
    }
    if (this.names.length === length) return;
    this.places = locateFields(this.names, this.owner, this.fields, this.collector.summary.columns);
    const weightName = this.names[findColumn(this.names, this.weightNames)];
    if (this.weighed > 0 && weightName !== this.weightName) {
      const flag = this.owner === 'edge' ? '--weight-column' : '--vertex-weight-column';
      throw this.error(`both "${this.weightName}" and "${weightName}" may be the weight; name one with ${flag}`);
    }
    this.weightName = weightName;
  }

  /** Sets `weight` and `values`. */
  pick(properties: Properties): this {
    this.learn(properties.keys());
    const written = this.weightName === undefined ? undefined : properties.get(this.weightName);
    this.weight = isAbsent(written) ? this.missingWeight() : this.weightOf(written);
    this.values = this.fields?.map(({ key, type }, field) => {
      const value = properties.get(this.names[this.places[field]]);
      if (type === 'text') return ownText(value);
      if (type === 'boolean') return this.booleanOf(value, key);
      const number = numberOf(value);
      if (!Number.isNaN(number) || isAbsent(value) || /^nan$/i.test(textOf(value))) return number;
      throw this.error(`${key} ${quoted(textOf(value))} is not a number; fix it`);
    });
    return this;
  }

  /** To be called after the last record. */
  finish(): void {
    // A piece of a file may have the column, and no value in it.
    if (this.weightName === undefined) return;
    const { columns, warnings } = this.collector.summary;
    if (this.weighed > 0) columns[this.owner === 'edge' ? 'weight' : 'vertexWeight'] = this.weightName;
    if (this.firstUnweighed) warnings.push(this.firstUnweighed);
  }

  private isAskedFor(name: string): boolean {
    return findColumn([name], [...this.weightNames, ...(this.fields ?? []).flatMap(({ columns }) => columns)]) === 0;
  }

  private booleanOf(written: unknown, key: string): boolean | null {
    const value = isAbsent(written) ? null : booleanFromText(textOf(written));
    if (value !== undefined) return value;
    throw this.error(`${key} ${quoted(textOf(written))} is not true or false; fix it, or read it as text`);
  }

  private missingWeight(): number {
    this.firstUnweighed ??= this.error(
      `this ${this.owner} has no weight, though others do; each such weighs 1`,
    ).message;
    return 1;
  }

  private weightOf(written: unknown): number {
    const weight = numberOf(written);
    const isEdge = this.owner === 'edge';
    this.weighed++;
    if (weight >= (isEdge && this.collector.request.nonNegative ? 0 : -Infinity)) return weight;
    const fault = weight < 0 ? `${textOf(written)} is negative` : `${quoted(textOf(written))} is not a number`;
    throw this.error(`${this.weightName} ${fault}; fix it, or name another --${isEdge ? '' : 'vertex-'}weight-column`);
  }
}

function isAbsent(value: unknown): boolean {
  return value === undefined || value === null || value === '';
}

function numberOf(value: unknown): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  return typeof value === 'string' ? localNumber(value, { decimal: '.' }) : NaN;
}

/** A part of a string keeps the whole alive, and the whole may be a chunk of the file, so this makes a copy. */
function ownText(value: unknown): string {
  return isAbsent(value) ? '' : ` ${textOf(value)}`.slice(1);
}

/** A value as an id, by the same rule as for text. `what` names it in the error if it is absent. */
export function idOf(value: unknown, what: string, error: Locator): VertexId {
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  if (value === undefined || value === null) throw error(`${what} is missing`);
  return idFromText(ownText(value));
}
