import assert from 'node:assert';
import { simulate } from 'arcflow/testing';
for (let seed = 0; seed < 20; seed++) {
  const { value } = await simulate(
    ctx =>
      ctx
        .range(0, 100)
        .map(x => x % 7)
        .distinct()
        .count(),
    { seed },
  );
  assert.equal(value, 7);
}
