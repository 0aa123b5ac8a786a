// What the names in a folder, an archive or an S3 prefix say. Paths here are relative, with `/` between the names.

const DATA = /\.(csv|tsv|jsonl?|ndjson|parquet|mtx|graphml|dimacs|edges)(\.gz)?$/i;
const NOTE = /(^|\/)(readme[^/]*|licen[cs]es?([^a-z/][^/]*)?)$|\.(crc|md|html?|pdf)$/i;
const MOST_NAMED = 10;

/** Such as `_SUCCESS` and `.part-0.crc`. Every reader passes over these, as Hadoop's do. */
export function isHidden(path: string): boolean {
  return path.split('/').some(name => /^[._]/.test(name) && name !== '.' && name !== '..');
}

/** Whether a file is named like the notes and checksums that are published beside a graph or a grid. */
export function isNote(path: string): boolean {
  return NOTE.test(path) && !DATA.test(path);
}

/** Names for a message, which stays short however many there are. */
export function someNames(names: string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return names.slice(0, MOST_NAMED).join(', ') + more;
}

/** `part-2` before `part-10`, in every locale. */
export function naturally(a: string, b: string): number {
  const [first, second] = [a, b].map(name => name.replace(/\d+/g, digits => digits.padStart(20, '0')));
  return first < second ? -1 : first > second ? 1 : 0;
}
