// A row for each vertex, followed by its neighbours.
import type { Reader } from '../reading/reader.js';
import { forEachRow } from '../reading/row-values.js';
import { noteForSymmetry } from '../reading/symmetry.js';
import { sampleTable } from '../text/dialect.js';
import { idFromText } from '../text/numbers.js';
import type { Dialect } from '../text/rows.js';
import { skipWarning } from './table-header.js';
import { titleLength } from './table-shape.js';

export const adjacencyList: Reader<{ dialect: Dialect }> = {
  inferSchema(file, request, first) {
    if (first) return { plan: first.plan, rows: { start: 0, dialect: first.plan.dialect } };
    const { dialect, rows } = sampleTable(file, request);
    const skipped = request.header === undefined ? titleLength(rows) : Number(request.header);
    const start = rows[skipped]?.start ?? rows.at(-1)?.next ?? 0;
    const isGuess = skipped > 0 && request.header === undefined;
    const warnings = isGuess ? [skipWarning(file, rows[0], 'a title')] : [];
    // A directed graph may happen to be symmetric, so only the caller can say that each edge is listed at both ends.
    return { plan: { dialect }, rows: { start, dialect }, mayListBothWays: request.undirected, warnings };
  },

  parse(split, plan, collector) {
    forEachRow(split, plan, collector, rows => {
      if (rows.isEmpty(0)) throw rows.error('the row does not begin with a vertex; fix it');
      let source = rows.id(0);
      let firstNeighbour = rows.text(1) === ':' ? 2 : 1;
      const add = (target: number | string): void => {
        collector.edge(source, target);
        if (collector.request.undirected) noteForSymmetry(collector.summary, source, target, 1);
      };
      // The vertex may be set off by a colon, as in `a: b c` and `a: b, c`.
      const [, name, attached] =
        (typeof source === 'string' && !rows.isQuoted(0) && /^(.*\S) ?:(?: +(.+))?$/.exec(source)) || [];
      if (name) [source, firstNeighbour] = [idFromText(name), 1];
      if (attached) add(idFromText(attached));
      collector.vertex(source);
      for (let field = firstNeighbour; field < rows.count; field++) {
        if (typeof rows.id(field) === 'string' && !rows.isQuoted(field) && rows.text(field).startsWith('#')) break;
        if (!rows.isEmpty(field)) add(rows.id(field));
      }
    });
  },
};
