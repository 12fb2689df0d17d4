// The Node package's admin client, from its tarball.

import assert from 'node:assert/strict';
import http from 'node:http';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { totpCode } from './support/browser.js';
import { LONG_LOCK, lockOut } from './support/console.js';
import { PASSWORD, newEmail, startJocoso } from './support/jocoso.js';
import { newProject } from './support/package.js';
import { listen, scratch } from './support/process.js';
import { startSmtp } from './support/smtp.js';

const project = newProject();
const require = createRequire(project.path('index.js'));
const { CursorExpired, JocosoError, adminClient } = require('jocoso');

async function withKey(scopes = 'users:read,users:write,audit:read,events:read', settings = {}) {
  const jocoso = await startJocoso(settings);
  const { key } = JSON.parse(jocoso.cli('api-key', 'add', 'job', '--scope', scopes, '--json'));
  const admin = adminClient({ url: jocoso.url, apiKey: key });
  const create = (fields) => admin.users.create({ email: newEmail(), password: PASSWORD, ...fields });
  return { jocoso, key, admin, create };
}

async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

test('users, their sessions and the log', async () => {
  const { jocoso, admin, create } = await withKey();
  const users = [await create({ email: `a+b.${newEmail()}`, name: 'María' }), await create({ role: 'SELLER' }), await create()];
  const [{ id, email }, seller] = users;
  assert.deepEqual(await admin.users.get(id), users[0]);
  assert.deepEqual(await collect(admin.users.all({ limit: 2 })), users);
  assert.deepEqual(await admin.users.list({ role: 'SELLER', search: undefined }), { items: [seller], nextCursor: null });
  assert.deepEqual((await admin.users.list({ search: 'a+b' })).items, [users[0]]);
  assert.deepEqual(await admin.users.update(id, { name: null }), { ...users[0], name: null });

  const { accessToken } = await jocoso.post('/auth/login', { email, password: PASSWORD });
  const { secret } = await jocoso.post('/auth/2fa/setup', { password: PASSWORD }, accessToken);
  assert.equal((await jocoso.post('/auth/2fa/verify', { code: totpCode(secret) }, accessToken)).status, 200);
  assert.equal((await admin.sessions.list(id)).length, 1);
  await admin.sessions.endAll(id);
  assert.deepEqual(await admin.sessions.list(id), []);
  await admin.users.removeTotp(id);
  assert.equal((await admin.users.get(id)).totpEnabled, false);

  const created = await collect(admin.audit.all({ event: 'user_created', limit: 1 }));
  assert.deepEqual(created.map(({ userId }) => userId).reverse(), users.map((user) => user.id));
  assert.equal((await admin.audit.list({ user: email, event: 'login' })).items.length, 1);

  await admin.users.delete(id);
  await assert.rejects(admin.users.get(id), { status: 404, code: 'not_found' });
});

test('helping someone in', async () => {
  const smtp = await startSmtp();
  const { jocoso, admin, create } = await withKey('users:write', { ...smtp.settings, ...LONG_LOCK });
  const { id, email } = await create();
  const signIn = async () => (await jocoso.post('/auth/login', { email, password: PASSWORD })).status;
  await lockOut(jocoso, email);
  assert.equal(await signIn(), 429);
  await admin.users.unlock(id);
  assert.equal(await signIn(), 200);

  const corrected = await admin.users.update(id, { email: newEmail() });
  assert.deepEqual([corrected.email === email, corrected.emailVerified], [false, false]);
  assert.deepEqual(await admin.users.update(id, { emailVerified: true }), { ...corrected, emailVerified: true });
  await admin.users.sendPasswordReset(id);
  await smtp.linkTo(corrected.email, 'reset');
});

