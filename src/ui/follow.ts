import type { Driver } from '../fleet/driver/driver.js';
import type { ArcflowEvent } from '../scheduler/events.js';

const MEASURE_MS = 100;

/**
 * Subscribes to a driver's events, beginning with the executors that have joined already, and has their memory
 * measured while there is work. Returns the function that stops both.
 */
export function follow(driver: Driver, listener: (event: ArcflowEvent) => void): () => void {
  for (const { id, threads } of driver.registry.executors.values()) {
    listener({ type: 'executorJoined', executor: id, threads, time: 0 });
  }
  let jobs = 0;
  let hasWorked = false;
  const unsubscribe = driver.subscribe(event => {
    jobs += Number(event.type === 'jobStarted') - Number(event.type === 'jobEnded');
    hasWorked ||= event.type === 'jobStarted';
    listener(event);
  });
  const timer = setInterval(() => {
    if (hasWorked) driver.measure();
    hasWorked = jobs > 0;
  }, MEASURE_MS).unref();
  driver.measure();
  return () => {
    clearInterval(timer);
    unsubscribe();
  };
}
