import { createServer } from 'node:http';
import { afterAll, expect, test, vi } from 'vitest';
import { InputError } from '../../src/errors.js';
import { ObjectStore } from '../../src/storage/object-store.js';

// The key says how the server answers a download.
const ANSWERS = {
  same: [206, '"v1"'],
  weak: [206, 'W/"v1"'],
  'ignores-if-match': [206, '"v2"'],
  'heeds-if-match': [412, '"v2"'],
  shorter: [416, '"v2"'],
};
const conditions = [];
const server = createServer((request, response) => {
  conditions.push(request.headers['if-match']);
  const [status, etag] = ANSWERS[/\/b\/([\w-]+)/.exec(request.url)[1]];
  response.writeHead(status, { etag, connection: 'close' }).end(status === 206 ? 'abc' : '');
});
await new Promise(resolve => server.listen(0, '127.0.0.1', resolve));
afterAll(() => {
  server.close();
  vi.unstubAllEnvs();
});
const settings = {
  AWS_ENDPOINT_URL_S3: `http://127.0.0.1:${server.address().port}`,
  AWS_REGION: 'us-east-1',
  AWS_PROFILE: undefined,
  AWS_ACCESS_KEY_ID: 'test',
  AWS_SECRET_ACCESS_KEY: 'test',
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
};
for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
const store = await ObjectStore.open();

test.each(['same', 'weak'])('a download asks for the listed version, and takes it (%s)', async key => {
  expect(Buffer.from(await store.read(`s3://b/${key}`, 0, 3, '"v1"')).toString()).toBe('abc');
  expect(conditions.at(-1)).toBe('"v1"');
});

test.each(['heeds-if-match', 'ignores-if-match', 'shorter'])('another version is an error (%s)', async key => {
  const error = await store.read(`s3://b/${key}`, 0, 3, '"v1"').catch(thrown => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(`s3://b/${key}: the object has changed`);
});
