const given = new Set<string>();

/** Warns of a likely mistake. The text names its place in the user's code, so a loop does not repeat it. */
export function warnOnce(text: string): void {
  if (given.has(text)) return;
  given.add(text);
  process.emitWarning(text, 'ArcflowWarning');
}
