import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { test } from 'node:test';
import { takeEveryDetour } from './support/detours.js';
import { FORMS } from './support/forms.js';

test('the table has every form that the pages take', () => {
  const pages = new URL('../../src/http/pages/', import.meta.url);
  const source = readdirSync(pages).map((name) => readFileSync(new URL(name, pages), 'utf8')).join('');
  const routes = [...source.matchAll(/#\[post\("([^"]+)"/g)].map((match) => match[1]);
  const postedByAProvider = '/account/connect/<name>/callback';
  assert.deepEqual([...Object.keys(FORMS), postedByAProvider].sort(), routes.sort());
});

test('every form survives every detour with JavaScript', { concurrency: 4 }, (t) => takeEveryDetour(t, { javaScriptEnabled: true }));
