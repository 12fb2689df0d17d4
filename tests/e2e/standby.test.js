// docs/standby.md: a host is lost, and another takes over from Litestream's replica.
// E2E_STANDBY_ROUNDS and E2E_STANDBY_USERS repeat the measurement, and give it a larger shop.

import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import { PASSWORD, newEmail, startJocoso } from './support/jocoso.js';
import { startLitestream } from './support/litestream.js';
import { scratch, until } from './support/process.js';
import { startReceiver } from './support/receiver.js';

const ROUNDS = Number(process.env.E2E_STANDBY_ROUNDS ?? 1);
const USERS = Number(process.env.E2E_STANDBY_USERS ?? 100);
const WRITERS = 3;
const SETTINGS = { 'limits.enabled': false };

const json = (jocoso, ...args) => JSON.parse(jocoso.cli(...args, '--json'));
const logIn = (jocoso, email) => jocoso.post('/auth/login', { email, password: PASSWORD });
const refresh = (jocoso, { refreshToken }) => jocoso.post('/auth/refresh', { refreshToken });
const shows = async (jocoso, path, text) => (await (await fetch(jocoso.url + path)).text()).includes(text);

async function opens(jocoso, path, bearer = undefined) {
  const answer = await fetch(jocoso.url + path, { headers: bearer && { Authorization: `Bearer ${bearer}` } });
  await answer.arrayBuffer();
  assert.ok(answer.status < 500, `${path} answered ${answer.status}`);
  return answer.ok;
}

/** On the primary's port, so that no token is refused merely for its issuer. */
const serveInPlaceOf = (primary, directory) => startJocoso({ ...SETTINGS, data_dir: directory }, primary.port);

function failOver(primary, litestream, ...flags) {
  const directory = litestream.restore();
  primary.cli('failover', '--yes', ...flags, '--data-dir', directory);
  return serveInPlaceOf(primary, directory);
}

function fill(jocoso) {
  const file = `${scratch('users')}/users.csv`;
  writeFileSync(file, `email,name\n${Array.from({ length: USERS }, (_, n) => `old${n}@example.com,Eva ${n}\n`).join('')}`);
  jocoso.cli('user', 'import', file);
}

/** Customers register, refresh and log out, until both programs are killed. */
async function loadAndKill(primary, litestream) {
  const visits = [];
  let killedAt;

  async function write(visit, step, path, body) {
    const answer = await primary.post(path, body);
    assert.ok(answer.status < 300, `${path}: ${JSON.stringify(answer)}`);
    return (visit[step] = { ...answer, at: performance.now() });
  }

  async function visitUntilKilled() {
    try {
      for (;;) {
        const visit = {};
        const first = await write(visit, 'registered', '/auth/register', { email: newEmail(), password: PASSWORD });
        visits.push(visit);
        const { refreshToken } = await write(visit, 'refreshed', '/auth/refresh', { refreshToken: first.refreshToken });
        await write(visit, 'revoked', '/auth/logout', { refreshToken });
      }
    } catch (error) {
      if (!killedAt || error instanceof assert.AssertionError) throw error;
    }
  }

  async function kill() {
    await until('a whole visit', () => visits.some(({ revoked }) => revoked));
    await pause(randomInt(3000, 5000));
    killedAt = performance.now();
    await Promise.all([litestream.kill(), primary.stop()]);
  }

  const startedAt = performance.now();
  await Promise.all([kill(), ...Array.from({ length: WRITERS }, visitUntilKilled)]);
  return { visits, startedAt, killedAt };
}

/** Which of a visit's acknowledged writes a plain copy of the replica lacks. */
async function lostOf({ registered, refreshed, revoked }, copy, key) {
  if (!(await opens(copy, `/admin/users/${registered.user.id}`, key))) return [registered, refreshed, revoked];
  if (!(await opens(copy, '/auth/me', registered.accessToken))) return [];
  return refreshed && (await refresh(copy, refreshed)).status === 200 ? [revoked] : [refreshed, revoked];
}

