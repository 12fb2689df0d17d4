// Jocoso as an OpenID provider behind a proxy with TLS, and the clients that sign in with it.

import { chmodSync, copyFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { makeCertificates } from './certificates.js';
import { startJocoso } from './jocoso.js';
import { atEnd, freePort, serve } from './process.js';
import { startProxy } from './proxies.js';

const program = (name) => fileURLToPath(new URL(`clients/${name}`, import.meta.url));

export async function startIssuer(settings = {}) {
  const tls = makeCertificates();
  const ports = { site: await freePort(), jocoso: await freePort(), http: await freePort(), https: await freePort() };
  const url = `https://localhost:${ports.https}`;
  const jocoso = await startJocoso({ 'server.public_url': url, 'server.trusted_proxies': '127.0.0.1', ...settings }, ports.jocoso);
  await startProxy('nginx', { tls, ports });
  return { url, jocoso, ca: tls.ca, sitePort: ports.site };
}

/** Registers a client, and returns the environment that tells it so. */
function register({ jocoso }, name, url, ...options) {
  const { issuer, clientId, clientSecret } = JSON.parse(jocoso.cli('client', 'add', name, ...options, '--json'));
  return { APP_URL: url, ISSUER: issuer, CLIENT_ID: clientId, CLIENT_SECRET: clientSecret ?? '' };
}

/** On 127.0.0.1, which to a browser is another site than Jocoso's localhost. */
async function registerElsewhere(issuer, name, callback, options = []) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const env = register(issuer, name, url, '--redirect', url + callback, '--logout-redirect', `${url}/bye`, ...options);
  return { port, url, env: { ...env, PORT: port } };
}

/** `who` and `refresh` answer with JSON: the `id_token` claims, `userinfo` and the `access_token`. */
const linksOf = (url) => ({ url, login: `${url}/login`, who: `${url}/`, refresh: `${url}/refresh`, logout: `${url}/logout` });

export async function startOpenIdClient(issuer, name, ...options) {
  const { port, url, env } = await registerElsewhere(issuer, name, '/callback', options);
  await serve(process.execPath, [program('openid-client.js')], { port, env: { ...env, NODE_EXTRA_CA_CERTS: issuer.ca } });
  return { ...linksOf(url), clientId: env.CLIENT_ID };
}

export async function startAuthlib(issuer, name) {
  const { port, url, env } = await registerElsewhere(issuer, name, '/callback');
  await serve(process.env.E2E_PYTHON, [program('authlib_app.py')], { port, env: { ...env, REQUESTS_CA_BUNDLE: issuer.ca } });
  return linksOf(url);
}

export async function startApache(issuer, name, responseMode = 'query') {
  const { port, url, env } = await registerElsewhere(issuer, name, '/private/callback');
  // Apache gives up root, and could not enter the suite's own temporary directory.
  const directory = mkdtempSync('/tmp/jocoso-apache-');
  atEnd(() => rmSync(directory, { recursive: true }));
  copyFileSync(issuer.ca, join(directory, 'ca.pem'));
  for (const page of ['bye', 'private']) writeFileSync(join(directory, page), page);
  for (const file of ['.', 'ca.pem', 'bye', 'private']) chmodSync(join(directory, file), 0o755);
  await serve('apache2', ['-X', '-d', directory, '-f', program('apache.conf')], { port, env: { ...env, DIRECTORY: directory, RESPONSE_MODE: responseMode } });
  const who = `${url}/private/callback?info=json`;
  return {
    url,
    login: `${url}/private`,
    who,
    refresh: `${who}&access_token_refresh_interval=0`,
    logout: `${url}/private/callback?logout=${encodeURIComponent(`${url}/bye`)}`,
  };
}

/** As the site behind the proxy, where it shares /auth with Jocoso. */
export async function startAuthJs(issuer, name) {
  const env = register(issuer, name, issuer.url, '--redirect', `${issuer.url}/auth/callback/jocoso`);
  const port = issuer.sitePort;
  await serve(process.execPath, [program('authjs.js')], { port, env: { ...env, PORT: port, NODE_EXTRA_CA_CERTS: issuer.ca } });
}
