// The remedy for what cannot be copied, and for a package that needs setting up.
import { shipByReference } from 'arcflow';
import dayjs from 'dayjs';
import utc from 'dayjs/plugin/utc.js';
import pino from 'pino';
import { z } from 'zod';

dayjs.extend(utc);
export const named = {
  day: x => dayjs.utc(x).format(),
  schema: z.object({ n: z.number().min(2) }),
  logger: pino({ level: 'silent' }),
};
shipByReference(import.meta.url, named);
