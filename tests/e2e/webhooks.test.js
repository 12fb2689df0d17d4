// Our deliveries, as the standardwebhooks library sees them.

import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { Webhook, WebhookVerificationError } from 'standardwebhooks';
import { PASSWORD, newEmail, startJocoso } from './support/jocoso.js';
import { until } from './support/process.js';
import { startReceiver } from './support/receiver.js';

const verify = (secret, { body, headers }) => new Webhook(secret).verify(body, headers);

async function start() {
  const [jocoso, receiver] = [await startJocoso(), await startReceiver()];
  const webhook = (...args) => JSON.parse(jocoso.cli('webhook', ...args, '--json'));
  const deliveriesFor = (text) => receiver.deliveries.filter(({ body }) => body.includes(text));
  async function registration() {
    const email = newEmail();
    assert.equal((await jocoso.post('/auth/register', { email, password: PASSWORD, name: 'María "Ñ" 🦙' })).status, 201);
    return until('a delivery', () => deliveriesFor(email)[0]);
  }
  return { jocoso, receiver, webhook, deliveriesFor, registration, ...webhook('add', receiver.url) };
}

test('a delivery verifies, and not once it is changed or with another secret', async () => {
  const { receiver, webhook, registration, secret } = await start();
  const delivery = await registration();
  const { id, type, data } = verify(secret, delivery);
  assert.deepEqual([id, type, data.user.name], [delivery.headers['webhook-id'], 'user.created', 'María "Ñ" 🦙']);
  assert.throws(() => verify(secret, { ...delivery, body: delivery.body.replace('CUSTOMER', 'ADMIN') }), WebhookVerificationError);
  assert.throws(() => verify(webhook('add', `${receiver.url}/other`).secret, delivery), WebhookVerificationError);
});

test('after a rotation, the old secret and the new one both verify', async () => {
  const { webhook, registration, id, secret } = await start();
  const before = await registration();
  const rotated = webhook('rotate', id).secret;
  const after = await registration();
  assert.deepEqual(verify(rotated, after), verify(secret, after));
  assert.throws(() => verify(rotated, before), WebhookVerificationError);
});

test('a retry verifies, and has the same id', async () => {
  const { receiver, deliveriesFor, registration, secret } = await start();
  receiver.answer = () => (receiver.deliveries.length === 1 ? 500 : 204);
  const event = verify(secret, await registration());
  const retry = await until('the retry', () => deliveriesFor(event.id)[1]);
  assert.deepEqual([verify(secret, retry), retry.headers['webhook-id']], [event, event.id]);
});

test('what `webhook test` sends verifies', async () => {
  const { jocoso, receiver, id, secret } = await start();
  // Not `jocoso.cli`, which would block the receiver in this process.
  await promisify(execFile)(process.env.E2E_BINARY, ['webhook', 'test', id], { env: jocoso.env });
  assert.equal(verify(secret, receiver.deliveries[0]).type, 'webhook.test');
});
