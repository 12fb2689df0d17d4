import net from 'node:net';
import { listen } from './process.js';

/** A line to `port` on which every answer is late. Requests arrive at once, and take effect. */
export function startSlowLine(port, milliseconds) {
  const later = (action) => setTimeout(action, milliseconds);
  const server = net.createServer((near) => {
    const far = net.connect(port, '127.0.0.1');
    near.pipe(far);
    far.on('data', (bytes) => later(() => near.write(bytes)));
    far.on('close', () => later(() => near.destroy()));
    for (const socket of [near, far]) socket.setNoDelay().on('error', () => far.destroy()).unref();
  });
  return listen(server);
}
