// The plugin in plain WordPress, where a comment stands for an order.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openPage } from './support/browser.js';
import { until } from './support/process.js';
import { checkShop, emailOf } from './support/shops/list.js';
import { startWordPress } from './support/shops/wordpress.js';
import { sha256 } from './support/site.js';

// Debian's package has no theme.
const THEME = `<!doctype html><title>Tienda</title><?php
wp_loginout(home_url('/'));
foreach (is_user_logged_in() ? get_comments(['user_id' => get_current_user_id()]) : [] as $own) echo "<p class=order>$own->comment_ID</p>";
if (is_single()) { the_post(); comment_form(); }`;

const site = await startWordPress(process.env.E2E_WORDPRESS, {
  files: { 'wp-content/themes/bare/style.css': '/* Theme Name: Bare */', 'wp-content/themes/bare/index.php': THEME },
  prepare: "switch_theme('bare'); update_option('comment_registration', 1);",
  roles: { ADMIN: 'administrator', SELLER: 'editor', CUSTOMER: 'subscriber' },
  stock: "return array_map(fn ($id) => (string) wp_insert_comment(['comment_post_ID' => 1, 'user_id' => $id, 'comment_content' => 'Hola']), $ids);",
});

test('the owner installs the zip, and pastes three values', site.connect);

test('a message that Jocoso did not sign changes nothing', async (t) => {
  const { request } = await openPage(t);
  const [{ clientId }] = JSON.parse(site.jocoso.cli('client', 'list', '--json'));
  const { keys: [{ kid }] } = await (await request.get(`${site.url}/auth/oauth/jwks`)).json();
  const user = JSON.parse(site.jocoso.cli('user', 'show', emailOf('owner'), '--json'));
  const data = JSON.stringify({ type: 'user.deleted', sequence: 999, timestamp: user.createdAt, data: { user } });
  const claims = { iss: `${site.url}/auth`, aud: clientId, exp: 2 ** 31, sha256: sha256(data) };
  const token = [{ typ: 'webhook+jwt', alg: 'none', kid }, claims].map((it) => Buffer.from(JSON.stringify(it)).toString('base64url')).join('.');
  const answer = await request.post(`${site.url}/?jocoso=event`, { data, headers: { 'jocoso-signature': `${token}.` } });
  assert.deepEqual([answer.status(), (await answer.json()).error_description], [400, 'Jocoso did not sign the token.']);
  assert.equal(site.record(site.ids.owner).email, user.email);
});

test('an erasure leaves an account that only has their number, and says so', async () => {
  const account = "['user_login' => 'namesake', 'user_email' => 'namesake@example.com', 'user_pass' => 'x', 'user_registered' => '2020-01-02 03:04:05']";
  const [id, email] = [site.php(`return wp_insert_user(${account});`), site.jocoso.addUser()];
  site.jocoso.cli('user', 'set', email, `externalId=${id}`);
  site.jocoso.cli('user', 'delete', email, '--erase', '--yes');
  await until('the line in the log', () => site.hasLogged(`external id ${id}, but that account is staff, or has another date`));
  assert.equal(site.record(id).email, 'namesake@example.com');
});

checkShop({
  ...site,
  goToCheckout: (page) => page.goto(`${site.url}/?p=1`),
  chooseSigningIn: (page) => page.locator('.must-log-in a').click(),
  async pay(page) {
    await page.fill('#comment', 'Una taza, por favor');
    await Promise.all([page.waitForURL(/#comment-/), page.click('#submit')]);
    return /#comment-(\d+)/.exec(page.url())[1];
  },
  async orders(page) {
    await page.goto(site.url);
    return page.locator('.order').allInnerTexts();
  },
  async signOut(page) {
    await page.goto(site.url);
    await page.getByRole('link', { name: 'Log out' }).click();
    await page.getByRole('link', { name: 'Log in' }).waitFor();
  },
});

test('PHP has no complaint about the plugin', () => assert.equal(site.complaints(), ''));
