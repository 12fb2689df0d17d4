// A whole shop: a proxy with TLS, and Jocoso and the site behind it.

import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import https from 'node:https';
import { connect, createSecureContext } from 'node:tls';
import { makeCertificates } from './certificates.js';
import { PASSWORD, startJocoso } from './jocoso.js';
import { startSlowLine } from './line.js';
import { freePort, until } from './process.js';
import { startProxy } from './proxies.js';
import { startSite } from './site.js';

export const proxies = ['nginx', 'caddy', 'traefik'];
export const ACCESS = '__Host-jocoso_access';
export const REFRESH = '__Host-jocoso_refresh';
/** Not the proxy's own address, which Jocoso trusts. */
export const VISITOR = '127.0.0.9';

/** `address` and `options` are for `jocoso proxy`; without the first, the site is ours, and with `null` there is none. */
export async function startShop(proxy, settings = {}, { delay = 0, address, options } = {}) {
  const [tls, site] = [makeCertificates('DNS:localhost,DNS:www.localhost,IP:127.0.0.1'), await startSite()];
  const ports = { site: site.port, jocoso: await freePort(), http: await freePort(), https: await freePort() };
  const line = delay ? await startSlowLine(ports.https, delay) : undefined;
  const url = `https://localhost:${line?.port ?? ports.https}`;
  const jocoso = await startJocoso(
    { 'server.public_url': url, 'server.trusted_proxies': '127.0.0.1', ...settings },
    ports.jocoso,
    { trusts: tls.ca },
  );
  await startProxy(proxy, { tls, ports, site: address, options });

  const secureContext = createSecureContext({ ca: readFileSync(tls.ca) });

  function open(path, { method = 'GET', headers = {}, from = VISITOR } = {}) {
    const request = https.request({
      host: '127.0.0.1', port: ports.https, servername: 'localhost', localAddress: from,
      secureContext, agent: false, timeout: 20_000,
      path, method, headers: { Host: `localhost:${ports.https}`, ...headers },
    });
    return request.on('timeout', () => request.destroy(new Error(`no answer to ${method} ${path}`)));
  }

  /** Sends the path exactly as spelt. `reached` is what the site saw of it, if anything. */
  async function send(path, { body, ...options } = {}) {
    const before = site.seen.length;
    const [answer] = await once(open(path, options).end(body), 'response');
    const text = Buffer.concat(await answer.toArray()).toString();
    return { status: answer.statusCode, headers: answer.headers, text, reached: site.seen[before] };
  }

  /** Sends a request line's method and target as they are, a byte for each character. `reached` is the target that the site saw. */
  async function sendRaw(line, headers = '') {
    const before = site.seen.length;
    const socket = connect({ host: '127.0.0.1', port: ports.https, servername: 'localhost', secureContext, timeout: 20_000 });
    socket.on('timeout', () => socket.destroy(new Error(`no answer to ${line}`)));
    socket.write(`${line} HTTP/1.1\r\nHost: localhost:${ports.https}\r\nConnection: close\r\n${headers}\r\n`, 'latin1');
    const text = Buffer.concat(await socket.toArray()).toString();
    return { status: Number(text.split(' ')[1]), text, reached: site.seen[before]?.url };
  }

  /** A new user's session cookies, each as `name=value`. */
  async function cookiesOf(role, headers = {}, from = VISITOR) {
    const email = jocoso.addUser(role);
    const answer = await send('/auth/login', {
      method: 'POST',
      from,
      headers: { 'Content-Type': 'application/json', Origin: url, ...headers },
      body: JSON.stringify({ email, password: PASSWORD, useCookies: true }),
    });
    const [access, refresh] = [ACCESS, REFRESH].map((name) => cookieSetBy(answer, name));
    return { user: JSON.parse(answer.text).user, access, refresh, Cookie: `${access}; ${refresh}` };
  }

  // Caddy opens its port a moment before its certificate is loaded.
  await until(`${proxy} to answer`, () => send('/').catch(() => false));
  return { url, tls, line, ports, jocoso, site, open, send, sendRaw, cookiesOf };
}

export const cookieSetBy = (answer, name) =>
  answer.headers['set-cookie']?.find((cookie) => cookie.startsWith(`${name}=`))?.split(';')[0];
