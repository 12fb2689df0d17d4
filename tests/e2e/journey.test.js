// A customer's whole life in the shop, in Chromium with JavaScript off, behind each proxy.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { heading, openPage, signIn, submit, totpCode } from './support/browser.js';
import { PASSWORD, newEmail } from './support/jocoso.js';
import { proxies, startShop } from './support/shop.js';
import { startSmtp } from './support/smtp.js';

const NEW_PASSWORD = 'Otra-Clave-Distinta-58';

for (const proxy of proxies) {
  test(`from registering to a new password, behind ${proxy}`, async (t) => {
    const smtp = await startSmtp();
    const { url, jocoso, site } = await startShop(proxy, { ...smtp.settings, 'registration.require_verified_email': true });
    const page = await openPage(t, { javaScriptEnabled: false });
    const email = newEmail();
    const orders = `${url}/seller/orders?q=caf%C3%A9+con%20leche&next=%2Fa%26b&tag[]=1`;
    const said = (role) => page.getByRole(role).innerText();
    let secret, recoveryCodes;

    await t.test('a signed-out browser is sent to the login page', async () => {
      await page.goto(orders);
      assert.equal(await heading(page), 'Sign in');
    });

    await t.test('registers, and cannot sign in yet', async () => {
      await page.getByRole('link', { name: 'Create an account' }).click();
      await submit(page, '/account/register', { name: 'Ana Muñoz', email, password: PASSWORD });
      assert.match(await said('status'), /Check your mail/);
      await signIn(page, email);
      assert.match(await said('alert'), /confirm/i);
    });

    await t.test('verifies by mail, and signs in', async () => {
      await page.goto(await smtp.linkTo(email, 'verify'));
      await submit(page, '/account/verify');
      await signIn(page, email);
      assert.equal(page.url(), orders);
      await page.goto(`${url}/account`);
    });

    await t.test('enrols TOTP', async () => {
      await submit(page, '/account/totp/setup', { password: PASSWORD });
      secret = await page.locator('.secret').innerText();
      await submit(page, '/account/totp/verify', { code: totpCode(secret) });
      recoveryCodes = await page.locator('.codes code').allInnerTexts();
      assert.equal(recoveryCodes.length, 10);
    });

    await t.test('is refused as CUSTOMER', async () => {
      assert.equal((await page.goto(orders)).status(), 403);
      assert.equal(await heading(page), 'You cannot open this page');
      assert.ok(!site.seen.some((request) => request.url.startsWith('/seller')));
    });

    await t.test('is promoted by the CLI, signs in with a code, and is back with the query intact', async () => {
      jocoso.cli('user', 'role', email, 'SELLER');
      await page.goto(orders);
      await signIn(page, email);
      await submit(page, '/account/login/code', { code: totpCode(secret, 1) });
      assert.deepEqual([page.url(), await heading(page)], [orders, 'The shop']);
      const { headers } = site.seen.findLast((request) => url + request.url === orders);
      assert.deepEqual([headers['x-user-email'], headers['x-user-role']], [email, 'SELLER']);
      assert.equal((await page.goto(`${url}/admin`)).status(), 403);
    });

    await t.test('is revoked by the CLI', async () => {
      jocoso.cli('user', 'revoke', email);
      await page.goto(orders);
      assert.equal(await heading(page), 'Sign in');
    });

    await t.test('resets the password, and the old one stops working', async () => {
      await page.getByRole('link', { name: 'Forgot your password?' }).click();
      await submit(page, '/account/forgot', { email });
      await page.goto(await smtp.linkTo(email, 'reset'));
      await submit(page, '/account/reset', { newPassword: NEW_PASSWORD });
      await smtp.letterTo(email, /has a new password/);
      assert.equal(await heading(page), 'Two-step verification');
      await page.goto(orders);
      await signIn(page, email);
      assert.equal(await heading(page), 'Sign in');
    });

    await t.test('is still asked for the second factor', async () => {
      await signIn(page, email, NEW_PASSWORD);
      assert.equal(await heading(page), 'Two-step verification');
      await page.goto(orders);
      await signIn(page, email, NEW_PASSWORD);
      await page.getByText('Lost your phone?').click();
      await page.getByLabel('Recovery code').fill(recoveryCodes[0]);
      await page.getByRole('button', { name: 'Use recovery code' }).click();
      await page.waitForURL((address) => address.href === orders);
      assert.equal(await heading(page), 'The shop');
    });
  });
}
