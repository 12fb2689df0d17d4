// The real binary, on a data directory of its own.

import assert from 'node:assert/strict';
import { freePort, mustRun, run, scratch, serve } from './process.js';

export const PASSWORD = 'Tres-Tristes-Tigres-73';
export const SERVICE_TOKEN = 'b1f6c0de5a7e4d29938c47aa10e2f5d8c3b97e64';

const BINARY = process.env.E2E_BINARY;
const QUICK = { 'passwords.cost': 4, 'server.service_token': SERVICE_TOKEN };

export const asEnvironment = (settings) =>
  Object.fromEntries(
    Object.entries(settings).map(([key, value]) => [`JOCOSO_${key.replaceAll('.', '__').toUpperCase()}`, String(value)]),
  );

let accounts = 0;
export const newEmail = () => `ana${++accounts}@example.com`;

export async function startJocoso(settings = {}, port = undefined, { inside: host = '127.0.0.1', enter = [], trusts } = {}) {
  port ??= await freePort();
  const url = `http://${host}:${port}`;
  const env = { JOCOSO_DATA_DIR: `${scratch('jocoso')}/data`, ...asEnvironment({ ...QUICK, ...settings }) };
  const jocoso = {
    url,
    port,
    env,
    async start() {
      const [command, ...args] = [...enter, BINARY, 'serve', '--listen', `${host}:${port}`];
      Object.assign(jocoso, await serve(command, args, { host, port, env: { ...env, ...(trusts && { SSL_CERT_FILE: trusts }) } }));
    },
    cli: (...args) => mustRun(BINARY, args, { env }),
    tryCli: (args, extra) => run(BINARY, args, { env: { ...env, ...extra } }),

    async post(path, body, token = undefined) {
      const answer = await fetch(url + path, {
        method: 'POST',
        headers: { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) },
        body: JSON.stringify(body),
      });
      const text = await answer.text();
      return { status: answer.status, ...(text && JSON.parse(text)) };
    },

    addUser(role = 'CUSTOMER', name = undefined, email = newEmail()) {
      mustRun(BINARY, ['user', 'add', email, '--role', role, ...(name ? ['--name', name] : []), '--password-stdin'], { env, input: PASSWORD });
      return email;
    },

    /** The tokens of a new user. */
    async signedIn(role = 'CUSTOMER') {
      const tokens = await jocoso.post('/auth/login', { email: jocoso.addUser(role), password: PASSWORD });
      assert.equal(tokens.status, 200);
      return tokens;
    },

    audit: (email, event) => JSON.parse(jocoso.cli('audit', '--json', '--user', email, '--event', event)),
  };
  await jocoso.start();
  return jocoso;
}
