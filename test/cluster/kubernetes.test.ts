// No cluster is involved: the manifests are checked against the API's schemas, and their commands run as processes.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { CLI, run, temporaryFile, temporaryFolder } from '../run-command.js';
import { SECRET } from './launching.js';
import { addressOf, DRIVER, HOSTS, peerScript, Testbed } from './testbed.js';

const python = peerScript('python.sh', 'kubernetes', 'kubernetes-validate==1.37.0');
const manifest = name => new URL(`../../deploy/kubernetes/${name}.yaml`, import.meta.url).pathname;
const validate = (version, ...files) => run(`${python}/bin/kubernetes-validate`, ['--strict', '-k', version, ...files]);

test.each(['1.31', '1.37'])('the manifests fit the schemas of Kubernetes %s', async version => {
  const { code, stdout } = await validate(version, ...['secret', 'driver', 'executors'].map(manifest));
  expect([code, stdout.match(/passed for resource/g)?.length], stdout).toEqual([0, 4]);
});

test('the validator notices a misspelt field', async () => {
  const misspelt = readFileSync(manifest('executors'), 'utf8').replace('replicas', 'replicaz');
  expect((await validate('1.37', temporaryFile('misspelt.yaml', misspelt))).code).not.toBe(0);
});

test("the manifests' arguments make a fleet of four machines, though the executors start first", async ({
  onTestFinished,
}) => {
  const testbed = Testbed.create();
  onTestFinished(() => testbed.remove());
  const input = temporaryFile('network.max', 'p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n');
  const [token, bucket] = [temporaryFile('token', SECRET), temporaryFolder()];
  const start = (machine, name) => {
    const args = /args:\n((?: +- .*\n)+)/
      .exec(readFileSync(manifest(name), 'utf8'))[1]
      .replace('s3://my-bucket/network.max', input)
      .replace(/s3:\/\/my-bucket(\/checkpoints\/network)?/g, bucket)
      .replace('/etc/arcflow/token', token)
      .replace('arcflow-driver', addressOf(DRIVER))
      .replace('--threads=4', '--threads=1');
    const child = testbed.start(machine, process.execPath, [CLI, ...args.match(/(?<=- ).*/g)]);
    onTestFinished(() => void child.kill('SIGKILL'));
    return Promise.all([text(child.stderr), once(child, 'exit')]);
  };
  const ends = await Promise.all([...HOSTS.map(host => start(host, 'executors')), start(DRIVER, 'driver')]);
  expect(
    ends.map(([, [code]]) => code),
    String(ends),
  ).toEqual([0, 0, 0, 0]);
  expect(ends[3][0]).toContain(`wss://${addressOf(DRIVER)}:7077`);
  expect(readFileSync(`${bucket}/flow.csv`, 'utf8')).toMatch(/^1,2,5/m);
});
