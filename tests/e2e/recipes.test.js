// The Python and PHP of data/examples.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkGuard } from './support/guards.js';
import { startJocoso } from './support/jocoso.js';
import { inRepository } from './support/package.js';
import { run, serve } from './support/process.js';

const PYTHON = process.env.E2E_PYTHON;
const example = (path) => inRepository(`data/examples/${path}`);

test('the Flask recipe', (t) =>
  checkGuard(t, (port, env) =>
    serve(PYTHON, ['-B', '-m', 'flask', '--app', example('python/shop.py'), 'run', '--port', String(port)], { port, env })));

test('the PHP recipe', (t) =>
  checkGuard(t, (port, env) =>
    serve('php', ['-d', 'display_errors=1', '-d', 'error_reporting=-1', '-S', `127.0.0.1:${port}`, example('php/shop.php')], { port, env })));

test("the PyJWT recipe takes our token, and not another server's or that of an admin who has yet to enrol", async () => {
  const jocoso = await startJocoso({ 'totp.required_for': 'ADMIN' });
  const verify = ({ accessToken }) =>
    run(PYTHON, ['-B', '-c', 'import offline; print(offline.claims_of(input())["sub"])'], {
      cwd: example('python'),
      env: { AUTH_URL: jocoso.url },
      input: accessToken,
    });
  const seller = await jocoso.signedIn('SELLER');
  assert.equal(verify(seller).stdout.trim(), seller.user.id);
  assert.match(verify(await (await startJocoso()).signedIn('SELLER')).stderr, /PyJWKClientError/);
  assert.match(verify(await jocoso.signedIn('ADMIN')).stderr, /InvalidAudienceError/);
});
