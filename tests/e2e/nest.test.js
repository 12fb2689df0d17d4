// A NestJS app with the offline guard of data/examples.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SERVICE_TOKEN, startJocoso } from './support/jocoso.js';
import { freePort, serve, until } from './support/process.js';
import { startRelay } from './support/relay.js';

async function startNest(authUrl, serviceToken = SERVICE_TOKEN) {
  const port = await freePort();
  const env = { PORT: String(port), AUTH_URL: authUrl, AUTH_SERVICE_TOKEN: serviceToken };
  await serve(process.execPath, ['build/main.js'], { port, env });
  const get = (path, token) => fetch(`http://127.0.0.1:${port}${path}`, { headers: token && { Authorization: `Bearer ${token}` } });
  return { get, orders: async (tokens) => (await get('/orders', tokens?.accessToken)).status };
}

test('the guard', async (t) => {
  const jocoso = await startJocoso({ 'totp.required_for': 'ADMIN' });
  const relay = await startRelay(jocoso.url);
  const { get, orders } = await startNest(relay.url);
  const seller = await jocoso.signedIn('SELLER');

  await t.test('admits the listed roles, and says who is calling', async () => {
    assert.equal((await get('/products')).status, 200);
    assert.equal(await orders(undefined), 401);
    assert.equal(await orders(await jocoso.signedIn('CUSTOMER')), 403);
    assert.deepEqual(await (await get('/orders', seller.accessToken)).json(), { seller: seller.user.email });
  });

  await t.test("refuses another server's token, and that of an admin who has yet to enrol TOTP", async () => {
    assert.equal(await orders(await (await startJocoso()).signedIn('SELLER')), 401);
    assert.equal(await orders(await jocoso.signedIn('ADMIN')), 401);
  });

  await t.test('learns of a revocation, and keeps it through a 304', async () => {
    const leaver = await jocoso.signedIn('SELLER');
    assert.equal(await orders(leaver), 200);
    jocoso.cli('user', 'revoke', leaver.user.email);
    await until('the revocation', async () => (await orders(leaver)) === 401, 8);
    relay.exchanges.length = 0;
    await until('an unchanged list', () => relay.exchanges.some(({ status }) => status === 304), 8);
    assert.deepEqual([await orders(leaver), await orders(seller)], [401, 200]);
  });

  await t.test('follows a key rotation', async () => {
    jocoso.cli('keys', 'rotate');
    const newcomer = await jocoso.signedIn('SELLER');
    await until('the new key', async () => (await orders(newcomer)) === 200, 8);
    assert.equal(await orders(seller), 200);
  });

  await t.test('outlasts a short outage, closes when the list is stale, and recovers', async () => {
    await jocoso.stop();
    assert.equal(await orders(seller), 200);
    await until('the guard to close', async () => (await orders(seller)) === 503, 15);
    assert.equal((await get('/products')).status, 200);
    await jocoso.start();
    await until('the guard to open', async () => (await orders(seller)) === 200);
  });
});

test('with a wrong service token, the guard never opens', async () => {
  const jocoso = await startJocoso();
  const { orders } = await startNest(jocoso.url, 'wrong');
  assert.equal(await orders(await jocoso.signedIn('SELLER')), 503);
});
