// The two graphs that the graph suites run on.
import { CLI, execute, prepared } from '../harness.js';

export const INPUTS = {
  rmat: 'rmat --scale 20 --weights 1,100',
  grid: 'grid --rows 1420 --columns 1420 --two-way --keep 0.7 --weights 1,100',
};

export function fileOf(input: keyof typeof INPUTS): Promise<string> {
  return prepared(`graph-${input}.txt`, path =>
    execute(process.execPath, [CLI, 'generate', ...INPUTS[input].split(' '), '--seed', '1', '--out', path]),
  );
}