for (let round = 1; round <= ROUNDS; round++) {
  test(`a primary killed under load is replaced, and none of its tokens works (${round})`, async (t) => {
    const primary = await startJocoso(SETTINGS);
    fill(primary);
    const owner = primary.addUser('ADMIN');
    const { key } = json(primary, 'api-key', 'add', 'count', '--scope', 'users:read');
    const litestream = await startLitestream(primary);
    await litestream.catchUp();
    const { visits, startedAt, killedAt } = await loadAndKill(primary, litestream);

    const restoringAt = performance.now();
    const standby = await failOver(primary, litestream);
    assert.equal((await logIn(standby, owner)).status, 200);
    const recovery = performance.now() - restoringAt;

    for (const tokens of visits.flatMap(({ registered, refreshed }) => [registered, refreshed]).filter(Boolean)) {
      assert.equal(await opens(standby, '/auth/me', tokens.accessToken), false);
      assert.equal((await refresh(standby, tokens)).status, 401);
    }
    assert.deepEqual(json(standby, 'doctor').filter(({ status }) => status === 'failure'), []);
    await standby.stop();

    const copy = await serveInPlaceOf(primary, litestream.restore());
    const lost = [];
    for (const visit of visits) lost.push(...(await lostOf(visit, copy, key)).filter(Boolean));
    await copy.stop();

    const seconds = (milliseconds) => (milliseconds / 1000).toFixed(2);
    const megabytes = (statSync(`${copy.env.JOCOSO_DATA_DIR}/jocoso.db`).size / 1e6).toFixed(1);
    t.diagnostic(
      `${visits.flatMap(Object.values).length} writes acknowledged in ${seconds(killedAt - startedAt)} s; ` +
        `${lost.length} lost, from the last ${seconds(killedAt - Math.min(killedAt, ...lost.map(({ at }) => at)))} s; ` +
        `first login ${seconds(recovery)} s after the restore of ${megabytes} MB began`,
    );
  });
}

test('what was revoked after replication stopped comes back without `failover`, and not with it', async () => {
  const [primary, receiver] = [await startJocoso(SETTINGS), await startReceiver()];
  const [loggedOut, spent, demoted] = [await primary.signedIn(), await primary.signedIn(), await primary.signedIn('SELLER')];
  const [removed, rotated] = ['removed', 'rotated'].map((name) => json(primary, 'api-key', 'add', name, '--scope', 'users:read').key);
  const client = json(primary, 'client', 'add', 'blog', '--redirect', 'https://blog.example.com/callback');
  const webhook = json(primary, 'webhook', 'add', receiver.url);
  const invitation = new URL(json(primary, 'user', 'invite', 'luis@example.com', '--role', 'SELLER').url);
  const [{ kid }] = json(primary, 'keys', 'list');
  const litestream = await startLitestream(primary);
  await litestream.catchUp();
  await litestream.kill();

  await primary.post('/auth/logout', { refreshToken: loggedOut.refreshToken });
  await refresh(primary, spent);
  primary.cli('api-key', 'remove', 'removed');
  primary.cli('api-key', 'rotate', 'rotated');
  primary.cli('client', 'rotate', 'blog');
  primary.cli('webhook', 'remove', String(webhook.id));
  primary.cli('user', 'invite', 'luis@example.com', '--withdraw');
  primary.cli('user', 'role', demoted.user.email, 'CUSTOMER');
  primary.cli('keys', 'rotate', '--retire-now');

  async function knowsTheClient(jocoso) {
    const fields = { grant_type: 'refresh_token', refresh_token: 'none', client_id: client.clientId, client_secret: client.clientSecret };
    const answer = await fetch(`${jocoso.url}/auth/oauth/token`, { method: 'POST', body: new URLSearchParams(fields) });
    return (await answer.json()).error !== 'invalid_client';
  }
  const ofPeople = {
    'access token': (jocoso) => opens(jocoso, '/auth/me', loggedOut.accessToken),
    'refresh token': async (jocoso) => (await refresh(jocoso, loggedOut)).status === 200,
    'spent refresh token': async (jocoso) => (await refresh(jocoso, spent)).status === 200,
    invitation: (jocoso) => shows(jocoso, invitation.pathname + invitation.search, 'luis@example.com'),
    'signing key': (jocoso) => shows(jocoso, '/.well-known/jwks.json', kid),
  };
  const ofPrograms = {
    'removed API key': (jocoso) => opens(jocoso, '/admin/users', removed),
    'rotated API key': (jocoso) => opens(jocoso, '/admin/users', rotated),
    'client secret': knowsTheClient,
    webhook: (jocoso) => json(jocoso, 'webhook', 'list').some(({ disabled }) => !disabled),
  };
  const everything = { ...ofPeople, ...ofPrograms };
  async function stillWorking(jocoso) {
    const names = [];
    for (const [name, works] of Object.entries(everything)) if (await works(jocoso)) names.push(name);
    await jocoso.stop();
    return names;
  }

  assert.deepEqual(await stillWorking(primary), []);
  assert.deepEqual(await stillWorking(await serveInPlaceOf(primary, litestream.restore())), Object.keys(everything));
  assert.deepEqual(await stillWorking(await failOver(primary, litestream, '--keep-programs')), Object.keys(ofPrograms));
  const standby = await failOver(primary, litestream);
  assert.deepEqual(await stillWorking(standby), []);

  await standby.start();
  assert.ok(await opens(standby, '/admin/users', json(standby, 'api-key', 'rotate', 'rotated').key));
  assert.equal(await opens(standby, '/admin/users', removed), false);
  standby.cli('webhook', 'rotate', String(webhook.id));
  standby.addUser();
  await until('a delivery', () => receiver.deliveries.length);
  // The limit that the page warns of.
  assert.equal(json(standby, 'user', 'show', demoted.user.email).role, 'SELLER');
});

