// A scenario is a kind of job. It has:
//   weight          its share of the schedules; dear scenarios get less
//   draw(random)    an input, as plain data
//   job(ctx, input, { dropAllBut, moments, note })
//                   its result. `moments` are counts of events at which to abort or interfere, and the reference run
//                   has none. `note(text)` counts an outcome, so that a soak shows how often each occurred.
// and may have:
//   check(result, input)   compares a result with a model
//   isRepeatable(input)    false if the result may rightly differ from the reference's
//   isCramped              true if its executors always get the least memory
//   favouredFaults         the kinds of fault that it is most likely to stumble over
//   simulate(job, fleet, { moments, note })   in place of a single simulation
import { aborts } from './aborts.js';
import { APPS } from './apps.js';
import { changingFiles } from './changing-files.js';
import { concurrentJobs } from './concurrent-jobs.js';
import { floats, spills } from './floats.js';
import { graphAlgorithms } from './graph-algorithms.js';
import { operators } from './operators.js';
import { consumers, iteration } from './random-records.js';
import { resume } from './resume.js';

export const SCENARIOS = {
  operators,
  floats,
  spills,
  'concurrent-jobs': concurrentJobs,
  aborts,
  iteration,
  consumers,
  'changing-files': changingFiles,
  resume,
  'graph-algorithms': graphAlgorithms,
  ...APPS,
};
