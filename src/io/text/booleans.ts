/** `true`, `false`, `1` or `0` in any case, as XML Schema, Python and spreadsheets write them. Else undefined. */
export function booleanFromText(text: string): boolean | undefined {
  return /^\s*(true|1)\s*$/i.test(text) ? true : /^\s*(false|0)\s*$/i.test(text) ? false : undefined;
}
