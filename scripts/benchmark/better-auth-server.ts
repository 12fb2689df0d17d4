// Better Auth on SQLite and Node's own HTTP server. better_auth.py compiles and starts it.

import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { betterAuth, type BetterAuthOptions } from 'better-auth';
import { toNodeHandler } from 'better-auth/node';

const [file, nativeBinding, secret, url, command] = process.argv.slice(2);

// The package brings no types.
const Database = createRequire(import.meta.url)('better-sqlite3');
const database = new Database(file, { nativeBinding });
database.pragma('journal_mode = WAL');

const options: BetterAuthOptions = {
  database,
  secret,
  baseURL: url,
  emailAndPassword: { enabled: true },
  // With the cache on, a revoked session would go on working for minutes.
  session: { cookieCache: { enabled: false } },
  rateLimit: { enabled: false },
  telemetry: { enabled: false },
};

if (command === 'migrate') {
  const { getMigrations } = await import('better-auth/db/migration');
  await (await getMigrations(options)).runMigrations();
} else {
  const { hostname, port } = new URL(url);
  createServer(toNodeHandler(betterAuth(options))).listen(Number(port), hostname);
}
