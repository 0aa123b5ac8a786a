import { createContext, recordsOf } from 'arcflow';
class Holder {
  largest;
  constructor(largest) {
    this.largest = largest;
  }
  gossip(step) {
    const before = this.largest;
    for (const { message } of step.inbox) this.largest = Math.max(this.largest, message);
    step.send((step.partition + 1) % step.partitions, this.largest);
    return step.inbox.length === 0 || this.largest > before;
  }
}
const ctx = await createContext();
const run = ctx.program({
  name: 'largest',
  inputs: [ctx.parallelize([3, 9, 4, 1], 4)],
  args: null,
  program: {
    start: ([batches]) => new Holder(Math.max(...recordsOf(batches))),
    async drive(holders) {
      let steps = 1;
      while ((await holders.step('gossip')).includes(true)) steps++;
      return steps;
    },
    finish: holder => [holder.largest],
  },
});
console.log(await run.collect(), await run.result());
await ctx.close();