test('invitations', async () => {
  const smtp = await startSmtp();
  const { admin } = await withKey('users:read,users:write', smtp.settings);
  const wanted = { email: newEmail(), role: 'SELLER', name: 'Luis' };
  const invitation = await admin.invitations.send(wanted);
  assert.deepEqual({ ...invitation, ...wanted }, invitation);
  await smtp.linkTo(wanted.email, 'invitation');
  assert.deepEqual(await admin.invitations.list(), [invitation]);
  await admin.invitations.withdraw(invitation.email);
  assert.deepEqual(await admin.invitations.list(), []);
  await assert.rejects(admin.invitations.send({ ...wanted, role: 'ADMIN' }), { status: 403, code: 'forbidden' });
});

test("a person's data is handed over, and erased also after a deletion", async () => {
  const { admin, create } = await withKey();
  const user = await create({ name: 'María' });
  assert.deepEqual((await admin.users.data(user.id)).user, user);
  const kept = async () => JSON.stringify([await admin.audit.list(), await admin.events.list()]);
  await admin.users.delete(user.id);
  assert.ok((await kept()).includes(user.email));
  await admin.users.erase(user.id);
  assert.doesNotMatch(await kept(), new RegExp(`${user.email}|María`));
  const { type, data } = (await admin.events.list()).items.at(-1);
  assert.deepEqual([type, data.user.id, data.erased], ['user.deleted', user.id, true]);
});

test('an error carries the status and the code', async () => {
  const { jocoso, admin, create } = await withKey('users:write');
  await assert.rejects(admin.users.list(), JocosoError);
  await assert.rejects(create({ role: 'ADMIN' }), { status: 403, code: 'forbidden' });
  await assert.rejects(create({ email: 'nobody' }), { status: 400, code: 'validation_failed', message: /email/ });
  jocoso.cli('api-key', 'remove', 'job', '--yes');
  await assert.rejects(create(), { status: 401, code: 'invalid_token' });

  const proxy = http.createServer((_, response) => response.writeHead(502).end('<h1>Bad Gateway</h1>'));
  const behind = adminClient({ url: `http://127.0.0.1:${await listen(proxy)}`, apiKey: 'key' });
  await assert.rejects(behind.users.list(), { status: 502, code: 'unexpected_answer' });
});

test('an id cannot lead to another route, and a malformed key is not quoted', async () => {
  const { jocoso, key, admin, create } = await withKey();
  const { id } = await create();
  await assert.rejects(admin.sessions.endAll(`${id}?`), TypeError);
  await assert.rejects(admin.users.get('../audit'), TypeError);
  await assert.rejects(admin.invitations.withdraw(`../users/${id}`), { status: 400 });
  assert.equal((await admin.users.get(id)).id, id);
  assert.throws(() => adminClient({ url: jocoso.url, apiKey: `${key}\nx` }), { message: 'apiKey is missing or malformed' });
});

test('events follow a cursor, and the example starts over when that has expired', async () => {
  const { jocoso, key, admin, create } = await withKey();
  project.compile(['data/examples/node/customers.ts'], { module: 'NodeNext', skipLibCheck: true });
  Object.assign(process.env, { AUTH_URL: jocoso.url, AUTH_API_KEY: key });
  const { catchUp } = require('./customers.js');
  const [copy, early, backup] = [new Map(), await create(), `${scratch('backup')}/backup`];
  jocoso.cli('backup', backup);
  const start = await catchUp(copy);
  assert.deepEqual([...copy.values()], [early]);

  const late = await admin.users.update((await create()).id, { name: 'María' });
  await admin.users.delete(early.id);
  const first = await admin.events.list({ after: start, limit: 1 });
  const rest = await admin.events.list({ after: first.nextCursor });
  assert.deepEqual([...first.items, ...rest.items].map(({ type }) => type), ['user.created', 'user.updated', 'user.deleted']);
  assert.deepEqual([typeof rest.items[0].id, rest.items[0].data.changed], ['string', ['name']]);
  const cursor = await catchUp(copy, start);
  assert.deepEqual([...copy.values()], [late]);

  await jocoso.stop();
  jocoso.cli('restore', backup, '--yes');
  await jocoso.start();
  await assert.rejects(admin.events.list({ after: cursor }), (error) => error instanceof CursorExpired && error.status === 410);
  await catchUp(copy, cursor);
  assert.deepEqual([...copy.values()], [early]);
});
