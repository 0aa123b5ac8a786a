// Which columns of a table are the ends, the weight and the direction of an edge.
import { InputError } from '../../errors.js';
import { chooseColumn, findColumn, listed, USUAL_NAMES, weightNames } from '../reading/columns.js';
import type { Request } from '../reading/request.js';
import { isNumeric } from '../text/dialect.js';
import type { TableHead } from './table-header.js';

const NOT_ENDS = ['id', 'edgeid', 'linkid', 'index', 'weight', 'capacity', 'cost', 'length', 'value', 'label'];
const NAME_THE_ENDS = 'name them with --source-column and --target-column';

/** The ends go by their names if those are known, and are otherwise the first two columns. */
export function chooseEnds(head: TableHead, { sourceColumn, targetColumn }: Request): [number, number] {
  const { where, names, header, isKnown, warnings } = head;
  const named = [
    chooseColumn(where, names, sourceColumn, isKnown ? USUAL_NAMES.source : []),
    chooseColumn(where, names, targetColumn, isKnown ? USUAL_NAMES.target : []),
  ];
  const [source, target] = named.map((column, place) => (column < 0 ? place : column));
  if (source === target)
    throw new InputError(`${where}: both ends are in ${listed([names[source]])}; ${NAME_THE_ENDS}`);
  if (!header || isKnown || named.some(column => column >= 0)) return [source, target];

  const firstTwo = names.slice(0, 2);
  const isMisplaced =
    findColumn(names, USUAL_NAMES.source) > 0 || ![-1, 1].includes(findColumn(names, USUAL_NAMES.target));
  if (isMisplaced || firstTwo.includes('') || findColumn(firstTwo, NOT_ENDS) >= 0) {
    throw new InputError(`${where}: which of ${listed(names)} are the ends of an edge? ${NAME_THE_ENDS}`);
  }
  if (names.length > 2)
    warnings.push(`${where}: ${listed(firstTwo)} were taken for the ends; if they are not, ${NAME_THE_ENDS}`);
  return [source, target];
}

/** The weight goes by its name, or is the third column of a table whose names say nothing. */
export function chooseWeight(
  { where, names, isKnown, body, warnings }: TableHead,
  ends: number[],
  request: Request,
): number {
  const named = chooseColumn(where, names, request.weightColumn, weightNames(request));
  if (named >= 0) return named;
  const hasNumbers = (column: number): boolean => body.some(({ fields }) => isNumeric(fields[column] ?? ''));
  const others = names.filter((name, column) => {
    if (ends.includes(column)) return false;
    return isKnown ? hasNumbers(column) && !/^(id|key|)$/i.test(name) : column === 2;
  });
  if (others.length === 0) return -1;
  if (!isKnown && hasNumbers(2)) return 2;
  const what = request.weightMeans ?? 'weight';
  warnings.push(`${where}: no ${what} was found in ${listed(others)}, so each is 1; --weight-column names a column`);
  return -1;
}

/** The name of the weight in NetworkX's `1 2 {'weight': 3}`. */
export function chooseBracedWeight({ where, body }: TableHead, request: Request): string | undefined {
  const keys = body.flatMap(({ fields }) => fields.flatMap(field => /^\{?'(\w+)':$/.exec(field)?.[1] ?? []));
  const names = [...new Set(keys)];
  return names[chooseColumn(where, names, request.weightColumn, weightNames(request))];
}

/** Gephi's column `Type`. */
export function findDirection({ names, body }: TableHead): number {
  const column = findColumn(names, ['type']);
  const types = body.map(({ fields }) => fields[column] ?? '').filter(type => type !== '');
  return types.length > 0 && types.every(type => /^((un)?directed|mutual)$/i.test(type)) ? column : -1;
}
