import { execFileSync } from 'node:child_process';

export function setup() {
  if (process.env.ARCFLOW_TESTS_BUILT) return;
  execFileSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
  process.env.ARCFLOW_TESTS_BUILT = 'yes';
}
