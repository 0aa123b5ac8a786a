// What the big collections say of a graph in the comments at the top of its edge list.
import type { Declaration } from '../reading/reader.js';
import type { InputFile } from '../text/bytes.js';
import type { HeadLine } from '../text/lines.js';

export interface Remarks {
  directed?: boolean;
  declared?: Declaration;
  isBipartite: boolean;
  /** KONECT's rows may leave out their last fields. */
  isRagged: boolean;
}

export function readRemarks(file: InputFile, comments: HeadLine[], warnings: string[]): Remarks {
  const remarks: Remarks = { isBipartite: false, isRagged: false };
  for (const { text, line } of comments) {
    const where = `${file.name}:${line}`;
    const remark = text.replace(/^[\s#%]+/, '').trim();
    const konect = /^(sym|asym|bip)\s+\w+$/.exec(remark)?.[1];
    const snap = /^(un)?directed (multi)?graph\b/i.exec(remark);
    if (konect) {
      Object.assign(remarks, { directed: konect === 'asym', isBipartite: konect === 'bip', isRagged: true });
      if (konect === 'bip')
        warnings.push(`${where}: the two sides are numbered apart, so the second is R1, R2 and so on`);
    } else if (snap) {
      remarks.directed = !snap[1];
    }
    const edges = (remarks.isRagged ? /^(\d+)\s+\d+\s+\d+$/ : /^Nodes:\s*\d+,?\s+Edges:\s*(\d+)/i).exec(remark)?.[1];
    if (edges) remarks.declared = { where, edges: Number(edges), isRemark: true };
  }
  return remarks;
}
