// Test your own job under faults: node examples/faults/main.js
import { simulate } from 'arcflow/testing';

const SEEDS = 25;

/** Sorts the orders into ten audit groups, and counts those in each. */
function auditWith(groupOf) {
  return ctx => {
    const groups = ctx.range(0, 2000, { partitions: 6 }).map(order => [groupOf(order), 1]);
    return groups
      .reduceByKey((a, b) => a + b)
      .sortByKey()
      .collect();
  };
}

const jobs = {
  'by a hash of the order': auditWith(order => ((order * 2654435761) >>> 8) % 10),
  'by Math.random()': auditWith(() => Math.floor(10 * Math.random())),
};

for (const [name, job] of Object.entries(jobs)) {
  const results = new Set();
  const totals = new Set();
  const seen = { faults: 0, recomputed: 0, diverged: 0 };
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { value, faults, events } = await simulate(job, { seed });
    results.add(JSON.stringify(value));
    totals.add(value.reduce((sum, [, count]) => sum + count, 0));
    seen.faults += faults.length;
    seen.recomputed += events.filter(event => event.recomputes).length;
    seen.diverged += events.filter(event => event.type === 'diverged').length;
  }
  console.log(`${name}: ${SEEDS} seeds, ${seen.faults} faults, ${seen.recomputed} partitions recomputed`);
  console.log(`  different results: ${results.size}; partitions that came out otherwise: ${seen.diverged}`);
  console.log(`  orders counted: ${[...totals].join(' or ')}`);
}
