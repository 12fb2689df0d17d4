// Guards other than the default two.

import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { everyVersion } from './support/proxies.js';
import { startShop } from './support/shop.js';

/** Checks who reaches the site on each path. */
async function assertAdmits(proxy, options, expected) {
  const shop = await startShop(proxy, {}, { options });
  const visitors = { guest: {} };
  for (const role of ['customer', 'seller', 'admin']) visitors[role] = { Cookie: (await shop.cookiesOf(role)).Cookie };
  const admitted = {};
  for (const path of Object.keys(expected)) {
    const names = [];
    for (const [name, headers] of Object.entries(visitors)) {
      const { status, reached } = await shop.send(path, { headers });
      if (reached) names.push(name);
      else assert.ok([401, 403].includes(status), `${status} for ${name} at ${path}`);
    }
    admitted[path] = names.join(' ');
  }
  assert.deepEqual(admitted, expected);
}

const guards = (...list) => list.flatMap((guard) => ['--guard', guard]);
const ANYONE = 'guest customer seller admin';

for (const proxy of everyVersion) {
  describe(proxy, () => {
    test('the longest path wins, and an odd spelling of it needs the guards around it too', () =>
      assertAdmits(
        proxy,
        guards('/staff=SELLER,ADMIN', '/staff/pay=ADMIN', '/office/stock.v2=SELLER,ADMIN', '/office=ADMIN', '/office/mine=CUSTOMER'),
        {
          '/admin': ANYONE,
          '/staff/payments': 'seller admin',
          '/staff/pay/7': 'admin',
          '/Staff//PAY.php': 'admin',
          '/staff;x/pay': 'admin',
          '/staff%2Fpay': 'admin',
          '/staff/index.php/pay': 'admin',
          '/office/stock.v2/7': 'seller admin',
          '/office/stockXv2': 'admin',
          '/office/stock.v2.php': 'admin',
          '/office.php/stock.v2': 'admin',
          '/office/mine': 'customer',
          '/office/Mine': '',
        },
      ));

    test('a guard on / covers the whole site', () =>
      assertAdmits(proxy, guards('/=SELLER,ADMIN', '/admin=ADMIN'), {
        '/': 'seller admin',
        '/cart': 'seller admin',
        '/index.php/admin': 'admin',
      }));

    test('with no guards, all is public', () => assertAdmits(proxy, ['--no-guards'], { '/admin': ANYONE }));
  });
}
