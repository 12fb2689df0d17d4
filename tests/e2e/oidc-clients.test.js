// OpenID clients that others wrote, unpatched, signing in through Chromium.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { heading, openPage, signIn } from './support/browser.js';
import { PASSWORD, newEmail } from './support/jocoso.js';
import { startApache, startAuthJs, startAuthlib, startIssuer, startOpenIdClient } from './support/issuer.js';
import { until } from './support/process.js';

const NAME = 'María Muñoz';
const CLIENTS = {
  'openid-client': startOpenIdClient,
  'openid-client-public': (issuer, name) => startOpenIdClient(issuer, name, '--public'),
  authlib: startAuthlib,
  'mod-auth-openidc': startApache,
};

const issuer = await startIssuer({ 'limits.enabled': false });
const { jocoso } = issuer;
const admin = await jocoso.signedIn('ADMIN');

async function newSeller() {
  const fields = { email: newEmail(), password: PASSWORD, name: NAME, role: 'SELLER' };
  const user = await jocoso.post('/admin/users', fields, admin.accessToken);
  assert.equal(user.status, 201);
  return user;
}

const clientsOf = ({ email }) => JSON.parse(jocoso.cli('user', 'sessions', email, '--json')).flatMap(({ client }) => client ?? []);
const opensUserinfo = async (token) => (await fetch(`${jocoso.url}/auth/oauth/userinfo`, { headers: { Authorization: `Bearer ${token}` } })).ok;
const read = async (page, url) => (await page.goto(url)).json();
const arriveAt = (page, url) => page.waitForURL(({ origin }) => origin === url);

async function signInTo(app, page, user) {
  await page.goto(app.login);
  await signIn(page, user.email);
  await arriveAt(page, app.url);
}

for (const [name, start] of Object.entries(CLIENTS)) {
  test(name, async (t) => {
    const [app, user, page] = [await start(issuer, name), await newSeller(), await openPage(t)];
    let session;

    await t.test('signs in, and learns who it is', async () => {
      await signInTo(app, page, user);
      session = await read(page, app.who);
      for (const { sub, email, email_verified, name, role } of [session.id_token, session.userinfo]) {
        assert.deepEqual([sub, email, email_verified, name, role], [user.id, user.email, true, NAME, 'SELLER']);
      }
      assert.deepEqual(clientsOf(user), [name]);
    });

    await t.test('refreshes twice, so with a rotated token too', async () => {
      for (let round = 0; round < 2; round++) {
        const previous = session.access_token;
        session = await read(page, app.refresh);
        assert.notEqual(session.access_token, previous);
        assert.ok(await opensUserinfo(session.access_token));
      }
      assert.deepEqual(clientsOf(user), [name]);
    });

    await t.test('signs out, of Jocoso too', async () => {
      await page.goto(app.logout);
      await page.waitForURL(({ origin, pathname }) => origin + pathname === `${app.url}/bye`);
      assert.equal(await page.innerText('body'), 'bye');
      assert.deepEqual([clientsOf(user), await opensUserinfo(session.access_token)], [[], false]);
      await page.goto(app.login);
      assert.equal(await heading(page), 'Sign in');
    });
  });
}

test('openid-client understands a revocation and a refused role', async (t) => {
  const [app, page] = [await startOpenIdClient(issuer, 'sellers-only', '--roles', 'SELLER'), await openPage(t)];
  await signInTo(app, page, await newSeller());
  await page.goto(`${app.url}/revoke`);
  assert.deepEqual(await read(page, app.refresh), { error: 'invalid_grant' });

  const other = await openPage(t);
  await signInTo(app, other, { email: jocoso.addUser('CUSTOMER') });
  assert.match(await other.innerText('body'), /access_denied/);
});

// Auth.js has no refresh of its own, and does not call a provider's logout.
test("Auth.js, on Jocoso's own host, signs in and out", async (t) => {
  await startAuthJs(issuer, 'authjs');
  const [user, page] = [await newSeller(), await openPage(t)];
  const home = `${issuer.url}/`;
  const press = async (path, name) => {
    await page.goto(`${issuer.url}${path}?callbackUrl=/`);
    await page.getByRole('button', { name }).click();
  };

  await press('/auth/signin', 'Sign in with Jocoso');
  await page.waitForURL('**/account/login?*');
  await signIn(page, user.email);
  await page.waitForURL(home);
  assert.deepEqual(await read(page, home), { user: { name: NAME, email: user.email }, fromProxy: user.email });

  await press('/auth/signout', 'Sign out');
  await page.waitForURL(home);
  assert.deepEqual(await read(page, home), { fromProxy: user.email });

  // Jocoso's session is still there, so no password is asked for.
  await press('/auth/signin', 'Sign in with Jocoso');
  await page.waitForURL(home);
  assert.equal((await read(page, home)).user.email, user.email);
});

for (const javaScriptEnabled of [true, false]) {
  test(`mod_auth_openidc takes a posted answer ${javaScriptEnabled ? 'with' : 'without'} JavaScript, and a logout on its back channel`, async (t) => {
    const name = `posted-${javaScriptEnabled}`;
    const [app, user, page] = [await startApache(issuer, name, 'form_post'), await newSeller(), await openPage(t, { javaScriptEnabled })];
    jocoso.cli('client', 'edit', name, '--backchannel-logout', `${app.url}/private/callback?logout=backchannel`);
    await page.goto(app.login);
    await page.fill('[name=email]', user.email);
    await page.fill('[name=password]', PASSWORD);
    await page.keyboard.press('Enter');
    if (!javaScriptEnabled) await page.locator(`form[action^="${app.url}"] button`).click();
    await page.waitForURL(app.login);
    const isLetIn = async () => (await page.request.get(app.login, { maxRedirects: 0 })).ok();
    assert.ok(await isLetIn());
    jocoso.cli('user', 'revoke', user.email);
    await until('Apache to end its session', async () => !(await isLetIn()));
  });
}
