import { decode } from '../wire/codec.js';
import type { Frame } from '../wire/frame.js';
import type { ActionOptions } from './planning/planner.js';
import { checkOptions } from './planning/unknown-options.js';
import { RDD } from './rdd.js';

/** The output of a partition program. */
export class ProgramRDD<T, Result> extends RDD<T> {
  /** What the program's `drive` function returned. Runs the program, unless it has run already. */
  async result(options?: ActionOptions): Promise<Result> {
    checkOptions('result', options, ['signal']);
    const { node } = this;
    if (!node.log?.conclusion) await this.run('result', nothing, undefined, options);
    return decode<Result>((node.log!.conclusion as { result: Frame }).result);
  }
}

function nothing(): never[] {
  return [];
}
