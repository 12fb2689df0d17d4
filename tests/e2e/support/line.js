import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from './process.js';

/** A line to `port` on which every answer is late. Requests arrive at once, and take effect. */
export async function startSlowLine(port, milliseconds) {
  let opened = Promise.resolve();
  const server = net.createServer((near) => {
    const far = net.connect(port, '127.0.0.1');
    let delivered = Promise.resolve();
    const later = (action) => (delivered = Promise.all([delivered, sleep(milliseconds)]).then(() => opened).then(action));
    near.pipe(far);
    far.on('data', (bytes) => later(() => near.write(bytes)));
    far.on('close', () => later(() => near.destroy()));
    for (const socket of [near, far]) socket.setNoDelay().on('error', () => far.destroy()).unref();
  });
  return {
    port: await listen(server),
    /** No answer arrives before `work` is done, however busy the machine is. */
    async holdDuring(work) {
      const done = work();
      opened = Promise.allSettled([opened, done]);
      await done;
    },
  };
}
