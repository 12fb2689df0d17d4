// What every guard must do, in any language. Each example shop has the same three routes:
// / greets anyone, /profile takes any role, and /orders takes SELLER and ADMIN.

import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { cookieNames, openPage, signIn } from './browser.js';
import { PASSWORD, newEmail, startJocoso } from './jocoso.js';
import { freePort, listen } from './process.js';

const PAGE_LOAD = { Accept: 'text/html', 'Sec-Fetch-Mode': 'navigate', 'Sec-Fetch-Site': 'none' };
const FOREIGN = { Origin: 'http://localhost:1', 'Sec-Fetch-Site': 'same-site' };

export const bearer = (token) => ({ Authorization: `Bearer ${token}` });

/** Not with fetch, which overwrites Sec-Fetch-Mode. */
export async function send(url, headers = {}, method = 'GET') {
  const [answer] = await once(http.request(url, { method, headers, agent: false }).end(), 'response');
  return { status: answer.statusCode, headers: answer.headers, text: await text(answer) };
}

/** A new user's session, as a Cookie header, and as one whose access cookie has expired. */
async function cookiesOf(jocoso, role) {
  const answer = await fetch(`${jocoso.url}/auth/login`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', 'Sec-Fetch-Site': 'same-origin' },
    body: JSON.stringify({ email: jocoso.addUser(role), password: PASSWORD, useCookies: true }),
  });
  const pairs = answer.headers.getSetCookie().map((line) => line.split(';')[0]);
  return { fresh: pairs.join('; '), expired: pairs.find((pair) => pair.startsWith('jocoso_refresh=')) };
}

/** What a new OpenID client gets for a seller. */
async function clientTokens(jocoso, name, ...flags) {
  const redirect_uri = 'http://127.0.0.1/back';
  const client = JSON.parse(jocoso.cli('client', 'add', name, '--redirect', redirect_uri, '--json', ...flags));
  const common = { client_id: client.clientId, redirect_uri };
  const query = new URLSearchParams({ ...common, response_type: 'code', scope: 'openid' });
  const { fresh } = await cookiesOf(jocoso, 'SELLER');
  const { headers } = await send(`${jocoso.url}/auth/oauth/authorize?${query}`, { ...PAGE_LOAD, Cookie: fresh });
  const code = new URL(headers.location).searchParams.get('code');
  const body = new URLSearchParams({ ...common, grant_type: 'authorization_code', code, client_secret: client.clientSecret });
  const answer = await fetch(`${jocoso.url}/auth/oauth/token`, { method: 'POST', body });
  assert.equal(answer.status, 200);
  return answer.json();
}

