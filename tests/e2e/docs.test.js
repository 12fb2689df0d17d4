import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { test } from 'node:test';

const at = (path) => new URL(`../../${path}`, import.meta.url);
const read = (path) => readFileSync(at(path), 'utf8');
const unindented = (code) => code.replace(/^ +/gm, '');

const examples = readdirSync(at('data/examples'), { recursive: true })
  .filter((name) => /\.(ts|py|php)$/.test(name))
  .map((name) => unindented(read(`data/examples/${name}`)));

for (const page of ['docs/integration.md', 'data/clients/node/README.md']) {
  test(`the code in ${page} is from the examples that these tests run`, () => {
    const shown = [...read(page).matchAll(/^```(?:ts|python|php)\n(.*?)^```$/gms)].map(([, code]) => unindented(code));
    assert.notEqual(shown.length, 0);
    assert.deepEqual(shown.filter((code) => !examples.some((example) => example.includes(code))), []);
  });
}
