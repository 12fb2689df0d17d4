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
const MAILING_A_RESET = ['POST /admin/users/{id}/password-reset'];
const FOR_CLIENTS = ['POST /auth/oauth/token', 'POST /auth/oauth/revoke'];
const USERINFO = ['GET /auth/oauth/userinfo', 'POST /auth/oauth/userinfo'];
const PUBLIC = ['GET /auth/.well-known/openid-configuration', 'GET /auth/oauth/jwks'];
const REDIRECT = 'https://app.example.com/callback';

const bearer = (token) => `Bearer ${token}`;

/** A server with a registered client, and the means to fuzz it. */
async function start(t) {
  const smtp = await startSmtp();
  const jocoso = await startJocoso({ ...smtp.settings, 'limits.enabled': false });
  const client = JSON.parse(jocoso.cli('client', 'add', 'app', '--redirect', REDIRECT, '--json'));
  const cwd = scratch('schemathesis');
  const description = jocoso.cli('openapi');
  writeFileSync(join(cwd, 'openapi.json'), description);

  const configure = (toml) => writeFileSync(join(cwd, 'schemathesis.toml'), toml);
  const fuzz = (authorization, filter, operations) => {
    const report = mustRun(process.env.E2E_PYTHON, [
      '-m', 'schemathesis.cli', 'run', 'openapi.json', '--url', jocoso.url, '--header', `Authorization: ${authorization}`,
      '--checks', CHECKS.join(), '--phases', 'coverage,fuzzing', '--max-examples', '25', '--generation-deterministic',
      '--suppress-health-check', 'all', '--no-color', ...operations.flatMap((name) => [`--${filter}-name`, name]),
    ], { cwd });
    t.diagnostic(/\d+ generated.*/.exec(report)[0]);
  };
  const send = (path, headers, options) =>
    fetch(jocoso.url + path, { headers: { ...headers, Connection: 'close' }, redirect: 'manual', ...options });

  /** How often an operation has answered 2xx. */
  async function successes(operation) {
    const [method, path] = operation.split(' ');
    const labels = ['status="2', `method="${method}"`, `route="${path.replace('{id}', '<id>')}"`];
    const lines = (await (await send('/metrics', { Authorization: bearer(SERVICE_TOKEN) })).text()).split('\n');
    return Number(lines.find((line) => labels.every((label) => line.includes(label)))?.split(' ').at(-1) ?? 0);
  }
  return { jocoso, client, paths: JSON.parse(description).paths, configure, fuzz, send, successes };
}

test('schemathesis finds no 500 and no answer outside the schema', async (t) => {
  const { jocoso, paths, configure, fuzz, send, successes } = await start(t);
  const [admin, subject] = [await jocoso.signedIn('ADMIN'), await jocoso.signedIn()];
  const asAdmin = bearer(admin.accessToken);
  // With a real id, the admin routes get past 404 and cannot pick the admin's own account.
  // A made-up password is seldom strong, so creating a user is given one.
  configure(`
    parameters = { "path.id" = "${subject.user.id}" }
    [[operations]]
    include-name = "POST /admin/users"
    parameters = { "body.password" = "${PASSWORD}" }`);

  // First, since a disabled user gets no reset.
  fuzz(asAdmin, 'include', MAILING_A_RESET);
  fuzz(asAdmin, 'exclude', [...FOR_SERVICES, ...ENDING_THE_SESSION, ...DELETING_THE_USER]);
  fuzz(bearer(SERVICE_TOKEN), 'include', FOR_SERVICES);
  fuzz(asAdmin, 'include', DELETING_THE_USER);
  assert.equal((await send('/auth/me', { Authorization: asAdmin })).status, 200, 'the admin stayed signed in');
  for (const operation of ENDING_THE_SESSION) fuzz(bearer((await jocoso.signedIn('ADMIN')).accessToken), 'include', [operation]);

  const guarded = Object.keys(paths)
    .filter((path) => path.startsWith('/admin'))
    .flatMap((path) => Object.keys(paths[path]).map((method) => `${method.toUpperCase()} ${path}`));
  assert.ok(guarded.includes('GET /admin/events'));
  for (const operation of [...guarded, ...PUBLIC, 'GET /auth/me/data']) assert.ok(await successes(operation), `${operation} never succeeded`);
});

test("nor with a client's secret and tokens", async (t) => {
  const { jocoso, client, configure, fuzz, send, successes } = await start(t);
  const asClient = `Basic ${btoa(`${client.clientId}:${client.clientSecret}`)}`;
  const body = JSON.stringify({ email: jocoso.addUser(), password: PASSWORD, useCookies: true });
  const login = await send('/auth/login', { 'Content-Type': 'application/json', 'Sec-Fetch-Site': 'same-origin' }, { method: 'POST', body });
  assert.equal(login.status, 200);
  const Cookie = login.headers.getSetCookie().map((cookie) => cookie.split(';')[0]).join('; ');

  async function newCode() {
    const scope = 'openid email profile offline_access';
    const query = new URLSearchParams({ client_id: client.clientId, redirect_uri: REDIRECT, response_type: 'code', scope });
    const answer = await send(`/auth/oauth/authorize?${query}`, { Cookie });
    return { grant_type: 'authorization_code', redirect_uri: REDIRECT, code: new URL(answer.headers.get('Location')).searchParams.get('code') };
  }
  const redeemed = await send('/auth/oauth/token', { Authorization: asClient }, { method: 'POST', body: new URLSearchParams(await newCode()) });
  const { access_token, refresh_token } = await redeemed.json();

  /** A made-up code or token is never a real one, so `fields` are given. */
  async function fuzzToSuccess(authorization, operation, fields = {}) {
    configure(`parameters = { ${Object.entries(fields).map(([name, value]) => `"body.${name}" = "${value}"`).join(', ')} }`);
    const before = await successes(operation);
    fuzz(authorization, 'include', [operation]);
    assert.ok((await successes(operation)) > before, `${operation} never succeeded with ${Object.keys(fields)}`);
  }

  const [token, revoke] = FOR_CLIENTS;
  fuzz(asClient, 'include', FOR_CLIENTS);
  for (const operation of USERINFO) await fuzzToSuccess(bearer(access_token), operation);
  await fuzzToSuccess(asClient, token, { grant_type: 'refresh_token', refresh_token });
  await fuzzToSuccess(asClient, token, await newCode());
  await fuzzToSuccess(asClient, revoke, { token: access_token });
});
