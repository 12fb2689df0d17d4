// A new Django project on SQLite.

import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mustRun, scratch } from '../process.js';
import { exportFrom } from './manual.js';

const PYTHON = process.env.E2E_PYTHON;
const SCRIPT = fileURLToPath(new URL('django_users.py', import.meta.url));

export function fromDjango(people) {
  const cwd = scratch('django');
  mustRun(PYTHON, ['-m', 'django', 'startproject', 'shop', cwd]);
  const env = { DJANGO_SETTINGS_MODULE: 'shop.settings', PYTHONPATH: cwd, PATH: `${dirname(PYTHON)}:${process.env.PATH}` };
  const made = JSON.parse(mustRun(PYTHON, [SCRIPT], { env, input: JSON.stringify(people) }));
  return { made, file: exportFrom('Django', { cwd, env }) };
}
