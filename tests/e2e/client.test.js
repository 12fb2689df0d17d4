// The package's refreshing client.

import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { startJocoso } from './support/jocoso.js';
import { newProject } from './support/package.js';
import { startRelay } from './support/relay.js';

const { SignedOut, signedFetch } = createRequire(newProject({ peers: false }).path('index.js'))('jocoso');

/** A stored session whose access token no longer works. */
async function dueForRenewal() {
  const jocoso = await startJocoso();
  const relay = await startRelay(jocoso.url);
  const { accessToken, refreshToken, user } = await jocoso.signedIn();
  jocoso.cli('keys', 'rotate', '--retire-now');
  let saved = { accessToken, refreshToken };
  const store = { load: async () => saved, save: async (session) => void (saved = session) };
  const launch = () => signedFetch(relay.url, store).bind(null, `${jocoso.url}/auth/me`);
  return { jocoso, relay, launch, refreshToken, email: user.email };
}

test('ten calls share one refresh', async () => {
  const { relay, launch } = await dueForRenewal();
  const me = launch();
  const answers = await Promise.all(Array.from({ length: 10 }, () => me()));
  assert.deepEqual(answers.map(({ status }) => status), Array(10).fill(200));
  assert.equal(relay.exchanges.length, 1);
});

test('a lost answer is recovered, even after a restart of the app', async () => {
  const { jocoso, relay, launch, email } = await dueForRenewal();
  relay.loseNextAnswer = true;
  await assert.rejects(launch()(), /fetch failed/);
  assert.deepEqual(relay.exchanges, [{ path: '/auth/refresh', status: 200 }]);
  assert.equal((await (await launch()()).json()).email, email);
  assert.deepEqual(jocoso.audit(email, 'token_reused'), []);
});

test('a thief with the token but not the key is still caught', async () => {
  const { jocoso, relay, launch, refreshToken, email } = await dueForRenewal();
  relay.loseNextAnswer = true;
  await assert.rejects(launch()(), /fetch failed/);
  assert.equal((await jocoso.post('/auth/refresh', { refreshToken })).code, 'token_reused');
  assert.equal(jocoso.audit(email, 'token_reused').length, 1);
  await assert.rejects(launch()(), SignedOut);
});
