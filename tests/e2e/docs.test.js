import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { test } from 'node:test';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

test('the TypeScript in docs/integration.md is the code that these tests run', () => {
  const shown = [...read('docs/integration.md').matchAll(/^```ts\n(.*?)^```$/gms)].map(([, code]) => code);
  const files = readdirSync(new URL('../../data/examples', import.meta.url)).map((name) => read(`data/examples/${name}`));
  assert.deepEqual(shown.sort(), files.sort());
});
