import type { NextFunction, Request, Response } from 'express';
import type { JocosoError } from './errors.js';
import type { Visitor } from './objects.js';
import type { Visit } from './question.js';
import { type Rule, type SomeRoles, onlyRoles } from './rule.js';
import { type GuardOptions, Verifier, bodyOf } from './verifier.js';

export type { Role, Visitor } from './objects.js';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- Express's types are extended this way.
  namespace Express {
    interface Request {
      /** Set by Jocoso's middleware. Not `user`, which Passport has. */
      visitor?: Visitor;
    }
  }
}

export interface ExpressOptions extends GuardOptions {
  /** Answers a 401, 403 or 503, in place of the JSON. */
  onRefusal?: (error: JocosoError, request: Request, response: Response) => unknown;
}

/** Asks for no more than it reads, so that a route keeps the types of its parameters. */
export type Middleware = (request: Visit & Express.Request, response: Response, next: NextFunction) => void;

export function jocoso({ onRefusal = sendJson, ...options }: ExpressOptions = {}) {
  const verifier = new Verifier(options, (message) => console.warn(`jocoso: ${message}`));

  async function admits(request: Request, response: Response, rule: Rule) {
    const verdict = await verifier.judge(request, rule);
    if (verdict.admitted) {
      request.visitor = verdict.visitor;
    } else if (verdict.loginUrl) {
      response.set('Cache-Control', 'no-store').redirect(303, verdict.loginUrl);
    } else {
      await onRefusal(verdict.error, request, response.status(verdict.error.status));
    }
    return verdict.admitted;
  }

  const guard = (rule: Rule): Middleware => (request, response, next) => {
    admits(request as Request, response, rule).then((admitted) => admitted && next(), next);
  };

  return {
    /** Admits these roles. No role includes another. */
    roles: (...roles: SomeRoles) => guard(onlyRoles(roles)),
    /** Admits any role. */
    signedIn: () => guard({}),
    /** Admits everyone, also while Jocoso is down, and says who is signed in. */
    optionalSignIn: () => guard({ optional: true }),
  };
}

function sendJson(error: JocosoError, _: Request, response: Response) {
  response.json(bodyOf(error));
}
