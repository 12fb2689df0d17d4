// To Caddy, braces mark a placeholder. In a visitor's request they must stay text.

import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { startFpm } from './support/fpm.js';
import { startShop } from './support/shop.js';

const fpm = await startFpm(['/index.php', '/admin/index.php', '/blog/index.php']);

for (const proxy of ['caddy', 'caddy 2.11.1', 'current caddy']) {
  describe(proxy, () => {
    let site, php;
    before(async () => {
      site = await startShop(proxy);
      php = await startShop(proxy, {}, { address: fpm.byPort });
    });

    test('they hide no dot segment', async () => {
      assert.equal((await site.send('/%7B/../admin/a/%7D')).status, 400);
      assert.equal((await php.send('/%7B/../admin/index.php/%7D')).status, 400);
    });

    test('they hide no upgrade', { timeout: 30_000 }, async () => {
      const { reached } = await site.send('/', { headers: { Connection: 'Upgrade', Upgrade: 'websocket{, h2c, }' } });
      assert.equal(reached.headers.upgrade, undefined);
    });

    test('they read nothing of the host into a redirect or a request', async () => {
      const query = '?a={env.PATH}&b={system.hostname}';
      assert.equal((await php.send(`/blog${query}`)).headers.location, `/blog/${query}`);
      assert.equal(JSON.parse((await php.send(`/shoes${query}`)).text).server.REQUEST_URI, `/shoes${query}`);
      assert.equal((await site.send(`/shoes${query}`)).reached.url, `/shoes${query}`);
      const login = await site.send(`/admin${query}`, { headers: { Accept: 'text/html' } });
      assert.match(decodeURIComponent(decodeURIComponent(login.headers.location)), /\{env\.PATH\}/);
    });
  });
}
