// What each proxy lets through, asked without a browser so that nothing tidies the requests.

import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { before, describe, test } from 'node:test';
import { everyVersion } from './support/proxies.js';
import { REFRESH, VISITOR, cookieSetBy, startShop } from './support/shop.js';
import { FORGED_IDENTITY, identityIn, identityOf, sha256 } from './support/site.js';

const APP = 'https://app.example.com';
const PREFLIGHT = { Origin: APP, 'Access-Control-Request-Method': 'PUT' };
const NAVIGATION = { 'Sec-Fetch-Mode': 'navigate', Accept: 'text/html' };

const spellings = (name) => {
  const escaped = `%${name.charCodeAt(0).toString(16)}${name.slice(1)}`;
  return {
    guarded: [
      `/${name}`, `/${name}/`, `/${name}/a?roles=CUSTOMER&x=/../`, `/${name.toUpperCase()}/a`, `/${escaped}`,
      `/${name}//a`, `/${name}%2Fa`, `/${name};x=1/a`, `/${name}.php`, `/${name}%20`, `/index.php/${name}`,
    ],
    ambiguous: [
      `//${name}`, `//host/${name}`, `/%2F${name}`, `/;x/${name}`, `/./${name}`, `/a/../${name}`, `/a/%2e%2E/${name}`,
      `/a/..;/${name}`, `/a%2f..%2f${name}`, `/a\\..\\${name}`, `/%5C${name}`, `/${name}/..`, `/${name}/../a`,
      `/${name}/%2e%2e/a`, `/auth/../${name}`, `/${name}/;x/a`,
    ],
  };
};

