// schemathesis makes up requests from the OpenAPI file, and checks each answer against it.

import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { PASSWORD, SERVICE_TOKEN, startJocoso } from './support/jocoso.js';
import { mustRun, scratch } from './support/process.js';
import { startSmtp } from './support/smtp.js';

const CHECKS = [
  'not_a_server_error', 'status_code_conformance', 'content_type_conformance',
  'response_headers_conformance', 'response_schema_conformance',
];
const FOR_SERVICES = ['GET /auth/revocations', 'GET /metrics'];
const ENDING_THE_SESSION = ['POST /auth/logout', 'POST /auth/logout-all'];
const DELETING_THE_USER = ['DELETE /admin/users/{id}'];

test('schemathesis finds no 500 and no answer outside the schema', async (t) => {
  const smtp = await startSmtp();
  const jocoso = await startJocoso({ ...smtp.settings, 'limits.enabled': false });
  const cwd = scratch('schemathesis');
  const description = jocoso.cli('openapi');
  writeFileSync(join(cwd, 'openapi.json'), description);
  const [admin, subject] = [await jocoso.signedIn('ADMIN'), await jocoso.signedIn()];
  // With a real id, the admin routes get past 404 and cannot pick the admin's own account.
  // A made-up password is seldom strong, so creating a user is given one.
  writeFileSync(join(cwd, 'schemathesis.toml'), `
    parameters = { "path.id" = "${subject.user.id}" }
    [[operations]]
    include-name = "POST /admin/users"
    parameters = { "body.password" = "${PASSWORD}" }`);

  const fuzz = (token, filter, operations) => {
    const report = mustRun(process.env.E2E_PYTHON, [
      '-m', 'schemathesis.cli', 'run', 'openapi.json', '--url', jocoso.url, '--header', `Authorization: Bearer ${token}`,
      '--checks', CHECKS.join(), '--phases', 'coverage,fuzzing', '--max-examples', '25', '--generation-deterministic',
      '--suppress-health-check', 'all', '--no-color', ...operations.flatMap((name) => [`--${filter}-name`, name]),
    ], { cwd });
    t.diagnostic(/\d+ generated.*/.exec(report)[0]);
  };
  const get = (path, token) => fetch(jocoso.url + path, { headers: { Authorization: `Bearer ${token}`, Connection: 'close' } });

  fuzz(admin.accessToken, 'exclude', [...FOR_SERVICES, ...ENDING_THE_SESSION, ...DELETING_THE_USER]);
  fuzz(SERVICE_TOKEN, 'include', FOR_SERVICES);
  fuzz(admin.accessToken, 'include', DELETING_THE_USER);
  assert.equal((await get('/auth/me', admin.accessToken)).status, 200, 'the admin stayed signed in');
  for (const operation of ENDING_THE_SESSION) fuzz((await jocoso.signedIn('ADMIN')).accessToken, 'include', [operation]);

  const metrics = await (await get('/metrics', SERVICE_TOKEN)).text();
  const lines = metrics.split('\n');
  const { paths } = JSON.parse(description);
  const guarded = Object.keys(paths).filter((path) => path.startsWith('/admin'));
  assert.ok(guarded.length > 0);
  for (const path of guarded) {
    for (const method of Object.keys(paths[path])) {
      const labels = ['status="2', `method="${method.toUpperCase()}"`, `route="${path.replace('{id}', '<id>')}"`];
      assert.ok(lines.some((line) => labels.every((label) => line.includes(label))), `${method} ${path} never succeeded`);
    }
  }
});
