// The decision that both guards act on. Jocoso makes it, at GET /auth/verify.

import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { JocosoError, errorOf } from './errors.js';
import type { Role, Visitor } from './objects.js';
import { type Visit, headersAbout } from './question.js';
import type { Rule } from './rule.js';

export interface GuardOptions {
  /** Where this app reaches Jocoso. `http://127.0.0.1:8000` by default. */
  url?: string;
  /** How long a request waits for Jocoso. 2 seconds by default. */
  timeoutMs?: number;
}

export type Verdict =
  | { admitted: true; visitor?: Visitor }
  | { admitted: false; error: JocosoError; loginUrl?: string };

export class Verifier {
  private readonly url: URL;
  private readonly timeoutMs: number;
  private failing = false;

  constructor(
    { url = 'http://127.0.0.1:8000', timeoutMs = 2_000 }: GuardOptions,
    private readonly warn: (message: string) => void,
  ) {
    this.url = new URL('/auth/verify', url);
    this.timeoutMs = timeoutMs;
  }

  async judge(visit: Visit, rule: Rule): Promise<Verdict> {
    const headers = headersAbout(visit);
    if (rule.optional && !headers.authorization && !headers.cookie) return { admitted: true };
    try {
      const verdict = await verdictIn(await this.ask(headers, rule), rule);
      this.failing = false;
      return verdict;
    } catch (cause) {
      // Once for each outage, not for each request.
      if (!this.failing) this.warn(`cannot check visitors at ${this.url.origin}: ${cause}`);
      this.failing = true;
      if (rule.optional) return { admitted: true };
      return { admitted: false, error: new JocosoError(503, 'unavailable', 'Signing in is unavailable. Try again soon.') };
    }
  }

  /** Not with fetch, which overwrites Sec-Fetch-Mode. */
  private ask(headers: IncomingHttpHeaders, { roles, optional }: Rule) {
    const url = new URL(this.url);
    if (roles) url.searchParams.set('roles', roles.join(','));
    if (optional) url.searchParams.set('optional', 'true');
    const { get } = url.protocol === 'https:' ? https : http;
    return new Promise<IncomingMessage>((resolve, reject) => {
      get(url, { headers, signal: AbortSignal.timeout(this.timeoutMs) }, resolve).on('error', reject);
    });
  }
}

async function verdictIn(answer: IncomingMessage, rule: Rule): Promise<Verdict> {
  const { statusCode: status, headers } = answer;
  const body = await text(answer);
  if (!rule.optional && (status === 401 || status === 403)) {
    return { admitted: false, error: errorOf(status, body), loginUrl: headers['x-login-url']?.toString() };
  }
  if (status !== 200) throw new Error(`it answered ${status}`);
  const visitor = visitorIn(headers);
  // A wrong URL may lead to a site that answers 200 to anything.
  if (!visitor && !rule.optional) throw new Error('it answered 200 and named nobody');
  return { admitted: true, visitor };
}

function visitorIn(headers: IncomingHttpHeaders): Visitor | undefined {
  const field = (name: string) => {
    const value = headers[`x-user-${name}`];
    return typeof value === 'string' ? decodeURIComponent(value) : null;
  };
  const [id, email, role] = [field('id'), field('email'), field('role') as Role | null];
  if (!id || !email || !role) return undefined;
  const emailVerified = field('email-verified') === 'true';
  return { id, email, emailVerified, name: field('name'), role, externalId: field('external-id') };
}

/** A refusal in the shape of Jocoso's own, which is also that of NestJS. */
export function bodyOf({ status, message, code }: JocosoError) {
  return { statusCode: status, error: http.STATUS_CODES[status], message, code };
}
