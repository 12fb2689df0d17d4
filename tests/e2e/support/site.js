// The site behind the proxy. It has no authentication, and answers any method with a page.

import { createHash } from 'node:crypto';
import http from 'node:http';
import { listen } from './process.js';

const PAGE = `<!doctype html><title>Shop</title><link rel="icon" href="data:,"><h1>The shop</h1>
<form method="post"><label>Note <input name="note"></label><button>Save</button></form>`;

export async function startSite() {
  const seen = [];
  const server = http.createServer(async (request, response) => {
    const { method, url, headers } = request;
    const body = Buffer.concat(await request.toArray().catch(() => []));
    seen.push({ method, url, headers, text: body.toString('utf8', 0, 200), digest: sha256(body) });
    // As a checkout hands over to a bank.
    if (url.startsWith('/pay?')) return response.writeHead(302, { Location: new URLSearchParams(url.slice(5)).get('bank') }).end();
    response.writeHead(200, {
      'Content-Type': 'text/html',
      'Cache-Control': 'no-store',
      ...(headers.origin && {
        'Access-Control-Allow-Origin': headers.origin,
        'Access-Control-Allow-Credentials': 'true',
        'Access-Control-Allow-Methods': 'PUT',
        'Access-Control-Allow-Headers': 'Content-Type',
      }),
    });
    response.end(PAGE);
  });
  return { port: await listen(server), seen };
}

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
