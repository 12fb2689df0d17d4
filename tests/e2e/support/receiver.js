// A shop's webhook receiver.

import http from 'node:http';
import { listen } from './process.js';

/** `answer` may be replaced, and gives the status for a delivery. */
export async function startReceiver() {
  const receiver = { deliveries: [], answer: () => 204 };
  const server = http.createServer(async (request, response) => {
    const chunks = await request.toArray().catch(() => undefined);
    if (!chunks) return;
    const delivery = { headers: request.headers, body: Buffer.concat(chunks).toString() };
    receiver.deliveries.push(delivery);
    response.writeHead(await receiver.answer(delivery)).end();
  });
  receiver.url = `http://127.0.0.1:${await listen(server)}/hooks`;
  return receiver;
}
