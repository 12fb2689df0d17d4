// Odd targets, sent as raw bytes since an HTTP client would mend them, beside what real backends make of them.

import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { describe, test } from 'node:test';
import { startBackends } from './support/backends.js';
import { everyVersion } from './support/proxies.js';
import { startShop } from './support/shop.js';

const STARTS = ['/', '/', '/', '/', '/', '/', '//', '/index.php/', '/shoes/../', '/%2e/', '/admin/open/', 'https://HOST/', 'x:http://HOST/', 'http://a/', ''];
const NAMES = ['admin', 'admin', 'admin', 'ADMIN', '%61dmin', 'adm%C4%B1n', 'open', 'Open', 'orders', 'orders.php', 'index.php', '..', '%2e%2E', '.', 'shoes', ''];
const MARKS = ['/', '/', '/', '/', '/', '//', '?', '#', ';', '%2F', '%2f..%2f', '\\', '%5c', '%', '%00', '%0a', '%20', '\t', '.php', '\xa0', '\xc3\xa9', '%252f', '%3F', '%23'];

/** The same on every run. */
const TARGETS = Array.from({ length: 250 }, (_, seed) => {
  const dice = [...createHash('sha256').update(`target ${seed}`).digest()];
  const pick = (list) => list[dice.pop() % list.length];
  const steps = Array.from({ length: pick([0, 1, 1, 2, 3]) }, () => pick(MARKS) + pick(NAMES));
  return pick(STARTS) + pick(NAMES) + steps.join('');
});

const backends = await startBackends();

for (const proxy of [...everyVersion, 'caddy 2.11.1']) {
  describe(proxy, () => {
    test('a target that is no plain path is refused, and a whole URL is judged by its path', async () => {
      const shop = await startShop(proxy);
      const { host } = new URL(shop.url);
      const outcome = (target) => shop.sendRaw(`GET ${target}`).then(({ status, reached }) => [status, reached]);
      for (const target of [`x:http://${host}/admin/orders`, `x://${host}?/admin`, `https:https://${host}/admin`, 'x:admin', 'x:?/admin', 'admin', '*', host]) {
        const [status, reached] = await outcome(target);
        // Traefik cannot refuse them, so it is made to take each for a path.
        if (proxy === 'traefik') assert.match(reached ?? '/', /^\/(\?|$)/, target);
        else assert.deepEqual([status, reached], [400, undefined], target);
      }
      assert.deepEqual(await outcome(`https://${host}/admin/orders`), [401, undefined]);
      assert.deepEqual(await outcome(`https://${host}/shoes?size=7`), [200, '/shoes?size=7']);
    });

    for (const [backend, address] of Object.entries(backends)) {
      if (proxy === 'traefik' && backend === 'php-fpm') continue;
      test(`whatever ${backend} routes to /admin, only an admin gets there`, async () => {
        const shop = await startShop(proxy, {}, { address, options: ['--guard', '/admin=ADMIN', '--guard', '/admin/open=anyone', '--plain-assets'] });
        const reached = { guest: [], admin: [] };
        const counts = { open: 0, public: 0 };
        for (const [who, headers] of [['guest', ''], ['admin', `Cookie: ${(await shop.cookiesOf('ADMIN')).Cookie}\r\n`]]) {
          for (const target of TARGETS) {
            const { text } = await shop.sendRaw(`GET ${target.replace('HOST', new URL(shop.url).host)}`, headers);
            const routed = /routed=(\w+)/.exec(text)?.[1];
            if (routed === 'admin') reached[who].push(target);
            else if (routed && who === 'guest') counts[routed]++;
          }
        }
        assert.deepEqual(reached.guest, []);
        assert.ok(reached.admin.length >= 10 && counts.open >= 3 && counts.public >= 10, `too few targets count: ${reached.admin.length} ${JSON.stringify(counts)}`);
      });
    }
  });
}
