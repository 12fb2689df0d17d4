// Describes a visitor's request to /auth/verify.

import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';

/** What a guard reads of a request. `protocol` and `ip` follow the app's `trust proxy` setting. */
export interface Visit {
  method: string;
  protocol: string;
  originalUrl: string;
  ip?: string;
  headers: IncomingHttpHeaders;
}

/** These say which site caused the request, and whether it opens a page. */
const PASSED_ON = [
  'accept', 'accept-language', 'origin', 'sec-fetch-mode', 'sec-fetch-site', 'sec-websocket-version', 'user-agent',
];
const SESSION_COOKIE = /^(__Host-|__Secure-)?jocoso_(access|refresh)=[\w.-]+$/;

export function headersAbout({ method, protocol, originalUrl, ip, headers }: Visit): IncomingHttpHeaders {
  const cookies = (headers.cookie ?? '').split(';').map((pair) => pair.trim());
  const about = {
    ...Object.fromEntries(PASSED_ON.map((name) => [name, headers[name]])),
    authorization: /^Bearer /i.test(headers.authorization ?? '') && headers.authorization,
    cookie: cookies.filter((pair) => SESSION_COOKIE.test(pair)).join('; '),
    // Never the client's own: with a false method, a forged POST would skip the origin check.
    'x-forwarded-method': method,
    'x-forwarded-proto': protocol,
    'x-forwarded-host': headers.host,
    'x-forwarded-uri': originalUrl,
    'x-forwarded-for': isIP(ip ?? '') && ip,
  };
  return Object.fromEntries(Object.entries(about).filter((entry): entry is [string, string] => Boolean(entry[1])));
}
