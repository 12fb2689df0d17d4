// Better Auth on SQLite, through its own API.

import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { betterAuth } from 'better-auth';
import { getMigrations } from 'better-auth/db/migration';
import { admin, twoFactor } from 'better-auth/plugins';
import Database from 'better-sqlite3';
import { mustRun, scratch } from '../process.js';
import { exportFrom } from './manual.js';

const PLUGINS = { admin, twoFactor };

const asCookies = (headers) => new Headers({ cookie: headers.getSetCookie().map((it) => it.split(';')[0]).join('; ') });

async function enrol(api, { password, totp }, headers) {
  const { totpURI } = await api.enableTwoFactor({ body: { password }, headers });
  if (totp === 'unfinished') return;
  const code = mustRun('oathtool', ['--totp', '--base32', new URL(totpURI).searchParams.get('secret')]).trim();
  await api.verifyTOTP({ body: { code }, headers });
}

/** Whoever is `disabled` is banned by the ADMIN, who must come before them. */
export async function fromBetterAuth(people, plugins = []) {
  const cwd = scratch('better-auth');
  const options = {
    database: new Database(join(cwd, 'auth.db')),
    baseURL: 'http://127.0.0.1',
    secret: randomBytes(32).toString('hex'),
    emailAndPassword: { enabled: true },
    plugins: plugins.map((name) => PLUGINS[name]()),
    telemetry: { enabled: false },
    logger: { disabled: true },
  };
  await (await getMigrations(options)).runMigrations();
  const { api, $context } = betterAuth(options);
  const { internalAdapter } = await $context;

  const made = [];
  let asAdmin;
  for (const person of people) {
    const { email, password, name } = person;
    const { headers, response } = await api.signUpEmail({ body: { email, password, name }, returnHeaders: true });
    const userId = response.user.id;
    if (person.role === 'ADMIN') {
      await internalAdapter.updateUser(userId, { role: 'admin' });
      asAdmin = asCookies(headers);
    }
    if (person.disabled) await api.banUser({ body: { userId, banReason: 'Said "no",\ntwice' }, headers: asAdmin });
    if (person.google) await internalAdapter.linkAccount({ userId, providerId: 'google', accountId: person.google });
    if (person.totp) await enrol(api, person, asCookies(headers));
    made.push({ id: userId, signsIn: (await api.signInEmail({ body: { email, password }, asResponse: true })).ok });
  }
  options.database.close();
  return { made, file: exportFrom('Better Auth', { cwd }) };
}
