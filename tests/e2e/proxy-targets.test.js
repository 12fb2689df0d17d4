// A request's target need not be a path. The bytes are sent raw, since an HTTP client would mend them.

import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { everyVersion } from './support/proxies.js';
import { startShop } from './support/shop.js';

for (const proxy of [...everyVersion, 'caddy 2.10']) {
  describe(proxy, () => {
    let shop, host;
    before(async () => {
      shop = await startShop(proxy);
      host = new URL(shop.url).host;
    });

    test('a target that is no plain path is refused', async () => {
      const targets = [`x:http://${host}/admin/orders`, `x://${host}?/admin`, `https:https://${host}/admin`, 'x:admin', 'x:?/admin', 'admin', '*', host];
      for (const target of targets) assert.deepEqual(await shop.sendRaw(`GET ${target}`), { status: 400, reached: undefined }, target);
    });

    test('a whole URL is judged by its path', async () => {
      assert.deepEqual(await shop.sendRaw(`GET https://${host}/admin/orders`), { status: 401, reached: undefined });
      assert.deepEqual(await shop.sendRaw(`GET https://${host}/shoes?size=7`), { status: 200, reached: '/shoes?size=7' });
    });
  });
}
