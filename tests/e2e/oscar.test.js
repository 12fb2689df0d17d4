// The Django app in django-oscar, on gunicorn behind the printed Caddy file, connected as docs/django.md says.

import assert from 'node:assert/strict';
import { appendFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { openPage, signIn } from './support/browser.js';
import { freePort, mustRun, run, scratch, serve, until } from './support/process.js';
import { startShop } from './support/shop.js';
import { OLD_PASSWORD, PEOPLE, SETTINGS, checkShop, emailOf } from './support/shops/list.js';
import { identityOf } from './support/site.js';
import { startSmtp } from './support/smtp.js';

const [PYTHON, ROOT] = [process.env.E2E_PYTHON, join(import.meta.dirname, '../..')];
const [project, port, smtp] = [scratch('oscar'), await freePort(), await startSmtp()];
const env = { PYTHONPATH: project, DJANGO_SETTINGS_MODULE: 'settings', PYTHONDONTWRITEBYTECODE: '1' };
const manage = (args, input) => mustRun(PYTHON, ['-m', 'django', ...args], { env, input });
const sql = (query, ...flags) => mustRun('sqlite3', ['-cmd', '.timeout 5000', ...flags, join(project, 'shop.db'), query]);
const addSettings = (text) => appendFileSync(join(project, 'settings.py'), `${text}\n`);
const GUNICORN = ['-m', 'gunicorn', '--bind', `127.0.0.1:${port}`, '--threads', '4', '--no-control-socket', 'django.core.wsgi:get_wsgi_application()'];
const start = () => serve(PYTHON, GUNICORN, { port, env, signal: 'SIGINT' });

cpSync(join(import.meta.dirname, 'support/shops/oscar'), project, { recursive: true });
manage(['migrate']);
const [ids, oldOrders] = JSON.parse(manage(['shell', '-v0', '-c', 'import stock'], JSON.stringify([OLD_PASSWORD, PEOPLE])));
const { url, jocoso } = await startShop('caddy', { ...smtp.settings, ...SETTINGS }, { address: `127.0.0.1:${port}`, options: ['--no-guards'] });

// Jocoso knows the owner from its own set-up, so the import gives her no external id.
jocoso.addUser('ADMIN', undefined, emailOf('owner'));
const users = JSON.parse(manage(['dumpdata', 'auth.user'])).filter(({ pk }) => pk !== ids.forgotten);
writeFileSync(join(project, 'users.json'), JSON.stringify(users));
jocoso.cli('user', 'import', join(project, 'users.json'));
for (const name of ['seller', 'fired']) jocoso.cli('user', 'role', emailOf(name), 'SELLER');
mustRun(PYTHON, ['-m', 'pip', 'install', '--quiet', '--no-deps', '--target', project, join(ROOT, 'data/clients/django')]);
const { secret } = JSON.parse(jocoso.cli('webhook', 'add', `${url}/jocoso/events`, '--events', 'user.created,user.updated,user.deleted', '--json'));
const manual = /```python\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/django.md'), 'utf8'))[1];
addSettings(manual.replace(/^ {3}/gm, '').replace('whsec_…', secret).replace('http://127.0.0.1:8000', jocoso.url));
manage(['migrate']);
let server = await start();

const statusOf = async (page, path) => (await page.request.get(url + path, { maxRedirects: 0 })).status();
const idOf = async (page) => (await page.request.get(`${url}/who`)).json();
const press = (page, name) => Promise.all([page.waitForEvent('load'), page.getByRole('button', { name }).or(page.getByRole('link', { name })).last().click()]);

test('it does not start until it is told that a proxy is in front', () => {
  writeFileSync(join(project, 'bare.py'), 'from settings import *\ndel JOCOSO_BEHIND_PROXY\n');
  const { status, stderr } = run(PYTHON, ['-c', 'from django.core.wsgi import *; get_wsgi_application()'], { env: { ...env, DJANGO_SETTINGS_MODULE: 'bare' } });
  assert.notEqual(status, 0);
  assert.match(stderr, /set JOCOSO_BEHIND_PROXY = True/);
  assert.match(manage(['makemigrations', 'jocoso_django', '--check', '--dry-run']), /No changes/);
});

test('the owner is told how to link her account, and gets no second one', async (t) => {
  const page = await openPage(t);
  await page.goto(`${url}/admin/`);
  await signIn(page, emailOf('owner'));
  jocoso.cli(.../`jocoso (user set .*?)`/.exec(await page.locator('body').innerText())[1].split(' '));
  await page.goto(`${url}/admin/`);
  await signIn(page, emailOf('owner'));
  assert.equal(await idOf(page), ids.owner);
  assert.equal(sql('SELECT count(*) FROM auth_user').trim(), String(Object.keys(PEOPLE).length));
});

test('forged headers and unsigned events change nothing', async (t) => {
  const { request } = await openPage(t);
  const owner = JSON.parse(jocoso.cli('user', 'show', emailOf('owner'), '--json'));
  assert.equal(await (await request.get(`${url}/who`, { headers: { 'X-User-Id': owner.id, 'X-User-Role': 'ADMIN' } })).json(), null);
  const headers = { 'webhook-id': '1', 'webhook-timestamp': String(Math.floor(Date.now() / 1000)), 'webhook-signature': 'v1,AAAA' };
  const data = { type: 'user.deleted', sequence: 999, data: { user: owner } };
  assert.equal((await request.post(`${url}/jocoso/events`, { headers, data })).status(), 401);
});

test('someone whom the shop makes inactive stays out', async (t) => {
  const page = await openPage(t);
  await page.goto(`${url}/accounts/login/`);
  await signIn(page, jocoso.addUser());
  sql(`UPDATE auth_user SET is_active = 0 WHERE id = ${await idOf(page)}`);
  assert.equal(await idOf(page), null);
  assert.match(await (await page.goto(`${url}/accounts/login/`)).text(), /inactive in Django/);
});

test('a user whose deletion is undone, as by a restore, gets the account back', async (t) => {
  const [page, email] = [await openPage(t), jocoso.addUser()];
  await page.goto(`${url}/accounts/login/`);
  await signIn(page, email);
  const [id, user] = [await idOf(page), JSON.parse(jocoso.cli('user', 'show', email, '--json'))];
  jocoso.cli('user', 'delete', email, '--yes');
  await until('the deletion', () => sql(`SELECT is_active FROM auth_user WHERE id = ${id}`).trim() === '0');
  const headers = { ...identityOf(user), 'X-Forwarded-Proto': 'https' };
  assert.equal(await (await fetch(`http://localhost:${port}/who`, { headers })).json(), id);
});

