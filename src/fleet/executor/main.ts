// The entry point of an executor process that a driver starts on its own machine.
import { messageOf } from '../../errors.js';
import { joinDriver, type JoinOptions } from '../join-driver.js';

const secret = process.env.ARCFLOW_TOKEN!;
delete process.env.ARCFLOW_TOKEN;
try {
  await joinDriver({ ...(JSON.parse(process.argv[2]) as JoinOptions), secret });
} catch (error) {
  process.send?.(messageOf(error), () => {});
  process.exitCode = 1;
}
