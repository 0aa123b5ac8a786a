import type { S3 } from '@aws-sdk/client-s3';

/** What is used of Node's `IncomingMessage`. */
interface ResponseBody {
  complete?: boolean;
  setTimeout?(ms: number, onTimeout: () => void): void;
  destroy(error: Error): void;
}

/**
 * Fails a response whose body falls silent. The SDK's `socketTimeout` does not in most versions: up to 4.11 at least,
 * `@smithy/node-http-handler` starts that timer 3 s into a request, and not at all if the headers come sooner.
 */
export function timeOutStalledBodies(client: S3, silenceMs: number): void {
  client.middlewareStack.add(
    next => async args => {
      const result = await next(args);
      const { body } = result.response as { body?: ResponseBody };
      // The SDK retries an error of this name.
      const stalled = (): Error => Object.assign(new Error('the response has stalled'), { name: 'TimeoutError' });
      if (body && !body.complete) body.setTimeout?.(silenceMs, () => body.complete || body.destroy(stalled()));
      return result;
    },
    // This puts it next to the HTTP handler, before anything reads or wraps the body.
    { step: 'deserialize', priority: 'low', name: 'timeOutStalledBodies' },
  );
}