test("a request with someone's bearer sees nothing of another's session", async (t) => {
  const page = await openPage(t);
  await page.goto(`${url}/accounts/login/`);
  await signIn(page, jocoso.addUser());
  assert.notDeepEqual(await (await page.request.get(`${url}/session`)).json(), []);
  const Cookie = (await page.context().cookies()).map(({ name, value }) => `${name}=${value}`).join('; ');
  const other = JSON.parse(jocoso.cli('user', 'show', jocoso.addUser(), '--json'));
  const headers = { ...identityOf(other), 'X-Forwarded-Proto': 'https', Authorization: 'Bearer x', Cookie };
  assert.deepEqual(await (await fetch(`http://localhost:${port}/session`, { headers })).json(), []);
});

test('events reach imported users who have not come back, also where dates have no zone', () => {
  const [erased, enabled, doubtful, staff, logged] = JSON.parse(manage(['shell', '-v0', '-c', 'import unlinked']));
  assert.deepEqual([erased, enabled, doubtful, staff], [['', false], ['Ana', true], ['Ana', false], ['Ana', false]]);
  assert.deepEqual(logged.map((line) => /is staff, or has another date.*erase it by hand/.test(line)), [true, true]);
});

checkShop({
  url, jocoso, smtp, ids, oldOrders, idOf,
  hasGuests: true,
  loginUrl: `${url}/accounts/login/`,
  oldForms: ['/accounts/login/', '/accounts/register/', '/password-reset/', '/password-reset/confirm/MQ/x/', '/admin/login/', '/dashboard/login/'],
  async goToCheckout(page) {
    await page.goto(`${url}/catalogue/taza_1/`);
    await press(page, 'Add to cart');
    await page.goto(`${url}/checkout/`);
  },
  chooseSigningIn: (page) => press(page, 'Login or register'),
  async pay(page, guestEmail) {
    if (guestEmail) {
      await page.fill('#id_username', guestEmail);
      await press(page, 'as a guest');
    }
    for (const field of ['first_name', 'last_name', 'line1', 'line4']) await page.fill(`#id_${field}`, 'Olmos');
    await page.fill('#id_postcode', '8320000');
    for (const button of ['Continue', 'Continue', 'Place order']) await press(page, button);
    assert.match(await page.locator('body').innerText(), /Taza/);
    return /Order (\d+)/.exec(await page.locator('h1').last().innerText())[1];
  },
  async orders(page) {
    await page.goto(`${url}/accounts/orders/`);
    return page.locator('td:first-child a[href*="/accounts/orders/"]').allInnerTexts();
  },
  async reach(page) {
    const opens = async (path) => (await statusOf(page, path)) === 200;
    return (await opens('/admin/auth/user/')) ? 'ADMIN' : (await opens('/dashboard/orders/')) && (await opens('/dashboard/catalogue/')) ? 'SELLER' : (await opens('/dashboard/')) ? 'staff' : 'CUSTOMER';
  },
  async signOut(page) {
    await page.goto(`${url}/catalogue/`);
    await Promise.all([page.waitForEvent('load'), page.locator('#logout_link').dispatchEvent('click')]);
  },
  record: (id) => JSON.parse(sql(`SELECT u.email, is_staff OR u.id IN (SELECT user_id FROM auth_user_user_permissions) AS isStaff, first_name || ' ' || last_name AS name, phone FROM auth_user u LEFT JOIN jocoso_django_link ON user_id = u.id WHERE u.id = ${id}`, '-json'))[0],
  setEmail: (id, email) => sql(`UPDATE auth_user SET email = '${email}' WHERE id = ${id}`),
  everything: () => sql('.dump'),
  async doorsThatOpen(page, name) {
    const opens = async (username) => (await page.request.get(`${url}/own-form`, { params: { username, password: OLD_PASSWORD } })).json();
    return (await opens(name)) || (await opens(emailOf(name))) ? ['its own form'] : [];
  },
  async rescue() {
    // As `changepassword` does, which reads only from a terminal.
    manage(['shell', '-c', `owner = User.objects.get(pk=${ids.owner}); owner.set_password("${OLD_PASSWORD}"); owner.save()`]);
    addSettings('JOCOSO_RESCUE = True');
    await server.stop();
    server = await start();
  },
  async signInByRescue(page, name) {
    await page.goto(`${url}/admin/`);
    await page.fill('#id_username', name);
    await page.fill('#id_password', OLD_PASSWORD);
    await press(page, 'Log in');
  },
});

test('Django has logged no error', () => assert.equal(readFileSync(join(project, 'errors.log'), 'utf8'), ''));
