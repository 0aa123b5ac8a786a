// Reads a build's commands and flags from its help.

/** The rows of a help's lists, each with its continued lines. */
function rowsOf(text) {
  return Array.from(text.matchAll(/^ {2}(\S.*(?:\n {4,}\S.*)*)/gm), ([, row]) => row);
}

/** `value` is `none`, `required` or `optional`. */
function flagsIn(text) {
  const flags = {};
  for (const row of rowsOf(text).filter(row => row.startsWith('-'))) {
    const [, names, bracket] = /^(-[\w-]+(?:, -[\w-]+)*)(?: ([<[]))?/.exec(row);
    const value = { '<': 'required', '[': 'optional' }[bracket] ?? 'none';
    const list = /\(choices:((?:\s+"[^"]+",?)+)/.exec(row)?.[1];
    const choices = list && JSON.parse(`[${list.replace(/,$/, '')}]`);
    for (const name of names.split(', ')) flags[name] = choices ? { value, choices } : { value };
  }
  return flags;
}

/** `command` is a path such as `generate grid`, or empty for the program itself. */
export async function helpOf(build, command) {
  const words = command.split(' ').filter(Boolean);
  let { stdout } = await build.run([...words, '--help']);
  if (stdout.includes('--help-all')) ({ stdout } = await build.run([...words, '--help-all']));
  // An unknown command gets the help of its parent.
  const usage = /^Usage: arcflow((?: [a-z][\w|-]*)*)/m.exec(stdout)?.[1].trim().replace(/\|\S*/g, '');
  const list = /^Commands:\n((?: .*\n)+)/m.exec(stdout)?.[1] ?? '';
  const commands = rowsOf(list).map(row => /^[\w-]+/.exec(row)[0]);
  return { usage, flags: flagsIn(stdout), commands: commands.filter(name => name !== 'help') };
}
