import http from 'node:http';
import { listen } from './process.js';

/** Stands between a client and Jocoso, to watch the exchanges and to lose an answer on demand. */
export async function startRelay(target) {
  const relay = { exchanges: [], loseNextAnswer: false };
  const server = http.createServer((request, response) => {
    const { url: path, method, headers } = request;
    const onward = http.request(target, { path, method, headers, agent: false }, (answer) => {
      relay.exchanges.push({ path, status: answer.statusCode });
      if (relay.loseNextAnswer) {
        relay.loseNextAnswer = false;
        answer.resume();
        response.destroy();
      } else {
        answer.pipe(response.writeHead(answer.statusCode, answer.headers));
      }
    });
    request.pipe(onward.on('error', () => response.destroy()));
  });
  relay.url = `http://127.0.0.1:${await listen(server)}`;
  return relay;
}
