// The real Litestream, copying a server's database to a directory.

import { chmodSync, copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { freePort, mustRun, run, scratch, serve, until } from './process.js';

const LITESTREAM = join(process.env.E2E_SERVERS, 'bin/litestream');

export async function startLitestream(jocoso) {
  const [home, port, data] = [scratch('litestream'), await freePort(), jocoso.env.JOCOSO_DATA_DIR];
  const [config, replica] = [`${home}/litestream.yml`, `${home}/replica`];
  // The metrics port only tells us that it has started.
  writeFileSync(config, `addr: 127.0.0.1:${port}\ndbs:\n  - path: ${data}/jocoso.db\n    replica:\n      path: ${replica}\n`);
  copyFileSync(`${data}/jocoso.key`, `${home}/jocoso.key`);

  /** A standby's data directory, and the arguments that restore the database into it. */
  function prepareStandby() {
    const standby = `${scratch('standby')}/data`;
    mkdirSync(standby, { mode: 0o700 });
    copyFileSync(`${home}/jocoso.key`, `${standby}/jocoso.key`);
    return [standby, ['restore', '-integrity-check', 'quick', '-o', `${standby}/jocoso.db`, `file://${replica}`]];
  }

  const litestream = {
    async start() {
      litestream.kill = (await serve(LITESTREAM, ['replicate', '-config', config], { port })).stop;
    },

    /** Returns a new data directory, with the key and the replica's database. */
    restore() {
      const [standby, args] = prepareStandby();
      mustRun(LITESTREAM, args);
      chmodSync(`${standby}/jocoso.db`, 0o600);
      return standby;
    },

    /** Waits until the replica has all that was written so far. */
    async catchUp() {
      const marker = jocoso.addUser();
      await until('the replica to catch up', async () => {
        // Litestream copies once a second.
        await pause(1000);
        const [standby, args] = prepareStandby();
        return run(LITESTREAM, args).status === 0 && jocoso.tryCli(['user', 'show', marker, '--data-dir', standby]).status === 0;
      }, 120);
    },
  };
  await litestream.start();
  return litestream;
}
