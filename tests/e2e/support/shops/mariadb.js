// MariaDB, with one empty database.

import { userInfo } from 'node:os';
import { freePort, mustRun, scratch, serve } from '../process.js';

export async function startMariadb() {
  const [directory, port] = [scratch('db'), await freePort()];
  const server = ['--no-defaults', `--datadir=${directory}/data`, `--user=${userInfo().username}`, '--innodb-log-file-size=8M', '--innodb-flush-log-at-trx-commit=0'];
  mustRun('mariadb-install-db', [...server, '--auth-root-authentication-method=normal', '--skip-test-db']);
  await serve('mariadbd', [...server, '--bind-address=127.0.0.1', `--port=${port}`, `--socket=${directory}/socket`], { port });
  const client = ['--no-defaults', '--batch', '--default-character-set=utf8mb4', '--user=root', `--socket=${directory}/socket`];
  mustRun('mariadb', [...client, '-e', 'CREATE DATABASE shop']);
  const query = (sql) => mustRun('mariadb', [...client, 'shop', '-e', sql], { maxBuffer: 2 ** 26 });
  const everything = () => query(query('SHOW TABLES').trim().split('\n').slice(1).map((table) => `SELECT '${table}', t.* FROM ${table} t;`).join(''));
  return { host: `127.0.0.1:${port}`, query, everything };
}
