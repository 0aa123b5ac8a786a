import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { S3 } from '@aws-sdk/client-s3';

/** What is used of Node's `IncomingMessage`. */
type ResponseBody = Readable & { complete?: boolean; setTimeout?(ms: number, onTimeout: () => void): void };

/**
 * Fails a response whose body falls silent. The SDK's `socketTimeout` does not in most versions: up to 4.11 at least,
 * `@smithy/node-http-handler` starts that timer 3 s into a request, and not at all if the headers come sooner.
 */
export function timeOutStalledBodies(client: S3, silenceMs: number): void {
  client.middlewareStack.add(
    (next, { commandName }) =>
      async args => {
        const result = await next(args);
        const response = result.response as { statusCode: number; body?: ResponseBody };
        const { body } = response;
        if (!body?.setTimeout || body.complete) return result;
        // The SDK retries an error of this name.
        const stalled = (): Error => Object.assign(new Error('the response has stalled'), { name: 'TimeoutError' });
        body.setTimeout(silenceMs, () => body.complete || body.destroy(stalled()));

        // Some versions read their XML through a pipe that drops errors, so they get it only once it is whole.
        const isDownload = commandName === 'GetObjectCommand' && response.statusCode < 300;
        if (!isDownload) response.body = Readable.from([await buffer(body)], { objectMode: false });
        return result;
      },
    // This puts it next to the HTTP handler, before anything reads or wraps the body.
    { step: 'deserialize', priority: 'low', name: 'timeOutStalledBodies' },
  );
}
