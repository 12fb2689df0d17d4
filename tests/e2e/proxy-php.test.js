// A site that php-fpm runs, behind each proxy.

import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { before, describe, test } from 'node:test';
import { startFpm } from './support/fpm.js';
import { allButTraefik } from './support/proxies.js';
import { VISITOR, startShop } from './support/shop.js';
import { FORGED_IDENTITY, identityIn, identityOf, sha256 } from './support/site.js';

const WITHHELD = [
  '/.env', '/.git/config', '/blog/.htaccess', '/.well-known/.secret', '/config.php.bak', '/config.php~', '/OLD.PHP', '/view.phtml',
  '/db.inc', '/db.inc~', '/db.inc.backup_jan', '/db.inc.original', '/db.inc.tmp', '/db.inc.dpkg-old', '/db.inc.2026-01-02', '/view.phtml.orig', '/uploads/photo.php', '/uploads/2026/index.php',
];
const fpm = await startFpm([
  '/index.php', '/cart.php', '/admin.php', '/admin/index.php', '/admin/tool.php', '/admin/report.csv', '/blog/index.php',
  '/help/index.html', '/style.css', '/uploads/photo.jpg', '/.well-known/security.txt', ...WITHHELD,
]);

/** The `HTTP_` variables, named as headers are. */
const headersIn = (server) =>
  Object.fromEntries(
    Object.entries(server)
      .filter(([name]) => name.startsWith('HTTP_'))
      .map(([name, value]) => [name.slice(5).toLowerCase().replaceAll('_', '-'), value]),
  );

