import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { afterAll, vi } from 'vitest';

/**
 * As much of S3 as a save needs, on loopback, with the SDK of this process and of its children pointed at it.
 * `intercept(request, response)` may answer a request itself, and then returns true.
 */
export async function s3Server() {
  const s3 = { objects: new Map(), parts: [], intercept: undefined };
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    if (s3.intercept?.(request, response)) return;
    const { pathname, searchParams: query } = new URL(request.url, 'http://s3');
    const key = decodeURIComponent(pathname).replace(/^\/bucket\/?/, '');
    const source = request.headers['x-amz-copy-source'];
    response.setHeader('etag', '"1"');

    if (query.has('list-type')) {
      const entries = [...s3.objects]
        .filter(([name]) => name.startsWith(query.get('prefix')))
        .map(([name, { length }]) => `<Contents><Key>${name}</Key><Size>${length}</Size><ETag>"1"</ETag></Contents>`);
      return response.end(`<ListBucketResult>${entries.join('')}</ListBucketResult>`);
    }
    if (request.method === 'GET' || request.method === 'HEAD') {
      const object = s3.objects.get(key);
      const [, first, last] = /(\d+)-(\d+)/.exec(request.headers.range) ?? [0, 0, Infinity];
      const bytes = object?.subarray(Number(first), Number(last) + 1);
      return response.writeHead(object ? 200 : 404, { 'content-length': bytes?.length ?? 0 }).end(bytes);
    }
    if (request.method === 'DELETE') s3.objects.delete(key);
    else if (query.has('uploads')) s3.parts = [];
    else if (query.has('partNumber')) s3.parts[query.get('partNumber') - 1] = body;
    else if (query.has('uploadId')) s3.objects.set(key, Buffer.concat(s3.parts));
    else s3.objects.set(key, source ? s3.objects.get(decodeURIComponent(source).replace('bucket/', '')) : body);
    response.end('<Result><UploadId>1</UploadId></Result>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterAll(() => server.close().closeAllConnections());

  for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) vi.stubEnv(name, undefined);
  const settings = {
    ENDPOINT_URL: `http://127.0.0.1:${server.address().port}`,
    REGION: 'us-east-1',
    ACCESS_KEY_ID: 'test',
    SECRET_ACCESS_KEY: 'test',
    EC2_METADATA_DISABLED: 'true',
    CONFIG_FILE: '/dev/null',
    SHARED_CREDENTIALS_FILE: '/dev/null',
    SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
  };
  for (const [name, value] of Object.entries(settings)) vi.stubEnv(`AWS_${name}`, value);
  return s3;
}
