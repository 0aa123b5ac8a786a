import { scale } from '../vectors.js';
import { applyPanel, makeReflection, PANEL, unitScale } from './householder.js';
import { Workspace, type Entries, type Region } from './workspace.js';

/** Blocked Householder QR. With `k = min(rows, columns)`, Q has k columns, and R has k rows and no negative diagonal. */
export function householderQR(matrix: Entries, wantsQ: boolean): { q?: Entries; r: Entries } {
  const { rows, columns, values } = matrix;
  const rank = Math.min(rows, columns);
  const unit = unitScale(values);

  // With the rows in order of their first entry, a reflection need not touch those that have not begun.
  // That saves most of the work on stacked triangles, and much of it on sparse rows.
  const rowOf = (row: number): Float64Array => values.subarray(row * columns, (row + 1) * columns);
  const firstEntry = Int32Array.from({ length: rows }, (_, row) => leadingZeros(rowOf(row)));
  const order = Int32Array.from(firstEntry.keys()).sort((a, b) => firstEntry[a] - firstEntry[b] || a - b);

  return Workspace.use(space => {
    const work = space.zeros(rows, columns);
    order.forEach((row, place) => {
      space.row(work, place).set(rowOf(row));
      scale(space.row(work, place), unit);
    });

    const panels: Region[] = [];
    for (let first = 0, begun = 0; first < rank; first += PANEL) {
      const end = Math.min(first + PANEL, rank);
      while (begun < end || (begun < rows && firstEntry[order[begun]] < end)) begun++;
      const active = work.part(first, first, begun - first);
      if (wantsQ) panels.push(reducePanel(space, active, end - first));
      else space.temporarily(() => reducePanel(space, active, end - first));
    }

    const r = space.read(work.part(0, 0, rank));
    const signs = Array.from({ length: rank }, (_, row) => (r.values[row * columns + row] < 0 ? -1 : 1));
    signs.forEach((sign, row) => {
      r.values.fill(0, row * columns, row * columns + row);
      scale(r.values.subarray(row * columns + row, (row + 1) * columns), sign / unit);
    });
    return { q: wantsQ ? formQ(space, panels, signs, order) : undefined, r };
  });
}

function leadingZeros(row: Float64Array): number {
  let zeros = 0;
  while (zeros < row.length && row[zeros] === 0) zeros++;
  return zeros;
}

/** Makes the first `width` columns triangular and updates the rest. Gives the reflections, one a row. */
function reducePanel(space: Workspace, active: Region, width: number): Region {
  const { dot, addScaled } = space.run;
  const panel = space.zeros(width, active.rows);
  space.copy(active.part(0, 0, active.rows, width).transposed, panel);
  for (let own = 0; own < width; own++) {
    const column = space.row(panel, own);
    for (let earlier = 0; earlier < own; earlier++) {
      const [reflection, target, length] = [panel.at(earlier, earlier), panel.at(own, earlier), active.rows - earlier];
      addScaled(target, -dot(reflection, target, length), reflection, length);
    }
    space.copy(panel.part(own, 0, 1, own).transposed, active.part(0, own, own, 1));
    column.fill(0, 0, own);
    space.row(active, own)[own] = makeReflection(column.subarray(own)).image;
  }
  applyPanel(space, panel, active.part(0, width), false);
  return panel;
}

function formQ(space: Workspace, panels: Region[], signs: number[], order: Int32Array): Entries {
  const [rows, columns] = [order.length, signs.length];
  const sorted = space.zeros(rows, columns);
  signs.forEach((sign, index) => (space.row(sorted, index)[index] = sign));
  for (let index = panels.length - 1; index >= 0; index--) {
    applyPanel(space, panels[index], sorted.part(index * PANEL, index * PANEL, panels[index].columns), true);
  }
  const values = new Float64Array(rows * columns);
  order.forEach((row, place) => values.set(space.row(sorted, place), row * columns));
  return { rows, columns, values };
}
