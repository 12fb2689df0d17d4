import { test } from 'node:test';
import { takeEveryDetour } from './support/detours.js';

test('every form survives every detour without JavaScript', { concurrency: 4 }, (t) => takeEveryDetour(t, { javaScriptEnabled: false }));
