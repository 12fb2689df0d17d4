import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { test } from 'node:test';
import { CONSOLE_FORMS } from './support/console.js';
import { takeEveryDetour } from './support/detours.js';
import { FORMS } from './support/forms.js';

// console.test.js takes CONSOLE_FORMS through their detours.
test('the tables have every form that the pages and the console take', () => {
  const directories = ['pages', 'console'].map((name) => new URL(`../../src/http/${name}/`, import.meta.url));
  const source = directories.flatMap((pages) => readdirSync(pages, { recursive: true }).filter((name) => name.endsWith('.rs')).map((name) => readFileSync(new URL(name, pages), 'utf8'))).join('');
  const routes = [...source.matchAll(/#\[post\("([^"]+)"/g)].map((match) => match[1]);
  const postedByAProvider = '/account/connect/<name>/callback';
  const postedByAClient = ['/auth/oauth/authorize', '/auth/oauth/logout'];
  const inOidcPages = '/auth/oauth/consent';
  const inFields = ['/account/login/fields', '/account/data/fields', '/account/admin/user/fields'];
  const listed = [...inFields, ...Object.keys(FORMS), ...Object.keys(CONSOLE_FORMS), postedByAProvider, ...postedByAClient, inOidcPages];
  assert.deepEqual(listed.sort(), routes.sort());
});

test('every form survives every detour with JavaScript', { concurrency: 4 }, (t) => takeEveryDetour(t, { javaScriptEnabled: true }));
