/** One partition's stretch of a rod. Its methods are the supersteps, and may change it freely. */
class Stretch {
  constructor(temperatures, { hot, cold }) {
    // One more cell at each end holds what lies beyond: a neighbour's last news, or an end of the rod.
    this.cells = Float64Array.of(hot, ...temperatures, cold);
  }

  /** Hears the neighbours, lets heat flow for a while, and tells them. Returns how far it was from rest. */
  relax(step, sweeps) {
    const { cells } = this;
    const last = cells.length - 2;
    for (const { from, message } of step.inbox) cells[from < step.partition ? 0 : last + 1] = message;

    let change = 0;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      for (let cell = 1; cell <= last; cell++) {
        const mean = (cells[cell - 1] + cells[cell + 1]) / 2;
        change = Math.max(change, Math.abs(mean - cells[cell]));
        cells[cell] = mean;
      }
    }

    if (step.partition > 0) step.send(step.partition - 1, cells[1]);
    if (step.partition < step.partitions - 1) step.send(step.partition + 1, cells[last]);
    return change;
  }
}

/** The temperatures at which a rod comes to rest, when one end is held hot and the other cold. */
export const rodAtRest = {
  // On an executor, once for each partition. An input comes in batches.
  start: ([batches], ends) => new Stretch([...batches].flat(), ends),

  // On the driver. It never sees a failure.
  async drive(stretches, { sweeps }) {
    for (let supersteps = 1; ; supersteps++) {
      const changes = await stretches.step('relax', sweeps);
      if (Math.max(...changes) < 1e-4) return supersteps;
    }
  },

  // On an executor: the partition's records.
  finish: ({ cells }) => cells.slice(1, -1),
};