for (const proxy of everyVersion) {
  describe(proxy, () => {
    const isTraefik = proxy === 'traefik';
    const withPreflights = { skip: isTraefik && 'Traefik lets none reach a guarded path' };
    let shop, admin, seller, customer;
    const sendAs = (who, path, { headers, ...options } = {}) =>
      shop.send(path, { ...options, headers: { ...(who && { Cookie: who.Cookie }), ...headers } });

    before(async () => {
      shop = await startShop(proxy, { 'server.cors_origins': APP });
      admin = await shop.cookiesOf('ADMIN');
      seller = await shop.cookiesOf('SELLER');
      customer = await shop.cookiesOf('CUSTOMER');
    });

    test('/admin admits ADMIN and /seller admits SELLER and ADMIN, in every spelling', async () => {
      for (const [name, statuses] of [['admin', [401, 403, 403, 200]], ['seller', [401, 403, 200, 200]]]) {
        for (const path of spellings(name).guarded) {
          for (const [index, who] of [undefined, customer, seller, admin].entries()) {
            const { status, reached } = await sendAs(who, path);
            const expected = statuses[index];
            assert.deepEqual([status, Boolean(reached)], [expected, expected === 200], `${who?.user.role} ${path}`);
          }
        }
      }
    });

    test('a path that backends resolve in different ways is refused', async () => {
      for (const path of ['admin', 'seller'].flatMap((name) => spellings(name).ambiguous)) {
        const { status, reached } = await sendAs(seller, path);
        // Traefik resolves most of them itself, and the site then gets what the gate judged.
        if (isTraefik && status !== 400) assert.match(reached?.url ?? '/', /^\/(a|seller|host\/\w+)?$/, path);
        else assert.deepEqual([status, reached], [400, undefined], path);
      }
    });

    test('the rest of the site is open, and gets its paths unchanged', async () => {
      for (const path of ['/', '/sellers', '/accounting', '/a/admin', '/a%2Fb//c..d?next=/../x', '/.well-known/x']) {
        assert.equal((await shop.send(path)).reached?.url, isTraefik ? path.replace('//', '/') : path);
      }
    });

    test("Jocoso's keys are public, and its admin API is not exposed", async () => {
      assert.equal(JSON.parse((await shop.send('/.well-known/jwks.json')).text).keys.length, 1);
      assert.equal((await sendAs(admin, '/admin/users')).reached?.url, '/admin/users');
    });

    test('plain HTTP leads to HTTPS', async () => {
      const answer = await fetch(`http://localhost:${shop.ports.http}/admin?a=1`, { redirect: 'manual' });
      assert.equal(answer.headers.get('Location'), `${shop.url}/admin?a=1`);
    });

    test('a bearer works in place of the cookies', async () => {
      const { accessToken, user } = await shop.jocoso.signedIn('SELLER');
      const { reached } = await shop.send('/seller', { method: 'POST', headers: { Authorization: `Bearer ${accessToken}` } });
      assert.deepEqual(identityIn(reached.headers), identityOf(user));
    });

    test("a client's identity headers never reach the site", async () => {
      const headers = FORGED_IDENTITY;
      for (const [who, path, options, expected] of [
        [undefined, '/', { headers }, {}],
        [undefined, '/account/orders', { headers }, {}],
        [customer, '/cart', { headers }, identityOf(customer.user)],
        [undefined, isTraefik ? '/' : '/admin', { method: 'OPTIONS', headers: { ...headers, ...PREFLIGHT } }, {}],
        [seller, '/seller', { headers }, identityOf(seller.user)],
        [admin, '/admin', { headers }, identityOf(admin.user)],
      ]) {
        assert.deepEqual(identityIn((await sendAs(who, path, options)).reached.headers), expected, path);
      }
    });

    test('nor do they with another mark in place of the hyphen', async () => {
      const headers = Object.fromEntries([..."!#$%&'*+^`|~"].flatMap((mark) => [`X${mark}User${mark}Id`, `X-User-Email${mark}Verified`].map((name) => [name, '1'])));
      assert.deepEqual(identityIn((await sendAs(seller, '/seller', { headers })).reached.headers), identityOf(seller.user));
      if (!isTraefik) assert.deepEqual(identityIn((await shop.send('/', { headers })).reached.headers), {});
    });

    test('a client cannot have its identity dropped by naming it in Connection', async () => {
      for (const path of ['/', '/seller']) {
        const { reached } = await sendAs(seller, path, { headers: { Connection: 'close, X-User-Role, x-user-id' } });
        assert.deepEqual(identityIn(reached.headers), identityOf(seller.user));
      }
    });

    test('headers that override the path never reach the site', async () => {
      const { reached } = await shop.send('/', { headers: { 'X-Original-URL': '/admin', 'X-Rewrite-URL': '/admin' } });
      assert.doesNotMatch(JSON.stringify(reached.headers), /admin/);
    });

    test('a spoofed address is believed by neither Jocoso nor the site', async () => {
      const headers = { 'X-Forwarded-For': '203.0.113.7', 'X-Real-IP': '203.0.113.7', Forwarded: 'for=203.0.113.7' };
      const { user } = await shop.cookiesOf('CUSTOMER', headers);
      assert.equal(JSON.parse(shop.jocoso.cli('user', 'sessions', user.email, '--json'))[0].ip, VISITOR);
      const { reached } = await shop.send('/', { headers });
      assert.equal(reached.headers['x-forwarded-for'], VISITOR);
      assert.doesNotMatch(JSON.stringify(reached.headers), /203\.0\.113\.7/);
    });

    test("the refresh cookie stays out of the site, and the site's own cookies arrive", async () => {
      const { access, refresh } = seller;
      for (const cookies of [[refresh, access, 'cart=3'], [access, refresh, 'cart=3'], [access, 'cart=3', refresh]]) {
        for (const path of ['/', '/seller']) {
          const { reached } = await shop.send(path, { headers: { Cookie: cookies.join('; ') } });
          assert.deepEqual(reached.headers.cookie.split(/; ?/).filter(Boolean), [access, 'cart=3']);
        }
      }
    });

    test("another site cannot post with the visitor's cookies", async () => {
      const foreign = { Origin: 'https://other.example.com', 'Sec-Fetch-Site': 'same-site', 'X-Forwarded-Method': 'GET' };
      const { status, reached } = await sendAs(admin, '/admin', { method: 'POST', headers: foreign, body: 'a=1' });
      assert.deepEqual([status, reached], [403, undefined]);
    });

    test('a 12 MiB upload arrives whole, with a length or in chunks', async () => {
      const body = randomBytes(12 << 20);
      for (const framing of [{ 'Content-Length': body.length }, { 'Transfer-Encoding': 'chunked' }]) {
        const headers = { Origin: shop.url, ...framing };
        assert.equal((await sendAs(seller, '/seller/photos', { method: 'POST', headers, body })).reached?.digest, sha256(body));
      }
    });

    test("a preflight gets the site's CORS headers, and never its page", withPreflights, async () => {
      const { status, headers, text, reached } = await shop.send('/admin/a?b=1', { method: 'OPTIONS', headers: PREFLIGHT });
      assert.deepEqual([reached.method, reached.url], ['OPTIONS', '/admin/a?b=1']);
      assert.deepEqual([status, text, headers['content-type']], [204, '', undefined]);
      assert.deepEqual([headers['access-control-allow-origin'], headers['access-control-allow-methods']], [APP, 'PUT']);
    });

    test('what only resembles a preflight is checked', async () => {
      for (const options of [
        { method: 'OPTIONS' },
        { method: 'OPTIONS', headers: { Origin: APP } },
        { method: 'OPTIONS', headers: { 'Access-Control-Request-Method': 'PUT' } },
        { method: 'POST', headers: PREFLIGHT },
      ]) {
        const { status, reached } = await shop.send('/admin', options);
        assert.deepEqual([status, reached], [401, undefined], JSON.stringify(options));
      }
    });

    test('a preflight cannot carry a body or another method to the site', withPreflights, async () => {
      const ask = (headers, body) => shop.send('/admin', { method: 'OPTIONS', headers: { ...PREFLIGHT, ...headers }, body });
      const { reached } = await ask({ 'X-HTTP-Method-Override': 'DELETE' });
      assert.doesNotMatch(JSON.stringify(reached.headers), /DELETE/);
      assert.equal((await ask({ 'Content-Length': 3 }, 'a=1')).reached?.text ?? '', '');
    });

    test('signed out, a page load is redirected and a script gets a 401 that it can read', async () => {
      const path = `/seller?q=${'%C3%B1'.repeat(160)}`;
      const page = await shop.send(path, { headers: NAVIGATION });
      assert.equal(page.status, 303);
      assert.equal(new URL(page.headers.location).searchParams.get('return_to'), shop.url + path);
      const { status, headers } = await shop.send(path, { headers: { 'Sec-Fetch-Mode': 'cors', Origin: APP } });
      assert.deepEqual([status, headers.location, headers['access-control-allow-origin']], [401, undefined, APP]);
    });

    test('ten renewals with one cookie all get the same successor', async () => {
      const { refresh } = await shop.cookiesOf('SELLER');
      const renew = () => shop.send('/account/login?return_to=/seller', { headers: { ...NAVIGATION, Cookie: refresh } });
      const answers = await Promise.all(Array.from({ length: 10 }, renew));
      assert.deepEqual(answers.map((answer) => answer.headers.location), Array(10).fill('/seller'));
      const successors = new Set(answers.map((answer) => cookieSetBy(answer, REFRESH)));
      assert.equal(successors.size, 1);
      assert.equal((await shop.send('/seller', { headers: { Cookie: [...successors][0] } })).status, 200);
    });
  });
}