/** `start(port, env)` runs the shop. */
export async function checkGuard(t, start) {
  const [port, jocosoPort] = [await freePort(), await freePort()];
  const [shop, publicUrl] = [`http://localhost:${port}`, `http://localhost:${jocosoPort}`];
  const settings = { 'server.public_url': publicUrl, 'server.cors_origins': shop, 'totp.required_for': 'ADMIN' };
  const jocoso = await startJocoso(settings, jocosoPort);
  await start(port, { AUTH_URL: jocoso.url });
  const ask = (path, headers, method) => send(`http://127.0.0.1:${port}${path}`, { Host: `localhost:${port}`, ...headers }, method);
  const orders = async (headers, method) => (await ask('/orders', headers, method)).status;
  const greeting = async (headers) => (await ask('/', headers)).text;

  const seller = await jocoso.signedIn('SELLER');
  const maria = await jocoso.post('/auth/register', { email: `a+b%41.${newEmail()}`, password: PASSWORD, name: 'María' });
  const { fresh, expired } = await cookiesOf(jocoso, 'SELLER');

  await t.test('admits the listed roles, and says who is calling', async () => {
    assert.deepEqual(JSON.parse((await ask('/orders', bearer(seller.accessToken))).text), { seller: seller.user.email });
    assert.deepEqual([await orders(), await orders(bearer('nonsense')), await orders(bearer(maria.accessToken))], [401, 401, 403]);
    const { id, email, name, role } = JSON.parse((await ask('/profile', bearer(maria.accessToken))).text);
    assert.deepEqual([id, email, name, role], [maria.user.id, maria.user.email, 'María', 'CUSTOMER']);
    assert.equal((await ask('/profile')).status, 401);
  });

  await t.test('greets whoever is signed in, and believes no header that says who that is', async () => {
    const claimed = { 'X-User-Id': seller.user.id, 'X-User-Email': 'a@example.com', 'X-User-Role': 'SELLER', 'X-User-Name': 'Eva' };
    assert.equal(await greeting(bearer(maria.accessToken)), 'Hola María');
    assert.deepEqual([await greeting(claimed), await greeting(bearer('nonsense')), await orders(claimed)], ['Hola', 'Hola', 401]);
  });

  await t.test('refuses a revoked session at once, and an admin who has yet to enrol', async () => {
    const leaver = await jocoso.signedIn('SELLER');
    assert.equal(await orders(bearer(leaver.accessToken)), 200);
    jocoso.cli('user', 'revoke', leaver.user.email);
    assert.equal(await orders(bearer(leaver.accessToken)), 401);
    assert.equal(await orders(bearer((await jocoso.signedIn('ADMIN')).accessToken)), 403);
  });

  await t.test("refuses an API key and an OpenID client's tokens, unless the client is the shop's own", async () => {
    const { key } = JSON.parse(jocoso.cli('api-key', 'add', 'job', '--scope', 'users:read,service', '--json'));
    const [other, own] = [await clientTokens(jocoso, 'forum'), await clientTokens(jocoso, 'app', '--own')];
    for (const token of [key, other.access_token, other.id_token, own.id_token]) {
      assert.equal((await ask('/profile', bearer(token))).status, 401);
    }
    assert.equal(await orders(bearer(own.access_token)), 200);
  });

  await t.test("takes cookies, beside the site's own bearer and cookies too", async () => {
    for (const Cookie of [fresh, expired]) {
      assert.equal(await orders({ Cookie, Origin: shop }, 'POST'), 200);
      assert.equal(await orders({ Cookie, 'Sec-Fetch-Site': 'same-origin' }, 'POST'), 200);
      assert.equal(await orders({ Cookie: `city=Ñuñoa; ${Cookie}`, ...bearer('of-the-site') }), 200);
    }
  });

  await t.test('refuses a change by cookie from another origin, whatever method it claims', async () => {
    for (const Cookie of [fresh, expired]) {
      assert.equal(await orders({ Cookie }, 'POST'), 403);
      assert.equal(await orders({ Cookie, ...FOREIGN }, 'POST'), 403);
      assert.equal(await orders({ Cookie, ...FOREIGN, 'X-Forwarded-Method': 'GET' }, 'POST'), 403);
      assert.equal(await orders({ Cookie, ...FOREIGN, 'Sec-WebSocket-Version': '13' }), 403);
    }
  });

  await t.test('in Chromium, goes to the login page and comes back, and outlives the access cookie', async (t) => {
    const [page, email] = [await openPage(t), jocoso.addUser('SELLER')];
    const shown = () => page.locator('pre').innerText();
    const expire = () => page.context().clearCookies({ name: 'jocoso_access' });
    const wanted = `${shop}/orders?q=a%26b&page=2`;
    await page.goto(wanted);
    await signIn(page, email);
    assert.deepEqual([page.url(), JSON.parse(await shown())], [wanted, { seller: email }]);

    await expire();
    assert.equal(await page.evaluate(async () => (await fetch('/orders', { method: 'POST' })).status), 200);
    await page.goto(wanted);
    assert.deepEqual([page.url(), JSON.parse(await shown())], [wanted, { seller: email }]);
    assert.ok((await cookieNames(page)).includes('jocoso_access'));

    await page.context().clearCookies();
    await page.goto(`${shop}/profile`);
    await signIn(page, maria.user.email);
    await expire();
    await page.goto(shop);
    assert.equal(await shown(), 'Hola María');
  });

  await t.test('closes while Jocoso hangs or is down, keeps public pages up, and recovers', async () => {
    const state = async () => [await orders(bearer(seller.accessToken)), await greeting(bearer(maria.accessToken))];
    jocoso.freeze();
    assert.deepEqual(await state(), [503, 'Hola']);
    await jocoso.stop();
    assert.deepEqual(await state(), [503, 'Hola']);
    await jocoso.start();
    assert.deepEqual(await state(), [200, 'Hola María']);
  });

  await t.test("passes on nothing of the site's, and is not opened by a 200 that names nobody", async () => {
    const seen = [];
    const stranger = http.createServer(({ headers }, response) => response.end(String(seen.push(headers))));
    const port = await freePort();
    await start(port, { AUTH_URL: `http://127.0.0.1:${await listen(stranger)}` });
    const { status } = await send(`http://127.0.0.1:${port}/orders`, {
      Cookie: 'cart=private; __Host-jocoso_access=a.b; my_jocoso_access=private; jocoso_csrf=private; __Secure-jocoso_refresh=c',
      Authorization: 'Basic private',
      ...Object.fromEntries(['For', 'Host', 'Method', 'Proto', 'Uri'].map((part) => [`X-Forwarded-${part}`, 'private'])),
      'X-Api-Key': 'private',
    });
    assert.equal(status, 503);
    assert.equal(seen[0].cookie, '__Host-jocoso_access=a.b; __Secure-jocoso_refresh=c');
    assert.equal(seen[0]['x-forwarded-for'], '127.0.0.1');
    assert.doesNotMatch(JSON.stringify(seen), /private/);
  });
}
