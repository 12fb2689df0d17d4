// The server is killed while it writes and while it delivers, and no acknowledged change is lost.

import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import { test } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import { Webhook } from 'standardwebhooks';
import { PASSWORD, newEmail, startJocoso } from './support/jocoso.js';
import { until } from './support/process.js';
import { startReceiver } from './support/receiver.js';

const KILLS = 50;
const WRITERS = 3;

const changeIn = ({ type, data: { user } }) => `${type} ${user.id} ${user.name}`;

test(`after ${KILLS} kills under load, the receiver has taken every acknowledged change`, async (t) => {
  const [jocoso, receiver] = [await startJocoso({ 'limits.enabled': false }), await startReceiver()];
  const { key } = JSON.parse(jocoso.cli('api-key', 'add', 'load', '--scope', 'users:write,events:read', '--json'));
  const webhook = new Webhook(JSON.parse(jocoso.cli('webhook', 'add', receiver.url, '--json')).secret);
  const acknowledged = [];
  const taken = new Map();
  let killsOnDelivery = false;
  let killed;

  receiver.answer = async ({ body, headers }) => {
    // A delivery that the server died waiting on does not count: it must come again.
    if (killsOnDelivery) {
      await (killed ??= jocoso.stop());
      return 500;
    }
    taken.set(headers['webhook-id'], changeIn(webhook.verify(body, headers)));
    return 204;
  };

  async function call(method, path, fields) {
    const headers = { Authorization: `Bearer ${key}`, 'Content-Type': 'application/json' };
    const answer = await fetch(jocoso.url + path, { method, headers, body: JSON.stringify(fields) });
    const text = await answer.text();
    assert.ok(answer.ok, `${method} ${path}: ${text}`);
    return text && JSON.parse(text);
  }

  async function writeUntilKilled() {
    try {
      for (;;) {
        const { id } = await call('POST', '/admin/users', { email: newEmail(), password: PASSWORD, name: 'Ana' });
        acknowledged.push(`user.created ${id} Ana`);
        await call('PATCH', `/admin/users/${id}`, { name: 'Eva' });
        acknowledged.push(`user.updated ${id} Eva`);
        await call('DELETE', `/admin/users/${id}`);
        acknowledged.push(`user.deleted ${id} Eva`);
      }
    } catch (error) {
      if (!killed || error instanceof assert.AssertionError) throw error;
    }
  }

  async function kill(round) {
    const before = acknowledged.length;
    await until('a write', () => acknowledged.length > before);
    await pause(randomInt(600));
    if (round % 2) killsOnDelivery = true;
    else killed = jocoso.stop();
    await until('the kill', () => killed && killed.then(() => true), 60);
  }

  for (let round = 0; round < KILLS; round++) {
    await Promise.all([kill(round), ...Array.from({ length: WRITERS }, writeUntilKilled)]);
    [killsOnDelivery, killed] = [false, undefined];
    await jocoso.start();
  }

  const committed = [];
  for (let page = await call('GET', '/admin/events?limit=500'); page.items.length; ) {
    committed.push(...page.items.map(({ id }) => id));
    page = await call('GET', `/admin/events?limit=500&after=${page.nextCursor}`);
  }
  // If it gives up, the assertions name what is missing.
  await until('the backlog', () => committed.every((id) => taken.has(id)), 120).catch(() => undefined);
  const changes = new Set(taken.values());
  assert.deepEqual(acknowledged.filter((change) => !changes.has(change)), []);
  assert.deepEqual([...taken.keys()].sort(), committed.sort(), 'what was pushed is what can be polled');
  t.diagnostic(`${acknowledged.length} acknowledged, ${committed.length} committed, ${receiver.deliveries.length} deliveries`);
});
