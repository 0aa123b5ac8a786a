// Jobs that run at once over one source, each with an accumulator of its own and two that they share. Some fail.
import { deepStrictEqual, rejects } from 'node:assert';
import { between, partitionCount, pick, roughFloat, several } from '../draws.js';

const add = (a, b) => a + b;

/** Each adds every record to its accumulators in the stage that `counted` marks. */
const PIPELINES = {
  narrow: (source, counted) => counted(source),
  beforeShuffle: (source, counted, count) => counted(source).repartition(count),
  afterShuffle: (source, counted, count) => counted(source.repartition(count)),
};

function startJob(ctx, source, shared, { pipeline, partitions, fails }, records) {
  const own = ctx.accumulator();
  const counted = numbers =>
    numbers.map(
      index => (own.add(roughFloat(index)), shared.count.add(1), shared.sum.add(roughFloat(index + partitions)), index),
    );
  const checked = PIPELINES[pipeline](source, counted, partitions).map(index => {
    if (fails && index === records - 1) throw new Error('a bad record');
    return roughFloat(index);
  });
  const job = { own, fails, hasEnded: false };
  // Its promise settles a little after its accumulators have changed, and its event at once.
  ctx.onEvent(event => {
    if (event.type === 'jobStarted') job.id ??= event.job;
    if (event.type === 'jobEnded' && event.job === job.id) job.hasEnded = event.status === 'done';
  });
  return Object.assign(job, { result: checked.fold(0, add) });
}

export const concurrentJobs = {
  weight: 24,
  draw: random => ({
    records: between(random, 1, 60),
    partitions: partitionCount(random),
    isSourceShuffled: random.next() < 0.5,
    jobs: several(between(random, 2, 4), () => ({
      pipeline: pick(random, Object.keys(PIPELINES)),
      partitions: partitionCount(random),
      fails: random.next() < 0.2,
    })),
  }),

  async job(ctx, { records, partitions, isSourceShuffled, jobs: drawn }) {
    const numbers = ctx.range(0, records, { partitions });
    const source = isSourceShuffled ? numbers.repartition(partitions) : numbers;
    const shared = { count: ctx.accumulator(), sum: ctx.accumulator() };
    const jobs = drawn.map(job => startJob(ctx, source, shared, job, records));

    /** Only the jobs that have ended well have counted, and they have counted in full. */
    function checkAccumulators() {
      const ended = jobs.filter(job => job.hasEnded);
      deepStrictEqual(
        shared.count.value,
        records * ended.length,
        'the shared accumulator is not that of the ended jobs',
      );
      for (const job of jobs) if (!job.hasEnded) deepStrictEqual(job.own.value, 0, 'an unfinished job has counted');
    }

    const ending = async job => {
      // The error is that of the last attempt, which a fault may have struck.
      const result = await (job.fails ? rejects(job.result, /a bad record|its thread crashed/) : job.result);
      checkAccumulators();
      return result;
    };
    const results = await Promise.all(jobs.map(ending));
    await numbers.count();
    checkAccumulators();
    return [results, shared.sum.value, jobs.map(job => job.own.value)];
  },
};