for (const proxy of allButTraefik) {
  describe(proxy, () => {
    let shop, admin, customer;
    before(async () => {
      shop = await startShop(proxy, {}, { address: proxy.startsWith('current') ? fpm.byPort : fpm.bySocket });
      [admin, customer] = [await shop.cookiesOf('ADMIN'), await shop.cookiesOf('CUSTOMER')];
    });

    async function run(path, options) {
      const { status, text } = await shop.send(path, options);
      assert.equal(status, 200, path);
      return JSON.parse(text);
    }

    test('a path runs its script, its index.php or the front controller', async () => {
      for (const [path, script, pathInfo = ''] of [
        ['/', '/index.php'],
        ['/cart.php?a=1', '/cart.php'],
        ['/blog/?a=1', '/blog/index.php'],
        ['/shoes/a%20b%3F?size=4%262', '/index.php'],
        ['/account/orders', '/index.php'],
        ['/missing.png', '/index.php'],
        ['/uploads/2026/', '/index.php'],
        ['/index.php/shoes/red?a=1', '/index.php', '/shoes/red'],
        ['/blog/index.php/7', '/blog/index.php', '/7'],
      ]) {
        const { script: ran, server } = await run(path);
        assert.deepEqual(
          [ran, server.SCRIPT_NAME, server.PATH_INFO ?? '', server.REQUEST_URI, server.QUERY_STRING],
          [script, script, pathInfo, path, path.split('?')[1] ?? ''],
        );
      }
      const { server } = await run('/');
      assert.deepEqual([server.HTTPS, server.HTTP_HOST, server.REMOTE_ADDR], ['on', new URL(shop.url).host, VISITOR]);
    });

    test('files are served as they are, and a directory gets its slash', async () => {
      for (const path of ['/style.css', '/uploads/photo.jpg', '/.well-known/security.txt']) assert.equal((await shop.send(path)).text, path);
      assert.equal((await shop.send('/help/')).text, '/help/index.html');
      for (const [path, location] of [['/blog?a=1', '/blog/?a=1'], ['/help', '/help/']]) {
        const { status, headers } = await shop.send(path);
        assert.deepEqual([status, headers.location], [308, location]);
      }
    });

    test('dotfiles, sources, uploaded scripts and scripts that do not exist are not found', async () => {
      const others = ['/%2eenv', '/missing.php', '/missing/index.php/a', '/uploads/photo.jpg/x.php', '/cart.php/admin', '/cart.php/', '/index.phpadmin', '/index.php/index.php/admin'];
      for (const path of [...WITHHELD, ...others]) {
        const { status, text } = await shop.send(path);
        assert.equal(status, 404, path);
        assert.doesNotMatch(text, /<\?php|"script"/, path);
      }
    });

    test('a guard covers scripts, files and the paths after index.php', async () => {
      for (const path of [
        '/admin/', '/admin.php', '/admin/tool.php', '/admin/report.csv', '/admin/orders/7', '/%61dmin/tool.php', '/admin//tool.php',
        '/index.php/admin', '/index.php//Admin/7', '/index%2Ephp%2Fadmin', '/admin/index.php/seller',
      ]) {
        const statuses = [];
        for (const headers of [FORGED_IDENTITY, { Cookie: customer.Cookie }, { Cookie: admin.Cookie }]) {
          statuses.push((await shop.send(path, { headers })).status);
        }
        assert.deepEqual(statuses, [401, 403, 200], path);
      }
      const page = await shop.send('/admin/orders?a=1', { headers: { Accept: 'text/html' } });
      assert.equal(new URL(page.headers.location).searchParams.get('return_to'), `${shop.url}/admin/orders?a=1`);
    });

    test('the identity arrives in $_SERVER, and a client cannot set it or what the proxy vouches for', async () => {
      const forged = Object.fromEntries(['Proxy', 'Forwarded', 'X-Forwarded-For', 'X-Real-IP', 'X-Original-URL', 'X-Rewrite-URL'].map((name) => [name, 'forged']));
      for (const [who, path] of [[undefined, '/'], [undefined, '/cart.php'], [customer, '/shoes'], [admin, '/admin/tool.php']]) {
        const { server } = await run(path, { headers: { ...FORGED_IDENTITY, ...forged, ...(who && { Cookie: who.Cookie }) } });
        assert.deepEqual(identityIn(headersIn(server)), who ? identityOf(who.user) : {});
        assert.doesNotMatch(JSON.stringify(server), /forged|jocoso_refresh/);
      }
    });

    test('a form arrives with its 5 MiB photo', async () => {
      const [photo, form] = [randomBytes(5 << 20), new FormData()];
      form.set('note', 'ñandú');
      form.set('photo', new Blob([photo]), 'photo.jpg');
      const encoded = new Response(form);
      const body = Buffer.from(await encoded.arrayBuffer());
      const headers = { Cookie: admin.Cookie, Origin: shop.url, 'Content-Type': encoded.headers.get('Content-Type'), 'Content-Length': body.length };
      const got = await run('/admin/photos', { method: 'POST', headers, body });
      assert.deepEqual([got.form, got.photo], [{ note: 'ñandú' }, sha256(photo)]);
    });

    test('a short body in chunks arrives', { skip: proxy === 'caddy' && 'Caddy 2.6 cannot give php-fpm its length' }, async () => {
      const headers = { 'Content-Type': 'application/x-www-form-urlencoded', 'Transfer-Encoding': 'chunked' };
      assert.deepEqual((await run('/cart.php', { method: 'POST', headers, body: 'a=1' })).form, { a: '1' });
    });

    test('a preflight runs no guarded script, since a script acts on any method', async () => {
      const headers = { Origin: 'https://app.example.com', 'Access-Control-Request-Method': 'PUT' };
      for (const path of ['/admin/orders', '/admin/tool.php?delete=7', '/admin/report.csv']) {
        assert.equal((await shop.send(path, { method: 'OPTIONS', headers })).status, 401, path);
      }
      assert.equal((await run('/cart.php', { method: 'OPTIONS', headers })).server.REQUEST_METHOD, 'OPTIONS');
    });

    test('while Jocoso is down, public pages and files are served, and guarded ones are closed', async () => {
      await shop.jocoso.stop();
      const headers = { Cookie: admin.Cookie, Origin: shop.url, 'Content-Type': 'application/x-www-form-urlencoded', 'Content-Length': 3 };
      const { script, server, form } = await run('/shoes?b=2', { method: 'POST', headers: { ...headers, ...FORGED_IDENTITY }, body: 'a=1' });
      assert.deepEqual([script, server.REQUEST_URI, form, identityIn(headersIn(server))], ['/index.php', '/shoes?b=2', { a: '1' }, {}]);
      for (const [path, hundreds] of [['/style.css', 2], ['/missing.php', 4], ['/admin/report.csv', 5], ['/admin/tool.php', 5]]) {
        const { status } = await shop.send(path, { headers: { Cookie: admin.Cookie } });
        assert.equal(Math.floor(status / 100), hundreds, path);
      }
    });
  });
}