test('`doctor` and `backup` work beside Litestream, and it follows a `restore` made while it is stopped', async () => {
  const primary = await startJocoso(SETTINGS);
  const findings = () => json(primary, 'doctor').filter(({ check }) => check !== 'bcrypt').map(({ check, status }) => `${check}: ${status}`);
  const earlier = primary.addUser();
  const alone = findings();
  const litestream = await startLitestream(primary);
  await litestream.catchUp();
  assert.deepEqual(findings(), alone);

  const backup = `${scratch('backup')}/shop.backup`;
  primary.cli('backup', backup);
  const later = primary.addUser();
  await litestream.catchUp();
  await Promise.all([primary.stop(), litestream.kill()]);
  primary.cli('restore', backup, '--yes');
  await primary.start();
  await litestream.start();
  await litestream.catchUp();

  const replicated = (...args) => json(primary, ...args, '--data-dir', litestream.restore());
  assert.deepEqual(replicated('keys', 'list'), json(primary, 'keys', 'list'));
  assert.deepEqual(replicated('user', 'list').map(({ email }) => email).filter((email) => [earlier, later].includes(email)), [earlier]);
});

test('an erasure made beside Litestream reaches the replica, and the files once Litestream is stopped', async () => {
  const primary = await startJocoso(SETTINGS);
  const data = primary.env.JOCOSO_DATA_DIR;
  const litestream = await startLitestream(primary);
  await litestream.catchUp();
  const email = primary.addUser();
  const { id } = json(primary, 'user', 'show', email);
  await litestream.catchUp();
  const filesNamingThem = () =>
    readdirSync(data, { recursive: true }).filter((name) => statSync(`${data}/${name}`).isFile() && readFileSync(`${data}/${name}`).includes(email));

  const { status, stderr } = primary.tryCli(['user', 'delete', email, '--erase', '--yes']);
  assert.equal(status, 0, stderr);
  assert.match(stderr, /may still hold copies/);
  await litestream.catchUp();
  assert.equal(readFileSync(`${litestream.restore()}/jocoso.db`).includes(email), false);
  assert.notDeepEqual(filesNamingThem(), []);

  await litestream.kill();
  rmSync(`${data}/.jocoso.db-litestream`, { recursive: true });
  primary.cli('user', 'delete', id, '--erase', '--yes');
  assert.deepEqual(filesNamingThem(), []);
});
