// Keyed operators beside Spark's Scala RDDs, how they scale, and what they hold beyond the memory budget.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { createContext } from '../../src/index.js';
import { execute, prepared, requireAgreement, ROOT, timed, type Bench } from '../harness.js';
import { JOBS, scramble } from '../rdd/jobs.js';

const RECORDS = 10_000_000;
const BUDGET = 256 << 20;
const MIB = 2 ** 20;
/** Two small runs warm up. Each side is then judged by its better run, with few partitions or with many. */
const WARM_UP = [2, 16].map(partitions => ({ records: RECORDS / 10, partitions }));
const RUNS = [2, 16].map(partitions => ({ records: RECORDS, partitions }));

interface Outcome {
  ms: number;
  answer: number;
}

const best = (outcomes: Outcome[]): Outcome => outcomes.reduce((a, b) => (a.ms <= b.ms ? a : b));

/** Ten words a line, out of 100,000 whose frequencies follow Zipf's law. */
function textOf(words: number): Promise<string> {
  const wordAt = (index: number): string => {
    const rank = Math.floor(100_000 ** (scramble(index) / 2 ** 31));
    return scramble(rank).toString(36).slice(-2) + rank.toString(36);
  };
  const lineAt = (line: number): string =>
    `${Array.from({ length: 10 }, (_, word) => wordAt(10 * line + word)).join(' ')}\n`;
  return prepared(`rdd-words-${words}.txt`, path =>
    writeFileSync(path, Array.from({ length: words / 10 }, (_, line) => lineAt(line)).join('')),
  );
}

async function onArcflow(job: string, runs: typeof RUNS): Promise<Outcome[]> {
  const ctx = await createContext({ threads: 2 });
  const outcomes: Outcome[] = [];
  for (const { records, partitions } of [...WARM_UP, ...runs]) {
    const textPath = await textOf(records);
    const { value, ms } = await timed(() => JOBS[job](ctx, { records, partitions, textPath }));
    outcomes.push({ ms, answer: value });
  }
  await ctx.close();
  return outcomes.slice(WARM_UP.length);
}

async function onSpark(job: string): Promise<Outcome[]> {
  const home = execute(join(ROOT, 'bench/peers/spark.sh'), []).trim();
  const source = join(ROOT, 'bench/rdd/SparkJobs.scala');
  const jar = await prepared(`rdd-spark-${crc32(readFileSync(source))}.jar`, path =>
    execute('java', ['-cp', `${home}/jars/*`, 'scala.tools.nsc.Main', '-usejavacp', '-d', path, source]),
  );
  const flags = ['--master', 'local[2]', '--driver-memory', '8g', '--driver-java-options', '-XX:+UseParallelGC -Xms8g'];
  const runs = [...WARM_UP, ...RUNS].map(({ records, partitions }) => `${records}:${partitions}`);
  const printed = execute(
    `${home}/bin/spark-submit`,
    [...flags, '--class', 'SparkJobs', jar, job, await textOf(RECORDS), ...runs],
    { env: { ...process.env, SPARK_HOME: home, SPARK_LOCAL_IP: '127.0.0.1' }, stdio: 'pipe' },
  );
  const lines = printed.trim().split('\n').slice(-RUNS.length);
  return lines.map(line => line.split(' ').map(Number)).map(([ms, answer]) => ({ ms, answer }));
}

export async function run(bench: Bench): Promise<void> {
  for (const job of Object.keys(JOBS)) {
    await bench.case(`spark ${job}`, async report => {
      const ours = best(await onArcflow(job, RUNS));
      const theirs = best(await onSpark(job));
      requireAgreement(job, ours.answer, theirs.answer);
      const peer = { name: 'Spark', value: theirs.ms };
      report({ measure: '10M records', ours: ours.ms, unit: 'ms', peer, atMost: job === 'wordCount' ? 1 : 0.5 });
    });
  }
  for (const job of Object.keys(JOBS)) {
    await bench.case(`scaling ${job}`, async report => {
      const runs = [1, 1, 1, 10, 10, 10].map(tenths => ({ records: (tenths * RECORDS) / 10, partitions: 2 }));
      const outcomes = await onArcflow(job, runs);
      const peer = { name: '1M records', value: best(outcomes.slice(0, 3)).ms };
      report({ measure: '10M records', ours: best(outcomes.slice(3)).ms, unit: 'ms', peer, atMost: 13 });
    });
  }
  for (const job of ['sort', 'group']) {
    for (const width of [100, 1000]) {
      await bench.case(`memory ${job} ${width}-byte values`, report => {
        const printed = execute(process.execPath, [join(ROOT, 'bench/rdd/resident.js'), job, `${BUDGET}`, `${width}`]);
        const { ms, characters, expected, resident } = JSON.parse(printed) as Record<string, number>;
        requireAgreement(job, characters, expected);
        const measure = `peak resident memory for five times the budget, in ${(ms / 1000).toFixed(1)} s`;
        report({
          measure,
          ours: resident / MIB,
          unit: 'MiB',
          peer: { name: 'budget', value: BUDGET / MIB },
          atMost: 2,
        });
      });
    }
  }
}
